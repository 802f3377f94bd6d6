//! `fd-p` and `grammar-p`: whether a value has the shape of an FD.
//!
//! They only answer. The faults of the grammar that is compiled are reported when it is lowered.

use super::{MANY, Native, native};
use crate::fuf::lisp::{Eval, Kind, Lisp, Value};

pub const FUNCTIONS: &[Native] = &[
    native("fd-p", 1..=MANY, |l, a| is_fd(l, a[0]).and_then(|holds| l.truth(holds))),
    native("grammar-p", 0..=MANY, |l, a| {
        let grammar = a.first().copied().unwrap_or(l.global("*u-grammar*"));
        let is_one_alt = |(pair, rest): (Value, Value)| pair.head() == Some("alt") && rest.is_nil();
        let holds = grammar.split().is_some_and(is_one_alt) && is_fd(l, grammar)?;
        l.truth(holds)
    }),
];

fn is_fd<'a>(lisp: &mut Lisp<'a>, fd: Value<'a>) -> Eval<'a, bool> {
    let is_flag = |item: &Value| item.name().is_some_and(|name| name.starts_with('%'));
    let mut pending = vec![fd];
    while let Some(fd) = pending.pop() {
        lisp.spend(1)?;
        if fd.as_cons().is_none() {
            continue;
        }
        let Some(pairs) = fd.proper() else { return Ok(false) };
        lisp.spend(pairs.len())?;
        for pair in pairs.into_iter().filter(|pair| !is_flag(pair)) {
            let parts = pair.proper().unwrap_or_default();
            lisp.spend(parts.len())?;
            let (Some(left), Some(&last)) = (parts.first(), parts.last()) else { return Ok(false) };
            let value = parts.get(1).copied().unwrap_or(Value::NIL);
            let is_procedural =
                |name: &str| lisp.world.procedural_types.iter().any(|it| *it.attribute == *name);
            match left.name() {
                _ if left.as_cons().is_some() => return Ok(false),
                Some("alt" | "ralt") => match last.proper() {
                    Some(branches) => pending.extend(branches),
                    None => return Ok(false),
                },
                Some("opt") => pending.push(last),
                Some("pattern" | "fset" | "cset") if !value.is_list() => return Ok(false),
                Some("pattern" | "fset" | "cset" | "control" | "test") => {}
                Some(name) if is_procedural(name) => {}
                // The path may lead to a pattern or its kin.
                _ if matches!(left.kind, Kind::Path(_)) && value.head().is_some() => {}
                _ => pending.push(value),
            }
        }
    }
    Ok(true)
}
