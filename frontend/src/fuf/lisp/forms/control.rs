//! Quotation, conditionals, local bindings and blocks.

use super::{Condition, Form, backquote, clause, form, optional};
use crate::fuf::lisp::library::{MANY, has_type};
use crate::fuf::lisp::{Env, Eval, Kind, Lisp, Namespace, Value};
use crate::fuf::loader::{self, CURRENT_FOLDER};

pub const FORMS: &[Form] = &[
    form("quote", 1..=1, |_, a, _| Ok(a[0])),
    form("#:backquote", 1..=1, |l, a, env| backquote::fill(l, a[0], 1, env)),
    form("function", 1..=1, |l, a, env| l.function(a[0], env)),
    form("lambda", 1..=MANY, |l, a, env| {
        Ok(l.value(Kind::Lambda(l.new_lambda(None, false, a, env)?)))
    }),
    form("progn locally time", 0..=MANY, |l, a, env| l.eval_body(a, env)),
    form("with-compilation-unit", 1..=MANY, |l, a, env| l.eval_body(&a[1..], env)),
    form("with-current-directory", 1..=MANY, |l, a, mut env| {
        let (folder, current) = (l.eval(l.halves(a[0])?.0, env)?, l.global(CURRENT_FOLDER));
        l.bind(l.new_symbol(CURRENT_FOLDER), current, &mut env)?;
        if folder.is_true() {
            loader::change_folder(l, folder)?;
        }
        l.eval_body(&a[1..], env)
    }),
    form("prog1", 1..=MANY, |l, a, env| Ok(l.eval_each(a, env)?[0])),
    form("prog2", 2..=MANY, |l, a, env| Ok(l.eval_each(a, env)?[1])),
    form("the", 2..=2, |l, a, env| l.eval(a[1], env)),
    form("eval-when", 1..=MANY, |l, a, env| {
        let on_load = [":execute", ":load-toplevel", "eval", "load"];
        let applies = l.symbols(a[0])?.iter().any(|time| on_load.contains(time));
        l.eval_body(if applies { &a[1..] } else { &[] }, env)
    }),
    form("if", 2..=3, |l, a, env| {
        let branch = if l.eval(a[0], env)?.is_true() { 1 } else { 2 };
        optional(l, a, branch, env)
    }),
    form("when", 1..=MANY, |l, a, env| guarded(l, a, true, env)),
    form("unless", 1..=MANY, |l, a, env| guarded(l, a, false, env)),
    form("and", 0..=MANY, |l, a, env| first_that_is(l, a, false, env)),
    form("or", 0..=MANY, |l, a, env| first_that_is(l, a, true, env)),
    form("cond", 0..=MANY, cond),
    form("case", 1..=MANY, |l, a, env| select(l, a, is_among, false, env)),
    form("ecase", 1..=MANY, |l, a, env| select(l, a, is_among, true, env)),
    form("typecase", 1..=MANY, |l, a, env| select(l, a, has_type, false, env)),
    form("etypecase", 1..=MANY, |l, a, env| select(l, a, has_type, true, env)),
    form("assert", 1..=MANY, |l, a, env| match l.eval(a[0], env)?.is_true() {
        true => Ok(Value::NIL),
        false => l.signal(Condition::Simple, format!("the assertion `{}` fails", a[0])),
    }),
    form("let", 1..=MANY, |l, a, env| {
        bind_all(l, a[0], false, env).and_then(|env| l.eval_body(&a[1..], env))
    }),
    form("let*", 1..=MANY, |l, a, env| {
        bind_all(l, a[0], true, env).and_then(|env| l.eval_body(&a[1..], env))
    }),
    form("destructuring-bind", 2..=MANY, |l, a, mut env| {
        let list = l.eval(a[1], env)?;
        l.destructure("destructuring-bind", a[0], list, &mut env)?;
        l.eval_body(&a[2..], env)
    }),
    form("multiple-value-bind", 2..=MANY, |l, a, mut env| {
        let mut values = all_values(l, a[1], env)?.into_iter();
        for variable in l.items(a[0])? {
            l.bind(variable, values.next().unwrap_or(Value::NIL), &mut env)?;
        }
        l.eval_body(&a[2..], env)
    }),
    form("multiple-value-setq", 2..=2, |l, a, env| {
        let values = all_values(l, a[1], env)?;
        for (at, variable) in l.items(a[0])?.into_iter().enumerate() {
            l.assign(
                l.variable_name(variable)?,
                values.get(at).copied().unwrap_or(Value::NIL),
                env,
            );
        }
        Ok(values[0])
    }),
    form("nth-value", 2..=2, |l, a, env| {
        let position = l.eval(a[0], env).and_then(|position| l.index(position))?;
        Ok(all_values(l, a[1], env)?.get(position).copied().unwrap_or(Value::NIL))
    }),
    form("multiple-value-list", 1..=1, |l, a, env| {
        all_values(l, a[0], env).and_then(|values| l.new_list(&values))
    }),
    form("flet", 1..=MANY, |l, a, env| local_functions(l, a, Local::Flet, env)),
    form("labels", 1..=MANY, |l, a, env| local_functions(l, a, Local::Labels, env)),
    form("macrolet", 1..=MANY, |l, a, env| local_functions(l, a, Local::Macrolet, env)),
    form("block", 1..=MANY, |l, a, env| {
        l.block(a[0].name().unwrap_or("nil"), env, |l, env| l.eval_body(&a[1..], env))
    }),
    form("return-from", 1..=2, |l, a, env| {
        let value = optional(l, a, 1, env)?;
        l.return_from(a[0].name().unwrap_or("nil"), value, env)
    }),
    form("return", 0..=1, |l, a, env| {
        let value = optional(l, a, 0, env)?;
        l.return_from("nil", value, env)
    }),
    form("unwind-protect", 1..=MANY, |l, a, env| {
        let result = l.eval(a[0], env);
        let cleanup = l.eval_body(&a[1..], env);
        result.and_then(|value| cleanup.map(|_| value))
    }),
];

fn guarded<'a>(
    lisp: &mut Lisp<'a>,
    operands: &[Value<'a>],
    wanted: bool,
    env: Env<'a>,
) -> Eval<'a> {
    let applies = lisp.eval(operands[0], env)?.is_true() == wanted;
    lisp.eval_body(if applies { &operands[1..] } else { &[] }, env)
}

fn first_that_is<'a>(
    lisp: &mut Lisp<'a>,
    operands: &[Value<'a>],
    wanted: bool,
    env: Env<'a>,
) -> Eval<'a> {
    let Some((&last, others)) = operands.split_last() else { return lisp.truth(!wanted) };
    for &operand in others {
        let value = lisp.eval(operand, env)?;
        if value.is_true() == wanted {
            return lisp.values(value, &[]);
        }
    }
    lisp.eval(last, env)
}

fn cond<'a>(lisp: &mut Lisp<'a>, clauses: &[Value<'a>], env: Env<'a>) -> Eval<'a> {
    for &written in clauses {
        let (test, body) = clause(lisp, written)?;
        let value = lisp.eval(test, env)?;
        if value.is_true() {
            return if body.is_empty() {
                lisp.values(value, &[])
            } else {
                lisp.eval_body(&body, env)
            };
        }
    }
    lisp.values(Value::NIL, &[])
}

fn is_among<'a>(lisp: &mut Lisp<'a>, value: Value<'a>, keys: Value<'a>) -> Eval<'a, bool> {
    Ok(if keys.is_list() {
        lisp.items(keys)?.iter().any(|key| key.eql(value))
    } else {
        keys.eql(value)
    })
}

fn select<'a>(
    lisp: &mut Lisp<'a>,
    operands: &[Value<'a>],
    matches: fn(&mut Lisp<'a>, Value<'a>, Value<'a>) -> Eval<'a, bool>,
    exhaustive: bool,
    env: Env<'a>,
) -> Eval<'a> {
    let value = lisp.eval(operands[0], env)?;
    for &written in &operands[1..] {
        let (keys, body) = clause(lisp, written)?;
        if keys.is("t") || keys.is("otherwise") || matches(lisp, value, keys)? {
            return lisp.eval_body(&body, env);
        }
    }
    if exhaustive {
        lisp.signal(Condition::Type, format!("no clause matches `{value}`"))
    } else {
        lisp.values(Value::NIL, &[])
    }
}

/// Makes the bindings of a `let` or a `do`.
pub fn bind_all<'a>(
    lisp: &mut Lisp<'a>,
    bindings: Value<'a>,
    in_turn: bool,
    mut env: Env<'a>,
) -> Eval<'a, Env<'a>> {
    let mut pending = Vec::new();
    for binding in lisp.items(bindings)? {
        let (variable, rest) = binding.split().unwrap_or((binding, Value::NIL));
        let value = lisp.eval(lisp.halves(rest)?.0, env)?;
        if in_turn {
            lisp.bind(variable, value, &mut env)?;
        } else {
            pending.push((variable, value));
        }
    }
    for (variable, value) in pending {
        lisp.bind(variable, value, &mut env)?;
    }
    Ok(env)
}

pub fn all_values<'a>(
    lisp: &mut Lisp<'a>,
    form: Value<'a>,
    env: Env<'a>,
) -> Eval<'a, Vec<Value<'a>>> {
    let mut values = vec![lisp.eval(form, env)?];
    values.append(&mut lisp.more_values);
    Ok(values)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Local {
    Flet,
    Labels,
    Macrolet,
}

fn local_functions<'a>(
    lisp: &mut Lisp<'a>,
    operands: &[Value<'a>],
    local: Local,
    outer: Env<'a>,
) -> Eval<'a> {
    let (mut inner, mut functions) = (outer, Vec::new());
    for written in lisp.items(operands[0])? {
        let (name, definition) = clause(lisp, written)?;
        let name = lisp.symbol(name)?;
        let binding = lisp.extend(inner, Namespace::Function, name, Value::NIL);
        inner = Some(binding);
        functions.push((binding, name, definition));
    }
    let seen = if local == Local::Labels { inner } else { outer };
    for (binding, name, definition) in functions {
        let lambda = lisp.new_lambda(Some(name), local == Local::Macrolet, &definition, seen)?;
        binding.value.set(lisp.value(Kind::Lambda(lambda)));
    }
    lisp.eval_body(&operands[1..], inner)
}
