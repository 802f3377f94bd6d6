//! Telling structures that say something from those that do not.

use std::ops::ControlFlow::{Break, Continue};

use super::layout;
use super::rows::flag;
use super::value::{AtomId, AttrId, Node, Row, Value};
use crate::fuf::search::machine::Machine;

impl Machine<'_> {
    /// Whether each arc leads to an unbound node, `none` or an empty structure. An empty
    /// structure can still become an atom. One that is not empty never will be.
    #[inline(always)]
    pub(crate) fn is_empty(&mut self, row: Row) -> bool {
        !self.has_cat(row) && self.says_nothing(row)
    }

    /// The usual proof that a row is neither empty nor blank.
    #[inline(always)]
    fn has_cat(&self, row: Row) -> bool {
        let cat = self.store.raw(row.cell(AttrId::CAT));
        cat.is_atom() && cat != Value::NONE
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

    /// Whether `row` exists only because a path went through it. FUF has no node there at all.
    #[inline(always)]
    pub(crate) fn is_blank(&mut self, row: Row) -> bool {
        !self.has_cat(row) && self.is_untouched(row)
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
        match self.store.peek(row, attr).node() {
            Node::Unbound => AtomId::KEY_UNBOUND,
            Node::Atom(atom) => self.names.canonical(atom),
            Node::Row(row) if !self.has_cat(row) => self.key_of_row(row),
            Node::Row(_) | Node::Object(_) => AtomId::KEY_STRUCTURE,
        }
    }

    #[inline(never)]
    fn key_of_row(&mut self, row: Row) -> AtomId {
        match self.store.flags(row) & flag::REQUIRED {
            _ if !self.says_nothing(row) => AtomId::KEY_STRUCTURE,
            0 if self.is_untouched(row) => AtomId::KEY_UNBOUND,
            0 => AtomId::KEY_EMPTY,
            _ => AtomId::ANY,
        }
    }
}
