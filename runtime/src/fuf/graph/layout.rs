//! Where everything lies in the store. The runtime and the back end both go by these numbers.
//!
//! The store is one block of 32-bit words, addressed by byte offset, so that every target shares
//! one layout. It starts with the registers and constants below, then the grammar's static
//! records, then the witnesses of the search's walks, and then four stacks: trail, rows, heap
//! and choice points.
//!
//! A structure is a *row*: a header, then one cell for each of the grammar's attributes, so that
//! finding a child is one load. A free row is all zeros, and the trail keeps it so.

pub use crate::store::{TRAIL_ENTRY, WORD};

/// At most this many attributes have a cell in every row. The rest hang in a tree below it.
pub const MAX_DIRECT_ATTRIBUTES: u32 = 384;
/// The words in a set of direct attributes, which has a bit for each.
pub const SET_WORDS: u32 = MAX_DIRECT_ATTRIBUTES / 32;

/// The low bits of a cell. A cell of zero is unbound.
pub mod tag {
    /// The width of a tag. An atom's number, plus one, lies above it.
    pub const BITS: u32 = 3;
    /// Selects the tag of anything but a link.
    pub const MASK: u32 = 7;
    /// This bit alone marks the address of another cell, which is what FUF calls a link.
    pub const LINK: u32 = 1;
    /// A structure. Without the tag, the word is the address of its row.
    pub const ROW: u32 = 4;
    /// An atom, `none` or `any`, unless the whole word is zero.
    pub const ATOM: u32 = 0;
    /// Unbound, with frozen alts to wake.
    pub const WATCH: u32 = 2;
    /// A pattern, a cset or the value of a procedural type.
    pub const OBJECT: u32 = 6;
    /// Selects the bits that tell [`WATCH`] from [`OBJECT`].
    pub const WIDE_MASK: u32 = MASK;
}

/// Offsets in a row, in bytes.
pub mod row {
    /// With [`OWNER`], the row's own entry in its first parent's list of [`CHILDREN`].
    pub const OLDER_SIBLING: u32 = 0;
    /// The cell that the row was first put in. Following it finds what the row has become.
    pub const OWNER: u32 = 4;
    /// The address of the set of attributes that an `fset` has closed. A row that has been merged
    /// away has all of them closed, so a stale row costs the fast paths no test of its own.
    pub const CLOSED: u32 = 8;
    /// Bits of state, such as whether it is merged away, and the last walk that came by.
    pub const FLAGS: u32 = 12;
    /// A bit for each cell that is, or once was, bound or linked to. Bits are never undone.
    pub const USED: u32 = 16;
    /// A list of the cells that have been given a row, the latest first. An entry is the address
    /// of the next, and then the cell.
    pub const CHILDREN: u32 = 64;
    /// Scratch for one traversal.
    pub const MARK: u32 = 68;
    /// The root of the tree of cells for other attributes.
    pub const OVERFLOW: u32 = 72;
    /// The first cell. Each direct attribute has a word from here on, by its number.
    pub const CELLS: u32 = 76;

    /// The bytes in a row with so many direct attributes.
    ///
    /// It is an odd number of cache lines, so that the rows' headers spread over the cache's sets.
    pub const fn size(attributes: u32) -> u32 {
        ((CELLS + attributes * super::WORD).div_ceil(64) | 1) * 64
    }
}

/// Offsets in a choice point.
pub mod choice {
    pub use crate::store::choice::*;

    /// The failure classes that this choice point answers.
    pub const CLASSES: u32 = NOTE;

    /// Among the classes: a branch of the alt is still running, so every failure is its business.
    pub const RUNNING: u32 = 1 << 31;
}

/// The address of the set with no attribute closed, which is what a new row has.
pub const NOTHING_CLOSED: u32 = 0;
/// The address of the set with every attribute closed, which marks a row that is merged away.
pub const ALL_CLOSED: u32 = 192;

/// The addresses of the registers: those of every machine, and FUF's own.
pub mod register {
    pub use crate::store::register::*;

    /// The address at which the stack of rows starts.
    pub const FIRST_ROW: u32 = 52;
    /// The top of the stack of rows: the address that the next row gets.
    pub const ROWS: u32 = 68;
    /// The oldest frozen alt whose wait may have come to hold, or zero.
    pub const READY: u32 = 84;
    /// The bk-classes of the address at which a failure would now occur.
    pub const FAILURE_CLASSES: u32 = 132;
    /// The bytes in each row of this grammar.
    pub const ROW_SIZE: u32 = 92;
    /// How many attributes have a cell in every row of this grammar.
    pub const DIRECT_ATTRIBUTES: u32 = 112;
    /// The number of the first atom that is not canonical.
    pub const FIRST_RESPELLED: u32 = 172;
    /// The record of the latest row that a template built, or zero.
    pub const BUILT: u32 = 88;

    // Backtracking restores these, and `READY`, from the trail.
    /// The head of the list of frozen alts, or zero. Some in the list may have thawed since.
    pub const OLDEST_FROZEN: u32 = 136;
    /// The last in that list, to which the next frozen alt is joined.
    pub const NEWEST_FROZEN: u32 = 140;
    /// The first constituent of the latest walk. The others follow it in a list.
    pub const QUEUE_FIRST: u32 = 144;
    /// The scope of the constituent that was queued last.
    pub const QUEUE_LAST: u32 = 148;
    /// The constituent that was visited last, plus one until its own constituents are queued.
    pub const CURRENT: u32 = 116;
    /// What the search is at: its first walk of the constituents, forcing alts, or a later walk.
    pub const PHASE: u32 = 152;
    /// The number of the latest walk of the constituents, shifted as it is in a row's flags.
    pub const WALK: u32 = 120;
    /// Not zero if a cset may have named new constituents, so that another walk may be due.
    pub const CSET_GREW: u32 = 156;
    /// The list of the `any`s that must be filled by the end, the latest first; or zero.
    pub const ANYS: u32 = 160;
    /// The list of the `test`s that must hold at the end, the latest first; or zero.
    pub const TESTS: u32 = 164;
    /// The list of the unifications of patterns that merges have put off; or zero.
    pub const PENDING_PATTERNS: u32 = 124;
    /// The state of the generator from which random alts draw.
    pub const RANDOM: u32 = 168;
    /// The top of the stack of the cells in which a new constituent could appear.
    pub const WITNESSES: u32 = 176;
    /// The first of those that the latest walk has noted.
    pub const FIRST_WITNESS: u32 = 180;
    /// The address at which that stack is full.
    pub const WITNESS_LIMIT: u32 = 184;
    /// Another name for [`QUEUE_FIRST`].
    pub const WALK_START: u32 = QUEUE_FIRST;
}

/// The address of the cell that holds the whole FD.
pub const ROOT_CELL: u32 = 248;
/// The address of a cell that always holds `none`, and stands for every closed attribute.
pub const NONE_CELL: u32 = 252;

const CONSTANT_ROW_SIZE: u32 = row::size(MAX_DIRECT_ATTRIBUTES);
/// What a test finds below an unbound node. Nothing writes to it.
pub const UNBOUND_ROW: u32 = 256;
/// The address of what lies below `none`: a row with every attribute closed.
pub const NONE_ROW: u32 = UNBOUND_ROW + CONSTANT_ROW_SIZE;
/// The address of what lies below an atom or an object. It too has every attribute closed.
pub const ATOM_ROW: u32 = NONE_ROW + CONSTANT_ROW_SIZE;
/// The address of a set like [`ALL_CLOSED`], for a row that is an atom now and so leads nowhere.
pub const NOTHING_OPEN: u32 = ATOM_ROW + CONSTANT_ROW_SIZE;
/// The address at which the grammar's constant records start.
pub const STATICS: u32 = NOTHING_OPEN + 64;
/// The first of those, a word that is not zero if the search may remember its dead ends.
pub const MAY_RECALL: u32 = STATICS;

/// Offsets in an environment, in bytes.
pub mod frame {
    /// The constituent's chain of ancestors.
    pub const SCOPE: u32 = 0;
    /// Not zero if a slot may hold what the graph below the constituent does not tell: an ancestor,
    /// or an entry of a table.
    pub const KNOWS_MORE: u32 = 4;
    /// The first slot. The others follow it, a word each.
    pub const SLOTS: u32 = 8;
}

const _: () = assert!(row::CHILDREN == row::USED + SET_WORDS * WORD && STATICS.is_multiple_of(64));
