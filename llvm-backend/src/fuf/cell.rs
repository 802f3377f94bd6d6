//! Inline code for one cell: reading it, following its links, and binding it.

use fufcc_runtime::fuf::layout::{ALL_CLOSED, TRAIL_ENTRY, WORD, register, row, tag};
use fufcc_runtime::fuf::value::{AttrId, Value};
use inkwell::basic_block::BasicBlock;
use inkwell::values::{IntValue, PointerValue};

use super::chunk::Chunk;
use crate::ir::Odds;

/// A cell that has its own place in every row.
#[derive(Clone, Copy)]
pub(super) struct Cell<'c> {
    pub row: IntValue<'c>,
    pub pointer: PointerValue<'c>,
    pub attr: AttrId,
}

/// The cell at the end of some links.
pub(super) struct End<'c> {
    /// Its address, if it is unbound.
    pub unbound: IntValue<'c>,
    /// The block that is reached if it is not, and its address and value there.
    pub bound: BasicBlock<'c>,
    pub address: IntValue<'c>,
    pub value: IntValue<'c>,
}

/// The offset of a row's field from the row's tagged value.
pub(super) fn field(offset: u32) -> i64 {
    i64::from(offset) - i64::from(tag::ROW)
}

impl Cell<'_> {
    pub fn offset(self) -> i64 {
        field(row::CELLS + self.attr.0 * WORD)
    }
}

impl<'c> Chunk<'_, 'c> {
    pub(super) fn is_direct(&self, attr: AttrId) -> bool {
        attr.0 < self.tables.direct_attributes
    }

    /// `None` if the cell is to be left to the runtime.
    pub(super) fn cell(&self, row: IntValue<'c>, attr: AttrId) -> Option<Cell<'c>> {
        (self.is_hot && self.is_direct(attr)).then(|| Cell {
            row,
            pointer: self.ir.index(self.store, row),
            attr,
        })
    }

    pub(super) fn value(&self, cell: Cell<'c>) -> IntValue<'c> {
        self.ir.load(cell.pointer, cell.offset())
    }

    pub(super) fn address(&self, cell: Cell<'c>) -> IntValue<'c> {
        self.ir.add(cell.row, cell.offset() as u32)
    }

    pub(super) fn is_row(&self, value: IntValue<'c>) -> IntValue<'c> {
        self.ir.is(self.ir.and(self.ir.add(value, tag::ROW.wrapping_neg()), tag::MASK), 0)
    }

    pub(super) fn is_link(&self, value: IntValue<'c>) -> IntValue<'c> {
        self.ir.is_not(self.ir.and(value, tag::LINK), 0)
    }

    /// A link to `cell`, or the one that it holds, so that no chain of links grows longer.
    pub(super) fn link_to(&self, cell: Cell<'c>) -> IntValue<'c> {
        let (value, link) = (self.value(cell), cell.offset() as u32 + tag::LINK);
        self.ir.select(self.is_link(value), value, self.ir.add(cell.row, link))
    }

    pub(super) fn closed_set(&self, cell: Cell<'c>) -> IntValue<'c> {
        self.ir.load(cell.pointer, field(row::CLOSED))
    }

    pub(super) fn require_open(&self, cell: Cell<'c>, otherwise: BasicBlock<'c>) {
        self.require_open_at(cell, Odds::Certain, otherwise);
    }

    pub(super) fn require_open_at(&self, cell: Cell<'c>, odds: Odds, otherwise: BasicBlock<'c>) {
        let (ir, (word, bit)) = (&self.ir, cell.attr.bit());
        let closed = ir.index(self.store, self.closed_set(cell));
        ir.require(ir.is(ir.and(ir.load(closed, word), bit), 0), odds, otherwise);
    }

    pub(super) fn mark_used(&self, cell: Cell<'c>) {
        let (word, bit) = cell.attr.bit();
        self.mark_all_used(cell.pointer, word, bit);
    }

    pub(super) fn mark_all_used(&self, row: PointerValue<'c>, word: u32, bits: u32) {
        let (ir, used) = (&self.ir, field(row::USED + word));
        ir.store(row, used, ir.or(ir.load(row, used), ir.word(bits)));
    }

    /// Overwrites the word at `address`, which holds `old`, so that backtracking undoes it.
    pub(super) fn replace(&self, address: IntValue<'c>, old: IntValue<'c>, new: IntValue<'c>) {
        let entry = self.trail_entry();
        self.ir.store(entry, 0, address);
        self.ir.store(entry, WORD, old);
        self.ir.store(self.ir.index(self.store, address), 0, new);
    }

    /// The place of a new entry on the trail.
    fn trail_entry(&self) -> PointerValue<'c> {
        let top = self.ir.load(self.store, register::TRAIL);
        self.ir.store(self.store, register::TRAIL, self.ir.add(top, TRAIL_ENTRY));
        self.ir.index(self.store, top)
    }

    /// Binds the unbound cell at `address`.
    pub(super) fn bind(&self, address: IntValue<'c>, value: IntValue<'c>) {
        const _: () = assert!(Value::UNBOUND.0 == 0);
        self.ir.store_with_zero(self.trail_entry(), address);
        self.ir.store(self.ir.index(self.store, address), 0, value);
    }

    /// Follows the links from `cell`, and goes on in a new block if the cell at their end is
    /// unbound. `if_direct` adds to the way on which that is `cell` itself, which has these odds.
    pub(super) fn follow(&self, cell: Cell<'c>, odds: Odds, if_direct: impl FnOnce()) -> End<'c> {
        let ir = &self.ir;
        // Addresses stay wide from block to block, or each use would widen them again.
        let (value, own) = (ir.widen(self.value(cell)), || ir.add_wide(cell.row, cell.offset()));
        let [bound, link, test, start, unbound] =
            ["bound", "link", "", "", "unbound"].map(|name| ir.next_block(name));
        ir.require(ir.is(ir.narrow(value), Value::UNBOUND.0), odds, start);
        if_direct();
        let direct = (own(), ir.current());
        ir.jump(unbound);

        ir.at(start);
        let address = own();
        ir.jump(test);
        ir.at(test);
        let (values, addresses) = (ir.phi(&[(value, start)]), ir.phi(&[(address, start)]));
        let [value, address] = [values, addresses].map(|phi| phi.as_basic_value().into_int_value());
        ir.branch(self.is_link(ir.narrow(value)), Odds::Of(1, 2), link, bound);
        ir.at(link);
        let next = ir.load(ir.index(self.store, value), -i64::from(tag::LINK));
        let end = ir.add_wide(value, -i64::from(tag::LINK));
        values.add_incoming(&[(&ir.widen(next), link)]);
        addresses.add_incoming(&[(&end, link)]);
        ir.branch(ir.is(next, Value::UNBOUND.0), Odds::Even, unbound, test);
        ir.at(bound);
        let (address, value) = (ir.narrow(address), ir.narrow(value));
        End { unbound: ir.merge(unbound, &[direct, (end, link)]), bound, address, value }
    }

    /// Goes on in a new block, with `cell` ready to be bound or linked to, unless it is closed.
    pub(super) fn claim(&self, cell: Cell<'c>, if_closed: BasicBlock<'c>) {
        self.require_open(cell, if_closed);
        self.mark_used(cell);
    }

    /// For a closed cell: it is `none`, unless it is closed because its row has been merged away.
    pub(super) fn if_none(&self, cell: Cell<'c>, then: BasicBlock<'c>, otherwise: BasicBlock<'c>) {
        let is_here = self.ir.is_not(self.closed_set(cell), ALL_CLOSED);
        self.ir.branch(is_here, Odds::Certain, then, otherwise);
    }
}
