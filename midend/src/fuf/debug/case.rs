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

impl<'c> Case<'c> {
    pub fn realizer<'g>(&self, grammar: &'g FufGrammar, steps: u64) -> Result<Realizer<'g>, Stop> {
        let settings =
            Settings { step_limit: steps.min(self.options.limit), ..self.options.settings() };
        let mut realizer = Realizer::new(grammar, settings)?;
        realizer.morphology = self.options.morphology.unwrap_or(realizer.morphology);
        realizer.input_number = self.piece.number;
        Ok(realizer)
    }

    /// Whether the input, with these edits, has a solution.
    pub fn solve(
        &self,
        grammar: &FufGrammar,
        edits: impl IntoIterator<Item = Edit>,
        steps: u64,
    ) -> Result<bool, Stop> {
        let mut realizer = self.realizer(grammar, steps)?;
        realizer.read(&edited(self.text, edits)).map_err(|error| Stop::Error(error.message))?;
        realizer.solve()
    }

    /// The text of a feature's value.
    pub fn value(&self, feature: usize) -> &'c str {
        &self.text[self.outline.features[feature].value.clone()]
    }

    /// The value without its quotes, if it is one word, string or number.
    pub fn leaf(&self, feature: usize) -> Option<&'c str> {
        self.outline.leaf(feature, self.text)
    }

    pub fn is_string(&self, feature: usize) -> bool {
        self.leaf(feature).is_some() && self.value(feature).starts_with('"')
    }

    /// Whether the value is written as pairs in brackets.
    pub fn is_fd(&self, feature: usize) -> bool {
        let opener = if self.outline.is_json { '{' } else { '(' };
        self.outline.owns_value(feature) && self.value(feature).starts_with(opener)
    }

    /// A symbol in the input's syntax.
    pub fn symbol(&self, name: &str) -> String {
        match (self.outline.is_json, name) {
            (true, "none") => "null".to_owned(),
            (true, _) => format!("\"{name}\""),
            (false, _) => name.to_owned(),
        }
    }

    pub fn pair(&self, attribute: &str, value: &str) -> String {
        match self.outline.is_json {
            true => format!("\"{attribute}\": {value}"),
            false => format!("({attribute} {value})"),
        }
    }

    pub fn fd(&self, pairs: &[String]) -> String {
        match self.outline.is_json {
            true => format!("{{{}}}", pairs.join(", ")),
            false => format!("({})", pairs.join(" ")),
        }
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

    /// The edit that gives an FD one more pair.
    pub fn addition(&self, fd: usize, pair: &str) -> Option<Edit> {
        let (range, value) = (self.outline.features[fd].value.clone(), self.value(fd));
        if let Some(word) = value.strip_prefix("===").map(str::trim) {
            let string = format!("\"{}\"", word.trim_matches('"'));
            return Some((range, self.fd(&[pair.to_owned(), self.pair("lex", &string)])));
        }
        let needs_comma = self.outline.is_json && value.get(1..).map(str::trim) != Some("}");
        let text = format!("{pair}{}", if needs_comma { "," } else { "" });
        self.is_fd(fd).then_some((range.start + 1..range.start + 1, text))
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

/// The sentence of the input in `text`, if there is one.
pub fn sentence(realizer: &mut Realizer, text: &str) -> Result<Option<String>, Stop> {
    realizer.read(text).map_err(|error| Stop::Error(error.message))?;
    let mut sentence = String::new();
    let found = realizer.solve()?;
    realizer.write_sentence(&mut sentence)?;
    Ok(found.then_some(sentence))
}

/// An edit that overlaps an earlier one in the text is left out.
pub fn edited(text: &str, edits: impl IntoIterator<Item = Edit>) -> String {
    let mut edits = Vec::from_iter(edits);
    edits.sort_by_key(|(range, _)| range.start);
    let (mut out, mut done) = (String::new(), 0);
    for (range, new) in edits {
        if let Some(between) = text.get(done..range.start) {
            out.extend([between, &new]);
            done = range.end;
        }
    }
    out + &text[done..]
}
