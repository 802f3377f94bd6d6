//! Set-up functions: a `defun` that wraps a file's grammar or tests, and that nothing calls.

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

/// Calls the function of `file` that would set a grammar or tests, if there is exactly one.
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
    functions.retain(|function| {
        !function.is_macro && !function.needs_arguments() && would_install(lisp, function)
    });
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

fn would_install<'a>(lisp: &mut Lisp<'a>, function: &'a Lambda<'a>) -> bool {
    let intent = intent(lisp, function);
    intent != Intent::None
        && lisp.trial(|lisp| {
            let before = lisp.world.installations;
            let failed = call(lisp, function).is_err();
            // A function that fails on its way there still counts, so that its error is reported.
            lisp.world.installations > before || failed && intent == Intent::Plain
        })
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
            Some("*u-grammar*" | "load" | "require" | "eval" | "funcall" | "apply") => {
                intent = Intent::Possible
            }
            Some(name) if seen_names.insert(name) => {
                pending.extend(lisp.user_function(name, None).iter().flat_map(|callee| callee.body))
            }
            None if seen_lists.insert(form.address()) => pending.extend(form.iter()),
            _ => {}
        }
    }
    intent
}
