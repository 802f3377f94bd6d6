//! Joining as FUF 5.4 does it: each pair of neighbours is judged by the characters at its edges,
//! whatever they belong to.

use super::{Style, is_stop, push_with_ascii_capital};
use crate::fuf::linearizer::tokens::{Kind, Token, Tokens};

pub fn join(tokens: &mut Tokens, style: Style, out: &mut String) {
    let first = drop_leading_stops(tokens);
    // After a plain word, the stop needs no fitting.
    let ends_plainly = tokens.ends_plainly();
    let is_ending = |&last: &Token| {
        matches!(tokens.text_of(last), "." | ";" | ":" | "!" | "?") && last.kind != Kind::AfterAn
    };
    if !ends_plainly && !tokens.list[first..].last().is_some_and(is_ending) {
        tokens.push(Kind::After, if style.question { "?" } else { "." });
    }
    let list = &tokens.list[first..];
    let mut needs_capital = style.capital;
    for (index, &token) in list.iter().enumerate() {
        let (text, space) = match list.get(index + 1) {
            Some(&next) => fit(tokens, token, next),
            None => (tokens.text_of(token), false),
        };
        if needs_capital || token.capital && token.kind != Kind::AfterAn {
            push_capitalized(text, out);
            needs_capital &= text.is_empty() || text.starts_with('<');
        } else {
            out.push_str(text);
        }
        if space {
            out.push(' ');
        }
    }
    if ends_plainly {
        out.push(if style.question { '?' } else { '.' });
    }
}

/// Returns the index of the first token that is left.
fn drop_leading_stops(tokens: &mut Tokens) -> usize {
    let text = tokens.text.as_bytes();
    let kept = tokens.list.iter_mut().position(|Token { span, kind, capital }| {
        while !span.is_empty() && is_stop(text[span.start]) && *kind != Kind::AfterAn {
            span.start += 1;
            *capital = false;
        }
        !span.is_empty()
    });
    kept.unwrap_or(tokens.list.len())
}

/// What is printed of `token` before `next`, and whether a space follows.
fn fit(tokens: &Tokens, token: Token, next: Token) -> (&str, bool) {
    let text = tokens.text_of(token);
    let bytes = tokens.text.as_bytes();
    let (first, last) = (bytes[token.span.start], bytes[token.span.end - 1]);
    let following = bytes[next.span.start];
    let wants_an = next.kind == Kind::AfterAn;
    if token.kind == Kind::Indefinite {
        let is_vowel = matches!(following, b'a' | b'e' | b'i' | b'o' | b'u') && !next.capital;
        return (if wants_an || is_vowel { "an" } else { "a" }, true);
    }
    if matches!(first, b'(' | b'[' | b'<' | b'"' | b'\'' | b'`') {
        return (text, false);
    }
    match following {
        _ if wants_an => (text, true),
        b')' | b']' | b'>' | b'"' | b'\'' | b'`' => (text, false),
        _ if !is_stop(following) => (text, true),
        // The later stop wins, but an abbreviation keeps its dot.
        _ if is_stop(last) && (last != b'.' || following == b'.') => {
            (&text[..text.len() - 1], false)
        }
        _ => (text, false),
    }
}

/// Lisp changes the case only of letters that come in pairs.
fn push_capitalized(text: &str, out: &mut String) {
    if text.bytes().next().is_none_or(|first| first.is_ascii()) {
        return push_with_ascii_capital(text, out);
    }
    let mut rest = text.chars();
    let Some(first) = rest.next() else { return };
    let paired = first.to_uppercase().find(|upper| upper.to_lowercase().eq([first]));
    out.push(paired.unwrap_or(first));
    out.push_str(rest.as_str());
}
