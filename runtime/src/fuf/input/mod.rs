//! Inputs. A reader turns text into operations, which build a graph at once or are listed for later.

mod build;
mod bytes;
mod draft;
pub mod either;
pub mod escapes;
mod json;
mod lexer;
mod plain;
mod reader;
mod selection;
mod short_words;
mod special;
pub mod splitter;
#[cfg(test)]
mod tests;
mod to_json;

use std::fmt;
use std::ops::Range;

pub(super) use lexer::on_one_line;
pub use selection::Selection;
pub(super) use short_words::ShortWords;
pub use to_json::printed_fd_to_json;

use super::grammar::tables::Climb;
use super::graph::names::Names;
use super::graph::value::{AtomId, AttrId};
use super::search::scope::Scope;

#[derive(Default)]
pub(crate) struct Input {
    draft: Option<draft::Draft>,
    /// How many operations have been run as they were read. The rest are listed.
    drafted: u32,
    ops: Vec<Op>,
    /// The steps of the paths, and the records of the special values, that `ops` refer to.
    steps: Vec<Step>,
    records: Vec<u32>,
    nesting: Vec<reader::Within>,
    text: String,
    /// A copy of the input, with [`LOOKAHEAD`] zeros after it.
    padded: String,
    json: Option<Box<json::Buffers>>,
}

/// Each acts on an attribute of the current node, or on the node itself with [`AttrId::OWN`].
#[derive(Clone, Debug)]
enum Op {
    Enter(AttrId),
    /// Enters the end of a path on the left of a pair.
    Go(Range<u32>),
    Leave,
    Atom(AttrId, AtomId),
    Given(AttrId),
    Under(AttrId, AtomId, bool),
    Conflate(AttrId, Range<u32>),
    Fset(Range<u32>),
    Object(AttrId, Range<u32>),
    /// Pushes a choice point for the operation at this index.
    Try(u32),
    Jump(u32),
    Fail,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    Root,
    Climb(Climb),
    Down(AttrId),
}

/// What is wrong with an input, and at which byte of its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    /// The offset in bytes, from the start of the text that was read.
    pub at: usize,
    /// The text of the error, without its place.
    pub message: String,
    /// Whether the text is right as far as it goes, so that more of it could mend it.
    pub is_incomplete: bool,
}

impl fmt::Display for InputError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for InputError {}

/// A trace flag that marks the next pair's value as that of a procedural type, which a grammar
/// without that type could not tell from a malformed FD.
pub(super) const OPAQUE_FLAG: &str = "%opaque%";

/// The attributes whose values every grammar reads with no such flag.
pub(super) const BUILT_IN_TYPES: [&str; 3] = ["pattern", "cset", "tpattern"];

/// The bytes that the readers' short cuts may look at, wherever they stand in the text.
const LOOKAHEAD: usize = 64;

/// Boxed, so that the readers' results stay small.
type Read<T> = Result<T, Box<InputError>>;

impl Input {
    /// Replaces the input with the FD in `text`. False if `text` has only comments and ignored forms.
    #[inline(never)]
    pub fn read(&mut self, text: &str, names: &mut Names) -> Result<bool, InputError> {
        const PADDING: &str = match str::from_utf8(&[0; LOOKAHEAD]) {
            Ok(zeros) => zeros,
            Err(_) => unreachable!(),
        };
        if text.len() > draft::MAX_BYTES {
            self.draft = None;
        }
        let mut padded = std::mem::take(&mut self.padded);
        padded.clear();
        padded.push_str(text);
        padded.push_str(PADDING);
        let outcome = self.read_padded(text, &padded, names);
        self.padded = padded;
        outcome.map_err(|error| *error)
    }

    /// Builds again, in the store that [`build_at`](Self::build_at) has named, what was built as the
    /// input was read. Returns the node at which its list of operations starts.
    #[cold]
    pub fn read_again(&mut self, names: &mut Names) -> Scope {
        if self.drafted > 0 {
            let text = self.padded[..self.padded.len() - LOOKAHEAD].to_owned();
            self.read(&text, names).expect("it has been read before");
        }
        self.end_of_draft().expect("a store has been named")
    }

    /// If `padded` is empty, no short cut is taken.
    #[inline(always)]
    fn read_padded(&mut self, text: &str, padded: &str, names: &mut Names) -> Read<bool> {
        names.clear();
        self.drafted = 0;
        self.ops.clear();
        self.steps.clear();
        self.records.clear();
        match json::start(text) {
            Some(start) => json::read(text, padded, start, self, names).map(|()| true),
            None => reader::Reader::new(text, padded, self, names).whole_fd(),
        }
    }

    /// Adds an FD or a leaf that an external function gave, and returns its first operation.
    pub fn append_value(&mut self, text: &str, names: &mut Names) -> Result<u32, InputError> {
        let start = self.ops.len() as u32;
        match json::start_of_value(text) {
            Some(at) => json::read(text, "", at, self, names),
            None => reader::Reader::new(text, "", self, names).whole_value(),
        }
        .map_err(|error| *error)?;
        Ok(start)
    }

    /// Its operations, and the words that they refer to.
    pub fn size(&self) -> usize {
        self.drafted as usize + self.ops.len() + self.steps.len() + self.records.len()
    }

    fn add_record(&mut self, words: &[u32]) -> Range<u32> {
        self.records.extend(words);
        (self.records.len() - words.len()) as u32..self.records.len() as u32
    }
}
