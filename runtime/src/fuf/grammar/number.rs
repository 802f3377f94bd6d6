//! Lisp's numbers, as far as grammars use them.

use std::cmp::Ordering;
use std::fmt;

/// A Lisp number. Arithmetic is exact until it meets a float.
#[derive(Clone, Copy, Debug)]
pub enum Number {
    /// A numerator and a positive denominator, in lowest terms. That of an integer is 1.
    Exact(i128, i128),
    /// A finite float, held in double precision whatever its exponent marker.
    Float(f64),
}

/// The error for a number that no [`Number`] can hold: an overflow, or a division by zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfRange;

impl Number {
    /// Reads a number in Lisp's syntax. `None` if Lisp would read `text` as a symbol.
    pub fn parse(text: &str) -> Option<Result<Self, OutOfRange>> {
        match text.parse::<u32>() {
            Ok(small) => Some(Ok(Self::integer(small.into()))),
            Err(_) => Self::parse_any(text),
        }
    }

    #[inline(never)]
    fn parse_any(text: &str) -> Option<Result<Self, OutOfRange>> {
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
        let is_integer = |text: &str| is_digits(text.strip_prefix(['+', '-']).unwrap_or(text));
        let integer = |text: &str| text.parse::<i128>().map_err(|_| OutOfRange);
        let whole = text.strip_suffix('.').unwrap_or(text);
        if is_integer(whole) {
            return Some(integer(whole).map(Self::integer));
        }
        if let Some((above, below)) = text.split_once('/') {
            return (is_integer(above) && is_digits(below))
                .then(|| Self::ratio(integer(above)?, integer(below)?));
        }
        let (mantissa, exponent) = match text.split_once(|c| "esfdlESFDL".contains(c)) {
            Some((mantissa, exponent)) => (mantissa, exponent),
            None => (text, "0"),
        };
        let digits = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa).replacen('.', "", 1);
        (is_digits(&digits) && is_integer(exponent))
            .then(|| Self::float(format!("{mantissa}e{exponent}").parse().map_err(|_| OutOfRange)?))
    }

    /// The exact number `value`/1.
    pub const fn integer(value: i128) -> Self {
        Self::Exact(value, 1)
    }

    fn ratio(above: i128, below: i128) -> Result<Self, OutOfRange> {
        let (mut divisor, mut rest) = (above.unsigned_abs(), below.unsigned_abs());
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        let divisor = i128::try_from(divisor).map_err(|_| OutOfRange)? * below.signum();
        let reduce = |value: i128| value.checked_div(divisor).ok_or(OutOfRange);
        Ok(Self::Exact(reduce(above)?, reduce(below)?))
    }

    fn float(value: f64) -> Result<Self, OutOfRange> {
        value.is_finite().then_some(Self::Float(value)).ok_or(OutOfRange)
    }

    /// Whether it is exact and whole. As in Lisp, `1.0` is not an integer.
    pub fn is_integer(self) -> bool {
        matches!(self, Self::Exact(_, 1))
    }

    fn approximate(self) -> f64 {
        match self {
            Self::Exact(above, below) => above as f64 / below as f64,
            Self::Float(value) => value,
        }
    }

    /// The same text for numbers that are equal, as `1` and `1.0` are.
    pub fn identity(self) -> String {
        match self {
            Self::Exact(_, below) if below > 1 && below.count_ones() == 1 => {
                Self::Float(self.approximate()).to_string()
            }
            Self::Float(value) if value.fract() == 0.0 && value.abs() < 1e38 => {
                (value as i128).to_string()
            }
            _ => self.to_string(),
        }
    }

    /// Orders by value: exactly if both are exact with one denominator, and otherwise as floats.
    pub fn compare(self, other: Self) -> Ordering {
        match (self, other) {
            (Self::Exact(a, b), Self::Exact(c, d)) if b == d => a.cmp(&c),
            _ => self.approximate().partial_cmp(&other.approximate()).unwrap_or(Ordering::Equal),
        }
    }

    fn combine(
        self,
        other: Self,
        exact: impl Fn([i128; 4]) -> Option<(i128, i128)>,
        float: impl Fn(f64, f64) -> f64,
    ) -> Result<Self, OutOfRange> {
        match (self, other) {
            (Self::Exact(a, b), Self::Exact(c, d)) => {
                let (above, below) = exact([a, b, c, d]).ok_or(OutOfRange)?;
                Self::ratio(above, below)
            }
            _ => Self::float(float(self.approximate(), other.approximate())),
        }
    }

    /// Lisp's `+`. It fails on overflow.
    pub fn plus(self, other: Self) -> Result<Self, OutOfRange> {
        let exact = |[a, b, c, d]: [i128; 4]| {
            Some((a.checked_mul(d)?.checked_add(c.checked_mul(b)?)?, b.checked_mul(d)?))
        };
        self.combine(other, exact, |x, y| x + y)
    }

    /// Lisp's `-`. It fails on overflow.
    pub fn minus(self, other: Self) -> Result<Self, OutOfRange> {
        self.plus(other.times(Self::integer(-1))?)
    }

    /// Lisp's `*`. It fails on overflow.
    pub fn times(self, other: Self) -> Result<Self, OutOfRange> {
        let exact = |[a, b, c, d]: [i128; 4]| Some((a.checked_mul(c)?, b.checked_mul(d)?));
        self.combine(other, exact, |x, y| x * y)
    }

    /// Lisp's `/`, which gives a ratio for two integers. It fails on overflow, or for a zero.
    pub fn over(self, other: Self) -> Result<Self, OutOfRange> {
        let exact = |[a, b, c, d]: [i128; 4]| Some((a.checked_mul(d)?, b.checked_mul(c)?));
        self.combine(other, exact, |x, y| x / y)
    }

    /// Lisp's `mod` if `floor`, and else its `rem`. It fails where [`over`](Self::over) would.
    pub fn remainder(self, divisor: Self, floor: bool) -> Result<Self, OutOfRange> {
        let quotient = match self.over(divisor)? {
            Self::Exact(above, below) if floor => Self::integer(above.div_euclid(below)),
            Self::Exact(above, below) => Self::integer(above / below),
            Self::Float(value) => Self::Float(if floor { value.floor() } else { value.trunc() }),
        };
        self.minus(quotient.times(divisor)?)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Exact(value, 1) => write!(out, "{value}"),
            Self::Exact(above, below) => write!(out, "{above}/{below}"),
            Self::Float(value) if value == 0.0 || (1e-3..1e7).contains(&value.abs()) => {
                write!(out, "{value:?}")
            }
            Self::Float(value) => {
                let text = format!("{value:e}");
                out.write_str(&if text.contains('.') { text } else { text.replace('e', ".0e") })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Number {
        Number::parse(text).unwrap().unwrap()
    }

    #[test]
    fn reads_and_prints_as_lisp_does() {
        let cases =
            [("+12.", "12"), ("-6/4", "-3/2"), ("1.50", "1.5"), (".5", "0.5"), ("1d7", "1.0e7")];
        for (written, printed) in cases {
            assert_eq!(number(written).to_string(), printed);
        }
        for symbol in ["+", "-", ".", "1st", "e5", "1/", "1.2.3", "1e", "28pts"] {
            assert!(Number::parse(symbol).is_none(), "{symbol}");
        }
        for too_much in ["1/0", "1e999", "1234567890123456789012345678901234567890"] {
            assert_eq!(Number::parse(too_much).unwrap().unwrap_err(), OutOfRange);
        }
    }

    #[test]
    fn equal_numbers_share_an_identity() {
        assert_eq!(number("2.0").identity(), number("4/2").identity());
        assert_eq!(number("0.5").identity(), number("1/2").identity());
    }

    #[test]
    fn mod_follows_the_divisor_and_rem_the_dividend() {
        assert_eq!(number("-7").remainder(number("3"), true).unwrap().to_string(), "2");
        assert_eq!(number("-7").remainder(number("3"), false).unwrap().to_string(), "-1");
        assert!(number("1").over(number("0")).is_err());
    }
}
