//! Runs M3 code without compiling it: the instant start, and the reference for native code.

use fufcc_runtime::fuf::tables::{Access, Tables};
use fufcc_runtime::fuf::value::{AttrId, Label, Row, Slot, Value};
use fufcc_runtime::fuf::{Code, FufGrammar, Machine, table};

use super::m3::{Exit, Module, Op};
use crate::seal;

/// Runs a module's code block by block.
pub struct Interpreter<'m> {
    module: &'m Module,
    /// The caller has promised that the tables stay as they are.
    is_trusted: bool,
}

impl<'m> Interpreter<'m> {
    /// The grammar that runs `module`.
    ///
    /// # Panics
    ///
    /// Unless the module [is intact](Module::is_intact).
    pub fn grammar(module: &'m Module) -> FufGrammar<'m> {
        assert!(module.is_intact(), "{}", seal::BROKEN);
        FufGrammar::new(module.tables.clone(), Box::new(Self { module, is_trusted: false }))
    }

    /// As [`grammar`](Self::grammar), with no check now or when the grammar is run.
    ///
    /// # Safety
    ///
    /// The module must be intact, and the grammar's tables must stay so too.
    pub unsafe fn grammar_unchecked(module: &'m Module) -> FufGrammar<'m> {
        FufGrammar::new(module.tables.clone(), Box::new(Self { module, is_trusted: true }))
    }
}

// SAFETY: the module is intact, and only its own tables fit.
unsafe impl Code for Interpreter<'_> {
    fn fits(&self, tables: &Tables) -> bool {
        self.is_trusted || self.module.fits(tables)
    }

    fn run(&self, machine: &mut Machine, label: Label) -> Label {
        let block = &self.module.blocks[label.index()];
        match block.instructions.iter().all(|instruction| execute(&instruction.op, machine)) {
            true => leave(&block.exit, label, machine),
            false => Label::FAIL,
        }
    }
}

fn row(machine: &Machine, slot: Slot) -> Row {
    Row(machine.slot(slot))
}

fn look(machine: &Machine, access: &Access) -> (Row, AttrId) {
    let (&last, way) = access.attrs.split_last().unwrap_or((&AttrId::OWN, &[]));
    (way.iter().fold(row(machine, access.from), |row, &attr| machine.look(row, attr)), last)
}

/// False if the instruction fails.
pub(super) fn execute(op: &Op, machine: &mut Machine) -> bool {
    match *op {
        Op::Unify(arc, atom) => return machine.unify_atom(row(machine, arc.row), arc.attr, atom),
        Op::Admits(ref access, atom) => {
            let (row, attr) = look(machine, access);
            return machine.admits(row, attr, atom);
        }
        Op::Given(ref access) => {
            let (row, attr) = look(machine, access);
            return machine.given(row, attr);
        }
        Op::Under(ref access, bound, strict) => {
            let (row, attr) = look(machine, access);
            return machine.under(row, attr, bound, strict);
        }
        Op::Conflate(left, right) => {
            return machine.conflate(
                row(machine, left.row),
                left.attr,
                row(machine, right.row),
                right.attr,
            );
        }
        Op::Facts { cursor, run } => return machine.unify_facts(cursor, run),
        Op::Close(slot, set) => return machine.close(row(machine, slot), set),
        Op::Object(arc, object) => {
            return machine.unify_object(row(machine, arc.row), arc.attr, object);
        }
        Op::Apply { to, primitive, operands, site } => {
            let [left, right] = operands.map(|slot| Value(machine.slot(slot)));
            let Some(value) = machine.apply(primitive, left, right, site) else { return false };
            machine.set_slot(to, value.0);
        }
        Op::Origin { to, route } => machine.set_slot(to, machine.origin(route).0),
        Op::Enter { from, ref steps } => {
            let (mut row, rows) = (row(machine, from), machine.rows_made());
            for &(attr, slot) in steps {
                let is_new = machine.rows_made() != rows;
                row = if is_new { machine.extend(row, attr) } else { machine.enter(row, attr) };
                machine.set_slot(slot, row.0);
            }
        }
        Op::Try(alternative, classes) => machine.push_choice(alternative, classes),
        Op::Retry(alternative) => machine.update_choice(alternative),
        Op::Note(_) => {}
        Op::Trust => machine.pop_choice(),
        Op::Mark(slot) => machine.set_slot(slot, machine.choice()),
        Op::Rewind(slot) => machine.rewind(machine.slot(slot)),
        Op::Release(slot) => machine.release(machine.slot(slot)),
        Op::Classes(classes) => machine.set_failure_classes(classes),
        Op::InheritClasses(route) => machine.inherit_failure_classes(route),
        Op::DeferTest(code) => machine.defer_test(code),
        Op::Constant(to, value) => machine.set_slot(to, value.0),
        Op::Read(to, ref access) => {
            let (row, attr) = look(machine, access);
            let value = machine.read(row, attr);
            machine.set_slot(to, value.0);
        }
    }
    true
}

pub(super) fn leave(exit: &Exit, label: Label, machine: &mut Machine) -> Label {
    let either = |condition, then, otherwise| if condition { then } else { otherwise };
    let or_on = |elsewhere, next| either(elsewhere == Label::GO_ON, next, elsewhere);
    match *exit {
        Exit::Goto(next) => next,
        Exit::Switch { ref key, ref cases, default } => {
            let (row, attr) = look(machine, key);
            let key = machine.key(row, attr);
            cases.iter().find(|(keys, _)| keys.contains(&key)).map_or(default, |case| case.1)
        }
        Exit::IfNil { value, then, otherwise } => {
            either(machine.slot(value) == Value::UNBOUND.0, then, otherwise)
        }
        Exit::IfBacktracked { count, then, otherwise } => {
            either(machine.has_backtracked(count), then, otherwise)
        }
        Exit::Build { at, site, to, then, otherwise } => {
            let Some(built) = machine.build_template(row(machine, at.row), at.attr, site) else {
                return otherwise;
            };
            machine.set_slot(to, built.0);
            then
        }
        Exit::Wake { next } => or_on(machine.wake(label), next),
        Exit::Wait { site, body, next } => either(machine.wait(site), body, next),
        Exit::Resume { return_slot, next } => or_on(machine.resume(return_slot), next),
        Exit::Pattern { row: slot, site, next } => {
            either(machine.unify_pattern(row(machine, slot), site, next), next, Label::FAIL)
        }
        Exit::External { site, next } => machine.call_external(site, next),
        Exit::Shuffle(site) => machine.shuffle(site),
        Exit::Table { address, section, cursor, base, ref shapes, otherwise, .. } => {
            let section = section
                .map_or(address, |(outer, offset)| machine.slot(table::entry_slot(outer)) + offset);
            let shape = machine.choose_entry(address, section, cursor, row(machine, base));
            shape.map_or(otherwise, |shape| shapes[shape as usize])
        }
    }
}
