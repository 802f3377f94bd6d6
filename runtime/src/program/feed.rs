//! Reads the sources, and cuts their text into batches of whole inputs.

use std::io;
use std::ops::Range;

use super::jobs::{Source, StreamError};
use crate::decode::{Decoder, Guess};
use crate::stream::{Cut, Fault, Piece, Splitter, newlines};

const READ_BYTES: usize = 1 << 16;

/// The inputs that one read completed.
#[derive(Default)]
pub struct Batch {
    pub index: u64,
    source: String,
    variant: usize,
    text: String,
    first_number: u64,
    inputs: Vec<Listed>,
    /// A warning about the source, and how many of the inputs come before it.
    pub warning: Option<(usize, String)>,
}

/// An input's text, unless it is too large; its line; and its fault.
type Listed = (Option<Range<usize>>, u64, Option<&'static Fault>);

impl Batch {
    pub fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        self.inputs.iter().zip(self.first_number..).map(|((range, line, fault), number)| Piece {
            text: range.clone().map(|range| &self.text[range]),
            source: &self.source,
            variant: self.variant,
            fault: *fault,
            line: *line,
            number,
        })
    }
}

pub struct Feed<'s, S> {
    /// The last is being read.
    sources: Vec<Source<'s>>,
    splitter: S,
    max_input_bytes: usize,
    decoder: Decoder,
    /// It is told with the input that it bears on, wherever the reads happen to end.
    guess: Option<Guess>,
    bytes: Vec<u8>,
    /// Text that is not yet a whole input, and its line.
    text: String,
    line: u64,
    is_discarding: bool,
    batches: u64,
    inputs: u64,
}

impl<'s, S: Splitter> Feed<'s, S> {
    pub fn new(mut sources: Vec<Source<'s>>, splitter: S, max_input_bytes: usize) -> Self {
        sources.reverse();
        Self {
            sources,
            splitter,
            max_input_bytes,
            decoder: Decoder::new(),
            guess: None,
            bytes: vec![0; READ_BYTES],
            text: String::new(),
            line: 1,
            is_discarding: false,
            batches: 0,
            inputs: 0,
        }
    }

    /// False at the end of the last source.
    pub fn fill(&mut self, batch: &mut Batch) -> Result<bool, StreamError> {
        batch.inputs.clear();
        batch.warning = None;
        while batch.inputs.is_empty() && batch.warning.is_none() {
            let Some(source) = self.sources.last_mut() else { return Ok(false) };
            let count = match source.reader.read(&mut self.bytes) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => {
                    let name = std::mem::take(&mut source.name);
                    self.sources.clear();
                    return Err(StreamError::Read(name, error));
                }
                Ok(count) => count,
            };
            batch.source.clone_from(&source.name);
            match count {
                0 => self.decoder.flush(&mut self.text),
                _ => self.decoder.feed(&self.bytes[..count], &mut self.text),
            }
            self.guess = self.guess.or(self.decoder.take_guess());
            let used = self.split(count == 0, batch);
            batch.variant = self.splitter.variant();
            if used > 0 {
                std::mem::swap(&mut batch.text, &mut self.text);
                batch.text[used..].clone_into(&mut self.text);
                self.guess.iter_mut().for_each(|guess| guess.at -= used);
            }
            if count == 0 {
                self.sources.pop();
                let unfinished = self.splitter.end_source();
                batch.inputs.extend(unfinished.map(|fault| (None, self.line, Some(fault))));
                (self.decoder, self.line, self.is_discarding) = (Decoder::new(), 1, false);
                self.text.clear();
                self.guess = None;
            }
        }
        (batch.index, batch.first_number) = (self.batches, self.inputs);
        self.batches += 1;
        self.inputs += batch.inputs.len() as u64;
        Ok(true)
    }

    /// Lists the whole inputs in the text, and returns how much of it is dealt with.
    fn split(&mut self, at_end: bool, batch: &mut Batch) -> usize {
        let mut used = 0;
        while used < self.text.len() {
            let rest = &self.text[used..];
            if !self.is_discarding
                && self.guess.is_none()
                && let Some(length) = self.splitter.whole_line(rest)
            {
                let range = (length <= self.max_input_bytes).then_some(used..used + length);
                batch.inputs.push((range, self.line, None));
                (self.line, used) = (self.line + 1, used + length + 1);
                continue;
            }
            let mut cut = match self.is_discarding {
                true => {
                    let mut line_starts = rest.match_indices('\n').map(|(at, _)| at + 1);
                    let next = line_starts.find(|&at| self.splitter.starts_input(&rest[at..]));
                    self.is_discarding = next.is_none();
                    Cut::Skip(next.unwrap_or(rest.len() - usize::from(rest.ends_with('\n'))))
                }
                false => self.splitter.split(rest, at_end),
            };
            if cut == Cut::More && rest.len() > self.max_input_bytes + 1 {
                let next = self.splitter.abandon();
                self.is_discarding = next.is_none();
                // A last line end stays, since the next input may start right after it.
                cut = Cut::Input(next.unwrap_or(rest.len() - usize::from(rest.ends_with('\n'))));
            }
            let inputs_before = batch.inputs.len();
            let length = match cut {
                Cut::More | Cut::Skip(0) => break,
                Cut::Skip(length) => length,
                Cut::Input(length) => {
                    let range = (length <= self.max_input_bytes).then_some(used..used + length);
                    batch.inputs.push((range, self.line, None));
                    length
                }
                Cut::Fault(length, fault) => {
                    batch.inputs.push((None, self.line, Some(fault)));
                    length
                }
            };
            if let Some(guess) = self.guess.take_if(|guess| guess.at < used + length) {
                let line = self.line + newlines(&self.text.as_bytes()[used..guess.at]);
                let warning = format!("{}:{line}: warning: {guess}\n", batch.source);
                batch.warning = Some((inputs_before, warning));
            }
            self.line += newlines(&rest.as_bytes()[..length]);
            used += length;
        }
        used
    }
}
