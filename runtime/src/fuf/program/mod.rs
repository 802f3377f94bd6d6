//! What a compiled program does, and `fufcc run` too: FDs in, one result a line out.

mod worker;

use std::sync::Mutex;

use worker::Worker;

use super::grammar::FufGrammar;
use super::input::either::InputSplitter;
use super::native::Image;
use super::options::{Options, RunOptions};
use super::realizer::Realizer;
use super::search::machine::Stats;
use crate::batch::Streams;
use crate::program::arguments::main;
use crate::stream::{Lines, Piece, Relay, Report, Splitter, Stream, StreamError};

const EXAMPLES: &str = r#"Examples:
  echo '((cat clause) …)' | PROGRAM
  echo '{"cat": "clause", …}' | PROGRAM
  PROGRAM -i inputs.jsonl --output=json --jobs=4"#;

main! {
    /// Turns functional descriptions into sentences, one line for each.
    #[command(name = "realizer", version, after_help = EXAMPLES)]
    fn fufcc_fuf_main(Options) = realize_unwatched(Image::load)
}

/// Is told of each input, as a debugger needs to be.
pub trait Watcher: Sync {
    /// Is called before a piece is read, even one that turns out to hold no input.
    fn before(&self, piece: &Piece);

    /// Is called when an input is done. `problem`, if it had one, is `fail`, `limit` or `error`.
    ///
    /// What is added to `errors` goes to standard error.
    fn after(&self, piece: &Piece, problem: Option<&str>, errors: &mut String);
}

/// Realizes each FD of the sources, and writes the results. True if every input had one.
pub fn realize(
    grammar: &FufGrammar,
    options: &RunOptions,
    streams: Streams,
) -> Result<bool, StreamError> {
    realize_watched(grammar, options, None, streams)
}

/// As [`realize`], but tells `watcher` of each input, on the thread that works on it.
pub fn realize_watched(
    grammar: &FufGrammar,
    options: &RunOptions,
    watcher: Option<&dyn Watcher>,
    streams: Streams,
) -> Result<bool, StreamError> {
    realize_with(grammar, &options.clone().into(), watcher, streams)
}

fn realize_unwatched(
    grammar: &FufGrammar,
    options: &Options,
    streams: Streams,
) -> Result<bool, StreamError> {
    realize_with(grammar, options, None, streams)
}

/// As [`realize_watched`], with all the options.
pub fn realize_with(
    grammar: &FufGrammar,
    options: &Options,
    watcher: Option<&dyn Watcher>,
    streams: Streams,
) -> Result<bool, StreamError> {
    realize_relayed(grammar, None, options, watcher, streams)
}

/// As [`realize_with`], but `relay` may bring in another engine between two inputs.
pub fn realize_relayed<'r>(
    grammar: &'r FufGrammar<'r>,
    relay: Option<Relay<'r, FufGrammar<'r>>>,
    options: &Options,
    watcher: Option<&dyn Watcher>,
    streams: Streams,
) -> Result<bool, StreamError> {
    match options.lines {
        true => realize_pieces(grammar, relay, options, watcher, streams, Lines),
        false => {
            realize_pieces(grammar, relay, options, watcher, streams, InputSplitter::new(grammar))
        }
    }
}

fn realize_pieces<'r>(
    grammar: &'r FufGrammar<'r>,
    relay: Option<Relay<'r, FufGrammar<'r>>>,
    options: &Options,
    watcher: Option<&dyn Watcher>,
    streams: Streams,
    splitter: impl Splitter,
) -> Result<bool, StreamError> {
    let Streams { sources, output, errors } = streams;
    let totals = Mutex::new(Totals::default());
    let stream = Stream {
        sources,
        splitter,
        max_input_bytes: (options.max_input << 20) as usize,
        jobs: options.jobs.into(),
        output: &mut *output,
        errors: &mut *errors,
    };
    let outcome = stream.run_relayed(grammar, relay, |grammar| {
        let (mut worker, totals) = (Worker::new(grammar, options), &totals);
        move |piece: Piece, report: &mut Report| {
            if worker.process(&piece, watcher, report)
                && options.stats
                && let Ok(mut totals) = totals.lock()
            {
                totals.inputs += 1;
                totals.stats += worker.realizer.as_ref().map(Realizer::stats).unwrap_or_default();
            }
        }
    });
    if options.stats
        && let Ok(Totals { inputs, stats }) = totals.into_inner()
    {
        let Stats { steps, constituents, backtracks, skipped, frozen } = stats;
        let _ = writeln!(
            errors,
            "inputs: {inputs}\nsteps: {steps}\nconstituents: {constituents}\n\
             backtracks: {backtracks}\nchoice points skipped by bk-class: {skipped}\n\
             alts frozen: {frozen}"
        );
    }
    outcome
}

#[derive(Default)]
struct Totals {
    inputs: u64,
    stats: Stats,
}
