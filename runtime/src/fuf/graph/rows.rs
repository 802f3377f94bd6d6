//! Finding, making and inspecting the cells of rows.

use std::ops::ControlFlow;

use super::arena::Store;
use super::layout::{self, SET_WORDS, TRAIL_ENTRY, WORD, register, row, tag};
use super::value::{AttrId, Cell, Row, Value};
use crate::bits::Ones;
use crate::store::within;

/// The bits of a row's `FLAGS`.
pub(crate) mod flag {
    /// Merged away, or turned into an atom.
    pub const DEAD: u32 = 1;
    /// Was `any`, so it cannot become `none`.
    pub const REQUIRED: u32 = 2;
    /// Took in a row that had a link. Such a row is not empty, whatever became of the link.
    pub const SOLID: u32 = 4;
    /// Has been unified with the grammar.
    pub const DONE: u32 = 8;
    /// The other bits number the last walk of the constituents that came by.
    pub const WALK_UNIT: u32 = 16;
}

/// An overflow node is its cell, its attribute, two subtrees chosen by the attribute's bits, and
/// its row.
const OVERFLOW_ATTR: u32 = 4;
const OVERFLOW_SUBTREES: u32 = 8;
const OVERFLOW_ROW: u32 = 16;

impl Store {
    #[inline(always)]
    pub(crate) fn raw(self, cell: Cell) -> Value {
        Value(self.get(cell.0))
    }

    /// The cell at the end of `cell`'s links, and its value.
    #[inline(always)]
    pub(crate) fn follow(self, mut cell: Cell) -> (Cell, Value) {
        loop {
            let value = self.raw(cell);
            if !value.is_link() {
                return (cell, value);
            }
            cell = value.target();
        }
    }

    /// What `value` leads to, if it is a link, and else `value` itself.
    #[inline(always)]
    pub(crate) fn resolve(self, mut value: Value) -> Value {
        while value.is_link() {
            value = Value(self.get_before(value.0, tag::LINK));
        }
        value
    }

    /// The value of a direct attribute of a live row. A closed one may read as unbound.
    #[inline(always)]
    pub(crate) fn direct(self, row: Row, attr: AttrId) -> Value {
        self.resolve(self.raw_at(row, attr))
    }

    #[inline(always)]
    pub(crate) fn raw_at(self, row: Row, attr: AttrId) -> Value {
        Value(self.element(row.field(row::CELLS), attr.0))
    }

    #[inline(always)]
    pub(crate) fn flags(self, row: Row) -> u32 {
        self.get(row.field(row::FLAGS))
    }

    /// The number of the latest walk of the constituents that came to `row`.
    #[inline(always)]
    pub(crate) fn last_walk(self, row: Row) -> u32 {
        self.flags(row) & !(flag::WALK_UNIT - 1)
    }

    pub(crate) fn add_flags(self, row: Row, flags: u32) {
        let old = self.flags(row);
        if old | flags != old {
            self.set(row.field(row::FLAGS), old | flags);
        }
    }

    #[inline(always)]
    pub(crate) fn closed_set(self, row: Row) -> u32 {
        self.get(row.field(row::CLOSED))
    }

    #[inline(always)]
    pub(crate) fn is_direct(self, attr: AttrId) -> bool {
        attr.0 < self.get(register::DIRECT_ATTRIBUTES)
    }

    #[inline(always)]
    pub(crate) fn closes_direct(self, set: u32, attr: AttrId) -> bool {
        self.element(set, attr.0 / 32) & attr.bit().1 != 0
    }

    /// Whether a set of closed attributes has `attr`. Its bits cover the direct attributes, and a
    /// list of the others that are open follows them.
    pub(crate) fn closes(self, set: u32, attr: AttrId) -> bool {
        if self.is_direct(attr) {
            return self.closes_direct(set, attr);
        }
        set != layout::NOTHING_CLOSED && !self.sorted_list_has(set + SET_WORDS * WORD, attr.0)
    }

    /// What `row` is now: itself, the row that it was merged into, or a stand-in for an atom.
    #[inline(always)]
    pub(crate) fn live(self, row: Row) -> Row {
        if self.flags(row) & flag::DEAD == 0 {
            return row;
        }
        row_below(self.follow(Cell(self.get(row.field(row::OWNER)))).1)
    }

    #[inline(always)]
    pub(crate) fn mark_used(self, row: Row, attr: AttrId) {
        let (used, word) = (row.field(row::USED), attr.0 / 32);
        self.put_element(used, word, self.element(used, word) | attr.bit().1);
    }

    /// The end of the links from a direct attribute, and its value, ready to be bound or linked
    /// to. `None` in the rare cases that need [`Store::cell`]. This makes no call, so a helper
    /// that starts with it needs no stack frame on its fast path.
    #[inline(always)]
    pub(crate) fn quick_cell(self, row: Row, attr: AttrId) -> Option<(Cell, Value)> {
        if !self.is_direct(attr) {
            return None;
        }
        let cell = row.cell(attr);
        match self.raw_at(row, attr) {
            Value::UNBOUND => {}
            link if link.is_link() => return Some(self.follow(link.target())),
            value => return Some((cell, value)),
        }
        let closed = self.closed_set(row);
        if self.closes_direct(closed, attr) {
            return (closed != layout::ALL_CLOSED).then_some((Cell::NONE, Value::NONE));
        }
        self.mark_used(row, attr);
        Some((cell, Value::UNBOUND))
    }

    /// Whether a direct attribute is open.
    #[inline(always)]
    pub(super) fn is_open(self, row: Row, attr: AttrId) -> bool {
        !self.closes_direct(self.closed_set(row), attr)
    }

    /// Whether `attr` is direct and open. Then `row` has not been merged away either.
    #[inline(always)]
    pub(crate) fn is_plainly_open(self, row: Row, attr: AttrId) -> bool {
        self.is_direct(attr) && self.is_open(row, attr)
    }

    /// The cell of such an attribute, ready to be bound or linked to.
    #[inline(always)]
    pub(crate) fn claim(self, row: Row, attr: AttrId) -> Cell {
        self.mark_used(row, attr);
        row.cell(attr)
    }

    /// The cell of `attr`, ready to be bound or linked to.
    #[inline(always)]
    pub(crate) fn cell(self, row: Row, attr: AttrId) -> Cell {
        if self.is_plainly_open(row, attr) {
            return self.claim(row, attr);
        }
        self.unusual_cell(row, attr)
    }

    #[inline(never)]
    fn unusual_cell(self, row: Row, attr: AttrId) -> Cell {
        if attr == AttrId::OWN {
            return Cell(self.get(row.field(row::OWNER)));
        }
        let row = self.live(row);
        if self.closes(self.closed_set(row), attr) {
            return Cell::NONE;
        }
        if self.is_direct(attr) {
            return self.claim(row, attr);
        }
        self.find_overflow(row, attr).unwrap_or_else(|vacancy| {
            let node = self.record([Value::UNBOUND.0, attr.0, 0, 0, row.0]);
            self.set(vacancy, node);
            Cell(node)
        })
    }

    /// The cell of `attr`, or the address at which its node would hang.
    pub(crate) fn find_overflow(self, row: Row, attr: AttrId) -> Result<Cell, u32> {
        let (mut pointer, mut bits) = (row.field(row::OVERFLOW), attr.0);
        loop {
            let node = self.get(pointer);
            if node == 0 {
                return Err(pointer);
            }
            if self.get(node + OVERFLOW_ATTR) == attr.0 {
                return Ok(Cell(node));
            }
            (pointer, bits) = (node + OVERFLOW_SUBTREES + (bits & 1) * WORD, bits >> 1);
        }
    }

    /// As [`peek`](Self::peek), but `None` in the rare cases that need a call.
    #[inline(always)]
    pub(crate) fn quick_peek(self, row: Row, attr: AttrId) -> Option<Value> {
        if !self.is_direct(attr) {
            return None;
        }
        let value = self.raw_at(row, attr);
        if value != Value::UNBOUND {
            return Some(self.resolve(value));
        }
        match self.closed_set(row) {
            closed if !self.closes_direct(closed, attr) => Some(Value::UNBOUND),
            layout::ALL_CLOSED => None,
            _ => Some(Value::NONE),
        }
    }

    /// The value of `attr` at the end of its links. Changes nothing.
    #[inline(always)]
    pub(crate) fn peek(self, row: Row, attr: AttrId) -> Value {
        self.quick_peek(row, attr).unwrap_or_else(|| self.unusual_peek(row, attr))
    }

    #[inline(never)]
    fn unusual_peek(self, row: Row, attr: AttrId) -> Value {
        if attr == AttrId::OWN {
            return self.follow(Cell(self.get(row.field(row::OWNER)))).1;
        }
        let row = self.live(row);
        if self.closes(self.closed_set(row), attr) {
            return Value::NONE;
        }
        let cell = match self.is_direct(attr) {
            true => Ok(row.cell(attr)),
            false => self.find_overflow(row, attr),
        };
        cell.map_or(Value::UNBOUND, |cell| self.follow(cell).1)
    }

    /// An empty row, for the caller to put in `owner`.
    #[inline(always)]
    pub(crate) fn new_row(self, owner: Cell) -> Row {
        let address = self.get(register::ROWS);
        self.put(register::ROWS, address + self.get(register::ROW_SIZE));
        let row = Row::at(address);
        self.write(row.field(row::USED), [0; SET_WORDS as usize]);
        self.put(row.field(row::OWNER), owner.0);
        row
    }

    /// Puts a new row in `cell`, which is in `parent`.
    #[inline(always)]
    pub(crate) fn make_row(self, parent: Row, cell: Cell) -> Row {
        let below = self.new_row(cell);
        self.set(cell.0, below.0);
        self.add_child(parent, below);
        below
    }

    /// The same, for a cell that is known to be plainly unbound.
    #[inline(always)]
    pub(crate) fn fill_with_row(self, parent: Row, cell: Cell) -> Row {
        let below = self.new_row(cell);
        let (children, entry) = (parent.field(row::CHILDREN), below.field(row::OLDER_SIBLING));
        let sibling = self.get(children);
        self.put(entry, sibling);
        self.replace_all([(cell.0, Value::UNBOUND.0, below.0), (children, sibling, entry)]);
        below
    }

    /// Undoes the [`fill_with_row`](Self::fill_with_row) that made `row`, if nothing has happened since.
    pub(crate) fn take_back_row(self, row: Row) {
        let trail = self.get(register::TRAIL) - 2 * TRAIL_ENTRY;
        self.undo(trail);
        self.put(register::TRAIL, trail);
        self.put(register::ROWS, row.0 - tag::ROW);
    }

    /// The row that `cell` is in. That is usually `likely`.
    #[inline(always)]
    pub(crate) fn row_of(self, cell: Cell, likely: Row) -> Row {
        let size = self.get(register::ROW_SIZE);
        match cell.0 {
            address if address.wrapping_sub(likely.0) < size - tag::ROW && likely.is_real() => {
                likely
            }
            layout::ROOT_CELL => Row::UNBOUND,
            address if address > self.get(register::ROWS) => Row(self.get(address + OVERFLOW_ROW)),
            address => Row::at(address - (address - self.get(register::FIRST_ROW)) % size),
        }
    }

    /// Notes that `child`, a new row, is in a cell of `parent`.
    #[inline(always)]
    pub(crate) fn add_child(self, parent: Row, child: Row) {
        let (children, entry) = (parent.field(row::CHILDREN), child.field(row::OLDER_SIBLING));
        self.put(entry, self.get(children));
        self.set(children, entry);
    }

    /// Notes that `cell`, which is in `parent`, has been given a row that was elsewhere before.
    pub(crate) fn adopt(self, parent: Row, cell: Cell) {
        let children = parent.field(row::CHILDREN);
        self.set(children, self.record([self.get(children), cell.0]));
    }

    /// The rows that `row` owns, with their cells, the latest arc first.
    #[inline(always)]
    pub(crate) fn children(self, row: Row) -> impl Iterator<Item = (Cell, Row)> {
        let mut next = self.get(row.field(row::CHILDREN));
        std::iter::from_fn(move || {
            while next != 0 {
                let cell;
                [next, cell] = self.read(next);
                let value = self.raw(Cell(cell));
                if value.is_row() {
                    return Some((Cell(cell), Row(value.0)));
                }
            }
            None
        })
    }

    /// The attribute of `cell`, which is in `row`.
    #[inline(always)]
    pub(crate) fn attribute_of(self, cell: Cell, row: Row) -> AttrId {
        let attr = AttrId((cell.0 - row.cell(AttrId(0)).0) / WORD);
        if self.is_direct(attr) { attr } else { AttrId(self.get(cell.0 + OVERFLOW_ATTR)) }
    }

    /// Marks `row` as merged away or turned into an atom, by the set that it gets.
    #[inline(always)]
    pub(crate) fn kill(self, row: Row, closed: u32) {
        self.set(row.field(row::FLAGS), self.flags(row) | flag::DEAD);
        self.set(row.field(row::CLOSED), closed);
    }

    /// 64 bits of the set of attributes at `set`.
    #[inline(always)]
    pub(crate) fn set_bits(self, set: u32, index: u32) -> u64 {
        let [low, high] = self.read(within(set, index * 2 * WORD));
        u64::from(high) << 32 | u64::from(low)
    }

    /// Visits every cell that may be bound or linked to, and perhaps some that are not.
    #[inline(always)]
    pub(crate) fn try_each_cell(
        self,
        row: Row,
        mut visit: impl FnMut(AttrId, Cell) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        for index in 0..SET_WORDS / 2 {
            for bit in Ones(self.set_bits(row.field(row::USED), index)) {
                let attr = AttrId(index * 64 + bit);
                visit(attr, row.cell(attr))?;
            }
        }
        match self.get(row.field(row::OVERFLOW)) {
            0 => ControlFlow::Continue(()),
            node => self.try_each_overflow(node, &mut visit),
        }
    }

    /// The tree is at most 32 deep.
    pub(crate) fn try_each_overflow(
        self,
        node: u32,
        visit: &mut dyn FnMut(AttrId, Cell) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if node == 0 {
            return ControlFlow::Continue(());
        }
        let [_, attr, left, right] = self.read(node);
        visit(AttrId(attr), Cell(node))?;
        self.try_each_overflow(left, visit)?;
        self.try_each_overflow(right, visit)
    }

    #[inline(always)]
    pub(crate) fn each_cell(self, row: Row, mut visit: impl FnMut(AttrId, Cell)) {
        let _ = self.try_each_cell(row, |attr, cell| {
            visit(attr, cell);
            ControlFlow::Continue(())
        });
    }
}

/// The row in which to look for the attributes of `value`.
#[inline(always)]
pub(crate) fn row_below(value: Value) -> Row {
    match value {
        _ if value.is_row() => Row(value.0),
        Value::NONE => Row::NONE,
        _ if value.is_unbound() || value == Value::ANY => Row::UNBOUND,
        _ => Row::ATOM,
    }
}
