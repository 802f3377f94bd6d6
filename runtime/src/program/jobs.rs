//! Streams inputs through workers: one result an input, in order, flushed when input pauses.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Read, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::feed::{Batch, Feed};
use crate::stream::{Piece, Splitter};

/// A file or other stream of bytes that holds inputs.
pub struct Source<'s> {
    /// What messages call it: a path, or `<stdin>`.
    pub name: String,
    /// Its bytes, in any encoding that [`decode`](crate::decode) recognises.
    pub reader: Box<dyn Read + Send + 's>,
}

/// What a worker has made of some inputs, held until it is their turn to be written.
#[derive(Default)]
pub struct Report {
    /// Text for [`Stream::output`].
    pub output: String,
    /// Text for [`Stream::errors`].
    pub errors: String,
    /// Whether an input had no result, or was malformed.
    pub has_failure: bool,
}

/// A failure of the system, which ends the whole run and not just one input.
#[derive(Debug)]
pub enum StreamError {
    /// The source of this name could not be opened or read.
    Read(String, io::Error),
    /// The output could not be written. A failure to write messages is ignored.
    Write(io::Error),
    /// The system would not start a thread for a job.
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

/// A run over many inputs: where they come from, how they are cut, and where their results go.
pub struct Stream<'s, S> {
    /// They are read one after another, and no input spans two.
    pub sources: Vec<Source<'s>>,
    /// The [`Splitter`] that finds where each input ends.
    pub splitter: S,
    /// An input that is longer than this, once decoded, reaches its worker with no text.
    pub max_input_bytes: usize,
    /// How many threads work on inputs, the calling one included. WebAssembly has only that.
    pub jobs: usize,
    /// Takes the results in the order of the inputs, however many jobs there are.
    pub output: &'s mut (dyn Write + Send),
    /// Takes the messages, in the same order.
    pub errors: &'s mut (dyn Write + Send),
}

/// Lets a run change engines. Each job asks it before each input, until it gives a grammar. That
/// one takes this input and the job's later ones, so it must be compiled from the same module.
pub type Relay<'r, G> = &'r (dyn Fn(&Piece) -> Option<&'r G> + Sync);

/// How many batches a job may run ahead of the oldest one unfinished.
const MAX_WAITING: usize = 64;
/// A job that has more output than this waits for its turn to write, in the middle of a batch.
const MAX_HELD_BYTES: usize = 1 << 20;

impl<S: Splitter> Stream<'_, S> {
    /// As [`run`](Self::run), with workers for `grammar`, and then for the one that `relay` gives.
    pub(crate) fn run_relayed<'r, G: Sync, W: FnMut(Piece, &mut Report)>(
        self,
        grammar: &'r G,
        relay: Option<Relay<'r, G>>,
        new_worker: impl Fn(&'r G) -> W + Sync,
    ) -> Result<bool, StreamError> {
        self.run(|| {
            let (mut grammar, mut relay, mut work, new_worker) =
                (grammar, relay, None, &new_worker);
            move |piece: Piece, report: &mut Report| {
                if let Some(next) = relay.and_then(|relay| relay(&piece)) {
                    // The old worker goes first, as there may be no memory for two.
                    (grammar, relay, work) = (next, None, None);
                }
                work.get_or_insert_with(|| new_worker(grammar))(piece, report);
            }
        })
    }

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
                let mut warning = batch.warning.take();
                for (index, piece) in batch.pieces().enumerate() {
                    if let Some((_, text)) = warning.take_if(|(before, _)| *before == index) {
                        report.errors.push_str(&text);
                    }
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
                report.errors.extend(warning.map(|(_, text)| text));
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
        let jobs = if super::system::HAS_THREADS { jobs } else { 1 };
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
