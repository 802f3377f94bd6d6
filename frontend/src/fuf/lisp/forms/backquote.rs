//! Fills in backquoted templates. What is built keeps the places of the template.

use crate::fuf::lisp::{Env, Eval, Kind, Lisp, Value};

/// `level` counts the backquotes around `template`, less the commas.
pub fn fill<'a>(lisp: &mut Lisp<'a>, template: Value<'a>, level: usize, env: Env<'a>) -> Eval<'a> {
    match marked(template) {
        Some(("#:unquote", form)) if level == 1 => lisp.eval(form, env),
        Some(("#:splice", _)) if level == 1 => {
            Err(lisp.error_at(template.span, "`,@` has no list to splice into").into())
        }
        _ => Ok(Value {
            span: template.span,
            ..lisp.nested(|lisp| build(lisp, template, level, env))?
        }),
    }
}

fn build<'a>(lisp: &mut Lisp<'a>, template: Value<'a>, level: usize, env: Env<'a>) -> Eval<'a> {
    match (template.kind, marked(template)) {
        (Kind::Cons(cons), Some((mark, _))) => {
            let level = if mark == "#:backquote" { level + 1 } else { level - 1 };
            let operands = fill_list(lisp, cons.cdr.get(), level, env)?;
            lisp.new_dotted(&[cons.car.get()], operands)
        }
        (Kind::Cons(_), None) => fill_list(lisp, template, level, env),
        (Kind::Vector(_), _) => {
            let items = lisp.elements(template)?;
            let list = lisp.new_list(&items)?;
            let list = fill_list(lisp, list, level, env)?;
            Ok(Value::vector(lisp.arena, &lisp.items(list)?, template.span))
        }
        (Kind::Path(steps), _) => {
            let steps = fill_list(lisp, *steps, level, env)?;
            lisp.items(steps).and_then(|steps| lisp.new_path(&steps))
        }
        _ => Ok(template),
    }
}

fn fill_list<'a>(lisp: &mut Lisp<'a>, mut rest: Value<'a>, level: usize, env: Env<'a>) -> Eval<'a> {
    let mut items = Vec::new();
    // `(a . ,b)` reads as `(a #:unquote b)`.
    while let (Some((first, more)), None) = (rest.split(), marked(rest)) {
        rest = more;
        match marked(first) {
            Some(("#:splice", form)) if level == 1 => {
                let spliced = lisp.eval(form, env)?;
                if rest.is_nil() {
                    return lisp.new_dotted(&items, spliced);
                }
                items.extend(lisp.items(spliced)?);
            }
            _ => items.push(fill(lisp, first, level, env)?),
        }
    }
    let tail = fill(lisp, rest, level, env)?;
    lisp.new_dotted(&items, tail)
}

fn marked(template: Value<'_>) -> Option<(&str, Value<'_>)> {
    let mark =
        template.head().filter(|head| matches!(*head, "#:backquote" | "#:unquote" | "#:splice"))?;
    Some((mark, template.as_pair()?.1))
}
