//! What a compiled program does, and `fufcc run` too: tagged text in, matches out.

use std::fmt::Write as _;
use std::sync::{Mutex, PoisonError};

use super::input::Format;
use super::input::splitter::SentenceSplitter;
use super::native::Image;
use super::options::{Output, RunOptions};
use super::output::sentence::Printer;
use super::{Match, Matcher, PattiGrammar};
use crate::batch::Streams;
use crate::program::arguments::main;
use crate::stream::{Piece, Relay, Report, Stream, StreamError};

const EXAMPLE: &str = "Example:\n  PROGRAM -i corpus.conllu --output=json";

main! {
    /// Finds patterns in tagged text.
    #[command(name = "matcher", version, after_help = EXAMPLE)]
    fn fufcc_patti_main(RunOptions) = find(Image::load)
}

/// Searches each sentence of the sources, and writes the matches. True if all could be read.
pub fn find(
    grammar: &PattiGrammar,
    options: &RunOptions,
    streams: Streams,
) -> Result<bool, StreamError> {
    find_relayed(grammar, None, options, streams)
}

/// As [`find`], but `relay` may bring in another engine between two sentences.
pub fn find_relayed<'r>(
    grammar: &'r PattiGrammar<'r>,
    relay: Option<Relay<'r, PattiGrammar<'r>>>,
    options: &RunOptions,
    streams: Streams,
) -> Result<bool, StreamError> {
    let Streams { sources, output, errors } = streams;
    let tables = &grammar.tables;
    let no_totals = || Totals { matches: vec![0; tables.patterns.len()], ..Totals::default() };
    let shared = Mutex::new(no_totals());
    let stream = Stream {
        sources,
        splitter: SentenceSplitter::new(options.format),
        max_input_bytes: (options.max_input << 20) as usize,
        jobs: options.jobs.into(),
        output: &mut *output,
        errors: &mut *errors,
    };
    let all_well = stream.run_relayed(grammar, relay, |grammar| {
        let (matcher, held, totals) = (Matcher::new(grammar), Vec::new(), no_totals());
        let mut worker = Worker { grammar, options, matcher, held, totals, shared: &shared };
        move |piece: Piece, report: &mut Report| worker.process(&piece, report)
    })?;

    let Totals { sentences, tokens, matches, knows_a_tag } =
        shared.into_inner().unwrap_or_else(PoisonError::into_inner);
    let all: u64 = matches.iter().sum();
    if tokens > 0 && all == 0 && !knows_a_tag && !tables.type_of_tag.is_empty() {
        let _ =
            writeln!(errors, "warning: no tag in the input is a type that the patterns declare");
    }
    if options.stats {
        let _ = writeln!(errors, "sentences: {sentences}\ntokens: {tokens}\nmatches: {all}");
    }
    if options.output == Output::Counts {
        let lines = tables.patterns.iter().zip(matches);
        let lines: String =
            lines.map(|(pattern, count)| format!("{}\t{count}\n", pattern.name)).collect();
        let written = output.write_all(lines.as_bytes()).and_then(|()| output.flush());
        written.map_err(StreamError::Write)?;
    }
    Ok(all_well)
}

#[derive(Default)]
struct Totals {
    sentences: u64,
    tokens: u64,
    /// For each pattern.
    matches: Vec<u64>,
    knows_a_tag: bool,
}

struct Worker<'w> {
    grammar: &'w PattiGrammar<'w>,
    options: &'w RunOptions,
    matcher: Matcher<'w>,
    held: Vec<Match>,
    /// They are added to `shared` at the end.
    totals: Totals,
    shared: &'w Mutex<Totals>,
}

impl Worker<'_> {
    fn process(&mut self, piece: &Piece, report: &mut Report) {
        self.totals.sentences += 1;
        let Some(text) = piece.text else {
            let limit = self.options.max_input;
            let message =
                format!("this sentence is larger than {limit} MiB (--max-input raises the limit)");
            return self.refuse("<limit>", (piece.source, piece.line), &message, report);
        };
        let matcher = &mut self.matcher;
        matcher.reader.clear();
        if let Err(error) = matcher.reader.read(Format::ALL[piece.variant], text, 0..text.len()) {
            let place = (piece.source, piece.line_at(error.at));
            return self.refuse("<error>", place, &error.message, report);
        }
        matcher.run();
        self.totals.tokens += matcher.reader.forms().len() as u64 - 1;
        matcher.matches().iter().for_each(|found| self.totals.matches[found.pattern as usize] += 1);
        let (tables, out, held) = (&self.grammar.tables, &mut report.output, &mut self.held);
        let printer = Printer { tables, matcher, text, out, held };
        match self.options.output {
            Output::Text => printer.brackets(),
            Output::Iob => printer.iob(),
            Output::Counts => {}
            Output::Json => printer.json(piece.number),
            Output::Readings => printer.readings(),
        }
    }

    /// `mark` keeps the sentence's place in an output that shows every sentence.
    fn refuse(&self, mark: &str, (source, line): (&str, u64), message: &str, report: &mut Report) {
        report.has_failure = true;
        let _ = writeln!(report.errors, "{source}:{line}: error: {message}");
        match self.options.output {
            Output::Text => report.output.extend([mark, "\n"]),
            Output::Iob | Output::Readings => report.output.extend([mark, "\n\n"]),
            Output::Counts | Output::Json => {}
        }
    }
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        let mut shared = self.shared.lock().unwrap_or_else(PoisonError::into_inner);
        shared.sentences += self.totals.sentences;
        shared.tokens += self.totals.tokens;
        shared.matches.iter_mut().zip(&self.totals.matches).for_each(|(sum, own)| *sum += own);
        shared.knows_a_tag |= self.matcher.reader.knows_a_tag;
    }
}
