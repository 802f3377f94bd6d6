//! `#.form`: the reader only marks it, and it is replaced once its top-level form is read.

use std::cell::Cell;

use super::{Eval, Kind, Lisp, Value};

impl<'a> Lisp<'a> {
    /// `form`, which has just been read, with each `#.` replaced by its value.
    pub fn evaluate_read_time_forms(&mut self, form: Value<'a>) -> Eval<'a> {
        let whole = &*self.arena.alloc(Cell::new(form));
        let mut pending = vec![whole];
        while let Some(cell) = pending.pop() {
            self.spend(1)?;
            let value = cell.get();
            if let Some((_, operand)) = value.as_pair().filter(|(head, _)| head.is("#:read-time")) {
                let operand = self.nested(|lisp| lisp.evaluate_read_time_forms(operand))?;
                cell.set(self.eval(operand, None)?.or_at(value.span));
                continue;
            }
            match if let Kind::Path(steps) = value.kind { steps.kind } else { value.kind } {
                Kind::Cons(cons) => pending.extend([&cons.cdr, &cons.car]),
                Kind::Vector(cells) => pending.extend(cells.iter().rev()),
                _ => {}
            }
        }
        Ok(whole.get())
    }
}
