//! The path that picks one part of a result.

use std::fmt;
use std::str::FromStr;

use super::lexer::{Lexer, Token};
use super::reader::attribute_name;
use super::{InputError, Read};

/// The most that `~N` may count.
const MAX_ITEM: usize = 100_000;

/// A path from the root of a result, such as `{args chaser}` or `items ~2`. Its braces are optional.
///
/// ```
/// use fufcc_runtime::fuf::Selection;
///
/// assert_eq!("items ~2".parse::<Selection>()?.attributes(), ["items", "cdr", "car"]);
/// assert!("{^ items}".parse::<Selection>().is_err());
/// # Ok::<(), fufcc_runtime::fuf::InputError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selection {
    /// In braces.
    written: String,
    attributes: Vec<String>,
}

impl Selection {
    /// The attributes to go down by, in lower case.
    pub fn attributes(&self) -> &[String] {
        &self.attributes
    }

    /// The message for a result that lacks this part.
    pub fn missing(&self) -> String {
        format!("the result has no FD or leaf at {self}")
    }
}

impl FromStr for Selection {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        let attributes = read(&mut Lexer::new(text)).map_err(|error| *error)?;
        let written = match text.trim() {
            braced if braced.starts_with('{') => braced.to_owned(),
            bare => format!("{{{bare}}}"),
        };
        Ok(Self { written, attributes })
    }
}

impl fmt::Display for Selection {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.written)
    }
}

fn read(lexer: &mut Lexer) -> Read<Vec<String>> {
    let is_braced = lexer.peek()? == Token::OpenPath && lexer.next().is_ok();
    let mut attributes = Vec::new();
    loop {
        let name = match lexer.next()? {
            Token::Plain(word) | Token::Word(word) => attribute_name(lexer, word)?,
            Token::ClosePath if is_braced => break,
            Token::End if is_braced => {
                return lexer.error("this path is never closed: a `}` is missing");
            }
            Token::End => return Ok(attributes),
            token => return lexer.unexpected(token, "an attribute"),
        };
        if name.starts_with('^') {
            return lexer.error("this path starts at the root, and cannot climb");
        }
        let Some(digits) = name.strip_prefix('~').filter(|digits| !digits.is_empty()) else {
            attributes.push(name.into_owned());
            continue;
        };
        let Ok(item @ 1..=MAX_ITEM) = digits.parse() else {
            return lexer.error(format!("`~` takes a count from 1 to {MAX_ITEM}"));
        };
        attributes.extend(std::iter::repeat_n("cdr", item - 1).chain(["car"]).map(str::to_owned));
    }
    match lexer.next()? {
        Token::End => Ok(attributes),
        token => lexer.unexpected(token, "nothing after the path"),
    }
}
