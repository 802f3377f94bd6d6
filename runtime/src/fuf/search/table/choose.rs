//! Finding the next entry of a table that passes its tests.
//!
//! An entry is asked column by column. A column that refuses it also tells the next entry that it
//! admits, so the search leaps there, as in Veldhuizen's leapfrog join. Any bound column will do.

use super::{bucket, column, cursor, entry, form, header, set};
use crate::fuf::Machine;
use crate::fuf::layout::{WORD, frame};
use crate::fuf::value::{AtomId, AttrId, Row, Slot};

/// The first three slots of a [`cursor`].
struct Candidates {
    next: u32,
    sure: u32,
    end: u32,
}

impl Machine<'_> {
    /// Takes the next entry in a section of a table, both given by address, and returns its shape.
    ///
    /// The top choice point must lead back to this call. It is dropped once no other entry is left.
    pub fn choose_entry(
        &mut self,
        table: u32,
        section: u32,
        cursor: Slot,
        base: Row,
    ) -> Option<u32> {
        let (store, slot) = (self.store, |offset| Slot(cursor.0 + offset));
        let [next, sure, end] =
            [cursor::NEXT, cursor::SURE, cursor::END].map(|offset| self.slot(slot(offset)));
        let (mut left, is_first) = (Candidates { next, sure, end }, next == 0);
        if is_first {
            store.put(self.frame() + frame::KNOWS_MORE, 1);
            let [next, end] = store.read(section);
            left = Candidates { next, sure: 0, end };
        }
        if left.next >= left.sure {
            self.skip_refused(table, base, &mut left, is_first);
        }
        if left.next >= left.end {
            self.pop_choice();
            // The choice point only put off this search, so to come back to it is no step.
            self.stats.steps -= u64::from(!is_first);
            self.stats.backtracks -= u64::from(!is_first);
            return None;
        }
        let entry = store.get(table + header::ENTRIES + left.next * WORD);
        left.next += 1;
        if left.next >= left.sure && store.get(table + header::LOOKS_AHEAD) != 0 {
            self.skip_refused(table, base, &mut left, false);
        }
        if left.next >= left.end {
            self.pop_choice();
        }
        self.set_slot(slot(cursor::NEXT), left.next);
        self.set_slot(slot(cursor::SURE), left.sure);
        self.set_slot(slot(cursor::END), left.end);
        self.set_slot(slot(cursor::ENTRY), entry);
        self.set_slot(slot(cursor::BASE), base.0);
        Some(store.get(store.get(entry + entry::FORM) + form::SHAPE))
    }

    /// Moves on to an entry that passes its tests. If it is the first and the last, to try it takes
    /// no more steps than to refuse it, so not all its tests need be asked.
    #[inline(never)]
    fn skip_refused(&mut self, table: u32, base: Row, left: &mut Candidates, is_first: bool) {
        let store = self.store;
        // The column that made the last leap, and the end of the range in which that landed.
        let (mut leader, mut range_end) = (0, left.end);
        'entries: while left.next < left.end {
            let asked = left.next;
            let entry = store.get(table + header::ENTRIES + asked * WORD);
            left.sure = range_end.min(store.get(entry + entry::ALIKE_UNTIL));
            for column in store.list(store.get(store.get(entry + entry::FORM) + form::COLUMNS)) {
                if column == leader {
                    continue;
                }
                let Some(set) = self.admitted(column, base) else { continue };
                range_end = self.leap(left, set);
                left.sure = left.sure.min(range_end);
                let is_only = is_first && left.next + 1 >= left.end;
                if is_only && store.get(column + column::SUFFICES) != 0 {
                    return;
                }
                if left.next != asked {
                    leader = column;
                    continue 'entries;
                }
            }
            return;
        }
    }

    /// The set of the entries that admit what the graph has in `column`. `None` for all of them.
    #[inline(always)]
    fn admitted(&mut self, column: u32, base: Row) -> Option<u32> {
        let store = self.store;
        let row = match store.get(column + column::WAY) {
            0 => base,
            way => self.follow_way(base, way, false),
        };
        let key = self.key(row, AttrId(store.get(column + column::ATTR)));
        if key == AtomId::KEY_UNBOUND && store.get(column + column::MAY_BE_UNBOUND) != 0 {
            return None;
        }
        let mut address =
            column + column::BUCKETS + bucket(key, store.get(column + column::SIZE)) * WORD;
        loop {
            match store.get(address) {
                0 => return Some(store.get(column + column::DEFAULT)),
                set if store.get(set + set::KEY) == key.0 => return Some(set),
                _ => address += WORD,
            }
        }
    }

    /// Moves on to the next entry that is in `set`, and returns the end of its range there.
    #[inline(always)]
    fn leap(&self, left: &mut Candidates, mut set: u32) -> u32 {
        let (mut start, mut range_end, mut end) = (left.end, 0, 0);
        while set != 0 {
            let ranges = self.store.get(set + set::RANGES);
            let range = |index: u32| self.store.read(set + set::RANGES + (1 + 2 * index) * WORD);
            let (mut low, mut high) = (0, ranges);
            while low < high {
                let middle = (low + high) / 2;
                let [_, middle_end] = range(middle);
                if middle_end <= left.next { low = middle + 1 } else { high = middle }
            }
            if low < ranges {
                let [found, [_, last_end]] = [range(low), range(ranges - 1)];
                if found[0] < start {
                    [start, range_end] = found;
                }
                end = end.max(last_end);
            }
            set = self.store.get(set + set::REST);
        }
        (left.next, left.end) = (start.max(left.next), end.min(left.end));
        range_end
    }
}
