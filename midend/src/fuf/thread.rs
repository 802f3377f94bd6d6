//! Joins a switch with those that follow it on the same key, as the alts of a grammar often do.

use fufcc_runtime::fuf::value::{AtomId, Label};
use hashbrown::HashSet;
use indexmap::IndexMap;

use super::m3::{Block, Exit};

/// A switch takes in no other that has more keys, so that code stays linear in the text.
const MAX_KEYS: usize = 200;

type Cases = [(Vec<AtomId>, Label)];

/// Every jump must go forward, and none to an empty block that only jumps.
pub fn join_switches(blocks: &mut [Block], order: &[Label]) {
    for label in order.iter().rev() {
        let Exit::Switch { ref key, ref cases, default } = blocks[label.index()].exit else {
            continue;
        };
        let inner = |label: Label| match blocks.get(label.index())? {
            Block { instructions, exit: Exit::Switch { key: same, cases, default }, .. }
                if instructions.is_empty() && same == key && keys(cases).count() <= MAX_KEYS =>
            {
                Some((&cases[..], *default))
            }
            _ => None,
        };
        if cases.iter().map(|case| case.1).chain([default]).all(|to| inner(to).is_none()) {
            continue;
        }
        let (others, default) = inner(default).unwrap_or((&[], default));
        let own: HashSet<_> = keys(cases).map(|(key, _)| key).collect();
        let onward = keys(cases).map(|(key, to)| match inner(to) {
            Some((cases, default)) => {
                (key, keys(cases).find(|case| case.0 == key).map_or(default, |case| case.1))
            }
            None => (key, to),
        });
        let mut joined: IndexMap<Label, Vec<AtomId>> = IndexMap::new();
        let all = onward.chain(keys(others).filter(|(key, _)| !own.contains(key)));
        all.filter(|case| case.1 != default)
            .for_each(|(key, to)| joined.entry(to).or_default().push(key));
        let cases = joined.into_iter().map(|(to, keys)| (keys, to)).collect();
        blocks[label.index()].exit = Exit::Switch { key: key.clone(), cases, default };
    }
}

fn keys(cases: &Cases) -> impl Iterator<Item = (AtomId, Label)> {
    cases.iter().flat_map(|(keys, to)| keys.iter().map(|&key| (key, *to)))
}
