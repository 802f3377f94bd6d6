//! What a source language brings to the commands, and how a file's language is told.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Args;
use fufcc_llvm_backend::Generator;
use fufcc_midend::passes::Passes;
use fufcc_runtime::batch::Streams;
use fufcc_runtime::stream::StreamError;

use crate::arguments::{Run, Sources};
use crate::engine::Code;
use crate::files::standard_name;
use crate::outcome::{Failure, Outcome};

/// The loaded sources of one language.
pub trait Language: Sized {
    /// As in the symbols `fufcc_NAME_image`, `fufcc_NAME_main` and `fufcc_NAME_open`.
    const NAME: &str;
    /// Those of a library's entry point, in C.
    const ENTRY_PARAMETERS: &str;

    type Module;
    type RunOptions: Args + Send;
    type TestOptions: Args + Send;

    /// This and `compile` print their diagnostics.
    fn load(arguments: &Sources) -> Outcome<Self>;
    fn compile(&self, passes: Passes) -> Outcome<Self::Module>;
    fn listing(&self, kind: Listing, passes: Passes) -> Outcome<String>;
    /// The picture that `--draw` names.
    fn picture(&self, _name: &str) -> Outcome<String> {
        Err(Failure::Message("this language has one picture: leave out --draw".to_owned()))
    }

    /// Prints every error and warning.
    fn check(arguments: &Sources) -> Outcome<()> {
        Self::load(arguments)?.compile(Passes::NONE).map(drop)
    }

    /// Bytes that differ whenever the generated code would.
    fn fingerprint(module: &Self::Module) -> Vec<u8>;
    fn generator(module: &Self::Module) -> impl Generator;
    /// The runtime's functions that generated code calls.
    fn runtime_symbols() -> Vec<(&'static str, usize)>;
    /// The runtime's functions that a library offers.
    fn exports() -> Vec<&'static str>;

    fn inputs(options: &Self::RunOptions) -> &[PathBuf];
    /// The command line that gives a compiled program these options.
    fn to_arguments(options: &Self::RunOptions) -> Vec<OsString>;
    /// Does what a compiled program would. True if all went well.
    fn process(
        code: Code<Self::Module>,
        options: &Self::RunOptions,
        streams: Streams,
    ) -> Result<bool, StreamError>;
    /// Takes `fufcc run` over, if its options ask for a debugger.
    fn debug(_run: &Run<Self::RunOptions>) -> Option<Outcome<u8>> {
        None
    }
    /// Runs the sources' own tests, and gives the report of each one that fails.
    fn test(
        run: &Run<Self::RunOptions>,
        options: &Self::TestOptions,
    ) -> Outcome<Vec<Result<(), String>>>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Listing {
    Tree,
    M3,
    Dot,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Fuf,
    Patti,
    Ale,
}

impl Kind {
    pub fn of(file: &Path) -> Self {
        let standard = standard_name(file).and_then(fufcc_stdlib_grammars::find);
        let extension = standard.map_or(file, |file| file.path.as_ref()).extension();
        match extension.unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("pat") => Self::Patti,
            Some("pl" | "ale") => Self::Ale,
            _ => Self::Fuf,
        }
    }

    /// The options depend on the language, so this must be known before they are parsed.
    pub fn of_command_line(words: &[OsString]) -> Self {
        let is_option = |word: &OsString| word.as_encoded_bytes().starts_with(b"-");
        let takes_file = |word: &OsString| word == "-i" || word == "--input" || word == "-o";
        let operands = words.windows(2).filter(|two| !takes_file(&two[0]) && !is_option(&two[1]));
        let mut kinds = operands.map(|two| Self::of(two[1].as_ref()));
        kinds.find(|&kind| kind != Self::Fuf).unwrap_or(Self::Fuf)
    }

    pub fn describe(self) -> &'static str {
        match self {
            Self::Fuf => "a FUF grammar",
            Self::Patti => "a pattern file (.pat)",
            Self::Ale => "an ALE grammar (.pl or .ale)",
        }
    }
}
