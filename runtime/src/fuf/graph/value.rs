//! The words that the machine handles.

use super::layout::{self, WORD, frame, row, tag};
use crate::id::id;
use crate::store::within;

id! {
    /// An attribute: an index into the grammar's names, or beyond them for an input's own.
    AttrId
    /// An atom: an index into the grammar's table, or beyond it for one that is made at run time.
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
    /// `pattern`, which holds the order of an FD's constituents.
    pub const PATTERN: Self = Self(0);
    /// The attribute that names an FD's constituents: `cset`, unless the grammar renames it.
    pub const CSET: Self = Self(1);
    /// The attribute that holds an FD's category: `cat`, unless the grammar renames it.
    pub const CAT: Self = Self(2);
    /// Stands for no step at all: the cell of the row itself.
    pub const OWN: Self = Self(u32::MAX);

    /// The offset of this attribute's word in a set of attributes, and its bit there.
    pub const fn bit(self) -> (u32, u32) {
        (self.0 / 32 * WORD, 1 << (self.0 % 32))
    }
}

impl AtomId {
    /// `none`: the node has no value, and can never get one.
    pub const NONE: Self = Self(0);
    /// `any`: the node must have a value by the end of the search.
    pub const ANY: Self = Self(1);
    // A switch's key is an atom, or one of these three, which no cell ever holds.
    /// The key of a node of which nothing has been said.
    pub const KEY_UNBOUND: Self = Self(2);
    /// The key of a structure that is empty, yet says something: an `fset`, or a `none`.
    pub const KEY_EMPTY: Self = Self(3);
    /// The key of a structure that is not empty, or of an object. No atom unifies with it.
    pub const KEY_STRUCTURE: Self = Self(4);
    /// The first number that is not reserved, at which the grammar's own atoms start.
    pub const FIRST_ORDINARY: Self = Self(5);

    /// The content of a cell that holds this atom.
    pub const fn value(self) -> Value {
        Value((self.0 + 1) << tag::BITS | tag::ATOM)
    }
}

impl Slot {
    /// The constituent's own row.
    pub const CONSTITUENT: Self = Self(0);

    /// Its distance in bytes from the start of the environment.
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
    /// The code has failed, and the runtime is to backtrack.
    pub const FAIL: Self = Self(u32::MAX);
    /// The constituent, or the alt that the search forced, is done.
    pub const DONE: Self = Self(u32::MAX - 1);
    /// The answer of a `test` that holds, or of an ignore clause, asked on its own, that applies.
    pub const YES: Self = Self(u32::MAX - 2);
    /// The opposite of [`YES`](Self::YES). It is an answer, so it does not backtrack by itself.
    pub const NO: Self = Self(u32::MAX - 3);
    /// The alternatives of the choice points that the runtime pushes for itself.
    pub(crate) const NEXT_PATTERN: Self = Self(u32::MAX - 4);
    pub(crate) const NEXT_INPUT_BRANCH: Self = Self(u32::MAX - 5);
    pub(crate) const DEAD_END: Self = Self(u32::MAX - 6);
    pub(crate) const EXHAUSTED: Self = Self(u32::MAX - 7);
    /// Not a label: what a helper returns when the code is to go straight on.
    pub const GO_ON: Self = Self(u32::MAX - 8);

    /// Whether it is the alternative of a choice point of the runtime's, that has a way on.
    pub(crate) const fn is_own_choice(self) -> bool {
        self.0 <= Self::NEXT_PATTERN.0 && self.0 >= Self::DEAD_END.0
    }

    /// Whether it is the index of a block, and not one of the ways out of the code.
    pub const fn is_block(self) -> bool {
        self.0 < Self::GO_ON.0
    }
}

impl Cell {
    pub(crate) const NONE: Self = Self(layout::NONE_CELL);
    pub(crate) const ROOT: Self = Self(layout::ROOT_CELL);

    pub(crate) const fn link(self) -> Value {
        Value(self.0 + tag::LINK)
    }
}

impl Row {
    /// The stand-in for what lies below an unbound node or `any`: every attribute is unbound.
    pub const UNBOUND: Self = Self::at(layout::UNBOUND_ROW);
    /// The stand-in for what lies below `none`: every attribute is `none`.
    pub const NONE: Self = Self::at(layout::NONE_ROW);
    /// The stand-in for what lies below an atom or an object. Unlike `NONE`, it fails an `fset`.
    pub const ATOM: Self = Self::at(layout::ATOM_ROW);

    pub(crate) const fn at(address: u32) -> Self {
        Self(address | tag::ROW)
    }

    /// Whether this is a structure, not one of the three stand-ins above.
    pub(crate) const fn is_real(self) -> bool {
        self.0 > layout::STATICS
    }

    pub(crate) const fn field(self, offset: u32) -> u32 {
        match offset.checked_sub(tag::ROW) {
            Some(offset) => within(self.0, offset),
            None => self.0 - tag::ROW + offset,
        }
    }

    pub(crate) const fn cell(self, attr: AttrId) -> Cell {
        Cell(within(self.field(row::CELLS), attr.0 * WORD))
    }

    pub(crate) const fn value(self) -> Value {
        Value(self.0)
    }
}

/// A [`Value`] at the end of its links, taken apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// No value yet, though frozen alts may be watching the cell.
    Unbound,
    /// An atom, `none` or `any`.
    Atom(AtomId),
    /// A structure, which may be empty.
    Row(Row),
    /// The address of a record whose first word is an [`object`] kind.
    Object(u32),
}

/// The first word of an object.
pub mod object {
    /// A `pattern`. The number of its items follows, and then the items.
    pub const PATTERN: u32 = 0;
    /// A `cset`: one step of it, or a step joined to those before it.
    pub const CSET: u32 = 1;
    /// A value of the built-in procedural type `tpattern`.
    pub const TPATTERN: u32 = 2;
    /// Text that only the host's callback understands.
    pub const OPAQUE: u32 = 3;
}

impl Value {
    /// What a cell holds at first. In a `control` or a `test`, it is `nil`.
    pub const UNBOUND: Self = Self(0);
    /// The content of a cell that holds [`AtomId::NONE`].
    pub const NONE: Self = AtomId::NONE.value();
    /// The content of a cell that holds [`AtomId::ANY`].
    pub const ANY: Self = AtomId::ANY.value();

    /// The content of a cell that holds the object whose record is at `address`.
    pub const fn object(address: u32) -> Self {
        Self(address << 1 | tag::OBJECT)
    }

    pub(crate) const fn watch(address: u32) -> Self {
        Self(address << 1 | tag::WATCH)
    }

    /// The record of an object or a watch.
    pub(crate) const fn record(self) -> u32 {
        (self.0 & !tag::MASK) >> 1
    }

    pub(crate) const fn is_link(self) -> bool {
        self.0 & tag::LINK != 0
    }

    /// The cell that a link leads to.
    pub(crate) const fn target(self) -> Cell {
        Cell(self.0 - tag::LINK)
    }

    pub(crate) const fn is_row(self) -> bool {
        self.0 & tag::MASK == tag::ROW
    }

    pub(crate) const fn is_atom(self) -> bool {
        self.0 & tag::MASK == tag::ATOM && self.0 != 0
    }

    /// The number of the atom that this is. For any other value, it is beyond every atom's.
    pub(crate) const fn atom_number(self) -> u32 {
        self.0.rotate_right(tag::BITS).wrapping_sub(1)
    }

    /// Whether this is an atom other than `none`.
    pub(crate) const fn is_something(self) -> bool {
        self.atom_number().wrapping_sub(1) < (u32::MAX >> tag::BITS) - 1
    }

    pub(crate) const fn is_object(self) -> bool {
        self.0 & tag::MASK == tag::OBJECT
    }

    pub(crate) const fn is_watch(self) -> bool {
        self.0 & tag::MASK == tag::WATCH
    }

    pub(crate) const fn is_unbound(self) -> bool {
        self.0 == 0 || self.is_watch()
    }

    /// Takes the value apart. Links must have been followed, or one reads as unbound.
    #[inline(always)]
    pub const fn node(self) -> Node {
        match self.0 & tag::MASK {
            _ if self.is_atom() => Node::Atom(AtomId((self.0 >> tag::BITS) - 1)),
            tag::ROW => Node::Row(Row(self.0)),
            tag::OBJECT => Node::Object(self.record()),
            _ => Node::Unbound,
        }
    }
}
