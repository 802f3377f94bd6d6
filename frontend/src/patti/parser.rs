//! Tokens to syntax. After an error, parsing goes on at the next item.

use chumsky::prelude::*;

use super::lexer::{self, KEYWORDS, Token};
use super::syntax::{Atom, Declared, Feature, Item, Label, Name, Pair, Regex, State, Value};
use super::tree::Test;
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

type Tokens<'t> = &'t [Token<'t>];
type Rule<'t, T> = Boxed<'t, 't, Tokens<'t>, T, extra::Err<Rich<'t, Token<'t>>>>;

pub fn parse(text: &str, file: FileId) -> Result<Vec<Item>, Vec<Diagnostic>> {
    let (tokens, spans) = lexer::tokens(text, file)?;
    let grammar = Rules { spans: &spans };
    let report = |error: Rich<Token>| {
        let mut expected: Vec<_> = error.expected().map(ToString::to_string).collect();
        expected.retain(|name| name != "something else" && name != "end of input");
        expected.iter_mut().for_each(|name| *name = name.trim_matches('\'').to_owned());
        let found = error.found().map_or("end of file".to_owned(), |token| match token {
            Token::Text(_) => "string".to_owned(),
            _ => token.to_string(),
        });
        Diagnostic::error(format!("unexpected {found}"))
            .label(grammar.place(*error.span()), format!("expected {}", expected.join(", ")))
    };
    let parsed = grammar.items().parse(&tokens).into_result();
    parsed.map_err(|errors| errors.into_iter().map(report).collect())
}

fn symbol<'t>(text: &'static str) -> Rule<'t, ()> {
    just(Token::Symbol(text)).ignored().boxed()
}

/// A word that has a meaning only in some places.
fn word<'t>(text: &'static str) -> Rule<'t, ()> {
    just(Token::Word(text)).ignored().boxed()
}

fn list<'t, T: 't>(open: &'static str, item: Rule<'t, T>, close: &'static str) -> Rule<'t, Vec<T>> {
    let items = item.separated_by(symbol(",")).allow_trailing().collect();
    items.delimited_by(symbol(open), symbol(close)).boxed()
}

/// One operand as it is, or several joined.
fn joined<'t, T: 't>(operand: Rule<'t, T>, by: Rule<'t, ()>, join: fn(Vec<T>) -> T) -> Rule<'t, T> {
    let operands = operand.separated_by(by).at_least(1).collect();
    operands
        .map(move |mut all: Vec<T>| if all.len() == 1 { all.remove(0) } else { join(all) })
        .boxed()
}

#[derive(Clone, Copy)]
struct Rules<'t> {
    /// The place of each token.
    spans: &'t [Span],
}

impl<'t> Rules<'t> {
    fn place(self, tokens: SimpleSpan) -> Span {
        let at = |index: usize| self.spans[index.min(self.spans.len() - 1)];
        at(tokens.start).to(at(tokens.end.max(tokens.start + 1) - 1))
    }

    fn placed<T: 't>(self, rule: Rule<'t, T>) -> Rule<'t, (T, Span)> {
        rule.map_with(move |value, at| (value, self.place(at.span()))).boxed()
    }

    fn named(self, rule: Rule<'t, String>) -> Rule<'t, Name> {
        self.placed(rule).map(|(text, span)| Name { text, span }).boxed()
    }

    fn name(self) -> Rule<'t, Name> {
        self.named(select! { Token::Word(text) => text.to_owned() }.labelled("a name").boxed())
    }

    fn text(self) -> Rule<'t, Name> {
        self.named(select! { Token::Text(text) => text }.labelled("a string").boxed())
    }

    fn items(self) -> Rule<'t, Vec<Item>> {
        let keyword = |text| just(Token::Keyword(text));
        let (name, regex) = (self.name(), self.regex());
        let defined = name.clone().then_ignore(symbol("="));
        let output = symbol("=>").ignore_then(self.label()).or_not();
        let branches = regex.clone().then(output).separated_by(symbol("|")).at_least(1).collect();
        let states = self.state().repeated().at_least(1).collect();
        let test = self.text().then_ignore(symbol("=>")).then(self.text());
        let item = choice([
            keyword("use").ignore_then(self.text()).map(Item::Use).boxed(),
            keyword("atom").ignore_then(self.atom()).map(Item::Atom).boxed(),
            keyword("type").ignore_then(self.matrix()).boxed(),
            (keyword("let").ignore_then(defined.clone()).then(regex))
                .map(|(name, body)| Item::Let(name, body))
                .boxed(),
            (keyword("pattern").ignore_then(defined).then(branches))
                .map(|(name, branches)| Item::Pattern(name, branches))
                .boxed(),
            (keyword("automaton").ignore_then(name))
                .then(states.delimited_by(symbol("{"), symbol("}")))
                .map(|(name, states)| Item::Automaton(name, states))
                .boxed(),
            keyword("level").map(|_| Item::Level).boxed(),
            (keyword("test").ignore_then(test))
                .map(|(input, Name { text: expected, .. })| {
                    Item::Test(Test { input: input.text, expected, span: input.span })
                })
                .boxed(),
        ]);
        let start = one_of(KEYWORDS.map(Token::Keyword)).ignored().labelled("the next item");
        let rest = any().then(any().and_is(start.clone().not()).repeated());
        let whole = item.then_ignore(start.rewind().or(end())).map(Some);
        let all = whole.recover_with(via_parser(rest.map(|_| None))).repeated().collect::<Vec<_>>();
        all.map(|items| items.into_iter().flatten().collect()).boxed()
    }

    fn declared(self) -> Rule<'t, Declared> {
        let tags = word("as").ignore_then(self.text().repeated().at_least(1).collect());
        let parts = word("forced").or_not().then(self.name()).then(tags.or_not());
        parts
            .map(|((forced, name), tags)| {
                let mut tags: Vec<Name> = tags.unwrap_or_default();
                tags.insert(0, name.clone());
                Declared { name, tags, is_forced: forced.is_some() }
            })
            .boxed()
    }

    fn atom(self) -> Rule<'t, Atom> {
        recursive(|atom| {
            let parts = self.declared().then(list("{", atom.boxed(), "}").or_not());
            parts.map(|(declared, below)| Atom(declared, below.unwrap_or_default()))
        })
        .boxed()
    }

    fn matrix(self) -> Rule<'t, Item> {
        let feature = (self.declared().then_ignore(symbol(":")))
            .then(word("set").or_not().then(self.name()))
            .map(|(declared, (set, sort))| Feature {
                declared,
                is_disjoinable: set.is_some(),
                sort,
            });
        (self.declared().separated_by(symbol(",")).at_least(1).collect())
            .then(symbol(":").ignore_then(self.name()).or_not())
            .then(list("{", feature.boxed(), "}").or_not().map(Option::unwrap_or_default))
            .map(|((names, parent), features)| Item::Type { names, parent, features })
            .boxed()
    }

    fn pairs(self) -> Rule<'t, Vec<Pair>> {
        recursive(|pairs| {
            let value = recursive(|value| {
                let operand = choice([
                    self.name().map(Value::Atom).boxed(),
                    self.text().map(Value::Text).boxed(),
                    symbol("$").ignore_then(self.name()).map(Value::Variable).boxed(),
                    pairs.map(Value::Matrix).boxed(),
                    value.delimited_by(symbol("("), symbol(")")).boxed(),
                ]);
                let negated = symbol("!").or_not().then(operand).map(|(not, value)| match not {
                    Some(()) => Value::Not(Box::new(value)),
                    None => value,
                });
                joined(joined(negated.boxed(), symbol("&"), Value::All), symbol("|"), Value::Any)
            });
            let steps = self.name().map(|name| name.text).separated_by(symbol(".")).at_least(1);
            let path = self.named(steps.collect::<Vec<_>>().map(|steps| steps.join(".")).boxed());
            let sign = choice(["=", "==", "!="].map(|sign| symbol(sign).to(sign)));
            let pair = self.placed(path.then(sign).then(value).boxed());
            let pair = pair.map(|(((path, sign), value), span)| {
                let value = if sign == "!=" { Value::Not(Box::new(value)) } else { value };
                Pair { path, is_strict: sign == "==", value, span }
            });
            list("[", pair.boxed(), "]")
        })
        .boxed()
    }

    fn label(self) -> Rule<'t, Label> {
        let typed = self.placed(self.name().then(self.pairs().or_not()).boxed());
        let typed = typed.map(|((matrix, pairs), span)| Label {
            matrix,
            pairs: pairs.unwrap_or_default(),
            span,
        });
        let form = self.text().map(|text| {
            let (span, name) = (text.span, |word: &str, span| Name { text: word.into(), span });
            let path = name("form", span);
            let pairs = vec![Pair { path, is_strict: false, value: Value::Text(text), span }];
            Label { matrix: name("_", span), pairs, span }
        });
        typed.or(form).boxed()
    }

    fn capture(self) -> Rule<'t, Option<Name>> {
        self.name().then_ignore(symbol(":")).or_not().boxed()
    }

    fn regex(self) -> Rule<'t, Regex> {
        let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let number =
            select! { Token::Word(text) if digits(text) => text.parse().unwrap_or(usize::MAX) };
        let number = number.labelled("a number").boxed();
        let range = number.clone().then(symbol(",").ignore_then(number.or_not()).or_not());
        let range = range.map(|(least, most)| (least, most.unwrap_or(Some(least))));
        let count = self.placed(
            choice((
                symbol("?").to((0, Some(1))),
                symbol("*").to((0, None)),
                symbol("+").to((1, None)),
                range.delimited_by(symbol("{"), symbol("}")),
            ))
            .boxed(),
        );
        recursive(|regex| {
            let group = regex.delimited_by(symbol("("), symbol(")"));
            let operand = self.label().map(Regex::Label).or(group);
            let factor = self.capture().then(operand).then(count.or_not());
            let factor = factor.map(|((capture, mut regex), count)| {
                if let Some(((least, most), span)) = count {
                    regex = Regex::Repeat { body: Box::new(regex), least, most, span };
                }
                match capture {
                    Some(name) => Regex::Capture(name, Box::new(regex)),
                    None => regex,
                }
            });
            let sequence = factor.repeated().at_least(1).collect().map(Regex::Sequence);
            joined(sequence.boxed(), symbol("|"), Regex::Either)
        })
        .boxed()
    }

    fn state(self) -> Rule<'t, State> {
        let transition =
            self.capture().then(self.label()).then_ignore(symbol("->")).then(self.name());
        (word("final").or_not().then_ignore(word("state")).then(self.name()))
            .then(symbol("=>").ignore_then(self.label()).or_not())
            .then(list("{", transition.boxed(), "}").or_not().map(Option::unwrap_or_default))
            .map(|(((accepts, name), output), transitions)| State {
                name,
                is_final: accepts.is_some(),
                output,
                transitions,
            })
            .boxed()
    }
}
