//! The text of one token to its symbol, number, string or character.

use bumpalo::Bump;

use crate::fuf::lisp::{Kind, Number, swap_case};

pub const CHARACTER_NAMES: [(&str, char); 6] = [
    ("Space", ' '),
    ("Newline", '\n'),
    ("Linefeed", '\n'),
    ("Tab", '\t'),
    ("Return", '\r'),
    ("Page", '\x0c'),
];

pub fn word<'a>(text: &'a str, arena: &'a Bump) -> Result<Kind<'a>, String> {
    if text.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'-' || byte == b'^') {
        return Ok(Kind::symbol(text));
    }
    if let Some(number) = Number::parse(text) {
        return number.map(Kind::Number);
    }
    if text.starts_with('#') && !text.starts_with("#:") {
        return radix_number(text).ok_or_else(|| format!("the syntax `{text}` is not supported"));
    }
    let (mut name, mut in_bars, mut characters) = (String::new(), false, text.chars());
    while let Some(c) = characters.next() {
        match c {
            '|' => in_bars = !in_bars,
            '\\' => name.extend(characters.next().map(swap_case)),
            _ if in_bars => name.push(swap_case(c)),
            ':' if name == "keyword" => name = ":".to_owned(),
            // There is one package, so a prefix says nothing.
            ':' if !text.starts_with([':', '#']) => name.clear(),
            _ => name.extend(c.to_lowercase()),
        }
    }
    if name.is_empty() && text.ends_with(':') {
        return Err(format!("`{text}` names a package but no symbol"));
    }
    Ok(Kind::symbol(arena.alloc_str(&name)))
}

fn radix_number<'a>(text: &str) -> Option<Kind<'a>> {
    let radix = match text.get(1..2)? {
        "x" | "X" => 16,
        "o" | "O" => 8,
        "b" | "B" => 2,
        _ => return None,
    };
    let value = i64::from_str_radix(&text[2..], radix).ok().filter(|&value| value != i64::MIN)?;
    Some(Kind::Number(value.into()))
}

pub fn string<'a>(text: &'a str, arena: &'a Bump) -> &'a str {
    let inside = &text[1..text.len() - 1];
    if !inside.contains('\\') {
        return inside;
    }
    let mut characters = inside.chars();
    let unescaped = std::iter::from_fn(|| match characters.next()? {
        '\\' => characters.next(),
        c => Some(c),
    });
    arena.alloc_str(&unescaped.collect::<String>())
}

pub fn character(text: &str) -> Result<char, String> {
    let name = &text[2..];
    let named = || CHARACTER_NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    (name.parse().ok())
        .or_else(|| named().map(|&(_, c)| c))
        .ok_or_else(|| format!("there is no character `{text}`"))
}
