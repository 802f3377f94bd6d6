//! The run options, which `fufcc run` and compiled programs share.

use super::Settings;
use crate::options::run_options;
#[cfg(feature = "program")]
use crate::program::arguments::Arguments;

run_options! {
    /// Read sentences from FILE, not from standard input; may be repeated
    inputs,
    /// How many threads parse sentences; the output keeps its order
    jobs,
    /// Print the work done on standard error
    stats;

    /// What to print for each sentence
    #[arg(long, value_enum, default_value_t)]
    output: Output = Output::Text,

    /// Print at most N parses of a sentence, or N satisfiers
    #[arg(long, value_name = "N",
          value_parser = clap::value_parser!(u64).range(1..))]
    first: Option<u64> = None,

    /// The most search steps for one sentence
    #[arg(long, value_name = "STEPS", default_value_t = DEFAULT.limit)]
    limit: u64 = Settings::DEFAULT.step_limit,

    /// The most edges for one sentence
    #[arg(long, value_name = "N", default_value_t = DEFAULT.max_edges)]
    max_edges: u32 = Settings::DEFAULT.edge_limit,

    /// The most memory for one sentence
    #[arg(long, value_name = "MIB", default_value_t = DEFAULT.max_memory,
          value_parser = clap::value_parser!(u64).range(8..=2000))]
    max_memory: u64 = Settings::DEFAULT.memory_limit >> 20,
}

/// What is printed for each input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "program", derive(clap::ValueEnum))]
pub enum Output {
    /// Each parse as an indented feature structure
    #[default]
    Text,
    /// An object with the parses or the error
    Json,
    /// The tree of each parse, for Graphviz
    Dot,
    /// The number of parses
    Count,
}

impl RunOptions {
    /// The options that bound a search, with MiB turned into bytes.
    pub fn settings(&self) -> Settings {
        Settings {
            step_limit: self.limit,
            edge_limit: self.max_edges,
            memory_limit: self.max_memory << 20,
        }
    }

    #[cfg(feature = "program")]
    fn spell_out(&self, arguments: Arguments) -> Arguments {
        arguments
            .choice("output", Some(self.output))
            .optional("first", self.first)
            .value("limit", self.limit)
            .value("max-edges", self.max_edges)
            .value("max-memory", self.max_memory)
    }
}
