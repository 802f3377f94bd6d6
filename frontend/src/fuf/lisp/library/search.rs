//! Functions that test the elements of a sequence, with `:test`, `:test-not` and `:key`.

use super::sequences::rebuild;
use super::{MANY, Native, keyed, native};
use crate::fuf::lisp::{Eval, Lisp, Value};

macro_rules! searches {
    ($($run:ident: $item:literal $holds:literal $fails:literal;)* $(($names:literal, $other:expr))*) => {
        pub const FUNCTIONS: &[Native] = &[
            $(
                native($item, 2..=MANY, |l, a| $run(l, &Matcher::new(l, Wanted::Item, a)?, a[1])),
                native($holds, 2..=MANY, |l, a| $run(l, &Matcher::new(l, Wanted::Holds, a)?, a[1])),
                native($fails, 2..=MANY, |l, a| $run(l, &Matcher::new(l, Wanted::Fails, a)?, a[1])),
            )*
            $(native($names, 2..=MANY, $other),)*
        ];
    };
}

searches! {
    member: "member" "member-if" "member-if-not";
    assoc: "assoc" "assoc-if" "assoc-if-not";
    rassoc: "rassoc" "rassoc-if" "rassoc-if-not";
    find: "find" "find-if" "find-if-not";
    position: "position" "position-if" "position-if-not";
    count: "count" "count-if" "count-if-not";
    remove: "remove delete" "remove-if delete-if" "remove-if-not delete-if-not";
    ("adjoin", adjoin)
    ("union", union)
    ("intersection", |l, a| partition(l, a, true).and_then(|common| l.new_list(&common)))
    ("set-difference", |l, a| partition(l, a, false).and_then(|own| l.new_list(&own)))
    ("subsetp", |l, a| partition(l, a, false).and_then(|own| l.truth(own.is_empty())))
    ("substitute", substitute)
}

#[derive(Clone, Copy)]
enum Wanted {
    Item,
    Holds,
    Fails,
}

#[derive(Clone, Copy)]
pub struct Matcher<'a> {
    /// The first argument of `test`, unless that is a predicate.
    item: Option<Value<'a>>,
    test: Option<Value<'a>>,
    negated: bool,
    key: Option<Value<'a>>,
    pub from_end: bool,
}

impl<'a> Matcher<'a> {
    /// `arguments` are an item or a predicate, a sequence, and keywords.
    fn new(lisp: &Lisp<'a>, wanted: Wanted, arguments: &[Value<'a>]) -> Eval<'a, Self> {
        let matcher = Self::from_keywords(lisp, &arguments[2..])?;
        Ok(match wanted {
            Wanted::Item => Self { item: Some(arguments[0]), ..matcher },
            _ => Self {
                test: Some(arguments[0]),
                negated: matches!(wanted, Wanted::Fails),
                ..matcher
            },
        })
    }

    pub fn from_keywords(lisp: &Lisp<'a>, keywords: &[Value<'a>]) -> Eval<'a, Self> {
        let [test, test_not, key, from_end] =
            lisp.keywords(keywords, [":test", ":test-not", ":key", ":from-end"])?;
        let from_end = from_end.is_some_and(Value::is_true);
        Ok(Self { item: None, test: test.or(test_not), negated: test_not.is_some(), key, from_end })
    }

    fn matches(&self, lisp: &mut Lisp<'a>, element: Value<'a>) -> Eval<'a, bool> {
        lisp.spend(1)?;
        let element = keyed(lisp, self.key, element)?;
        let holds = match (self.test, self.item) {
            (Some(test), Some(item)) => lisp.call(test, &[item, element])?.is_true(),
            (Some(predicate), None) => lisp.call(predicate, &[element])?.is_true(),
            (None, item) => item.is_some_and(|item| item.eql(element)),
        };
        Ok(holds != self.negated)
    }

    fn first(&self, lisp: &mut Lisp<'a>, elements: &[Value<'a>]) -> Eval<'a, Option<usize>> {
        for step in 0..elements.len() {
            let at = if self.from_end { elements.len() - 1 - step } else { step };
            if self.matches(lisp, elements[at])? {
                return Ok(Some(at));
            }
        }
        Ok(None)
    }

    /// Whether `element` is among `others`, with the key applied to both.
    pub fn is_among(
        &self,
        lisp: &mut Lisp<'a>,
        element: Value<'a>,
        others: &[Value<'a>],
    ) -> Eval<'a, bool> {
        let matcher = Self { item: Some(keyed(lisp, self.key, element)?), ..*self };
        Ok(matcher.first(lisp, others)?.is_some())
    }
}

fn member<'a>(lisp: &mut Lisp<'a>, matcher: &Matcher<'a>, list: Value<'a>) -> Eval<'a> {
    let items = lisp.items(list)?;
    matcher.first(lisp, &items)?.map_or(Ok(Value::NIL), |at| lisp.tail(list, at))
}

fn assoc<'a>(lisp: &mut Lisp<'a>, matcher: &Matcher<'a>, list: Value<'a>) -> Eval<'a> {
    entry(lisp, matcher, list, "a")
}

fn rassoc<'a>(lisp: &mut Lisp<'a>, matcher: &Matcher<'a>, list: Value<'a>) -> Eval<'a> {
    entry(lisp, matcher, list, "d")
}

fn entry<'a>(lisp: &mut Lisp<'a>, matcher: &Matcher<'a>, list: Value<'a>, side: &str) -> Eval<'a> {
    for entry in lisp.items(list)? {
        if entry.is_true() && matcher.matches(lisp, lisp.follow(entry, side)?)? {
            return Ok(entry);
        }
    }
    Ok(Value::NIL)
}

fn find<'a>(lisp: &mut Lisp<'a>, matcher: &Matcher<'a>, sequence: Value<'a>) -> Eval<'a> {
    let elements = lisp.elements(sequence)?;
    Ok(matcher.first(lisp, &elements)?.map_or(Value::NIL, |at| elements[at]))
}

fn position<'a>(lisp: &mut Lisp<'a>, matcher: &Matcher<'a>, sequence: Value<'a>) -> Eval<'a> {
    let elements = lisp.elements(sequence)?;
    Ok(matcher.first(lisp, &elements)?.map_or(Value::NIL, |at| lisp.new_integer(at as i64)))
}

fn count<'a>(lisp: &mut Lisp<'a>, matcher: &Matcher<'a>, sequence: Value<'a>) -> Eval<'a> {
    let matching = filter(lisp, sequence, |lisp, element| matcher.matches(lisp, element))?;
    Ok(lisp.new_integer(matching.len() as i64))
}

fn remove<'a>(lisp: &mut Lisp<'a>, matcher: &Matcher<'a>, sequence: Value<'a>) -> Eval<'a> {
    let kept = filter(lisp, sequence, |lisp, element| Ok(!matcher.matches(lisp, element)?))?;
    rebuild(lisp, sequence, &kept)
}

fn substitute<'a>(lisp: &mut Lisp<'a>, arguments: &[Value<'a>]) -> Eval<'a> {
    let Some(&sequence) = arguments.get(2) else {
        return lisp.fail("`substitute` is given no sequence");
    };
    let matcher = Matcher::new(lisp, Wanted::Item, &arguments[1..])?;
    let mut elements = lisp.elements(sequence)?;
    for element in &mut elements {
        if matcher.matches(lisp, *element)? {
            *element = arguments[0];
        }
    }
    rebuild(lisp, sequence, &elements)
}

fn adjoin<'a>(lisp: &mut Lisp<'a>, arguments: &[Value<'a>]) -> Eval<'a> {
    let (matcher, items) =
        (Matcher::from_keywords(lisp, &arguments[2..])?, lisp.items(arguments[1])?);
    let is_new = !matcher.is_among(lisp, arguments[0], &items)?;
    lisp.new_dotted(&arguments[..usize::from(is_new)], arguments[1])
}

fn union<'a>(lisp: &mut Lisp<'a>, arguments: &[Value<'a>]) -> Eval<'a> {
    let own = partition(lisp, arguments, false)?;
    lisp.new_dotted(&own, arguments[1])
}

/// The elements of the first list that are, or are not, in the second: last first, as in SBCL.
fn partition<'a>(
    lisp: &mut Lisp<'a>,
    arguments: &[Value<'a>],
    shared: bool,
) -> Eval<'a, Vec<Value<'a>>> {
    let (matcher, others) =
        (Matcher::from_keywords(lisp, &arguments[2..])?, lisp.items(arguments[1])?);
    let mut kept = filter(lisp, arguments[0], |lisp, element| {
        Ok(matcher.is_among(lisp, element, &others)? == shared)
    })?;
    if !others.is_empty() {
        kept.reverse();
    }
    Ok(kept)
}

fn filter<'a>(
    lisp: &mut Lisp<'a>,
    sequence: Value<'a>,
    keeps: impl Fn(&mut Lisp<'a>, Value<'a>) -> Eval<'a, bool>,
) -> Eval<'a, Vec<Value<'a>>> {
    let mut kept = Vec::new();
    for element in lisp.elements(sequence)? {
        if keeps(lisp, element)? {
            kept.push(element);
        }
    }
    Ok(kept)
}
