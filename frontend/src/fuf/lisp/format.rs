//! `format`: the directives `~a ~s ~d ~c ~p ~% ~& ~~ ~* ~^ ~{ ~( ~[` and `~newline`.

use super::library::capitalize;
use super::{Eval, Lisp, Style, Value};

#[derive(Clone, Copy)]
enum Piece {
    Literal(char),
    Directive { letter: char, count: Option<usize>, colon: bool, at: bool },
}

struct Arguments<'a> {
    values: Vec<Value<'a>>,
    next: usize,
}

impl<'a> Lisp<'a> {
    pub fn format(&mut self, control: &str, arguments: &[Value<'a>]) -> Eval<'a, String> {
        let Some(pieces) = parse(control) else {
            return self.fail("this format string ends in the middle of a directive");
        };
        let mut text = String::new();
        self.format_pieces(
            &pieces,
            &mut Arguments { values: arguments.to_vec(), next: 0 },
            &mut text,
        )?;
        Ok(text)
    }

    /// Returns false if `~^` ran out of arguments.
    fn format_pieces(
        &mut self,
        mut pieces: &[Piece],
        arguments: &mut Arguments<'a>,
        text: &mut String,
    ) -> Eval<'a, bool> {
        while let Some((&piece, rest)) = pieces.split_first() {
            self.spend(1)?;
            pieces = rest;
            let (letter, count, colon, at) = match piece {
                Piece::Literal(c) => {
                    text.push(c);
                    continue;
                }
                Piece::Directive { letter, count, colon, at } => (letter, count, colon, at),
            };
            self.spend(count.unwrap_or(0))?;
            match letter {
                'd' if colon || at => {
                    return self.fail("`~d` is supported only without `:` and `@`");
                }
                'a' | 's' | 'd' | 'c' => {
                    let style = if letter == 's' { Style::Readable } else { Style::Plain };
                    let printed = self.print(self.take(arguments)?, style)?;
                    let padding =
                        " ".repeat(count.unwrap_or(0).saturating_sub(printed.chars().count()));
                    text.extend(if at || letter == 'd' {
                        [padding, printed]
                    } else {
                        [printed, padding]
                    });
                }
                'p' => {
                    arguments.next = arguments.next.saturating_sub(colon.into());
                    let is_one = self.take(arguments)?.eql(self.new_integer(1));
                    text.push_str([["s", ""], ["ies", "y"]][usize::from(at)][usize::from(is_one)]);
                }
                '&' if text.is_empty() || text.ends_with('\n') => {}
                '%' | '&' => text.push_str(&"\n".repeat(count.unwrap_or(1))),
                '~' => text.push_str(&"~".repeat(count.unwrap_or(1))),
                '*' if at => arguments.next = count.unwrap_or(0),
                '*' if colon => arguments.next = arguments.next.saturating_sub(count.unwrap_or(1)),
                '*' => arguments.next += count.unwrap_or(1),
                '^' if arguments.next >= arguments.values.len() => return Ok(false),
                '^' => {}
                '{' | '(' | '[' => {
                    let Some((clauses, after)) = split_group(pieces) else {
                        return self
                            .fail(format!("`~{letter}` is never closed in this format string"));
                    };
                    pieces = after;
                    if !self.nested(|lisp| {
                        lisp.format_group((letter, colon, at), &clauses, arguments, text)
                    })? {
                        return Ok(false);
                    }
                }
                _ => {
                    return self.fail(format!("the format directive `~{letter}` is not supported"));
                }
            }
        }
        Ok(true)
    }

    fn format_group(
        &mut self,
        (letter, colon, at): (char, bool, bool),
        clauses: &[Clause],
        arguments: &mut Arguments<'a>,
        text: &mut String,
    ) -> Eval<'a, bool> {
        let body = clauses[0].pieces;
        let chosen = match letter {
            '{' => {
                let mut own = Arguments { values: Vec::new(), next: 0 };
                if !at {
                    own.values = self.items(self.take(arguments)?)?;
                }
                let list = if at { &mut *arguments } else { &mut own };
                while list.next < list.values.len() {
                    self.spend(1)?;
                    if colon {
                        let values = self.items(self.take(list)?)?;
                        self.format_pieces(body, &mut Arguments { values, next: 0 }, text)?;
                    } else {
                        self.format_pieces(body, list, text)?;
                    }
                }
                None
            }
            '(' => {
                let mut inner = String::new();
                let goes_on = self.format_pieces(body, arguments, &mut inner)?;
                let first_word = inner.find(' ').unwrap_or(inner.len());
                text.push_str(&match (colon, at) {
                    (false, false) => inner.to_lowercase(),
                    (true, true) => inner.to_uppercase(),
                    (true, false) => capitalize(&inner),
                    (false, true) => {
                        capitalize(&inner[..first_word]) + &inner[first_word..].to_lowercase()
                    }
                });
                return Ok(goes_on);
            }
            _ if colon => clauses.get(usize::from(self.take(arguments)?.is_true())),
            _ if at => {
                let is_given = self.take(arguments)?.is_true();
                arguments.next -= usize::from(is_given);
                clauses.first().filter(|_| is_given)
            }
            _ => clauses
                .get(self.index(self.take(arguments)?)?)
                .or(clauses.last().filter(|last| last.is_default)),
        };
        chosen.map_or(Ok(true), |clause| self.format_pieces(clause.pieces, arguments, text))
    }

    fn take(&self, arguments: &mut Arguments<'a>) -> Eval<'a> {
        arguments.next += 1;
        let value = arguments.values.get(arguments.next - 1).copied();
        value.map_or_else(|| self.fail("this format string needs more arguments"), Ok)
    }
}

struct Clause<'p> {
    pieces: &'p [Piece],
    is_default: bool,
}

/// The clauses of the group that has just opened, and what follows it.
fn split_group(pieces: &[Piece]) -> Option<(Vec<Clause<'_>>, &[Piece])> {
    let (mut clauses, mut start, mut depth, mut is_default) = (Vec::new(), 0, 0, false);
    for (index, piece) in pieces.iter().enumerate() {
        let &Piece::Directive { letter, colon, .. } = piece else { continue };
        match letter {
            '{' | '(' | '[' => depth += 1,
            '}' | ')' | ']' if depth > 0 => depth -= 1,
            '}' | ')' | ']' | ';' if depth == 0 => {
                clauses.push(Clause { pieces: &pieces[start..index], is_default });
                (start, is_default) = (index + 1, colon);
                if letter != ';' {
                    return Some((clauses, &pieces[start..]));
                }
            }
            _ => {}
        }
    }
    None
}

fn parse(control: &str) -> Option<Vec<Piece>> {
    let (mut pieces, mut characters) = (Vec::new(), control.chars().peekable());
    while let Some(c) = characters.next() {
        if c != '~' {
            pieces.push(Piece::Literal(c));
            continue;
        }
        let digits: String =
            std::iter::from_fn(|| characters.next_if(char::is_ascii_digit)).collect();
        let flags: String =
            std::iter::from_fn(|| characters.next_if(|c| ":@".contains(*c))).collect();
        let (count, colon, at) = (digits.parse().ok(), flags.contains(':'), flags.contains('@'));
        match characters.next()?.to_ascii_lowercase() {
            '\n' | '\r' => {
                pieces.extend(at.then_some(Piece::Literal('\n')));
                while !colon && characters.next_if(|c| c.is_whitespace()).is_some() {}
            }
            letter => pieces.push(Piece::Directive { letter, count, colon, at }),
        }
    }
    Some(pieces)
}
