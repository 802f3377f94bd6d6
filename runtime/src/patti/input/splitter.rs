//! Tells a source's format, and finds where each sentence ends.

use super::Format;
use super::cohorts::Line;
use super::columns::tagged_word;
use super::scan::filled_lines;
use crate::stream::{Cut, Fault, Splitter};

/// The [`Splitter`] of tagged text, for which an input is a sentence.
pub struct SentenceSplitter {
    requested: Option<Format>,
    /// That of the current source, once a line has told it.
    format: Option<Format>,
    sentence: Progress,
}

#[derive(Default)]
struct Progress {
    /// The length of the lines that have been seen.
    length: usize,
    has_tokens: bool,
    /// The last cohort ends the sentence.
    is_closing: bool,
}

impl SentenceSplitter {
    /// A splitter for the format `requested`. With `None`, each source's own lines tell its format.
    pub fn new(requested: Option<Format>) -> Self {
        Self { requested, format: requested, sentence: Progress::default() }
    }

    /// The format of the last sentence. Where no line has told it, any reader finds a fault.
    pub fn format(&self) -> Format {
        self.format.unwrap_or(Format::Conll2000)
    }

    fn cut(&mut self) -> Cut {
        match std::mem::take(&mut self.sentence) {
            Progress { length, has_tokens: true, .. } => Cut::Input(length),
            Progress { length, .. } => Cut::Skip(length),
        }
    }
}

fn recognise(line: &str) -> Option<Format> {
    let words = || line.split_ascii_whitespace();
    let is_numbered = line.starts_with(|first: char| first.is_ascii_digit());
    match words().count() {
        _ if line.starts_with("\"<") => Some(Format::Cg),
        _ if line.starts_with('#') => None,
        _ if words().all(|word| tagged_word(word).is_some()) => Some(Format::Tagged),
        5.. if is_numbered => Some(Format::Conllu),
        _ if tagged_word(words().next()?).is_some() && words().count() > 4 => Some(Format::Tagged),
        2..=4 => Some(Format::Conll2000),
        _ => None,
    }
}

impl Splitter for SentenceSplitter {
    fn split(&mut self, text: &str, at_end: bool) -> Cut {
        let (bytes, mut has_skipped) = (text.as_bytes(), false);
        while self.sentence.length < text.len() {
            let has_columns = matches!(self.format, Some(Format::Conllu | Format::Conll2000));
            if has_columns && self.sentence.has_tokens && !std::mem::replace(&mut has_skipped, true)
            {
                self.sentence.length += filled_lines(&bytes[self.sentence.length..]);
            }
            let end = match memchr::memchr(b'\n', &bytes[self.sentence.length..]) {
                Some(at) => self.sentence.length + at + 1,
                None if at_end => text.len(),
                None => break,
            };
            let line = &text[self.sentence.length..end];
            if line.trim_ascii_start().is_empty() {
                return if self.sentence.length == 0 { Cut::Skip(end) } else { self.cut() };
            }
            if self.format.is_none() {
                self.format = recognise(line);
                // What came before it was not yet known to be a comment or text.
                self.sentence.has_tokens &= self.format != Some(Format::Cg);
            }
            match self.format {
                None | Some(Format::Conllu) => self.sentence.has_tokens |= !line.starts_with('#'),
                Some(Format::Conll2000) => self.sentence.has_tokens = true,
                Some(Format::Tagged) => {
                    (self.sentence.length, self.sentence.has_tokens) = (end, true);
                    return self.cut();
                }
                Some(Format::Cg) => match Line::new(line.trim_ascii_end()) {
                    Line::Cohort(_) if self.sentence.is_closing => return self.cut(),
                    Line::Cohort(form) => {
                        self.sentence.has_tokens = true;
                        self.sentence.is_closing = matches!(form, Some("." | "!" | "?"));
                    }
                    Line::Reading(..) => self.sentence.has_tokens = true,
                    Line::Text => {}
                },
            }
            self.sentence.length = end;
        }
        if at_end { self.cut() } else { Cut::More }
    }

    fn abandon(&mut self) -> Option<usize> {
        self.sentence = Progress::default();
        None
    }

    fn starts_input(&self, line: &str) -> bool {
        match self.format {
            Some(Format::Tagged) => true,
            Some(Format::Cg) => line.starts_with("\"<"),
            _ => line.starts_with('\n'),
        }
    }

    fn end_source(&mut self) -> Option<&'static Fault> {
        *self = Self::new(self.requested);
        None
    }

    fn variant(&self) -> usize {
        self.format() as usize
    }
}
