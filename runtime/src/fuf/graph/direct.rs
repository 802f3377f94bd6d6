//! The usual cases of the commonest instructions, for attributes that are known to be direct.
//!
//! They are what inline code does, for the blocks that have none. Each changes nothing that matters
//! if the case is another, and leaves that to the machine.

use super::arena::Store;
use super::layout::{ALL_CLOSED, register, row};
use super::value::{AtomId, AttrId, Cell, Row, Value};

impl Store {
    /// The row below `attr`, made if the cell itself is unbound.
    #[inline(always)]
    pub(crate) fn enter_direct(self, row: Row, attr: AttrId) -> Option<Row> {
        match self.raw_at(row, attr) {
            Value::UNBOUND => {
                self.is_open(row, attr).then(|| self.fill_with_row(row, self.claim(row, attr)))
            }
            value => Some(self.resolve(value)).filter(|it| it.is_row()).map(|it| Row(it.0)),
        }
    }

    /// The key of a node that is unbound or a canonical atom.
    #[inline(always)]
    pub(crate) fn plain_key(self, row: Row, attr: AttrId) -> Option<AtomId> {
        let value = match self.raw_at(row, attr) {
            Value::UNBOUND if self.is_open(row, attr) => return Some(AtomId::KEY_UNBOUND),
            Value::UNBOUND => return (self.closed_set(row) != ALL_CLOSED).then_some(AtomId::NONE),
            value => self.resolve(value),
        };
        match value.atom_number() {
            number if number < self.get(register::FIRST_RESPELLED) => Some(AtomId(number)),
            _ => (value == Value::UNBOUND).then_some(AtomId::KEY_UNBOUND),
        }
    }

    /// Unifies a node that is unbound, or is `atom` already. It gives back any other bound cell with
    /// its value, and nothing if the cell is closed.
    #[inline(always)]
    pub(crate) fn bind_direct(
        self,
        row: Row,
        attr: AttrId,
        atom: Value,
    ) -> Result<(), Option<(Cell, Value)>> {
        let (cell, value) = match self.raw_at(row, attr) {
            Value::UNBOUND if self.is_open(row, attr) => (self.claim(row, attr), Value::UNBOUND),
            Value::UNBOUND => return Err(None),
            link if link.is_link() => self.follow(link.target()),
            value => (row.cell(attr), value),
        };
        match value {
            Value::UNBOUND => self.replace(cell.0, Value::UNBOUND.0, atom.0),
            _ if value == atom => {}
            _ => return Err(Some((cell, value))),
        }
        Ok(())
    }

    /// Links a cell that has never been used to an open one. It gives back two open cells that it
    /// cannot link so, and nothing if either is closed.
    #[inline(always)]
    pub(crate) fn link_direct(
        self,
        (left, attr): (Row, AttrId),
        (right, other): (Row, AttrId),
    ) -> Result<(), Option<[Cell; 2]>> {
        if !self.is_open(right, other) {
            return Err(None);
        }
        let target = self.claim(right, other);
        if !self.is_open(left, attr) {
            return Err(None);
        }
        let cell = left.cell(attr);
        if self.closes_direct(left.field(row::USED), attr) {
            return Err(Some([cell, target]));
        }
        self.mark_used(left, attr);
        let link = Some(self.raw(target)).filter(|value| value.is_link()).unwrap_or(target.link());
        self.replace(cell.0, Value::UNBOUND.0, link.0);
        Ok(())
    }
}
