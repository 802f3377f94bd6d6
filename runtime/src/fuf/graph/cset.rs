//! `cset`: what the grammar has said so far of a node's constituents.
//!
//! A cset is a chain of the steps that made it, the latest first, so a step costs one record.

use hashbrown::HashSet;

use super::arena::Store;
use super::layout::{WORD, register};
use super::short_route::{HAS_LONG_ROUTE, ShortRoute};
use super::value::{AttrId, RouteId, Row, Value, object};
use crate::fuf::search::machine::Machine;
use crate::fuf::tables::Tables;
use crate::store::within;

/// The lists of a step, in the order in which its record holds them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum List {
    Exactly,
    Basis,
    Added,
    Removed,
}

impl List {
    pub const ALL: [(Self, &'static str); 4] =
        [(Self::Exactly, "="), (Self::Basis, "=="), (Self::Added, "+"), (Self::Removed, "-")];

    pub const fn bit(self) -> u32 {
        1 << self as u32
    }
}

// After its kind, a cset has: a bit for each list that it has items in; its latest step, or zero
// if it is a step itself; and the cset before that step. A step goes on with where its lists are,
// and then with its `-` list as short routes.
const LISTS: u32 = 4;
const STEP: u32 = 8;
const EARLIER: u32 = 12;
const OFFSETS: u32 = 16;
const SHORT_REMOVALS: u32 = 32;

/// How the record of a cset that only removes starts.
const REMOVALS: [u32; 2] = [object::CSET, List::Removed.bit()];

/// The record of one `(cset …)` with the lists `=`, `==`, `+` and `-`. `None` if they contradict
/// each other.
pub fn step(lists: [&[RouteId]; 4]) -> Option<Vec<u32>> {
    step_with(lists, &|items| vec![if items.is_empty() { 0 } else { HAS_LONG_ROUTE }])
}

/// The same for one of a grammar's own steps, whose lists are each followed by their routes in a
/// form that is quick to follow.
pub fn constant_step(lists: [&[RouteId]; 4], tables: &Tables) -> Option<Vec<u32>> {
    step_with(lists, &|items| ShortRoute::list(items.iter().copied(), tables))
}

fn step_with(lists: [&[RouteId]; 4], after: &dyn Fn(&[RouteId]) -> Vec<u32>) -> Option<Vec<u32>> {
    let [exactly, _, added, removed] = lists;
    let [exact_set, removed_set] =
        [exactly, removed].map(|list| list.iter().collect::<HashSet<_>>());
    if exactly.iter().chain(added).any(|item| removed_set.contains(item))
        || !(exactly.is_empty() || added.iter().all(|item| exact_set.contains(item)))
    {
        return None;
    }
    let mut words = vec![object::CSET, 0, 0, 0, 0, 0, 0, 0];
    words.extend(after(removed));
    for (index, items) in lists.into_iter().enumerate() {
        words[(LISTS / WORD) as usize] |= u32::from(!items.is_empty()) << index;
        words[(OFFSETS / WORD) as usize + index] = words.len() as u32 * WORD;
        words.push(items.len() as u32);
        words.extend(items.iter().map(|item| item.0));
        words.extend(after(items));
    }
    Some(words)
}

/// Whether the object that `words` starts with is a cset that can name new constituents.
pub fn may_add(words: &[u32]) -> bool {
    words[0] == object::CSET && words[(LISTS / WORD) as usize] & !List::Removed.bit() != 0
}

/// Whether the object that `words` starts with is a cset that removes, and does nothing else.
pub fn only_removes(words: &[u32]) -> bool {
    words.starts_with(&REMOVALS)
}

impl Store {
    /// Visits the address of `list` in each step of `cset` that has items there, the latest first.
    /// It ends at the first `None`.
    #[inline(always)]
    pub(crate) fn each_step_list(
        self,
        mut cset: u32,
        list: List,
        mut visit: impl FnMut(u32) -> Option<()>,
    ) -> Option<()> {
        while cset != 0 {
            let step = Some(self.field(cset, STEP)).filter(|&step| step != 0).unwrap_or(cset);
            if self.cset_lists(step) & list.bit() != 0 {
                visit(self.step_list(step, list))?;
            }
            cset = self.field(cset, EARLIER);
        }
        Some(())
    }

    /// Visits the routes of all the `-` lists. `None` if one is not short.
    #[inline(always)]
    pub(crate) fn each_short_removal(
        self,
        mut cset: u32,
        mut visit: impl FnMut(ShortRoute),
    ) -> Option<()> {
        while cset != 0 {
            let step = Some(self.field(cset, STEP)).filter(|&step| step != 0).unwrap_or(cset);
            self.short_list(within(step, SHORT_REMOVALS))?.iter().copied().for_each(&mut visit);
            cset = self.field(cset, EARLIER);
        }
        Some(())
    }

    #[inline(always)]
    pub(crate) fn is_one_step(self, cset: u32) -> bool {
        self.field(cset, STEP) == 0
    }

    /// The address of one of a step's lists.
    #[inline(always)]
    pub(crate) fn step_list(self, step: u32, list: List) -> u32 {
        step + self.field(step, OFFSETS + list as u32 * WORD)
    }

    pub(crate) fn cset_lists(self, cset: u32) -> u32 {
        self.field(cset, LISTS)
    }

    /// The steps of `cset`, the latest first.
    #[inline(always)]
    pub(crate) fn steps(self, cset: u32) -> impl Iterator<Item = u32> + Clone {
        let earlier = move |&cset: &u32| Some(self.field(cset, EARLIER)).filter(|&at| at != 0);
        std::iter::successors(Some(cset), earlier).map(move |cset| match self.field(cset, STEP) {
            0 => cset,
            step => step,
        })
    }

    #[inline(always)]
    fn step_items(
        self,
        step: u32,
        list: List,
    ) -> impl DoubleEndedIterator<Item = u32> + ExactSizeIterator + Clone {
        self.list(self.step_list(step, list))
    }

    /// Visits the items of `list`, in no particular order, and some perhaps twice.
    #[inline(always)]
    pub(crate) fn each_cset_item(self, cset: u32, list: List, mut visit: impl FnMut(RouteId)) {
        for step in self.steps(cset) {
            self.step_items(step, list).for_each(|item| visit(RouteId(item)));
        }
    }

    /// The items of `list` in the order given. Of several `=` lists, the first stands.
    pub(crate) fn ordered_items(self, cset: u32, list: List, out: &mut Vec<u32>) {
        out.clear();
        if self.is_one_step(cset) {
            return out.extend(self.step_items(cset, list));
        }
        for step in self.steps(cset).filter(|&step| self.cset_lists(step) & list.bit() != 0) {
            if list == List::Exactly {
                out.clear();
            }
            out.extend(self.step_items(step, list).rev());
        }
        out.reverse();
    }

    /// Whether `value` is a cset that removes, and does nothing else.
    #[inline(always)]
    pub(crate) fn only_removes(self, value: Value) -> bool {
        value.is_object() && self.read(value.record()) == REMOVALS
    }

    /// The address of the `=` list, if `value` is a cset of one step that has no other.
    #[inline(always)]
    pub(crate) fn exact_list(self, value: Value) -> Option<u32> {
        let is_exact = value.is_object()
            && self.read(value.record()) == [object::CSET, List::Exactly.bit()]
            && self.is_one_step(value.record());
        is_exact.then(|| self.step_list(value.record(), List::Exactly))
    }

    /// The usual merge, of a step that only removes into no cset or one that only removes. False,
    /// with nothing done, for anything else in the row.
    #[inline(always)]
    pub(crate) fn add_removals(self, row: Row, step: u32) -> bool {
        let (cell, value) = (row.cell(AttrId::CSET), self.raw_at(row, AttrId::CSET));
        if !value.is_object() {
            return self.bind_direct(row, AttrId::CSET, Value::object(step)).is_ok();
        }
        let is_usual = self.read(value.record()) == REMOVALS && value.record() != step;
        if is_usual {
            let cset = self.record([REMOVALS[0], REMOVALS[1], step, value.record()]);
            self.replace(cell.0, value.0, Value::object(cset).0);
        }
        is_usual
    }

    /// Whether `other` rules out an item that `one` names.
    fn contradicts(self, one: u32, other: u32, in_time: impl Fn() -> bool) -> bool {
        let has = |cset, list: List| self.cset_lists(cset) & list.bit() != 0;
        let lists = |list, item: RouteId| {
            self.steps(other).any(|step| self.step_items(step, list).any(|id| id == item.0))
        };
        let mut clashes = false;
        for list in [List::Exactly, List::Added].into_iter().filter(|&list| has(one, list)) {
            self.each_cset_item(one, list, |item| {
                clashes = clashes
                    || !in_time()
                    || lists(List::Removed, item)
                    || (has(other, List::Exactly) && !lists(List::Exactly, item));
            });
        }
        clashes
    }
}

impl Machine<'_> {
    /// Asks for another walk of the constituents if `cset` may name new ones.
    #[inline]
    pub(crate) fn note_growth(&mut self, cset: u32) {
        let store = self.store;
        if store.cset_lists(cset) & !List::Removed.bit() != 0 && store.get(register::CSET_GREW) == 0
        {
            store.set(register::CSET_GREW, 1);
        }
    }

    pub(crate) fn merge_csets(&mut self, old: u32, new: u32) -> Option<u32> {
        let store = self.store;
        let positive = (store.cset_lists(old) | store.cset_lists(new)) & !List::Removed.bit();
        let contradicts = |one, other| store.contradicts(one, other, || self.in_time());
        if positive != 0 && (contradicts(old, new) || contradicts(new, old)) {
            return None;
        }
        let add = |cset, step| {
            let lists = store.cset_lists(cset) | store.cset_lists(step);
            store.record([object::CSET, lists, step, cset])
        };
        if store.get(new + EARLIER) == 0 {
            return Some(add(old, new));
        }
        self.note_growth(new);
        let mut words = std::mem::take(&mut self.words);
        words.clear();
        let steps = store.steps(new).take_while(|_| self.in_time());
        words.extend(steps.filter(|&step| store.steps(old).all(|had| had != step)));
        self.words = words;
        self.words
            .iter()
            .rev()
            .try_fold(old, |cset, &step| store.has_room().then(|| add(cset, step)))
    }
}
