//! Whole streams of inputs, taken as a compiled program takes them.

use std::ffi::OsString;
use std::path::PathBuf;

use fufcc_runtime::{self as runtime, stream::Piece};

use crate::grammar::Runnable;
use crate::{Error, Grammar, Language, Result, Source, StreamError, Streams, ale, fuf, patti};

/// The options of `fufcc run`, which differ from one language to the next.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum RunOptions {
    /// For realizing FDs.
    Fuf(fuf::RunOptions),
    /// For matching tagged text.
    Patti(patti::RunOptions),
    /// For parsing sentences.
    Ale(ale::RunOptions),
}

impl RunOptions {
    /// The defaults for a language.
    pub fn new(language: Language) -> Self {
        match language {
            Language::Fuf => Self::Fuf(Default::default()),
            Language::Patti => Self::Patti(Default::default()),
            Language::Ale => Self::Ale(Default::default()),
        }
    }

    /// The files that `-i` names. Opening them is the caller's part.
    pub fn inputs(&self) -> &[PathBuf] {
        match self {
            Self::Fuf(options) => &options.inputs,
            Self::Patti(options) => &options.inputs,
            Self::Ale(options) => &options.inputs,
        }
    }

    /// The command line that gives a compiled program these options.
    pub fn to_arguments(&self) -> Vec<OsString> {
        match self {
            Self::Fuf(options) => options.to_arguments(),
            Self::Patti(options) => options.to_arguments(),
            Self::Ale(options) => options.to_arguments(),
        }
    }
}

/// All that a run wrote.
///
/// ```
/// use fufcc_driver::{Compiler, Engine, RunOptions};
///
/// let grammar = Compiler::new().compile(["std:tiny"], Engine::Interpreter)?;
/// let options = RunOptions::new(grammar.language());
/// let transcript = grammar.run_text(&options, r#"((cat np) (lex "cat")) ((cat))"#)?;
/// assert_eq!(transcript.output, "The cat.\n<error>\n");
/// assert_eq!(transcript.errors, "<stdin>:1: error: this pair has no value\n");
/// # Ok::<(), fufcc_driver::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Transcript {
    /// What a compiled program would print on standard output.
    pub output: String,
    /// The same for standard error, where the input is called `<stdin>`.
    pub errors: String,
}

impl Transcript {
    /// What `run` writes when it is given `input` as its only source.
    pub fn record(input: &str, run: impl FnOnce(Streams) -> Result<bool>) -> Result<Self> {
        let (mut output, mut errors) = (Vec::new(), Vec::new());
        let source = Source { name: "<stdin>".to_owned(), reader: Box::new(input.as_bytes()) };
        run(Streams { sources: vec![source], output: &mut output, errors: &mut errors })?;
        let [output, errors] = [output, errors].map(|it| String::from_utf8_lossy(&it).into_owned());
        Ok(Self { output, errors })
    }
}

/// Lets a run change engines between two inputs, as `--engine=auto` does.
pub trait Relay: Sync {
    /// Each job asks this before each input, until it gives a grammar. That one takes this input
    /// and the job's later ones, so it must come from the same [`Module`](crate::Module).
    ///
    /// `number` counts the inputs from 0, and `bytes` is the length of this one.
    fn successor(&self, number: u64, bytes: usize) -> Option<&Grammar>;
}

impl Grammar {
    /// Reads the sources to their ends, and writes a result for each input, in order. It tells
    /// whether all went well, where a compiled program would exit with 0.
    pub fn run(&self, options: &RunOptions, streams: Streams) -> Result<bool> {
        self.run_relayed(None, options, streams)
    }

    /// As [`run`](Self::run), from text to text.
    pub fn run_text(&self, options: &RunOptions, input: &str) -> Result<Transcript> {
        Transcript::record(input, |streams| self.run(options, streams))
    }

    /// As [`run`](Self::run), but `relay` may bring in another engine. It is still one run, with
    /// one numbering of the inputs and one set of statistics.
    pub fn run_relayed(
        &self,
        relay: Option<&dyn Relay>,
        options: &RunOptions,
        streams: Streams,
    ) -> Result<bool> {
        let next = |piece: &Piece| {
            Some(relay?.successor(piece.number, piece.text.map_or(0, str::len))?.runnable())
        };
        Ok(match (self.runnable(), options) {
            (Runnable::Fuf(grammar), RunOptions::Fuf(options)) => {
                let next = |piece: &Piece| match next(piece)? {
                    Runnable::Fuf(next) => Some(next),
                    _ => None,
                };
                runtime::fuf::program::realize_relayed(
                    grammar,
                    Some(&next),
                    options,
                    None,
                    streams,
                )?
            }
            (Runnable::Patti(grammar), RunOptions::Patti(options)) => {
                let next = |piece: &Piece| match next(piece)? {
                    Runnable::Patti(next) => Some(next),
                    _ => None,
                };
                runtime::patti::program::find_relayed(grammar, Some(&next), options, streams)?
            }
            (Runnable::Ale(grammar), RunOptions::Ale(options)) => {
                let next = |piece: &Piece| match next(piece)? {
                    Runnable::Ale(next) => Some(next),
                    _ => None,
                };
                runtime::ale::program::parse_relayed(grammar, Some(&next), options, streams)?
            }
            _ => return Err(foreign_options(self.language())),
        })
    }
}

pub(crate) fn foreign_options(language: Language) -> Error {
    Error::Usage(format!("these run options are not those of {language}"))
}

impl From<StreamError> for Error {
    fn from(error: StreamError) -> Self {
        Self::Stream(error)
    }
}
