//! Runs a `loop`.

use super::loop_clauses::{Clause, Driver, Gather, parse};
use crate::fuf::lisp::value::Cons;
use crate::fuf::lisp::{Env, Eval, Kind, Lisp, Value};

/// What a `for` clause has left to give.
enum Supply<'a> {
    Items(std::vec::IntoIter<Value<'a>>),
    Tails {
        rest: Value<'a>,
        tails: bool,
        by: Value<'a>,
    },
    Count {
        next: Value<'a>,
        to: Option<Value<'a>>,
        by: Value<'a>,
        step: &'static str,
        within: &'static str,
    },
    Equals {
        next: Value<'a>,
        then: Value<'a>,
    },
}

struct Run<'a> {
    env: Env<'a>,
    name: &'a str,
    result: Value<'a>,
    /// The last cell of each list being gathered, by its `into` variable.
    ends: Vec<(Option<&'a str>, &'a Cons<'a>)>,
}

pub fn run<'a>(lisp: &mut Lisp<'a>, words: &[Value<'a>], env: Env<'a>) -> Eval<'a> {
    let parsed = parse(lisp, words)?;
    let name = parsed.name.unwrap_or("nil");
    lisp.block(name, env, |lisp, env| {
        let mut run =
            Run { env, name, result: initial_result(lisp, &parsed.clauses)?, ends: Vec::new() };
        let mut supplies = Vec::new();
        for clause in &parsed.clauses {
            supplies.push(run.prepare(lisp, clause)?);
        }
        for &(variable, gather) in &parsed.targets {
            lisp.bind(variable, nothing_gathered(lisp, gather), &mut run.env)?;
        }
        lisp.eval_body(&parsed.initially, run.env)?;
        'passes: loop {
            lisp.spend(2 + words.len() / 4)?;
            for (clause, supply) in parsed.clauses.iter().zip(&mut supplies) {
                let goes_on = match supply {
                    Some((pattern, supply)) => match run.draw(lisp, supply)? {
                        Some(value) => run.set(lisp, *pattern, value, false).map(|()| true)?,
                        None => false,
                    },
                    None => run.perform(lisp, clause)?,
                };
                if !goes_on {
                    break 'passes;
                }
            }
        }
        lisp.eval_body(&parsed.finally, run.env)?;
        lisp.values(run.result, &[])
    })
}

fn nothing_gathered<'a>(lisp: &Lisp<'a>, gather: Gather) -> Value<'a> {
    if matches!(gather, Gather::Sum | Gather::Count) { lisp.new_integer(0) } else { Value::NIL }
}

fn initial_result<'a>(lisp: &Lisp<'a>, clauses: &[Clause<'a>]) -> Eval<'a> {
    let mut pending: Vec<_> = clauses.iter().collect();
    while let Some(clause) = pending.pop() {
        match clause {
            Clause::Always(..) => return lisp.truth(true),
            Clause::Gather(gather, _, None) => return Ok(nothing_gathered(lisp, *gather)),
            Clause::If(_, then, otherwise) => pending.extend(then.iter().chain(otherwise)),
            _ => {}
        }
    }
    Ok(Value::NIL)
}

impl<'a> Run<'a> {
    /// Binds a clause's variables. For a `for`, gives its pattern and its values.
    fn prepare(
        &mut self,
        lisp: &mut Lisp<'a>,
        clause: &Clause<'a>,
    ) -> Eval<'a, Option<(Value<'a>, Supply<'a>)>> {
        let env = self.env;
        let (mut pattern, driver) = match *clause {
            Clause::For(pattern, driver) => (pattern, driver),
            Clause::With(pattern, form) => {
                let value = lisp.eval(form, env)?;
                return self.set(lisp, pattern, value, true).map(|()| None);
            }
            _ => return Ok(None),
        };
        let (zero, one) = (lisp.new_integer(0), lisp.new_integer(1));
        let supply = match driver {
            Driver::Repeat(count) => Supply::Count {
                next: zero,
                to: Some(lisp.eval(count, env)?),
                by: one,
                step: "+",
                within: "<",
            },
            Driver::Elements { of, tails, by } => match lisp.eval(of, env)? {
                rest if rest.is_list() => {
                    let by =
                        by.map_or(Ok(lisp.value(Kind::Symbol("cdr"))), |by| lisp.eval(by, env))?;
                    Supply::Tails { rest, tails, by }
                }
                sequence => Supply::Items(lisp.elements(sequence)?.into_iter()),
            },
            Driver::Count { from, to, by, down, inclusive } => Supply::Count {
                next: lisp.eval(from.unwrap_or(zero), env)?,
                to: to.map(|to| lisp.eval(to, env)).transpose()?,
                by: lisp.eval(by.unwrap_or(one), env)?,
                step: if down { "-" } else { "+" },
                within: [["<", "<="], [">", ">="]][usize::from(down)][usize::from(inclusive)],
            },
            Driver::Equals { first, then } => Supply::Equals { next: first, then },
            Driver::Table { of, keys, other } => {
                pattern = lisp.new_list(&if keys { [pattern, other] } else { [other, pattern] })?;
                let table = lisp.eval(of, env)?;
                let entries = lisp.entries(table)?.into_iter().map(|entry| lisp.new_list(&entry));
                Supply::Items(entries.collect::<Eval<Vec<_>>>()?.into_iter())
            }
        };
        self.set(lisp, pattern, Value::NIL, true)?;
        Ok(Some((pattern, supply)))
    }

    fn draw(&self, lisp: &mut Lisp<'a>, supply: &mut Supply<'a>) -> Eval<'a, Option<Value<'a>>> {
        Ok(match supply {
            Supply::Items(items) => items.next(),
            Supply::Tails { rest, tails, .. } if rest.is_nil() || *tails && !rest.is_list() => None,
            Supply::Tails { rest, tails, by } => {
                let value = if *tails { *rest } else { lisp.halves(*rest)?.0 };
                *rest = lisp.call(*by, &[*rest])?;
                Some(value)
            }
            Supply::Count { next, to, by, step, within } => match *to {
                Some(to) if lisp.call_named(within, &[*next, to])?.is_nil() => None,
                _ => Some(std::mem::replace(next, lisp.call_named(step, &[*next, *by])?)),
            },
            Supply::Equals { next, then } => {
                Some(lisp.eval(std::mem::replace(next, *then), self.env)?)
            }
        })
    }

    /// Assigns the variables of `pattern`, or binds them if they are `new`.
    fn set(
        &mut self,
        lisp: &mut Lisp<'a>,
        pattern: Value<'a>,
        value: Value<'a>,
        new: bool,
    ) -> Eval<'a, ()> {
        match pattern.split() {
            Some((first, rest)) => lisp.nested(|lisp| {
                let (car, cdr) = lisp.halves(value)?;
                self.set(lisp, first, car, new)?;
                self.set(lisp, rest, cdr, new)
            })?,
            None if pattern.is_nil() => {}
            None if new => lisp.bind(pattern, value, &mut self.env)?,
            None => lisp.assign(lisp.symbol(pattern)?, value, self.env),
        }
        Ok(())
    }

    /// Returns whether the loop goes on.
    fn perform(&mut self, lisp: &mut Lisp<'a>, clause: &Clause<'a>) -> Eval<'a, bool> {
        let env = self.env;
        let returned = match clause {
            Clause::With(..) | Clause::For(..) => None,
            Clause::While(wanted, test) => return Ok(lisp.eval(*test, env)?.is_true() == *wanted),
            Clause::Always(wanted, test) => {
                (lisp.eval(*test, env)?.is_true() != *wanted).then_some(Value::NIL)
            }
            Clause::Thereis(test) => Some(lisp.eval(*test, env)?).filter(|value| value.is_true()),
            Clause::Return(form) => Some(lisp.eval(*form, env)?),
            Clause::Do(body) => lisp.eval_body(body, env).map(|_| None)?,
            Clause::Gather(gather, form, into) => {
                let value = lisp.eval(*form, env)?;
                self.gather(lisp, *gather, value, *into).map(|()| None)?
            }
            Clause::If(test, then, otherwise) => {
                let chosen = if lisp.eval(*test, env)?.is_true() { then } else { otherwise };
                for clause in chosen {
                    if !lisp.nested(|lisp| self.perform(lisp, clause))? {
                        return Ok(false);
                    }
                }
                None
            }
        };
        returned.map_or(Ok(true), |value| lisp.return_from(self.name, value, env).map(|_| false))
    }

    fn gather(
        &mut self,
        lisp: &mut Lisp<'a>,
        gather: Gather,
        value: Value<'a>,
        into: Option<&'a str>,
    ) -> Eval<'a, ()> {
        let mut total = into.and_then(|name| lisp.variable(name, self.env)).unwrap_or(self.result);
        match gather {
            Gather::Collect | Gather::Append => {
                for item in if gather == Gather::Collect { vec![value] } else { lisp.items(value)? }
                {
                    let cell = lisp.new_list(&[item])?;
                    let end = self.ends.iter().position(|(target, _)| *target == into);
                    match end.map(|at| self.ends.swap_remove(at).1) {
                        // Through `into`, the item could be the very list that it joins.
                        Some(end) if into.is_some() => lisp.store(&end.cdr, cell)?,
                        Some(end) => end.cdr.set(cell),
                        None => total = cell,
                    }
                    self.ends.extend(cell.as_cons().map(|end| (into, end)));
                }
            }
            Gather::Sum => total = lisp.call_named("+", &[total, value])?,
            Gather::Count => {
                total = lisp.call_named("+", &[total, lisp.new_integer(value.is_true().into())])?
            }
            _ if total.is_nil() => total = value,
            Gather::Maximize => total = lisp.call_named("max", &[total, value])?,
            Gather::Minimize => total = lisp.call_named("min", &[total, value])?,
        }
        match into {
            Some(name) => lisp.assign(name, total, self.env),
            None => self.result = total,
        }
        Ok(())
    }
}
