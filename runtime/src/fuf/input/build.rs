//! Runs an input's operations.

use std::ops::Range;

use super::{Op, Step};
use crate::fuf::layout::register;
use crate::fuf::search::machine::Machine;
use crate::fuf::search::scope::{self, Scope};
use crate::fuf::value::{AttrId, Label, Row};

const LARGE_INPUT: usize = 10_000;

impl Machine<'_> {
    /// Runs the operations from `next` on at `scope`. Returns `done` at their end, or `FAIL`.
    pub(crate) fn build(&mut self, mut next: u32, mut scope: Scope, done: Label) -> Label {
        // So many of the usual operations run between two checks of the limits. Each is one step,
        // and the stacks' slack covers hundreds. Only in a large input can one take long.
        let unchecked = if self.input.ops.len() < LARGE_INPUT { 64 } else { 16 };
        let store = self.store;
        loop {
            let (mut row, end) = (scope.row(store), next + unchecked);
            while next < end {
                match self.input.ops[next as usize] {
                    Op::Atom(attr, atom) if attr != AttrId::OWN => {
                        if !self.unify_atom(row, attr, atom) {
                            return Label::FAIL;
                        }
                    }
                    Op::Enter(attr) => {
                        row = self.enter(row, attr);
                        scope = scope.entered(store, attr, row);
                    }
                    Op::Leave => {
                        scope = scope.next(store);
                        row = scope.row(store);
                    }
                    _ => break,
                }
                next += 1;
            }
            if !store.has_room() {
                return Label::FAIL;
            }
            if matches!(self.input.ops[next as usize], Op::End) {
                return done;
            }
            let Some(after) = self.run_rare(next, scope, done) else { return Label::FAIL };
            (next, scope) = after;
        }
    }

    /// A large input can chain its links, and every step would pay for the chain's length.
    pub(crate) fn shorten_links(&mut self) {
        if self.input.size() < LARGE_INPUT {
            return;
        }
        let store = self.store;
        let rows = store.get(register::FIRST_ROW)..store.get(register::ROWS);
        for address in rows.step_by(store.get(register::ROW_SIZE) as usize) {
            store.each_cell(Row::at(address), |_, mut cell| {
                let (end, _) = store.follow(cell);
                while cell != end {
                    let next = store.raw(cell).target();
                    // The trail has the cell's old value already, from when it became a link.
                    store.put(cell.0, end.link().0);
                    cell = next;
                }
            });
        }
    }

    pub(crate) fn next_input_branch(&mut self) -> Label {
        let [alternative, scope, done, frame] = self.store.read(self.frame());
        self.store.pop_choice();
        self.store.put(register::FRAME, frame);
        self.build(alternative, Scope(scope), Label(done))
    }

    /// Runs the operation at `index` if it is rare, checks the limits, and returns where to go on.
    #[inline(never)]
    fn run_rare(&mut self, index: u32, mut scope: Scope, done: Label) -> Option<(u32, Scope)> {
        let (store, mut next) = (self.store, index + 1);
        match self.input.ops[index as usize].clone() {
            Op::Go(path) => {
                let end = self.go(scope, path);
                let outer = std::mem::replace(&mut scope, self.copy_scope(end));
                store.put(scope.0 + scope::NEXT, outer.0);
            }
            Op::Try(alternative) => {
                let record = store.record([alternative, scope.0, done.0, self.frame()]);
                store.push_choice(Label::NEXT_INPUT_BRANCH, record, 0);
            }
            Op::Jump(target) => next = target,
            Op::Enter(_) | Op::Leave => next = index,
            constraint => self.impose(constraint, scope).then_some(())?,
        }
        (store.has_room() && self.in_time()).then_some((next, scope))
    }

    fn impose(&mut self, op: Op, scope: Scope) -> bool {
        let (store, row) = (self.store, scope.row(self.store));
        let copy = |machine: &Self, record: Range<u32>| {
            store.copy_in(&machine.input.records[record.start as usize..record.end as usize])
        };
        match op {
            Op::Conflate(attr, path) => self.conflate_path(scope, attr, path),
            Op::Atom(attr, atom) => {
                let (row, attr) = self.arc(scope, attr);
                self.unify_atom(row, attr, atom)
            }
            Op::Given(attr) => {
                let (row, attr) = self.arc(scope, attr);
                self.given(row, attr)
            }
            Op::Under(attr, bound, strict) => {
                let (row, attr) = self.arc(scope, attr);
                self.under(row, attr, self.names.canonical(bound), strict)
            }
            Op::Fset(set) => copy(self, set).is_some_and(|set| {
                let (above, attr) = self.arc(scope, AttrId::OWN);
                let row = self.enter(above, attr);
                self.close(row, set)
            }),
            Op::Object(attr, record) => {
                copy(self, record).is_some_and(|record| self.unify_object(row, attr, record))
            }
            _ => false,
        }
    }

    /// The arc that `attr` means at `scope`. A node is reached from above where it can be, as its
    /// row is only a stand-in if it is an atom.
    #[inline(always)]
    fn arc(&self, scope: Scope, attr: AttrId) -> (Row, AttrId) {
        let store = self.store;
        match attr {
            AttrId::OWN => (scope.parent(store).row(store), scope.attr(store)),
            _ => (scope.row(store), attr),
        }
    }

    /// The scope at the end of a path, with the rows on the way made.
    fn go(&mut self, mut scope: Scope, path: Range<u32>) -> Scope {
        for index in path {
            scope = match self.input.steps[index as usize] {
                Step::Root => self.root,
                Step::Climb(climb) => self.climb(scope, climb),
                Step::Down(_) if !self.store.has_room() || !self.in_time() => break,
                Step::Down(attr) => {
                    let below = self.enter(scope.row(self.store), attr);
                    self.descend(scope, attr, below)
                }
            };
        }
        scope
    }

    fn conflate_path(&mut self, scope: Scope, attr: AttrId, mut path: Range<u32>) -> bool {
        let (left, left_attr) = self.arc(scope, attr);
        let start =
            if attr == AttrId::OWN { scope } else { self.descend(scope, attr, Row::UNBOUND) };
        let mut last = AttrId::OWN;
        if let Step::Down(attr) = self.input.steps[path.end as usize - 1] {
            (last, path.end) = (attr, path.end - 1);
        }
        let end = self.go(start, path);
        let (right, right_attr) = self.arc(end, last);
        self.conflate(left, left_attr, right, right_attr)
    }
}
