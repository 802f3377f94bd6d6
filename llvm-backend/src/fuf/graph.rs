//! The instructions that read and write the graph.
//!
//! Each does its common cases inline, and leaves the rest (watches, closed attributes,
//! merges) to the runtime's helper, which does the whole instruction. In a cold block it is just
//! the call.

use fufcc_midend::fuf::m3::RowAttr;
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

/// The cell at the end of some links.
struct End<'c> {
    /// Its address, if it is unbound.
    unbound: IntValue<'c>,
    /// The block that is reached if it is not, and its address and value there.
    bound: BasicBlock<'c>,
    address: IntValue<'c>,
    value: IntValue<'c>,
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
        (self.is_hot && attr.0 < self.tables.direct_attributes).then(|| Cell {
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

    /// Binds the unbound cell at `address`.
    fn bind(&self, address: IntValue<'c>, value: IntValue<'c>) {
        let ir = &self.ir;
        let top = ir.load(self.store, register::TRAIL);
        let entry = ir.index(self.store, top);
        ir.store(entry, 0, address);
        ir.store(entry, WORD, ir.word(Value::UNBOUND.0));
        ir.store(self.store, register::TRAIL, ir.add(top, TRAIL_ENTRY));
        ir.store(ir.index(self.store, address), 0, value);
    }

    /// Follows the links from `cell`, and goes on in a new block if the cell at their end is
    /// unbound. `if_direct` adds to the way on which that is `cell` itself.
    fn follow(&self, cell: Cell<'c>, if_direct: impl FnOnce()) -> End<'c> {
        let ir = &self.ir;
        let (value, address, start) = (self.value(cell), self.address(cell), ir.current());
        let [bound, link, test, unbound] =
            ["bound", "link", "", "unbound"].map(|name| ir.next_block(name));
        ir.require(ir.is(value, Value::UNBOUND.0), Odds::Even, test);
        if_direct();
        let direct = ir.current();
        ir.jump(unbound);

        ir.at(test);
        let (values, addresses) = (ir.phi(&[(value, start)]), ir.phi(&[(address, start)]));
        let [value, address_at_end] =
            [values, addresses].map(|phi| phi.as_basic_value().into_int_value());
        ir.branch(self.has_tag(value, tag::LINK), Odds::Even, link, bound);
        ir.at(link);
        let next = ir.load(ir.index(self.store, value), 0);
        values.add_incoming(&[(&next, link)]);
        addresses.add_incoming(&[(&value, link)]);
        ir.branch(ir.is(next, Value::UNBOUND.0), Odds::Likely, unbound, test);
        let unbound = ir.merge(unbound, &[(address, direct), (value, link)]);
        End { unbound, bound, address: address_at_end, value }
    }

    /// The same, for a cell that is about to be bound or linked to.
    fn claim(&self, cell: Cell<'c>, if_closed: BasicBlock<'c>) -> End<'c> {
        self.follow(cell, || {
            self.require_open(cell, if_closed);
            self.mark_used(cell);
        })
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
        let before = (steps.len() > 1 && self.is_hot).then(|| rows_made(self));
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

    pub(super) fn unify(&mut self, arc: RowAttr, atom: AtomId) {
        let row = self.slot(arc.row);
        let slow = |this: &Self| this.call_on(Helper::UnifyAtom, row, &[arc.attr.0, atom.0]);
        let Some(cell) = self.cell(row, arc.attr).filter(|_| atom != AtomId::ANY) else {
            return self.check(slow(self));
        };
        let fast = |this: &mut Self, [done, helper]: [BasicBlock<'c>; 2]| {
            let (ir, end) = (&this.ir, this.claim(cell, helper));
            this.bind(end.unbound, ir.word(atom.value().0));
            ir.jump(done);
            ir.at(end.bound);
            ir.branch(ir.is(end.value, atom.value().0), Odds::Even, done, helper);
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
    pub(super) fn conflate(&mut self, left: RowAttr, right: RowAttr) {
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
            let ir = &this.ir;
            ir.require(ir.is(this.value(left), Value::UNBOUND.0), Odds::Likely, helper);
            this.require_open(left, helper);
            let end = this.claim(right, helper);
            let (missing, link) = (ir.current(), ir.next_block(""));
            ir.jump(link);
            ir.at(end.bound);
            ir.jump(link);
            let target = ir.merge(link, &[(end.unbound, missing), (end.address, end.bound)]);
            let address = this.address(left);
            ir.require(ir.compare(IntPredicate::NE, target, address), Odds::Certain, done);
            this.mark_used(left);
            this.bind(address, target);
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
            let (dispatch, helper) = (ir.next_block("switch"), ir.next_block("key"));
            let end = self.follow(cell, || self.require_open(cell, helper));
            let unbound = cases.iter().find(|case| case.0 == AtomId::KEY_UNBOUND.0);
            ir.jump(unbound.map_or(default, |case| case.1));
            ir.at(end.bound);
            let number = self.atom_number(end.value);
            let is_plain = ir.is_below(number, self.tables.atoms.first_respelled.0);
            ir.branch(is_plain, Odds::Even, dispatch, helper);
            ir.at(helper);
            let asked = ask();
            ir.jump(dispatch);
            ir.merge(dispatch, &[(number, end.bound), (asked, helper)])
        });
        ir.switch(key, cases, default);
    }
}
