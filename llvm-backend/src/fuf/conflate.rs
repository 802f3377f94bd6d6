//! Conflations, which come in runs: a grammar shares many features of one node with another.
//!
//! Inline are the thesis's two cases in which the left side is missing: it becomes a link to the
//! right side's cell, whether that is missing too or not. A run asks once whether its cells are
//! open, marks them as used together, and moves the top of the trail once.

use std::collections::BTreeMap;

use fufcc_midend::fuf::m3::{Instruction, Op, RowAttr};
use fufcc_runtime::fuf::layout::{TRAIL_ENTRY, register, row};
use fufcc_runtime::fuf::native::{Helper, LINKED};
use fufcc_runtime::fuf::value::{Label, Slot};
use inkwell::basic_block::BasicBlock;
use inkwell::values::IntValue;

use super::cell::{Cell, field};
use super::chunk::Chunk;
use crate::ir::Odds;

type Pair = [RowAttr; 2];

/// It bounds the values that are kept in registers.
const LONGEST_RUN: usize = 32;

/// The bits of some cells, by their row's slot and the offset of their word in a set.
fn sets(arcs: impl Iterator<Item = RowAttr>) -> BTreeMap<(Slot, u32), u32> {
    let mut sets = BTreeMap::new();
    for arc in arcs {
        let (word, bit) = arc.attr.bit();
        *sets.entry((arc.row, word)).or_default() |= bit;
    }
    sets
}

impl<'c> Chunk<'_, 'c> {
    /// The conflations at the start of `instructions` that can be done together, inline.
    pub(super) fn run_of_conflations(&self, instructions: &[Instruction]) -> Vec<Pair> {
        let mut run: Vec<Pair> = Vec::new();
        for instruction in instructions.iter().take(LONGEST_RUN) {
            let Op::Conflate(left, right) = instruction.op else { break };
            // Two slots may hold one row, so two left sides are told apart by attribute alone.
            let is_new = run.iter().all(|[other, _]| other.attr != left.attr);
            if !(self.is_hot && is_new && self.is_direct(left.attr) && self.is_direct(right.attr)) {
                break;
            }
            run.push([left, right]);
        }
        run
    }

    /// Leaves one conflation to the runtime.
    pub(super) fn conflate(&mut self, [left, right]: Pair) {
        let is_lean = self.is_direct(left.attr) && self.is_direct(right.attr);
        let helper = if is_lean { Helper::ConflateDirect } else { Helper::Conflate };
        let [left, right] = [left, right].map(|arc| [self.slot(arc.row), self.ir.word(arc.attr.0)]);
        self.check(self.call(helper, &[left, right].concat()));
    }

    pub(super) fn conflate_all(&mut self, run: &[Pair]) {
        let cells: Vec<_> = run.iter().map(|pair| pair.map(|arc| self.cell_of(arc))).collect();
        let done = self.ir.next_block("");
        // From each of these on, the runtime does the rest of the run.
        let mut slow: Vec<_> = run.iter().map(|_| self.ir.block("slow")).collect();
        slow.push(done);
        let used = self.claim_all(run, slow[0]);
        let (fail, ir) = (self.target(Label::FAIL), &self.ir);
        let mut top = ir.load(self.store, register::TRAIL);
        for (index, &[left, right]) in cells.iter().enumerate() {
            let (next, is_used) = (ir.next_block(""), ir.block("used"));
            let (word, bit) = left.attr.bit();
            let before = used[&(run[index][0].row, word)];
            ir.require(ir.is(ir.and(before, bit), 0), Odds::Of(20, 1), is_used);
            ir.store(left.pointer, left.offset(), self.link_to(right));
            ir.store_with_zero(ir.index(self.store, top), self.address(left));
            let linked = (ir.add(top, TRAIL_ENTRY), ir.current());
            ir.jump(next);

            ir.at(is_used);
            ir.store(self.store, register::TRAIL, top);
            let answer =
                self.call(Helper::ConflateCells, &[left, right].map(|it| self.address(it)));
            let helped = (ir.load(self.store, register::TRAIL), is_used);
            let ways = ir.switch(answer, [(0, fail), (LINKED, next)], slow[index + 1]);
            ir.weigh(ways, &[10, 1, 100]);
            top = ir.merge(next, &[linked, helped]);
        }
        ir.store(self.store, register::TRAIL, top);
        ir.jump(done);
        for (index, &pair) in run.iter().enumerate() {
            self.ir.at(slow[index]);
            self.conflate(pair);
            self.ir.jump(slow[index + 1]);
        }
        self.ir.at(done);
    }

    fn cell_of(&mut self, arc: RowAttr) -> Cell<'c> {
        let row = self.slot(arc.row);
        self.cell(row, arc.attr).expect("a run is of direct cells")
    }

    /// Marks the cells as used, unless one is closed. Returns the words of the left sides' sets, as
    /// they were with only the right sides marked: a cell that has no mark there is unbound, and no
    /// link leads to it.
    fn claim_all(
        &mut self,
        run: &[Pair],
        if_closed: BasicBlock<'c>,
    ) -> BTreeMap<(Slot, u32), IntValue<'c>> {
        let mut closed = BTreeMap::new();
        for ((slot, word), bits) in sets(run.iter().flatten().copied()) {
            let (row, ir) = (self.slot(slot), &self.ir);
            let set = *closed.entry(slot).or_insert_with(|| {
                ir.index(self.store, ir.load(ir.index(self.store, row), field(row::CLOSED)))
            });
            ir.require(ir.is(ir.and(ir.load(set, word), bits), 0), Odds::Certain, if_closed);
        }
        let mut used = BTreeMap::new();
        for side in [1, 0] {
            for ((slot, word), bits) in sets(run.iter().map(|pair| pair[side])) {
                let row = self.slot(slot);
                let row = self.ir.index(self.store, row);
                if side == 0 {
                    used.insert((slot, word), self.ir.load(row, field(row::USED + word)));
                }
                self.mark_all_used(row, word, bits);
            }
        }
        used
    }
}
