//! Finds the top-level forms whose brackets do not balance, and blames a bracket by indentation.
//!
//! Each line that is indented at odds with the brackets suggests a repair. The repair that leaves
//! the fewest such lines is the one reported.

use std::ops::Range;

use super::lexer::{Bracket, Fault, Token, TokenKind};
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

/// How many tokens may be scanned to compare the repairs of one form.
const REPAIR_BUDGET: usize = 4_000_000;

pub struct Layout<'t> {
    text: &'t str,
    file: FileId,
    tokens: &'t [Token],
    positions: Vec<Position>,
}

#[derive(Clone, Copy)]
struct Position {
    column: u32,
    starts_line: bool,
}

/// A line whose indentation disagrees with the brackets.
#[derive(Clone, Copy)]
struct Oddity {
    line: usize,
    /// The opening bracket of the list that should, or should not, have ended before the line.
    list: usize,
    outdented: bool,
}

impl<'t> Layout<'t> {
    pub fn new(text: &'t str, file: FileId, tokens: &'t [Token]) -> Self {
        let (mut at, mut column) = (0, 0);
        let positions = tokens.iter().enumerate().map(|(index, token)| {
            let gap_start = index.checked_sub(1).map_or(0, |before| tokens[before].end as usize);
            let mut starts_line = index == 0;
            for (offset, &byte) in text.as_bytes()[at..token.start as usize].iter().enumerate() {
                starts_line |= byte == b'\n' && at + offset >= gap_start;
                column = match byte {
                    b'\n' => 0,
                    b'\t' => (column / 8 + 1) * 8,
                    0x80..0xc0 => column,
                    _ => column + 1,
                };
            }
            at = token.start as usize;
            Position { column, starts_line }
        });
        Self { text, file, tokens, positions: positions.collect() }
    }

    /// The ranges of tokens that cannot be read, each with its error, up to `most` of them.
    pub fn faults(&self, most: usize) -> Vec<(Range<usize>, Diagnostic)> {
        let mut faults = Vec::new();
        let (mut at, mut previous) = (0, 0);
        while at < self.tokens.len() && faults.len() < most {
            let fault = match self.tokens[at].kind {
                TokenKind::Close(_) => Err(self.surplus(previous, at)),
                TokenKind::Open(_) => {
                    if self.at_margin(at) {
                        previous = at;
                    }
                    self.end_of_list(at)
                }
                _ => Ok(at + 1),
            };
            at = fault.unwrap_or_else(|(range, error)| {
                previous = range.end;
                faults.push((range, error));
                previous
            });
        }
        if let Some((range, _)) = faults.get_mut(most - 1) {
            range.end = self.tokens.len();
        }
        faults
    }

    fn end_of_list(&self, start: usize) -> Result<usize, (Range<usize>, Diagnostic)> {
        let head = self.head(start).to_ascii_lowercase();
        let holds_data = matches!(head.as_str(), "def-alt" | "def-conj" | "def-test");
        let mut open = Vec::new();
        for at in start..self.tokens.len() {
            match self.tokens[at].kind {
                TokenKind::Open(_) if holds_data && at > start && self.starts_definition(at) => {
                    return Err(self.unclosed(start..at));
                }
                TokenKind::Open(bracket) => open.push((bracket, at)),
                TokenKind::Close(bracket) => match open.pop() {
                    Some((opened, opener)) if opened != bracket => {
                        return Err((start..self.next_form(at), self.mismatch(opener, at)));
                    }
                    _ if open.is_empty() => return Ok(at + 1),
                    _ => {}
                },
                _ => {}
            }
        }
        Err(self.unclosed(start..self.likely_end(start)))
    }

    /// The first form at the margin after which the depth at the margin never falls again.
    fn likely_end(&self, start: usize) -> usize {
        let (mut depth, mut margin_depth, mut end) = (0, 0, None);
        for at in start..=self.tokens.len() {
            let kind = self.tokens.get(at).map(|token| token.kind);
            if at > start && (kind.is_none() || self.at_margin(at)) {
                if end.is_none() || depth < margin_depth {
                    end = Some(at);
                }
                margin_depth = depth;
            }
            depth += isize::from(matches!(kind, Some(TokenKind::Open(_))));
            depth -= isize::from(matches!(kind, Some(TokenKind::Close(_))));
        }
        end.unwrap_or(self.tokens.len())
    }

    fn unclosed(&self, range: Range<usize>) -> (Range<usize>, Diagnostic) {
        if let Some(error) = self.runaway_text(range.start) {
            return (range.start..self.tokens.len(), error);
        }
        let error = Diagnostic::error("a parenthesis is never closed");
        let error = match self.best_repair(range.clone(), true) {
            Some(Oddity { line, list, .. }) => error
                .label(self.span(list), "this list is still open")
                .label(self.span(line), "at this line, which is indented as if it had ended")
                .hint("a `)` is probably missing at the end of the line before"),
            None => error
                .label(self.span(range.start), "this list is still open")
                .label(self.span(range.end - 1), "after this")
                .hint("add the missing `)`"),
        };
        (range, error)
    }

    fn surplus(&self, start: usize, closer: usize) -> (Range<usize>, Diagnostic) {
        if let Some(error) = self.runaway_text(start) {
            return (start..self.tokens.len(), error);
        }
        let error = Diagnostic::error(format!("there is one `{}` too many", self.source(closer)));
        let error = match self.best_repair(start..closer + 1, false) {
            Some(Oddity { line, list, .. }) => error
                .label(self.span(line - 1), "this is probably the one")
                .label(self.span(list), "it ends this list, but the next line is indented into it")
                .label(self.span(closer), "so this closes nothing"),
            None => error.label(self.span(closer), "this closes nothing"),
        };
        (
            start..self.next_form(closer),
            error.hint("remove it, or add the opening bracket that it lacks"),
        )
    }

    fn mismatch(&self, opener: usize, closer: usize) -> Diagnostic {
        let (open, close) = (self.source(opener), self.source(closer));
        Diagnostic::error(format!("`{open}` is closed by `{close}`"))
            .label(self.span(closer), "this does not match")
            .label(self.span(opener), "opened here")
            .hint("a path is written `{a b}`, and a list `(a b)`")
    }

    /// A string or comment that runs to the end of the file explains any imbalance before it.
    fn runaway_text(&self, start: usize) -> Option<Diagnostic> {
        let last = self.tokens.len() - 1;
        let TokenKind::Fault(fault @ (Fault::OpenString | Fault::OpenComment)) =
            self.tokens[last].kind
        else {
            return None;
        };
        let swallows_code = |&at: &usize| {
            self.tokens[at].kind == TokenKind::String
                && self.source(at).split_once('\n').is_some_and(|(line, rest)| {
                    line.trim_end().ends_with(')') || rest.trim_start().starts_with('(')
                })
        };
        let culprit = (start..last).find(swallows_code).filter(|_| fault == Fault::OpenString);
        let at = culprit.unwrap_or(last);
        Some(super::describe(fault, self.span(at), self.source(at)))
    }

    fn best_repair(&self, range: Range<usize>, outdented: bool) -> Option<Oddity> {
        let oddities = self.oddities(range.clone(), None);
        let unrepaired = oddities.len();
        let candidates = oddities.into_iter().filter(|oddity| oddity.outdented == outdented);
        let scored = candidates
            .take(REPAIR_BUDGET / range.len() + 1)
            .map(|repair| (self.oddities(range.clone(), Some(repair)).len(), repair));
        let best = scored.min_by_key(|(left, _)| *left);
        best.filter(|(left, _)| *left < unrepaired).map(|(_, repair)| repair)
    }

    fn oddities(&self, range: Range<usize>, repair: Option<Oddity>) -> Vec<Oddity> {
        let (mut open, mut oddities) = (Vec::new(), Vec::new());
        let mut just_closed = None;
        for line in range {
            match repair.filter(|repair| repair.line == line) {
                Some(Oddity { outdented: true, .. }) => just_closed = open.pop(),
                Some(_) => open.extend(just_closed.take()),
                None => {}
            }
            let (kind, position) = (self.tokens[line].kind, self.positions[line]);
            if position.starts_line && !matches!(kind, TokenKind::Close(_)) {
                let left_of_line = |list: &usize| self.positions[*list].column < position.column;
                if let Some(&list) = open.last().filter(|list| !left_of_line(list)) {
                    oddities.push(Oddity { line, list, outdented: true });
                } else if let Some(list) = just_closed.filter(left_of_line) {
                    oddities.push(Oddity { line, list, outdented: false });
                }
            }
            just_closed = None;
            match kind {
                TokenKind::Open(_) => open.push(line),
                TokenKind::Close(_) => just_closed = open.pop(),
                _ => {}
            }
        }
        oddities
    }

    fn next_form(&self, after: usize) -> usize {
        (after + 1..self.tokens.len()).find(|&at| self.at_margin(at)).unwrap_or(self.tokens.len())
    }

    fn at_margin(&self, at: usize) -> bool {
        self.tokens[at].kind == TokenKind::Open(Bracket::Round) && self.positions[at].column == 0
    }

    fn starts_definition(&self, at: usize) -> bool {
        let heads = ["def-alt", "def-conj", "def-test", "def-grammar", "defun", "defmacro"];
        self.at_margin(at) && heads.iter().any(|head| head.eq_ignore_ascii_case(self.head(at)))
    }

    fn head(&self, list: usize) -> &str {
        if list + 1 < self.tokens.len() { self.source(list + 1) } else { "" }
    }

    fn source(&self, at: usize) -> &str {
        &self.text[self.tokens[at].start as usize..self.tokens[at].end as usize]
    }

    fn span(&self, at: usize) -> Span {
        Span { file: self.file, start: self.tokens[at].start, end: self.tokens[at].end }
    }
}
