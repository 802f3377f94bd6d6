//! The run options, which `fufcc run` and compiled programs share.

use super::input::Format;
use crate::options::run_options;
#[cfg(feature = "program")]
use crate::program::arguments::Arguments;

run_options! {
    /// Read tagged text from FILE, not from standard input; may be repeated
    inputs,
    /// How many threads match sentences; the output keeps its order
    jobs,
    /// Print the numbers of sentences, tokens and matches on standard error
    stats;

    /// The format of the inputs [default: told from each one's first token]
    #[arg(long, value_enum)]
    format: Option<Format> = None,

    /// What to print
    #[arg(long, value_enum, default_value_t)]
    output: Output = Output::Text,

    /// The largest sentence
    #[arg(long, value_name = "MIB", default_value_t = DEFAULT.max_input,
          value_parser = clap::value_parser!(u64).range(1..=1000))]
    max_input: u64 = 16,
}

/// What is printed for each input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "program", derive(clap::ValueEnum))]
pub enum Output {
    /// Each sentence on a line, with brackets around its matches
    #[default]
    Text,
    /// Each word on a line, with a chunk tag for each level
    Iob,
    /// The number of matches of each pattern
    #[cfg_attr(feature = "program", value(alias = "count"))]
    Counts,
    /// An object for each match
    Json,
    /// Each word on a line, with what the patterns see of its readings
    Readings,
}

impl RunOptions {
    #[cfg(feature = "program")]
    fn spell_out(&self, arguments: Arguments) -> Arguments {
        arguments
            .choice("output", Some(self.output))
            .choice("format", self.format)
            .value("max-input", self.max_input)
    }
}
