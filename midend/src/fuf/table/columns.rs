//! Works out, for each node that a table's entries test, which entries admit each key there.
//!
//! Sets of entries are ranges, and share their large parts. So all of them together are about as
//! large as the tests, however many keys an entry admits.

use std::cmp::Reverse;

use fufcc_runtime::fuf::atoms::AtomTable;
use fufcc_runtime::fuf::value::AtomId;
use hashbrown::{DefaultHashBuilder, HashMap};

use super::Entry;
use super::shapes::plain_goals;
use crate::fuf::decide::leading_tests;
use crate::fuf::goal::{Alt, Branch, GoalKind, Leaf, OTHER_ATOM, Outcome};
use crate::fuf::index::IndexValue;
use crate::fuf::place::Place;

type IndexMap<K, V> = indexmap::IndexMap<K, V, DefaultHashBuilder>;

/// A node that no branch starts by testing is a column if the entries give it so many values.
const MIN_VALUES: usize = 16;
/// So many entries with one test are not repeated for each key that passes it.
const MIN_SHARED: usize = 8;
/// Of a key's shared tests, so many of the commonest get a set each, which a look-up must search.
const MAX_APART: usize = 4;
/// How many of a branch's atoms may become columns.
const MAX_ATOMS: usize = 32;

/// How tests and keys bear on each other.
pub struct Keys<'k> {
    pub atoms: &'k AtomTable,
    /// The keys that a leaf may treat otherwise than an atom that it has never heard of.
    pub of_leaf: &'k dyn Fn(Leaf) -> Vec<AtomId>,
}

#[derive(Clone)]
pub struct Column {
    pub place: Place,
    /// Every entry admits an unbound node there.
    pub may_be_unbound: bool,
    /// No other column refuses an entry that could succeed, as only an index does.
    pub suffices: bool,
    /// Each comes after its rest. The first is for every key that has none of its own.
    pub sets: Vec<Set>,
}

#[derive(Clone)]
pub struct Set {
    /// `None` for the first set, and for one that is only the rest of others.
    pub key: Option<AtomId>,
    /// The start and the end of each range of entries.
    pub bounds: Vec<u32>,
    /// Another set, whose entries are in this one too.
    pub rest: Option<usize>,
}

/// All that one entry asks of one node.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Test {
    index_value: IndexValue,
    leaves: Vec<Leaf>,
}

impl Test {
    fn passes(&self, key: AtomId, atoms: &AtomTable) -> bool {
        self.index_value.keeps(key, atoms)
            && self.leaves.iter().all(|leaf| leaf.outcome(key, atoms) != Outcome::Fails)
    }

    /// A leaf that names an atom. Only its keys, and the reserved ones, can pass.
    fn telling_leaf(&self, atoms: &AtomTable) -> Option<Leaf> {
        let indexed = if let IndexValue::Leaf(leaf) = self.index_value { Some(leaf) } else { None };
        self.leaves.iter().copied().chain(indexed).find(|leaf| leaf.atom(atoms).is_some())
    }
}

/// The distinct tests of one node, each with the entries that make it.
#[derive(Default)]
struct Tests {
    entries: IndexMap<Test, Vec<u32>>,
    /// It is the index, or some branch starts by testing it.
    is_leading: bool,
}

/// The columns of `alt`, whose numbers it gives to the entries that test them.
pub fn index(alt: &Alt, entries: &mut [Entry], keys: &Keys, asks_tests: bool) -> Vec<Column> {
    let mut places: IndexMap<Place, Tests> = IndexMap::default();
    for (number, branch) in (0..).zip(&alt.branches) {
        for (place, test, is_leading) in tests_of(branch, alt.index, asks_tests) {
            let tests = places.entry(place).or_default();
            tests.entries.entry(test).or_default().push(number);
            tests.is_leading |= is_leading;
        }
    }
    places.retain(|_, tests| tests.is_leading || tests.entries.len() >= MIN_VALUES);
    places.sort_by_cached_key(|&place, tests| {
        (Some(place) != alt.index, Reverse(tests.entries.len()))
    });
    for (column, tests) in places.values().enumerate() {
        for &number in tests.entries.values().flatten() {
            entries[number as usize].columns.push(column);
        }
    }
    let count = entries.len() as u32;
    let index =
        alt.index.filter(|_| alt.branches.iter().any(|it| it.index_value != IndexValue::Open));
    let column = |(&place, tests): (_, &Tests)| Column {
        place,
        may_be_unbound: tests
            .entries
            .keys()
            .all(|test| test.passes(AtomId::KEY_UNBOUND, keys.atoms)),
        suffices: index.is_none_or(|index| index == place),
        sets: sets(tests, count, keys),
    };
    places.iter().map(column).collect()
}

/// The tests whose failure can be told before the branch starts, and whether each leads it.
fn tests_of(branch: &Branch, index: Option<Place>, asks_tests: bool) -> Vec<(Place, Test, bool)> {
    let mut tests = Vec::new();
    if let Some(place) = index.filter(|_| branch.index_value != IndexValue::Open) {
        tests.push((place, Test { index_value: branch.index_value, leaves: Vec::new() }, true));
    }
    if !asks_tests {
        return tests;
    }
    let leading = leading_tests(branch).into_iter().map(|(place, leaf)| (place, leaf, true));
    for (place, leaf, is_leading) in leading.chain(atoms_of(branch)) {
        let at = tests.iter().position(|test| test.0 == place).unwrap_or_else(|| {
            tests.push((place, Test { index_value: IndexValue::Open, leaves: Vec::new() }, false));
            tests.len() - 1
        });
        let (_, test, leads) = &mut tests[at];
        *leads |= is_leading;
        if !test.leaves.contains(&leaf) {
            test.leaves.push(leaf);
        }
    }
    tests
}

/// The first atoms of a branch. A clash stays a clash, so each may be asked before the goals that
/// only add to the graph.
fn atoms_of(branch: &Branch) -> impl Iterator<Item = (Place, Leaf, bool)> {
    let atoms = plain_goals(branch).map_while(|goal| match goal.kind {
        GoalKind::Leaf(place, leaf @ Leaf::Atom(_)) => Some(Some((place, leaf, false))),
        GoalKind::Leaf(..)
        | GoalKind::Conflate(..)
        | GoalKind::Fset(..)
        | GoalKind::Object(..)
        | GoalKind::Pattern(..) => Some(None),
        _ => None,
    });
    atoms.flatten().take(MAX_ATOMS)
}

/// The sets of one column, in a table of `count` entries.
fn sets(tests: &Tests, count: u32, keys: &Keys) -> Vec<Set> {
    let (tests, atoms) = (&tests.entries, keys.atoms);
    let bounds_of = |chosen: &[usize]| bounds(chosen.iter().flat_map(|&test| &tests[test]));
    // An entry that does not test the column admits every key.
    let admitting = |key| {
        let refusing = tests.iter().filter(|(test, _)| !test.passes(key, atoms));
        complement(bounds(refusing.flat_map(|(_, entries)| entries)), count)
    };
    let mut sets = vec![Set { key: None, bounds: admitting(OTHER_ATOM), rest: None }];
    let general = (!sets[0].bounds.is_empty()).then_some(0);
    for key in (0..AtomId::FIRST_ORDINARY.0).map(AtomId) {
        sets.push(Set { key: Some(key), bounds: admitting(key), rest: None });
    }

    let mut passed: IndexMap<AtomId, Vec<usize>> = IndexMap::default();
    for (number, test) in tests.keys().enumerate() {
        for key in test.telling_leaf(atoms).into_iter().flat_map(keys.of_leaf) {
            if test.passes(key, atoms) {
                passed.entry(key).or_default().push(number);
            }
        }
    }
    let mut shared = HashMap::new();
    for (key, passed) in passed {
        let (mut large, small): (Vec<_>, Vec<_>) =
            passed.into_iter().partition(|&test| tests[test].len() >= MIN_SHARED);
        large.sort_by_key(|&test| Reverse(tests[test].len()));
        let (apart, joined) = large.split_at(large.len().min(MAX_APART));
        let parts = apart.chunks(1).chain(Some(joined).filter(|part| !part.is_empty()));
        let rest = parts.fold(general, |rest, part| {
            Some(*shared.entry((rest, part.to_vec())).or_insert_with(|| {
                sets.push(Set { key: None, bounds: bounds_of(part), rest });
                sets.len() - 1
            }))
        });
        sets.push(Set { key: Some(key), bounds: bounds_of(&small), rest });
    }
    sets
}

/// The start and the end of each range of these entries.
fn bounds<'e>(entries: impl Iterator<Item = &'e u32>) -> Vec<u32> {
    let mut entries: Vec<_> = entries.copied().collect();
    entries.sort_unstable();
    let ranges = entries.chunk_by(|&one, &next| next <= one + 1);
    ranges.flat_map(|range| [range[0], range[range.len() - 1] + 1]).collect()
}

/// The bounds of the other entries, of `count` in all.
fn complement(bounds: Vec<u32>, count: u32) -> Vec<u32> {
    let gaps = [&[0], &bounds[..], &[count]].concat();
    gaps.chunks(2).filter(|gap| gap[0] < gap[1]).flatten().copied().collect()
}
