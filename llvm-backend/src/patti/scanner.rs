//! What every scanner's code does: fetch a token, test a label on it, and report a match.

use fufcc_runtime::patti::Match;
use inkwell::AddressSpace;
use inkwell::basic_block::BasicBlock;
use inkwell::values::{FunctionValue, IntValue, PointerValue};

use super::Part;
use crate::ir::{Ir, Odds, Variable};
use crate::{Platform, Target};

pub const MATCH_BYTES: u32 = size_of::<Match>() as u32;
/// How far ahead PowerPC is told to fetch.
const PREFETCH_BYTES: i64 = 128;

pub struct Frame<'p, 'c> {
    pub part: Part<'p, 'c>,
    pub ir: Ir<'c>,
    oracles: PointerValue<'c>,
    starts: PointerValue<'c>,
    words: PointerValue<'c>,
    count: IntValue<'c>,
    pub position: Variable<'c>,
    pub oracle: Variable<'c>,
    /// Where the next match goes.
    out: Variable<'c>,
    reading: Variable<'c>,
    exit: BasicBlock<'c>,
}

impl<'p, 'c> Frame<'p, 'c> {
    /// Leaves the builder in the entry block, where further variables belong.
    pub fn new(part: Part<'p, 'c>, function: FunctionValue<'c>) -> Self {
        let (ir, parameters) = (part.builder(function), function.get_params());
        let [oracles, starts, words, first] =
            [0, 1, 2, 4].map(|it| parameters[it].into_pointer_value());
        let [position, oracle, reading] = [(); 3].map(|()| ir.variable(ir.word(0)));
        let (out, entry, exit) = (ir.variable(first), ir.current(), ir.block("exit"));
        ir.at(exit);
        ir.finish(ir.distance(first, ir.get_pointer(out), MATCH_BYTES));
        ir.at(entry);
        let count = parameters[3].into_int_value();
        Self { part, ir, oracles, starts, words, count, position, oracle, out, reading, exit }
    }

    pub fn leave_at_end(&self) {
        let is_more =
            self.ir.compare(inkwell::IntPredicate::NE, self.ir.get(self.position), self.count);
        self.ir.require(is_more, Odds::Certain, self.exit);
    }

    pub fn fetch(&self) {
        let address = self.ir.element(self.oracles, self.ir.get(self.position));
        self.prefetch(address);
        self.ir.set(self.oracle, self.ir.load(address, 0));
    }

    pub fn advance(&self) {
        self.ir.set(self.position, self.ir.add(self.ir.get(self.position), 1));
    }

    /// The other processors follow a stream unaided. LLVM drops `llvm.prefetch` for this one.
    fn prefetch(&self, address: PointerValue<'c>) {
        let Part { context, module, target: Platform::Linux(Target::PowerPc), .. } = self.part
        else {
            return;
        };
        let signature =
            context.void_type().fn_type(&[context.ptr_type(AddressSpace::default()).into()], false);
        let name = "llvm.ppc.dcbt";
        let touch =
            module.get_function(name).unwrap_or_else(|| module.add_function(name, signature, None));
        self.ir.perform(touch, &[self.ir.offset(address, PREFETCH_BYTES).into()]);
    }

    /// Asks the oracle, and unless that settles it, tries each reading.
    pub fn test(&self, label: usize, then: BasicBlock<'c>, otherwise: BasicBlock<'c>) {
        let (ir, tables) = (&self.ir, &self.part.code.tables);
        let fails = ir.is(ir.and(ir.get(self.oracle), tables.labels[label].bits), 0);
        if tables.labels[label].is_certain {
            return ir.branch(fails, Odds::Even, otherwise, then);
        }
        ir.leave_if(fails, Odds::Even, otherwise);
        let bounds = ir.element(self.starts, ir.get(self.position));
        let (first, end, body) = (ir.load(bounds, 0), ir.load(bounds, 4), ir.next_block("reading"));
        self.prefetch(ir.element(self.words, first));
        ir.set(self.reading, first);
        ir.jump(body);
        ir.at(body);
        let reading = ir.get(self.reading);
        let unifies = ir.call(self.part.label(label), &[ir.element(self.words, reading).into()]);
        ir.leave_if(ir.is_not(unifies, 0), Odds::Even, then);
        let next = ir.add(reading, tables.stride as u32);
        ir.set(self.reading, next);
        ir.branch(ir.compare(inkwell::IntPredicate::EQ, next, end), Odds::Likely, otherwise, body);
    }

    /// Writes a match that ends at the position, and keeps it if `bytes` is its size.
    pub fn report(&self, start: IntValue<'c>, pattern: IntValue<'c>, bytes: IntValue<'c>) {
        let (ir, out) = (&self.ir, self.ir.get_pointer(self.out));
        for (offset, word) in [(0, start), (4, ir.get(self.position)), (8, pattern)] {
            ir.store(out, offset, word);
        }
        ir.set(self.out, ir.index(out, bytes));
    }
}
