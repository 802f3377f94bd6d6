//! The C interface of parsers, which `include/fuf.h` documents.

use std::ffi::c_void;

use super::options::Output;
use super::{AleGrammar, Parser, Settings, Stop};
use crate::capi::{Failure, Outcome, Status, Text, Worker, give, interface, text};
use crate::image::Image;
use crate::poll::{Poll, PollFunction};

/// What an `AleParser` holds.
pub(super) struct Session {
    parser: Parser<'static>,
    /// The latest sentence, and the number of its parses.
    sentence: String,
    parses: usize,
    output: String,
}

impl Worker for Session {
    type Image = Image;
    type Grammar = AleGrammar<'static>;

    unsafe fn load(image: &'static Image) -> AleGrammar<'static> {
        // SAFETY: the caller's promise.
        unsafe { super::native::load(image) }
    }

    fn new(grammar: &'static AleGrammar<'static>) -> Option<Self> {
        let parser = Parser::new(grammar, Settings::DEFAULT).ok()?;
        Some(Self { parser, sentence: String::new(), parses: 0, output: String::new() })
    }
}

impl Session {
    fn parse(&mut self, sentence: Outcome<&str>) -> Outcome {
        self.parses = 0;
        sentence?.clone_into(&mut self.sentence);
        let words: Vec<_> = self.sentence.split_whitespace().collect();
        if let Some(message) = self.parser.grammar.unknown_words(&words) {
            return Err(Status::NO_RESULT.because(message));
        }
        self.parses = self.parser.parse(&words).map_err(|stop| stopped(stop, &self.parser))?;
        match self.parses {
            0 => Err(Status::NO_RESULT.because("the sentence has no parse")),
            _ => Ok(()),
        }
    }

    /// The result ends in NUL.
    fn write(&mut self, index: usize, format: u32) -> Outcome<&str> {
        let unknown = || Status::BAD_ARGUMENT.because(format!("there is no format {format}"));
        let outputs = [Some(Output::Text), Some(Output::Json), Some(Output::Dot), None];
        let output = outputs.get(format as usize).ok_or_else(unknown)?;
        if index >= self.parses {
            return Err(Status::END.because(format!("the sentence has {} parses", self.parses)));
        }
        let words: Vec<_> = self.sentence.split_whitespace().collect();
        self.output.clear();
        let written = match *output {
            Some(output) => self.parser.write(index, &words, output, &mut self.output),
            None => self.parser.write_tree(index, &words, &mut self.output),
        };
        written.map_err(|stop| stopped(stop, &self.parser))?;
        self.output.push('\0');
        Ok(&self.output)
    }

    fn set(&mut self, option: u32, value: u64) -> Outcome {
        let mut settings = self.parser.machine.settings;
        match (option, u32::try_from(value)) {
            (1, _) => settings.step_limit = value,
            (2, _) if (8 << 20..=2000 << 20).contains(&value) => settings.memory_limit = value,
            (3, Ok(edges)) => settings.edge_limit = edges,
            _ => {
                return Err(
                    Status::BAD_ARGUMENT.because(format!("option {option} cannot be {value}"))
                );
            }
        }
        let parser = Parser::new(self.parser.grammar, settings);
        let mut parser = parser.map_err(|stop| stopped(stop, &self.parser))?;
        parser.machine.poll = std::mem::take(&mut self.parser.machine.poll);
        (self.parser, self.parses) = (parser, 0);
        Ok(())
    }
}

fn stopped(stop: Stop, parser: &Parser) -> Failure {
    let option = match stop {
        _ if parser.machine.poll.take_stop() => return Status::STOPPED.alone(),
        _ if !stop.is_limit() => return Status::GRAMMAR_ERROR.because(stop.cause()),
        Stop::Steps(_) => "ALE_STEP_LIMIT",
        Stop::Edges(_) => "ALE_EDGE_LIMIT",
        Stop::Memory(_) => "ALE_MEMORY_LIMIT",
        _ => return Status::LIMIT.because(stop.cause()),
    };
    Status::LIMIT.because(format!("{} ({option} raises the limit)", stop.cause()))
}

interface! {
    ParserHandle holds Session, of AleGrammar<'static>;
    fufcc_ale_open, ale_grammar_free, ale_new, ale_free, ale_error;

    fn ale_parse(parser: ParserHandle, sentence: Text, length: usize, count: *mut usize) {
        (*parser).enter(|session| {
            let outcome = session.parse(text(sentence, length, "sentence"));
            if let Some(count) = count.as_mut() {
                *count = session.parses;
            }
            outcome
        })
    }

    fn ale_write(parser: ParserHandle, index: usize, format: u32, out: *mut Text, length: *mut usize) {
        give(parser, out, length, |session| session.write(index, format))
    }

    fn ale_set(parser: ParserHandle, option: u32, value: u64) {
        (*parser).enter(|session| session.set(option, value))
    }

    fn ale_poll(parser: ParserHandle, function: Option<PollFunction>, data: *mut c_void) {
        (*parser).enter(|session| {
            session.parser.machine.poll = Poll::new(function, data);
            Ok(())
        })
    }
}
