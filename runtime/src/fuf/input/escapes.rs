//! Text with line breaks, written on one line.
//!
//! Lisp's strings have no escape for a line break. So an FD has `#"…"` for a string and `#:"…"` for
//! a symbol, with `\n`, `\r`, `\t` and `\uXXXX` between the quotes.

use std::fmt::Write;

/// Whether some program that reads lines would end one at `char`.
pub fn is_line_break(char: char) -> bool {
    matches!(char, '\n'..='\r' | '\x1c'..='\x1e' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Makes a space of each line break in `text` from `start` on. CR with LF is one.
#[cfg(feature = "program")]
#[inline]
pub fn join_lines(text: &mut String, start: usize) {
    // As a signed number, a byte beyond ASCII is small too.
    let are_plain = |bytes: &[u8]| bytes.iter().fold(true, |all, &byte| all & (byte as i8 >= 0x20));
    let bytes = &text.as_bytes()[start..];
    // The last chunk overlaps the others, so no loop goes through the bytes that are left over.
    let is_plain = match bytes.last_chunk::<16>() {
        Some(last) => {
            bytes.as_chunks::<16>().0.iter().all(|chunk| are_plain(chunk)) && are_plain(last)
        }
        None => are_plain(bytes),
    };
    if !is_plain && text[start..].contains(is_line_break) {
        let joined = text[start..].replace("\r\n", " ").replace(is_line_break, " ");
        text.replace_range(start.., &joined);
    }
}

/// `text` in quotes, with no line break left.
pub fn escaped(text: &str) -> String {
    let mut out = String::from('"');
    for char in text.chars() {
        match char {
            '"' | '\\' => out.extend(['\\', char]),
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            _ if is_line_break(char) => drop(write!(out, "\\u{:04x}", char as u32)),
            _ => out.push(char),
        }
    }
    out + "\""
}

/// What stands between the quotes, or `None` if it has an unknown escape.
pub fn unescaped(written: &str) -> Option<String> {
    let (mut chars, mut out) = (written.chars(), String::new());
    while let Some(char) = chars.next() {
        out.push(match char {
            '\\' => match chars.next()? {
                same @ ('"' | '\\') => same,
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                'u' => {
                    let digit = |code, _| Some(code * 16 + chars.next()?.to_digit(16)?);
                    char::from_u32((0..4).try_fold(0, digit)?)?
                }
                _ => return None,
            },
            _ => char,
        });
    }
    Some(out)
}
