//! One input under examination: running it, changed or not, and quoting it.

use std::ops::Range;

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::source::{FileId, Sources, Span};
use fufcc_runtime::fuf::options::RunOptions;
use fufcc_runtime::fuf::{FufGrammar, Realizer, Settings, Stop};
use fufcc_runtime::stream::Piece;
use hashbrown::HashMap;

use super::outline::Outline;

/// Stands for the input's text in a span.
pub const INPUT: FileId = FileId(u32::MAX);
/// The most steps that a changed input is given.
pub const TRIAL_STEPS: u64 = 5_000;

pub fn input_span(range: Range<usize>) -> Span {
    Span { file: INPUT, start: range.start as u32, end: range.end as u32 }
}

pub type Edit = (Range<usize>, String);

/// Something that is wrong with an input, or suspect.
#[derive(Debug)]
pub struct Finding {
    /// What it is. Its spans are in `sources`.
    pub diagnostic: Diagnostic,
    /// The input, at its own line, and the files of the grammar that the diagnostic points into.
    pub sources: Sources,
    /// Indented lines on the way that the search took.
    pub notes: String,
}

impl Finding {
    /// The diagnostic with its source lines, and then the notes.
    pub fn render(&self, colour: bool) -> String {
        self.diagnostic.render(&self.sources, colour) + &self.notes
    }
}

pub struct Case<'c> {
    pub piece: &'c Piece<'c>,
    pub text: &'c str,
    pub outline: Outline,
    pub options: &'c RunOptions,
}

impl Case<'_> {
    /// The sentence, if there is one.
    pub fn realize(
        &self,
        grammar: &FufGrammar,
        edits: impl IntoIterator<Item = Edit>,
        steps: u64,
    ) -> Result<Option<String>, Stop> {
        let settings =
            Settings { step_limit: steps.min(self.options.limit), ..self.options.settings() };
        let mut realizer = Realizer::new(grammar, settings)?;
        realizer.morphology = self.options.morphology.unwrap_or(realizer.morphology);
        realizer.input_number = self.piece.number;
        realizer.read(&self.edited(edits)).map_err(|error| Stop::Error(error.message))?;
        let mut sentence = String::new();
        let found = realizer.solve()?;
        realizer.write_sentence(&mut sentence)?;
        Ok(found.then_some(sentence))
    }

    /// The edits must be in the order of the text. One that overlaps the last is left out.
    fn edited(&self, edits: impl IntoIterator<Item = Edit>) -> String {
        let (mut out, mut done) = (String::new(), 0);
        for (range, new) in edits {
            if let Some(between) = self.text.get(done..range.start) {
                out.extend([between, &new]);
                done = range.end;
            }
        }
        out + &self.text[done..]
    }

    /// The edit that leaves a feature saying nothing.
    pub fn removal(&self, feature: usize) -> Edit {
        let features = &self.outline.features;
        // The word after `===` goes together with the `===`.
        let is_word = features[feature].name == "lex" && features[feature].key.is_empty();
        let feature = if is_word { features[feature].parent } else { feature };
        let nothing = if self.outline.is_json { "{}" } else { "nil" };
        (features[feature].value.clone(), nothing.to_owned())
    }

    /// The edit that gives an FD one more attribute, with a string.
    pub fn addition(&self, fd: usize, attribute: &str, string: &str) -> Option<Edit> {
        let value = &self.outline.features[fd].value;
        let (opener, rest) = self.text[value.clone()].split_at_checked(1)?;
        let pair = match (opener, self.outline.is_json) {
            ("(", false) => format!("({attribute} {string:?})"),
            ("{", true) if rest.trim() == "}" => format!("{attribute:?}:{string:?}"),
            ("{", true) => format!("{attribute:?}:{string:?},"),
            _ => return None,
        };
        Some((value.start + 1..value.start + 1, pair))
    }

    pub fn finding(&self, mut diagnostic: Diagnostic, grammar: &Sources) -> Finding {
        let (mut sources, mut files) = (Sources::default(), HashMap::new());
        let above = "\n".repeat(self.piece.line.saturating_sub(1) as usize);
        for (span, _) in &mut diagnostic.labels {
            let shift = if span.file == INPUT { above.len() as u32 } else { 0 };
            let file = *files.entry(span.file).or_insert_with(|| match span.file {
                INPUT => sources.add(self.piece.source.to_owned(), above.clone() + self.text),
                file => sources.add(grammar.name(file).into(), grammar.text(file).into()),
            });
            *span = Span { file, start: span.start + shift, end: span.end + shift };
        }
        Finding { diagnostic, sources, notes: String::new() }
    }
}
