//! The intermediate code of patterns: checks on a reading's words, and scanners over tokens.

use std::ops::Range;

use fufcc_runtime::patti::tables::Tables;

use crate::passes::Passes;

pub struct Module {
    pub tables: Tables,
    /// Their oracles are in the tables.
    pub labels: Vec<Label>,
    pub scanners: Vec<Scanner>,
    pub passes: Passes,
}

impl Module {
    /// Bytes that differ whenever the generated code would.
    pub fn fingerprint(&self) -> Vec<u8> {
        let code = format!("{:?}", (&self.labels, &self.scanners, self.passes));
        [self.tables.to_bytes(), code.into_bytes()].concat()
    }
}

#[derive(Debug)]
pub struct Label {
    /// A reading unifies if some check of each clause holds.
    pub clauses: Vec<Vec<Check>>,
    pub text: String,
}

/// A condition on the bits `mask` of one word.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Check {
    pub word: usize,
    pub mask: u32,
    pub condition: Condition,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    Equal(u32),
    Differs(u32),
    /// The bits, as a number, are in one of these.
    Among(Vec<Range<u32>>),
}

/// Finds some patterns in one pass over the tokens. For each pattern and end, it finds the match
/// that starts first.
#[derive(Debug)]
pub struct Scanner {
    pub patterns: Vec<usize>,
    /// Without it, each state of the patterns has a register, for the first start that reaches it.
    pub automaton: Option<Automaton>,
}

/// A deterministic automaton. Its registers hold the starts that are alive, the earliest first.
#[derive(Debug)]
pub struct Automaton {
    /// The node at which each state decides on a token. In the first state nothing is alive.
    pub states: Vec<usize>,
    pub nodes: Vec<Node>,
    pub registers: usize,
    pub dense: Option<Dense>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Test { label: usize, then: usize, otherwise: usize },
    Step(Step),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    /// The patterns with a match that ends before this token, and the register of its start.
    pub matches: Vec<(usize, usize)>,
    /// Where each register's next value is: in a register, or else it is this token's position.
    pub sources: Vec<Option<usize>>,
    pub target: usize,
}

/// An automaton's decisions as a table, which is followed without a branch.
#[derive(Debug)]
pub struct Dense {
    /// The class for each value of the oracle word's low bits. The length is a power of two.
    pub class_of_oracle: Vec<usize>,
    /// For each state and class.
    pub rows: Vec<Vec<Entry>>,
}

#[derive(Clone, Copy, Debug)]
pub enum Entry {
    /// A step that uses only the first register.
    Simple { found: Option<usize>, starts_here: bool, target: usize },
    /// The node of any other step.
    Rare(usize),
}

impl Automaton {
    /// The step that `state` takes, and its node.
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
