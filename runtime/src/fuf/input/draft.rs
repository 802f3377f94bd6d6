//! Building an input while it is read.
//!
//! Most inputs are only a tree of atoms, and the rest nearly always start as one. Such pairs cannot
//! fail or leave a choice, so they go straight into the empty store. From the first pair of any
//! other sort on, the operations are listed, for the machine to run.

use super::{Input, Op};
use crate::fuf::graph::arena::Store;
use crate::fuf::layout::register;
use crate::fuf::search::scope::Scope;
use crate::fuf::value::{AtomId, AttrId, Cell, Row, Value};

/// The stacks' slack covers so many steps, with no check for room.
const MAX_STEPS: u32 = 400;
/// A longer input is listed whole. It may well outgrow the store, and would then be read again.
pub(super) const MAX_BYTES: usize = 1 << 14;

/// The node that has been reached.
pub(super) struct Draft {
    store: Store,
    scope: Scope,
    row: Row,
}

impl Draft {
    /// The cell of `attr`, ready to be bound, if nothing has been said of it.
    #[inline(always)]
    fn claim(&self, attr: AttrId) -> Option<Cell> {
        let Self { store, row, .. } = *self;
        (store.is_direct(attr) && store.raw_at(row, attr) == Value::UNBOUND)
            .then(|| store.claim(row, attr))
    }

    #[inline(always)]
    fn run(&mut self, op: &Op) -> Option<()> {
        let store = self.store;
        match *op {
            Op::Atom(attr, atom) if atom != AtomId::ANY => {
                store.replace(self.claim(attr)?.0, Value::UNBOUND.0, atom.value().0);
            }
            Op::Enter(attr) => {
                self.row = store.fill_with_row(self.row, self.claim(attr)?);
                self.scope = self.scope.entered(store, attr, self.row);
            }
            Op::Leave => {
                self.scope = self.scope.next(store);
                self.row = self.scope.row(store);
            }
            _ => return None,
        }
        Some(())
    }

    /// Undoes the latest operation, an `Enter`, and returns its attribute.
    fn take_back_enter(&mut self) -> AttrId {
        let Self { store, scope, row } = *self;
        store.take_back_row(row);
        store.put(register::HEAP, scope.0);
        self.scope = scope.next(store);
        self.row = self.scope.row(store);
        scope.attr(store)
    }
}

impl Input {
    /// Has the next input built at `root`, which is all that the store has.
    #[inline(always)]
    pub fn build_at(&mut self, store: Store, root: Scope) {
        self.draft = Some(Draft { store, scope: root, row: root.row(store) });
    }

    /// Lets go of the store. Returns the node at which the list of operations starts, if that has
    /// not been asked before.
    #[inline(always)]
    pub fn end_of_draft(&mut self) -> Option<Scope> {
        self.draft.take().map(|draft| draft.scope)
    }

    /// Runs `op` now, or else lists it.
    #[inline(always)]
    pub(super) fn emit(&mut self, op: Op) {
        if self.ops.is_empty()
            && self.drafted < MAX_STEPS
            && self.draft.as_mut().and_then(|draft| draft.run(&op)).is_some()
        {
            self.drafted += 1;
        } else {
            self.list(op);
        }
    }

    /// Takes back the latest operation, which must be an `Enter`, and returns its attribute.
    pub(super) fn take_back_enter(&mut self) -> AttrId {
        match (self.ops.pop(), &mut self.draft) {
            (Some(Op::Enter(attr)), _) => attr,
            (None, Some(draft)) => {
                self.drafted -= 1;
                draft.take_back_enter()
            }
            _ => unreachable!("an object has just been entered"),
        }
    }

    /// The same as [`emit`](Self::emit), where speed matters less than size.
    #[inline(never)]
    pub(super) fn emit_apart(&mut self, op: Op) {
        self.emit(op);
    }

    #[inline(never)]
    fn list(&mut self, op: Op) {
        self.ops.push(op);
    }
}
