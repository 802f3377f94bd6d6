//! Tests: each input on one line, with its definitions spliced in.

use std::fmt::Write;

use super::{Lowerer, name};
use crate::fuf::lisp::{Eval, Printer, Style, Value};
use crate::fuf::tree::Test;

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn tests(&mut self) -> Vec<Test> {
        let limits = self.lisp.options.limits;
        let (mut room, mut tests) = (limits.source_size, Vec::new());
        let written = std::mem::take(&mut self.lisp.world.tests);
        for (stored, test) in &written {
            let mut out = Printer {
                text: String::new(),
                style: Style::Source,
                size: room,
                depth: limits.nesting_depth,
            };
            (self.size, self.lisp.here) = (0, test.span);
            // An input may be the name of another test.
            let input = test
                .input
                .name()
                .and_then(|name| written.get(name))
                .map_or(test.input, |other| other.input);
            let result = match input.is_list() {
                true => self.write_value(input, &mut out),
                false => {
                    self.reject(input, "an input FD", "write `(def-test NAME \"sentence\" FD)`")
                }
            };
            room = room.saturating_sub(out.text.len().max(self.size));
            if self.lisp.recover(result).is_some() {
                let expected = test.expected.iter().map(|&text| text.to_owned()).collect();
                tests.push(Test { name: name(stored), expected, input: out.text, span: test.span });
            }
        }
        tests
    }

    fn write_value(&mut self, value: Value<'a>, out: &mut Printer) -> Eval<'a, ()> {
        if value.head() == Some("quote") && value.as_pair().is_some() && out.text.is_empty() {
            return self.reject(value, "an input FD", "`def-test` takes no quote");
        }
        let (open, items) = match (list_elements(value), value.proper()) {
            (Some(elements), _) => ("~(", elements),
            (None, Some(items)) => ("(", items),
            (None, None) => {
                let printed = out.print(value);
                return self.check_room(printed);
            }
        };
        self.check_braces(value);
        self.check_room(out.write_str(open))?;
        self.deeper(value.span, |this| this.write_items(&items, out.text.len(), out))?;
        self.check_room(out.write_str(")"))
    }

    /// `start` is where the first item of the list goes.
    fn write_items(
        &mut self,
        items: &[Value<'a>],
        start: usize,
        out: &mut Printer,
    ) -> Eval<'a, ()> {
        for &item in items {
            self.grow(1, item.span)?;
            if matches!(item.head(), Some(":!" | ":&")) {
                self.splice(item, |this, fd| {
                    this.deeper(item.span, |this| this.write_items(&fd.unroll().0, start, out))
                })?;
                continue;
            }
            if out.text.len() > start {
                self.check_room(out.write_str(" "))?;
            }
            self.write_value(item, out)?;
        }
        Ok(())
    }

    fn check_room(&mut self, written: std::fmt::Result) -> Eval<'a, ()> {
        self.halted |= written.is_err();
        let most = self.lisp.options.limits.source_size;
        written.or_else(|_| {
            self.lisp.fail(format!("the test inputs take more than {most} bytes once expanded"))
        })
    }
}

/// The elements of an FD that `~(…)` could have written.
fn list_elements(mut fd: Value) -> Option<Vec<Value>> {
    let mut elements = Vec::new();
    loop {
        let (first, rest) = fd.as_pair()?;
        let ((car, element), (cdr, tail)) = (first.as_pair()?, rest.as_pair()?);
        if !(car.is("car") && cdr.is("cdr")) {
            return None;
        }
        elements.push(element);
        if tail.is("none") {
            return Some(elements);
        }
        fd = tail;
    }
}
