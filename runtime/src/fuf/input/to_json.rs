//! A printed FD as JSON, for hosts that want a solution as data.

use std::borrow::Cow;

use super::escapes::unescaped;
use super::lexer::{Lexer, Token, unescape};
use super::reader::symbol_name;
use super::{BUILT_IN_TYPES, InputError, OPAQUE_FLAG, Read};
use crate::fuf::number::Number;

/// The JSON object that means what `text` does, which is an FD as fufcc prints them.
///
/// JSON does not tell a symbol from a string, and has no `any`, `given`, ratios or characters. Those
/// become strings.
///
/// ```
/// let json = fufcc_runtime::fuf::printed_fd_to_json("((a {b c}) (pattern (a dots)) (d none))");
/// assert_eq!(json.unwrap(), r#"{"a":{"$ref":"b c"},"pattern":["a","..."],"d":null}"#);
/// ```
pub fn printed_fd_to_json(text: &str) -> Result<String, InputError> {
    let mut writer = Writer { lexer: Lexer::new(text), out: String::new() };
    writer.whole().map(|()| writer.out).map_err(|error| *error)
}

struct Writer<'t> {
    lexer: Lexer<'t>,
    out: String,
}

impl<'t> Writer<'t> {
    fn whole(&mut self) -> Read<()> {
        match self.lexer.next()? {
            Token::Plain("nil") => self.out.push_str("{}"),
            Token::Open => self.fd()?,
            token => return self.lexer.unexpected(token, "an FD"),
        }
        self.expect(Token::End, "nothing more")
    }

    /// It counts the open FDs, and does not recurse, as they may nest to any depth.
    fn fd(&mut self) -> Read<()> {
        self.out.push('{');
        let (mut depth, mut is_flagged) = (1_usize, false);
        while depth > 0 {
            match self.lexer.next()? {
                Token::Plain(OPAQUE_FLAG) => is_flagged = true,
                Token::Open => depth += usize::from(self.pair(std::mem::take(&mut is_flagged))?),
                Token::Close => {
                    self.out.push('}');
                    depth -= 1;
                    if depth > 0 {
                        self.expect(Token::Close, "`)`")?;
                    }
                }
                token => return self.lexer.unexpected(token, "a pair or `)`"),
            }
        }
        Ok(())
    }

    /// True if its value is an FD, which is left open.
    fn pair(&mut self, is_flagged: bool) -> Read<bool> {
        let name = match self.lexer.next()? {
            Token::Plain(name) => Cow::from(name),
            Token::Word(word) => symbol_name(word),
            token => return self.lexer.unexpected(token, "an attribute"),
        };
        self.separate();
        self.string(&name);
        self.out.push(':');
        match self.lexer.next()? {
            Token::Open if is_flagged || name == "fset" || BUILT_IN_TYPES.contains(&&*name) => {
                self.list(name == "pattern")?;
            }
            Token::Open => {
                self.out.push('{');
                return Ok(true);
            }
            Token::Plain("nil") => self.out.push_str("{}"),
            Token::Plain("none") => self.out.push_str("null"),
            token => self.leaf(token)?,
        }
        self.expect(Token::Close, "`)`").map(|()| false)
    }

    fn list(&mut self, is_pattern: bool) -> Read<()> {
        self.out.push('[');
        let mut depth = 1_usize;
        while depth > 0 {
            let token = self.lexer.next()?;
            if token != Token::Close {
                self.separate();
            }
            match token {
                Token::Open => {
                    self.out.push('[');
                    depth += 1;
                }
                Token::Close => {
                    self.out.push(']');
                    depth -= 1;
                }
                Token::Plain("dots") if is_pattern => self.string("..."),
                token => self.leaf(token)?,
            }
        }
        Ok(())
    }

    fn leaf(&mut self, token: Token<'t>) -> Read<()> {
        match token {
            Token::Plain(name) => self.string(name),
            Token::Word(word) => match Number::parse(word) {
                Some(Ok(number @ (Number::Exact(_, 1) | Number::Float(_)))) => {
                    self.out.push_str(&number.to_string());
                }
                _ => self.string(&symbol_name(word)),
            },
            Token::String(written) => {
                let mut text = String::new();
                unescape(written, false, &mut text);
                self.string(&text);
            }
            Token::Escaped(written) => self.string(&unescaped(written).unwrap_or_default()),
            Token::Character(char) => self.string(char.encode_utf8(&mut [0; 4])),
            Token::OpenPath => self.path()?,
            token => return self.lexer.unexpected(token, "a value"),
        }
        Ok(())
    }

    fn path(&mut self) -> Read<()> {
        let mut steps = Vec::new();
        loop {
            match self.lexer.next()? {
                Token::Plain(step) | Token::Word(step) => steps.push(step),
                Token::ClosePath => break,
                token => return self.lexer.unexpected(token, "an attribute or `}`"),
            }
        }
        self.out.push_str("{\"$ref\":");
        self.string(&steps.join(" "));
        self.out.push('}');
        Ok(())
    }

    fn expect(&mut self, wanted: Token, expected: &str) -> Read<()> {
        let token = self.lexer.next()?;
        if token == wanted { Ok(()) } else { self.lexer.unexpected(token, expected) }
    }

    fn separate(&mut self) {
        if !self.out.ends_with(['{', '[']) {
            self.out.push(',');
        }
    }

    fn string(&mut self, text: &str) {
        self.out.push_str(&serde_json::to_string(text).unwrap_or_default());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_value_has_its_json() {
        for (printed, json) in [
            ("nil", "{}"),
            ("((a ((b nil) (c ()))) (d 2) (e 1.0e7))", r#"{"a":{"b":{},"c":{}},"d":2,"e":1.0e7}"#),
            (r#"((a "x\"{") (b #"1\n2") (|C d| |E|))"#, r#"{"a":"x\"{","b":"1\n2","c d":"e"}"#),
            (r"((a 1/2) (b #\x) (1 any))", r#"{"a":"1/2","b":"x","1":"any"}"#),
            (
                "((fset (a dots)) (cset ((+ {^ a}))))",
                r#"{"fset":["a","dots"],"cset":[["+",{"$ref":"^ a"}]]}"#,
            ),
            ("(%opaque% (a ((1) b)) (c ((d {}))))", r#"{"a":[[1],"b"],"c":{"d":{"$ref":""}}}"#),
        ] {
            assert_eq!(printed_fd_to_json(printed).unwrap(), json);
        }
    }

    #[test]
    fn what_is_never_printed_is_refused() {
        for (text, at) in [("((a === b))", 8), ("((a ~(b)))", 4), ("((a b)) x", 8), ("((a b)", 0)] {
            assert_eq!(printed_fd_to_json(text).unwrap_err().at, at, "{text}");
        }
    }
}
