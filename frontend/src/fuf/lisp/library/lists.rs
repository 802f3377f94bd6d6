//! Conses, lists and trees.

use super::{MANY, Native, count, native, optional};
use crate::fuf::lisp::{Equality, Eval, Lisp, Value};

macro_rules! accessors {
    ($($names:literal $steps:literal)*) => {
        pub const ACCESSORS: &[Native] = &[$(native($names, 1..=1, |l, a| l.follow(a[0], $steps))),*];

        /// The `car`s and `cdr`s that an accessor takes, as `a`s and `d`s, the last first.
        pub fn accessor_steps(name: &str) -> Option<&'static str> {
            let accessors = [$(($names, $steps)),*];
            let found = accessors.iter().find(|(names, _)| names.split(' ').any(|known| known == name));
            found.map(|(_, steps)| *steps)
        }
    };
}

accessors! {
    "car first" "a" "cdr rest" "d" "caar" "aa" "cadr second" "ad" "cdar" "da" "cddr" "dd"
    "caaar" "aaa" "caadr" "aad" "cadar" "ada" "caddr third" "add"
    "cdaar" "daa" "cdadr" "dad" "cddar" "dda" "cdddr" "ddd"
    "cadddr fourth" "addd" "cddddr" "dddd" "fifth" "adddd" "sixth" "addddd" "seventh" "adddddd"
    "eighth" "addddddd" "ninth" "adddddddd" "tenth" "addddddddd"
}

pub const FUNCTIONS: &[Native] = &[
    native("cons", 2..=2, |l, a| l.new_dotted(&a[..1], a[1])),
    native("list", 0..=MANY, |l, a| l.new_list(a)),
    native("list*", 1..=MANY, |l, a| l.new_dotted(&a[..a.len() - 1], a[a.len() - 1])),
    native("make-list", 1..=3, |l, a| {
        let (length, [initial]) = (l.index(a[0])?, l.keywords(&a[1..], [":initial-element"])?);
        l.spend(length)?;
        l.new_list(&vec![initial.unwrap_or(Value::NIL); length])
    }),
    native("append", 0..=MANY, append),
    native("nconc", 0..=MANY, |l, a| {
        let mut joined = optional(a, a.len().wrapping_sub(1));
        for &list in a.iter().rev().skip(1) {
            if let Some(end) = last(l, list, 1)?.as_cons() {
                l.store(&end.cdr, joined)?;
                joined = list;
            }
        }
        Ok(joined)
    }),
    native("nth", 2..=2, |l, a| l.tail(a[1], l.index(a[0])?).and_then(|tail| l.follow(tail, "a"))),
    native("nthcdr", 2..=2, |l, a| l.tail(a[1], l.index(a[0])?)),
    native("last", 1..=2, |l, a| last(l, a[0], count(l, a, 1)?)),
    native("butlast nbutlast", 1..=2, |l, a| {
        let items = l.items(a[0])?;
        l.new_list(&items[..items.len().saturating_sub(count(l, a, 1)?)])
    }),
    native("copy-list", 1..=1, |l, a| {
        let (items, tail) = a[0].unroll();
        l.new_dotted(&items, tail)
    }),
    native("copy-tree copy-alist", 1..=1, |l, a| rewrite(l, a[0], &mut |_, _| Ok(None))),
    native("subst nsubst", 3..=5, |l, a| {
        let [test] = l.keywords(&a[3..], [":test"])?;
        let test = test.unwrap_or(l.new_symbol("eql"));
        rewrite(l, a[2], &mut |l, part| Ok(l.call(test, &[a[1], part])?.is_true().then_some(a[0])))
    }),
    native("sublis", 2..=4, |l, a| {
        rewrite(l, a[1], &mut |l, part| {
            let entry = l.call_named("assoc", &[&[part, a[0]], &a[2..]].concat())?;
            Ok(entry.split().map(|(_, replacement)| replacement))
        })
    }),
    native("acons", 3..=3, |l, a| {
        l.new_dotted(&a[..1], a[1]).and_then(|entry| l.new_dotted(&[entry], a[2]))
    }),
    native("getf", 2..=3, |l, a| {
        for field in l.items(a[0])?.chunks_exact(2) {
            if l.equal(field[0], a[1], Equality::Eql)? {
                return Ok(field[1]);
            }
        }
        Ok(optional(a, 2))
    }),
    native("rplaca", 2..=2, |l, a| match a[0].as_cons() {
        Some(cons) => l.store(&cons.car, a[1]).map(|()| a[0]),
        None => l.expected("a cons", a[0]),
    }),
    native("rplacd", 2..=2, |l, a| match a[0].as_cons() {
        Some(cons) => l.store(&cons.cdr, a[1]).map(|()| a[0]),
        None => l.expected("a cons", a[0]),
    }),
];

impl<'a> Lisp<'a> {
    /// Takes the `car` for each `a` and the `cdr` for each `d`, from the right.
    pub fn follow(&self, list: Value<'a>, steps: &str) -> Eval<'a> {
        steps.chars().rev().try_fold(list, |list, step| {
            self.halves(list).map(|(car, cdr)| if step == 'a' { car } else { cdr })
        })
    }

    /// `list` without its first `count` elements.
    pub fn tail(&mut self, mut list: Value<'a>, mut count: usize) -> Eval<'a> {
        while count > 0 && list.is_true() {
            self.spend(1)?;
            (list, count) = (self.halves(list)?.1, count - 1);
        }
        Ok(list)
    }
}

pub fn append<'a>(lisp: &mut Lisp<'a>, lists: &[Value<'a>]) -> Eval<'a> {
    let Some((&last, others)) = lists.split_last() else { return Ok(Value::NIL) };
    let mut items = Vec::new();
    for &list in others {
        items.append(&mut lisp.items(list)?);
    }
    lisp.new_dotted(&items, last)
}

fn last<'a>(lisp: &mut Lisp<'a>, list: Value<'a>, count: usize) -> Eval<'a> {
    lisp.halves(list)?;
    lisp.tail(list, list.iter().count().saturating_sub(count))
}

type Replace<'r, 'a> = dyn FnMut(&mut Lisp<'a>, Value<'a>) -> Eval<'a, Option<Value<'a>>> + 'r;

/// Copies `tree`, but for the parts that `replace` has another value for.
fn rewrite<'a>(lisp: &mut Lisp<'a>, tree: Value<'a>, replace: &mut Replace<'_, 'a>) -> Eval<'a> {
    let (mut items, mut rest) = (Vec::new(), tree);
    let tail = loop {
        match (replace(lisp, rest)?, rest.split()) {
            (Some(replacement), _) => break replacement,
            (None, None) => break rest,
            (None, Some((first, more))) => {
                items.push(lisp.nested(|lisp| rewrite(lisp, first, replace))?);
                rest = more;
            }
        }
    };
    let copy = lisp.new_dotted(&items, tail)?;
    Ok(if items.is_empty() { copy } else { Value { span: tree.span, ..copy } })
}
