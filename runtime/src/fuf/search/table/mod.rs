//! A wide alt, such as a lexicon, as data among the statics.
//!
//! Each branch is an *entry*. `choose` finds the entries that the graph admits, in order, by the
//! *columns*: the nodes that entries test. `facts` then unifies an entry's atoms and paths with the
//! graph. Whatever else a branch does is code, which all the entries of one *shape* share.
//!
//! The alts that lie within the entries of one shape may share a table too. Each entry then has a
//! *section* of that: the start and the end of a range of its entries.
//!
//! The modules here give the offsets in each record, in bytes. A list is a count, then so many words.

mod choose;
mod facts;

use crate::fuf::Machine;
use crate::fuf::layout::WORD;
use crate::fuf::value::{AtomId, AttrId, RouteId, Row, Slot};

/// The bytes in a section.
pub const SECTION: u32 = 2 * WORD;

/// The table itself, which starts with the section of all its entries.
pub mod header {
    /// Not zero if the grammar could tell a choice point that leads to no entry from none at all.
    pub const LOOKS_AHEAD: u32 = 8;
    /// The address of each [`entry`](super::entry).
    pub const ENTRIES: u32 = 12;
}

/// What is one branch's own.
pub mod entry {
    /// The address of its [`form`](super::form).
    pub const FORM: u32 = 0;
    /// The number of the first later entry that tests other columns.
    pub const ALIKE_UNTIL: u32 = 4;
    /// Its section of each inner table. Its atoms follow, in the order in which its facts use them.
    pub const SECTIONS: u32 = 8;
}

/// What entries share that differ only in their atoms.
pub mod form {
    /// The number of its shape.
    pub const SHAPE: u32 = 0;
    /// The address of the list of the [`column`](mod@super::column)s that it tests.
    pub const COLUMNS: u32 = 4;
    /// The address of each run of facts: the offset of its first atom in an entry, and then its
    /// [`step`](super::step)s.
    pub const RUNS: u32 = 8;
}

/// A node that entries test, with a hash table from its key to the entries that admit it.
pub mod column {
    /// The address of the [`way`](super::way) to the row.
    pub const WAY: u32 = 0;
    /// The attribute there.
    pub const ATTR: u32 = 4;
    /// Not zero if every entry admits a node that is unbound.
    pub const MAY_BE_UNBOUND: u32 = 8;
    /// Not zero if an entry that this admits may be tried. Zero if the alt's `:index`, which can
    /// refuse an entry that would succeed, is another column.
    pub const SUFFICES: u32 = 12;
    /// The [`set`](super::set) for a key that is not in the hash table.
    pub const DEFAULT: u32 = 16;
    /// The number of buckets, which exceeds that of the keys.
    pub const SIZE: u32 = 20;
    /// The address of a set, or zero, for each bucket. A key is in the first that is free from its
    /// [`bucket`](super::bucket) on, and the buckets run on beyond `SIZE` to end with a free one.
    pub const BUCKETS: u32 = 24;
}

/// A set of entries. The address zero is the empty one.
pub mod set {
    /// The key that it is filed under.
    pub const KEY: u32 = 0;
    /// The address of a set that is part of this one, and that several keys may share.
    pub const REST: u32 = 4;
    /// How many ranges of entries it has. The start and the end of each follow, in order.
    pub const RANGES: u32 = 8;
}

/// A way to a row. The address zero is the way to the table's base, a row that the code has saved.
pub mod way {
    /// The route at whose origin it starts, or [`FROM_BASE`].
    pub const START: u32 = 0;
    /// A list of the attributes to go down by.
    pub const ATTRS: u32 = 4;
    /// In place of a route: it starts at the table's base.
    pub const FROM_BASE: u32 = u32::MAX;
}

/// A step is one of these, and then its operand. A run of them starts in the table's base.
pub mod step {
    /// Ends the run.
    pub const END: u32 = 0;
    /// Unifies an attribute with the entry's next atom.
    pub const UNIFY: u32 = 1;
    /// Moves to the row at the end of a way, and makes the rows that are missing.
    pub const ENTER: u32 = 2;
    /// Moves there for a test, which makes none.
    pub const LOOK: u32 = 3;
    /// Tests that an attribute is under the entry's next atom.
    pub const UNDER: u32 = 4;
    /// The same, strictly.
    pub const SUNDER: u32 = 5;
    /// Makes an attribute the left side of the next conflation.
    pub const HOLD: u32 = 6;
    /// Conflates that with an attribute.
    pub const CONFLATE: u32 = 7;
    /// Sets the bk-classes of the failures that follow.
    pub const CLASSES: u32 = 8;
    /// Takes those from above the origin of a route.
    pub const INHERIT_CLASSES: u32 = 9;
}

/// The slots in which a table keeps its place, counted from the first.
pub mod cursor {
    /// The next entry to take. The code sets it to zero before the first.
    pub const NEXT: u32 = 0;
    /// Those from there up to this one are known to pass their tests.
    pub const SURE: u32 = 1;
    /// None from this one on can pass.
    pub const END: u32 = 2;
    /// The address of the entry that is running.
    pub const ENTRY: u32 = 3;
    /// The row from which the table's ways start.
    pub const BASE: u32 = 4;
    /// How many slots they are.
    pub const SLOTS: u32 = 5;
}

/// The slot with the address of the running entry, for the table whose slots start at `cursor`.
#[inline(always)]
pub const fn entry_slot(cursor: Slot) -> Slot {
    Slot(cursor.0 + cursor::ENTRY)
}

/// Where the search for `key` starts, among `size` buckets.
#[inline(always)]
pub fn bucket(key: AtomId, size: u32) -> u32 {
    ((u64::from(key.0.wrapping_mul(0x9e37_79b9)) * u64::from(size)) >> 32) as u32
}

impl Machine<'_> {
    /// The row at the end of a way. With `makes_rows`, those that are missing are made.
    #[inline(never)]
    fn follow_way(&mut self, base: Row, way: u32, makes_rows: bool) -> Row {
        if way == 0 {
            return base;
        }
        let mut row = match self.store.get(way + way::START) {
            way::FROM_BASE => base,
            route => self.origin(RouteId(route)),
        };
        for attr in self.store.list(way + way::ATTRS).map(AttrId) {
            row = if makes_rows { self.enter(row, attr) } else { self.look(row, attr) };
        }
        row
    }
}
