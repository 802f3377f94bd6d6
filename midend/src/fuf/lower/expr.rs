//! `control` and `test` forms: their logic becomes jumps, and their values live in slots.

use fufcc_runtime::fuf::value::{Label, Slot, Value};

use super::{Lowering, add_site};
use crate::fuf::goal::Expr;
use crate::fuf::m3::{Exit, Op};

impl Lowering<'_> {
    pub(super) fn control(&mut self, expr: Expr) {
        let value = self.value(expr);
        self.go_on(|otherwise| Exit::IfNil { value, then: Label::FAIL, otherwise });
    }

    pub(super) fn deferred_test(&mut self, expr: Expr) {
        let (code, next) = (self.label(), self.label());
        self.emit(Op::DeferTest(code));
        self.end(Exit::Goto(next));
        self.begin(code);
        self.note_condition(&expr, true);
        let value = self.value(expr);
        self.end(Exit::IfNil { value, then: Label::NO, otherwise: Label::YES });
        self.begin(next);
    }

    pub(super) fn value(&mut self, expr: Expr) -> Slot {
        let to = self.slot();
        self.evaluate(expr, to);
        to
    }

    fn evaluate(&mut self, expr: Expr, to: Slot) {
        self.apart(|this| match expr {
            Expr::Constant(value) => this.emit(Op::Constant(to, value)),
            Expr::Read(place) => {
                let access = this.access(place);
                this.emit(Op::Read(to, access));
            }
            Expr::Apply(primitive, operands) => {
                let slots: Vec<_> =
                    operands.into_iter().map(|operand| this.value(operand)).collect();
                let place = this.source_place();
                let site = add_site(&mut this.constants.tables.control_places, place);
                this.emit(Op::Apply {
                    to,
                    primitive,
                    operands: [slots[0], slots[slots.len() - 1]],
                    site,
                });
            }
            Expr::Or(operands) => {
                let end = this.label();
                this.emit(Op::Constant(to, Value::UNBOUND));
                for operand in operands {
                    this.evaluate(operand, to);
                    this.go_on(|then| Exit::IfNil { value: to, then, otherwise: end });
                }
                this.fall_into(end);
            }
            Expr::If(operands) => {
                let ([condition, consequent, alternative], [then, end]) =
                    (*operands, [this.label(), this.label()]);
                this.evaluate(condition, to);
                this.go_on(|otherwise| Exit::IfNil { value: to, then, otherwise });
                this.evaluate(consequent, to);
                this.end(Exit::Goto(end));
                this.begin(then);
                this.evaluate(alternative, to);
                this.fall_into(end);
            }
        });
    }
}
