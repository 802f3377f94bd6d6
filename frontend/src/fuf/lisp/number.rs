//! Integers, ratios and floats.

use std::cmp::Ordering;
use std::fmt;

use num_rational::Rational64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number<'a> {
    Exact(Rational64),
    Float(f64),
    /// An integer beyond 64 bits, which can be a leaf but takes no part in arithmetic.
    Huge(&'a str),
}

impl<'a> Number<'a> {
    /// `None` if `text` does not have the syntax of a number.
    pub fn parse(text: &'a str) -> Option<Result<Self, String>> {
        let digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        if !unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return None;
        }
        let out_of_range = || format!("the number `{text}` is out of range");
        // The most negative integer is left out because it cannot be negated.
        let integer = |text: &str| text.parse::<i64>().ok().filter(|&value| value != i64::MIN);
        if digits(unsigned.strip_suffix('.').unwrap_or(unsigned)) {
            let text = text.trim_start_matches('+').trim_end_matches('.');
            return Some(Ok(integer(text).map_or(Number::Huge(text), Number::from)));
        }
        if unsigned.split_once('/').is_some_and(|(above, below)| digits(above) && digits(below)) {
            let (above, below) = text.split_once('/')?;
            return Some(match (integer(above), integer(below)) {
                (_, Some(0)) => Err(format!("`{text}` divides by zero")),
                (Some(above), Some(below)) => Ok(Number::Exact(Rational64::new(above, below))),
                _ => Err(out_of_range()),
            });
        }
        let float: f64 = text.to_lowercase().replace(['d', 'f', 's', 'l'], "e").parse().ok()?;
        Some(if float.is_finite() { Ok(Number::Float(float)) } else { Err(out_of_range()) })
    }

    pub fn as_integer(self) -> Option<i64> {
        match self {
            Number::Exact(ratio) if ratio.is_integer() => Some(*ratio.numer()),
            _ => None,
        }
    }

    pub fn as_float(self) -> f64 {
        match self {
            Number::Exact(ratio) => *ratio.numer() as f64 / *ratio.denom() as f64,
            Number::Float(float) => float,
            Number::Huge(digits) => digits.parse().unwrap_or(f64::INFINITY),
        }
    }

    pub fn compare(self, other: Self) -> Ordering {
        match (self, other) {
            (Number::Exact(a), Number::Exact(b)) => a.cmp(&b),
            _ => self.as_float().partial_cmp(&other.as_float()).unwrap_or(Ordering::Equal),
        }
    }

    /// `None` on overflow or division by zero.
    pub fn combine(
        self,
        other: Self,
        exact: fn(&Rational64, &Rational64) -> Option<Rational64>,
        float: fn(f64, f64) -> f64,
    ) -> Option<Self> {
        match (self, other) {
            (Number::Huge(_), _) | (_, Number::Huge(_)) => None,
            (Number::Exact(a), Number::Exact(b)) => {
                exact(&a, &b).filter(|ratio| *ratio.numer() != i64::MIN).map(Number::Exact)
            }
            _ => Some(float(self.as_float(), other.as_float()))
                .filter(|result| result.is_finite())
                .map(Number::Float),
        }
    }
}

impl From<i64> for Number<'_> {
    fn from(value: i64) -> Self {
        Number::Exact(value.into())
    }
}

impl fmt::Display for Number<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Number::Exact(ratio) => write!(f, "{ratio}"),
            Number::Huge(digits) => f.write_str(digits),
            Number::Float(float) => match format!("{float:?}") {
                text if text.contains('.') => f.write_str(&text),
                text => f.write_str(&text.replace('e', ".0e")),
            },
        }
    }
}
