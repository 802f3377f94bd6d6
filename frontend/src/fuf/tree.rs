//! The and-or tree of a FUF program: what is left when all its Lisp has run.
//!
//! `def-alt`s, `def-conj`s, `~(…)` lists and static externals are spliced in, and old spellings
//! are gone. Paths stand as they were written, but for their abbreviations.

use std::sync::Arc;

use crate::source::Span;

/// A symbol in lower case, without its package. A keyword keeps its colon. A number that serves
/// as an attribute is its decimal text.
pub type Name = Arc<str>;

/// A grammar with its declarations and tests, as they stand once every file is loaded.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The last value of `*u-grammar*`. The mid end adds the default index of its first `alt`.
    pub grammar: Fd,
    /// The last values of the FUF variables that affect unification and inflection.
    pub settings: Settings,
    /// The last `define-feature-type` of each type. The hierarchy has no cycle.
    pub types: Vec<FeatureType>,
    /// Each attribute of a `define-bk-class`, with its classes.
    pub bk_classes: Vec<(Name, Vec<Name>)>,
    /// The last `define-procedural-type` of each attribute, except those that use `unify-cset`.
    pub procedural_types: Vec<ProceduralType>,
    /// What `store-verbs`, `lexstore` and their kin stored, in order.
    pub lexicon: Vec<LexiconEntry>,
    /// Every `def-alt` and `def-conj`, used or not. Their bodies are spliced in already.
    pub definitions: Vec<Definition>,
    /// The `def-test`s in order. One that is defined again keeps its first position.
    pub tests: Vec<Test>,
}

/// What a grammar can set through FUF's global variables and its register of categories.
#[derive(Clone, Debug)]
pub struct Settings {
    /// `*cat-attribute*`: the attribute that holds a node's category, `cat` by default.
    pub cat_attribute: Name,
    /// `*cset-attribute*`: the attribute that lists a node's constituents, `cset` by default.
    pub cset_attribute: Name,
    /// A constituent of one of these categories is not unified with the grammar.
    pub categories_not_unified: Vec<Name>,
    /// `*any-at-unification*`: the grammar's `any` acts as `given`, as it does by default.
    pub any_at_unification: bool,
    /// Whether the grammar chose the modern inflection rules, by `(setq *morphology* :modern)`.
    pub modern_morphology: bool,
}

impl Default for Settings {
    fn default() -> Self {
        let lexical =
            "verb noun adj prep conj relpro adv punctuation modal ordinal cardinal phrase";
        Self {
            cat_attribute: "cat".into(),
            cset_attribute: "cset".into(),
            categories_not_unified: lexical.split(' ').map(Name::from).collect(),
            any_at_unification: true,
            modern_morphology: false,
        }
    }
}

/// A type and its subtypes: `(define-feature-type name (subtype…))`.
#[derive(Clone, Debug)]
pub struct FeatureType {
    /// The symbol that subsumes the subtypes.
    pub name: Name,
    /// The types directly below it, as written. They need no definitions of their own.
    pub subtypes: Vec<Name>,
    /// The form that last defined it.
    pub span: Span,
}

/// An attribute with a unifier of its own: built in if it is `tpattern`, else the host's callback.
#[derive(Clone, Debug)]
pub struct ProceduralType {
    /// The attribute whose values go to the unifier, and are not read as FDs.
    pub attribute: Name,
    /// The name of the unifier, which is the second argument of `define-procedural-type`.
    pub function: Name,
    /// The call of `define-procedural-type`.
    pub span: Span,
}

/// One inflected form that the grammar has stored, such as the plural "mice" of "mouse".
#[derive(Clone, Debug)]
pub struct LexiconEntry {
    /// The base form, such as "mouse".
    pub word: String,
    /// Which inflection this is, as `lexstore` names it: `plural`, `past`, `comparative`…
    pub property: Name,
    /// The inflected form, such as "mice".
    pub form: String,
}

/// A `def-alt` or `def-conj`.
#[derive(Clone, Debug)]
pub struct Definition {
    /// What `(:! name)` or `(:& name)` refers to. A `def-alt` and a `def-conj` may share a name.
    pub name: Name,
    /// True for a `def-alt`, and false for a `def-conj`.
    pub is_alt: bool,
    /// The form that last defined it.
    pub span: Span,
    /// The definitions that splice this one into the grammar; `None` is the grammar itself.
    pub used_by: Vec<Option<Name>>,
    /// Whether the grammar or a test splices it, directly or through other definitions.
    pub is_used: bool,
}

/// `(def-test name "sentence" FD)`, which `fufcc test` runs.
#[derive(Clone, Debug)]
pub struct Test {
    /// The symbol or number after `def-test`.
    pub name: Name,
    /// The sentences, any one of which passes the test. `<fail>` expects no solution.
    pub expected: Vec<String>,
    /// The input FD on one line, with definitions spliced in, as a program would read it.
    pub input: String,
    /// The whole `def-test` form.
    pub span: Span,
}

/// A functional description: constraints that must all hold of one node, and that run in order.
pub type Fd = Vec<Constraint>;

/// One conjunct of an [`Fd`], with its place in the source.
#[derive(Clone, Debug)]
pub struct Constraint {
    /// What it demands of the current node.
    pub kind: ConstraintKind,
    /// The pair or value that it comes from. If that was spliced, it lies in the definition.
    pub span: Span,
}

/// What must hold of the current node.
///
/// `(a x)` is `At(a, [Leaf(x)])`, and `(a {p})` is `At(a, [Conflate(p)])`. A branch that is a
/// leaf or a path is a conjunction of one. `({^ pattern} (…))` is `At({^}, [Pattern(…)])`.
#[derive(Clone, Debug)]
pub enum ConstraintKind {
    /// The FD holds at the end of the path. An attribute is a path from here with no climb.
    At(Path, Fd),
    /// The current node unifies with this leaf.
    Leaf(Leaf),
    /// The current node and the one at the path become one. The path climbs from the current node.
    ///
    /// It also stands below a special attribute: `(pattern {p})`.
    Conflate(Path),
    /// `(fset (a b))`: every other attribute of the node is `none`, now and later.
    Fset(Vec<Name>),
    /// `(pattern (a dots b))`: the order in which constituents are printed.
    Pattern(Vec<PatternItem>),
    /// `(pattern given)`: the node has a pattern already.
    PatternGiven,
    /// `(pattern any)`: the node's pattern must satisfy [`Leaf::Any`].
    PatternAny,
    /// `(cset …)`: which nodes are the constituents of this one.
    Cset(Cset),
    /// The value of a procedural type, printed as Lisp data in lower case.
    Procedural {
        /// The attribute of one of [`Program::procedural_types`].
        attribute: Name,
        /// The text that goes to that attribute's unifier.
        value: String,
    },
    /// `(control form)`: the form must not give `nil` when unification reaches it.
    Control(Expr),
    /// `(test form)`: the form must not give `nil` once every constituent is unified.
    Test(Expr),
    /// `#(external name)`, for a function that only the host program can supply.
    External(Name),
    /// A choice among branches: an `alt`, a `ralt` or an `opt`.
    Alt(Box<Alt>),
    /// A `%flag%`, with its percent signs. It has no effect on the result.
    TraceFlag(Name),
    /// Always fails: an external function returned `:fail`, or an FD stands where a pair should.
    Fail,
}

/// A value that is neither an FD nor a path.
#[derive(Clone, Debug, PartialEq)]
pub enum Leaf {
    /// An ordinary value. Two symbols unify to their meet in the type hierarchy.
    Atom(Atom),
    /// `none`: the node has no value, and never will.
    None,
    /// `any`: the node has a value by the end; but see [`Settings::any_at_unification`].
    Any,
    /// `given`: the node has a value already.
    Given,
    /// `#(under bound)`: the node's value is already `bound` or one of its subtypes.
    Under {
        /// The type that must subsume the value.
        bound: Name,
        /// Whether `bound` itself is excluded, as by `#(sunder bound)` and `#(< bound)`.
        strict: bool,
    },
}

/// A constant that a node can hold.
#[derive(Clone, Debug, PartialEq)]
pub enum Atom {
    /// A symbol such as `plural`, the only kind of atom that can have subtypes.
    Symbol(Name),
    /// The text of `"dog"`, without quotes. It keeps its case, which unification ignores.
    String(Arc<str>),
    /// A number in Lisp's syntax: `12`, `-1.5`, `3/4`.
    Number(Arc<str>),
    /// A Lisp character, such as `#\a` or `#\Space`.
    Character(char),
}

/// The way to a node, written `{a b}` or `{^ a b}`: first any climbs, then attributes down.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Path {
    /// The node from which the attributes lead down.
    pub start: PathStart,
    /// The attributes to follow, outermost first. With none, the path ends at its start.
    pub attributes: Vec<Name>,
}

/// Whether a path is absolute or relative.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum PathStart {
    /// The root of the whole graph, for a path that is written without a climb: `{a b}`.
    Root,
    /// The current node, then each climb in turn.
    Here(Vec<Climb>),
}

/// A step up at the start of a path. It retraces the way by which the text came down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Climb {
    /// `^`: up one level. `^2` is two of these.
    Up,
    /// `^~`: up past a list item's `car` and every `cdr` above it, and then one level more.
    OutOfList,
}

/// A constituent, as a `pattern` or `cset` names it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    /// An attribute of the FD that holds the `pattern` or `cset`.
    Attribute(Name),
    /// A path, which climbs from one level below the FD, so `{^ a}` is the FD's own `a`.
    Path(Path),
}

/// One element of a `pattern`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum PatternItem {
    /// `dots`: any number of other constituents, or none.
    Dots,
    /// `pound`: exactly one other constituent.
    Pound,
    /// A constituent that the pattern names, as `x` or `(* x)`.
    Item {
        /// Where the constituent is. If it has no value, nothing is printed for it.
        item: Item,
        /// Written `(* x)`: it may share its place with another item, and is conflated with it.
        mergeable: bool,
    },
}

/// The value of a `cset`: its lists `=`, `==`, `+` and `-`. An empty list says nothing.
#[derive(Clone, Debug, Default)]
pub struct Cset {
    /// `(= a b)`, or a plain `(cset (a b))`: these are all the constituents.
    pub exactly: Vec<Item>,
    /// `(== a b)`: start from these, in place of the implicit constituents.
    pub basis: Vec<Item>,
    /// `(+ a)`: constituents in addition to the basis or the implicit ones.
    pub added: Vec<Item>,
    /// `(- a)`: nodes to leave out of the constituents.
    pub removed: Vec<Item>,
}

/// A disjunction with its annotations: `(alt name annotation… (branch…))`, `ralt` or `opt`.
#[derive(Clone, Debug)]
pub struct Alt {
    /// The order in which the branches are tried, and whether all may be skipped.
    pub kind: AltKind,
    /// The name after `alt`, or else that of `(:trace name)`; `None` if it has neither.
    pub name: Option<Name>,
    /// `(:demo "text")`: a message for the trace, with its `format` directives applied.
    pub demo: Option<String>,
    /// `(:index path)`: the attributes down from the `alt`'s own level to the node whose value
    /// selects the branches to try.
    pub index: Option<Vec<Name>>,
    /// `(:bk-class classes)`: a failure in one of these classes returns to this `alt`.
    pub bk_classes: Vec<Name>,
    /// `(:wait paths)`: the `alt` is frozen until all of these hold, or until it is forced.
    pub wait: Vec<Wait>,
    /// `(:ignore-when FD)`: skip the `alt` if this would unify here.
    pub ignore_when: Option<Fd>,
    /// `(:ignore-unless FD)`: skip the `alt` if this would not unify here.
    pub ignore_unless: Option<Fd>,
    /// `(:ignore-after n)`: skip the `alt` once the search has backtracked this many times.
    pub ignore_after: Option<u32>,
    /// The alternatives, at least one. An `opt` has exactly one: its empty alternative is implied.
    pub branches: Vec<Branch>,
}

/// How a disjunction goes through its branches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AltKind {
    /// `alt`: in the order of the text.
    Ordered,
    /// `ralt`, or `(:order :random)`: in an order that the seed and the input's position decide.
    Random,
    /// `opt`: first its one branch, and then nothing.
    Opt,
}

/// One alternative of an [`Alt`].
#[derive(Clone, Debug)]
pub struct Branch {
    /// What must hold of the `alt`'s own node if this branch is taken.
    pub fd: Fd,
    /// The whole branch, as it stands in the `alt`.
    pub span: Span,
}

/// One condition of a `:wait`: `a`, `{path}` or `({path} bound)`.
#[derive(Clone, Debug)]
pub struct Wait {
    /// The node that must have a value. It climbs from one level below the FD: `a` is `{^ a}`.
    pub path: Path,
    /// The leaf (`Atom` or `Under`) that an atom there must be under; `Given` accepts any.
    pub bound: Leaf,
    /// This condition alone, within the annotation.
    pub span: Span,
}

/// The Lisp of a `control` or `test`, after macros, `let`s and the grammar's own functions have
/// been expanded. An unbound node reads as `nil`.
#[derive(Clone, Debug)]
pub enum Expr {
    /// `nil`, the only false value.
    Nil,
    /// A value known while compiling. `t`, `none` and `any` are symbols here.
    Constant(Atom),
    /// `#@{path}`: the value at a path, which climbs from one level below the FD.
    Read(Path),
    /// The first operand that is not `nil`. `and`, `not`, `cond` and `member` become `If` and `Or`.
    Or(Vec<Expr>),
    /// A condition, the value if it is not `nil`, and the value if it is. Only one of the two runs.
    If(Box<[Expr; 3]>),
    /// A built-in function applied to one operand.
    Unary(UnaryOp, Box<Expr>),
    /// A built-in function applied to a left and a right operand.
    Binary(BinaryOp, Box<[Expr; 2]>),
}

impl Expr {
    /// The expressions directly within this one, from left to right.
    pub fn operands(&self) -> &[Expr] {
        match self {
            Self::Nil | Self::Constant(_) | Self::Read(_) => &[],
            Self::Or(operands) => operands,
            Self::If(operands) => &operands[..],
            Self::Unary(_, operand) => std::slice::from_ref(operand),
            Self::Binary(_, operands) => &operands[..],
        }
    }
}

/// The built-in functions of one operand. A predicate gives `t` or `nil`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    /// `numberp` and `realp`: whether it is an integer, a ratio or a float.
    Numberp,
    /// `integerp`: whether it is an integer, which `2.0` is not.
    Integerp,
    /// `floatp`: whether it is a float, which a ratio such as `3/4` is not.
    Floatp,
    /// `stringp`: whether it is a string. Text from JSON may be both a string and a symbol.
    Stringp,
    /// `symbolp`: whether it is a symbol. `nil` is one, so an unbound node passes.
    Symbolp,
    /// `characterp`: whether it is a character, which a string of length 1 is not.
    Characterp,
    /// `consp`: whether it is a structure, and so neither a leaf nor `nil`.
    Consp,
    /// `string` and `symbol-name`: the text of a string or character, or a symbol's in upper case.
    String,
    /// `length`: the number of characters in a string, or 0 for `nil`.
    Length,
}

/// The built-in functions of two operands. A comparison gives `t` or `nil`.
///
/// Arithmetic that overflows, divides by zero or meets a non-number ends the input with an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    /// `eq`, `eql` and `equal`: strings compare with their case.
    Equal,
    /// `equalp`: ignores the case of strings, as unification does, but takes no account of types.
    Equalp,
    /// `string=`: compares with case, after converting both sides as [`UnaryOp::String`] does.
    StringEqual,
    /// `(subsume general specific)`: whether the right is the same as the left, or a subtype of it.
    Subsume,
    /// `=`: compares numbers by value, so that `1` equals `1.0`.
    NumberEqual,
    /// `<` on numbers. `>`, `<=` and `>=` become this, with operands swapped or the result negated.
    Less,
    /// `+`, and `1+`. A longer sum is nested to the left.
    Add,
    /// `-`, and `1-`. `(- x)` is `0 - x`.
    Subtract,
    /// `*`. A longer product is nested to the left.
    Multiply,
    /// `/`, which gives a ratio where integers do not divide. `(/ x)` is `1 / x`.
    Divide,
    /// `mod`: the remainder that has the sign of the divisor.
    Mod,
    /// `rem`: the remainder that has the sign of the dividend.
    Rem,
}
