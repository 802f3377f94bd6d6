//! Strings, characters, symbols, reading and printing.

use std::cmp::Ordering;

use super::{MANY, Native, native, optional};
use crate::fuf::lisp::forms::SIGNALLED;
use crate::fuf::lisp::{Condition, Eval, Kind, Lisp, Style, Value, swap_case};
use crate::fuf::reader::Reader;

pub const FUNCTIONS: &[Native] = &[
    native("string symbol-name", 1..=1, |l, a| convert(l, a[0], str::to_owned)),
    native("string-upcase", 1..=1, |l, a| convert(l, a[0], str::to_uppercase)),
    native("string-downcase", 1..=1, |l, a| convert(l, a[0], str::to_lowercase)),
    native("string-capitalize", 1..=1, |l, a| convert(l, a[0], capitalize)),
    native("string-trim", 2..=2, |l, a| trim(l, a, |text, bag| text.trim_matches(bag))),
    native("string-left-trim", 2..=2, |l, a| trim(l, a, |text, bag| text.trim_start_matches(bag))),
    native("string-right-trim", 2..=2, |l, a| trim(l, a, |text, bag| text.trim_end_matches(bag))),
    native("string= char=", 2..=2, |l, a| compare(l, a, str::to_owned, Ordering::is_eq)),
    native("string/= char/=", 2..=2, |l, a| compare(l, a, str::to_owned, Ordering::is_ne)),
    native("string< char<", 2..=2, |l, a| compare(l, a, str::to_owned, Ordering::is_lt)),
    native("string> char>", 2..=2, |l, a| compare(l, a, str::to_owned, Ordering::is_gt)),
    native("string-equal char-equal", 2..=2, |l, a| {
        compare(l, a, str::to_lowercase, Ordering::is_eq)
    }),
    native("string-lessp", 2..=2, |l, a| compare(l, a, str::to_lowercase, Ordering::is_lt)),
    native("char-upcase", 1..=1, |l, a| recase(l, a[0], char::is_lowercase)),
    native("char-downcase", 1..=1, |l, a| recase(l, a[0], char::is_uppercase)),
    native("char-code", 1..=1, |l, a| Ok(l.new_integer(l.character(a[0])? as i64))),
    native("code-char", 1..=1, |l, a| {
        let character = u32::try_from(l.index(a[0])?).ok().and_then(char::from_u32);
        Ok(character.map_or(Value::NIL, |c| l.value(Kind::Character(c))))
    }),
    native("alpha-char-p", 1..=1, |l, a| l.truth(l.character(a[0])?.is_alphabetic())),
    native("upper-case-p", 1..=1, |l, a| l.truth(l.character(a[0])?.is_uppercase())),
    native("lower-case-p", 1..=1, |l, a| l.truth(l.character(a[0])?.is_lowercase())),
    native("digit-char-p", 1..=1, |l, a| {
        Ok(l.character(a[0])?.to_digit(10).map_or(Value::NIL, |digit| l.new_integer(digit.into())))
    }),
    native("parse-integer", 1..=1, |l, a| match l.string(a[0])?.trim().parse::<i64>() {
        Ok(integer) if integer != i64::MIN => Ok(l.new_integer(integer)),
        _ => l.expected("the digits of an integer", a[0]),
    }),
    native("intern find-symbol", 1..=2, |l, a| {
        let is_keyword = a.len() == 2 && l.package_name(a[1])?.eq_ignore_ascii_case("keyword");
        intern(l, if is_keyword { ":" } else { "" }, a[0])
    }),
    native("make-symbol", 1..=1, |l, a| intern(l, "#:", a[0])),
    native("gensym gentemp", 0..=1, |l, a| {
        l.world.gensyms += 1;
        let prefix = optional(a, 0).as_str().unwrap_or("G");
        let name = l.new_string(&format!("{prefix}{}", l.world.gensyms))?;
        intern(l, "#:", name)
    }),
    native("read-from-string", 1..=1, read_from_string),
    native("princ-to-string", 1..=1, |l, a| {
        l.print(a[0], Style::Plain).and_then(|text| l.new_string(&text))
    }),
    native("prin1-to-string write-to-string", 1..=1, |l, a| {
        l.print(a[0], Style::Readable).and_then(|text| l.new_string(&text))
    }),
    native("format", 2..=MANY, |l, a| match a[0].is_nil() {
        true => l.format(l.string(a[1])?, &a[2..]).and_then(|text| l.new_string(&text)),
        false => Ok(Value::NIL),
    }),
    native("print princ prin1 pprint write-line write-string", 1..=2, |_, a| Ok(a[0])),
    native("terpri fresh-line finish-output force-output warn", 0..=MANY, |_, _| Ok(Value::NIL)),
    native("error", 1..=MANY, |l, a| {
        let message =
            a[0].as_str().map_or(Ok(a[0].to_string()), |control| l.format(control, &a[1..]))?;
        let message = message.trim().replace('\n', " ");
        l.signal(Condition::Simple, format!("{SIGNALLED}{message}"))
    }),
];

pub fn capitalize(text: &str) -> String {
    let (mut result, mut in_word) = (String::new(), false);
    for c in text.chars() {
        result.push(if c.is_uppercase() == in_word { swap_case(c) } else { c });
        in_word = c.is_alphanumeric();
    }
    result
}

fn convert<'a>(lisp: &mut Lisp<'a>, value: Value<'a>, change: fn(&str) -> String) -> Eval<'a> {
    let text = lisp.text(value)?;
    lisp.new_string(&change(&text))
}

fn trim<'a>(
    lisp: &mut Lisp<'a>,
    arguments: &[Value<'a>],
    cut: for<'t> fn(&'t str, &[char]) -> &'t str,
) -> Eval<'a> {
    let bag = lisp
        .elements(arguments[0])?
        .into_iter()
        .map(|c| lisp.character(c))
        .collect::<Eval<Vec<_>>>()?;
    let text = lisp.text(arguments[1])?;
    lisp.new_string(cut(&text, &bag))
}

fn compare<'a>(
    lisp: &mut Lisp<'a>,
    texts: &[Value<'a>],
    fold: fn(&str) -> String,
    holds: fn(Ordering) -> bool,
) -> Eval<'a> {
    let order = fold(&lisp.text(texts[0])?).cmp(&fold(&lisp.text(texts[1])?));
    lisp.truth(holds(order))
}

fn recase<'a>(lisp: &Lisp<'a>, value: Value<'a>, changes: fn(char) -> bool) -> Eval<'a> {
    let c = lisp.character(value)?;
    Ok(lisp.value(Kind::Character(if changes(c) { swap_case(c) } else { c })))
}

fn intern<'a>(lisp: &mut Lisp<'a>, mark: &str, name: Value<'a>) -> Eval<'a> {
    let name = lisp.string(name)?;
    lisp.spend(name.len() / 4)?;
    Ok(lisp.new_symbol(&mark.chars().chain(name.chars().map(swap_case)).collect::<String>()))
}

fn read_from_string<'a>(lisp: &mut Lisp<'a>, arguments: &[Value<'a>]) -> Eval<'a> {
    let text = lisp.string(arguments[0])?;
    lisp.spend(8 + text.len())?;
    let mut reader =
        Reader::new(lisp.arena, text, lisp.here.file, lisp.options.limits).at_origin(lisp.here);
    let form = reader.next_form(lisp.variable("*features*", None).unwrap_or(Value::NIL));
    lisp.spend(2 * reader.unabbreviated)?;
    match (reader.errors.first(), form) {
        (None, Some(form)) if reader.has_read_time_forms => lisp.evaluate_read_time_forms(form),
        (None, Some(form)) => Ok(form),
        (Some(error), _) => lisp.fail(format!("cannot read `{}`: {}", arguments[0], error.title)),
        (None, None) => lisp.fail(format!("there is no form in `{}`", arguments[0])),
    }
}
