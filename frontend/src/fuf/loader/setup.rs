//! Set-up functions: a `defun` that wraps a file's grammar or tests, and that nothing calls.

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use crate::diagnostic::Diagnostic;
use crate::fuf::lisp::{Eval, Lambda, Lisp, Value};
use crate::source::{FileId, Span};

/// Several functions of one file would set a grammar or tests.
pub struct Doubt(Vec<(String, Span)>);

impl Doubt {
    pub fn describe(self, is_fatal: bool) -> Diagnostic {
        let title = "several functions would set a grammar or tests, so none is called";
        let diagnostic = if is_fatal {
            Diagnostic::error(title)
        } else {
            Diagnostic::warning("ambiguous-setup", title)
        };
        let hint = format!("choose with `--call NAME`, as in `--call {}`", self.0[0].0);
        let shown = self.0.into_iter().take(8);
        shown
            .fold(diagnostic, |diagnostic, (name, span)| {
                diagnostic.label(span, format!("`{name}` would"))
            })
            .hint(hint)
    }
}

/// Calls the functions named by `--call`.
pub fn call_chosen(lisp: &mut Lisp) {
    for name in &lisp.options.calls {
        match lisp.user_function(&name.to_lowercase(), None) {
            _ if lisp.has_halted() => {}
            Some(function) => {
                let result = call(lisp, function);
                lisp.recover(result);
            }
            None if lisp.lost_names.contains(&name.to_lowercase()) => {}
            None => lisp.report(Diagnostic::error(format!(
                "`--call {name}`: these files define no such function"
            ))),
        }
    }
}

/// Calls the function of `file` that would set a grammar or tests, if there is exactly one, or if
/// one is the fullest of several loaders.
pub fn call_only_one(lisp: &mut Lisp, file: FileId) -> Option<Doubt> {
    let mut functions: Vec<_> = lisp
        .world
        .functions
        .values()
        .copied()
        .filter(|function| function.span.file == file)
        .collect();
    let is_chosen =
        |name: &str| lisp.options.calls.iter().any(|chosen| chosen.to_lowercase() == name);
    if functions.iter().any(|function| function.name.is_some_and(is_chosen)) {
        return None;
    }
    let mut effects = Vec::new();
    functions.retain(|function| {
        let is_callable = !function.is_macro && !function.needs_arguments();
        let effect = is_callable.then(|| effect(lisp, function)).flatten();
        effect.map(|effect| effects.push(effect)).is_some()
    });
    if let Some(fullest) = fullest_loader(&effects) {
        functions = vec![functions[fullest]];
    }
    match functions[..] {
        [] => None,
        [function] => {
            let result = call(lisp, function);
            lisp.recover(result);
            None
        }
        _ => Some(Doubt(
            functions
                .iter()
                .map(|function| (function.name.unwrap_or("").to_owned(), function.span))
                .collect(),
        )),
    }
}

fn call<'a>(lisp: &mut Lisp<'a>, function: &Lambda<'a>) -> Eval<'a> {
    let name = Value::symbol(function.name.unwrap_or(""), function.span);
    lisp.eval(Value::list(lisp.arena, &[name], function.span), None)
}

/// What a set-up function would do.
struct Effect {
    sets_grammar: bool,
    loads: FxHashSet<PathBuf>,
    /// It loads files, and its own text sets no grammar and no test.
    only_loads: bool,
}

/// `None` if `function` would set no grammar and no test.
fn effect<'a>(lisp: &mut Lisp<'a>, function: &'a Lambda<'a>) -> Option<Effect> {
    let intent = intent(lisp, function);
    if intent == Intent::None {
        return None;
    }
    lisp.trial(|lisp| {
        let (installations, loaded) = (lisp.world.installations, lisp.world.loaded.len());
        let grammar = lisp.global("*u-grammar*");
        let failed = call(lisp, function).is_err();
        // A function that fails on its way there still counts, so that its error is reported.
        let counts = lisp.world.installations > installations || failed && intent == Intent::Plain;
        counts.then(|| Effect {
            sets_grammar: failed || !lisp.global("*u-grammar*").eql(grammar),
            only_loads: intent == Intent::Possible && lisp.world.loaded.len() > loaded,
            loads: lisp.world.loaded.drain(loaded..).collect(),
        })
    })
}

/// Where every function only loads files: the first that sets a grammar, and loads all the files of
/// each other that does. The rest load a part of the same grammar, or its examples.
fn fullest_loader(effects: &[Effect]) -> Option<usize> {
    let rivals = || effects.iter().enumerate().filter(|(_, effect)| effect.sets_grammar);
    let (at, fullest) = rivals().rev().max_by_key(|(_, effect)| effect.loads.len())?;
    let has_all = rivals().all(|(_, rival)| rival.loads.is_subset(&fullest.loads));
    (has_all && effects.iter().all(|effect| effect.only_loads)).then_some(at)
}

/// What the text of a function, and of those that it names, says about setting a grammar or tests.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Intent {
    None,
    Possible,
    Plain,
}

fn intent<'a>(lisp: &Lisp<'a>, function: &'a Lambda<'a>) -> Intent {
    let (mut pending, mut intent) = (function.body.to_vec(), Intent::None);
    let (mut seen_names, mut seen_lists) = (FxHashSet::default(), FxHashSet::default());
    while let Some(form) = pending.pop() {
        let assigns = matches!(form.head(), Some("setq" | "setf" | "defparameter" | "defvar"));
        match form.name() {
            _ if assigns && form.iter().skip(1).step_by(2).any(|place| place.is("*u-grammar*")) => {
                return Intent::Plain;
            }
            Some("def-test" | "def-grammar") => return Intent::Plain,
            Some(
                "*u-grammar*" | "load" | "require" | "eval" | "funcall" | "apply" | "load-system",
            ) => intent = Intent::Possible,
            Some(name) if seen_names.insert(name) => {
                pending.extend(lisp.user_function(name, None).iter().flat_map(|callee| callee.body))
            }
            None if seen_lists.insert(form.address()) => pending.extend(form.iter()),
            _ => {}
        }
    }
    intent
}
