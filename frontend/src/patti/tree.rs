//! Pattern files with their names resolved, and each pattern as an automaton.

use std::collections::BTreeSet;

use indexmap::IndexMap;

use crate::source::Span;

#[derive(Debug)]
pub struct Program {
    /// The matrix types, below `_`.
    pub types: Hierarchy,
    pub atoms: Vec<Hierarchy>,
    pub features: Vec<Feature>,
    /// Each with its first place and its text there.
    pub labels: IndexMap<Label, (Span, String)>,
    /// In the order of their levels.
    pub patterns: Vec<Pattern>,
    pub tests: Vec<Test>,
}

/// A tree of types. Each comes after its parent.
#[derive(Debug)]
pub struct Hierarchy(pub Vec<Type>);

#[derive(Debug)]
pub struct Type {
    pub name: String,
    /// How inputs write it.
    pub tags: Vec<String>,
    pub parent: Option<usize>,
    pub is_forced: bool,
}

impl Hierarchy {
    pub const ROOT: usize = 0;
    /// The leaf for every tag that is not declared.
    pub const OTHER: usize = 1;

    pub fn new(root: &str) -> Self {
        let unwritten =
            |name: &str, parent| Type { name: name.into(), tags: vec![], parent, is_forced: false };
        Self(vec![unwritten(root, None), unwritten("(other)", Some(Self::ROOT))])
    }

    /// `node`, and those above it.
    pub fn lineage(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.0[node].parent)
    }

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
    /// The most general type that has it.
    pub owner: usize,
    pub path: String,
    pub tags: Vec<String>,
    pub atom: usize,
    /// One reading may give it several values.
    pub is_disjoinable: bool,
    pub is_forced: bool,
}

/// A feature structure, with which some reading of a token must unify.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Label {
    pub matrix: usize,
    pub values: Vec<Value>,
    pub texts: Vec<TextTest>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Value {
    pub feature: usize,
    pub leaves: BTreeSet<usize>,
    /// The reading's value must lie within the leaves, and not just meet them.
    pub is_strict: bool,
    pub variable: Option<Variable>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub name: String,
    /// The type of what it names.
    pub sort: String,
    /// If that is a matrix, the path to this feature within it.
    pub part: String,
}

/// The names of the texts that a reading has.
pub const COLUMNS: [&str; 5] = ["form", "lower", "lemma", "xpos", "deprel"];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TextTest {
    /// An index into [`COLUMNS`].
    pub column: usize,
    pub words: BTreeSet<String>,
    pub is_negated: bool,
}

#[derive(Debug)]
pub struct Pattern {
    pub name: String,
    pub span: Span,
    pub level: usize,
    /// The first is the start.
    pub states: Vec<State>,
    pub captures: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct State {
    /// The earlier ones are preferred, which decides captures and outputs.
    pub transitions: Vec<Transition>,
    /// If it accepts, the label that it builds.
    pub output: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Transition {
    pub label: usize,
    pub target: usize,
    /// Those that the token belongs to.
    pub captures: Vec<usize>,
}

impl Pattern {
    /// Those of its transitions, then its outputs.
    pub fn labels(&self) -> impl Iterator<Item = usize> {
        self.inputs().chain(self.outputs())
    }

    pub fn inputs(&self) -> impl Iterator<Item = usize> {
        self.states.iter().flat_map(|state| &state.transitions).map(|transition| transition.label)
    }

    pub fn outputs(&self) -> impl Iterator<Item = usize> {
        self.states.iter().filter_map(|state| state.output)
    }
}

impl Program {
    pub fn label(&self, index: usize) -> &Label {
        self.labels.get_index(index).expect("a label is numbered when it is added").0
    }
}

#[derive(Debug)]
pub struct Test {
    /// A sentence in the tagged format.
    pub input: String,
    /// Its bracketed text.
    pub expected: String,
    pub span: Span,
}
