//! Facts that flow through conjunctions, and are joined after disjunctions.
//!
//! Leaving a branch costs what the branch changed, not what is known, so a pass over an and-or
//! tree stays linear.

use std::hash::Hash;

use hashbrown::HashMap;
use indexmap::IndexMap;

/// A map with a log of its changes, so that it can go back to an earlier state.
pub struct Scoped<K, V> {
    facts: HashMap<K, V>,
    log: Vec<(K, Option<V>)>,
}

/// What a branch knew at its end, of the keys that it changed.
pub type Changes<K, V> = IndexMap<K, V, hashbrown::DefaultHashBuilder>;

impl<K, V> Default for Scoped<K, V> {
    fn default() -> Self {
        Self { facts: HashMap::new(), log: Vec::new() }
    }
}

impl<K: Copy + Eq + Hash, V: Clone> Scoped<K, V> {
    /// The latest value of `key` that has not been rewound. `None` if nothing is known of it.
    pub fn get(&self, key: K) -> Option<&V> {
        self.facts.get(&key)
    }

    /// Gives `key` a value, and logs the old one for [`rewind`](Self::rewind) to restore.
    pub fn set(&mut self, key: K, value: V) {
        self.log.push((key, self.facts.insert(key, value)));
    }

    /// The present moment, to rewind to: the number of changes in the log.
    pub fn mark(&self) -> usize {
        self.log.len()
    }

    /// The mark just before `key` was last set, among those below `mark`.
    pub fn last_change(&self, key: K, mark: usize) -> Option<usize> {
        self.log[..mark].iter().rposition(|(changed, _)| *changed == key)
    }

    /// Forgets what was learnt since `mark`, and returns it.
    pub fn rewind(&mut self, mark: usize) -> Changes<K, V> {
        let mut changes = Changes::default();
        for (key, old) in self.log.drain(mark..).rev() {
            let new = match old {
                Some(old) => self.facts.insert(key, old),
                None => self.facts.remove(&key),
            };
            changes.entry(key).or_insert_with(|| new.expect("a logged key has a value"));
        }
        changes
    }
}

/// The keys that every branch changed, each with its value in every branch.
pub fn common<K: Copy + Eq + Hash, V>(
    branches: &[Changes<K, V>],
) -> impl Iterator<Item = (K, Vec<&V>)> {
    branches.first().into_iter().flat_map(|first| first.keys()).filter_map(move |&key| {
        let values: Option<Vec<_>> = branches.iter().map(|branch| branch.get(&key)).collect();
        Some((key, values?))
    })
}
