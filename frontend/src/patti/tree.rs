//! Pattern files with their names resolved, and each pattern as an automaton.

use std::collections::BTreeSet;

use indexmap::IndexMap;

use crate::source::Span;

/// The declarations, patterns and tests of some pattern files, and of the files that they `use`.
#[derive(Debug)]
pub struct Program {
    /// The matrix types, below `_`.
    pub types: Hierarchy,
    /// One tree of values for each `atom` declaration, whose root has the atom type's name.
    pub atoms: Vec<Hierarchy>,
    /// The atomic features of all matrix types. An inherited feature is listed only once.
    pub features: Vec<Feature>,
    /// The distinct labels, each with its first place and its text there, numbered by position.
    pub labels: IndexMap<Label, (Span, String)>,
    /// Every `pattern` and `automaton`, in the order of the text, and so of their levels.
    pub patterns: Vec<Pattern>,
    /// The `test` items, except those of files that `use` loads.
    pub tests: Vec<Test>,
}

/// A tree of types, which are known by their indices here. Each comes after its parent.
#[derive(Debug)]
pub struct Hierarchy(pub Vec<Type>);

/// A node of a [`Hierarchy`]: a matrix type, an atom type or one of its values.
#[derive(Debug)]
pub struct Type {
    /// How patterns write it, which is unique within its hierarchy.
    pub name: String,
    /// How inputs write it: its name, then the tags after `as`.
    ///
    /// There are none for the root, for [`Hierarchy::OTHER`], or for a pattern's undeclared type.
    pub tags: Vec<String>,
    /// The index of the type directly above it; `None` for the root alone.
    pub parent: Option<usize>,
    /// Whether it is declared `forced`, which keeps it even if no pattern uses it.
    pub is_forced: bool,
}

impl Hierarchy {
    /// The index of the type above all others: `_`, or the atom type itself.
    pub const ROOT: usize = 0;
    /// The index of the leaf that stands for every tag that is not declared.
    pub const OTHER: usize = 1;

    /// Makes a hierarchy that has only a root of this name, and [`Self::OTHER`] below it.
    pub fn new(root: &str) -> Self {
        let unwritten =
            |name: &str, parent| Type { name: name.into(), tags: vec![], parent, is_forced: false };
        Self(vec![unwritten(root, None), unwritten("(other)", Some(Self::ROOT))])
    }

    /// The indices of `node` and of each type above it, ending with the root.
    pub fn lineage(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.0[node].parent)
    }

    /// The indices of the types at or below `node` that have no subtypes.
    pub fn leaves(&self, node: usize) -> BTreeSet<usize> {
        let mut below = BTreeSet::from([node]);
        for (index, next) in self.0.iter().enumerate().skip(node + 1) {
            if next.parent.is_some_and(|parent| below.contains(&parent)) {
                below.insert(index);
            }
        }
        let inner = below.iter().filter(|&&index| index != node);
        let parents = inner.filter_map(|&index| self.0[index].parent).collect();
        &below - &parents
    }
}

/// A feature whose value is an atom. Those of an embedded matrix stand under their paths.
#[derive(Clone, Debug)]
pub struct Feature {
    /// The most general type that has it, as an index into [`Program::types`].
    pub owner: usize,
    /// Its name, after those of the embedded matrices that lead to it: `agr.case`.
    pub path: String,
    /// How inputs write it: the last name of its path, then the tags after `as`.
    pub tags: Vec<String>,
    /// The type of its values, as an index into [`Program::atoms`].
    pub atom: usize,
    /// Whether it is declared a `set`, so that one reading may give it several values.
    pub is_disjoinable: bool,
    /// Whether it or a feature on its path is `forced`, which keeps it even if no pattern uses it.
    pub is_forced: bool,
}

/// A feature structure, such as `NOUN[Case = Nom]`.
///
/// On a transition, some reading of the token must unify with it. As an output, it is built.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Label {
    /// The type before the brackets, as an index into [`Program::types`].
    pub matrix: usize,
    /// What it says of atomic features: at most one entry for each, sorted by feature.
    pub values: Vec<Value>,
    /// What it says of the reading's texts: at most one test for each, sorted by column.
    pub texts: Vec<TextTest>,
}

/// What a label says of one atomic feature, such as `Case = Nom | Acc` or `Case = $case & !Gen`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Value {
    /// An index into [`Program::features`].
    pub feature: usize,
    /// The values allowed, as indices of leaves in the [`Hierarchy`] of the feature's atom type.
    pub leaves: BTreeSet<usize>,
    /// Written `==`: the reading's value must lie within the leaves, and not just meet them.
    pub is_strict: bool,
    /// The variable that the value must also agree with, if the label names one.
    pub variable: Option<Variable>,
}

/// A `$name`, which has one value throughout a match.
///
/// One that names an embedded matrix is split into one for each atomic feature of that matrix.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    /// Its name, without the `$`.
    pub name: String,
    /// The name of the atom type or matrix type that it ranges over, the same throughout a pattern.
    pub sort: String,
    /// If the sort is a matrix, the path to this feature within it; otherwise empty.
    pub part: String,
}

/// The names of the texts that a reading has.
pub const COLUMNS: [&str; 5] = ["form", "lower", "lemma", "xpos", "deprel"];

/// What a label says of one of a reading's texts, such as `lemma = "be" | "have"`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TextTest {
    /// An index into [`COLUMNS`].
    pub column: usize,
    /// The text must be one of these, or none of them if the test is negated.
    pub words: BTreeSet<String>,
    /// Whether the words are those that are excluded, as in `lemma != "be"`.
    pub is_negated: bool,
}

/// A `pattern` or an `automaton`, as a nondeterministic automaton with no empty transitions.
#[derive(Debug)]
pub struct Pattern {
    /// What its matches are called in the output. No other pattern has this name.
    pub name: String,
    /// Its name in its declaration.
    pub span: Span,
    /// Its stage in the cascade, from 0. It sees the matches of the level before as single tokens.
    pub level: usize,
    /// The states of its automaton, of which the first is the start.
    pub states: Vec<State>,
    /// The distinct names of its `name:` captures, in the order of their first use.
    pub captures: Vec<String>,
}

/// A state of a pattern's automaton, which accepts if it has an output.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct State {
    /// The ways out of it. The earlier ones are preferred, which decides captures and outputs.
    pub transitions: Vec<Transition>,
    /// What a match that ends here builds, as an index into [`Program::labels`].
    ///
    /// `None` if the state does not accept. With no `=>`, the label is just the pattern's type.
    pub output: Option<usize>,
}

/// A step of an automaton, which consumes one token.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Transition {
    /// What the token must match, as an index into [`Program::labels`].
    pub label: usize,
    /// The next state, as an index into [`Pattern::states`].
    pub target: usize,
    /// The captures that the token belongs to, as indices into [`Pattern::captures`].
    pub captures: Vec<usize>,
}

impl Pattern {
    /// The indices of all the labels that it uses: [`Self::inputs`], then [`Self::outputs`].
    pub fn labels(&self) -> impl Iterator<Item = usize> {
        self.inputs().chain(self.outputs())
    }

    /// The index in [`Program::labels`] of each transition's label, with any repeats.
    pub fn inputs(&self) -> impl Iterator<Item = usize> {
        self.states.iter().flat_map(|state| &state.transitions).map(|transition| transition.label)
    }

    /// The index in [`Program::labels`] of each accepting state's output, with any repeats.
    pub fn outputs(&self) -> impl Iterator<Item = usize> {
        self.states.iter().filter_map(|state| state.output)
    }
}

impl Program {
    /// The label at `index` in [`Self::labels`]. Panics if there is none.
    pub fn label(&self, index: usize) -> &Label {
        self.labels.get_index(index).expect("a label is numbered when it is added").0
    }
}

/// `test "INPUT" => "OUTPUT"`, which `fufcc test` runs.
#[derive(Debug)]
pub struct Test {
    /// A sentence in the tagged format.
    pub input: String,
    /// The sentence with its matches in brackets, as `--output=text` must print it.
    pub expected: String,
    /// The string that holds the input.
    pub span: Span,
}
