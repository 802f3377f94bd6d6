//! Text to Prolog tokens. Text that is no token becomes a fault, and reading goes on after it.

use chumsky::prelude::*;

use crate::letters::is_in_word;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// An atom without quotes, or a number.
    Name,
    Quoted,
    Variable,
    Punctuation(char),
    /// The full stop after a clause.
    End,
    Fault(&'static str),
}

pub fn tokens(text: &str) -> Vec<Token> {
    lexer().parse(text).into_output().unwrap_or_default()
}

fn is_symbol(c: char) -> bool {
    "+-*/\\^<>=~:.?@#&$".contains(c)
}

fn lexer<'s>() -> impl Parser<'s, &'s str, Vec<Token>> {
    let one = |wanted: fn(char) -> bool| any().filter(move |&c| wanted(c));
    let blank = one(|c| c.is_whitespace() || c == '\u{feff}');
    let letters = one(is_in_word).repeated();
    let digits = one(|c| c.is_ascii_digit()).repeated().at_least(1);
    let quoted = |quote: char| {
        let plain = any().filter(move |&c| c != quote && c != '\\' && c != '\n').ignored();
        let escape = just('\\').then(any()).ignored();
        choice((plain, escape, just([quote; 2]).ignored()))
            .repeated()
            .delimited_by(just(quote), just(quote))
    };
    let end_of_clause = just('.').then(blank.or(just('%')).ignored().or(end()).rewind());
    let name = choice((
        digits.then(just('.').then(digits)).ignored(),
        just("0'").then(any()).ignored(),
        letters.at_least(1),
        one(is_symbol).and_is(just("/*").not()).repeated().at_least(1),
        one_of("!;").ignored(),
    ));
    let fault = choice((
        just("/*").then(any().repeated()).to("this comment is never closed"),
        one_of("'\"").to("this quote is not closed on its line"),
        one_of("“”„‘’").to("this is a curly quote, and Prolog has only straight ones"),
        any().to("this character is not part of Prolog's syntax"),
    ));
    let token = choice((
        end_of_clause.to(TokenKind::End).boxed(),
        one(|c| c.is_uppercase() || c == '_').then(letters).to(TokenKind::Variable).boxed(),
        name.to(TokenKind::Name).boxed(),
        one_of("()[]{},|").map(TokenKind::Punctuation).boxed(),
        quoted('\'').or(quoted('"')).to(TokenKind::Quoted).boxed(),
        fault.map(TokenKind::Fault).boxed(),
    ))
    .map_with(|kind, extra| {
        let span: SimpleSpan = extra.span();
        Token { kind, start: span.start as u32, end: span.end as u32 }
    });
    let line_comment = just('%').ignore_then(none_of('\n').repeated());
    let block_comment =
        any().and_is(just("*/").not()).repeated().delimited_by(just("/*"), just("*/"));
    let gap = choice((blank.ignored(), line_comment, block_comment)).repeated().boxed();
    gap.clone().ignore_then(token.then_ignore(gap).repeated().collect())
}

/// The text between the quotes of a [`TokenKind::Quoted`], or `None` if it has an unknown escape.
pub fn unquote(token: &str) -> Option<String> {
    let (quote, mut text) = (token.chars().next()?, String::new());
    let mut chars = token[1..token.len() - 1].chars();
    while let Some(c) = chars.next() {
        match c {
            '\\' => match chars.next()? {
                'n' => text.push('\n'),
                't' => text.push('\t'),
                '\n' => {}
                c @ ('\\' | '\'' | '"' | '`') => text.push(c),
                _ => return None,
            },
            _ if c == quote => text.extend(chars.next()),
            _ => text.push(c),
        }
    }
    Some(text)
}
