//! Unifies patterns at compile time.
//!
//! It follows which patterns each place may have when a `pattern` is reached, and tabulates the
//! outcomes. This is only a forecast: a pattern that it did not foresee, from an input or through a
//! link, is unified at run time.

use std::rc::Rc;

use fufcc_runtime::fuf::pattern::{self, Orders};
use fufcc_runtime::fuf::tables::Foreseen;
use hashbrown::HashMap;
use indexmap::IndexMap;

use super::constants::Constants;
use super::goal::{Goal, GoalKind, Grammar};
use super::place::Place;
use crate::scoped::Scoped;

/// Bounds on the tables: the patterns followed at one place, and the items of all outcomes.
const MAX_PATTERNS: usize = 200;
const MAX_ITEMS: usize = 200_000;

/// Stands for no pattern yet.
const ABSENT: u32 = 0;

pub fn foresee(grammar: &mut Grammar) {
    let (possible, orders) = Default::default();
    Forecast { constants: &mut grammar.constants, possible, orders, items: 0 }
        .conjunction(&mut grammar.goals);
}

struct Forecast<'a> {
    constants: &'a mut Constants,
    /// The patterns that a place may have, those of earlier branches first.
    possible: Scoped<Place, Rc<[u32]>>,
    orders: Orders,
    items: usize,
}

impl Forecast<'_> {
    fn at(&self, place: Place) -> Rc<[u32]> {
        self.possible.get(place).cloned().unwrap_or_else(|| [ABSENT].into())
    }

    fn keep(&mut self, place: Place, patterns: impl IntoIterator<Item = u32>) {
        let distinct: indexmap::IndexSet<_> = patterns.into_iter().collect();
        self.possible.set(place, distinct.into_iter().take(MAX_PATTERNS).collect());
    }

    fn conjunction(&mut self, goals: &mut [Goal]) {
        for goal in goals {
            match &mut goal.kind {
                GoalKind::Pattern { fd, pattern, foreseen } => {
                    let before = self.at(*fd);
                    let after: Vec<_> = before
                        .iter()
                        .filter_map(|&old| self.step(old, *pattern, foreseen))
                        .collect();
                    self.keep(*fd, after);
                }
                GoalKind::Alt(alt) => {
                    let ways = alt.branches.len() + usize::from(!alt.always_runs());
                    let mut changed: IndexMap<Place, Vec<Rc<[u32]>>> = IndexMap::new();
                    for branch in &mut alt.branches {
                        let mark = self.possible.mark();
                        self.conjunction(&mut branch.goals);
                        for (place, patterns) in self.possible.rewind(mark) {
                            changed.entry(place).or_default().push(patterns);
                        }
                    }
                    for (place, mut each) in changed {
                        if each.len() < ways {
                            each.insert(0, self.at(place));
                        }
                        self.keep(place, each.iter().flat_map(|patterns| patterns.iter().copied()));
                    }
                }
                _ => {}
            }
        }
    }

    /// The first outcome of unifying `old` with `new`.
    fn step(&mut self, old: u32, new: u32, foreseen: &mut HashMap<u32, Foreseen>) -> Option<u32> {
        if old == ABSENT || old == new {
            return Some(new);
        }
        let [left, right] = [old, new].map(|record| self.constants.tables.static_at(record));
        self.items += pattern::items(left).count() + pattern::items(right).count();
        if self.items > MAX_ITEMS {
            return None;
        }
        self.orders.start(pattern::items(left), pattern::items(right));
        let Some(order) = self.orders.next_order() else {
            foreseen.insert(old, Foreseen::Fails);
            return None;
        };
        let needs_graph = !order.conflations.is_empty();
        let pattern = self.constants.record(pattern::record(order.items.iter().copied()));
        if !needs_graph {
            foreseen
                .insert(old, Foreseen::First { pattern, more: self.orders.next_order().is_some() });
        }
        Some(pattern)
    }
}
