//! The run options, which `fufcc run` and compiled programs share.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, ValueEnum, value_parser};

use super::input::Format;
use crate::batch::Arguments;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Run options")]
pub struct RunOptions {
    /// Read tagged text from FILE, not from standard input; may be repeated
    #[arg(short = 'i', long = "input", value_name = "FILE")]
    pub inputs: Vec<PathBuf>,

    /// The format of the inputs [default: told from each one's first token]
    #[arg(long, value_enum)]
    pub format: Option<Format>,

    /// What to print
    #[arg(long, value_enum, default_value_t)]
    pub output: Output,

    /// The largest sentence
    #[arg(long, value_name = "MIB", default_value_t = 16, value_parser = value_parser!(u64).range(1..=1000))]
    pub max_input: u64,

    /// How many threads match sentences; the output keeps its order
    #[arg(short, long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=1024))]
    pub jobs: u16,

    /// Print the numbers of sentences, tokens and matches on standard error
    #[arg(long)]
    pub stats: bool,
}

#[derive(ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Output {
    /// Each sentence on a line, with brackets around its matches
    #[default]
    Text,
    /// Each word on a line, with a chunk tag for each level
    Iob,
    /// The number of matches of each pattern
    #[value(alias = "count")]
    Counts,
    /// An object for each match
    Json,
    /// Each word on a line, with what the patterns see of its readings
    Readings,
}

impl RunOptions {
    /// The command line that gives a compiled program these options.
    pub fn to_arguments(&self) -> Vec<OsString> {
        Arguments::default()
            .choice("output", Some(self.output))
            .choice("format", self.format)
            .value("max-input", self.max_input)
            .value("jobs", self.jobs)
            .switch("stats", self.stats)
            .with_inputs(&self.inputs)
    }
}
