//! Tokens to terms, a clause at a time, since a clause may declare operators for the next.
//! After an error, reading takes up again at the next full stop.

mod lexer;
mod operators;

use lexer::{Token, TokenKind};
use operators::Fixity;
pub use operators::{HIGHEST_PRIORITY, Operators};
use rustc_hash::FxHashMap;

use super::term::{CONS, NIL, Term};
use super::{NESTING_DEPTH, too_deep};
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

/// Bounds the depth of lists, and of chains of operators that group to the left.
const MAX_CLAUSE_TOKENS: usize = 400_000;

type Read<T> = Result<T, Diagnostic>;

/// The clauses of one text.
pub struct Reader<'t> {
    text: &'t str,
    file: FileId,
    tokens: Vec<Token>,
    at: usize,
}

impl<'t> Reader<'t> {
    pub fn new(text: &'t str, file: FileId) -> Self {
        Self { text, file, tokens: lexer::tokens(text), at: 0 }
    }

    /// A reader of one term, which needs no full stop.
    pub fn of_term(text: &'t str, file: FileId) -> Self {
        let mut reader = Self::new(text, file);
        if reader.tokens.last().is_none_or(|last| last.kind != TokenKind::End) {
            let end = text.len() as u32;
            reader.tokens.push(Token { kind: TokenKind::End, start: end, end });
        }
        reader
    }

    /// The next clause. Its variables are numbered from 0.
    pub fn next(&mut self, operators: &Operators) -> Option<Read<Term>> {
        let rest = &self.tokens[self.at..];
        let length = rest.iter().position(|token| token.kind == TokenKind::End);
        let tokens = &rest[..length.map_or(rest.len(), |length| length + 1)];
        self.at += tokens.len();
        let (text, file, names) = (self.text, self.file, FxHashMap::default());
        let mut clause =
            Clause { text, file, tokens, operators, at: 0, depth: 0, names, variables: 0 };
        (!tokens.is_empty()).then(|| clause.read())
    }
}

struct Clause<'c> {
    text: &'c str,
    file: FileId,
    /// Not empty.
    tokens: &'c [Token],
    operators: &'c Operators,
    at: usize,
    depth: usize,
    names: FxHashMap<&'c str, u32>,
    variables: u32,
}

/// Whether `,` and `|` are operators, or end an argument.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Term,
    Argument,
}

impl<'c> Clause<'c> {
    fn read(&mut self) -> Read<Term> {
        for &token in self.tokens {
            if let TokenKind::Fault(cause) = token.kind {
                return Err(
                    Diagnostic::error("this text cannot be read").label(self.span(token), cause)
                );
            }
        }
        let last = self.tokens[self.tokens.len() - 1];
        if last.kind != TokenKind::End {
            return Err(Diagnostic::error("the last clause has no full stop")
                .label(self.span(last), "the text ends after this"));
        }
        if self.tokens.len() > MAX_CLAUSE_TOKENS {
            return Err(Diagnostic::error("this clause is too long")
                .label(self.span(self.peek()), format!("over {MAX_CLAUSE_TOKENS} tokens")));
        }
        let term = self.term(HIGHEST_PRIORITY, Within::Term)?;
        match self.peek().kind {
            TokenKind::End => Ok(term),
            _ => Err(self.unexpected("an operator or a full stop")),
        }
    }

    /// The last token is the full stop, and nothing reads past it.
    fn peek(&self) -> Token {
        self.tokens[self.at]
    }

    fn span(&self, token: Token) -> Span {
        Span { file: self.file, start: token.start, end: token.end }
    }

    fn spelling(&self, token: Token) -> &'c str {
        &self.text[token.start as usize..token.end as usize]
    }

    fn eat(&mut self, punctuation: char) -> bool {
        let is_there = self.peek().kind == TokenKind::Punctuation(punctuation);
        self.at += usize::from(is_there);
        is_there
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        let (token, found) = (self.peek(), self.spelling(self.peek()));
        let error = match token.kind {
            TokenKind::End => Diagnostic::error(format!("expected {wanted} before the end")),
            _ => Diagnostic::error(format!("expected {wanted}, and found `{found}`")),
        };
        let error = error.label(self.span(token), "here");
        match self.operators.get(found, Fixity::Infix) {
            Some(_) if token.kind == TokenKind::Name => error.hint(format!(
                "`{found}` cannot follow what is before it: is a full stop or a bracket missing?"
            )),
            _ => error,
        }
    }

    /// Reads the bracket that closes `open`, and returns the span of both.
    fn close(&mut self, open: Token, bracket: char) -> Read<Span> {
        let span = self.span(open).to(self.span(self.peek()));
        match self.eat(bracket) {
            true => Ok(span),
            false => Err(self
                .unexpected(&format!("an operator or `{bracket}`"))
                .label(self.span(open), "in what starts here")),
        }
    }

    fn term(&mut self, highest: u32, within: Within) -> Read<Term> {
        self.depth += 1;
        if self.depth > NESTING_DEPTH {
            return Err(too_deep(self.span(self.peek())));
        }
        let (mut left, mut priority) = (self.operand(highest, within)?, 0);
        loop {
            let token = self.peek();
            let name = match token.kind {
                TokenKind::Name => self.spelling(token),
                TokenKind::Punctuation(',') if within == Within::Term => ",",
                TokenKind::Punctuation('|') if within == Within::Term => ";",
                _ => break,
            };
            let fitting = |fixity| {
                let operator = self.operators.get(name, fixity)?;
                (operator.priority <= highest && priority <= operator.left).then_some(operator)
            };
            if let Some(infix) = fitting(Fixity::Infix) {
                self.at += 1;
                let right = self.term(infix.right, within)?;
                let span = left.span.to(right.span);
                (left, priority) = (Term::compound(name, vec![left, right], span), infix.priority);
            } else if let Some(postfix) = fitting(Fixity::Postfix) {
                self.at += 1;
                let span = left.span.to(self.span(token));
                (left, priority) = (Term::compound(name, vec![left], span), postfix.priority);
            } else {
                break;
            }
        }
        self.depth -= 1;
        Ok(left)
    }

    fn operand(&mut self, highest: u32, within: Within) -> Read<Term> {
        let token = self.peek();
        if !starts_term(token) {
            return Err(self.unexpected("a term"));
        }
        self.at += 1;
        let (span, spelling) = (self.span(token), self.spelling(token));
        match token.kind {
            TokenKind::Variable => {
                self.variables += 1;
                let number = match spelling {
                    "_" => self.variables,
                    name => *self.names.entry(name).or_insert(self.variables),
                };
                Ok(Term::variable(number - 1, span))
            }
            TokenKind::Punctuation('(') => {
                let term = self.term(HIGHEST_PRIORITY, Within::Term)?;
                self.close(token, ')').map(|_| term)
            }
            TokenKind::Punctuation('[') => self.list(token),
            TokenKind::Punctuation(_) => {
                let has_term = starts_term(self.peek());
                let inner = has_term.then(|| self.term(HIGHEST_PRIORITY, Within::Term));
                let inner = inner.transpose()?.into_iter().collect();
                Ok(Term::compound("{}", inner, self.close(token, '}')?))
            }
            TokenKind::Quoted => match lexer::unquote(spelling) {
                Some(name) => self.application(&name, token),
                None => Err(Diagnostic::error("this atom has an unknown escape")
                    .label(span, "the escapes are \\n, \\t, \\\\ and the quotes")),
            },
            _ => match self.operators.get(spelling, Fixity::Prefix) {
                Some(prefix) if !self.has_arguments(token) && self.has_operand() => {
                    let operand = self.term(prefix.right.min(highest), within)?;
                    let span = span.to(operand.span);
                    Ok(Term::compound(spelling, vec![operand], span))
                }
                _ => self.application(spelling, token),
            },
        }
    }

    fn has_arguments(&self, name: Token) -> bool {
        self.peek().kind == TokenKind::Punctuation('(') && self.peek().start == name.end
    }

    /// False if the prefix operator just read is itself an operand, as in `empty sub []`.
    fn has_operand(&self) -> bool {
        let (token, name) = (self.peek(), self.spelling(self.peek()));
        let is = |fixity| self.operators.get(name, fixity).is_some();
        let is_infix = || {
            let after = self.tokens[self.at + 1];
            let is_applied = after.kind == TokenKind::Punctuation('(') && after.start == token.end;
            is(Fixity::Infix) && !is(Fixity::Prefix) && starts_term(after) && !is_applied
        };
        starts_term(token) && name != ":" && !is_infix()
    }

    fn application(&mut self, name: &str, token: Token) -> Read<Term> {
        if !self.has_arguments(token) {
            return Ok(Term::compound(name, Vec::new(), self.span(token)));
        }
        self.at += 1;
        let arguments = self.arguments()?;
        Ok(Term::compound(name, arguments, self.close(token, ')')?))
    }

    fn arguments(&mut self) -> Read<Vec<Term>> {
        let mut arguments = vec![self.term(HIGHEST_PRIORITY, Within::Argument)?];
        while self.eat(',') {
            arguments.push(self.term(HIGHEST_PRIORITY, Within::Argument)?);
        }
        Ok(arguments)
    }

    fn list(&mut self, open: Token) -> Read<Term> {
        let items = if starts_term(self.peek()) { self.arguments()? } else { Vec::new() };
        let has_tail = !items.is_empty() && self.eat('|');
        let tail = has_tail.then(|| self.term(HIGHEST_PRIORITY, Within::Argument)).transpose()?;
        let span = self.close(open, ']')?;
        let tail = tail.unwrap_or_else(|| Term::compound(NIL, Vec::new(), span));
        Ok(items.into_iter().rfold(tail, |tail, item| Term::compound(CONS, vec![item, tail], span)))
    }
}

fn starts_term(token: Token) -> bool {
    !matches!(token.kind, TokenKind::End | TokenKind::Punctuation(')' | ']' | '}' | ',' | '|'))
}
