//! `fset`, as a set of the attributes that are closed.

use super::layout::{self, SET_WORDS, WORD, row};
use super::value::{AtomId, AttrId, Cell, Row};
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

impl Machine<'_> {
    /// Applies an `fset`: closes the attributes in the set at the address `set`, which leaves some
    /// open. Those that are present are unified with `none`, and the result is false on a clash.
    #[inline(always)]
    pub fn close(&mut self, row: Row, set: u32) -> bool {
        let store = self.store;
        let [used, closing] =
            [row.field(row::USED), set].map(|set| store.read::<{ SET_WORDS as usize }>(set));
        let outside = (0..used.len()).fold(0, |outside, word| outside | used[word] & closing[word]);
        if outside | store.closed_set(row) | store.get(row.field(row::OVERFLOW)) != 0 {
            return self.close_slowly(row, set);
        }
        store.set(row.field(row::CLOSED), set);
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
        let bits = store.read::<{ SET_WORDS as usize }>(closed);
        let open =
            bits.iter().map(|word| word.count_zeros()).sum::<u32>() + store.get(closed + OTHERS);
        if open <= 1 {
            return self.unify_atom(row, AttrId::OWN, AtomId::NONE);
        }
        store.set(row.field(row::CLOSED), closed);
        for index in 0..SET_WORDS / 2 {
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

    fn make_none(&mut self, cell: Cell) -> bool {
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
        let [old_bits, new_bits] = [old, new].map(|set| store.read::<{ SET_WORDS as usize }>(set));
        let bits: [u32; SET_WORDS as usize] = std::array::from_fn(|at| old_bits[at] | new_bits[at]);
        let others = store.list(old + OTHERS).filter(|&attr| !store.closes(new, AttrId(attr)));
        let count = others.clone().count() as u32;
        for (set, set_bits) in [(old, old_bits), (new, new_bits)] {
            if bits == set_bits && count == store.get(set + OTHERS) {
                return Some(set);
            }
        }
        self.words.clear();
        self.words.extend(bits.into_iter().chain([count]).chain(others));
        store.copy_in(&self.words)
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
