//! The tokens of an input. Written by hand: reading is a large part of the time for a sentence.

use super::escapes::{escaped, is_line_break, unescaped};
use super::{InputError, Read};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'t> {
    Open,
    Close,
    OpenPath,
    ClosePath,
    /// `~(`
    OpenList,
    /// `#(`
    OpenVector,
    /// In lower case, and neither a number nor anything else that needs a second look.
    Plain(&'t str),
    /// Any other symbol, or a number, as written.
    Word(&'t str),
    /// Between the quotes, as written.
    String(&'t str),
    /// `#"…"`, between the quotes, as written.
    Escaped(&'t str),
    Character(char),
    End,
}

pub(super) struct Lexer<'t> {
    text: &'t str,
    pub at: usize,
    /// Where the last token began.
    pub start: usize,
}

const DELIMITER: u8 = 0;
const PLAIN: u8 = 1;
const UNUSUAL: u8 = 2;

static CLASSES: [u8; 256] = {
    let mut classes = [UNUSUAL; 256];
    let mut byte = 0;
    while byte < 128 {
        classes[byte] = match byte as u8 {
            0..=b' ' | b'(' | b')' | b'{' | b'}' | b'"' | b';' | b'\'' | b'`' | b',' => DELIMITER,
            b'A'..=b'Z' | b'|' | b'\\' | b':' | 127 => UNUSUAL,
            _ => PLAIN,
        };
        byte += 1;
    }
    classes
};

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, at: 0, start: 0 }
    }

    /// An error at the last token.
    #[cold]
    pub fn error<T>(&self, message: impl Into<String>) -> Read<T> {
        Err(Box::new(InputError { at: self.start, message: message.into(), is_incomplete: false }))
    }

    #[cold]
    fn unfinished<T>(&self, at: usize, message: &str) -> Read<T> {
        Err(Box::new(InputError { at, message: message.to_owned(), is_incomplete: true }))
    }

    #[cold]
    pub fn unexpected<T>(&self, token: Token, expected: &str) -> Read<T> {
        if token == Token::End {
            return self.unfinished(0, "this FD is never closed: a `)` is missing");
        }
        let found: String = self.text[self.start..self.at].chars().take(40).collect();
        let hint = if found.starts_with('^') {
            ": a path is written in braces, as in {^2 lex}"
        } else {
            ""
        };
        self.error(format!(
            "expected {expected}, found `{}`{hint}",
            found.escape_debug().to_string().replace("\\\"", "\"")
        ))
    }

    #[inline(always)]
    pub fn bytes(&self) -> &'t [u8] {
        self.text.as_bytes()
    }

    pub fn since(&self, start: usize) -> &'t str {
        &self.text[start..self.at]
    }

    #[inline(never)]
    pub fn next(&mut self) -> Read<Token<'t>> {
        self.next_inline()
    }

    /// For the few places that read most of the tokens.
    #[inline(always)]
    pub fn next_inline(&mut self) -> Read<Token<'t>> {
        let bytes = self.text.as_bytes();
        let mut at = self.at;
        while bytes.get(at) == Some(&b' ') {
            at += 1;
        }
        self.start = at;
        match bytes.get(at) {
            Some(b'(') => self.single(Token::Open),
            Some(b')') => self.single(Token::Close),
            Some(b'a'..=b'z') => self.word(),
            Some(b'~') if bytes.get(at + 1) == Some(&b'(') => {
                self.at = at + 2;
                Ok(Token::OpenList)
            }
            _ => self.other(),
        }
    }

    /// Takes the next byte if it is `byte`: a short cut for the usual layout.
    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.text.as_bytes().get(self.at) == Some(&byte);
        self.at += usize::from(is_next);
        is_next
    }

    pub fn peek(&mut self) -> Read<Token<'t>> {
        let (at, start) = (self.at, self.start);
        let token = self.next();
        (self.at, self.start) = (at, start);
        token
    }

    #[inline(always)]
    fn single(&mut self, token: Token<'t>) -> Read<Token<'t>> {
        self.at = self.start + 1;
        Ok(token)
    }

    #[inline(never)]
    fn word(&mut self) -> Read<Token<'t>> {
        let bytes = self.text.as_bytes();
        let mut at = self.start;
        loop {
            match bytes.get(at).map_or(DELIMITER, |&byte| CLASSES[usize::from(byte)]) {
                PLAIN => at += 1,
                DELIMITER => break,
                _ => return self.unusual_word(),
            }
        }
        self.at = at;
        Ok(Token::Plain(&self.text[self.start..at]))
    }

    fn unusual_word(&mut self) -> Read<Token<'t>> {
        let (mut in_bars, mut is_escaped) = (false, false);
        self.at = self.text.len();
        for (offset, char) in self.text[self.start..].char_indices() {
            match char {
                _ if is_escaped => is_escaped = false,
                '\\' => is_escaped = true,
                '|' => in_bars = !in_bars,
                _ if in_bars => {}
                '“' | '”' | '„' | '‘' | '’' => {
                    return self.error(format!("`{char}` is a curly quote: write a straight one"));
                }
                '\u{ad}'
                | '\u{200e}'..='\u{2015}'
                | '\u{202a}'..='\u{202e}'
                | '\u{2060}'
                | '−'
                | '«'
                | '»'
                | '（'
                | '）' => {
                    return self.error(format!(
                        "U+{:04X} is invisible, or looks like a plain character: retype it, or put it in a string",
                        char as u32
                    ));
                }
                _ if is_blank(char) || (char.is_ascii() && CLASSES[char as usize] == DELIMITER) => {
                    self.at = self.start + offset;
                    break;
                }
                _ => {}
            }
        }
        match in_bars || is_escaped {
            true => self.unfinished(self.start, "this symbol is never closed: a `|` is missing"),
            false => Ok(Token::Word(self.since(self.start))),
        }
    }

    /// Skips what `#+` and `#-` rule out. No feature is present.
    #[inline(never)]
    fn other(&mut self) -> Read<Token<'t>> {
        let (mut forms_to_skip, mut depth) = (0_usize, 0_usize);
        loop {
            self.skip_blanks()?;
            let rest = &self.text.as_bytes()[self.start..];
            if let [b'#', sign @ (b'+' | b'-'), ..] = *rest {
                self.start += 2;
                let (Token::Plain(_) | Token::Word(_)) = self.bare_token()? else {
                    return self.error("in an input, `#+` and `#-` take one feature's name");
                };
                forms_to_skip += usize::from(sign == b'+' && depth == 0);
            } else {
                let token = self.bare_token()?;
                match token {
                    _ if forms_to_skip == 0 => return Ok(token),
                    Token::Open | Token::OpenPath | Token::OpenList | Token::OpenVector => {
                        depth += 1
                    }
                    Token::Close | Token::ClosePath if depth > 0 => depth -= 1,
                    Token::Close | Token::ClosePath | Token::End => {
                        return self.unexpected(token, "the form that `#+` ignores");
                    }
                    _ => {}
                }
                forms_to_skip -= usize::from(depth == 0);
            }
            self.start = self.at;
        }
    }

    fn skip_blanks(&mut self) -> Read<()> {
        loop {
            let rest = &self.text[self.start..];
            self.start += match rest.as_bytes() {
                [b' ' | b'\n' | b'\t', ..] => 1,
                [b';', ..] => rest.find('\n').unwrap_or(rest.len()),
                [b'#', b'|', ..] => match block_comment_length(rest.as_bytes()) {
                    Some(length) => length,
                    None => {
                        return self.unfinished(self.start, "this `#|` comment is never closed");
                    }
                },
                [b'!'..=b'~', ..] | [] => return Ok(()),
                _ => match rest.chars().next().filter(|&char| is_blank(char)) {
                    Some(blank) => blank.len_utf8(),
                    None => return Ok(()),
                },
            };
        }
    }

    fn bare_token(&mut self) -> Read<Token<'t>> {
        let rest = &self.text[self.start..];
        let (length, token) = match rest.as_bytes() {
            [] => (0, Token::End),
            [b'(', ..] => (1, Token::Open),
            [b')', ..] => (1, Token::Close),
            [b'{', ..] => (1, Token::OpenPath),
            [b'}', ..] => (1, Token::ClosePath),
            [b'~', b'(', ..] => (2, Token::OpenList),
            [b'#', b'(', ..] => (2, Token::OpenVector),
            [b'\'', b'(', ..] if self.text[..self.start].trim().is_empty() => (2, Token::Open),
            [b'"', ..] => return self.string(),
            [b'#', b'\\', ..] => return self.character(),
            [b'#', b'"', ..] => return self.escaped(1).map(Token::Escaped),
            [b'#', b':', b'"', ..] => {
                return self.escaped(2).map(|_| Token::Word(self.since(self.start)));
            }
            [byte @ (b'#' | b'\'' | b'`' | b','), ..] => {
                return self.error(format!("`{}` has no meaning here in an input", *byte as char));
            }
            [0x1b, ..] => {
                return self
                    .error("this is a terminal's colour code: save the text without colours");
            }
            [byte @ 0..=b' ', ..] => return self.error(format!("unexpected byte {byte:#04x}")),
            [b'0'..=b'9' | b'+' | b'-' | b'.', ..] => return self.unusual_word(),
            _ => return self.word(),
        };
        self.at = self.start + length;
        Ok(token)
    }

    fn string(&mut self) -> Read<Token<'t>> {
        let bytes = self.text.as_bytes();
        let mut at = self.start + 1;
        loop {
            match bytes.get(at) {
                Some(b'"') => break,
                Some(b'\\') => at += 2,
                Some(_) => at += 1,
                None => return self.unfinished(self.start, "this string is never closed"),
            }
        }
        self.at = at + 1;
        Ok(Token::String(&self.text[self.start + 1..at]))
    }

    /// What is between the quotes that follow a prefix of this length.
    fn escaped(&mut self, prefix: usize) -> Read<&'t str> {
        self.start += prefix;
        let token = self.string();
        self.start -= prefix;
        match token? {
            Token::String(written) if unescaped(written).is_some() => Ok(written),
            _ => {
                self.error(r#"the escapes here are \n, \r, \t, \", \\ and \u with four hex digits"#)
            }
        }
    }

    fn character(&mut self) -> Read<Token<'t>> {
        let rest = &self.text[self.start + 2..];
        let Some(first) = rest.chars().next() else {
            return self.unfinished(self.start, "a character must follow `#\\`");
        };
        let name = &rest[..rest.find(|char: char| !char.is_alphanumeric()).unwrap_or(rest.len())];
        self.at = self.start + 2 + name.len().max(first.len_utf8());
        Ok(Token::Character(match name.to_ascii_lowercase().as_str() {
            _ if name.len() <= first.len_utf8() => first,
            "space" => ' ',
            "newline" => '\n',
            "tab" => '\t',
            "return" => '\r',
            other => {
                let code =
                    other.strip_prefix('u').and_then(|hex| u32::from_str_radix(hex, 16).ok());
                match code.and_then(char::from_u32) {
                    Some(char) => char,
                    None => return self.error(format!("there is no character named `{name}`")),
                }
            }
        }))
    }

    /// Skips to the end of the list that has just been opened.
    pub fn skip_list(&mut self) -> Read<()> {
        let mut depth = 1_usize;
        while depth > 0 {
            match self.next()? {
                Token::Open | Token::OpenPath | Token::OpenList | Token::OpenVector => depth += 1,
                Token::Close | Token::ClosePath => depth -= 1,
                Token::End => return self.unexpected(Token::End, "`)`"),
                _ => {}
            }
        }
        Ok(())
    }
}

/// The value that `text` writes, with no line break, and so with no comment either.
pub(in crate::fuf) fn on_one_line(text: &str) -> String {
    if !text.contains(is_line_break) && !text.contains(';') {
        return text.to_owned();
    }
    let (mut lexer, mut out, mut is_first) = (Lexer::new(text), String::new(), true);
    loop {
        let token = match lexer.next() {
            Ok(Token::End) => return out,
            Ok(token) => token,
            Err(_) => return format!("#{}", escaped(text)),
        };
        if !is_first && !matches!(token, Token::Close | Token::ClosePath) {
            out.push(' ');
        }
        is_first =
            matches!(token, Token::Open | Token::OpenPath | Token::OpenList | Token::OpenVector);
        let (written, mut plain) = (lexer.since(lexer.start), String::new());
        match token {
            _ if !written.contains(is_line_break) => out.push_str(written),
            Token::Character(char) => out.push_str(&format!("#\\u{:04x}", char as u32)),
            Token::Escaped(text) => {
                out.extend(["#", &escaped(&unescaped(text).unwrap_or_default())])
            }
            Token::String(text) => {
                unescape(text, false, &mut plain);
                out.extend(["#", &escaped(&plain)]);
            }
            _ => {
                unescape(written, true, &mut plain);
                out.extend(["#:", &escaped(&plain)]);
            }
        }
    }
}

/// Whether `name`, as written, is always the symbol of that name.
pub(super) fn is_plain(name: &str) -> bool {
    plain_word(name).is_some_and(|word| word.len() == name.len())
}

/// The longest start of `text` that [is plain](is_plain).
pub(super) fn plain_word(text: &str) -> Option<&str> {
    let length = text.bytes().take_while(|&byte| CLASSES[usize::from(byte)] == PLAIN).count();
    text.get(..length).filter(|word| word.starts_with(|first: char| first.is_ascii_lowercase()))
}

pub(super) fn is_blank(char: char) -> bool {
    char.is_whitespace() || matches!(char, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

fn block_comment_length(bytes: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (0, 0);
    loop {
        match bytes.get(at..at + 2)? {
            b"#|" => (at, depth) = (at + 2, depth + 1),
            b"|#" if depth == 1 => return Some(at + 2),
            b"|#" => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
}

/// Appends `written` without its escapes. A symbol also loses its bars and its package.
pub(super) fn unescape(written: &str, is_symbol: bool, out: &mut String) {
    if let Some(quoted) = written.strip_prefix("#:\"").filter(|_| is_symbol) {
        return out.extend(quoted.strip_suffix('"').and_then(unescaped));
    }
    let (mut chars, mut in_bars) = (written.chars(), false);
    while let Some(char) = chars.next() {
        match char {
            '\\' => out.extend(chars.next()),
            '|' if is_symbol => in_bars = !in_bars,
            ':' if is_symbol && !in_bars && !written.starts_with(':') => out.clear(),
            _ => out.push(char),
        }
    }
}
