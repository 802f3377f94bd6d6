//! The run options, which `fufcc run` and compiled programs share.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, ValueEnum, value_parser};

use super::machine::Settings;
use crate::batch::Arguments;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Run options")]
pub struct RunOptions {
    /// Read sentences from FILE, not from standard input; may be repeated
    #[arg(short = 'i', long = "input", value_name = "FILE")]
    pub inputs: Vec<PathBuf>,

    /// What to print for each sentence
    #[arg(long, value_enum, default_value_t)]
    pub output: Output,

    /// Print at most N parses of a sentence, or N satisfiers
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    pub first: Option<u64>,

    /// The most search steps for one sentence
    #[arg(long, value_name = "STEPS", default_value_t = Settings::DEFAULT.step_limit)]
    pub limit: u64,

    /// The most edges for one sentence
    #[arg(long, value_name = "N", default_value_t = Settings::DEFAULT.edge_limit)]
    pub max_edges: u32,

    /// The most memory for one sentence
    #[arg(long, value_name = "MIB", default_value_t = Settings::DEFAULT.memory_limit >> 20,
          value_parser = value_parser!(u64).range(8..=2000))]
    pub max_memory: u64,

    /// How many threads parse sentences; the output keeps its order
    #[arg(short, long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=1024))]
    pub jobs: u16,

    /// Print the work done on standard error
    #[arg(long)]
    pub stats: bool,
}

#[derive(ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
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
    pub fn settings(&self) -> Settings {
        Settings {
            step_limit: self.limit,
            edge_limit: self.max_edges,
            memory_limit: self.max_memory << 20,
        }
    }

    /// The command line that gives a compiled program these options.
    pub fn to_arguments(&self) -> Vec<OsString> {
        Arguments::default()
            .choice("output", Some(self.output))
            .optional("first", self.first)
            .value("limit", self.limit)
            .value("max-edges", self.max_edges)
            .value("max-memory", self.max_memory)
            .value("jobs", self.jobs)
            .switch("stats", self.stats)
            .with_inputs(&self.inputs)
    }
}
