//! The and-or tree of a FUF program: what is left when all its Lisp has run.
//!
//! `def-alt`s, `def-conj`s, `~(…)` lists and static externals are spliced in, and old spellings
//! are gone. Paths stand as they were written, but for their abbreviations.

use std::sync::Arc;

use crate::source::Span;

/// A symbol in lower case, without its package. A keyword keeps its colon. A number that serves
/// as an attribute is its decimal text.
pub type Name = Arc<str>;

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// A grammar's first `alt` has no default index here: the mid end adds it.
    pub grammar: Fd,
    pub settings: Settings,
    /// One entry a type, the last definition of each. There is no cycle.
    pub types: Vec<FeatureType>,
    /// Each attribute of a `define-bk-class`, with its classes.
    pub bk_classes: Vec<(Name, Vec<Name>)>,
    pub procedural_types: Vec<ProceduralType>,
    /// What `store-verbs`, `lexstore` and their kin stored, in order.
    pub lexicon: Vec<LexiconEntry>,
    pub definitions: Vec<Definition>,
    pub tests: Vec<Test>,
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub cat_attribute: Name,
    pub cset_attribute: Name,
    pub categories_not_unified: Vec<Name>,
    pub any_at_unification: bool,
    /// The grammar said `(setq *morphology* :modern)`.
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

#[derive(Clone, Debug)]
pub struct FeatureType {
    pub name: Name,
    pub subtypes: Vec<Name>,
    pub span: Span,
}

/// An attribute with a unifier of its own: built in if it is `tpattern`, else the host's callback.
#[derive(Clone, Debug)]
pub struct ProceduralType {
    pub attribute: Name,
    pub function: Name,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct LexiconEntry {
    pub word: String,
    /// As `lexstore` names it: `plural`, `past`, `present-third-person-singular`, `comparative`…
    pub property: Name,
    pub form: String,
}

/// A `def-alt` or `def-conj`.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    pub is_alt: bool,
    pub span: Span,
    /// The definitions that splice this one; `None` is the grammar itself.
    pub used_by: Vec<Option<Name>>,
    /// The grammar or a test reaches it.
    pub is_used: bool,
}

#[derive(Clone, Debug)]
pub struct Test {
    pub name: Name,
    /// Any of these passes.
    pub expected: Vec<String>,
    /// The input FD on one line, with definitions spliced in, as a program would read it.
    pub input: String,
    pub span: Span,
}

/// A conjunction.
pub type Fd = Vec<Constraint>;

#[derive(Clone, Debug)]
pub struct Constraint {
    pub kind: ConstraintKind,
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
    Leaf(Leaf),
    /// Climbs from the current node. Also stands below a special attribute: `(pattern {p})`.
    Conflate(Path),
    Fset(Vec<Name>),
    Pattern(Vec<PatternItem>),
    /// `(pattern given)`.
    PatternGiven,
    /// `(pattern any)`.
    PatternAny,
    Cset(Cset),
    /// The value of a procedural type, printed as Lisp data in lower case.
    Procedural {
        attribute: Name,
        value: String,
    },
    Control(Expr),
    Test(Expr),
    /// An external function that only the host program can supply.
    External(Name),
    Alt(Box<Alt>),
    /// A `%flag%`, with its percent signs.
    TraceFlag(Name),
    /// An external function returned `:fail`, or an FD stands where a pair should.
    Fail,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Leaf {
    Atom(Atom),
    None,
    Any,
    Given,
    Under { bound: Name, strict: bool },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Atom {
    Symbol(Name),
    String(Arc<str>),
    /// In Lisp's syntax: `12`, `-1.5`, `3/4`.
    Number(Arc<str>),
    Character(char),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Path {
    pub start: PathStart,
    pub attributes: Vec<Name>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum PathStart {
    Root,
    /// The current node, then each climb in turn.
    Here(Vec<Climb>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Climb {
    /// `^`
    Up,
    /// `^~`
    OutOfList,
}

/// A constituent, as a `pattern` or `cset` names it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Attribute(Name),
    /// Climbs from one level below the FD, so `{^ a}` is the FD's own `a`.
    Path(Path),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum PatternItem {
    Dots,
    Pound,
    Item { item: Item, mergeable: bool },
}

/// The lists `=`, `==`, `+` and `-`. An empty list says nothing.
#[derive(Clone, Debug, Default)]
pub struct Cset {
    pub exactly: Vec<Item>,
    pub basis: Vec<Item>,
    pub added: Vec<Item>,
    pub removed: Vec<Item>,
}

#[derive(Clone, Debug)]
pub struct Alt {
    pub kind: AltKind,
    pub name: Option<Name>,
    pub demo: Option<String>,
    /// Attributes down from the `alt`'s own level.
    pub index: Option<Vec<Name>>,
    pub bk_classes: Vec<Name>,
    pub wait: Vec<Wait>,
    pub ignore_when: Option<Fd>,
    pub ignore_unless: Option<Fd>,
    /// Skip the `alt` once the search has backtracked this many times.
    pub ignore_after: Option<u32>,
    /// At least one. An `opt` has exactly one: its empty alternative is implied.
    pub branches: Vec<Branch>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AltKind {
    Ordered,
    Random,
    Opt,
}

#[derive(Clone, Debug)]
pub struct Branch {
    pub fd: Fd,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Wait {
    /// Climbs from one level below the FD: `(:wait a)` is `{^ a}`.
    pub path: Path,
    /// An atom must be under this leaf (`Atom` or `Under`); `Given` accepts any.
    pub bound: Leaf,
    pub span: Span,
}

/// The Lisp of a `control` or `test`, after macros, `let`s and the grammar's own functions have
/// been expanded. An unbound node reads as `nil`.
#[derive(Clone, Debug)]
pub enum Expr {
    Nil,
    /// `t`, `none` and `any` are symbols here.
    Constant(Atom),
    /// `#@{path}`, which climbs from one level below the FD.
    Read(Path),
    /// The first operand that is not `nil`. `and`, `not`, `cond` and `member` become `If` and `Or`.
    Or(Vec<Expr>),
    If(Box<[Expr; 3]>),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<[Expr; 2]>),
}

impl Expr {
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Numberp,
    Integerp,
    Floatp,
    Stringp,
    Symbolp,
    Characterp,
    Consp,
    /// `string`: a string, or a symbol's name.
    String,
    /// The length of a string.
    Length,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    /// `eq`, `eql` and `equal`: strings compare with their case.
    Equal,
    /// `equalp`: as unification compares.
    Equalp,
    /// `string=`
    StringEqual,
    /// `(subsume general specific)`
    Subsume,
    NumberEqual,
    Less,
    Add,
    Subtract,
    Multiply,
    Divide,
    Mod,
    Rem,
}
