//! Unifies patterns at compile time.
//!
//! It follows which patterns each place may have when a `pattern` is reached, and tabulates the
//! outcomes. This is only a forecast: a pattern that it did not expect, from an input or through a
//! link, is unified at run time.

use std::rc::Rc;

use fufcc_runtime::fuf::pattern::{self, Orders};
use fufcc_runtime::fuf::tables::FirstOrder;
use indexmap::{IndexMap, IndexSet};

use super::constants::Constants;
use super::goal::{Alt, Expansion, Goal, GoalKind};
use super::place::Place;
use crate::scoped::Scoped;

/// Bounds on the tables: the patterns followed at one place, and the items of all outcomes.
const MAX_PATTERNS: usize = 200;
const MAX_ITEMS: usize = 200_000;
/// A unification that takes more is left to run time.
const MAX_EFFORT: u64 = 100_000;

/// Stands for no pattern yet.
const ABSENT: u32 = 0;

pub fn unify_ahead(grammar: &mut Expansion) {
    let (known, orders) = Default::default();
    let constants = &mut grammar.constants;
    Forecast { constants, known, orders, items: 0, may_be_frozen: false }
        .conjunction(&grammar.goals);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Patterns {
    /// Those that a place may have, the earlier branches' first.
    Held(Place),
    /// Those that a frozen alt may bring it at any time.
    Frozen(Place),
}

struct Forecast<'a> {
    constants: &'a mut Constants,
    known: Scoped<Patterns, Rc<[u32]>>,
    orders: Orders,
    items: usize,
    may_be_frozen: bool,
}

impl Forecast<'_> {
    fn get(&self, which: Patterns) -> Rc<[u32]> {
        self.known.get(which).cloned().unwrap_or_else(|| [ABSENT].into())
    }

    fn keep(&mut self, which: Patterns, patterns: impl IntoIterator<Item = u32>) {
        let distinct: IndexSet<_> = patterns.into_iter().collect();
        self.known.set(which, distinct.into_iter().take(MAX_PATTERNS).collect());
    }

    fn conjunction(&mut self, goals: &[Goal]) {
        for goal in goals {
            match goal.kind {
                GoalKind::Pattern(fd, pattern) => self.pattern(fd, pattern),
                GoalKind::Alt(ref alt) => self.alt(alt),
                _ => {}
            }
        }
    }

    fn pattern(&mut self, fd: Place, pattern: u32) {
        let (held, frozen) = (self.get(Patterns::Held(fd)), self.get(Patterns::Frozen(fd)));
        let outcomes: Vec<_> = held.iter().filter_map(|&old| self.step(old, pattern)).collect();
        for &late in frozen.iter().filter(|&&late| late != ABSENT) {
            outcomes.iter().for_each(|&old| _ = self.step(old, late));
        }
        self.keep(Patterns::Held(fd), outcomes);
        if self.may_be_frozen {
            self.keep(Patterns::Frozen(fd), frozen.iter().copied().chain([pattern]));
        }
    }

    fn alt(&mut self, alt: &Alt) {
        let outer = self.may_be_frozen;
        self.may_be_frozen |= !alt.wait.is_empty();
        let mut changed: IndexMap<Patterns, Vec<Rc<[u32]>>> = IndexMap::new();
        for branch in &alt.branches {
            let mark = self.known.mark();
            self.conjunction(&branch.goals);
            for (which, patterns) in self.known.rewind(mark) {
                changed.entry(which).or_default().push(patterns);
            }
        }
        self.may_be_frozen = outer;
        for (which, mut each) in changed {
            if each.len() < alt.branches.len() || !alt.always_runs() {
                each.insert(0, self.get(which));
            }
            self.keep(which, each.iter().flat_map(|patterns| patterns.iter().copied()));
        }
    }

    /// The first outcome of unifying `old` with `new`.
    fn step(&mut self, old: u32, new: u32) -> Option<u32> {
        if old == ABSENT || old == new {
            return Some(new);
        }
        if !self.constants.tables.foreseen.contains_key(&(old, new)) {
            let [left, right] = [old, new].map(|record| self.constants.tables.static_at(record));
            self.items += pattern::items(left).count() + pattern::items(right).count();
            if self.items > MAX_ITEMS {
                return None;
            }
            self.orders.start(pattern::items(left), pattern::items(right), MAX_EFFORT);
            let first = self
                .orders
                .next_order()
                .map(|order| (order.items.to_vec(), order.conflations.to_vec()));
            let first = first.map(|(items, conflations)| FirstOrder {
                pattern: self.constants.pattern_of(items),
                conflations,
                has_others: self.orders.next_order().is_some(),
            });
            if self.orders.has_given_up() {
                self.items += MAX_ITEMS / 100;
                return None;
            }
            self.constants.tables.foreseen.insert((old, new), first);
        }
        self.constants.tables.foreseen[&(old, new)].as_ref().map(|first| first.pattern)
    }
}
