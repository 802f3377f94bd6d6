//! One thread's way into a pattern file.

use std::ops::Range;

use fufcc_runtime::decode::decode;
use fufcc_runtime::patti::input::splitter::SentenceSplitter;
use fufcc_runtime::patti::tables::Tables;
use fufcc_runtime::patti::{self as runtime, write_reading};
use fufcc_runtime::stream::{Cut, Splitter};
use self_cell::self_cell;

use super::Format;
use crate::grammar::Runnable;
use crate::{Error, Grammar, Result};

/// Words are found by offsets of 32 bits.
const MAX_SENTENCE_BYTES: usize = 1000 << 20;

/// Finds patterns in tagged text. Make one for each thread, and reuse it.
///
/// ```
/// use fufcc_driver::{Compiler, Engine};
///
/// let grammar = Compiler::new().compile(["std:noun-groups"], Engine::Interpreter)?;
/// let sentences = grammar.matcher()?.find("Big/ADJ dogs/NOUN bark/VERB", None)?;
/// let (words, found) = (&sentences[0].words, &sentences[0].matches[0]);
/// assert_eq!(found.pattern, "NG");
/// assert_eq!(words[found.words.clone()], ["Big", "dogs"]);
/// # Ok::<(), fufcc_driver::Error>(())
/// ```
pub struct Matcher(Owned);

struct Borrowing<'g> {
    matcher: runtime::Matcher<'g>,
    tables: &'g Tables,
}

self_cell!(
    struct Owned {
        owner: Grammar,
        #[covariant]
        dependent: Borrowing,
    }
);

/// A sentence of the text, and what was found in it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sentence {
    /// The form of each token.
    pub words: Vec<String>,
    /// By their starts, and then the longer first.
    pub matches: Vec<Match>,
}

/// A span that a pattern matches.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Match {
    /// The pattern's name.
    pub pattern: String,
    /// A range of [`Sentence::words`].
    pub words: Range<usize>,
    /// The name and the range of each capture that took a word.
    pub captures: Vec<(String, Range<usize>)>,
    /// The structure that the pattern gives, such as `NG[Number=Sing]`.
    pub output: String,
}

impl Grammar {
    /// A matcher, if this is a pattern file.
    pub fn matcher(&self) -> Result<Matcher> {
        let owned = Owned::try_new(self.clone(), |grammar| match grammar.runnable() {
            Runnable::Patti(grammar) => {
                Ok(Borrowing { matcher: runtime::Matcher::new(grammar), tables: grammar.tables() })
            }
            _ => Err(grammar.language().lacks("matcher")),
        });
        owned.map(Matcher)
    }
}

impl Matcher {
    /// Every sentence of `text`, with its matches. With no `format`, the first token tells it.
    pub fn find(&mut self, text: &str, format: Option<Format>) -> Result<Vec<Sentence>> {
        let (decoded, mut splitter) = (decode(text.as_bytes()), SentenceSplitter::new(format));
        let (mut sentences, mut at) = (Vec::new(), 0);
        while at < decoded.len() {
            let cut = splitter.split(&decoded[at..], true);
            let (Cut::Input(length) | Cut::Skip(length)) = cut else { break };
            if length > MAX_SENTENCE_BYTES {
                return Err(Error::Limit("this sentence is larger than 1,000 MiB".to_owned()));
            }
            if cut == Cut::Input(length) {
                let part = &decoded[at..at + length];
                let found = self.0.with_dependent_mut(|_, it| it.sentence(part, splitter.format()));
                sentences.push(found.map_err(|error| {
                    // Decoding has changed the line ends, so the line is found again by its number.
                    let line = decoded[..at + error.at].matches('\n').count();
                    let offset = text.split_inclusive('\n').take(line).map(str::len).sum();
                    Error::input(error.message, text, offset)
                })?);
            }
            at += length;
        }
        Ok(sentences)
    }
}

impl Borrowing<'_> {
    fn sentence(
        &mut self,
        text: &str,
        format: Format,
    ) -> Result<Sentence, runtime::input::InputError> {
        self.matcher.reader.clear();
        self.matcher.reader.read(format, text, 0..text.len())?;
        self.matcher.run();
        let forms = self.matcher.reader.forms().split_last().map_or(&[][..], |(_, forms)| forms);
        let words = forms.iter().map(|form| text[widened(form)].to_owned()).collect();
        let found = self.matcher.matches().to_vec();
        Ok(Sentence { words, matches: found.into_iter().map(|it| self.describe(it)).collect() })
    }

    fn describe(&mut self, found: runtime::Match) -> Match {
        let pattern = &self.tables.patterns[found.pattern as usize];
        let (details, mut output) = (self.matcher.details(found), String::new());
        write_reading(self.tables, &details.output, &mut output);
        let captures = pattern.captures.iter().zip(&details.captures);
        let taken = captures.filter_map(|(name, it)| Some((name.clone(), widened(it.as_ref()?))));
        let words = widened(&(found.start..found.end));
        Match { pattern: pattern.name.clone(), words, captures: taken.collect(), output }
    }
}

fn widened(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}
