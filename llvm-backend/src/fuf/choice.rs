//! Choice points: pushing one, and coming back to it without leaving the function.
//!
//! Most failures come early in a branch, when the choice point of its own alt is on top. The code
//! guesses so, and the runtime only confirms it and undoes the branch.

use fufcc_midend::fuf::m3::{Module, Op};
use fufcc_runtime::fuf::layout::{WORD, choice, register};
use fufcc_runtime::fuf::native::Helper;
use fufcc_runtime::fuf::value::Label;
use inkwell::basic_block::BasicBlock;
use inkwell::values::IntValue;

use super::chunk::Chunk;
use crate::ir::Odds;

/// The alternative of the top choice point after `op`, as far as the code shows it.
pub fn alternative_after(op: &Op, before: Option<Label>) -> Option<Label> {
    match *op {
        Op::Try(label, _) | Op::Retry(label) => Some(label),
        Op::Trust | Op::Rewind(_) => None,
        _ => before,
    }
}

/// That at the start of each block, if the block is in the branch that pushed it.
pub fn alternatives(module: &Module) -> Vec<Option<Label>> {
    let mut alternatives = vec![None; module.blocks.len()];
    for (index, block) in module.blocks.iter().enumerate() {
        let ops = block.instructions.iter().map(|instruction| &instruction.op);
        let last = ops.fold(alternatives[index], |before, op| alternative_after(op, before));
        for next in block.exit.successors().into_iter().filter(|next| next.is_block()) {
            // A branch has a higher number than the one around it, to which it ends by going.
            if module.blocks[next.index()].branch >= block.branch {
                alternatives[next.index()] = alternatives[next.index()].or(last);
            }
        }
    }
    alternatives
}

impl<'c> Chunk<'_, 'c> {
    pub(super) fn choice(&self) -> IntValue<'c> {
        self.ir.load(self.store, register::CHOICE)
    }

    pub(super) fn push_choice(&self, alternative: Label, classes: u32) {
        let (ir, address) = (&self.ir, self.ir.add(self.choice(), choice::SIZE));
        let top = ir.index(self.store, address);
        ir.store(self.store, register::CHOICE, address);
        ir.store(top, choice::LABEL, ir.word(alternative.0));
        ir.store(top, choice::FRAME, ir.load(self.store, register::FRAME));
        for offset in [0, WORD, 2 * WORD] {
            let stack_top = ir.load_alone(self.store, register::TRAIL + offset);
            ir.store(top, choice::TOPS + offset, stack_top);
        }
        if !self.tables.bk_classes.is_empty() {
            ir.store(top, choice::CLASSES, ir.word(classes));
        }
    }

    /// A block that fails, and goes on at `alternative` if that is where backtracking leads.
    pub(super) fn fail_to(&mut self, alternative: Label) -> BasicBlock<'c> {
        if let Some(&block) = self.retreats.get(&alternative) {
            return block;
        }
        let (here, block) = (self.ir.current(), self.ir.block("retreat"));
        let [next, fail] = [alternative, Label::FAIL].map(|label| self.exact_target(label));
        self.retreats.insert(alternative, block);
        self.ir.at(block);
        let is_back = self.call(Helper::Retreat, &[self.ir.word(alternative.0)]);
        self.ir.branch(self.ir.is_not(is_back, 0), Odds::Likely, next, fail);
        self.ir.at(here);
        block
    }
}
