//! The C interface of parsers, which `include/fuf.h` documents.

use std::ffi::c_char;
use std::sync::Arc;

use super::machine::{Grammar, Settings, Stop};
use super::options::Output;
use super::parser::Parser;
use super::program::unknown_words;
use crate::capi::{self, Error, Failure, Handle, Outcome, Status, functions, give, text};
use crate::image::Image;

/// The functions that a library exports, beside its grammar's own.
pub fn exports() -> impl Iterator<Item = &'static str> {
    capi::EXPORTS.iter().chain(FORWARDED).copied().chain(["ale_error"])
}

/// `AleGrammar`
#[repr(C)]
struct GrammarHandle {
    functions: &'static Functions,
    grammar: Arc<Grammar<'static>>,
}

/// `AleParser`
type ParserHandle = Handle<Functions, Session>;

struct Session {
    parser: Parser<'static>,
    /// The latest sentence, and the number of its parses.
    sentence: String,
    parses: usize,
    output: String,
    /// What the parser really borrows. It is last, so it is dropped last.
    _owner: Arc<Grammar<'static>>,
}

impl Session {
    fn new(owner: Arc<Grammar<'static>>) -> Result<Self, Stop> {
        // SAFETY: the session keeps `owner`, and lets no reference to the grammar outlive itself.
        let parser = Parser::new(unsafe { &*Arc::as_ptr(&owner) }, Settings::DEFAULT)?;
        Ok(Self {
            parser,
            sentence: String::new(),
            parses: 0,
            output: String::new(),
            _owner: owner,
        })
    }

    fn parse(&mut self, sentence: Outcome<&str>) -> Outcome {
        self.parses = 0;
        sentence?.clone_into(&mut self.sentence);
        let words: Vec<_> = self.sentence.split_whitespace().collect();
        if let Some(message) = unknown_words(self.parser.grammar, &words) {
            return Err(Status::NO_RESULT.because(message));
        }
        self.parses = self.parser.parse(&words).map_err(stopped)?;
        match self.parses {
            0 => Err(Status::NO_RESULT.because("the sentence has no parse")),
            _ => Ok(()),
        }
    }

    /// The result ends in NUL.
    fn write(&mut self, index: usize, format: u32) -> Outcome<&str> {
        let unknown = || Status::BAD_ARGUMENT.because(format!("there is no format {format}"));
        let output =
            [Output::Text, Output::Json, Output::Dot].get(format as usize).ok_or_else(unknown)?;
        if index >= self.parses {
            return Err(Status::END.because(format!("the sentence has {} parses", self.parses)));
        }
        let words: Vec<_> = self.sentence.split_whitespace().collect();
        self.output.clear();
        self.parser.write(index, &words, *output, &mut self.output).map_err(stopped)?;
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
        (self.parser, self.parses) =
            (Parser::new(self.parser.grammar, settings).map_err(stopped)?, 0);
        Ok(())
    }
}

fn stopped(stop: Stop) -> Failure {
    if stop.is_limit() { Status::LIMIT } else { Status::GRAMMAR_ERROR }.because(stop.cause())
}

type Text = *const c_char;

functions! {
    fn ale_grammar_free(grammar: GrammarHandle) {
        drop(Box::from_raw(grammar));
        Status::OK
    }

    fn ale_new(grammar: GrammarHandle, out: *mut *mut ParserHandle) {
        let Some(out) = out.as_mut() else { return Status::NULL };
        let session = Session::new((*grammar).grammar.clone());
        *out = session.map_or(std::ptr::null_mut(), |it| Box::into_raw(Box::new(Handle::new(&FUNCTIONS, it))));
        if out.is_null() { Status::LIMIT } else { Status::OK }
    }

    fn ale_free(parser: ParserHandle) {
        Handle::free(parser)
    }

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
}

/// The body of a grammar's entry point.
#[unsafe(no_mangle)]
unsafe extern "C" fn fufcc_ale_open(
    image: *const Image,
    release: Text,
    abi_version: u32,
    out: *mut *mut GrammarHandle,
) -> Status {
    // SAFETY: generated code passes constants, and the image is read only if it is of this release.
    unsafe {
        capi::open(release, abi_version, out, || GrammarHandle {
            functions: &FUNCTIONS,
            grammar: Arc::new(super::native::load(&*image)),
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ale_error(parser: *const ParserHandle) -> *const Error {
    // SAFETY: the header asks for a live handle or null.
    unsafe { Handle::error(parser) }
}
