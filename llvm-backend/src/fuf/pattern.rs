//! Unifying patterns, by a table of what the compiler has foreseen.

use std::collections::HashMap;

use fufcc_midend::fuf::m3::RowAttr;
use fufcc_runtime::fuf::native::Helper;
use fufcc_runtime::fuf::tables::Tables;
use fufcc_runtime::fuf::value::{AttrId, Label, SiteId, Slot, Value};
use inkwell::IntPredicate;
use inkwell::basic_block::BasicBlock;

use super::chunk::Chunk;
use crate::ir::{self, Odds};

/// By a pattern of the grammar: each pattern that it may meet, and the only order of the two.
pub type Outcomes = HashMap<u32, Vec<[Value; 2]>>;

/// Spreads the addresses of patterns over the top bits of a word.
const SCATTER: u32 = 0x9e37_79b1;

pub fn plain_outcomes(tables: &Tables) -> Outcomes {
    let mut outcomes = Outcomes::new();
    for (&(old, new), first) in &tables.foreseen {
        if let Some(only) = first.as_ref().filter(|it| !it.has_others && it.conflations.is_empty())
        {
            outcomes.entry(new).or_default().push([old, only.pattern].map(Value::object));
        }
    }
    outcomes.values_mut().for_each(|pairs| pairs.sort_unstable());
    outcomes
}

impl<'c> Chunk<'_, 'c> {
    pub(super) fn pattern(&mut self, row: Slot, site: SiteId, next: Label) {
        let (pattern, done) = (self.tables.patterns[site.index()].pattern, self.target(next));
        self.try_object(RowAttr { row, attr: AttrId::PATTERN }, pattern, done);
        self.try_outcomes(row, pattern, done);
        let (row, fail) = (self.slot(row), self.target(Label::FAIL));
        let unified = self.call_on(Helper::UnifyPattern, row, &[site.0, next.0]);
        self.ir.branch(self.ir.is_not(unified, 0), Odds::Certain, done, fail);
    }

    /// Goes to `done` if the row's pattern is in the table. Otherwise it goes on in a new block.
    fn try_outcomes(&mut self, row: Slot, pattern: u32, done: BasicBlock<'c>) {
        let row = self.slot(row);
        let Some((cell, pairs)) =
            self.cell(row, AttrId::PATTERN).zip(self.plan.outcomes.get(&pattern))
        else {
            return;
        };
        let bits = (4 * pairs.len()).next_power_of_two().ilog2();
        // No cell holds this. Of two patterns with one place, the later is left to the runtime.
        let mut table = vec![[Value(u32::MAX); 2]; 1 << bits];
        for pair in pairs.iter().rev() {
            table[(pair[0].0.wrapping_mul(SCATTER) >> (32 - bits)) as usize] = *pair;
        }
        let (ir, name) = (&self.ir, format!("outcomes.{pattern}"));
        let table = self.module.get_global(&name).unwrap_or_else(|| {
            let words: Vec<_> = table.concat().iter().map(|value| ir.word(value.0)).collect();
            ir::constant(self.module, &name, ir.word_type.const_array(&words))
        });
        let (old, slow) = (self.value(cell), ir.next_block("slow"));
        let place = ir.shift_right(ir.multiply(old, SCATTER), 32 - bits);
        let pair = ir.element(table.as_pointer_value(), ir.multiply(place, 2));
        ir.require(ir.compare(IntPredicate::EQ, ir.load(pair, 0), old), Odds::Likely, slow);
        self.replace(self.address(cell), old, ir.load(pair, 4));
        ir.jump(done);
        ir.at(slow);
    }
}
