//! Building a template with plain stores, as the runtime's `build_template` would.

use fufcc_midend::fuf::m3::RowAttr;
use fufcc_runtime::fuf::layout::{NOTHING_CLOSED, SET_WORDS, WORD, register, row, tag};
use fufcc_runtime::fuf::tables::TemplateRow;
use fufcc_runtime::fuf::template::RECORD_BYTES;
use fufcc_runtime::fuf::value::{Label, SiteId, Slot, Value};
use inkwell::values::IntValue;

use super::cell::{Cell, field};
use super::chunk::Chunk;
use crate::ir::Odds;

/// The most cells and rows of a template that is built inline.
const MAX_INLINE_SIZE: usize = 64;

pub fn template_size(rows: &[TemplateRow]) -> usize {
    let links = |row: &TemplateRow| row.links.iter().map(|links| links.pairs.len()).sum::<usize>();
    rows.iter().map(|row| 1 + row.atoms.len() + links(row)).sum()
}

impl<'c> Chunk<'_, 'c> {
    /// Deals with a cell that has a row, or is unbound and open itself, while all that the links
    /// lead to is open. In any other case it goes on in a new block.
    pub(super) fn build_inline(&mut self, at: RowAttr, site: SiteId, to: Slot, ways: [Label; 2]) {
        let (rows, parent) = (&self.tables.templates[site.index()].rows, self.slot(at.row));
        let cell = self.cell(parent, at.attr).filter(|_| template_size(rows) <= MAX_INLINE_SIZE);
        let Some(cell) = cell else { return };
        let [then, otherwise] = ways.map(|label| self.target(label));
        let (slow, bound, value) = (self.ir.block("slow"), self.ir.block(""), self.value(cell));
        let links = rows.iter().flat_map(|row| &row.links);
        let targets: Vec<_> = links.map(|links| (self.slot(links.to), links.targets)).collect();

        let ir = &self.ir;
        ir.require(ir.is(value, Value::UNBOUND.0), Odds::Likely, bound);
        self.require_open(cell, slow);
        for &(row, set) in &targets {
            let closed = ir.load(ir.index(self.store, row), field(row::CLOSED));
            for (word, bits) in self.set_words(set).filter(|&(_, bits)| bits != 0) {
                let closes = ir.and(ir.load(ir.index(self.store, closed), word), bits);
                ir.require(ir.is(closes, 0), Odds::Certain, slow);
            }
        }
        for &(row, set) in &targets {
            for (word, bits) in self.set_words(set).filter(|&(_, bits)| bits != 0) {
                self.mark_all_used(ir.index(self.store, row), word, bits);
            }
        }
        let top = self.build_rows(rows, cell, &mut targets.iter().map(|target| target.0));
        self.set_slot(to, top);
        self.ir.jump(then);
        self.ir.at(bound);
        self.ir.branch(self.is_row(value), Odds::Likely, otherwise, slow);
        self.ir.at(slow);
    }

    /// The offset and the bits of each word of a static set of attributes.
    fn set_words(&self, set: u32) -> impl Iterator<Item = (u32, u32)> {
        let words = self.tables.static_at(set)[..SET_WORDS as usize].iter().copied();
        (0..).step_by(WORD as usize).zip(words)
    }

    /// Returns the top row, which is put in `owner`. `targets` are the rows that links lead into.
    fn build_rows(
        &self,
        rows: &[TemplateRow],
        owner: Cell<'c>,
        targets: &mut impl Iterator<Item = IntValue<'c>>,
    ) -> IntValue<'c> {
        let (ir, size) = (&self.ir, row::size(self.tables.direct_attributes));
        let [first, heap] = [register::ROWS, register::HEAP].map(|top| ir.load(self.store, top));
        let mut built = ir.load(self.store, register::BUILT);
        let cell_of = |index: u32, attr| {
            let pointer = ir.offset(ir.index(self.store, first), (index * size + tag::ROW).into());
            Cell { row: ir.add(first, index * size + tag::ROW), pointer, attr }
        };
        for (index, new) in (0..).zip(rows) {
            let above = if index == 0 { owner } else { cell_of(new.parent.0, new.parent.1) };
            let Cell { row, pointer, .. } = cell_of(index, above.attr);
            let sibling = ir.load(above.pointer, field(row::CHILDREN));
            let own_entry = ir.add(first, index * size + row::OLDER_SIBLING);
            if index == 0 {
                self.mark_used(above);
                self.bind(self.address(above), row);
                self.replace(ir.add(above.row, field(row::CHILDREN) as u32), sibling, own_entry);
            } else {
                ir.store(above.pointer, above.offset(), row);
                ir.store(above.pointer, field(row::CHILDREN), own_entry);
            }
            ir.store(pointer, field(row::OLDER_SIBLING), sibling);
            ir.store(pointer, field(row::OWNER), self.address(above));
            if new.closed != NOTHING_CLOSED {
                ir.store(pointer, field(row::CLOSED), ir.word(new.closed));
            }
            for (word, bits) in self.set_words(new.used) {
                ir.store(pointer, field(row::USED + word), ir.word(bits));
            }
            let record = index * RECORD_BYTES;
            for (word, value) in (0..).zip([built, row, ir.word(new.used)]) {
                ir.store(ir.index(self.store, heap), record + word * WORD, value);
            }
            built = ir.add(heap, record);
            for &(attr, atom) in &new.atoms {
                ir.store(pointer, cell_of(index, attr).offset(), ir.word(atom.value().0));
            }
            for (links, to) in new.links.iter().zip(&mut *targets) {
                for &(attr, target) in &links.pairs {
                    let target = Cell { row: to, pointer: ir.index(self.store, to), attr: target };
                    ir.store(pointer, cell_of(index, attr).offset(), self.link_to(target));
                }
            }
        }
        let count = rows.len() as u32;
        ir.store(self.store, register::ROWS, ir.add(first, count * size));
        ir.store(self.store, register::HEAP, ir.add(heap, count * RECORD_BYTES));
        ir.store(self.store, register::BUILT, built);
        ir.add(first, tag::ROW)
    }
}
