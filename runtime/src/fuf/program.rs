//! What a compiled program does, and `fufcc run` too: FDs in, one result a line out.

use std::fmt::Write as _;
use std::sync::Mutex;

use indexmap::IndexSet;
use serde_json::json;

use super::grammar::FufGrammar;
use super::input::either::InputSplitter;
use super::native::Image;
use super::options::{Output, RunOptions};
use super::realizer::Realizer;
use super::search::machine::{Stats, Stop};
use crate::batch::Streams;
use crate::program::arguments::main;
use crate::stream::{Piece, Report, Stream, StreamError};

const EXAMPLES: &str = r#"Examples:
  echo '((cat clause) …)' | PROGRAM
  echo '{"cat": "clause", …}' | PROGRAM
  PROGRAM -i inputs.jsonl --output=json --jobs=4"#;

main! {
    /// Turns functional descriptions into sentences, one line for each.
    #[command(name = "realizer", version, after_help = EXAMPLES)]
    fn fufcc_fuf_main = realize(Image::load)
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
    let Streams { sources, output, errors } = streams;
    let totals = Mutex::new(Totals::default());
    let stream = Stream {
        sources,
        splitter: InputSplitter::new(grammar),
        max_input_bytes: (options.max_input << 20) as usize,
        jobs: options.jobs.into(),
        output: &mut *output,
        errors: &mut *errors,
    };
    let outcome = stream.run(|| {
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

/// Why an input has no result, or no further one.
struct Problem {
    /// Printed in angle brackets in place of a result.
    kind: &'static str,
    line: u64,
    message: String,
}

/// The one problem that the result, `<fail>`, says all about.
const NO_UNIFICATION: &str = "the input does not unify with the grammar";

struct Worker<'w> {
    realizer: Result<Realizer<'w>, Stop>,
    options: &'w RunOptions,
    /// The sentences of this input, if they are to become JSON.
    solutions: Vec<String>,
    /// What is wrong with its sentences, each thing once.
    warnings: IndexSet<String>,
}

impl<'w> Worker<'w> {
    fn new(grammar: &'w FufGrammar<'w>, options: &'w RunOptions) -> Self {
        let mut realizer = Realizer::new(grammar, options.settings());
        if let (Ok(realizer), Some(morphology)) = (&mut realizer, options.morphology) {
            realizer.morphology = morphology;
        }
        Self { realizer, options, solutions: Vec::new(), warnings: IndexSet::new() }
    }

    /// False if the piece turned out not to be an input.
    fn process(
        &mut self,
        piece: &Piece,
        watcher: Option<&dyn Watcher>,
        report: &mut Report,
    ) -> bool {
        watcher.inspect(|watcher| watcher.before(piece));
        self.warnings.clear();
        let problem = match self.realize(piece, &mut report.output) {
            Ok(false) => return false,
            Ok(true) => None,
            Err(problem) => Some(problem),
        };
        for warning in &self.warnings {
            let _ = writeln!(report.errors, "{}:{}: warning: {warning}", piece.source, piece.line);
        }
        if let Some(Problem { line, message, .. }) = &problem {
            report.has_failure = true;
            if message != NO_UNIFICATION {
                let _ = writeln!(report.errors, "{}:{line}: error: {message}", piece.source);
            }
        }
        // A bracket too many belongs to the input before it, which has had its line.
        if piece.text == Some(")") || piece.fault.is_some_and(|fault| !fault.is_input) {
            return false;
        }
        if let Some(watcher) = watcher {
            watcher.after(piece, problem.as_ref().map(|problem| problem.kind), &mut report.errors);
        }
        match problem {
            Some(Problem { kind, .. })
                if matches!(self.options.output, Output::Dot | Output::DotTree) =>
            {
                report.output.extend(["// <", kind, ">\n"])
            }
            _ if self.options.output == Output::Json => {
                self.write_json(piece, problem, &mut report.output)
            }
            Some(Problem { kind, .. }) => report.output.extend(["<", kind, ">\n"]),
            None => {}
        }
        true
    }

    fn realize(&mut self, piece: &Piece, out: &mut String) -> Result<bool, Problem> {
        let problem = |kind, message| Problem { kind, line: piece.line, message };
        let stopped =
            |stop: Stop| problem(if stop.is_limit() { "limit" } else { "error" }, stop.to_string());
        let realizer = self.realizer.as_mut().map_err(|stop| stopped(stop.clone()))?;
        if let Some(fault) = piece.fault {
            return Err(problem("error", fault.message.to_owned()));
        }
        let Some(text) = piece.text else {
            let limit = self.options.max_input;
            return Err(problem(
                "limit",
                format!("this input is larger than {limit} MiB (--max-input raises the limit)"),
            ));
        };
        realizer.input_number = piece.number;
        match realizer.read(text) {
            Ok(true) => {}
            Ok(false) => return Ok(false),
            Err(error) => {
                return Err(Problem {
                    kind: "error",
                    line: piece.line_at(error.at),
                    message: error.message,
                });
            }
        }
        let (most_bytes, mut bytes) = (realizer.settings().output_limits.bytes, 0);
        let mut count = 0;
        while count < self.options.all.unwrap_or(1) {
            match realizer.solve().map_err(stopped)? {
                false if count == 0 => return Err(problem("fail", NO_UNIFICATION.to_owned())),
                false => break,
                true => {}
            }
            let start = out.len();
            match self.options.output {
                Output::Dot => realizer.draw_graph(out),
                Output::DotTree => realizer.draw_tree(out).map_err(stopped)?,
                Output::Fd => realizer.write_fd(out).map_err(stopped)?,
                _ => realizer.write_sentence(out).map_err(stopped)?,
            }
            if let Some(flaw) =
                realizer.refusal().filter(|_| self.options.output != Output::DotTree)
            {
                out.truncate(start);
                match count {
                    0 => return Err(problem("fail", flaw.to_string())),
                    _ => continue,
                }
            }
            self.warnings.extend(realizer.flaws().iter().map(ToString::to_string));
            count += 1;
            bytes += out.len() - start + 1;
            if bytes > most_bytes {
                out.truncate(start);
                return Err(stopped(Stop::Output(most_bytes)));
            }
            match self.options.output {
                Output::Json => self.solutions.push(out.split_off(start)),
                _ => out.push('\n'),
            }
        }
        Ok(true)
    }

    fn write_json(&mut self, piece: &Piece, problem: Option<Problem>, out: &mut String) {
        let _ = write!(
            out,
            "{{\"line\":{}",
            problem.as_ref().map_or(piece.line, |problem| problem.line)
        );
        if let Some(text) = self.solutions.first() {
            let _ = write!(out, ",\"text\":{}", json!(text));
            if self.options.all.is_some() {
                let _ = write!(out, ",\"solutions\":{}", json!(self.solutions));
            }
        }
        if !self.warnings.is_empty() {
            let _ = write!(out, ",\"warnings\":{}", json!(self.warnings));
        }
        if let Some(Problem { kind, message, .. }) = problem {
            let _ = write!(out, ",\"error\":{},\"kind\":\"{kind}\"", json!(message));
        }
        out.push_str("}\n");
        self.solutions.clear();
    }
}
