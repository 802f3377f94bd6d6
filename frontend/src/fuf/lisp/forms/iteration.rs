//! `dolist`, `dotimes`, `do` and `while`.

use super::control::bind_all;
use super::{Form, clause, form, loop_run, optional};
use crate::fuf::lisp::library::MANY;
use crate::fuf::lisp::{Env, Eval, Lisp, Value};

pub const FORMS: &[Form] = &[
    form("dolist", 1..=MANY, |l, a, env| {
        l.block("nil", env, |l, env| {
            let (variable, rest) = clause(l, a[0])?;
            let list = optional(l, &rest, 0, env)?;
            for item in l.items(list)? {
                run_with(l, variable, item, &a[1..], env)?;
            }
            run_with(l, variable, Value::NIL, rest.get(1..).unwrap_or_default(), env)
        })
    }),
    form("dotimes", 1..=MANY, |l, a, env| {
        l.block("nil", env, |l, env| {
            let (variable, rest) = clause(l, a[0])?;
            let count = optional(l, &rest, 0, env)?;
            for index in 0..l.integer(count)? {
                run_with(l, variable, l.new_integer(index), &a[1..], env)?;
            }
            run_with(l, variable, count, rest.get(1..).unwrap_or_default(), env)
        })
    }),
    form("do", 2..=MANY, |l, a, env| l.block("nil", env, |l, env| step_until(l, a, false, env))),
    form("do*", 2..=MANY, |l, a, env| l.block("nil", env, |l, env| step_until(l, a, true, env))),
    form("while", 1..=MANY, |l, a, env| {
        l.block("nil", env, |l, env| {
            while l.eval(a[0], env)?.is_true() {
                l.spend(a.len())?;
                l.eval_body(&a[1..], env)?;
            }
            Ok(Value::NIL)
        })
    }),
    form("loop", 0..=MANY, loop_run::run),
];

fn run_with<'a>(
    lisp: &mut Lisp<'a>,
    variable: Value<'a>,
    value: Value<'a>,
    body: &[Value<'a>],
    mut env: Env<'a>,
) -> Eval<'a> {
    let outer = lisp.dynamic.len();
    lisp.spend(body.len())?;
    lisp.bind(variable, value, &mut env)?;
    let result = lisp.eval_body(body, env);
    lisp.dynamic.truncate(outer);
    result
}

fn step_until<'a>(
    lisp: &mut Lisp<'a>,
    operands: &[Value<'a>],
    in_turn: bool,
    env: Env<'a>,
) -> Eval<'a> {
    let env = bind_all(lisp, operands[0], in_turn, env)?;
    let steps: Vec<_> = operands[0]
        .iter()
        .filter_map(|binding| Some((binding.head()?, binding.iter().nth(2)?)))
        .collect();
    let (test, result) = clause(lisp, operands[1])?;
    while lisp.eval(test, env)?.is_nil() {
        lisp.spend(operands.len() + steps.len())?;
        lisp.eval_body(&operands[2..], env)?;
        let mut pending = Vec::new();
        for &(name, step) in &steps {
            let value = lisp.eval(step, env)?;
            if in_turn { lisp.assign(name, value, env) } else { pending.push((name, value)) }
        }
        pending.into_iter().for_each(|(name, value)| lisp.assign(name, value, env));
    }
    lisp.eval_body(&result, env)
}
