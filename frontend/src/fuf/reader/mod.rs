//! Text to Lisp values, one top-level form at a time, with FUF's additions to the syntax.
//!
//! A form with an error in it is reported and skipped; the forms around it are still read.

mod atom;
mod balance;
mod lexer;

use bumpalo::Bump;

pub use atom::CHARACTER_NAMES;
use lexer::{Bracket, Fault, Token, TokenKind};

use super::Limits;
use super::lisp::{Kind, Value};
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

const MOST_BRACKET_ERRORS: usize = 20;

pub struct Reader<'a> {
    /// The errors met so far.
    pub errors: Vec<Diagnostic>,
    /// The names that skipped forms would probably have defined.
    pub lost_names: Vec<String>,
    arena: &'a Bump,
    text: &'a str,
    file: FileId,
    /// The place of every value, when the text is not a file's.
    origin: Option<Span>,
    tokens: Vec<Token>,
    at: usize,
    limits: Limits,
    features: Value<'a>,
    backquotes: usize,
    /// Inside a form that `#+` or `#-` drops, where anything goes.
    suppressed: bool,
    /// The path steps that abbreviations have stood for.
    pub unabbreviated: usize,
    /// The last form holds a `#.`, which the evaluator must replace.
    pub has_read_time_forms: bool,
}

/// The form nests too deeply to read on.
struct TooDeep;

impl<'a> Reader<'a> {
    pub fn new(arena: &'a Bump, text: &'a str, file: FileId, limits: Limits) -> Self {
        let tokens = lexer::tokens(text);
        let faults = balance::Layout::new(text, file, &tokens).faults(MOST_BRACKET_ERRORS);
        let mut reader = Self {
            errors: Vec::new(),
            lost_names: Vec::new(),
            arena,
            text,
            file,
            origin: None,
            tokens,
            at: 0,
            limits,
            features: Value::NIL,
            backquotes: 0,
            suppressed: false,
            unabbreviated: 0,
            has_read_time_forms: false,
        };
        // The stretches to drop may overlap, so none goes until all are known.
        let mut is_dropped = vec![false; reader.tokens.len()];
        for (mut range, error) in faults.into_iter().rev() {
            range.end = range.end.min(reader.tokens.len());
            reader.lose_name(range.start);
            // A curly quote upsets the brackets after it, and is the better explanation.
            let is_quote = |token: &&Token| token.kind == TokenKind::Fault(Fault::CurlyQuote);
            let quote = reader.tokens[range.clone()].iter().find(is_quote);
            let quote = quote.map(|&quote| describe(Fault::CurlyQuote, reader.span(quote), ""));
            reader.errors.insert(0, quote.unwrap_or(error));
            // What stands just before the form, such as `#+ignore`, goes with it.
            let kept = &reader.tokens[..range.start];
            let before = kept.iter().rposition(|token| matches!(token.kind, TokenKind::Close(_)));
            is_dropped[before.map_or(0, |at| at + 1)..range.end].fill(true);
        }
        let mut is_dropped = is_dropped.into_iter();
        reader.tokens.retain(|_| is_dropped.next() == Some(false));
        reader
    }

    /// Gives every value the place `origin`.
    pub fn at_origin(self, origin: Span) -> Self {
        Self { origin: Some(origin), ..self }
    }

    /// The next form without an error. `features` is the list that `#+` consults.
    pub fn next_form(&mut self, features: Value<'a>) -> Option<Value<'a>> {
        (self.features, self.has_read_time_forms) = (features, false);
        while self.at < self.tokens.len() {
            let (start, errors) = (self.at, self.errors.len());
            match self.datum(0) {
                Ok(Some(form)) if self.errors.len() == errors => return Some(form),
                Ok(None) => {}
                Ok(_) => self.lose_name(start),
                Err(TooDeep) => self.at = self.tokens.len(),
            }
        }
        None
    }

    fn lose_name(&mut self, form: usize) {
        if let Some(&token) = self.tokens.get(form + 2) {
            self.lost_names.push(self.source(token).to_lowercase());
        }
    }

    /// Reads from the next token. `None` is a form that `#+` dropped.
    fn datum(&mut self, depth: usize) -> Result<Option<Value<'a>>, TooDeep> {
        let token = self.tokens[self.at];
        self.at += 1;
        let (text, span) = (self.source(token), self.span(token));
        if depth > self.limits.nesting_depth {
            let title = format!(
                "forms nest more than {} deep (--max-nesting raises the limit)",
                self.limits.nesting_depth
            );
            self.errors.push(Diagnostic::error(title).label(span, "the limit is reached here"));
            return Err(TooDeep);
        }
        let kind = match token.kind {
            TokenKind::Open(bracket) => return self.list(bracket, token, depth).map(Some),
            TokenKind::Prefix => return self.prefixed(token, depth),
            TokenKind::Word if text == "." => Err("this dot is not in a dotted pair".to_owned()),
            TokenKind::Word => atom::word(text, self.arena),
            TokenKind::String => Ok(Kind::String(atom::string(text, self.arena))),
            TokenKind::Character => atom::character(text).map(Kind::Character),
            TokenKind::Close(_) => Err(format!("`{text}` closes nothing")),
            TokenKind::Fault(fault) => {
                if !self.suppressed || matches!(fault, Fault::OpenString | Fault::OpenComment) {
                    self.errors.push(describe(fault, span, text));
                }
                Ok(Kind::Nil)
            }
        };
        Ok(Some(match kind {
            Ok(kind) => Value { kind, span },
            Err(title) => self.reject(title, span),
        }))
    }

    fn list(&mut self, bracket: Bracket, open: Token, depth: usize) -> Result<Value<'a>, TooDeep> {
        let is_vector = open.end - open.start == 2;
        let (mut items, mut dot) = (Vec::new(), None);
        while let Some(token) = self.next_in_list() {
            let may_dot = bracket == Bracket::Round && !is_vector && !items.is_empty();
            if may_dot && dot.is_none() && self.source(token) == "." {
                dot = Some((items.len(), self.span(token)));
                self.at += 1;
            } else {
                items.extend(self.datum(depth + 1)?);
            }
        }
        let span = self.span(open).to(self.span(*self.tokens.get(self.at).unwrap_or(&open)));
        self.at += 1;
        Ok(match dot {
            Some((before, _)) if before + 1 == items.len() => {
                Value::dotted(self.arena, &items[..before], items[before], span)
            }
            Some((_, dot)) => self.reject("exactly one form must follow a dot".to_owned(), dot),
            None if is_vector => Value::vector(self.arena, &items, span),
            None if bracket == Bracket::Curly => self.path(&items, span),
            None => Value::list(self.arena, &items, span),
        })
    }

    fn next_in_list(&self) -> Option<Token> {
        self.tokens.get(self.at).copied().filter(|token| !matches!(token.kind, TokenKind::Close(_)))
    }

    fn operand(&mut self, prefix: Token, depth: usize) -> Result<Value<'a>, TooDeep> {
        while self.next_in_list().is_some() {
            if let Some(value) = self.datum(depth + 1)? {
                return Ok(value);
            }
        }
        let title = format!("a form must follow `{}`", self.source(prefix));
        Ok(self.reject(title, self.span(prefix)))
    }

    fn prefixed(&mut self, prefix: Token, depth: usize) -> Result<Option<Value<'a>>, TooDeep> {
        let text = self.source(prefix);
        if text == "#+" || text == "#-" {
            return self.conditional(prefix, depth);
        }
        let outer = self.backquotes;
        match text {
            "`" => self.backquotes += 1,
            "," | ",@" if outer > 0 => self.backquotes -= 1,
            "," | ",@" => {
                self.reject("a comma stands outside any backquote".to_owned(), self.span(prefix));
            }
            _ => {}
        }
        let operand = self.operand(prefix, depth)?;
        self.backquotes = outer;
        let (arena, span) = (self.arena, self.span(prefix).to(operand.span));
        let symbol = |name| Value::symbol(name, span);
        let list = |items: &[Value<'a>]| Value::list(arena, items, span);
        Ok(Some(match text {
            "'" => list(&[symbol("quote"), operand]),
            "#'" => list(&[symbol("function"), operand]),
            "`" => list(&[symbol("#:backquote"), operand]),
            "," => list(&[symbol("#:unquote"), operand]),
            ",@" => list(&[symbol("#:splice"), operand]),
            "#@" => {
                let quoted = list(&[symbol("quote"), operand]);
                let path = list(&[symbol("absolute-path"), quoted, symbol("path")]);
                list(&[symbol("gdp"), symbol("*input*"), path])
            }
            "~" => match (operand.kind, operand.proper()) {
                (_, Some(items)) => Value::list_fd(arena, &items, span),
                (Kind::Symbol(_) | Kind::Number(_), _) => {
                    symbol(arena.alloc_str(&format!("~{operand}")))
                }
                _ => self.reject("`~` takes a list, or a position in a path".to_owned(), span),
            },
            "#." => {
                self.has_read_time_forms = true;
                list(&[symbol("#:read-time"), operand])
            }
            "#p" | "#P" => operand,
            _ => self.reject(format!("the syntax `{text}` is not supported"), span),
        }))
    }

    fn conditional(&mut self, prefix: Token, depth: usize) -> Result<Option<Value<'a>>, TooDeep> {
        let test = self.operand(prefix, depth)?;
        if self.has_feature(test) == (self.source(prefix) == "#+") {
            return self.operand(prefix, depth).map(Some);
        }
        let outer = std::mem::replace(&mut self.suppressed, true);
        self.operand(prefix, depth)?;
        self.suppressed = outer;
        Ok(None)
    }

    fn has_feature(&mut self, test: Value<'a>) -> bool {
        let bare = |value: Value<'a>| value.name().map(|name| name.trim_start_matches(':'));
        if test.name().is_some() || test.is_nil() {
            return self.features.iter().any(|feature| bare(feature) == bare(test));
        }
        let mut operands = test.iter();
        match operands.next().and_then(bare) {
            Some("or") => operands.any(|test| self.has_feature(test)),
            Some("and") => operands.all(|test| self.has_feature(test)),
            Some("not") => !operands.any(|test| self.has_feature(test)),
            _ => self.reject(format!("`{test}` is not a feature test"), test.span).is_true(),
        }
    }

    /// Writes out `^3`, `^2~` and `~3`.
    fn path(&mut self, written: &[Value<'a>], span: Span) -> Value<'a> {
        let mut steps = Vec::new();
        for &step in written {
            let name = step.name().filter(|name| !matches!(*name, "^" | "^~")).unwrap_or("");
            let (count, repeated, last) = match name.split_at_checked(1) {
                Some(("^", rest)) => match rest.strip_suffix('~') {
                    Some(count) => (count.parse::<usize>().ok(), "^", Some("^~")),
                    None => (rest.parse().ok(), "^", None),
                },
                Some(("~", rest)) => {
                    (rest.parse().ok().and_then(|n: usize| n.checked_sub(1)), "cdr", Some("car"))
                }
                _ => {
                    steps.push(step);
                    continue;
                }
            };
            let most = self.limits.nesting_depth;
            let Some(count) = count.filter(|&count| count <= most) else {
                let title = format!("`{name}` needs a count from 1 to {most}, as in `^2` or `~3`");
                return self.reject(title, step.span);
            };
            self.unabbreviated += count;
            if self.unabbreviated > self.limits.tree_size {
                let title = format!("paths take more than {} steps in all", self.limits.tree_size);
                return self.reject(title, span);
            }
            let names = std::iter::repeat_n(repeated, count).chain(last);
            steps.extend(names.map(|name| Value::symbol(name, step.span)));
        }
        Value::path(self.arena, &steps, span)
    }

    fn reject(&mut self, title: String, span: Span) -> Value<'a> {
        if !self.suppressed {
            self.errors.push(Diagnostic::error(title).label(span, "cannot be read"));
        }
        Value { kind: Kind::Nil, span }
    }

    fn source(&self, token: Token) -> &'a str {
        &self.text[token.start as usize..token.end as usize]
    }

    fn span(&self, token: Token) -> Span {
        self.origin.unwrap_or(Span { file: self.file, start: token.start, end: token.end })
    }
}

fn describe(fault: Fault, span: Span, text: &str) -> Diagnostic {
    match fault {
        Fault::OpenString => Diagnostic::error("a string is never closed")
            .label(span, "it probably starts here")
            .hint("add the closing `\"`"),
        Fault::OpenComment => Diagnostic::error("a comment is never closed")
            .label(span, "it starts here")
            .hint("add the closing `|#`"),
        Fault::CurlyQuote => Diagnostic::error("a curly quote stands outside a string")
            .label(span, "a word processor or web page probably put this here")
            .hint("write strings with straight quotes, `\"like this\"`, and quote with `'`"),
        Fault::Stray if text == "|" => {
            Diagnostic::error("a `|` is never closed").label(span, "this starts a symbol")
        }
        Fault::Stray if text.starts_with(lexer::is_deceptive) => {
            Diagnostic::error(format!("stray character \"{}\"", text.escape_unicode()))
                .label(span, "this is invisible, or looks like a plain character")
                .hint("retype it, or put it in a string")
        }
        Fault::Stray => Diagnostic::error(format!("stray character {text:?}"))
            .label(span, "this belongs in a string or a comment"),
    }
}
