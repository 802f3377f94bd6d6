//! What a compiled program does, and `fufcc run` too: a sentence a line in, its parses out.

use std::fmt::Write as _;
use std::sync::Mutex;

use serde_json::json;

use super::options::{Output, RunOptions};
use super::parser::Parser;
use super::{AleGrammar, Stop};
use crate::batch::Streams;
use crate::image::Image;
use crate::program::arguments::main;
use crate::stream::{Lines, Piece, Relay, Report, Stream, StreamError};

const AFTER_HELP: &str = "\
--root and --query are compiled with the grammar: give them to fufcc.

Example:
  echo 'the dog barks' | PROGRAM";

main! {
    /// Parses sentences, one on each line.
    #[command(name = "parser", version, after_help = AFTER_HELP)]
    fn fufcc_ale_main(RunOptions) = parse(super::native::load)
}

const MAX_SENTENCE_BYTES: usize = 1 << 20;

/// Parses each line of the sources, or else answers the grammar's query, and writes the results.
///
/// True if every sentence, or the query, had a result. With `--output=count`, zero is one too.
pub fn parse(
    grammar: &AleGrammar,
    options: &RunOptions,
    streams: Streams,
) -> Result<bool, StreamError> {
    parse_relayed(grammar, None, options, streams)
}

/// As [`parse`], but `relay` may bring in another engine between two sentences.
pub fn parse_relayed<'r>(
    grammar: &'r AleGrammar<'r>,
    relay: Option<Relay<'r, AleGrammar<'r>>>,
    options: &RunOptions,
    streams: Streams,
) -> Result<bool, StreamError> {
    if grammar.tables.query.is_some() {
        return answer(grammar, options, streams);
    }
    let Streams { sources, output, errors } = streams;
    let totals = Mutex::new([0; 3]);
    let stream = Stream {
        sources,
        splitter: Lines,
        max_input_bytes: MAX_SENTENCE_BYTES,
        jobs: options.jobs.into(),
        output,
        errors: &mut *errors,
    };
    let outcome = stream.run_relayed(grammar, relay, |grammar| {
        let (mut parser, totals) = (Parser::new(grammar, options.settings()), &totals);
        move |piece: Piece, report: &mut Report| {
            let work = process(&mut parser, options, &piece, report);
            if let Ok(mut totals) = totals.lock() {
                totals.iter_mut().zip(work).for_each(|(total, amount)| *total += amount);
            }
        }
    });
    if options.stats
        && let Ok([sentences, edges, steps]) = totals.into_inner()
    {
        let _ = writeln!(errors, "inputs: {sentences}\nedges: {edges}\nsteps: {steps}");
    }
    outcome
}

/// Why an input has no count, or a count of zero.
struct Problem {
    /// Printed in angle brackets in place of a result.
    kind: &'static str,
    message: String,
}

const UNKNOWN_WORD: &str = "unknown-word";

impl From<Stop> for Problem {
    fn from(stop: Stop) -> Self {
        Self { kind: if stop.is_limit() { "limit" } else { "error" }, message: stop.to_string() }
    }
}

/// Returns the work done: inputs, edges and steps.
fn process(
    parser: &mut Result<Parser, Stop>,
    options: &RunOptions,
    piece: &Piece,
    report: &mut Report,
) -> [u64; 3] {
    let words: Vec<_> = piece.text.unwrap_or_default().split_whitespace().collect();
    let (mut results, mut work) = (Results::new(options, "parse"), [1, 0, 0]);
    let mut parse = || {
        let parser = parser.as_mut().map_err(|stop| stop.clone())?;
        if piece.text.is_none() {
            let message = format!("this line is longer than {} MiB", MAX_SENTENCE_BYTES >> 20);
            return Err(Problem { kind: "limit", message });
        }
        if let Some(message) = parser.grammar.unknown_words(&words) {
            return Err(Problem { kind: UNKNOWN_WORD, message });
        }
        let count = parser.parse(&words);
        work = [1, parser.edge_count() as u64, parser.machine.steps()];
        for index in 0..count? {
            results.add(|out| parser.write(index, &words, options.output, out))?;
        }
        Ok(())
    };
    let problem = parse().err();
    if let Some(Problem { message, .. }) = &problem {
        let _ = writeln!(report.errors, "{}:{}: error: {message}", piece.source, piece.line);
    }
    results.finish(Some((piece.line, &words)), problem, report);
    work
}

fn answer(
    grammar: &AleGrammar,
    options: &RunOptions,
    streams: Streams,
) -> Result<bool, StreamError> {
    let (mut results, mut report) = (Results::new(options, "satisfier"), Report::default());
    let settings = options.settings();
    let searched = grammar.satisfy(settings, options.first, |graph| {
        results.add(|out| grammar.write(graph, options.output, settings, out))
    });
    let problem = searched.err().map(Problem::from);
    if let Some(Problem { message, .. }) = &problem {
        let _ = writeln!(streams.errors, "error: {message}");
    }
    results.finish(None, problem, &mut report);
    let written = streams.output.write_all(report.output.as_bytes());
    written.and_then(|()| streams.output.flush()).map_err(StreamError::Write)?;
    Ok(!report.has_failure)
}

/// The parses of a sentence, or the satisfiers of a query.
struct Results<'r> {
    options: &'r RunOptions,
    noun: &'static str,
    count: u64,
    text: String,
}

impl<'r> Results<'r> {
    fn new(options: &'r RunOptions, noun: &'static str) -> Self {
        Self { options, noun, count: 0, text: String::new() }
    }

    fn add(&mut self, write: impl FnOnce(&mut String) -> Result<(), Stop>) -> Result<(), Stop> {
        self.count += 1;
        match self.options.output {
            _ if self.options.first.is_some_and(|first| self.count > first) => return Ok(()),
            Output::Count => return Ok(()),
            Output::Text => drop(writeln!(self.text, "% {} {}", self.noun, self.count)),
            Output::Json if self.count > 1 => self.text.push(','),
            Output::Json | Output::Dot => {}
        }
        write(&mut self.text)
    }

    fn finish(
        self,
        sentence: Option<(u64, &[&str])>,
        problem: Option<Problem>,
        report: &mut Report,
    ) {
        let (Self { options, noun, count, text }, out) = (self, &mut report.output);
        let trouble = problem.as_ref().map(|problem| problem.kind).filter(|&it| it != UNKNOWN_WORD);
        report.has_failure |= trouble.is_some() || (count == 0 && options.output != Output::Count);
        let words = || sentence.map(|(_, words)| words.join(" "));
        let verdict = trouble.or((count == 0).then_some("fail"));
        let _ = match options.output {
            Output::Count => match trouble {
                Some(kind) => writeln!(out, "<{kind}>"),
                None => writeln!(out, "{count}"),
            },
            Output::Text => {
                out.extend(words().map(|words| format!("% {words}\n")));
                match verdict {
                    Some(kind) => writeln!(out, "<{kind}>\n"),
                    None => writeln!(out, "{text}"),
                }
            }
            Output::Dot => match verdict {
                Some(kind) => writeln!(out, "// <{kind}> {}", words().unwrap_or_default()),
                None => write!(out, "{text}"),
            },
            Output::Json => {
                out.push('{');
                if let Some((line, _)) = sentence {
                    let _ = write!(out, "\"line\":{line},\"sentence\":{},", json!(words()));
                }
                let error = problem.map(|Problem { kind, message }| {
                    format!("\"error\":{},\"kind\":\"{kind}\"", json!(message))
                });
                let found =
                    trouble.is_none().then(|| format!("\"count\":{count},\"{noun}s\":[{text}]"));
                writeln!(out, "{}}}", found.into_iter().chain(error).collect::<Vec<_>>().join(","))
            }
        };
    }
}
