//! The values of the special attributes, each kind of which has its own unifier.

use super::value::{AtomId, AttrId, Cell, Node, Row, Value, object};
use crate::fuf::search::machine::Machine;

impl Machine<'_> {
    /// Unifies `attr` with the constant `object`. Patterns that can unify in several ways are
    /// left until the constituent is done; [`Machine::unify_pattern`] does not wait.
    #[inline(always)]
    pub fn unify_object(&mut self, row: Row, attr: AttrId, object: u32) -> bool {
        if attr == AttrId::CSET {
            self.note_growth(object);
        }
        match self.store.quick_cell(row, attr) {
            Some((cell, Value::UNBOUND)) => {
                self.store.replace(cell.0, Value::UNBOUND.0, Value::object(object).0);
                true
            }
            Some((cell, value)) if matches!(value.node(), Node::Object(_)) => {
                self.merge_objects(cell, object)
            }
            _ => self.unify_unusual_object(row, attr, object),
        }
    }

    #[inline(never)]
    pub(crate) fn unify_unusual_object(&mut self, row: Row, attr: AttrId, object: u32) -> bool {
        let (cell, value) = self.store.follow(self.store.cell(row, attr));
        match value.node() {
            Node::Unbound | Node::Atom(AtomId::ANY) => {
                self.bind(cell, value, Value::object(object));
                true
            }
            Node::Object(_) => self.merge_objects(cell, object),
            _ => false,
        }
    }

    /// Unifies the object in `cell` with `new`.
    #[inline(never)]
    pub(crate) fn merge_objects(&mut self, cell: Cell, new: u32) -> bool {
        let store = self.store;
        let old = store.raw(cell).record();
        let result = match store.get(old) {
            _ if old == new => return true,
            kind if kind != store.get(new) => None,
            object::PATTERN => self.merge_patterns(cell, old, new),
            object::CSET => self.merge_csets(old, new),
            object::TPATTERN => self.merge_tpatterns(old, new),
            _ => self.merge_opaque(old, new),
        };
        if let Some(result) = result.filter(|&result| result != old) {
            store.set(cell.0, Value::object(result).0);
        }
        result.is_some()
    }
}
