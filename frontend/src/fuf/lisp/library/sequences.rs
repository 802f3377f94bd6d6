//! Functions on whole lists, vectors and strings, and mapping.

use super::lists::append;
use super::search::Matcher;
use super::{MANY, Native, keyed, native};
use crate::fuf::lisp::{Eval, Kind, Lisp, Value};

pub const FUNCTIONS: &[Native] = &[
    native("length list-length", 1..=1, |l, a| {
        l.elements(a[0]).map(|all| l.new_integer(all.len() as i64))
    }),
    native("elt aref svref char schar", 2..=2, |l, a| {
        let element = match a[0].kind {
            Kind::Vector(cells) => cells.get(l.index(a[1])?).map(|cell| cell.get()),
            _ => l.elements(a[0])?.get(l.index(a[1])?).copied(),
        };
        element.map_or_else(|| l.fail(format!("`{}` has no element {}", a[0], a[1])), Ok)
    }),
    native("vector", 0..=MANY, |l, a| build(l, "vector", a)),
    native("copy-seq", 1..=1, |l, a| l.elements(a[0]).and_then(|all| rebuild(l, a[0], &all))),
    native("reverse nreverse", 1..=1, |l, a| {
        let mut elements = l.elements(a[0])?;
        elements.reverse();
        rebuild(l, a[0], &elements)
    }),
    native("subseq", 2..=3, |l, a| {
        let elements = l.elements(a[0])?;
        let end =
            a.get(2).filter(|end| end.is_true()).map_or(Ok(elements.len()), |&end| l.index(end))?;
        match elements.get(l.index(a[1])?..end) {
            Some(part) => rebuild(l, a[0], part),
            None => l.fail(format!("`{}` has no part from {} to {end}", a[0], a[1])),
        }
    }),
    native("concatenate", 1..=MANY, |l, a| {
        let parts = a[1..].iter().map(|&part| l.elements(part)).collect::<Eval<Vec<_>>>()?;
        build(l, l.symbol(a[0])?, &parts.concat())
    }),
    native("coerce", 2..=2, |l, a| {
        if !matches!(a[1].name(), Some("list" | "vector" | "string")) {
            return l.fail(format!("`coerce` to `{}` is not supported", a[1]));
        }
        l.elements(a[0]).and_then(|all| build(l, l.symbol(a[1])?, &all))
    }),
    native("search", 2..=2, |l, a| {
        let (part, whole) = (l.elements(a[0])?, l.elements(a[1])?);
        l.spend(part.len().saturating_mul(whole.len()) / 16)?;
        let starts_at = |&at: &usize| part.iter().zip(&whole[at..]).all(|(a, b)| a.eql(*b));
        let found = (0..(whole.len() + 1).saturating_sub(part.len())).find(starts_at);
        Ok(found.map_or(Value::NIL, |at| l.new_integer(at as i64)))
    }),
    native("remove-duplicates delete-duplicates", 1..=MANY, |l, a| {
        let (matcher, elements) = (Matcher::from_keywords(l, &a[1..])?, l.elements(a[0])?);
        let mut kept = Vec::new();
        for (at, &element) in elements.iter().enumerate() {
            let rivals = if matcher.from_end { &elements[..at] } else { &elements[at + 1..] };
            if !matcher.is_among(l, element, rivals)? {
                kept.push(element);
            }
        }
        rebuild(l, a[0], &kept)
    }),
    native("sort stable-sort", 2..=4, |l, a| {
        let ([key], elements) = (l.keywords(&a[2..], [":key"])?, l.elements(a[0])?);
        let sorted = merge_sort(l, &elements, a[1], key)?;
        rebuild(l, a[0], &sorted)
    }),
    native("reduce", 2..=MANY, reduce),
    native("mapcar", 2..=MANY, |l, a| map(l, a, None).and_then(|results| l.new_list(&results))),
    native("mapc", 2..=MANY, |l, a| map(l, a, None).map(|_| a[1])),
    native("mapcan", 2..=MANY, |l, a| map(l, a, None).and_then(|results| append(l, &results))),
    native("maplist", 2..=2, |l, a| {
        let mut tails = vec![a[1]; l.items(a[1])?.len()];
        for at in 1..tails.len() {
            tails[at] = l.halves(tails[at - 1])?.1;
        }
        let tails = l.new_list(&tails)?;
        l.call_named("mapcar", &[a[0], tails])
    }),
    native("map", 3..=MANY, |l, a| {
        let results = map(l, &a[1..], None)?;
        if a[0].is_nil() { Ok(a[0]) } else { build(l, l.symbol(a[0])?, &results) }
    }),
    native("some", 2..=MANY, |l, a| Ok(map(l, a, Some(true))?.pop().unwrap_or(Value::NIL))),
    native("notany", 2..=MANY, |l, a| {
        map(l, a, Some(true)).and_then(|all| l.truth(all.iter().all(|v| v.is_nil())))
    }),
    native("every", 2..=MANY, |l, a| {
        map(l, a, Some(false)).and_then(|all| l.truth(all.iter().all(|v| v.is_true())))
    }),
];

/// A sequence of the same type as `model`.
pub fn rebuild<'a>(lisp: &mut Lisp<'a>, model: Value<'a>, elements: &[Value<'a>]) -> Eval<'a> {
    match model.kind {
        Kind::String(_) => build(lisp, "string", elements),
        Kind::Vector(_) => build(lisp, "vector", elements),
        _ => lisp.new_list(elements),
    }
}

fn build<'a>(lisp: &mut Lisp<'a>, type_name: &str, elements: &[Value<'a>]) -> Eval<'a> {
    match type_name {
        "list" => lisp.new_list(elements),
        "vector" => {
            lisp.spend(elements.len()).map(|()| Value::vector(lisp.arena, elements, lisp.here))
        }
        "string" => {
            let text = elements
                .iter()
                .map(|&element| lisp.character(element))
                .collect::<Eval<String>>()?;
            lisp.new_string(&text)
        }
        _ => lisp.fail(format!(
            "the type `{type_name}` is not supported here: use `list`, `vector` or `string`"
        )),
    }
}

/// Calls the first argument on the elements of the others, until a result's truth is `stop`.
fn map<'a>(
    lisp: &mut Lisp<'a>,
    arguments: &[Value<'a>],
    stop: Option<bool>,
) -> Eval<'a, Vec<Value<'a>>> {
    let columns =
        arguments[1..].iter().map(|&column| lisp.elements(column)).collect::<Eval<Vec<_>>>()?;
    let mut results = Vec::new();
    for at in 0..columns.iter().map(Vec::len).min().unwrap_or(0) {
        let row: Vec<_> = columns.iter().map(|column| column[at]).collect();
        results.push(lisp.call(arguments[0], &row)?);
        if Some(results[at].is_true()) == stop {
            break;
        }
    }
    Ok(results)
}

fn reduce<'a>(lisp: &mut Lisp<'a>, arguments: &[Value<'a>]) -> Eval<'a> {
    let [mut total, key, from_end] =
        lisp.keywords(&arguments[2..], [":initial-value", ":key", ":from-end"])?;
    let (mut elements, from_end) =
        (lisp.elements(arguments[1])?, from_end.is_some_and(Value::is_true));
    if from_end {
        elements.reverse();
    }
    for element in elements {
        let next = keyed(lisp, key, element)?;
        total = Some(match total {
            Some(total) => {
                lisp.call(arguments[0], &if from_end { [next, total] } else { [total, next] })?
            }
            None => next,
        });
    }
    total.map_or_else(|| lisp.call(arguments[0], &[]), Ok)
}

/// The standard library's sorts can neither fail nor bear an inconsistent order.
fn merge_sort<'a>(
    lisp: &mut Lisp<'a>,
    elements: &[Value<'a>],
    less: Value<'a>,
    key: Option<Value<'a>>,
) -> Eval<'a, Vec<Value<'a>>> {
    if elements.len() < 2 {
        return Ok(elements.to_vec());
    }
    let (left, right) = elements.split_at(elements.len() / 2);
    let (left, right) = (merge_sort(lisp, left, less, key)?, merge_sort(lisp, right, less, key)?);
    let (mut left, mut right, mut merged) = (&left[..], &right[..], Vec::new());
    while let ([first, ..], [second, ..]) = (left, right) {
        let keys = [keyed(lisp, key, *second)?, keyed(lisp, key, *first)?];
        let side = if lisp.call(less, &keys)?.is_true() { &mut right } else { &mut left };
        merged.extend(side.split_off_first());
    }
    merged.extend(left.iter().chain(right));
    Ok(merged)
}
