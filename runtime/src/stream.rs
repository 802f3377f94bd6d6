//! Cutting a stream of text into inputs.

#[cfg(feature = "program")]
pub use crate::program::jobs::{Report, Source, Stream, StreamError};

/// Finds where each input ends.
pub trait Splitter: Send {
    /// Looks at `text`, which is not empty. After `Cut::More` it is called with more of the same.
    fn split(&mut self, text: &str, at_end: bool) -> Cut;

    /// Forgets an input that has grown too large. Returns where the next begins, if it knows.
    fn abandon(&mut self) -> Option<usize>;

    /// Whether reading may take up again at this line, after an input that was too large.
    fn starts_input(&self, line: &str) -> bool;

    /// Which of its formats the current source has, for a splitter that knows several.
    fn variant(&self) -> usize {
        0
    }

    /// Gets ready for another source, and tells if this one has left something open.
    fn end_source(&mut self) -> Option<&'static Fault> {
        None
    }
}

/// What the start of a text is, and its length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cut {
    Input(usize),
    Skip(usize),
    Fault(usize, &'static Fault),
    More,
}

/// What is wrong with text that a splitter can tell is no input.
#[derive(Debug, PartialEq, Eq)]
pub struct Fault {
    pub message: &'static str,
    /// It stands where an input should, and so gets a result of its own.
    pub is_input: bool,
}

/// One input.
pub struct Piece<'p> {
    /// `None` if it is larger than the limit, or has a fault.
    pub text: Option<&'p str>,
    pub fault: Option<&'static Fault>,
    pub source: &'p str,
    /// See [`Splitter::variant`].
    pub variant: usize,
    pub line: u64,
    /// Counts the inputs of all sources, from 0.
    pub number: u64,
}

impl Piece<'_> {
    /// The line of the byte at `offset`.
    pub fn line_at(&self, offset: usize) -> u64 {
        self.line + newlines(&self.text.unwrap_or_default().as_bytes()[..offset])
    }
}

pub(crate) fn newlines(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}
