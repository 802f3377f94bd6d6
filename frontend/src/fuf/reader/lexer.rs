//! Text to tokens. Text that is no token becomes a [`Fault`], and reading goes on after it.

use chumsky::prelude::*;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Open(Bracket),
    Close(Bracket),
    /// A symbol, a number or a dot.
    Word,
    String,
    Character,
    /// A quote, a backquote, a comma, `,@`, `~`, or `#` and one more character.
    Prefix,
    Fault(Fault),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    Round,
    Curly,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    OpenString,
    OpenComment,
    CurlyQuote,
    Stray,
}

const CURLY_QUOTES: &str = "“”„‘’";

pub fn tokens(text: &str) -> Vec<Token> {
    lexer().parse(text).into_output().unwrap_or_default()
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}')
}

fn is_constituent(c: char) -> bool {
    match c {
        '(' | ')' | '{' | '}' | '\'' | '`' | ',' | '"' | ';' | '|' | '\\' => false,
        '!'..='~' => true,
        _ => !(is_blank(c) || c.is_control() || CURLY_QUOTES.contains(c) || is_deceptive(c)),
    }
}

/// What a word processor or a web page puts in a name, unseen or in place of a plain character.
pub fn is_deceptive(c: char) -> bool {
    "\u{ad}\u{200b}\u{2060}−«»（）".contains(c)
        || matches!(c, '\u{200e}'..='\u{2015}' | '\u{202a}'..='\u{202e}')
}

fn lexer<'s>() -> impl Parser<'s, &'s str, Vec<Token>> {
    let run = |wanted: fn(char) -> bool| any().filter(move |&c| wanted(c)).repeated();
    let escape = just('\\').then(any()).ignored();
    let quoted = |quote: char| {
        let plain = any().filter(move |&c| c != quote && c != '\\').ignored();
        plain.or(escape).repeated().delimited_by(just(quote), just(quote))
    };
    let bracket = select! {
        '(' => TokenKind::Open(Bracket::Round),
        ')' => TokenKind::Close(Bracket::Round),
        '{' => TokenKind::Open(Bracket::Curly),
        '}' => TokenKind::Close(Bracket::Curly),
    };
    let word = choice((run(is_constituent).at_least(1), escape, quoted('|')))
        .repeated()
        .at_least(1)
        .to(TokenKind::Word);
    let sharp = just('#').ignore_then(choice((
        escape.then(run(is_constituent)).to(TokenKind::Character),
        just('|').then(any().repeated()).to(TokenKind::Fault(Fault::OpenComment)),
        just('(').to(TokenKind::Open(Bracket::Round)),
        one_of("'@+-.pP").to(TokenKind::Prefix),
    )));
    let prefix = choice((just(",@").ignored(), one_of("'`,~").ignored())).to(TokenKind::Prefix);
    let curly_quoted = one_of(CURLY_QUOTES)
        .then(none_of("“”„‘’\"()\n").repeated().then(one_of("”’\"")).or_not())
        .to(TokenKind::Fault(Fault::CurlyQuote));
    let fault = choice((
        just('"').then(any().repeated()).to(TokenKind::Fault(Fault::OpenString)),
        curly_quoted,
        any().to(TokenKind::Fault(Fault::Stray)),
    ));
    let string = quoted('"').to(TokenKind::String);
    let token = choice((bracket, sharp.boxed(), prefix, word.boxed(), string, fault.boxed()))
        .map_with(|kind, extra| {
            let span: SimpleSpan = extra.span();
            Token { kind, start: span.start as u32, end: span.end as u32 }
        });
    let line_comment = just(';').ignore_then(run(|c| c != '\n'));
    let gap = choice((run(is_blank).at_least(1), line_comment, block_comment())).repeated().boxed();
    gap.clone().ignore_then(token.then_ignore(gap).repeated().collect())
}

/// `#| … |#`, which nests. Counting, where a recursive parser would let input exhaust the stack.
fn block_comment<'s>() -> impl Parser<'s, &'s str, ()> + Clone {
    just("#|").ignore_then(custom(|input| {
        let mut depth = 1_usize;
        while depth > 0 {
            match (input.next(), input.peek()) {
                (Some('#'), Some('|')) => depth += 1,
                (Some('|'), Some('#')) => depth -= 1,
                (Some(_), _) => continue,
                (None, _) => return Err(EmptyErr::default()),
            }
            input.skip();
        }
        Ok(())
    }))
}
