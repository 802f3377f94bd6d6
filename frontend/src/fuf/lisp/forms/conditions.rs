//! Catching errors. A condition is the text of its message.

use super::control::all_values;
use super::{Form, clause, form};
use crate::fuf::lisp::library::MANY;
use crate::fuf::lisp::{Env, Eval, Lisp, Unwind, Value};

/// What an error's title says before the message that the program gave to `error`.
pub const SIGNALLED: &str = "the program signals an error: ";

/// The kinds of error that a handler can tell apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    Simple,
    Type,
    File,
}

pub const FORMS: &[Form] = &[
    form("ignore-errors", 0..=MANY, |l, a, env| match attempt(l, |l| l.eval_body(a, env)) {
        Err(Unwind::Signalled(_, error)) => {
            let message = message(l, &error.title)?;
            l.values(Value::NIL, &[message])
        }
        result => result,
    }),
    form("handler-case", 1..=MANY, handler_case),
    // Loaders use it to muffle warnings, and `warn` does nothing here.
    form("handler-bind", 1..=MANY, |l, a, env| {
        for binding in l.items(a[0])? {
            let (handled, _) = clause(l, binding)?;
            if !handled.name().is_some_and(is_warning) {
                return l.fail(format!("`handler-bind` of `{handled}` is not supported"));
            }
        }
        l.eval_body(&a[1..], env)
    }),
];

fn is_warning(name: &str) -> bool {
    name.ends_with("warning") || name == "compiler-note"
}

/// Runs `body`, whose error may be caught.
fn attempt<'a, T>(
    lisp: &mut Lisp<'a>,
    body: impl FnOnce(&mut Lisp<'a>) -> Eval<'a, T>,
) -> Eval<'a, T> {
    let lost = lisp.lost_names.len();
    let result = body(lisp);
    if let Err(Unwind::Signalled(..)) = result {
        // A use of a lost name is not reported, as the error that lost it would have been.
        lisp.lost_names.truncate(lost);
        // Making the diagnostic was work too.
        lisp.spend(20 + lisp.depth / 8)?;
    }
    result
}

fn message<'a>(lisp: &mut Lisp<'a>, title: &str) -> Eval<'a> {
    lisp.new_string(title.strip_prefix(SIGNALLED).unwrap_or(title))
}

struct Handler<'a> {
    /// `None` catches every kind.
    catches: Option<Condition>,
    parameters: Value<'a>,
    body: Vec<Value<'a>>,
}

fn handler_case<'a>(lisp: &mut Lisp<'a>, operands: &[Value<'a>], mut env: Env<'a>) -> Eval<'a> {
    let (mut handlers, mut on_success) = (Vec::new(), None);
    for &written in &operands[1..] {
        let (handled, mut body) = clause(lisp, written)?;
        if !body.first().is_some_and(|parameters| parameters.is_list()) {
            return lisp.fail("a handler needs a list of parameters, even an empty one");
        }
        let parameters = body.remove(0);
        let catches = match handled.name() {
            Some("error" | "serious-condition" | "condition" | "t") => None,
            Some("simple-error") => Some(Condition::Simple),
            Some("type-error") => Some(Condition::Type),
            Some("file-error") => Some(Condition::File),
            Some(":no-error") => {
                on_success = Some((parameters, body));
                continue;
            }
            _ => return lisp.fail(format!("`handler-case` of `{handled}` is not supported")),
        };
        handlers.push(Handler { catches, parameters, body });
    }
    match (attempt(lisp, |lisp| all_values(lisp, operands[0], env)), on_success) {
        (Ok(values), None) => lisp.values(values[0], &values[1..]),
        (Ok(values), Some((parameters, body))) => {
            let values = lisp.new_list(&values)?;
            lisp.destructure(":no-error", parameters, values, &mut env)?;
            lisp.eval_body(&body, env)
        }
        (Err(Unwind::Signalled(condition, error)), _) => {
            let applies = |handler: &&Handler| handler.catches.is_none_or(|it| it == condition);
            let Some(handler) = handlers.iter().find(applies) else {
                return Err(Unwind::Signalled(condition, error));
            };
            let message = message(lisp, &error.title)?;
            if let Some(variable) = handler.parameters.iter().next() {
                lisp.bind(variable, message, &mut env)?;
            }
            lisp.eval_body(&handler.body, env)
        }
        (Err(other), _) => Err(other),
    }
}
