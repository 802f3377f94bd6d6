//! One thread's way into an ALE grammar.

use fufcc_runtime::ale::{self as runtime, AleGrammar, Stop};
use self_cell::self_cell;

use super::{Output, Settings};
use crate::grammar::Runnable;
use crate::{Error, Grammar, Result};

/// Parses sentences. Make one for each thread, and reuse it. It stays usable after any error.
///
/// ```
/// use fufcc_driver::{Compiler, Engine, ale::Form};
///
/// let grammar = Compiler::new().compile(["std:typed-english"], Engine::Interpreter)?;
/// let mut parser = grammar.parser()?;
/// assert_eq!(parser.parse("the dog barks")?, 1);
/// assert!(parser.write(0, Form::Json)?.starts_with(r#"{"structure":"#));
/// assert_eq!(parser.parse("dog the barks")?, 0);
/// # Ok::<(), fufcc_driver::Error>(())
/// ```
pub struct Parser {
    inner: Owned,
    settings: Settings,
    /// The latest sentence, and the number of its parses.
    sentence: String,
    parses: usize,
}

struct Borrowing<'g> {
    parser: runtime::Parser<'g>,
    grammar: &'g AleGrammar<'g>,
}

self_cell!(
    struct Owned {
        owner: Grammar,
        #[covariant]
        dependent: Borrowing,
    }
);

/// How a parse or a satisfier is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// An indented feature structure.
    Text,
    /// An object with the structure and its inequations.
    Json,
    /// For Graphviz: a parse's tree, or a satisfier's graph.
    Dot,
}

impl Form {
    fn output(self) -> Output {
        match self {
            Self::Text => Output::Text,
            Self::Json => Output::Json,
            Self::Dot => Output::Dot,
        }
    }
}

impl Grammar {
    /// A parser with the default limits, if this is an ALE grammar.
    pub fn parser(&self) -> Result<Parser> {
        Parser::new(self, Settings::DEFAULT)
    }
}

impl Parser {
    fn new(grammar: &Grammar, settings: Settings) -> Result<Self> {
        let inner = Owned::try_new(grammar.clone(), |grammar| match grammar.runnable() {
            Runnable::Ale(grammar) => {
                let parser = runtime::Parser::new(grammar, settings).map_err(stopped)?;
                Ok(Borrowing { parser, grammar })
            }
            _ => Err(grammar.language().lacks("parser")),
        })?;
        Ok(Self { inner, settings, sentence: String::new(), parses: 0 })
    }

    /// Sets the limits, and forgets the latest sentence.
    pub fn set_settings(&mut self, settings: Settings) -> Result<()> {
        *self = Self::new(self.inner.borrow_owner(), settings)?;
        Ok(())
    }

    /// Parses words that white space separates, and returns the number of parses. A word that the
    /// lexicon lacks is [`Error::NoResult`].
    pub fn parse(&mut self, sentence: &str) -> Result<usize> {
        (self.sentence, self.parses) = (sentence.to_owned(), 0);
        let words: Vec<_> = sentence.split_whitespace().collect();
        self.parses =
            self.inner.with_dependent_mut(|_, it| match it.grammar.unknown_words(&words) {
                Some(message) => Err(Error::NoResult(message)),
                None => it.parser.parse(&words).map_err(stopped),
            })?;
        Ok(self.parses)
    }

    /// One of the latest sentence's parses, counted from 0.
    pub fn write(&mut self, index: usize, form: Form) -> Result<String> {
        if index >= self.parses {
            return Err(Error::Usage(format!("the sentence has {} parses", self.parses)));
        }
        let (words, mut text) = (Vec::from_iter(self.sentence.split_whitespace()), String::new());

        let written = self
            .inner
            .with_dependent_mut(|_, it| it.parser.write(index, &words, form.output(), &mut text));
        written.map_err(stopped)?;
        Ok(text)
    }

    /// The most general satisfiers of the grammar's [query](crate::Compiler::query): all of them,
    /// or the `first` so many.
    pub fn satisfiers(&self, first: Option<u64>, form: Form) -> Result<Vec<String>> {
        let (grammar, mut found) = (self.inner.borrow_dependent().grammar, Vec::new());
        if grammar.tables.query.is_none() {
            return Err(Error::usage("the grammar was compiled with no query"));
        }
        // They share one text, whose length the limit on memory bounds.
        let mut text = String::new();
        let searched = grammar.satisfy(self.settings, first, |graph| {
            let start = text.len();
            grammar.write(graph, form.output(), self.settings, &mut text)?;
            found.push(start..text.len());
            Ok(())
        });
        searched.map_err(stopped)?;
        Ok(found.into_iter().map(|range| text[range].to_owned()).collect())
    }
}

fn stopped(stop: Stop) -> Error {
    Error::stopped(stop.is_limit(), stop.cause())
}
