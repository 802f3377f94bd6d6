//! The words that the machine handles.

use super::layout::{self, WORD, frame, row, tag};
use crate::id::id;

id! {
    AttrId
    AtomId
    /// A [`Route`](crate::fuf::tables::Route) that a pattern, a cset or an input names.
    RouteId
    /// An entry in one of the tables of sites.
    SiteId
    /// A word in an environment.
    Slot
    /// A block of compiled code, or a way out of it.
    Label
    /// The address of a word that holds a [`Value`].
    Cell
    /// The address of a row, tagged as a [`Value`].
    Row
    /// The content of a cell.
    Value
}

impl AttrId {
    pub const PATTERN: Self = Self(0);
    pub const CSET: Self = Self(1);
    pub const CAT: Self = Self(2);
    /// Stands for no step at all: the cell of the row itself.
    pub const OWN: Self = Self(u32::MAX);

    /// The offset of this attribute's word in a set of attributes, and its bit there.
    pub const fn bit(self) -> (u32, u32) {
        (self.0 / 32 * WORD, 1 << (self.0 % 32))
    }
}

impl AtomId {
    pub const NONE: Self = Self(0);
    pub const ANY: Self = Self(1);
    // A switch's key is an atom, or one of these three, which no cell ever holds.
    pub const KEY_UNBOUND: Self = Self(2);
    /// A structure that is empty, yet says something: an `fset`, or a `none`.
    pub const KEY_EMPTY: Self = Self(3);
    pub const KEY_STRUCTURE: Self = Self(4);
    pub const FIRST_ORDINARY: Self = Self(5);

    pub const fn value(self) -> Value {
        Value(self.0 << tag::BITS | tag::ATOM)
    }
}

impl Slot {
    /// The constituent's own row.
    pub const CONSTITUENT: Self = Self(0);

    pub const fn offset(self) -> u32 {
        frame::SLOTS + self.0 * WORD
    }
}

impl From<Label> for u32 {
    #[inline(always)]
    fn from(label: Label) -> u32 {
        label.0
    }
}

impl Label {
    pub const FAIL: Self = Self(u32::MAX);
    /// The constituent, or the alt that the search forced, is done.
    pub const DONE: Self = Self(u32::MAX - 1);
    /// The answers of a `test`, or of an ignore clause that is asked on its own.
    pub const YES: Self = Self(u32::MAX - 2);
    pub const NO: Self = Self(u32::MAX - 3);
    /// The alternatives of the choice points that the runtime pushes for itself.
    pub(crate) const NEXT_PATTERN: Self = Self(u32::MAX - 4);
    pub(crate) const NEXT_INPUT_BRANCH: Self = Self(u32::MAX - 5);
    pub(crate) const EXHAUSTED: Self = Self(u32::MAX - 6);
    /// Not a label: what a helper returns when the code is to go straight on.
    pub const GO_ON: Self = Self(u32::MAX - 7);

    pub const fn is_block(self) -> bool {
        self.0 < Self::GO_ON.0
    }
}

impl Cell {
    pub(crate) const NONE: Self = Self(layout::NONE_CELL);
    pub(crate) const ROOT: Self = Self(layout::ROOT_CELL);

    pub(crate) const fn link(self) -> Value {
        Value(self.0)
    }
}

impl Row {
    pub const UNBOUND: Self = Self::at(layout::UNBOUND_ROW);
    pub const NONE: Self = Self::at(layout::NONE_ROW);
    pub const ATOM: Self = Self::at(layout::ATOM_ROW);

    pub(crate) const fn at(address: u32) -> Self {
        Self(address | tag::ROW)
    }

    /// Whether this is a structure, not one of the three stand-ins above.
    pub(crate) const fn is_real(self) -> bool {
        self.0 > layout::STATICS
    }

    pub(crate) const fn field(self, offset: u32) -> u32 {
        self.0 - tag::ROW + offset
    }

    pub(crate) const fn cell(self, attr: AttrId) -> Cell {
        Cell(self.field(row::CELLS + attr.0 * WORD))
    }

    pub(crate) const fn value(self) -> Value {
        Value(self.0)
    }
}

/// A [`Value`] at the end of its links, taken apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    Unbound,
    Atom(AtomId),
    Row(Row),
    /// The address of a record whose first word is an [`object`] kind.
    Object(u32),
}

/// The first word of an object.
pub mod object {
    pub const PATTERN: u32 = 0;
    pub const CSET: u32 = 1;
    pub const TPATTERN: u32 = 2;
    /// Text that only the host's callback understands.
    pub const OPAQUE: u32 = 3;
}

impl Value {
    pub const UNBOUND: Self = Self(0);
    pub const NONE: Self = AtomId::NONE.value();
    pub const ANY: Self = AtomId::ANY.value();

    pub const fn object(address: u32) -> Self {
        Self(address << 1 | tag::OBJECT)
    }

    pub(crate) const fn watch(address: u32) -> Self {
        Self(address << 1 | tag::WATCH)
    }

    /// The record of an object or a watch.
    pub(crate) const fn record(self) -> u32 {
        (self.0 & !tag::WIDE_MASK) >> 1
    }

    pub(crate) const fn is_link(self) -> bool {
        self.0 & tag::MASK == tag::LINK && self.0 != 0
    }

    pub(crate) const fn is_row(self) -> bool {
        self.0 & tag::MASK == tag::ROW
    }

    pub(crate) const fn is_atom(self) -> bool {
        self.0 & tag::MASK == tag::ATOM
    }

    pub(crate) const fn is_watch(self) -> bool {
        self.0 & tag::WIDE_MASK == tag::WATCH
    }

    pub(crate) const fn is_unbound(self) -> bool {
        self.0 == 0 || self.is_watch()
    }

    #[inline(always)]
    pub const fn node(self) -> Node {
        match self.0 & tag::MASK {
            tag::ATOM => Node::Atom(AtomId(self.0 >> tag::BITS)),
            tag::ROW => Node::Row(Row(self.0)),
            _ if self.0 & tag::WIDE_MASK == tag::OBJECT => Node::Object(self.record()),
            _ => Node::Unbound,
        }
    }
}
