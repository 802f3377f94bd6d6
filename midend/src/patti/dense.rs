//! Tabulates an automaton whose labels the oracle word alone decides.
//!
//! Tags follow each other too irregularly for a processor to predict, so a table that is followed
//! without a branch beats a block for each state.

use fufcc_runtime::patti::tables::Oracle;
use indexmap::IndexSet;

use super::m3::{Automaton, Dense, Entry, Node};

/// The tables must stay in the first cache.
const MAX_ORACLES: u32 = 1 << 12;
const MAX_ENTRIES: usize = 1 << 11;

pub fn tabulate(automaton: &Automaton, oracles: &[Oracle]) -> Option<Dense> {
    let tested = automaton.nodes.iter().filter_map(|node| match node {
        Node::Test { label, .. } => Some(*label),
        Node::Step(_) => None,
    });
    let tested: IndexSet<_> = tested.collect();
    let bits = tested.iter().fold(0, |bits, &label| bits | oracles[label].bits);
    if bits >= MAX_ORACLES || tested.iter().any(|&label| !oracles[label].is_certain) {
        return None;
    }
    let mut classes = IndexSet::new();
    let class_of_oracle = (0..(bits + 1).next_power_of_two()).map(|oracle| {
        let holding = tested.iter().copied().filter(|&label| oracles[label].bits & oracle != 0);
        classes.insert_full(Vec::from_iter(holding)).0
    });
    let class_of_oracle = class_of_oracle.collect();
    if classes.len() * automaton.states.len() > MAX_ENTRIES {
        return None;
    }
    let entry = |state, holding: &Vec<usize>| {
        let (node, step) = automaton.decide(state, |label| holding.contains(&label));
        let starts_here = step.sources == [None];
        let stays = step.sources.iter().enumerate().all(|(own, &source)| source == Some(own));
        match step.matches[..] {
            [] | [(_, 0)] if starts_here || stays => {
                let found = step.matches.first().map(|&(pattern, _)| pattern);
                Entry::Simple { found, starts_here, target: step.target }
            }
            _ => Entry::Rare(node),
        }
    };
    let row = |state| classes.iter().map(|holding| entry(state, holding)).collect();
    Some(Dense { class_of_oracle, rows: (0..automaton.states.len()).map(row).collect() })
}
