//! Text to tokens.

use std::fmt;

use chumsky::prelude::*;

use crate::diagnostic::Diagnostic;
use crate::letters::is_in_word;
use crate::source::{FileId, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token<'s> {
    /// One of [`KEYWORDS`].
    Keyword(&'s str),
    Word(&'s str),
    Text(String),
    Symbol(&'s str),
    /// A string that its line does not close, or a character that starts no token.
    Fault(&'s str),
}

/// Each starts an item, and parsing takes up again at one after an error.
pub const KEYWORDS: [&str; 8] =
    ["use", "atom", "type", "let", "pattern", "automaton", "level", "test"];

const MAX_NESTING: usize = 100;

impl fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Text(_) => out.write_str("a string"),
            Self::Keyword(text) | Self::Word(text) | Self::Symbol(text) | Self::Fault(text) => {
                write!(out, "`{text}`")
            }
        }
    }
}

pub fn tokens(text: &str, file: FileId) -> Result<(Vec<Token<'_>>, Vec<Span>), Vec<Diagnostic>> {
    let all = lexer().parse(text).into_output().unwrap_or_default().into_iter();
    let place = |at: SimpleSpan| Span { file, start: at.start as u32, end: at.end as u32 };
    let (tokens, spans): (Vec<_>, Vec<_>) = all.map(|(token, at)| (token, place(at))).unzip();
    let (mut errors, mut depth) = (Vec::new(), 0_usize);
    for (token, &span) in tokens.iter().zip(&spans) {
        let title = match token {
            Token::Fault(text) if text.starts_with('"') => "this string is not closed".to_owned(),
            Token::Fault("“" | "”" | "„" | "'") => {
                "a string needs straight double quotes".into()
            }
            Token::Fault(text) => format!("unexpected character {text:?}"),
            Token::Symbol("(" | "[" | "{") if depth == MAX_NESTING => {
                depth += 1;
                format!("brackets are nested more than {MAX_NESTING} deep")
            }
            _ => {
                depth = match token {
                    Token::Symbol("(" | "[" | "{") => depth + 1,
                    Token::Symbol(")" | "]" | "}") => depth.saturating_sub(1),
                    Token::Keyword(_) => 0,
                    _ => depth,
                };
                continue;
            }
        };
        // A file of another kind would give an error for every character.
        if errors.len() < 10 {
            errors.push(Diagnostic::error(title).label(span, "here"));
        }
    }
    if errors.is_empty() { Ok((tokens, spans)) } else { Err(errors) }
}

fn lexer<'s>() -> impl Parser<'s, &'s str, Vec<(Token<'s>, SimpleSpan)>> {
    let letters = any().filter(|&c: &char| is_in_word(c)).repeated().at_least(1);
    let word = letters.separated_by(just('-')).at_least(1).to_slice().map(|word| {
        if KEYWORDS.contains(&word) { Token::Keyword(word) } else { Token::Word(word) }
    });
    let escaped = just('\\').ignore_then(one_of("\\\""));
    let content = escaped.or(none_of("\"\n")).repeated().collect();
    let text = content.delimited_by(just('"'), just('"')).map(Token::Text);
    let long = choice([just("=>"), just("->"), just("=="), just("!=")]);
    let symbol = long.or(one_of("()[]{}|&!?*+,:=.$").to_slice()).map(Token::Symbol);
    let line_from = |first: char| just(first).then(none_of("\n").repeated()).ignored();
    let fault = line_from('"').or(any().ignored()).to_slice().map(Token::Fault);
    let space = any().filter(|&c: &char| c.is_whitespace() || c == '\u{feff}').ignored();
    let blank = space.or(line_from('#')).repeated();
    let token = choice((word, text, symbol, fault)).map_with(|token, at| (token, at.span()));
    blank.ignore_then(token.then_ignore(blank).repeated().collect())
}
