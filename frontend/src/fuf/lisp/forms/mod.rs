//! Special forms and built-in macros: the operators whose operands are not evaluated first.

mod backquote;
mod conditions;
mod control;
mod definitions;
mod iteration;
mod loop_clauses;
mod loop_run;
mod places;
mod structures;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub use conditions::{Condition, SIGNALLED};

use super::library::Arity;
use super::{Env, Eval, Lisp, Value};

type Run = for<'a> fn(&mut Lisp<'a>, &[Value<'a>], Env<'a>) -> Eval<'a>;

pub struct Form {
    /// Separated by spaces.
    names: &'static str,
    pub arity: Arity,
    pub run: Run,
}

const fn form(names: &'static str, arity: Arity, run: Run) -> Form {
    Form { names, arity, run }
}

pub fn all() -> impl Iterator<Item = (&'static str, &'static Form)> {
    let forms = [
        conditions::FORMS,
        control::FORMS,
        definitions::FORMS,
        iteration::FORMS,
        places::FORMS,
        structures::FORMS,
    ];
    forms.into_iter().flatten().flat_map(|form| form.names.split(' ').map(move |name| (name, form)))
}

pub fn find(name: &str) -> Option<&'static Form> {
    static FORMS: LazyLock<FxHashMap<&str, &Form>> = LazyLock::new(|| all().collect());
    FORMS.get(name).copied()
}

/// Evaluates the operand at `index`, which may be left out.
fn optional<'a>(
    lisp: &mut Lisp<'a>,
    operands: &[Value<'a>],
    index: usize,
    env: Env<'a>,
) -> Eval<'a> {
    lisp.eval(operands.get(index).copied().unwrap_or(Value::NIL), env)
}

/// The first element and the others of a clause or binding that must be a list.
fn clause<'a>(lisp: &mut Lisp<'a>, clause: Value<'a>) -> Eval<'a, (Value<'a>, Vec<Value<'a>>)> {
    match clause.split() {
        Some((first, rest)) => Ok((first, lisp.items(rest)?)),
        None => lisp.expected("a list that is not empty", clause),
    }
}
