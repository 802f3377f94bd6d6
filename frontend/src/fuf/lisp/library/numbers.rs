//! Arithmetic and comparison.

use std::cmp::Ordering;

use num_rational::Rational64;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub};

use super::{MANY, Native, native};
use crate::fuf::lisp::{Eval, Kind, Lisp, Number, Value};

pub const FUNCTIONS: &[Native] = &[
    native("+", 0..=MANY, |l, a| fold(l, ADD, l.new_integer(0), a)),
    native("*", 0..=MANY, |l, a| fold(l, MULTIPLY, l.new_integer(1), a)),
    native("-", 1..=MANY, |l, a| invert(l, SUBTRACT, 0, a)),
    native("/", 1..=MANY, |l, a| invert(l, DIVIDE, 1, a)),
    native("1+", 1..=1, |l, a| fold(l, ADD, a[0], &[l.new_integer(1)])),
    native("1-", 1..=1, |l, a| fold(l, SUBTRACT, a[0], &[l.new_integer(1)])),
    native(
        "abs",
        1..=1,
        |l, a| if sign(l, a[0])?.is_lt() { invert(l, SUBTRACT, 0, a) } else { Ok(a[0]) },
    ),
    native("float", 1..=1, |l, a| fold(l, ADD, a[0], &[l.value(Kind::Number(Number::Float(0.0)))])),
    native("expt", 2..=2, |l, a| {
        let exponent = l.index(a[1])?;
        l.spend(exponent)?;
        fold(l, MULTIPLY, l.new_integer(1), &vec![a[0]; exponent])
    }),
    native("floor", 1..=2, |l, a| {
        divide(l, a, Rounding::Down).and_then(|[q, r]| l.values(q, &[r]))
    }),
    native("ceiling", 1..=2, |l, a| {
        divide(l, a, Rounding::Up).and_then(|[q, r]| l.values(q, &[r]))
    }),
    native("truncate", 1..=2, |l, a| {
        divide(l, a, Rounding::ToZero).and_then(|[q, r]| l.values(q, &[r]))
    }),
    native("round", 1..=2, |l, a| {
        divide(l, a, Rounding::ToEven).and_then(|[q, r]| l.values(q, &[r]))
    }),
    native("mod", 2..=2, |l, a| Ok(divide(l, a, Rounding::Down)?[1])),
    native("rem", 2..=2, |l, a| Ok(divide(l, a, Rounding::ToZero)?[1])),
    native("min", 1..=MANY, |l, a| extreme(l, a, Ordering::Less)),
    native("max", 1..=MANY, |l, a| extreme(l, a, Ordering::Greater)),
    native("=", 1..=MANY, |l, a| ordered(l, a, Ordering::is_eq)),
    native("<", 1..=MANY, |l, a| ordered(l, a, Ordering::is_lt)),
    native(">", 1..=MANY, |l, a| ordered(l, a, Ordering::is_gt)),
    native("<=", 1..=MANY, |l, a| ordered(l, a, Ordering::is_le)),
    native(">=", 1..=MANY, |l, a| ordered(l, a, Ordering::is_ge)),
    native("/=", 1..=MANY, |l, a| {
        let numbers = a.iter().map(|&value| l.number(value)).collect::<Eval<Vec<_>>>()?;
        l.spend(a.len().saturating_mul(a.len()))?;
        l.truth(
            (1..a.len())
                .all(|at| numbers[..at].iter().all(|other| other.compare(numbers[at]).is_ne())),
        )
    }),
    native("zerop", 1..=1, |l, a| l.truth(sign(l, a[0])?.is_eq())),
    native("plusp", 1..=1, |l, a| l.truth(sign(l, a[0])?.is_gt())),
    native("minusp", 1..=1, |l, a| l.truth(sign(l, a[0])?.is_lt())),
    native("evenp", 1..=1, |l, a| l.truth(l.integer(a[0])? % 2 == 0)),
    native("oddp", 1..=1, |l, a| l.truth(l.integer(a[0])? % 2 != 0)),
];

type Operation = (fn(&Rational64, &Rational64) -> Option<Rational64>, fn(f64, f64) -> f64);

const ADD: Operation = (Rational64::checked_add, |a, b| a + b);
const SUBTRACT: Operation = (Rational64::checked_sub, |a, b| a - b);
const MULTIPLY: Operation = (Rational64::checked_mul, |a, b| a * b);
const DIVIDE: Operation = (Rational64::checked_div, |a, b| a / b);

const OUT_OF_RANGE: &str = "this arithmetic overflows 64 bits, or divides by zero";

fn fold<'a>(
    lisp: &Lisp<'a>,
    (exact, float): Operation,
    first: Value<'a>,
    more: &[Value<'a>],
) -> Eval<'a> {
    let total = more.iter().try_fold(lisp.number(first)?, |total, &next| {
        total.combine(lisp.number(next)?, exact, float).map_or_else(|| lisp.fail(OUT_OF_RANGE), Ok)
    })?;
    Ok(lisp.value(Kind::Number(total)))
}

/// `-` and `/`, which start from `identity` when they have one operand.
fn invert<'a>(
    lisp: &Lisp<'a>,
    operation: Operation,
    identity: i64,
    operands: &[Value<'a>],
) -> Eval<'a> {
    match operands {
        [_] => fold(lisp, operation, lisp.new_integer(identity), operands),
        _ => fold(lisp, operation, operands[0], &operands[1..]),
    }
}

enum Rounding {
    Down,
    Up,
    ToZero,
    ToEven,
}

/// The quotient and the remainder.
fn divide<'a>(
    lisp: &Lisp<'a>,
    operands: &[Value<'a>],
    rounding: Rounding,
) -> Eval<'a, [Value<'a>; 2]> {
    let quotient = lisp.number(fold(lisp, DIVIDE, operands[0], &operands[1..])?)?;
    // The quotient's floor, and how the rest compares with nothing and with a half.
    let (floor, is_whole, half) = match quotient {
        Number::Exact(ratio) => {
            let (above, below) = (*ratio.numer(), *ratio.denom());
            let rest = above.rem_euclid(below);
            (above.div_euclid(below), rest == 0, rest.cmp(&(below - rest)))
        }
        _ => match quotient.as_float() {
            float if float.abs() > 9e18 => return lisp.fail(OUT_OF_RANGE),
            float => (
                float.floor() as i64,
                float == float.floor(),
                (float - float.floor()).total_cmp(&0.5),
            ),
        },
    };
    let goes_up = match rounding {
        Rounding::Down => false,
        Rounding::Up => !is_whole,
        Rounding::ToZero => !is_whole && floor < 0,
        Rounding::ToEven => half.is_gt() || half.is_eq() && floor % 2 != 0,
    };
    let whole = lisp.new_integer(floor + i64::from(goes_up));
    Ok([whole, fold(lisp, SUBTRACT, operands[0], &[fold(lisp, MULTIPLY, whole, &operands[1..])?])?])
}

fn sign<'a>(lisp: &Lisp<'a>, value: Value<'a>) -> Eval<'a, Ordering> {
    Ok(lisp.number(value)?.compare(0.into()))
}

fn extreme<'a>(lisp: &Lisp<'a>, values: &[Value<'a>], better: Ordering) -> Eval<'a> {
    values.iter().try_fold(values[0], |best, &next| {
        Ok(if lisp.number(next)?.compare(lisp.number(best)?) == better { next } else { best })
    })
}

fn ordered<'a>(lisp: &Lisp<'a>, values: &[Value<'a>], holds: fn(Ordering) -> bool) -> Eval<'a> {
    let numbers = values.iter().map(|&value| lisp.number(value)).collect::<Eval<Vec<_>>>()?;
    lisp.truth(numbers.windows(2).all(|pair| holds(pair[0].compare(pair[1]))))
}
