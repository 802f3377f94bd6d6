//! Finding the next entry of a table that passes its tests.
//!
//! An entry is asked column by column. A column that refuses it also tells the next entry that it
//! admits, so the search leaps there, as in Veldhuizen's leapfrog join. Any bound column will do.

use super::{SECTION, bucket, column, cursor, entry, form, set};
use crate::fuf::Machine;
use crate::fuf::layout::WORD;
use crate::fuf::value::{AttrId, Row, Slot};

/// The first three slots of a [`cursor`].
struct Candidates {
    next: u32,
    sure: u32,
    end: u32,
}

impl Machine<'_> {
    /// Takes the next entry in a section of a table, both given by address, and returns its shape.
    ///
    /// The top choice point must lead back to this call. It is dropped if no other entry is left.
    pub fn choose_entry(
        &mut self,
        table: u32,
        section: u32,
        cursor: Slot,
        base: Row,
    ) -> Option<u32> {
        let slot = |offset| Slot(cursor.0 + offset);
        let [next, sure, end] =
            [cursor::NEXT, cursor::SURE, cursor::END].map(|offset| self.slot(slot(offset)));
        let mut left = Candidates { next, sure, end };
        if next == 0 {
            let [next, end] = self.store.read(section);
            left = Candidates { next, sure: 0, end };
            // An only candidate is not asked, since to try it is no more work.
            self.skip_refused(table, base, &mut left, 1);
        }
        let taken = left.next;
        if taken >= left.end {
            self.pop_choice();
            return None;
        }
        left.next += 1;
        if (left.sure..left.end).contains(&left.next) {
            self.skip_refused(table, base, &mut left, 0);
        }
        if left.next >= left.end {
            self.pop_choice();
        }
        let entry = self.store.get(table + SECTION + taken * WORD);
        self.set_slot(slot(cursor::NEXT), left.next);
        self.set_slot(slot(cursor::SURE), left.sure);
        self.set_slot(slot(cursor::END), left.end);
        self.set_slot(slot(cursor::ENTRY), entry);
        self.set_slot(slot(cursor::BASE), base.0);
        Some(self.store.get(self.store.get(entry + entry::FORM) + form::SHAPE))
    }

    /// Moves on to an entry that passes its tests, or until only `unasked` entries are left.
    #[inline(never)]
    fn skip_refused(&mut self, table: u32, base: Row, left: &mut Candidates, unasked: u32) {
        let store = self.store;
        'entries: while left.next + unasked < left.end {
            let (asked, entry) = (left.next, store.get(table + SECTION + left.next * WORD));
            left.sure = store.get(entry + entry::ALIKE_UNTIL);
            for column in store.list(store.get(store.get(entry + entry::FORM) + form::COLUMNS)) {
                let set = self.admitted(column, base);
                self.narrow(left, set);
                if left.next != asked {
                    continue 'entries;
                }
            }
            return;
        }
    }

    /// The set of the entries that admit what the graph has in `column`.
    #[inline(always)]
    fn admitted(&mut self, column: u32, base: Row) -> u32 {
        let store = self.store;
        let row = match store.get(column + column::WAY) {
            0 => base,
            way => self.follow_way(base, way, false),
        };
        let key = self.key(row, AttrId(store.get(column + column::ATTR)));
        let mut address =
            column + column::BUCKETS + bucket(key, store.get(column + column::SIZE)) * WORD;
        loop {
            match store.get(address) {
                0 => return store.get(column + column::DEFAULT),
                set if store.get(set + set::KEY) == key.0 => return set,
                _ => address += WORD,
            }
        }
    }

    /// Moves on to the next entry that is in `set`. `sure` holds only if that is the present one.
    #[inline(always)]
    fn narrow(&self, left: &mut Candidates, mut set: u32) {
        let (mut next, mut sure, mut end) = (left.end, 0, 0);
        while set != 0 {
            let bounds = set + set::BOUNDS;
            let ranges = self.store.get(bounds) / 2;
            let bound = |index: u32| self.store.get(bounds + (1 + index) * WORD);
            let (mut low, mut high) = (0, ranges);
            while low < high {
                let middle = (low + high) / 2;
                match bound(2 * middle + 1) <= left.next {
                    true => low = middle + 1,
                    false => high = middle,
                }
            }
            if low < ranges {
                if bound(2 * low) < next {
                    (next, sure) = (bound(2 * low), bound(2 * low + 1));
                }
                end = end.max(bound(2 * ranges - 1));
            }
            set = self.store.get(set + set::REST);
        }
        *left = Candidates {
            next: next.max(left.next),
            sure: sure.min(left.sure),
            end: end.min(left.end),
        };
    }
}
