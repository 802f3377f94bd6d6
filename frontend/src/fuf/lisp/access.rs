//! Making values, taking them apart with their types checked, comparing them and changing them.

use std::cell::Cell;

use rustc_hash::FxHashSet;

use super::value::symbol_name;
use super::{Condition, Eval, Kind, Lisp, Number, Printer, Style, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Equality {
    Eql,
    Equal,
    Equalp,
}

impl<'a> Lisp<'a> {
    pub fn value(&self, kind: Kind<'a>) -> Value<'a> {
        Value { kind, span: self.here }
    }

    pub fn truth(&self, holds: bool) -> Eval<'a> {
        Ok(self.value(if holds { Kind::Symbol("t") } else { Kind::Nil }))
    }

    pub fn new_integer(&self, value: i64) -> Value<'a> {
        self.value(Kind::Number(value.into()))
    }

    pub fn new_string(&mut self, text: &str) -> Eval<'a> {
        self.spend(text.len() / 4)?;
        Ok(self.value(Kind::String(self.arena.alloc_str(text))))
    }

    pub fn new_symbol(&self, name: &str) -> Value<'a> {
        Value::symbol(self.arena.alloc_str(name), self.here)
    }

    pub fn new_list(&mut self, items: &[Value<'a>]) -> Eval<'a> {
        self.new_dotted(items, self.value(Kind::Nil))
    }

    pub fn new_dotted(&mut self, items: &[Value<'a>], tail: Value<'a>) -> Eval<'a> {
        self.spend(2 * items.len())?;
        // Once inside a structure, a partial path could be examined without our noticing.
        self.impure |=
            items.iter().chain([&tail]).any(|item| matches!(item.kind, Kind::Partial(_)));
        Ok(Value::dotted(self.arena, items, tail, self.here))
    }

    pub fn new_path(&mut self, steps: &[Value<'a>]) -> Eval<'a> {
        let steps = self.new_list(steps)?;
        Ok(self.value(Kind::Path(self.arena.alloc(steps))))
    }

    /// Returns `first`, with `more` as further values.
    pub fn values(&mut self, first: Value<'a>, more: &[Value<'a>]) -> Eval<'a> {
        self.more_values = more.to_vec();
        Ok(first)
    }

    pub fn expected<T>(&self, what: &str, found: Value<'a>) -> Eval<'a, T> {
        match found.kind {
            Kind::Partial(_) => self.needs_run_time("the path of the constituent"),
            _ => self.signal(Condition::Type, format!("expected {what}, found `{found}`")),
        }
    }

    pub fn items(&mut self, list: Value<'a>) -> Eval<'a, Vec<Value<'a>>> {
        let (items, tail) = list.unroll();
        self.spend(items.len())?;
        if tail.is_nil() { Ok(items) } else { self.expected("a list", list) }
    }

    /// The elements of a list, vector or string.
    pub fn elements(&mut self, sequence: Value<'a>) -> Eval<'a, Vec<Value<'a>>> {
        match sequence.kind {
            Kind::Vector(cells) => {
                self.spend(cells.len()).map(|()| cells.iter().map(Cell::get).collect())
            }
            Kind::String(text) => {
                self.spend(text.len())?;
                Ok(text.chars().map(|c| self.value(Kind::Character(c))).collect())
            }
            _ => self.items(sequence),
        }
    }

    /// The `car` and `cdr` of a list.
    pub fn halves(&self, list: Value<'a>) -> Eval<'a, (Value<'a>, Value<'a>)> {
        match list.split() {
            Some(halves) => Ok(halves),
            None if list.is_nil() => Ok((list, list)),
            None => self.expected("a list", list),
        }
    }

    pub fn symbol(&self, value: Value<'a>) -> Eval<'a, &'a str> {
        value.name().map_or_else(|| self.expected("a symbol", value), Ok)
    }

    pub fn symbols(&mut self, list: Value<'a>) -> Eval<'a, Vec<&'a str>> {
        self.items(list)?.into_iter().map(|item| self.symbol(item)).collect()
    }

    pub fn string(&self, value: Value<'a>) -> Eval<'a, &'a str> {
        value.as_str().map_or_else(|| self.expected("a string", value), Ok)
    }

    /// The text of a string, symbol or character.
    pub fn text(&mut self, value: Value<'a>) -> Eval<'a, String> {
        let text = match value.kind {
            Kind::String(text) => text.to_owned(),
            Kind::Symbol(name) => symbol_name(name),
            Kind::Nil => "NIL".to_owned(),
            Kind::Character(c) => c.to_string(),
            _ => return self.expected("a string or a symbol", value),
        };
        self.spend(text.len() / 4)?;
        Ok(text)
    }

    pub fn character(&self, value: Value<'a>) -> Eval<'a, char> {
        if let Kind::Character(c) = value.kind {
            Ok(c)
        } else {
            self.expected("a character", value)
        }
    }

    pub fn number(&self, value: Value<'a>) -> Eval<'a, Number<'a>> {
        if let Kind::Number(number) = value.kind {
            Ok(number)
        } else {
            self.expected("a number", value)
        }
    }

    pub fn integer(&self, value: Value<'a>) -> Eval<'a, i64> {
        self.number(value)?.as_integer().map_or_else(|| self.expected("an integer", value), Ok)
    }

    pub fn index(&self, value: Value<'a>) -> Eval<'a, usize> {
        usize::try_from(self.integer(value)?)
            .or_else(|_| self.expected("an integer from 0 up", value))
    }

    pub fn steps_of(&mut self, path: Value<'a>) -> Eval<'a, Vec<Value<'a>>> {
        if let Kind::Path(steps) = path.kind {
            self.items(*steps)
        } else {
            self.expected("a path", path)
        }
    }

    /// The value given for each of the keywords `known`.
    pub fn keywords<const N: usize>(
        &self,
        arguments: &[Value<'a>],
        known: [&str; N],
    ) -> Eval<'a, [Option<Value<'a>>; N]> {
        let mut found = [None; N];
        for pair in arguments.chunks(2) {
            match (known.iter().position(|name| pair[0].is(name)), pair.get(1)) {
                (Some(at), Some(&value)) => found[at] = found[at].or(Some(value)),
                (Some(_), None) => return self.fail(format!("`{}` has no value", pair[0])),
                (None, _) => {
                    return self.fail(format!("the keyword `{}` is not supported here", pair[0]));
                }
            }
        }
        Ok(found)
    }

    pub fn print(&mut self, value: Value<'a>, style: Style) -> Eval<'a, String> {
        let limits = self.options.limits;
        let (size, depth) = (limits.evaluation_steps, limits.nesting_depth);
        let mut printer = Printer { text: String::new(), style, size, depth };
        let printed = printer.print(value);
        self.spend(printer.text.len() / 4)?;
        if printed.is_err() {
            let why = match self.world.layouts.values().any(|layout| layout.has_printer.get()) {
                true => "is too large to print, or needs a structure's printer, which is never run",
                false => "is too large to print",
            };
            return self.fail(format!("`{value}` {why}"));
        }
        Ok(printer.text)
    }

    pub fn equal(&mut self, a: Value<'a>, b: Value<'a>, equality: Equality) -> Eval<'a, bool> {
        if equality == Equality::Eql {
            return self.spend(1).map(|()| a.eql(b));
        }
        let loose = equality == Equality::Equalp;
        let mut pending = vec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            self.spend(1 + a.as_str().map_or(0, |text| text.len() / 64))?;
            match (a.kind, b.kind) {
                _ if a.eql(b) => {}
                (Kind::Cons(a), Kind::Cons(b)) => {
                    pending.extend([(a.cdr.get(), b.cdr.get()), (a.car.get(), b.car.get())])
                }
                (Kind::String(a), Kind::String(b))
                    if a == b || loose && a.to_lowercase() == b.to_lowercase() => {}
                (Kind::Character(a), Kind::Character(b))
                    if loose && a.to_lowercase().eq(b.to_lowercase()) => {}
                (Kind::Number(a), Kind::Number(b)) if loose && a.compare(b).is_eq() => {}
                (Kind::Path(a), Kind::Path(b)) if loose => pending.push((*a, *b)),
                (Kind::Vector(a), Kind::Vector(b)) if loose && a.len() == b.len() => {
                    pending.extend(a.iter().zip(b).map(|(a, b)| (a.get(), b.get())))
                }
                (Kind::Structure(a), Kind::Structure(b))
                    if loose && std::ptr::eq(a.layout, b.layout) =>
                {
                    pending.extend(a.slots.iter().zip(b.slots).map(|(a, b)| (a.get(), b.get())))
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Changes a cell of a cons, vector or structure, unless that would make a circle.
    pub fn store(&mut self, cell: &'a Cell<Value<'a>>, value: Value<'a>) -> Eval<'a, ()> {
        let (mut pending, mut seen) = (vec![value], FxHashSet::default());
        while let Some(next) = pending.pop() {
            self.spend(1)?;
            let cells = match next.kind {
                Kind::Cons(cons) if seen.insert(next.address()) => vec![&cons.car, &cons.cdr],
                Kind::Vector(cells) if !cells.is_empty() && seen.insert(next.address()) => {
                    cells.iter().collect()
                }
                Kind::Structure(structure) if seen.insert(next.address()) => {
                    structure.slots.iter().collect()
                }
                Kind::Path(steps) => {
                    pending.push(*steps);
                    continue;
                }
                _ => continue,
            };
            if cells.iter().any(|inner| std::ptr::eq(*inner, cell)) {
                return self.fail("this would make a circular structure, which is not supported");
            }
            pending.extend(cells.into_iter().map(Cell::get));
        }
        self.impure |= matches!(value.kind, Kind::Partial(_));
        self.overwrite(cell, value);
        Ok(())
    }

    pub(super) fn overwrite(&mut self, cell: &'a Cell<Value<'a>>, value: Value<'a>) {
        let former = cell.replace(value);
        if let Some(journal) = &mut self.journal {
            journal.push((cell, former));
        }
    }
}
