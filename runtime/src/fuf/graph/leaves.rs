//! Going down an arc, and unifying a node with a leaf.

use hashbrown::HashMap;

use super::layout::{NOTHING_OPEN, register};
use super::rows::{flag, row_below};
use super::value::{AtomId, AttrId, Cell, Node, Row, Value};
use crate::fuf::search::machine::Machine;

impl Machine<'_> {
    /// Overwrites `old`, the value of `cell`, and wakes whatever waited for that.
    #[inline(always)]
    pub(crate) fn bind(&mut self, cell: Cell, old: Value, new: Value) {
        self.store.replace(cell.0, old.0, new.0);
        if old.is_watch() {
            self.wake_watchers(old);
        }
    }

    /// The row below `attr`, made if there is none yet.
    #[inline(always)]
    pub fn enter(&mut self, row: Row, attr: AttrId) -> Row {
        let store = self.store;
        match store.quick_cell(row, attr) {
            Some((_, value)) if value.is_row() => Row(value.0),
            Some((cell, Value::UNBOUND)) if cell == row.cell(attr) => {
                store.fill_with_row(row, cell)
            }
            Some((_, Value::NONE)) => Row::NONE,
            _ => self.enter_slowly(row, attr),
        }
    }

    #[inline(never)]
    fn enter_slowly(&mut self, row: Row, attr: AttrId) -> Row {
        let store = self.store;
        let (cell, value) = store.follow(store.cell(row, attr));
        if !value.is_unbound() && value != Value::ANY {
            return row_below(value);
        }
        let below = store.make_row(store.row_of(cell, row), cell);
        if value == Value::ANY {
            store.add_flags(below, flag::REQUIRED);
        } else if value.is_watch() {
            self.wake_watchers(value);
        }
        below
    }

    /// A number that changes whenever a row is made. It is an address, and not a count.
    #[inline]
    pub fn rows_made(&self) -> u32 {
        self.store.get(register::ROWS)
    }

    /// Makes the row below `attr` in a row that has itself just been made.
    #[inline]
    pub fn extend(&mut self, row: Row, attr: AttrId) -> Row {
        self.store.make_row(row, self.store.cell(row, attr))
    }

    /// The row below `attr` as a test sees it. Changes nothing.
    #[inline]
    pub fn look(&self, row: Row, attr: AttrId) -> Row {
        row_below(self.store.peek(row, attr))
    }

    /// Unifies the node at `attr` with an atom, `none` or `any`. False if they clash.
    #[inline(always)]
    pub fn unify_atom(&mut self, row: Row, attr: AttrId, atom: AtomId) -> bool {
        match self.store.quick_cell(row, attr) {
            Some((cell, Value::UNBOUND)) if atom != AtomId::ANY => {
                self.store.replace(cell.0, Value::UNBOUND.0, atom.value().0);
                true
            }
            Some((cell, value)) if atom == AtomId::ANY => self.require(cell, value),
            Some((cell, value)) => value == atom.value() || self.unify_cell(cell, value, atom),
            None => self.unify_unusual_cell(row, attr, atom),
        }
    }

    #[inline(never)]
    fn unify_unusual_cell(&mut self, row: Row, attr: AttrId, atom: AtomId) -> bool {
        let (cell, value) = self.store.follow(self.store.cell(row, attr));
        if atom == AtomId::ANY {
            return self.require(cell, value);
        }
        self.unify_cell(cell, value, atom)
    }

    /// Unifies `cell`, which holds `value`, with an atom or `none`.
    #[inline(never)]
    pub(crate) fn unify_cell(&mut self, cell: Cell, value: Value, atom: AtomId) -> bool {
        if value.is_row() {
            return self.collapse_to_atom(cell, Row(value.0), atom);
        }
        if value.is_atom() {
            let (types, old) = (&self.tables.atoms.hierarchy, AtomId(value.atom_number()));
            match old {
                _ if types.subsumes(atom.0, old.0) => return true,
                _ if old == AtomId::NONE || atom == AtomId::NONE => return false,
                _ if types.subsumes(old.0, atom.0) || old == AtomId::ANY => {}
                _ => return self.meet_in_cell(cell, old, atom),
            }
        } else if value.is_object() {
            return false;
        }
        self.bind(cell, value, atom.value());
        true
    }

    #[inline(never)]
    fn meet_in_cell(&mut self, cell: Cell, old: AtomId, atom: AtomId) -> bool {
        let meet = self.names.meet(old, atom);
        if let Some(meet) = meet.filter(|&meet| meet != old) {
            self.store.set(cell.0, meet.value().0);
        }
        meet.is_some()
    }

    /// Turns an empty structure into an atom or `none`, and its descendants into `none`.
    #[inline(never)]
    fn collapse_to_atom(&mut self, cell: Cell, row: Row, atom: AtomId) -> bool {
        let store = self.store;
        let is_required = store.flags(row) & flag::REQUIRED != 0;
        if (is_required && atom == AtomId::NONE) || !self.is_empty(row) {
            return false;
        }
        store.set(cell.0, atom.value().0);
        self.rows.clear();
        let mut next = Some(row);
        while let Some(row) = next {
            store.kill(row, NOTHING_OPEN);
            store.each_cell(row, |_, cell| {
                let value = store.raw(cell);
                if value.is_row() {
                    self.rows.push(Row(value.0));
                }
                if value != Value::NONE && store.has_room() {
                    self.bind(cell, value, Value::NONE);
                }
            });
            if !store.has_room() {
                return false;
            }
            next = self.rows.pop();
        }
        true
    }

    /// `any`: the node must be filled by the end.
    #[inline(never)]
    fn require(&mut self, cell: Cell, value: Value) -> bool {
        match value.node() {
            Node::Unbound => self.bind(cell, value, Value::ANY),
            Node::Row(row) if !self.is_given(row) => self.store.add_flags(row, flag::REQUIRED),
            _ => return value != Value::NONE,
        }
        let store = self.store;
        let classes = store.get(register::FAILURE_CLASSES);
        store.set(register::ANYS, store.record([cell.0, classes, store.get(register::ANYS)]));
        true
    }

    /// The failure classes of an `any` that nothing has filled: as in FUF, the first that a walk
    /// of the graph comes to.
    #[inline]
    pub(crate) fn unfilled_any(&mut self) -> Option<u32> {
        (self.store.get(register::ANYS) != 0).then(|| self.first_unfilled_any()).flatten()
    }

    #[inline(never)]
    fn first_unfilled_any(&mut self) -> Option<u32> {
        let store = self.store;
        let (mut record, mut unfilled) = (store.get(register::ANYS), HashMap::new());
        while record != 0 {
            let [cell, classes, older] = store.read(record);
            let (cell, value) = store.follow(Cell(cell));
            if value == Value::ANY || (value.is_row() && self.is_empty(Row(value.0))) {
                if self.tables.bk_classes.is_empty() {
                    return Some(0);
                }
                unfilled.insert(store.row_of(cell, Row::UNBOUND), classes);
            }
            record = older;
        }
        if unfilled.is_empty() {
            return None;
        }
        let (root, mut pending) = (self.root_row(), vec![self.root_row()]);
        while let Some(row) = pending.pop() {
            if let Some(&classes) = unfilled.get(&row) {
                return Some(classes);
            }
            pending
                .extend(store.children(row).map(|(_, child)| child).filter(|&child| child != root));
        }
        Some(0)
    }

    /// Whether unifying with an atom or `none` could succeed. Changes nothing.
    pub fn admits(&mut self, row: Row, attr: AttrId, atom: AtomId) -> bool {
        let key = self.key(row, attr);
        self.tables.atoms.admits(key, self.names.canonical(atom))
    }

    /// `given`: whether the node at `attr` is neither unbound, `none`, nor an empty structure.
    #[inline]
    pub fn given(&mut self, row: Row, attr: AttrId) -> bool {
        match self.store.peek(row, attr).node() {
            Node::Unbound | Node::Atom(AtomId::NONE) => false,
            Node::Row(row) => self.is_given(row),
            Node::Atom(_) | Node::Object(_) => true,
        }
    }

    /// `#(under bound)`, or `#(sunder bound)` if `strict`: whether the node is of that type.
    ///
    /// An `any` there becomes `bound`, and a dual becomes the reading that fits.
    pub fn under(&mut self, row: Row, attr: AttrId, bound: AtomId, strict: bool) -> bool {
        let key = self.key(row, attr);
        let result = match key {
            AtomId::ANY => bound,
            _ if key < AtomId::FIRST_ORDINARY => return false,
            _ => match self.tables.atoms.under(key, bound, strict) {
                Some(atom) if atom == key => return true,
                Some(atom) => atom,
                None => return false,
            },
        };
        self.unify_atom(row, attr, result)
    }
}
