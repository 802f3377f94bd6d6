//! `fset`, as a set of the attributes that are closed.

use super::arena::Store;
use super::layout::{self, SET_WORDS, WORD, register, row};
use super::value::{AtomId, AttrId, Cell, Row, Value};
use crate::bits::Ones;
use crate::fuf::search::machine::Machine;

/// The record of an `fset` that allows `open`: a bit for each direct attribute that is closed,
/// then the list of the other attributes that are open. As in FUF, `cset` is never closed.
pub fn closed_set(open: impl IntoIterator<Item = AttrId>, direct_attributes: u32) -> Vec<u32> {
    let mut bits = [u32::MAX; SET_WORDS as usize];
    let mut others = Vec::new();
    for attr in open.into_iter().chain([AttrId::CSET]) {
        match attr.0 < direct_attributes {
            true => bits[attr.index() / 32] &= !attr.bit().1,
            false => others.push(attr.0),
        }
    }
    let mut others = crate::sort::in_order(others);
    others.dedup();
    [&bits[..], &[others.len() as u32], &others].concat()
}

/// Whether the record that `set` starts with closes `attr`.
pub fn has(set: &[u32], attr: AttrId, direct_attributes: u32) -> bool {
    let (bits, others) = set.split_at(SET_WORDS as usize);
    match attr.0 < direct_attributes {
        true => bits[attr.index() / 32] & attr.bit().1 != 0,
        false => others[1..][..others[0] as usize].binary_search(&attr.0).is_err(),
    }
}

const OTHERS: u32 = SET_WORDS * WORD;

type Bits = [u32; SET_WORDS as usize];

/// Whether no direct attribute but `cset` is open.
#[inline(always)]
fn closes_all(mut bits: Bits) -> bool {
    bits[0] |= AttrId::CSET.bit().1;
    bits.into_iter().fold(u32::MAX, |all, word| all & word) == u32::MAX
}

impl Store {
    #[inline(always)]
    pub(crate) fn bits(self, set: u32) -> Bits {
        self.read(set)
    }

    /// The words in the record of a set.
    pub(crate) fn set_size(self, set: u32) -> u32 {
        SET_WORDS + 1 + self.field(set, OTHERS)
    }

    /// Whether each cell of `row` that is in `set`, and has been used, plainly holds `none`.
    #[inline(always)]
    fn has_only_none(self, row: Row, set: u32) -> bool {
        (0..self.get(register::DIRECT_ATTRIBUTES).div_ceil(64)).all(|index| {
            let both = self.set_bits(row.field(row::USED), index) & self.set_bits(set, index);
            Ones(both).all(|bit| self.raw_at(row, AttrId(index * 64 + bit)) == Value::NONE)
        })
    }

    /// Whether two sets have a direct attribute in common.
    #[inline(always)]
    pub(crate) fn sets_meet(self, one: u32, other: u32) -> bool {
        let [one, other] = [one, other].map(|set| self.bits(set));
        (0..one.len()).fold(0, |common, word| common | one[word] & other[word]) != 0
    }
}

impl Machine<'_> {
    /// Applies an `fset`: closes the attributes in the set at the address `set`, which leaves some
    /// open. Those that are present are unified with `none`, and the result is false on a clash.
    #[inline(always)]
    pub fn close(&mut self, row: Row, set: u32) -> bool {
        let store = self.store;
        let old = store.closed_set(row);
        if old != layout::NOTHING_CLOSED {
            return old == set || self.narrow(row, old, set);
        }
        if store.sets_meet(row.field(row::USED), set) || store.get(row.field(row::OVERFLOW)) != 0 {
            return self.close_used(row, set);
        }
        store.replace(row.field(row::CLOSED), layout::NOTHING_CLOSED, set);
        true
    }

    /// Applies the first `fset` to a row that has something which it closes. That is usually `none`.
    #[inline(never)]
    fn close_used(&mut self, row: Row, set: u32) -> bool {
        let store = self.store;
        if store.get(row.field(row::OVERFLOW)) != 0 || !store.has_only_none(row, set) {
            return self.close_slowly(row, set);
        }
        store.replace(row.field(row::CLOSED), layout::NOTHING_CLOSED, set);
        true
    }

    /// Applies an `fset` to a row that has one. It usually allows less, and all that is there.
    #[inline(never)]
    fn narrow(&mut self, row: Row, old: u32, set: u32) -> bool {
        let store = self.store;
        let [used, before, after] = [row.field(row::USED), old, set].map(|set| store.bits(set));
        let clashes = (0..used.len()).fold(0, |clashes, word| {
            clashes | (before[word] & !after[word]) | (used[word] & after[word] & !before[word])
        });
        if clashes | store.get(row.field(row::OVERFLOW)) != 0
            || closes_all(after)
            || store.list(set + OTHERS).any(|attr| store.closes(old, AttrId(attr)))
        {
            return self.close_slowly(row, set);
        }
        store.replace(row.field(row::CLOSED), old, set);
        true
    }

    #[inline(never)]
    fn close_slowly(&mut self, row: Row, set: u32) -> bool {
        let store = self.store;
        let row = store.live(row);
        let old = store.closed_set(row);
        if !row.is_real() || old == set {
            return row != Row::ATOM;
        }
        let Some(closed) = self.union(old, set) else { return false };
        if closed == old {
            return true;
        }
        if closes_all(store.bits(closed)) && store.field(closed, OTHERS) == 0 {
            return self.unify_atom(row, AttrId::OWN, AtomId::NONE);
        }
        store.set(row.field(row::CLOSED), closed);
        let has_used_one = store.sets_meet(row.field(row::USED), set);
        for index in (0..SET_WORDS / 2).filter(|_| has_used_one) {
            let newly_closed = store.set_bits(set, index) & !store.set_bits(old, index);
            for bit in Ones(store.set_bits(row.field(row::USED), index) & newly_closed) {
                if !self.make_none(row.cell(AttrId(index * 64 + bit))) {
                    return false;
                }
            }
        }
        let flow =
            store.try_each_overflow(store.get(row.field(row::OVERFLOW)), &mut |attr, cell| {
                match !store.closes(set, attr) || self.make_none(cell) {
                    true => std::ops::ControlFlow::Continue(()),
                    false => std::ops::ControlFlow::Break(()),
                }
            });
        flow.is_continue()
    }

    #[inline(always)]
    fn make_none(&mut self, cell: Cell) -> bool {
        self.store.raw(cell) == Value::NONE || self.unify_with_none(cell)
    }

    #[inline(never)]
    fn unify_with_none(&mut self, cell: Cell) -> bool {
        let (cell, value) = self.store.follow(cell);
        self.unify_cell(cell, value, AtomId::NONE) && self.store.has_room() && self.in_time()
    }

    /// The set that closes all that `old` or `new` does: one of the two, if it serves.
    #[inline]
    fn union(&mut self, old: u32, new: u32) -> Option<u32> {
        if old == layout::NOTHING_CLOSED {
            return Some(new);
        }
        let store = self.store;
        let (old_bits, new_bits) = (store.bits(old), store.bits(new));
        let bits: Bits = std::array::from_fn(|at| old_bits[at] | new_bits[at]);
        let others = store.list(old + OTHERS).filter(|&attr| !store.closes(new, AttrId(attr)));
        let count = others.clone().count() as u32;
        for (set, set_bits) in [(old, old_bits), (new, new_bits)] {
            if (0..bits.len()).fold(0, |odd, at| odd | bits[at] ^ set_bits[at]) == 0
                && count == store.get(set + OTHERS)
            {
                return Some(set);
            }
        }
        let room = store.heap_limit().saturating_sub(store.get(register::HEAP));
        if (SET_WORDS + 1 + count) * WORD > room {
            store.allocate(room / WORD);
            return None;
        }
        let set = store.record(bits);
        store.record([count]);
        others.for_each(|attr| _ = store.record([attr]));
        Some(set)
    }

    /// The attributes that `set` leaves open, but for `cset`.
    pub(crate) fn open_attributes(&self, set: u32) -> impl Iterator<Item = AttrId> {
        let store = self.store;
        let direct = (0..self.tables.direct_attributes).map(AttrId);
        direct
            .filter(move |&attr| attr != AttrId::CSET && !store.closes(set, attr))
            .chain(store.list(set + OTHERS).map(AttrId))
    }
}
