//! Streams inputs through workers: one result an input, in order, flushed when input pauses.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::decode::Decoder;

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

pub struct Source<'s> {
    pub name: String,
    pub reader: Box<dyn Read + Send + 's>,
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

fn newlines(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}

/// What some inputs gave.
#[derive(Default)]
pub struct Report {
    pub output: String,
    pub errors: String,
    /// An input had no result, or was malformed.
    pub has_failure: bool,
}

#[derive(Debug)]
pub enum StreamError {
    Read(String, io::Error),
    Write(io::Error),
    Thread(io::Error),
}

impl fmt::Display for StreamError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Read(name, error) => write!(out, "cannot read {name}: {error}"),
            Self::Write(error) => write!(out, "cannot write the output: {error}"),
            Self::Thread(error) => write!(out, "cannot start a job: {error}"),
        }
    }
}

impl std::error::Error for StreamError {}

pub struct Stream<'s, S> {
    pub sources: Vec<Source<'s>>,
    pub splitter: S,
    pub max_input_bytes: usize,
    pub jobs: usize,
    pub output: &'s mut (dyn Write + Send),
    pub errors: &'s mut (dyn Write + Send),
}

const READ_BYTES: usize = 1 << 16;
/// How many batches a job may run ahead of the oldest one unfinished.
const MAX_WAITING: usize = 64;
/// A job that has more output than this waits for its turn to write, in the middle of a batch.
const MAX_HELD_BYTES: usize = 1 << 20;

impl<S: Splitter> Stream<'_, S> {
    /// Gives each input to a worker, one for each job. True if no input had a failure.
    pub fn run<W: FnMut(Piece, &mut Report)>(
        self,
        new_worker: impl Fn() -> W + Sync,
    ) -> Result<bool, StreamError> {
        let Self { sources, splitter, max_input_bytes, jobs, output, errors } = self;
        let feed = Mutex::new(Feed::new(sources, splitter, max_input_bytes));
        let (waiting, next, outcome) = (BTreeMap::new(), 0, Ok(true));
        let drain = Mutex::new(Drain { output, errors, waiting, next, outcome });
        let drained = Condvar::new();
        let job = || {
            let (mut work, mut batch, mut report) =
                (new_worker(), Batch::default(), Report::default());
            loop {
                let filled = lock(&feed).fill(&mut batch);
                match filled {
                    Ok(true) => {}
                    Ok(false) => return,
                    Err(error) => return lock(&drain).outcome = Err(error),
                }
                for piece in batch.pieces() {
                    work(piece, &mut report);
                    if report.output.len() + report.errors.len() > MAX_HELD_BYTES {
                        let is_early =
                            |drain: &mut Drain| drain.next != batch.index && drain.outcome.is_ok();
                        let turn = drained.wait_while(lock(&drain), is_early);
                        let mut drain = turn.unwrap_or_else(PoisonError::into_inner);
                        drain.write(&mut report);
                        if drain.outcome.is_err() {
                            break;
                        }
                    }
                }
                let mut drain = lock(&drain);
                drain.deliver(batch.index, &mut report);
                drained.notify_all();
                let is_ahead =
                    |drain: &mut Drain| drain.waiting.len() > MAX_WAITING && drain.outcome.is_ok();
                if drained.wait_while(drain, is_ahead).is_ok_and(|drain| drain.outcome.is_err()) {
                    return;
                }
            }
        };
        std::thread::scope(|scope| {
            for _ in 1..jobs {
                if let Err(error) = std::thread::Builder::new().spawn_scoped(scope, job) {
                    return lock(&drain).outcome = Err(StreamError::Thread(error));
                }
            }
            job();
        });
        drain.into_inner().unwrap_or_else(PoisonError::into_inner).outcome
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The inputs that one read completed.
#[derive(Default)]
struct Batch {
    index: u64,
    source: String,
    variant: usize,
    text: String,
    first_number: u64,
    inputs: Vec<Listed>,
}

/// An input's text, unless it is too large; its line; and its fault.
type Listed = (Option<Range<usize>>, u64, Option<&'static Fault>);

impl Batch {
    fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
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

struct Feed<'s, S> {
    /// The last is being read.
    sources: Vec<Source<'s>>,
    splitter: S,
    max_input_bytes: usize,
    decoder: Decoder,
    bytes: Vec<u8>,
    /// Text that is not yet a whole input, and its line.
    text: String,
    line: u64,
    is_discarding: bool,
    batches: u64,
    inputs: u64,
}

impl<'s, S: Splitter> Feed<'s, S> {
    fn new(mut sources: Vec<Source<'s>>, splitter: S, max_input_bytes: usize) -> Self {
        sources.reverse();
        Self {
            sources,
            splitter,
            max_input_bytes,
            decoder: Decoder::new(),
            bytes: vec![0; READ_BYTES],
            text: String::new(),
            line: 1,
            is_discarding: false,
            batches: 0,
            inputs: 0,
        }
    }

    /// False at the end of the last source.
    fn fill(&mut self, batch: &mut Batch) -> Result<bool, StreamError> {
        batch.inputs.clear();
        while batch.inputs.is_empty() {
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
                0 => self.decoder.finish(&mut self.text),
                _ => self.decoder.feed(&self.bytes[..count], &mut self.text),
            }
            let used = self.split(count == 0, batch);
            batch.variant = self.splitter.variant();
            if used > 0 {
                std::mem::swap(&mut batch.text, &mut self.text);
                batch.text[used..].clone_into(&mut self.text);
            }
            if count == 0 {
                self.sources.pop();
                let unfinished = self.splitter.end_source();
                batch.inputs.extend(unfinished.map(|fault| (None, self.line, Some(fault))));
                (self.decoder, self.line, self.is_discarding) = (Decoder::new(), 1, false);
                self.text.clear();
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
            self.line += newlines(&rest.as_bytes()[..length]);
            used += length;
        }
        used
    }
}

/// Writes the batches' reports in order.
struct Drain<'s> {
    output: &'s mut (dyn Write + Send),
    errors: &'s mut (dyn Write + Send),
    waiting: BTreeMap<u64, Report>,
    next: u64,
    outcome: Result<bool, StreamError>,
}

impl Drain<'_> {
    /// Leaves `report` empty.
    fn deliver(&mut self, index: u64, report: &mut Report) {
        if index != self.next {
            self.waiting.insert(index, std::mem::take(report));
            return;
        }
        self.write(report);
        self.next += 1;
        while let Some(mut report) = self.waiting.remove(&self.next) {
            self.write(&mut report);
            self.next += 1;
        }
    }

    fn write(&mut self, report: &mut Report) {
        if let Ok(all_well) = &mut self.outcome {
            *all_well &= !std::mem::take(&mut report.has_failure);
            let written = self.output.write_all(report.output.as_bytes());
            if let Err(error) = written.and_then(|()| self.output.flush()) {
                self.outcome = Err(StreamError::Write(error));
            }
        }
        // There is nowhere to report a failure to report.
        let _ = self.errors.write_all(report.errors.as_bytes());
        report.output.clear();
        report.errors.clear();
    }
}
