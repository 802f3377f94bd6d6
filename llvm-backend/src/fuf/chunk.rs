//! One function: its entries, its control flow, and its choice points.

use std::collections::HashMap;

use fufcc_midend::fuf::m3::{self, Exit, Op};
use fufcc_midend::passes::Pass;
use fufcc_runtime::fuf::control::Primitive;
use fufcc_runtime::fuf::layout::{choice, register};
use fufcc_runtime::fuf::native::{APPLY_ERROR, Helper};
use fufcc_runtime::fuf::table::entry_slot;
use fufcc_runtime::fuf::tables::Tables;
use fufcc_runtime::fuf::value::{Label, Slot, Value};
use inkwell::basic_block::BasicBlock;
use inkwell::context::Context;
use inkwell::module::Module;
use inkwell::values::{FunctionValue, IntValue, PointerValue};

use super::choice::alternative_after;
use super::plan::{Plan, is_last};
use crate::ir::{Ir, Odds};
use crate::{Platform, Target};

/// Declares the function of a chunk.
type Declare<'a, 'c> = &'a dyn Fn(usize) -> FunctionValue<'c>;

pub(super) struct Chunk<'a, 'c> {
    pub ir: Ir<'c>,
    pub code: &'a m3::Module,
    pub tables: &'a Tables,
    pub plan: &'a Plan,
    pub module: &'a Module<'c>,
    /// `None` where a function must return to go to another.
    declare: Option<Declare<'a, 'c>>,
    pub store: PointerValue<'c>,
    /// Whether the current block deserves its fast paths inline.
    pub is_hot: bool,
    /// That of the current block.
    label: Label,
    /// The environment.
    slots: PointerValue<'c>,
    /// The slots whose values are at hand in the current block.
    loaded: HashMap<Slot, IntValue<'c>>,
    targets: HashMap<Label, BasicBlock<'c>>,
    /// The alternative to which a failure here is likely to lead.
    alternative: Option<Label>,
    /// The block that fails for each such alternative.
    pub retreats: HashMap<Label, BasicBlock<'c>>,
    /// Where a block goes on after its first instruction, if a switch has done that for it.
    pub tails: HashMap<Label, BasicBlock<'c>>,
}

pub(super) fn generate<'c>(
    code: &m3::Module,
    plan: &Plan,
    chunk: usize,
    (context, module, declare): (&'c Context, &Module<'c>, Declare<'_, 'c>),
    target: Platform,
) {
    let function = declare(chunk);
    let ir = Ir::new(context, function, target, code.passes.has(Pass::Weights));
    let parameters = function.get_params();
    let (store, start) = (parameters[0].into_pointer_value(), parameters[1].into_int_value());
    let slots = ir.index(store, ir.load(store, register::FRAME));
    let constituent = ir.load(slots, Slot::CONSTITUENT.offset());
    let labels = plan.chunks[chunk].iter().copied();
    let name = |label: Label| format!("L{}.line{}", label.0, code.blocks[label.index()].line);
    let targets: HashMap<_, _> =
        labels.clone().map(|label| (label, ir.block(&name(label)))).collect();
    let entries = labels.clone().filter(|label| plan.is_entry[label.index()]);
    let nowhere = ir.block("nowhere");
    let weights: Vec<_> =
        [0].into_iter().chain(entries.clone().map(|label| plan.entry_weight(label))).collect();
    ir.weigh(ir.switch(start, entries.map(|label| (label.0, targets[&label])), nowhere), &weights);
    ir.at(nowhere);
    ir.unreachable();

    let has_tail_calls = matches!(target.linux(), Some(Target::X86_64 | Target::Aarch64));
    let (loaded, retreats, tails) = Default::default();
    let mut chunk = Chunk {
        ir,
        code,
        tables: &code.tables,
        plan,
        module,
        declare: has_tail_calls.then_some(declare),
        store,
        is_hot: false,
        label: Label::FAIL,
        slots,
        loaded,
        targets,
        alternative: None,
        retreats,
        tails,
    };
    labels.for_each(|label| chunk.block(label, constituent));
}

impl<'c> Chunk<'_, 'c> {
    fn block(&mut self, label: Label, constituent: IntValue<'c>) {
        let (block, is_hot) = (&self.code.blocks[label.index()], self.plan.is_hot[label.index()]);
        let mut rest = &block.instructions[..];
        self.ir.at(self.targets[&label]);
        self.alternative = self.plan.alternatives[label.index()];
        self.label = label;
        if let Some(&tail) = self.tails.get(&label) {
            self.is_hot = is_hot && self.plan.ways_in[label.index()] > 1;
            self.loaded = [(Slot::CONSTITUENT, constituent)].into();
            rest.split_off_first().inspect(|first| self.instruction(&first.op));
            self.ir.jump(tail);
            self.ir.at(tail);
        }
        self.is_hot = is_hot;
        self.loaded = [(Slot::CONSTITUENT, constituent)].into();
        while let Some(next) = rest.first() {
            let run = self.run_of_conflations(rest);
            match run.len() {
                0 => self.instruction(&next.op),
                _ => self.conflate_all(&run),
            }
            rest = &rest[run.len().max(1)..];
        }
        self.exit(&block.exit, label);
    }

    /// Where to jump in order to go to `label`.
    pub fn target(&mut self, label: Label) -> BasicBlock<'c> {
        let near = self.alternative.filter(|&it| self.plan.may_retreat(self.label, it));
        match near.filter(|_| label == Label::FAIL) {
            Some(alternative) => self.fail_to(alternative),
            None => self.exact_target(label),
        }
    }

    /// The block of `label`, or one that leaves the function for it.
    pub fn exact_target(&mut self, label: Label) -> BasicBlock<'c> {
        if let Some(&block) = self.targets.get(&label) {
            return block;
        }
        let here = self.ir.current();
        let block = self.ir.block(if label == Label::FAIL { "fail" } else { "leave" });
        self.targets.insert(label, block);
        self.ir.at(block);
        let word = self.ir.word(label.0);
        match (self.code.blocks.get(label.index()), self.declare) {
            (Some(last), _) if is_last(last) => {
                let loaded = std::mem::take(&mut self.loaded);
                self.exit(&last.exit, label);
                self.loaded = loaded;
            }
            (Some(_), Some(declare)) => {
                let function = declare(self.plan.chunk_of_label[label.index()]);
                self.ir.tail_call(function, &[self.store.into(), word.into()]);
            }
            _ => self.ir.finish(word),
        }
        self.ir.at(here);
        block
    }

    pub fn slot(&mut self, slot: Slot) -> IntValue<'c> {
        *self.loaded.entry(slot).or_insert_with(|| self.ir.load(self.slots, slot.offset()))
    }

    pub fn set_slot(&mut self, slot: Slot, value: IntValue<'c>) {
        self.ir.store(self.slots, slot.offset(), value);
        self.loaded.insert(slot, value);
    }

    pub fn call(&self, helper: Helper, words: &[IntValue<'c>]) -> IntValue<'c> {
        crate::image::call(&self.ir, self.module, helper.name(), self.store, words)
    }

    /// Calls a helper with a row and some constants.
    pub fn call_on(&self, helper: Helper, row: IntValue<'c>, constants: &[u32]) -> IntValue<'c> {
        let words: Vec<_> =
            [row].into_iter().chain(constants.iter().map(|&word| self.ir.word(word))).collect();
        self.call(helper, &words)
    }

    fn call_with(&self, helper: Helper, constant: u32) -> IntValue<'c> {
        self.call(helper, &[self.ir.word(constant)])
    }

    /// Fails if a helper's answer is false. Decision trees have caught most failures by now.
    pub fn check(&mut self, answer: IntValue<'c>) {
        let fail = self.target(Label::FAIL);
        self.ir.require(self.ir.is_not(answer, 0), Odds::Certain, fail);
    }

    fn instruction(&mut self, op: &Op) {
        self.alternative = alternative_after(op, self.alternative);
        match *op {
            Op::Enter { from, ref steps } => self.enter(from, steps),
            Op::Unify(arc, atom) => self.unify(arc, atom),
            Op::Given(ref access) => self.given(access),
            Op::Under(ref access, bound, strict) => self.under(access, bound, strict),
            Op::Conflate(left, right) => self.conflate([left, right]),
            Op::Admits(ref access, atom) => {
                let (row, attr) = self.look(access);
                self.check(self.call_on(Helper::Admits, row, &[attr.0, atom.0]));
            }
            Op::Close(row, set) => {
                let row = self.slot(row);
                self.check(self.call_on(Helper::Close, row, &[set]));
            }
            Op::Object(arc, object) => self.object(arc, object),
            Op::Origin { to, route } => self.set_slot(to, self.call_with(Helper::Origin, route.0)),
            Op::Try(alternative, classes) if self.is_hot => self.push_choice(alternative, classes),
            Op::Try(alternative, classes) => {
                self.call(Helper::Try, &[alternative.0, classes].map(|word| self.ir.word(word)));
            }
            Op::Retry(alternative) => {
                let top = self.ir.index(self.store, self.choice());
                self.ir.store(top, choice::LABEL, self.ir.word(alternative.0));
            }
            Op::Facts { cursor, run } => {
                let words = [cursor.0, run].map(|word| self.ir.word(word));
                self.check(self.call(Helper::UnifyFacts, &words));
            }
            Op::Note(_) => {}
            Op::Trust => self.ir.store(
                self.store,
                register::CHOICE,
                self.ir.add(self.choice(), choice::SIZE.wrapping_neg()),
            ),
            Op::Mark(to) => self.set_slot(to, self.choice()),
            Op::Rewind(mark) => {
                let mark = self.slot(mark);
                self.call(Helper::Rewind, &[mark]);
            }
            Op::Release(mark) => {
                let mark = self.slot(mark);
                self.call(Helper::Release, &[mark]);
            }
            Op::Classes(classes) => {
                self.ir.store(self.store, register::FAILURE_CLASSES, self.ir.word(classes))
            }
            Op::InheritClasses(route) => _ = self.call_with(Helper::InheritClasses, route.0),
            Op::DeferTest(code) => _ = self.call_with(Helper::DeferTest, code.0),
            Op::Constant(to, value) => self.set_slot(to, self.ir.word(value.0)),
            Op::Read(to, ref access) => {
                let value = self.read(access);
                self.set_slot(to, value);
            }
            Op::Apply { to, primitive: Primitive::Stringp, operands: [value, _], .. } => {
                let value = self.slot(value);
                self.set_slot(to, self.call(Helper::IsString, &[value]));
            }
            Op::Apply { to, primitive, operands, site } => {
                let ([left, right], fail) =
                    (operands.map(|slot| self.slot(slot)), self.target(Label::FAIL));
                let value = self.call(
                    Helper::Apply,
                    &[self.ir.word(primitive as u32), left, right, self.ir.word(site.0)],
                );
                self.ir.require(self.ir.is_not(value, APPLY_ERROR.0), Odds::Certain, fail);
                self.set_slot(to, value);
            }
        }
    }

    fn choose(&mut self, condition: IntValue<'c>, odds: Odds, then: Label, otherwise: Label) {
        let (then, otherwise) = (self.target(then), self.target(otherwise));
        self.ir.branch(condition, odds, then, otherwise);
    }

    fn exit(&mut self, exit: &Exit, label: Label) {
        match *exit {
            Exit::Goto(next) => {
                let next = self.target(next);
                self.ir.jump(next);
            }
            Exit::Switch { ref key, ref cases, default } => self.switch(label, key, cases, default),
            Exit::IfNil { value, then, otherwise } => {
                let value = self.slot(value);
                self.choose(self.ir.is(value, Value::UNBOUND.0), Odds::Even, then, otherwise);
            }
            Exit::IfBacktracked { count, then, otherwise } => {
                let answer = self.call_with(Helper::HasBacktracked, count);
                self.choose(self.ir.is_not(answer, 0), Odds::Even, then, otherwise);
            }
            Exit::Build { at, site, to, then, otherwise } => {
                let parent = self.slot(at.row);
                self.build_inline(at, site, to, [then, otherwise]);
                let row = self.call_on(Helper::Build, parent, &[at.attr.0, site.0]);
                self.set_slot(to, row);
                self.choose(self.ir.is_not(row, 0), Odds::Likely, then, otherwise);
            }
            Exit::Wake { next } => {
                let is_quiet = self.ir.is(self.ir.load(self.store, register::READY), 0);
                let on = self.target(next);
                self.ir.leave_if(is_quiet, Odds::Certain, on);
                let thawed = self.call_with(Helper::Wake, label.0);
                self.ir.leave_if(self.ir.is(thawed, Label::GO_ON.0), Odds::Even, on);
                self.ir.finish(thawed);
            }
            Exit::Wait { site, body, next } => {
                self.try_freeze(site, next);
                let holds = self.call_with(Helper::Wait, site.0);
                self.choose(self.ir.is_not(holds, 0), Odds::Even, body, next);
            }
            Exit::Resume { return_slot, next } => {
                let (frame, next) = (self.slot(return_slot), self.target(next));
                self.ir.leave_if(self.ir.is(frame, 0), Odds::Likely, next);
                self.ir.finish(self.call_with(Helper::Resume, return_slot.0));
            }
            Exit::Pattern { row, site, next } => self.pattern(row, site, next),
            Exit::External { site, next } => {
                self.ir.finish(
                    self.call(Helper::External, &[site.0, next.0].map(|word| self.ir.word(word))),
                );
            }
            Exit::Shuffle(site) => self.ir.finish(self.call_with(Helper::Shuffle, site.0)),
            Exit::Table { address, section, cursor, base, ref shapes, otherwise, .. } => {
                let table = self.ir.word(address);
                let section = section.map_or(table, |(outer, offset)| {
                    let entry = self.slot(entry_slot(outer));
                    self.ir.add(entry, offset)
                });
                let words = [table, section, self.ir.word(cursor.0), self.slot(base)];
                let shape = self.call(Helper::ChooseEntry, &words);
                let shapes: Vec<_> = shapes.iter().map(|&label| self.target(label)).collect();
                let otherwise = self.target(otherwise);
                self.ir.switch(shape, (0..).zip(shapes), otherwise);
            }
        }
    }
}
