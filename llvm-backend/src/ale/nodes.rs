//! The operations on nodes. Their common cases are inline, and the runtime has the rest.

use std::ops::RangeInclusive;

use fufcc_midend::ale::m3::{Cell, Slot, Word};
use fufcc_runtime::ale::layout::{Header, TypeId};
use fufcc_runtime::ale::native::Helper;
use inkwell::basic_block::BasicBlock;
use inkwell::values::IntValue;

use super::chunk::Chunk;
use crate::ir::Odds;

/// How many ranges of a type's subtypes are tested inline.
const INLINE_RANGES: usize = 3;

impl<'c> Chunk<'_, 'c> {
    /// Follows the links from a cell, to a node and its header.
    pub fn node(&mut self, cell: Cell) -> (IntValue<'c>, IntValue<'c>) {
        let (start, ir) = (self.cell(cell), &self.ir);
        let (cursor, follow) = (ir.variable(start), ir.next_block("follow"));
        ir.jump(follow);
        ir.at(follow);
        let node = ir.get(cursor);
        let word = ir.load(ir.index(self.store, node), 0);
        ir.set(cursor, word);
        ir.require(ir.is_not(ir.and(word, Header::NODE), 0), Odds::Even, follow);
        (node, word)
    }

    /// Goes to `target` if the header has one of these types, and is a record where that is asked.
    pub fn leave_if_among(
        &self,
        header: IntValue<'c>,
        types: &[RangeInclusive<u32>],
        needs_record: bool,
        odds: Odds,
        target: BasicBlock<'c>,
    ) {
        let ir = &self.ir;
        for range in types {
            let (first, count) = (TypeId(*range.start()), range.end() - range.start() + 1);
            let from = |start: Header| ir.add(header, start.0.wrapping_neg());
            let is_among = match (needs_record, count) {
                (true, 1) => ir.is(header, first.record().0),
                // The rotation turns any other tag into a large number.
                (true, _) => {
                    ir.is_below(ir.rotate_right(from(first.record()), Header::TAG_BITS), count)
                }
                (false, _) => ir.is_below(from(first.leaf()), count << Header::TAG_BITS),
            };
            ir.leave_if(is_among, odds, target);
        }
    }

    fn some_subtypes(&self, id: TypeId) -> &[RangeInclusive<u32>] {
        let all = &self.code.subtypes[id.index()];
        &all[..all.len().min(INLINE_RANGES)]
    }

    pub fn build(&mut self, to: Slot, words: &[Word]) {
        let words = words.iter().map(|&word| match word {
            Word::Header(header) => self.ir.word(header.0),
            Word::Link(cell) => self.cell(cell),
        });
        let words: Vec<_> = words.collect();
        self.write(to, self.allocate(words.len() as u32, &words));
    }

    pub fn narrow(&mut self, cell: Cell, wanted: TypeId) {
        let ((node, header), done) = (self.node(cell), self.ir.next_block("narrowed"));
        self.leave_if_among(header, self.some_subtypes(wanted), false, Odds::Likely, done);
        self.check(self.call(Helper::Narrow, &[node, self.ir.word(wanted.0)]));
        self.ir.jump(done);
        self.ir.at(done);
    }

    pub fn open(&mut self, to: Slot, cell: Cell, wanted: TypeId, is_known: bool) {
        let ((node, header), done) = (self.node(cell), self.ir.next_block("opened"));
        self.write(to, node);
        let ir = &self.ir;
        match is_known {
            true => ir.leave_if(ir.is_not(ir.and(header, Header::RECORD), 0), Odds::Likely, done),
            false => {
                self.leave_if_among(header, self.some_subtypes(wanted), true, Odds::Likely, done)
            }
        }
        let record = self.call(Helper::Open, &[node, ir.word(wanted.0)]);
        if !is_known {
            self.check(record);
        }
        self.write(to, record);
        self.ir.jump(done);
        self.ir.at(done);
    }
}
