//! The syntax of `loop`.

use crate::fuf::lisp::{Eval, Lisp, Value};

#[derive(Default)]
pub struct Loop<'a> {
    pub name: Option<&'a str>,
    pub initially: Vec<Value<'a>>,
    pub clauses: Vec<Clause<'a>>,
    pub finally: Vec<Value<'a>>,
    /// The variables named by `into`, with what each gathers.
    pub targets: Vec<(Value<'a>, Gather)>,
}

pub enum Clause<'a> {
    With(Value<'a>, Value<'a>),
    For(Value<'a>, Driver<'a>),
    /// `while` is `true`, and `until` is `false`.
    While(bool, Value<'a>),
    /// `always` is `true`, and `never` is `false`.
    Always(bool, Value<'a>),
    Thereis(Value<'a>),
    Do(Vec<Value<'a>>),
    Return(Value<'a>),
    Gather(Gather, Value<'a>, Option<&'a str>),
    If(Value<'a>, Vec<Clause<'a>>, Vec<Clause<'a>>),
}

#[derive(Clone, Copy)]
pub enum Driver<'a> {
    Repeat(Value<'a>),
    /// `in`, `on` if `tails`, or `across`.
    Elements {
        of: Value<'a>,
        tails: bool,
        by: Option<Value<'a>>,
    },
    Count {
        from: Option<Value<'a>>,
        to: Option<Value<'a>>,
        by: Option<Value<'a>>,
        down: bool,
        inclusive: bool,
    },
    Equals {
        first: Value<'a>,
        then: Value<'a>,
    },
    Table {
        of: Value<'a>,
        keys: bool,
        other: Value<'a>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gather {
    Collect,
    Append,
    Sum,
    Count,
    Maximize,
    Minimize,
}

struct Parser<'w, 'a> {
    words: &'w [Value<'a>],
    parsed: Loop<'a>,
}

pub fn parse<'a>(lisp: &mut Lisp<'a>, words: &[Value<'a>]) -> Eval<'a, Loop<'a>> {
    let mut parser = Parser { words, parsed: Loop::default() };
    if words.first().is_none_or(|first| first.as_cons().is_some()) {
        parser.parsed.clauses.push(Clause::Do(words.to_vec()));
        return Ok(parser.parsed);
    }
    while !parser.words.is_empty() {
        match parser.accept("named initially finally") {
            Some("named") => parser.parsed.name = parser.form(lisp)?.name(),
            Some(word) => {
                let mut forms = parser.compound_forms();
                let Loop { initially, finally, .. } = &mut parser.parsed;
                if word == "initially" { initially } else { finally }.append(&mut forms);
            }
            None => {
                let clause = parser.clause(lisp)?;
                parser.parsed.clauses.push(clause);
            }
        }
    }
    Ok(parser.parsed)
}

impl<'a> Parser<'_, 'a> {
    fn clause(&mut self, lisp: &mut Lisp<'a>) -> Eval<'a, Clause<'a>> {
        let written = self.form(lisp)?;
        let word = written.name().unwrap_or("").trim_start_matches(':');
        let gather = match word {
            "with" => {
                let variable = self.form(lisp)?;
                return Ok(Clause::With(variable, self.after(lisp, "=")?.unwrap_or(Value::NIL)));
            }
            "for" | "as" => return Ok(Clause::For(self.form(lisp)?, self.driver(lisp)?)),
            "repeat" => return Ok(Clause::For(Value::NIL, Driver::Repeat(self.form(lisp)?))),
            "while" | "until" => return Ok(Clause::While(word == "while", self.form(lisp)?)),
            "always" | "never" => return Ok(Clause::Always(word == "always", self.form(lisp)?)),
            "thereis" => return Ok(Clause::Thereis(self.form(lisp)?)),
            "do" | "doing" => return Ok(Clause::Do(self.compound_forms())),
            "return" => return Ok(Clause::Return(self.form(lisp)?)),
            "if" | "when" | "unless" => {
                return lisp.nested(|lisp| self.conditional(lisp, word == "unless"));
            }
            "collect" | "collecting" => Gather::Collect,
            "append" | "appending" | "nconc" | "nconcing" => Gather::Append,
            "sum" | "summing" => Gather::Sum,
            "count" | "counting" => Gather::Count,
            "maximize" | "maximizing" => Gather::Maximize,
            "minimize" | "minimizing" => Gather::Minimize,
            _ => return unsupported(lisp, written),
        };
        let (form, into) = (self.form(lisp)?, self.after(lisp, "into")?);
        self.parsed.targets.extend(into.map(|into| (into, gather)));
        Ok(Clause::Gather(gather, form, into.and_then(Value::name)))
    }

    fn conditional(&mut self, lisp: &mut Lisp<'a>, negated: bool) -> Eval<'a, Clause<'a>> {
        let (test, then) = (self.form(lisp)?, self.joined_clauses(lisp)?);
        let otherwise =
            if self.accept("else").is_some() { self.joined_clauses(lisp)? } else { Vec::new() };
        self.accept("end");
        Ok(if negated {
            Clause::If(test, otherwise, then)
        } else {
            Clause::If(test, then, otherwise)
        })
    }

    fn joined_clauses(&mut self, lisp: &mut Lisp<'a>) -> Eval<'a, Vec<Clause<'a>>> {
        let mut clauses = vec![self.clause(lisp)?];
        while self.accept("and").is_some() {
            clauses.push(self.clause(lisp)?);
        }
        Ok(clauses)
    }

    fn driver(&mut self, lisp: &mut Lisp<'a>) -> Eval<'a, Driver<'a>> {
        self.after(lisp, "of-type")?;
        match self.accept("in on across = being") {
            Some("=") => {
                let first = self.form(lisp)?;
                Ok(Driver::Equals { first, then: self.after(lisp, "then")?.unwrap_or(first) })
            }
            Some("being") => {
                self.accept("the each");
                let Some(part) = self.accept("hash-key hash-keys hash-value hash-values") else {
                    return unsupported(lisp, self.form(lisp)?);
                };
                self.accept("of in");
                let of = self.form(lisp)?;
                let other = self
                    .after(lisp, "using")?
                    .and_then(Value::as_pair)
                    .map_or(Value::NIL, |pair| pair.1);
                Ok(Driver::Table { of, keys: part.contains("key"), other })
            }
            Some(word) => Ok(Driver::Elements {
                of: self.form(lisp)?,
                tails: word == "on",
                by: self.after(lisp, "by")?,
            }),
            None => self.count(lisp),
        }
    }

    fn count(&mut self, lisp: &mut Lisp<'a>) -> Eval<'a, Driver<'a>> {
        let (mut from, mut to, mut by, mut down, mut inclusive) = (None, None, None, false, true);
        while let Some(word) = self.accept("from upfrom downfrom to upto downto below above by") {
            down |= word.starts_with("down") || word == "above";
            inclusive &= !matches!(word, "below" | "above");
            let form = Some(self.form(lisp)?);
            match word {
                "by" => by = form,
                _ if word.ends_with("from") => from = form,
                _ => to = form,
            }
        }
        if from.or(to).or(by).is_none() {
            return unsupported(lisp, self.form(lisp)?);
        }
        Ok(Driver::Count { from, to, by, down, inclusive })
    }

    /// Takes the next word if it is one of `wanted`, which spaces separate.
    fn accept(&mut self, wanted: &str) -> Option<&'a str> {
        let word = self.words.first()?.name()?.trim_start_matches(':');
        wanted.split(' ').any(|wanted| wanted == word).then(|| {
            self.words = &self.words[1..];
            word
        })
    }

    fn after(&mut self, lisp: &Lisp<'a>, word: &str) -> Eval<'a, Option<Value<'a>>> {
        self.accept(word).map(|_| self.form(lisp)).transpose()
    }

    fn form(&mut self, lisp: &Lisp<'a>) -> Eval<'a> {
        self.words
            .split_off_first()
            .map_or_else(|| lisp.fail("this `loop` ends in mid-clause"), |&form| Ok(form))
    }

    fn compound_forms(&mut self) -> Vec<Value<'a>> {
        let count = self.words.iter().take_while(|word| word.as_cons().is_some()).count();
        self.words.split_off(..count).unwrap_or_default().to_vec()
    }
}

fn unsupported<'a, T>(lisp: &Lisp<'a>, word: Value<'a>) -> Eval<'a, T> {
    Err(lisp
        .error_at(word.span, format!("`{word}` is not supported at this point of a `loop`"))
        .into())
}
