//! Calls an external function on a path of which only the end is known.
//!
//! The grammar fixes the attributes below the current constituent; the way to the constituent
//! exists only at run time. A few functions can answer from the known end. Any other use of such a
//! path abandons the call, and so does any effect that outlives it.
//!
//! The same device shows which words a grammar's own `lexfetch` can know: it is called on a word
//! of which nothing is known, but that no hash table holds it.

use super::{Eval, Kind, Lisp, Unwind, Value};

pub struct PartialPath<'a> {
    known: &'a [Value<'a>],
    shape: Shape,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Path,
    /// The list of the steps, of which at least one is known.
    List,
    Reversed,
    /// No path, but an unknown string.
    Word,
}

impl<'a> Lisp<'a> {
    /// What `function` returns for a path that ends in `steps`, or is `steps` if `complete`.
    /// The inner error says why only the running program can tell.
    pub fn call_external(
        &mut self,
        function: Value<'a>,
        steps: &[Value<'a>],
        complete: bool,
    ) -> Eval<'a, Result<Value<'a>, String>> {
        let path = if complete { self.new_path(steps)? } else { self.partial(steps, Shape::Path)? };
        self.call_pure(function, &[path])
    }

    /// The hash tables in which `function` looks up its first argument, a word, if it returns `nil`
    /// for every word that they lack.
    pub fn tables_consulted(
        &mut self,
        function: Value<'a>,
        second: Value<'a>,
    ) -> Option<Vec<Value<'a>>> {
        let word = self.arena.alloc(PartialPath { known: &[], shape: Shape::Word });
        self.consulted_tables.clear();
        let result = self.call_pure(function, &[self.value(Kind::Partial(word)), second]);
        matches!(result, Ok(Ok(value)) if value.is_nil())
            .then(|| std::mem::take(&mut self.consulted_tables))
    }

    /// What `function` returns, unless it needs the running program or has a lasting effect.
    pub fn call_pure(
        &mut self,
        function: Value<'a>,
        arguments: &[Value<'a>],
    ) -> Eval<'a, Result<Value<'a>, String>> {
        self.epoch += 1;
        self.impure = false;
        match self.call(function, arguments) {
            Err(Unwind::Unknown(reason)) => Ok(Err(reason.title)),
            Ok(value) if self.impure || matches!(value.kind, Kind::Partial(_)) => {
                Ok(Err("it changes a variable, or keeps the path of the constituent".to_owned()))
            }
            result => result.map(Ok),
        }
    }

    /// The result of a built-in function, if a partial path among its arguments decides it.
    pub(super) fn call_on_partial(
        &mut self,
        name: &str,
        arguments: &[Value<'a>],
    ) -> Option<Eval<'a>> {
        let (at, partial) =
            arguments.iter().enumerate().find_map(|(at, argument)| match argument.kind {
                Kind::Partial(partial) => Some((at, partial)),
                _ => None,
            })?;
        let is_output = name == "format" && arguments[0].is("t");
        if is_output || matches!(name, "funcall" | "identity" | "print" | "princ" | "prin1") {
            return None;
        }
        Some(match (name, at, partial.shape) {
            ("gethash", 0, Shape::Word) => {
                self.consulted_tables.push(arguments[1]);
                self.values(arguments.get(2).copied().unwrap_or(Value::NIL), &[Value::NIL])
            }
            ("stringp" | "symbolp", _, Shape::Word) => self.truth(name == "stringp"),
            ("nth", 1, Shape::Reversed) => {
                self.index(arguments[0]).and_then(|n| self.step_from_end(partial, n))
            }
            (_, 0, _) => self.examine(name, partial, &arguments[1..]),
            _ => self.unknown_start(),
        })
    }

    fn examine(&mut self, name: &str, partial: &PartialPath<'a>, more: &[Value<'a>]) -> Eval<'a> {
        let known = partial.known;
        let counted = more.first().filter(|_| name != "path-extend");
        let count = counted.map_or(Ok(1), |&count| self.index(count)).unwrap_or(usize::MAX);
        match (name, partial.shape, known.len().checked_sub(count)) {
            ("path-p", shape, _) => self.truth(shape == Shape::Path),
            ("null" | "not", ..) => self.truth(false),
            ("path-extend", Shape::Path, _) => self.partial(&[known, more].concat(), Shape::Path),
            ("path-null", Shape::Path, Some(_)) => self.truth(false),
            ("path-l", Shape::Path, _) | ("reverse", Shape::Reversed, _) => {
                self.partial(known, Shape::List)
            }
            ("reverse", Shape::List, _) => self.partial(known, Shape::Reversed),
            ("path-last", Shape::Path, Some(cut)) | ("last", Shape::List, Some(cut)) => {
                self.new_list(&known[cut..])
            }
            ("path-butlast", Shape::Path, Some(cut))
            | ("butlast", Shape::List, Some(cut))
            | ("cdr" | "rest", Shape::Reversed, Some(cut)) => {
                self.partial(&known[..cut], partial.shape)
            }
            ("car" | "first", Shape::Reversed, _) => self.step_from_end(partial, 0),
            ("cadr" | "second", Shape::Reversed, _) => self.step_from_end(partial, 1),
            ("caddr" | "third", Shape::Reversed, _) => self.step_from_end(partial, 2),
            _ => self.unknown_start(),
        }
    }

    fn step_from_end(&self, partial: &PartialPath<'a>, n: usize) -> Eval<'a> {
        partial.known.iter().rev().nth(n).map_or_else(|| self.unknown_start(), |&step| Ok(step))
    }

    fn partial(&mut self, known: &[Value<'a>], shape: Shape) -> Eval<'a> {
        // Such a list might be empty, so not even its truth is known.
        if known.is_empty() && shape != Shape::Path {
            return self.unknown_start();
        }
        self.spend(known.len())?;
        let known = self.arena.alloc_slice_copy(known);
        Ok(self.value(Kind::Partial(self.arena.alloc(PartialPath { known, shape }))))
    }

    fn unknown_start(&self) -> Eval<'a> {
        self.needs_run_time("the path of the constituent")
    }
}
