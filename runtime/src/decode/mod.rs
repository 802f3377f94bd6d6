//! The one place where bytes become text.
//!
//! The same text comes out of UTF-8 with or without a byte-order mark, UTF-16 with a mark or
//! recognisable by its first line, and UTF-32 with a mark. Outside UTF-16 and UTF-32, a byte that
//! is not part of valid UTF-8 is read as Windows-1252. CRLF and CR become LF.
//!
//! Nothing is refused: a broken UTF-16 or UTF-32 unit becomes U+FFFD, and binary data comes out
//! with its control characters, for the reader to report at their place. The first thing that had
//! to be guessed is kept as a [`Guess`], for a warning.

#[cfg(feature = "code-pages")]
mod code_page;

use std::char::REPLACEMENT_CHARACTER;
use std::fmt;

#[cfg(feature = "code-pages")]
pub use code_page::{CodePage, UnknownCodePage};

/// Decodes a whole file.
pub fn decode(bytes: &[u8]) -> String {
    decode_with_guess(bytes).0
}

/// As [`decode`], and tells what it had to guess.
pub fn decode_with_guess(bytes: &[u8]) -> (String, Option<Guess>) {
    let mut text = String::with_capacity(bytes.len());
    let mut decoder = Decoder::default();
    decoder.feed(bytes, &mut text);
    decoder.flush(&mut text);
    (text, decoder.take_guess())
}

/// How a text was read that did not say so itself. It displays as a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guess {
    /// Where the guess began: the length that the decoded text had then.
    pub at: usize,
    reading: &'static str,
}

impl fmt::Display for Guess {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.reading)
    }
}

const AS_WINDOWS_1252: &str =
    "this text is not UTF-8, and was read as Windows-1252 (--encoding names another encoding)";
const AS_UTF16: &str =
    "this text is not UTF-8, and was read as UTF-16 (--encoding names another encoding)";
const AS_REPLACED: &str = "this text has a broken character, which was read as U+FFFD";

/// Decodes a stream. The text does not depend on where the chunks are cut, and a complete line is
/// never held back.
#[derive(Clone, Debug, Default)]
pub struct Decoder {
    encoding: Option<Encoding>,
    /// The first line while the encoding is unknown, and then at most an incomplete character.
    pending: Vec<u8>,
    writer: Writer,
}

#[derive(Clone, Copy, Debug)]
enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
    Utf32(fn([u8; 4]) -> u32),
}

/// The most bytes that are examined to recognise UTF-16 without a mark.
const SAMPLE: usize = 256;

/// Windows-1252 from 0x80 to 0x9F, where it differs from Latin-1.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

impl Decoder {
    /// A decoder at the start of a stream, whose encoding it has yet to recognise.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends to `out` the text that `bytes` completes.
    pub fn feed(&mut self, mut bytes: &[u8], out: &mut String) {
        while self.encoding.is_none() || !self.pending.is_empty() {
            let Some((&byte, rest)) = bytes.split_first() else { return };
            bytes = rest;
            self.pending.push(byte);
            self.drain_pending(false, out);
        }
        if let Some(encoding) = self.encoding {
            let used = encoding.convert(bytes, false, &mut self.writer, out);
            self.pending.extend_from_slice(&bytes[used..]);
        }
    }

    /// Appends what is left at the end of the stream, and gets ready for another stream.
    pub fn finish(&mut self, out: &mut String) {
        self.flush(out);
        *self = Self::default();
    }

    pub(crate) fn flush(&mut self, out: &mut String) {
        self.drain_pending(true, out);
    }

    /// The stream's first guess, once.
    pub(crate) fn take_guess(&mut self) -> Option<Guess> {
        self.writer.guess.take()
    }

    fn drain_pending(&mut self, at_end: bool, out: &mut String) {
        if self.encoding.is_none() {
            self.recognise(at_end, out);
        }
        if let Some(encoding) = self.encoding {
            let used = encoding.convert(&self.pending, at_end, &mut self.writer, out);
            self.pending.drain(..used);
        }
    }

    /// Sets the encoding if the pending bytes, one more than at the last call, tell it.
    fn recognise(&mut self, at_end: bool, out: &mut String) {
        let (encoding, skip) = match self.pending[..] {
            [0xEF, 0xBB, 0xBF] => (Encoding::Utf8, 3),
            [0xFF, 0xFE, 0, 0] => (Encoding::Utf32(u32::from_le_bytes), 4),
            [0, 0, 0xFE, 0xFF] => (Encoding::Utf32(u32::from_be_bytes), 4),
            [0xFF, 0xFE] | [0xFF, 0xFE, 0] if !at_end => return,
            [0xFF, 0xFE, ..] => (Encoding::Utf16(u16::from_le_bytes), 2),
            [0xFE, 0xFF] => (Encoding::Utf16(u16::from_be_bytes), 2),
            // An empty first line goes out at once; the next byte tells whether it was UTF-16.
            [end @ (b'\n' | b'\r')] if !at_end => return self.writer.push_char(end.into(), out),
            [b'\n' | b'\r', 0] => (Encoding::Utf16(u16::from_le_bytes), 2),
            [b'\n' | b'\r', ..] => (Encoding::Utf8, 1),
            [.., b'\n' | b'\r'] => (Encoding::guess(&self.pending), 0),
            _ if at_end || self.pending.len() == SAMPLE => (Encoding::guess(&self.pending), 0),
            _ => return,
        };
        if matches!(encoding, Encoding::Utf16(_))
            && !self.pending.starts_with(&[0xFF, 0xFE])
            && !self.pending.starts_with(&[0xFE, 0xFF])
        {
            self.writer.note_guess(AS_UTF16, out);
        }
        self.encoding = Some(encoding);
        self.pending.drain(..skip);
    }
}

impl Encoding {
    /// In UTF-16, the high byte of a Latin, Greek, Cyrillic, Hebrew or Arabic letter is a control
    /// code that other text does not hold.
    fn guess(sample: &[u8]) -> Self {
        let high_bytes =
            |first| sample.iter().skip(first).step_by(2).filter(|&&byte| byte < b'\t').count();
        let (even, odd) = (high_bytes(0), high_bytes(1));
        if even == odd || even.max(odd) * 3 < sample.len() / 2 {
            Self::Utf8
        } else if odd > even {
            Self::Utf16(u16::from_le_bytes)
        } else {
            Self::Utf16(u16::from_be_bytes)
        }
    }

    /// Returns the number of bytes used: all but those of an incomplete last character.
    fn convert(self, bytes: &[u8], at_end: bool, writer: &mut Writer, out: &mut String) -> usize {
        let used = match self {
            Self::Utf8 => {
                let used = bytes.len() - if at_end { 0 } else { incomplete_utf8(bytes) };
                convert_utf8(&bytes[..used], writer, out);
                used
            }
            Self::Utf16(read) => {
                let mut units = bytes.as_chunks().0;
                if let Some((&last, rest)) = units.split_last()
                    && (0xD800..0xDC00).contains(&read(last))
                {
                    units = rest;
                }
                for decoded in char::decode_utf16(units.iter().copied().map(read)) {
                    writer.push_unit(decoded.ok(), out);
                }
                units.len() * 2
            }
            Self::Utf32(read) => {
                let units = bytes.as_chunks().0;
                for decoded in units.iter().map(|&unit| char::from_u32(read(unit))) {
                    writer.push_unit(decoded, out);
                }
                units.len() * 4
            }
        };
        if at_end && used < bytes.len() {
            writer.push_unit(None, out);
        }
        used
    }
}

/// The length of the start of a UTF-8 character with which `bytes` ends.
fn incomplete_utf8(bytes: &[u8]) -> usize {
    let mut from_end = bytes.iter().rev().take(3).zip(1..);
    match from_end.find(|(byte, _)| byte.leading_ones() != 1) {
        Some((lead, present)) if present < lead.leading_ones() as usize => present,
        _ => 0,
    }
}

fn convert_utf8(bytes: &[u8], writer: &mut Writer, out: &mut String) {
    if let Ok(text) = str::from_utf8(bytes) {
        return writer.push_str(text, out);
    }
    for chunk in bytes.utf8_chunks() {
        writer.push_str(chunk.valid(), out);
        for &byte in chunk.invalid() {
            writer.note_guess(AS_WINDOWS_1252, out);
            let special = WINDOWS_1252.get(usize::from(byte & 0x7F));
            writer.push_char(special.copied().unwrap_or(byte.into()), out);
        }
    }
}

/// Appends characters, with CRLF and CR as LF. A CR ends its line at once, and the LF after it is
/// dropped.
#[derive(Clone, Debug, Default)]
struct Writer {
    after_cr: bool,
    has_guessed: bool,
    guess: Option<Guess>,
}

impl Writer {
    fn note_guess(&mut self, reading: &'static str, out: &str) {
        if !std::mem::replace(&mut self.has_guessed, true) {
            self.guess = Some(Guess { at: out.len(), reading });
        }
    }

    fn push_unit(&mut self, decoded: Option<char>, out: &mut String) {
        if decoded.is_none() {
            self.note_guess(AS_REPLACED, out);
        }
        self.push_char(decoded.unwrap_or(REPLACEMENT_CHARACTER), out);
    }

    fn push_char(&mut self, next: char, out: &mut String) {
        match next {
            '\n' if self.after_cr => {}
            '\r' => out.push('\n'),
            _ => out.push(next),
        }
        self.after_cr = next == '\r';
    }

    fn push_str(&mut self, mut text: &str, out: &mut String) {
        while !text.is_empty() {
            if std::mem::take(&mut self.after_cr) {
                text = text.strip_prefix('\n').unwrap_or(text);
            }
            let Some(end) = memchr::memchr(b'\r', text.as_bytes()) else {
                return out.push_str(text);
            };
            out.push_str(&text[..end]);
            self.push_char('\r', out);
            text = &text[end + 1..];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn utf16(text: &str, write: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(write).collect()
    }

    fn utf32(text: &str, write: fn(u32) -> [u8; 4]) -> Vec<u8> {
        text.chars().map(u32::from).flat_map(write).collect()
    }

    /// `text` in every encoding that can hold it.
    fn encodings(text: &str) -> Vec<Vec<u8>> {
        let marked = format!("\u{feff}{text}");
        let mut all = vec![utf32(&marked, u32::to_le_bytes), utf32(&marked, u32::to_be_bytes)];
        for text in [text, &marked] {
            all.extend([text.into(), utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
        }
        all
    }

    #[track_caller]
    fn assert_decodes(bytes: &[u8], expected: &str) {
        assert_eq!(decode(bytes), expected, "{bytes:x?}");
        let mut decoder = Decoder::new();
        for size in 1..8 {
            let mut text = String::new();
            bytes.chunks(size).for_each(|chunk| decoder.feed(chunk, &mut text));
            decoder.finish(&mut text);
            assert_eq!(text, expected, "{bytes:x?} in chunks of {size}");
        }
    }

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        let long = "x".repeat(SAMPLE * 2);
        for text in ["", "a", "\n", "\n\né\n", "“café” 😀\n\nend", "Привет\nмир\n", &long]
        {
            for line_end in ["\n", "\r\n", "\r"] {
                for bytes in encodings(&text.replace('\n', line_end)) {
                    assert_decodes(&bytes, text);
                }
            }
        }
    }

    #[test]
    fn bytes_that_are_not_utf8_are_windows_1252() {
        assert_decodes(b"\x93caf\xe9\x94 \x80\r\n\xff", "“café” €\nÿ");
        assert_decodes(b"caf\xc3\xa9 caf\xe9", "café café");
        assert_decodes(b"\xef\xbb", "ï»");
    }

    #[test]
    fn only_the_first_guess_is_told() {
        let guess = |bytes| decode_with_guess(bytes).1.map(|guess| (guess.at, guess.reading));
        assert_eq!(guess(b"a\r\ncaf\xe9 \xe9"), Some((5, AS_WINDOWS_1252)));
        assert_eq!(guess(b"a\0b\0\n\0\x00\xd8"), Some((0, AS_UTF16)));
        assert_eq!(guess(b"\xff\xfea\0\x00\xd8"), Some((1, AS_REPLACED)));
        assert_eq!([guess("café".as_bytes()), guess(b"\xff\xfea\0")], [None; 2]);
    }

    #[test]
    fn a_stray_nul_does_not_make_utf16() {
        assert_decodes(b"one\0two three\n", "one\0two three\n");
    }

    #[test]
    fn broken_units_are_replaced() {
        assert_decodes(b"\xff\xfea\0\x00\xd8b\0c", "a\u{fffd}b\u{fffd}");
        assert_decodes(b"\0\0\xfe\xff\0\x11\0\0", "\u{fffd}");
    }

    #[test]
    fn a_complete_line_is_not_held_back() {
        for line in ["\n", "\r", "a\n", "ab\r", "é\r\n", "a\n\n"] {
            for bytes in encodings(line) {
                let mut text = String::new();
                Decoder::new().feed(&bytes, &mut text);
                assert_eq!(text, decode(line.as_bytes()), "{bytes:x?}");
            }
        }
        let mut text = String::new();
        Decoder::new().feed(b"a\ncaf\xe9\n", &mut text);
        assert_eq!(text, "a\ncafé\n");
    }

    #[test]
    fn arbitrary_bytes_decode_the_same_in_any_chunks() {
        let alphabet = b"\0\n\ra\x80\xa9\xbb\xbf\xc3\xd8\xdc\xe2\xef\xf0\x9f\xfe\xff";
        let mut state = 1_u32;
        let mut next_byte = || {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            alphabet[(state >> 16) as usize % alphabet.len()]
        };
        for case in 0..3000 {
            let bytes: Vec<u8> = (0..case % 24).map(|_| next_byte()).collect();
            assert_decodes(&bytes, &decode(&bytes));
        }
    }
}
