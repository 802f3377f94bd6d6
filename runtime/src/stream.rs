//! Cutting a stream of text into inputs.

#[cfg(feature = "program")]
pub use crate::program::jobs::{Relay, Report, Source, Stream, StreamError};

/// Finds where each input ends.
pub trait Splitter: Send {
    /// Tells what `text` starts with. It is never empty, and `at_end` says that no more follows.
    ///
    /// After [`Cut::More`], the next call has the same text with more added.
    fn split(&mut self, text: &str, at_end: bool) -> Cut;

    /// A short cut for a line that is one whole input: the length of that input, if `text` starts
    /// with such a line. The splitter has then passed it and its line end, as `split` would have.
    fn whole_line(&mut self, _text: &str) -> Option<usize> {
        None
    }

    /// Forgets an input that has grown too large. Returns where the next begins, if it knows.
    fn abandon(&mut self) -> Option<usize>;

    /// Whether reading may take up again at this line, after an input that was too large.
    fn starts_input(&self, line: &str) -> bool;

    /// Which of its formats the current source has, for a splitter that knows several.
    fn variant(&self) -> usize {
        0
    }

    /// Gets ready for another source, and returns the fault if this one has left something open.
    fn end_source(&mut self) -> Option<&'static Fault> {
        None
    }
}

/// Makes each line an input, blank or not.
pub struct Lines;

impl Splitter for Lines {
    fn split(&mut self, text: &str, at_end: bool) -> Cut {
        match memchr::memchr(b'\n', text.as_bytes()) {
            Some(end) => Cut::Input(end + 1),
            None if at_end => Cut::Input(text.len()),
            None => Cut::More,
        }
    }

    fn abandon(&mut self) -> Option<usize> {
        None
    }

    fn starts_input(&self, _: &str) -> bool {
        true
    }
}

/// What the start of a text is, with its length in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cut {
    /// One whole input.
    Input(usize),
    /// Text between inputs, such as blank lines, which gets no result.
    Skip(usize),
    /// Text that cannot be an input, and why.
    Fault(usize, &'static Fault),
    /// The splitter cannot tell until it has seen more text.
    More,
}

/// What is wrong with text that a splitter can tell is no input.
#[derive(Debug, PartialEq, Eq)]
pub struct Fault {
    /// The text of the error, without its place.
    pub message: &'static str,
    /// Whether the text stands where an input should, and so gets a result of its own.
    pub is_input: bool,
}

/// One input as it was cut from its source, with its place there.
pub struct Piece<'p> {
    /// The decoded input. `None` if it is larger than the limit, or has a fault.
    pub text: Option<&'p str>,
    /// What the splitter found wrong with it, if anything.
    pub fault: Option<&'static Fault>,
    /// The name of its source, for messages.
    pub source: &'p str,
    /// The format of its source, as [`Splitter::variant`] numbers it.
    pub variant: usize,
    /// The line of the source on which it starts, from 1.
    pub line: u64,
    /// Counts the inputs of all sources, from 0.
    pub number: u64,
}

impl Piece<'_> {
    /// The line of the source that holds the byte at `offset` in the text.
    pub fn line_at(&self, offset: usize) -> u64 {
        self.line + newlines(&self.text.unwrap_or_default().as_bytes()[..offset])
    }
}

pub(crate) fn newlines(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}
