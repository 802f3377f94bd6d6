//! The function that tells whether a reading unifies with a label.

use fufcc_midend::patti::m3::{Check, Condition, Label};
use inkwell::basic_block::BasicBlock;
use inkwell::values::PointerValue;

use crate::ir::{Ir, Odds};

pub fn generate(label: &Label, ir: &Ir) {
    let reading = ir.function.get_params()[0].into_pointer_value();
    let fails = ir.block("fails");
    for clause in &label.clauses {
        let holds = ir.next_block("");
        clause.iter().for_each(|next| check(ir, reading, next, holds));
        ir.jump(fails);
        ir.at(holds);
    }
    ir.finish(ir.word(1));
    ir.at(fails);
    ir.finish(ir.word(0));
}

/// Leaves for `holds` if the check does.
fn check<'c>(ir: &Ir<'c>, reading: PointerValue<'c>, check: &Check, holds: BasicBlock<'c>) {
    let bits = ir.and(ir.load(reading, check.word as i64 * 4), check.mask);
    match &check.condition {
        Condition::Equal(expected) => ir.leave_if(ir.is(bits, *expected), Odds::Even, holds),
        Condition::Differs(refused) => ir.leave_if(ir.is_not(bits, *refused), Odds::Likely, holds),
        Condition::Among(ranges) => {
            let shift = check.mask.trailing_zeros();
            let (short, long): (Vec<_>, _) =
                ranges.iter().cloned().partition(|range| range.len() < 32);
            for range in long {
                let above = ir.add(bits, (range.start << shift).wrapping_neg());
                let span = (range.end - 1 - range.start) << shift;
                ir.leave_if(ir.is_below(above, span + 1), Odds::Even, holds);
            }
            let next = ir.next_block("");
            ir.switch(
                bits,
                short.into_iter().flatten().map(|number| (number << shift, holds)),
                next,
            );
            ir.at(next);
        }
    }
}
