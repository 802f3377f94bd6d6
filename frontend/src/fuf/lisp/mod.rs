//! The part of Common Lisp that grammars use, evaluated while they load. `docs/lisp.md` lists it.
//!
//! Evaluation cannot reach outside: it reads only source files, and its output goes nowhere. Every
//! loop and allocation is charged to a step limit, and every recursion to a depth limit.

mod access;
mod eval;
mod format;
mod forms;
mod lambda;
mod library;
mod number;
mod partial;
mod print;
mod read_time;
mod structure;
mod value;
mod world;

use std::cell::Cell;
use std::path::PathBuf;

use bumpalo::Bump;
use indexmap::IndexMap;

pub use access::Equality;
pub use eval::Env;
pub use forms::Condition;
pub use lambda::{Lambda, Namespace};
pub use library::NOT_UNIFIED;
pub use number::Number;
pub use print::{Printer, Style};
pub use value::{Kind, NOWHERE, Value, swap_case};
pub use world::Definition;
use world::World;

use super::LoadOptions;
use crate::diagnostic::Diagnostic;
use crate::source::{FileSystem, Sources, Span};

/// Loading stops after this many errors.
const MOST_ERRORS: usize = 100;
/// How many macro calls an error shows.
const LONGEST_TRAIL: usize = 4;

pub struct Lisp<'a> {
    pub arena: &'a Bump,
    pub options: &'a LoadOptions,
    pub fs: &'a dyn FileSystem,
    pub built_in_words: super::BuiltInWords,
    pub sources: &'a mut Sources,
    pub world: World<'a>,
    /// The files being loaded, innermost last.
    pub loading: Vec<PathBuf>,
    /// Names whose definitions had errors, so that using them is no news.
    pub lost_names: Vec<String>,
    /// The form being evaluated.
    pub here: Span,
    /// The macro calls whose expansions are being evaluated.
    pub trail: Option<&'a Expansion<'a>>,
    /// Evaluation has used or changed something that belongs to run time.
    impure: bool,
    /// The hash tables in which an unknown word has been looked up.
    consulted_tables: Vec<Value<'a>>,
    /// Keyed by title and place: a fault in a macro is reported for its first call only.
    diagnostics: IndexMap<(String, Option<Span>), Diagnostic>,
    errors: usize,
    steps: usize,
    depth: usize,
    /// The bindings of special variables, innermost last.
    dynamic: Vec<(&'a str, &'a Cell<Value<'a>>)>,
    /// The values after the first of the form just evaluated.
    more_values: Vec<Value<'a>>,
    /// Counts trials and external calls, to tell their own variables from older ones.
    epoch: u32,
    /// The former contents of the cells changed during a trial.
    journal: Option<Vec<(&'a Cell<Value<'a>>, Value<'a>)>>,
}

pub struct Expansion<'a> {
    name: &'a str,
    span: Span,
    outer: Option<&'a Expansion<'a>>,
}

/// Why evaluation stopped early.
pub enum Unwind<'a> {
    Error(Box<Diagnostic>),
    /// An error that says a value is known only at run time, or only to the host program.
    Unknown(Box<Diagnostic>),
    /// An error that any Lisp would signal, so that a handler may catch it. What only this
    /// evaluator refuses is never caught: the program would go on in a way that Lisp would not.
    Signalled(Condition, Box<Diagnostic>),
    /// A consequence of an error already reported.
    Reported,
    /// To the block with this identity.
    Return(usize, &'a Value<'a>),
}

pub type Eval<'a, T = Value<'a>> = Result<T, Unwind<'a>>;

impl From<Diagnostic> for Unwind<'_> {
    fn from(diagnostic: Diagnostic) -> Self {
        Unwind::Error(Box::new(diagnostic))
    }
}

impl<'a> Lisp<'a> {
    pub fn new(
        arena: &'a Bump,
        options: &'a LoadOptions,
        fs: &'a dyn FileSystem,
        sources: &'a mut Sources,
    ) -> Self {
        let mut lisp = Self {
            arena,
            options,
            fs,
            built_in_words: |_, _| None,
            sources,
            world: World::default(),
            loading: Vec::new(),
            lost_names: Vec::new(),
            here: NOWHERE,
            trail: None,
            impure: false,
            consulted_tables: Vec::new(),
            diagnostics: IndexMap::new(),
            errors: 0,
            steps: 0,
            depth: 0,
            dynamic: Vec::new(),
            more_values: Vec::new(),
            epoch: 0,
            journal: None,
        };
        library::define_variables(&mut lisp);
        lisp
    }

    /// Each distinct diagnostic once, in the order found.
    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.diagnostics.into_values().collect()
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        let key = (diagnostic.title.clone(), diagnostic.labels.first().map(|(span, _)| *span));
        if self.errors >= MOST_ERRORS || self.diagnostics.contains_key(&key) {
            return;
        }
        self.errors += usize::from(diagnostic.is_error());
        self.diagnostics.insert(key, diagnostic);
        if self.errors == MOST_ERRORS {
            let last = Diagnostic::error("too many errors; stopping here");
            self.diagnostics.insert((last.title.clone(), None), last);
        }
    }

    /// Reports the error that `result` holds, if any.
    pub fn recover<T>(&mut self, result: Eval<'a, T>) -> Option<T> {
        match result {
            Ok(value) => return Some(value),
            Err(Unwind::Error(error) | Unwind::Unknown(error) | Unwind::Signalled(_, error)) => {
                self.report(*error)
            }
            Err(Unwind::Return(_, value)) => self
                .report(self.error_at(value.span, "this is returned from a block that has ended")),
            Err(Unwind::Reported) => {}
        }
        None
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// An error has been reported after which no more can usefully be done.
    pub fn has_halted(&self) -> bool {
        self.errors >= MOST_ERRORS
            || self.has_errors() && self.steps > self.options.limits.evaluation_steps
    }

    /// Adds to `diagnostic` its place, and the macro calls that led there.
    pub fn locate(&self, mut diagnostic: Diagnostic, span: Span, label: &str) -> Diagnostic {
        let span = if span == NOWHERE { self.here } else { span };
        if span != NOWHERE {
            diagnostic = diagnostic.label(span, label);
        }
        let mut calls: Vec<_> = std::iter::successors(self.trail, |call| call.outer).collect();
        calls.dedup_by_key(|call| call.span);
        if calls.len() > LONGEST_TRAIL {
            calls.drain(LONGEST_TRAIL - 1..calls.len() - 1);
        }
        for call in calls.into_iter().filter(|call| call.span != span) {
            diagnostic =
                diagnostic.label(call.span, format!("in this call of the macro `{}`", call.name));
        }
        diagnostic
    }

    pub fn error_at(&self, span: Span, title: impl Into<String>) -> Diagnostic {
        self.locate(Diagnostic::error(title), span, "here")
    }

    pub fn fail<T>(&self, title: impl Into<String>) -> Eval<'a, T> {
        Err(self.error_at(self.here, title).into())
    }

    /// Fails with an error that `handler-case` and `ignore-errors` can catch.
    pub fn signal<T>(&self, condition: Condition, title: impl Into<String>) -> Eval<'a, T> {
        Err(Unwind::Signalled(condition, Box::new(self.error_at(self.here, title))))
    }

    /// The error for something that only a running program has.
    pub fn needs_run_time<T>(&self, what: &str) -> Eval<'a, T> {
        let error = self.error_at(self.here, format!("{what} is not available at compile time"));
        Err(Unwind::Unknown(Box::new(error)))
    }

    /// Charges `count` steps.
    pub fn spend(&mut self, count: usize) -> Eval<'a, ()> {
        self.steps = self.steps.saturating_add(count);
        let limit = self.options.limits.evaluation_steps;
        if self.steps <= limit {
            return Ok(());
        }
        let error = self.error_at(
            self.here,
            format!("evaluation takes more than {limit} steps (--max-evaluation raises the limit)"),
        );
        Err(error.hint("look for a loop or a recursion that does not end").into())
    }

    /// Runs `body` one level deeper.
    pub fn nested<T>(&mut self, body: impl FnOnce(&mut Self) -> Eval<'a, T>) -> Eval<'a, T> {
        self.spend(1)?;
        // A call in a recursive function is usually a few forms deep.
        if self.depth / 4 >= self.options.limits.nesting_depth {
            return Err(self.too_deep());
        }
        self.depth += 1;
        let result = body(self);
        self.depth -= 1;
        result
    }

    #[cold]
    fn too_deep(&self) -> Unwind<'a> {
        let title = format!(
            "evaluation nests more than {} deep (--max-nesting raises the limit)",
            self.depth
        );
        let error = self.error_at(self.here, title);
        error.hint("look for a function or macro that calls itself without end").into()
    }

    /// Runs `body`, then undoes all that it did, including its diagnostics.
    pub fn trial<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let (world, steps, errors) = (self.world.clone(), self.steps, self.errors);
        let (reported, lost) = (self.diagnostics.len(), self.lost_names.len());
        let outer = self.journal.replace(Vec::new());
        self.epoch += 1;
        let result = body(self);
        let changes = std::mem::replace(&mut self.journal, outer).unwrap_or_default();
        changes.into_iter().rev().for_each(|(cell, former)| cell.set(former));
        (self.world, self.steps, self.errors) = (world, steps, errors);
        self.diagnostics.truncate(reported);
        self.lost_names.truncate(lost);
        result
    }
}

#[cfg(test)]
mod tests {
    use super::{forms, library};

    #[test]
    fn every_operator_is_defined_once_and_documented() {
        let manual = include_str!("../../../../docs/lisp.md");
        let words: Vec<_> = manual.split(['`', ' ', '\n']).collect();
        let mut names: Vec<_> = forms::all().map(|(name, _)| name).collect();
        names.extend(library::all().map(|(name, _)| name));
        names.retain(|name| !name.starts_with('#'));
        for (at, name) in names.iter().enumerate() {
            assert!(!names[..at].contains(name), "`{name}` is defined twice");
            assert!(words.contains(name), "`{name}` is not in the manual");
        }
    }
}
