//! Integers of any size as words, ordinals, roman numerals and fractions. A number that a notation
//! cannot express is written in digits.

use super::Morphology;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    Digits,
    Words,
    Roman,
}

/// An optional minus sign, then decimal digits.
#[derive(Clone, Copy)]
pub struct Integer<'a>(&'a str);

#[rustfmt::skip]
const UNITS: [&str; 20] = [
    "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven",
    "twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen",
];
const TENS: [&str; 8] =
    ["twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"];
#[rustfmt::skip]
const SCALES: [&str; 21] = [
    "thousand", "million", "billion", "trillion", "quadrillion", "quintillion", "sextillion",
    "septillion", "octillion", "nonillion", "decillion", "undecillion", "duodecillion",
    "tredecillion", "quattuordecillion", "quindecillion", "sexdecillion", "septendecillion",
    "octodecillion", "novemdecillion", "vigintillion",
];
#[rustfmt::skip]
const ORDINAL_ENDINGS: [(&str, &str); 8] = [
    ("one", "first"), ("two", "second"), ("three", "third"), ("five", "fifth"), ("eight", "eighth"),
    ("nine", "ninth"), ("twelve", "twelfth"), ("ty", "tieth"),
];
#[rustfmt::skip]
const ROMAN: [(usize, &str); 13] = [
    (1000, "M"), (900, "CM"), (500, "D"), (400, "CD"), (100, "C"), (90, "XC"), (50, "L"),
    (40, "XL"), (10, "X"), (9, "IX"), (5, "V"), (4, "IV"), (1, "I"),
];

impl<'a> Integer<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let digits = Self(text).digits();
        (!digits.is_empty() && digits.iter().all(u8::is_ascii_digit)).then_some(Self(text))
    }

    fn is_negative(self) -> bool {
        self.0.starts_with('-')
    }

    fn digits(self) -> &'a [u8] {
        &self.0.as_bytes()[usize::from(self.is_negative())..]
    }

    fn has_name(self) -> bool {
        self.digits().len() <= 3 * (SCALES.len() + 1)
    }
}

fn value_of(digits: &[u8]) -> usize {
    digits.iter().fold(0, |value, digit| value * 10 + usize::from(digit - b'0'))
}

pub fn cardinal(number: Integer, notation: Notation, out: &mut String) {
    match (notation, number.0.parse()) {
        (Notation::Words, _) if number.has_name() => words(number, out),
        (Notation::Roman, Ok(mut rest @ 1..4000)) => {
            for (value, letters) in ROMAN {
                out.extend(std::iter::repeat_n(letters, rest / value));
                rest %= value;
            }
        }
        _ => out.push_str(number.0),
    }
}

pub fn ordinal(number: Integer, notation: Notation, morphology: Morphology, out: &mut String) {
    cardinal(number, notation, out);
    if out.ends_with(|last: char| last.is_ascii_digit()) {
        let mut last_two = number.digits().rchunks(2).next().map_or(0, value_of);
        if number.is_negative() && morphology == Morphology::Fuf {
            last_two = 100 - last_two;
        }
        out.push_str(match (last_two, last_two % 10) {
            (11..=13, _) => "th",
            (_, 1) => "st",
            (_, 2) => "nd",
            (_, 3) => "rd",
            _ => "th",
        });
    } else if notation == Notation::Words {
        make_ordinal(out);
    }
}

pub fn fraction(num: Integer, den: Integer, notation: Notation, out: &mut String) {
    if den.0 == "1" {
        return cardinal(num, notation, out);
    }
    if notation != Notation::Words || !num.has_name() || !den.has_name() {
        return out.extend([num.0, "/", den.0]);
    }
    if (num.0, den.0) == ("1", "2") {
        return out.push_str("half");
    }
    words(num, out);
    if den.0 == "2" {
        return out.push_str(" halves");
    }
    out.push('-');
    words(den, out);
    make_ordinal(out);
    if num.0 != "1" {
        out.push('s');
    }
}

/// Turns the number in words at the end of `out` into its ordinal.
fn make_ordinal(out: &mut String) {
    let irregular = ORDINAL_ENDINGS.into_iter().find(|(cardinal, _)| out.ends_with(cardinal));
    let (cardinal, ordinal) = irregular.unwrap_or(("", "th"));
    out.replace_range(out.len() - cardinal.len().., ordinal);
}

fn words(number: Integer, out: &mut String) {
    if number.is_negative() {
        out.push_str("negative ");
    }
    let start = out.len();
    for (scale, group) in number.digits().rchunks(3).map(value_of).enumerate().rev() {
        if group >= 100 {
            out.extend([UNITS[group / 100], " hundred "]);
        }
        match group % 100 {
            0 => {}
            rest @ ..20 => out.extend([UNITS[rest], " "]),
            rest if rest % 10 == 0 => out.extend([TENS[rest / 10 - 2], " "]),
            rest => out.extend([TENS[rest / 10 - 2], "-", UNITS[rest % 10], " "]),
        }
        if group > 0 && scale > 0 {
            out.extend([SCALES[scale - 1], " "]);
        }
    }
    if out.len() == start {
        out.push_str(UNITS[0]);
    } else {
        out.pop();
    }
}
