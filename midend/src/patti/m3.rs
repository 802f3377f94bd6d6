//! The intermediate code of patterns: checks on a reading's words, and scanners over tokens.

use std::ops::Range;

use fufcc_runtime::patti::tables::Tables;

use crate::passes::Passes;

/// A compiled pattern file, ready for the interpreter or the back end.
pub struct Module {
    /// The layout of readings and the patterns' automata, which the runtime gets with the code.
    pub tables: Tables,
    /// The full test of each label. [`Tables::labels`] has their oracles, in the same order.
    pub labels: Vec<Label>,
    /// The scanners of all levels, which [`Tables::levels`] refers to by index.
    pub scanners: Vec<Scanner>,
    /// The optimisations that were applied, and that the back end is to apply.
    pub passes: Passes,
}

impl Module {
    /// Bytes that differ whenever the generated code would.
    pub fn fingerprint(&self) -> Vec<u8> {
        let code = format!("{:?}", (&self.labels, &self.scanners, self.passes));
        [self.tables.to_bytes(), code.into_bytes()].concat()
    }
}

/// A condition on one reading, as checks on its words.
#[derive(Debug)]
pub struct Label {
    /// A reading unifies if some check of each clause holds.
    pub clauses: Vec<Vec<Check>>,
    /// The text of the first label that compiled to these checks, for listings.
    pub text: String,
}

/// A condition on the bits `mask` of one word.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Check {
    /// The index of the word in the reading.
    pub word: usize,
    /// The bits that count. The others are taken as zero.
    pub mask: u32,
    /// What must be true of those bits.
    pub condition: Condition,
}

/// What a [`Check`] asks of the bits under its mask.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    /// The bits, left in their place in the word, are these.
    Equal(u32),
    /// The bits, left in their place in the word, are anything but these.
    Differs(u32),
    /// The bits, shifted down to make a number, are in one of these ranges.
    Among(Vec<Range<u32>>),
}

/// Finds some patterns in one pass over the tokens. For each pattern and end, it finds the match
/// that starts first.
#[derive(Debug)]
pub struct Scanner {
    /// The patterns, all of one level, as indexes into [`Tables::patterns`].
    pub patterns: Vec<usize>,
    /// The patterns made deterministic. With `None`, each of their own states has a register, for
    /// the first start that reaches it.
    pub automaton: Option<Automaton>,
}

/// A deterministic automaton. Its registers hold the starts that are alive, the earliest first.
#[derive(Debug)]
pub struct Automaton {
    /// The node at which each state decides on a token. In the first state nothing is alive.
    pub states: Vec<usize>,
    /// The nodes of all the states' decision trees, which share equal subtrees.
    pub nodes: Vec<Node>,
    /// How many registers it needs: the most starts that are alive in one state.
    pub registers: usize,
    /// The same decisions as a table. `None` if oracles leave a label open, if it would be too
    /// large, or if the pass is off.
    pub dense: Option<Dense>,
}

/// A node of the tree by which a state decides what to do with a token.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// Asks whether some reading of the token unifies with a label.
    Test {
        /// An index into [`Module::labels`].
        label: usize,
        /// The index in [`Automaton::nodes`] to go to if one does.
        then: usize,
        /// The index to go to if none does.
        otherwise: usize,
    },
    /// A leaf, at which the decision is made.
    Step(Step),
}

/// What an automaton does with one token: it reports matches, then moves its registers and itself.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    /// The patterns with a match that ends before this token, and the register of its start.
    pub matches: Vec<(usize, usize)>,
    /// Where each register's next value is: in a register, or else it is this token's position.
    pub sources: Vec<Option<usize>>,
    /// The state for the next token, as an index into [`Automaton::states`].
    pub target: usize,
}

/// An automaton's decisions as a table, which is followed without a branch.
#[derive(Debug)]
pub struct Dense {
    /// The class for each value of the oracle word's low bits. The length is a power of two.
    pub class_of_oracle: Vec<usize>,
    /// For each state, what it does with each class of token.
    pub rows: Vec<Vec<Entry>>,
}

/// What one state of a [`Dense`] table does with one class of token.
#[derive(Clone, Copy, Debug)]
pub enum Entry {
    /// A step that uses only the first register.
    Simple {
        /// The pattern, if any, whose match starts at that register and ends before this token.
        found: Option<usize>,
        /// Whether the register then gets this token's position. If not, it keeps its value.
        starts_here: bool,
        /// The state for the next token, as an index into [`Dense::rows`].
        target: usize,
    },
    /// Any other step, by its index in [`Automaton::nodes`].
    Rare(usize),
}

impl Automaton {
    /// The node and the step that `state` comes to, where `holds` tells which labels the token has.
    pub fn decide(&self, state: usize, holds: impl Fn(usize) -> bool) -> (usize, &Step) {
        let mut node = self.states[state];
        loop {
            match &self.nodes[node] {
                &Node::Test { label, then, otherwise } => {
                    node = if holds(label) { then } else { otherwise }
                }
                Node::Step(step) => return (node, step),
            }
        }
    }
}
