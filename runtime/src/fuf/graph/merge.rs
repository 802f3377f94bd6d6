//! Conflation: making two nodes one.
//!
//! Where both are bound, the left node survives and the right one's cell becomes a link to it.
//! Each pair is linked before its arcs are merged, so cycles end.

use super::layout;
use super::rows::flag;
use super::value::{AtomId, AttrId, Cell, Node, Row, Value};
use crate::fuf::search::machine::Machine;

impl Machine<'_> {
    /// Makes two nodes one, as `(left_attr {path})` does where the path ends with `right_attr` in
    /// `right`. False if they clash.
    #[inline(always)]
    pub fn conflate(
        &mut self,
        left: Row,
        left_attr: AttrId,
        right: Row,
        right_attr: AttrId,
    ) -> bool {
        let store = self.store;
        self.conflate_cells(store.cell(left, left_attr), store.cell(right, right_attr))
    }

    #[inline(always)]
    pub(crate) fn conflate_cells(&mut self, left: Cell, right: Cell) -> bool {
        self.link_cells(left, right) || self.merge(left, right)
    }

    /// The cases in which one side is unbound, as [`link`](Self::link) does them. False, with
    /// nothing done, in any other.
    #[inline(always)]
    pub(crate) fn link_cells(&mut self, left: Cell, right: Cell) -> bool {
        let store = self.store;
        let ((end, kept), (target, other)) = (store.follow(left), store.follow(right));
        let (cell, value) = match (kept, other) {
            _ if end == target => return true,
            (Value::UNBOUND, _) if end == left => (left, target.link()),
            (_, Value::UNBOUND) if kept.is_atom() => (target, self.stand_in(end, kept)),
            (Value::UNBOUND, Value::UNBOUND) => (target, end.link()),
            (_, Value::UNBOUND) if kept.is_row() && (end != left || store.has_cat(Row(kept.0))) => {
                (target, end.link())
            }
            _ => return false,
        };
        store.replace(cell.0, Value::UNBOUND.0, value.0);
        true
    }

    #[inline(never)]
    pub(crate) fn merge(&mut self, left: Cell, right: Cell) -> bool {
        self.merges.clear();
        self.link(left, right) && (self.merges.is_empty() || self.finish_merges())
    }

    #[inline(never)]
    fn finish_merges(&mut self) -> bool {
        while let Some((left, right)) = self.merges.pop() {
            let merged = match self.store.raw(right).is_link() {
                true => self.link(left, right),
                false => self.unify_ends(left, right),
            };
            if !merged || !self.store.has_room() || !self.in_time() {
                return false;
            }
        }
        true
    }

    /// Makes `left` a link if it is unbound itself. Otherwise `right` is merged into it.
    #[inline(always)]
    fn link(&mut self, left: Cell, right: Cell) -> bool {
        let old = self.store.raw(left);
        if old.is_unbound() {
            let (target, _) = self.store.follow(right);
            if target != left {
                self.bind(left, old, target.link());
            }
            return true;
        }
        if old.is_row() && self.is_blank(Row(old.0)) {
            return self.unify_ends(right, left);
        }
        self.unify_ends(left, right)
    }

    /// Unifies the nodes at the ends of two cells' links. The left one survives.
    fn unify_ends(&mut self, left: Cell, right: Cell) -> bool {
        let store = self.store;
        let ((left, kept), (right, other)) = (store.follow(left), store.follow(right));
        if left == right {
            return true;
        }
        let is_open = |value: Value| value.is_unbound() || value == Value::ANY;
        let unified = match (kept.node(), other.node()) {
            (_, Node::Unbound) => true,
            (Node::Atom(AtomId::NONE), Node::Atom(AtomId::ANY)) => false,
            (Node::Row(row), Node::Atom(AtomId::ANY)) => {
                store.add_flags(row, flag::REQUIRED);
                true
            }
            (Node::Atom(_) | Node::Object(_), Node::Atom(AtomId::ANY)) => true,
            (_, Node::Atom(atom)) => self.unify_cell(left, kept, atom),
            (_, Node::Row(row)) if is_open(kept) => {
                store.adopt(store.row_of(left, Row::UNBOUND), left);
                if kept == Value::ANY {
                    store.add_flags(row, flag::REQUIRED);
                }
                self.bind(left, kept, other);
                true
            }
            (_, Node::Object(_)) if is_open(kept) => {
                self.bind(left, kept, other);
                true
            }
            (Node::Atom(atom), Node::Row(_)) => self.unify_cell(right, other, atom),
            (Node::Row(survivor), Node::Row(merged)) => {
                store.set(right.0, left.link().0);
                return self.merge_rows(survivor, merged);
            }
            (Node::Object(_), Node::Object(object)) => self.merge_objects(left, object),
            _ => false,
        };
        if unified {
            self.redirect(right, left);
        }
        unified
    }

    /// What is as good as `cell`, which holds `value`: a link to it, or a copy of a final atom.
    #[inline(always)]
    fn stand_in(&self, cell: Cell, value: Value) -> Value {
        let is_final = value.is_atom() && self.names.is_final(AtomId(value.atom_number()));
        if is_final { value } else { cell.link() }
    }

    /// Points `right` at `left`, now that `left` has all that it had.
    #[inline(always)]
    fn redirect(&mut self, right: Cell, left: Cell) {
        let (old, new) = (self.store.raw(right), self.stand_in(left, self.store.raw(left)));
        if old != new {
            self.bind(right, old, new);
        }
    }

    /// Moves the arcs of `merged` to `survivor`, and queues those that need unifying.
    #[inline(never)]
    fn merge_rows(&mut self, survivor: Row, merged: Row) -> bool {
        let store = self.store;
        let closed = store.closed_set(merged);
        let mut flags = store.flags(merged) & (flag::REQUIRED | flag::SOLID);
        store.kill(merged, layout::ALL_CLOSED);
        if closed != layout::NOTHING_CLOSED && !self.close(survivor, closed) {
            return false;
        }
        // Rows move last, and in the order of their arcs, which they keep.
        for (cell, _) in store.children(merged).take_while(|_| store.has_room()) {
            self.merges.push((store.cell(survivor, store.attribute_of(cell, merged)), cell));
        }
        store.each_cell(merged, |attr, cell| {
            let value = store.raw(cell);
            if value.is_link() && attr > AttrId::CSET {
                flags |= flag::SOLID;
            }
            if !value.is_row() && (store.is_direct(attr) || store.has_room()) {
                self.merges.push((store.cell(survivor, attr), cell));
            }
        });
        match store.live(survivor) {
            survivor if survivor.is_real() => store.add_flags(survivor, flags),
            _ if flags != 0 => return false,
            _ => {}
        }
        store.has_room()
    }
}
