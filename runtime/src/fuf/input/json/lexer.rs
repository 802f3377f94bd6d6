//! The tokens of JSON.

use crate::fuf::input::{InputError, Read};

pub(super) struct Lexer<'t> {
    text: &'t str,
    pub at: usize,
    /// Where the last token began.
    pub start: usize,
}

/// What `peek` gives at the end. No UTF-8 text holds it.
pub(super) const END: u8 = 0xff;

/// The number of bytes before the first quote, backslash or control character.
#[inline(always)]
pub(super) fn plain_length(bytes: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let below = |word: u64, bound: u64| word.wrapping_sub(ONES * bound) & !word & (ONES << 7);
    let mut length = 0;
    while let Some(chunk) = bytes[length..].first_chunk() {
        let word = u64::from_le_bytes(*chunk);
        // Flipping bit 1 puts the quote right after the control characters.
        let found = below(word ^ (ONES * 2), 0x21) | below(word ^ (ONES * u64::from(b'\\')), 1);
        if found != 0 {
            return length + found.trailing_zeros() as usize / 8;
        }
        length += 8;
    }
    length
        + bytes[length..].iter().take_while(|&&byte| !matches!(byte, b'"' | b'\\' | ..0x20)).count()
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str, at: usize) -> Self {
        Self { text, at, start: at }
    }

    /// An error at the last token.
    #[cold]
    pub fn error<T>(&self, message: impl Into<String>) -> Read<T> {
        Err(Box::new(InputError { at: self.start, message: message.into(), is_incomplete: false }))
    }

    /// An error at the token that `peek` saw.
    #[cold]
    pub fn unexpected<T>(&mut self, expected: &str) -> Read<T> {
        let rest = &self.text[self.start..];
        let Some(first) = rest.chars().next() else {
            self.start = self.text.len() - self.text.trim_start().len();
            return self.error("this JSON object is never closed: a `}` or a `]` is missing");
        };
        let word = rest.chars().take_while(|char| char.is_alphanumeric()).take(40);
        let found: String = if first.is_alphanumeric() { word.collect() } else { first.into() };
        let hint = match first {
            '\'' | '“' | '”' | '„' | '‘' | '’' => {
                ": JSON has only straight double quotes"
            }
            '/' | '#' => ": JSON has no comments",
            '}' | ']' if self.text[..self.start].trim_end().ends_with(',') => {
                ": JSON has no comma after the last item"
            }
            _ => "",
        };
        let found = if first.is_ascii_graphic() { found } else { found.escape_debug().to_string() };
        self.error(format!("expected {expected}, found `{found}`{hint}"))
    }

    /// The first byte of the next token.
    #[inline(always)]
    pub fn peek(&mut self) -> u8 {
        loop {
            match self.text.as_bytes().get(self.at).copied().unwrap_or(END) {
                b' ' | b'\n' | b'\t' | b'\r' => self.at += 1,
                byte => {
                    self.start = self.at;
                    return byte;
                }
            }
        }
    }

    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == byte;
        self.at += usize::from(is_next);
        is_next
    }

    #[inline(always)]
    pub fn expect(&mut self, byte: u8, expected: &str) -> Read<()> {
        if self.eat(byte) { Ok(()) } else { self.unexpected(expected) }
    }

    /// Reads a string. Only one with escapes is copied, to `buffer`.
    #[inline(always)]
    pub fn string<'s>(&mut self, buffer: &'s mut String, expected: &str) -> Read<&'s str>
    where
        't: 's,
    {
        self.expect(b'"', expected)?;
        let plain = self.plain();
        if self.text.as_bytes().get(self.at) == Some(&b'"') {
            self.at += 1;
            return Ok(plain);
        }
        plain.clone_into(buffer);
        self.rest_of_string(buffer)?;
        Ok(buffer)
    }

    #[inline(always)]
    fn plain(&mut self) -> &'t str {
        let start = self.at;
        self.at += plain_length(&self.text.as_bytes()[start..]);
        &self.text[start..self.at]
    }

    fn rest_of_string(&mut self, out: &mut String) -> Read<()> {
        loop {
            match self.text.as_bytes()[self.at..] {
                [b'"', ..] => {
                    self.at += 1;
                    return Ok(());
                }
                [] | [b'\n' | b'\r', ..] | [b'\\'] => {
                    return self.error("this string is not closed on its line");
                }
                [b'\\', ..] => match self.escape() {
                    Ok(char) => out.push(char),
                    Err(message) => return self.error(message),
                },
                [byte, ..] => {
                    return self.error(format!("in a string, write this byte as \\u{byte:04x}"));
                }
            }
            out.push_str(self.plain());
        }
    }

    fn escape(&mut self) -> Result<char, &'static str> {
        let letter = self.text.as_bytes()[self.at + 1];
        if letter != b'u' {
            let index = br#""\/bfnrt"#.iter().position(|&known| known == letter);
            let index = index.ok_or("this string has an unknown escape: a backslash is `\\\\`")?;
            self.at += 2;
            return Ok(b"\"\\/\x08\x0c\n\r\t"[index].into());
        }
        let first = self.code_unit().ok_or("`\\u` takes four hexadecimal digits")?;
        let second = (0xd800..0xdc00).contains(&first).then(|| self.code_unit()).flatten();
        let decoded = char::decode_utf16([first].into_iter().chain(second)).next();
        decoded.and_then(Result::ok).ok_or("this string has half of a surrogate pair")
    }

    fn code_unit(&mut self) -> Option<u16> {
        let digits = self.text.get(self.at..self.at + 6)?.strip_prefix("\\u")?;
        self.at += 6;
        u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
    }

    /// Reads a number as written, `true`, `false` or `null`.
    pub fn literal(&mut self) -> Read<&'t str> {
        let rest = &self.text[self.at..];
        let is_part =
            |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.');
        let word = &rest[..rest.bytes().take_while(is_part).count()];
        match word.as_bytes() {
            b"true" | b"false" | b"null" => {}
            [b'1'..=b'9', rest @ ..] if rest.iter().all(u8::is_ascii_digit) => {}
            _ if is_number(word) => {}
            [b'0'..=b'9' | b'+' | b'-' | b'.', ..] => {
                return self.error(format!("`{word:.40}` is not a JSON number"));
            }
            _ => return self.unexpected("a value"),
        }
        self.at += word.len();
        Ok(word)
    }
}

fn is_number(word: &str) -> bool {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = word.strip_prefix('-').unwrap_or(word);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    [whole, fraction, exponent.strip_prefix(['+', '-']).unwrap_or(exponent)]
        .into_iter()
        .all(is_digits)
        && (whole == "0" || !whole.starts_with('0'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_is_classed_alike_at_every_offset() {
        for (byte, offset) in (0..=255).flat_map(|byte| (0..19).map(move |offset| (byte, offset))) {
            let mut bytes = [b'!'; 19];
            bytes[offset] = byte;
            let ends = byte < 0x20 || byte == b'"' || byte == b'\\';
            assert_eq!(plain_length(&bytes), if ends { offset } else { 19 }, "{byte}");
        }
    }
}
