//! Telling structures that say something from those that do not.

use std::ops::ControlFlow::{Break, Continue};

use super::arena::Store;
use super::layout::{self, SET_WORDS, register, row};
use super::rows::flag;
use super::value::{AtomId, AttrId, Node, Row, Value};
use crate::bits::Ones;
use crate::fuf::search::machine::Machine;

/// How much a structure says.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fill {
    /// It exists only because a path went through it. FUF has no node there at all.
    Blank,
    /// Each arc leads to an unbound node, `none` or an empty structure. It can still become an atom.
    Empty,
    /// It will never be empty.
    Filled,
    /// It is too large or too unusual for a glance to tell.
    Unknown,
}

/// How many rows below the first a glance may take in.
const GLANCE: u32 = 8;

impl Store {
    /// The usual proof that a row is neither empty nor blank.
    #[inline(always)]
    pub(crate) fn has_cat(self, row: Row) -> bool {
        self.raw_at(row, AttrId::CAT).is_something()
    }

    /// What `row` says by itself. It leaves out the rows that it owns, but for those with a `cat`.
    #[inline(never)]
    fn own_fill(self, row: Row) -> Fill {
        let flags = self.flags(row);
        if flags & flag::SOLID != 0 {
            return Fill::Filled;
        }
        let mut marks = flags & flag::REQUIRED | self.closed_set(row);
        for index in 0..SET_WORDS / 2 {
            for bit in Ones(self.set_bits(row.field(row::USED), index)) {
                let attr = AttrId(index * 64 + bit);
                match self.raw_at(row, attr) {
                    value if value.is_unbound() => {}
                    value if value.is_row() && attr <= AttrId::CSET => return Fill::Unknown,
                    value if value.is_row() && !self.has_cat(Row(value.0)) => {}
                    value if value == Value::NONE || attr <= AttrId::CSET => marks = 1,
                    _ => return Fill::Filled,
                }
            }
        }
        match self.get(row.field(row::OVERFLOW)) {
            0 if marks == 0 => Fill::Blank,
            0 => Fill::Empty,
            _ => Fill::Unknown,
        }
    }

    /// Whether `row` is blank. `None` if a glance cannot tell.
    #[cold]
    pub(crate) fn is_plainly_blank(self, row: Row) -> Option<bool> {
        let fill = self.glance(row);
        (fill != Fill::Unknown).then_some(fill == Fill::Blank)
    }

    #[inline(always)]
    fn glance(self, row: Row) -> Fill {
        match self.own_fill(row) {
            fill if fill >= Fill::Filled || self.get(row.field(row::CHILDREN)) == 0 => fill,
            fill => self.glance_below(row, fill, &mut { GLANCE }),
        }
    }

    /// `fill`, which is that of `row` itself, with what the rows below it add.
    #[inline(never)]
    fn glance_below(self, row: Row, mut fill: Fill, rows_left: &mut u32) -> Fill {
        for (_, child) in self.children(row) {
            if self.flags(child) & flag::REQUIRED != 0 {
                return Fill::Filled;
            }
            let Some(fewer) = rows_left.checked_sub(1) else { return Fill::Unknown };
            *rows_left = fewer;
            fill = match fill.max(self.own_fill(child)) {
                fill if fill >= Fill::Filled => fill,
                fill => self.glance_below(child, fill, rows_left),
            };
            if fill >= Fill::Filled {
                break;
            }
        }
        fill
    }
}

impl Machine<'_> {
    #[inline(always)]
    fn fill(&mut self, row: Row) -> Fill {
        match self.store.glance(row) {
            Fill::Unknown => self.fill_by_search(row),
            fill => fill,
        }
    }

    #[cold]
    fn fill_by_search(&mut self, row: Row) -> Fill {
        match self.says_nothing(row) {
            true if self.is_untouched(row) => Fill::Blank,
            true => Fill::Empty,
            false => Fill::Filled,
        }
    }

    /// Whether `row` can still become an atom.
    #[inline(always)]
    pub(crate) fn is_empty(&mut self, row: Row) -> bool {
        !self.store.has_cat(row) && self.fill(row) != Fill::Filled
    }

    /// Whether `row` exists only because a path went through it.
    #[inline(always)]
    pub(crate) fn is_blank(&mut self, row: Row) -> bool {
        !self.store.has_cat(row) && self.fill(row) == Fill::Blank
    }

    fn says_nothing(&mut self, row: Row) -> bool {
        let store = self.store;
        store.flags(row) & flag::SOLID == 0
            && self.all_below(row, |attr, value| match value.node() {
                _ if attr <= AttrId::CSET => true,
                Node::Row(row) => store.flags(row) & (flag::SOLID | flag::REQUIRED) == 0,
                _ => value == Value::NONE || value.is_unbound(),
            })
    }

    fn is_untouched(&mut self, row: Row) -> bool {
        let store = self.store;
        let is_plain = move |row| {
            store.closed_set(row) == layout::NOTHING_CLOSED
                && store.flags(row) & (flag::SOLID | flag::REQUIRED) == 0
        };
        is_plain(row)
            && self.all_below(row, |_, value| match value.node() {
                Node::Row(row) => is_plain(row),
                _ => value.is_unbound(),
            })
    }

    /// Whether `holds` is true of the cells of `row` and of the rows that they own. A cycle is a
    /// link in all but name, so nothing holds of it.
    #[inline(always)]
    fn all_below(&mut self, mut row: Row, holds: impl Fn(AttrId, Value) -> bool) -> bool {
        let (store, top) = (self.store, row);
        self.rows.clear();
        loop {
            let flow = store.try_each_cell(row, |attr, cell| {
                let value = store.raw(cell);
                if !holds(attr, value) || value == top.value() {
                    return Break(());
                }
                if value.is_row() {
                    self.rows.push(Row(value.0));
                }
                Continue(())
            });
            match self.rows.pop() {
                _ if flow.is_break() | !self.in_time() => return false,
                // A row has one owner, so a cycle that is reached at all passes through `top`.
                Some(next) => row = next,
                None => return true,
            }
        }
    }

    /// Whether `row` satisfies `given`.
    #[inline]
    pub(crate) fn is_given(&mut self, row: Row) -> bool {
        self.store.flags(row) & (flag::SOLID | flag::REQUIRED) != 0 || !self.is_empty(row)
    }

    /// What a switch tells apart: the canonical atom at `attr`, or the sort of node there.
    #[inline(always)]
    pub fn key(&mut self, row: Row, attr: AttrId) -> AtomId {
        match self.store.quick_peek(row, attr) {
            Some(value) => self.key_of(value),
            None => self.unusual_key(row, attr),
        }
    }

    #[inline(never)]
    fn unusual_key(&mut self, row: Row, attr: AttrId) -> AtomId {
        self.key_of(self.store.peek(row, attr))
    }

    /// The key of a node whose links have been followed.
    #[inline(always)]
    pub(crate) fn key_of(&mut self, value: Value) -> AtomId {
        match value {
            Value::UNBOUND => AtomId::KEY_UNBOUND,
            _ if value.atom_number() < self.store.get(register::FIRST_RESPELLED) => {
                AtomId(value.atom_number())
            }
            _ if value.is_row() && self.store.has_cat(Row(value.0)) => AtomId::KEY_STRUCTURE,
            _ if value.is_row() => self.key_of_row(Row(value.0)),
            _ => self.key_of_leaf(value),
        }
    }

    #[inline(never)]
    fn key_of_leaf(&self, value: Value) -> AtomId {
        match value {
            _ if value.is_watch() => AtomId::KEY_UNBOUND,
            _ if value.is_object() => AtomId::KEY_STRUCTURE,
            _ => self.names.canonical(AtomId(value.atom_number())),
        }
    }

    #[inline(never)]
    fn key_of_row(&mut self, row: Row) -> AtomId {
        match self.fill(row) {
            Fill::Blank => AtomId::KEY_UNBOUND,
            Fill::Empty if self.store.flags(row) & flag::REQUIRED != 0 => AtomId::ANY,
            Fill::Empty => AtomId::KEY_EMPTY,
            _ => AtomId::KEY_STRUCTURE,
        }
    }
}
