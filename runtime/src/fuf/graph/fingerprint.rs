//! A digest of all that code can read if it starts from some rows, and goes down arcs and links.
//!
//! It leaves out addresses, so two parts of the graph that are alike in shape have the same one.

use super::arena::Store;
use super::layout::{WORD, frame, register, row};
use super::value::{AtomId, Cell, Row, Slot, Value, object};
use crate::fuf::search::machine::Machine;
use crate::fuf::search::scope::Scope;

/// It is long enough that two different graphs will never be seen to share one.
pub(crate) type Digest = u128;

/// A digest in the making. Rows are numbered as they are first mentioned, by their marks.
pub(crate) struct Fingerprint {
    pub digest: Digest,
    /// How many words have gone into it.
    pub words: u32,
    /// The ancestors that have been added with the constituents.
    pub ancestors: Vec<Scope>,
    first_mark: u32,
    /// The frozen alts that have been added.
    frozen: Vec<u32>,
}

/// These set the parts of a digest apart. No attribute has such a number.
const LINK: u32 = u32::MAX - 1;
const END: u32 = u32::MAX - 2;

impl Fingerprint {
    #[inline(never)]
    pub fn add(&mut self, [high, low]: [u32; 2]) {
        const ODD: Digest = 0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645;
        let mixed =
            (self.digest ^ Digest::from(u64::from(high) << 32 | u64::from(low))).wrapping_mul(ODD);
        (self.digest, self.words) = (mixed ^ mixed >> 64, self.words + 1);
    }

    fn add_words(&mut self, store: Store, address: u32, count: u32) {
        (0..count).for_each(|index| self.add([count, store.element(address, index)]));
    }
}

impl Machine<'_> {
    pub(crate) fn start_fingerprint(&mut self) -> Fingerprint {
        let (ancestors, frozen) = Default::default();
        Fingerprint { digest: 1, words: 0, ancestors, first_mark: self.next_epoch(), frozen }
    }

    /// Adds a row, and whatever can be reached from it and has not been added yet.
    pub(crate) fn add_reach(&mut self, print: &mut Fingerprint, top: Row) {
        let store = self.store;
        self.rows.clear();
        let number = self.reach(print, top);
        print.add([END, number]);
        while let Some(row) = self.rows.pop() {
            let has_moved = store.raw(Cell(store.get(row.field(row::OWNER)))).is_link();
            print.add([store.flags(row), has_moved.into()]);
            let closed = store.closed_set(row);
            match self.is_constant(closed) {
                true => print.add([END, closed]),
                false => print.add_words(store, closed, store.set_size(closed)),
            }
            store
                .children(row)
                .for_each(|(cell, _)| print.add([END, store.attribute_of(cell, row).0]));
            store.each_cell(row, |attr, cell| {
                if store.raw(cell) != Value::UNBOUND {
                    self.add_cell(print, attr.0, cell);
                }
            });
            print.add([END, END]);
        }
    }

    #[inline(never)]
    fn add_cell(&mut self, print: &mut Fingerprint, attr: u32, cell: Cell) {
        let store = self.store;
        let (end, value) = store.follow(cell);
        if end != cell {
            // It does not matter which cell has an atom that can never change.
            let is_final = value.is_atom() && self.names.is_final(AtomId(value.atom_number()));
            let place = if is_final || end == Cell::ROOT { END } else { self.place(print, end) };
            print.add([LINK, place]);
        }
        let word = match value {
            _ if value.is_row() => Row::at(self.reach(print, Row(value.0)) << 3).0,
            _ if value.is_watch() => {
                self.watchers(value).for_each(|frozen| self.add_frozen(print, frozen));
                Value::UNBOUND.0
            }
            _ if value.is_object() && !self.is_constant(value.record()) => {
                self.add_object(print, value.record());
                Value::object(0).0
            }
            _ => value.0,
        };
        print.add([attr, word]);
    }

    /// Adds that an alt is waiting, and all that it can read if its like has ever been woken.
    fn add_frozen(&mut self, print: &mut Fingerprint, frozen: u32) {
        let (site, frame) = self.site_and_frame(frozen);
        print.add([site.0, self.store.field(frame, frame::KNOWS_MORE)]);
        if self.recall.woken.contains(&site) {
            // Alts thaw in order of age.
            let older = print.frozen.iter().filter(|&&other| other < frozen).count();
            print.frozen.push(frozen);
            print.words += print.frozen.len() as u32 / 8;
            let constituent = Row(self.store.field(frame, Slot::CONSTITUENT.offset()));
            let number = self.reach(print, constituent);
            print.add([older as u32, number]);
        }
    }

    /// Adds the number of the row that `cell` is in, and returns its attribute there.
    fn place(&mut self, print: &mut Fingerprint, cell: Cell) -> u32 {
        let row = self.store.row_of(cell, Row::UNBOUND);
        let number = self.number_row(print, row) / 2;
        print.add([LINK, number]);
        self.store.attribute_of(cell, row).0
    }

    /// Twice the number of `row`, plus one if its cells have been or will be added.
    fn number_row(&mut self, print: &Fingerprint, row: Row) -> u32 {
        let mark = row.field(row::MARK);
        if self.store.get(mark) <= print.first_mark {
            self.store.put(mark, self.epoch + 1);
            self.epoch += 2;
        }
        self.store.get(mark) - print.first_mark - 1
    }

    /// The number of what `row` has become, whose cells are to be added. A stand-in has none.
    fn reach(&mut self, print: &Fingerprint, row: Row) -> u32 {
        let row = self.store.live(row);
        if !row.is_real() {
            return END - row.0;
        }
        let number = self.number_row(print, row);
        if number.is_multiple_of(2) {
            self.store.put(row.field(row::MARK), print.first_mark + number + 2);
            self.rows.push(row);
        }
        number / 2
    }

    fn is_constant(&self, record: u32) -> bool {
        record < self.store.get(register::FIRST_ROW)
    }

    fn add_object(&self, print: &mut Fingerprint, record: u32) {
        let store = self.store;
        match store.get(record) {
            // A step is the grammar's or the input's, and so has one address throughout.
            object::CSET => store.steps(record).for_each(|step| print.add([END, step])),
            object::PATTERN => print.add_words(store, record, 2 + store.field(record, WORD)),
            object::TPATTERN => print.add_words(store, record, super::tpattern::RECORD_WORDS),
            _ => print.add_words(store, record, 3),
        }
    }
}
