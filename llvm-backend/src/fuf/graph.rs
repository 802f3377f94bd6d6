//! The instructions that read and write the graph.
//!
//! Each does its common cases inline, and leaves the rest (links, watches, closed attributes,
//! merges) to the runtime's helper, which does the whole instruction.

use fufcc_midend::fuf::m3::Arc;
use fufcc_runtime::fuf::layout::{TRAIL_ENTRY, WORD, register, row, tag};
use fufcc_runtime::fuf::native::Helper;
use fufcc_runtime::fuf::tables::Access;
use fufcc_runtime::fuf::value::{AtomId, AttrId, Label, Slot, Value};
use inkwell::IntPredicate;
use inkwell::basic_block::BasicBlock;
use inkwell::values::{IntValue, PointerValue};

use super::chunk::Chunk;
use crate::ir::Odds;

/// The most subtypes that an `under` compares inline.
const MAX_INLINE_SUBTYPES: usize = 16;

/// A cell that has its own place in every row.
#[derive(Clone, Copy)]
struct Cell<'c> {
    row: IntValue<'c>,
    pointer: PointerValue<'c>,
    attr: AttrId,
}

/// The offset of a row's field from the row's tagged value.
fn field(offset: u32) -> i64 {
    i64::from(offset) - i64::from(tag::ROW)
}

impl Cell<'_> {
    fn offset(self) -> i64 {
        field(row::CELLS + self.attr.0 * WORD)
    }
}

impl<'c> Chunk<'_, 'c> {
    fn cell(&self, row: IntValue<'c>, attr: AttrId) -> Option<Cell<'c>> {
        (attr.0 < self.tables.direct_attributes).then(|| Cell {
            row,
            pointer: self.ir.index(self.store, row),
            attr,
        })
    }

    fn value(&self, cell: Cell<'c>) -> IntValue<'c> {
        self.ir.load(cell.pointer, cell.offset())
    }

    fn address(&self, cell: Cell<'c>) -> IntValue<'c> {
        self.ir.add(cell.row, cell.offset() as u32)
    }

    fn has_tag(&self, value: IntValue<'c>, tag: u32) -> IntValue<'c> {
        self.ir.is(self.ir.and(value, tag::MASK), tag)
    }

    /// An atom's number, or something larger than any if `value` is not an atom.
    fn atom_number(&self, value: IntValue<'c>) -> IntValue<'c> {
        self.ir.rotate_right(self.ir.add(value, tag::ATOM.wrapping_neg()), tag::BITS)
    }

    fn require_open(&self, cell: Cell<'c>, otherwise: BasicBlock<'c>) {
        let (ir, (word, bit)) = (&self.ir, cell.attr.bit());
        let closed = ir.index(self.store, ir.load(cell.pointer, field(row::CLOSED)));
        ir.require(ir.is(ir.and(ir.load(closed, word), bit), 0), Odds::Certain, otherwise);
    }

    fn mark_used(&self, cell: Cell<'c>) {
        let (ir, (word, bit)) = (&self.ir, cell.attr.bit());
        let used = field(row::USED + word);
        ir.store(cell.pointer, used, ir.or(ir.load(cell.pointer, used), ir.word(bit)));
    }

    /// Binds a cell that is unbound and open.
    fn bind(&self, cell: Cell<'c>, value: IntValue<'c>) {
        let ir = &self.ir;
        let top = ir.load(self.store, register::TRAIL);
        let entry = ir.index(self.store, top);
        ir.store(entry, 0, self.address(cell));
        ir.store(entry, WORD, ir.word(Value::UNBOUND.0));
        ir.store(self.store, register::TRAIL, ir.add(top, TRAIL_ENTRY));
        ir.store(cell.pointer, cell.offset(), value);
        self.mark_used(cell);
    }

    /// Runs `fast`, which ends by going to its first block if it has succeeded, or to its second
    /// for `slow` to decide.
    fn attempt(
        &mut self,
        fast: impl FnOnce(&mut Self, [BasicBlock<'c>; 2]),
        slow: impl FnOnce(&Self) -> IntValue<'c>,
    ) {
        let blocks @ [done, helper] = [self.ir.next_block(""), self.ir.block("slow")];
        let fail = self.target(Label::FAIL);
        fast(self, blocks);
        self.ir.at(helper);
        self.ir.branch(self.ir.is_not(slow(self), 0), Odds::Certain, done, fail);
        self.ir.at(done);
    }

    /// The row in a cell, or else what `helper` says.
    fn row_below(&self, row: IntValue<'c>, attr: AttrId, helper: Helper) -> IntValue<'c> {
        let Some(cell) = self.cell(row, attr) else { return self.call_on(helper, row, &[attr.0]) };
        let (ir, value) = (&self.ir, self.value(cell));
        let (here, done, slow) = (ir.current(), ir.next_block(""), ir.next_block(""));
        ir.branch(self.has_tag(value, tag::ROW), Odds::Even, done, slow);
        ir.at(slow);
        let found = self.call_on(helper, row, &[attr.0]);
        ir.jump(done);
        ir.merge(done, &[(value, here), (found, slow)])
    }

    pub(super) fn look(&mut self, access: &Access) -> (IntValue<'c>, AttrId) {
        let (&last, way) = access.attrs.split_last().unwrap_or((&AttrId::OWN, &[]));
        let from = self.slot(access.from);
        (way.iter().fold(from, |row, &attr| self.row_below(row, attr, Helper::Look)), last)
    }

    pub(super) fn enter(&mut self, from: Slot, steps: &[(AttrId, Slot)]) {
        let mut row = self.slot(from);
        let rows_made = |this: &Self| this.ir.load(this.store, register::ROWS);
        let before = (steps.len() > 1).then(|| rows_made(self));
        for (index, &(attr, slot)) in steps.iter().enumerate() {
            row = match before.filter(|_| index > 0) {
                None => self.row_below(row, attr, Helper::Enter),
                Some(before) => {
                    let ir = &self.ir;
                    let (done, new) = (ir.next_block(""), ir.next_block("new"));
                    ir.leave_if(
                        ir.compare(IntPredicate::NE, rows_made(self), before),
                        Odds::Even,
                        new,
                    );
                    let found = (self.row_below(row, attr, Helper::Enter), ir.current());
                    ir.jump(done);
                    ir.at(new);
                    let made = (self.call_on(Helper::Extend, row, &[attr.0]), new);
                    ir.jump(done);
                    ir.merge(done, &[found, made])
                }
            };
            self.set_slot(slot, row);
        }
    }

    pub(super) fn unify(&mut self, arc: Arc, atom: AtomId) {
        let row = self.slot(arc.row);
        let slow = |this: &Self| this.call_on(Helper::UnifyAtom, row, &[arc.attr.0, atom.0]);
        let Some(cell) = self.cell(row, arc.attr).filter(|_| atom != AtomId::ANY) else {
            return self.check(slow(self));
        };
        let fast = |this: &mut Self, [done, helper]: [BasicBlock<'c>; 2]| {
            let (ir, value) = (&this.ir, this.value(cell));
            let bound = ir.next_block("bound");
            ir.require(ir.is(value, Value::UNBOUND.0), Odds::Likely, bound);
            this.require_open(cell, helper);
            this.bind(cell, ir.word(atom.value().0));
            ir.jump(done);
            ir.at(bound);
            ir.branch(ir.is(value, atom.value().0), Odds::Even, done, helper);
        };
        self.attempt(fast, slow);
    }

    /// Tests the cell at `access` inline, if it is direct. A missing value fails.
    fn test(
        &mut self,
        access: &Access,
        helper: Helper,
        constants: &[u32],
        fast: impl FnOnce(&Self, IntValue<'c>, [BasicBlock<'c>; 2]),
    ) {
        let (row, attr) = self.look(access);
        let slow = |this: &Self| this.call_on(helper, row, &[&[attr.0], constants].concat());
        match self.cell(row, attr) {
            Some(cell) => self.attempt(|this, blocks| fast(this, this.value(cell), blocks), slow),
            None => self.check(slow(self)),
        }
    }

    pub(super) fn given(&mut self, access: &Access) {
        self.test(access, Helper::Given, &[], |this, value, [done, helper]| {
            this.ir.require(this.has_tag(value, tag::ATOM), Odds::Even, helper);
            this.ir.branch(this.ir.is_not(value, Value::NONE.0), Odds::Certain, done, helper);
        });
    }

    pub(super) fn under(&mut self, access: &Access, bound: AtomId, strict: bool) {
        let subtypes = self.tables.atoms.hierarchy.subtypes(bound.0);
        let atoms =
            (!strict).then_some(bound.0).into_iter().chain(subtypes).take(MAX_INLINE_SUBTYPES);
        self.test(
            access,
            Helper::Under,
            &[bound.0, strict.into()],
            |this, value, [done, helper]| {
                this.ir.switch(value, atoms.map(|atom| (AtomId(atom).value().0, done)), helper);
            },
        );
    }

    /// Inline are the thesis's two cases in which the left side is missing: it becomes a link to
    /// the right side's cell, whether that is missing too or not.
    pub(super) fn conflate(&mut self, left: Arc, right: Arc) {
        let rows = [left, right].map(|arc| self.slot(arc.row));
        let slow = |this: &Self| {
            this.call(
                Helper::Conflate,
                &[rows[0], this.ir.word(left.attr.0), rows[1], this.ir.word(right.attr.0)],
            )
        };
        let cells = self.cell(rows[0], left.attr).zip(self.cell(rows[1], right.attr));
        let Some((left, right)) = cells else {
            return self.check(slow(self));
        };
        let fast = |this: &mut Self, [done, helper]: [BasicBlock<'c>; 2]| {
            let (ir, atoms) = (&this.ir, &this.tables.atoms);
            ir.require(ir.is(this.value(left), Value::UNBOUND.0), Odds::Likely, helper);
            this.require_open(left, helper);
            let value = this.value(right);
            let (link, bound) = (ir.next_block("link"), ir.next_block("bound"));
            ir.require(ir.is(value, Value::UNBOUND.0), Odds::Even, bound);
            this.require_open(right, helper);
            if left.attr == right.attr {
                ir.require(
                    ir.compare(IntPredicate::NE, left.row, right.row),
                    Odds::Certain,
                    helper,
                );
            }
            this.mark_used(right);
            let missing = (this.address(right), ir.current());
            ir.jump(link);
            ir.at(bound);
            let number = ir.add(this.atom_number(value), atoms.first_final.0.wrapping_neg());
            ir.branch(
                ir.is_below(number, atoms.first_respelled.0 - atoms.first_final.0),
                Odds::Even,
                link,
                helper,
            );
            this.bind(left, ir.merge(link, &[missing, (value, bound)]));
            ir.jump(done);
        };
        self.attempt(fast, slow);
    }

    pub(super) fn switch(
        &mut self,
        access: &Access,
        cases: &[(Vec<AtomId>, Label)],
        default: Label,
    ) {
        let (row, attr) = self.look(access);
        let default = self.target(default);
        let targets: Vec<_> = cases.iter().map(|case| self.target(case.1)).collect();
        let cases: Vec<_> = cases
            .iter()
            .zip(targets)
            .flat_map(|((keys, _), target)| keys.iter().map(move |key| (key.0, target)))
            .collect();
        let ask = || self.call_on(Helper::Key, row, &[attr.0]);
        let ir = &self.ir;
        let key = self.cell(row, attr).map_or_else(ask, |cell| {
            let value = self.value(cell);
            let (dispatch, helper, bound) =
                (ir.next_block("switch"), ir.next_block("key"), ir.next_block("bound"));
            ir.require(ir.is(value, Value::UNBOUND.0), Odds::Even, bound);
            self.require_open(cell, helper);
            let unbound = cases.iter().find(|case| case.0 == AtomId::KEY_UNBOUND.0);
            ir.jump(unbound.map_or(default, |case| case.1));
            ir.at(bound);
            let number = self.atom_number(value);
            ir.branch(
                ir.is_below(number, self.tables.atoms.first_respelled.0),
                Odds::Even,
                dispatch,
                helper,
            );
            ir.at(helper);
            let asked = ask();
            ir.jump(dispatch);
            ir.merge(dispatch, &[(number, bound), (asked, helper)])
        });
        ir.switch(key, cases, default);
    }
}
