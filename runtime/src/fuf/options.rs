//! The run options, which `fufcc run` and compiled programs share.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum, value_parser};

use super::linearizer::{Limits, Morphology};
use super::machine::Settings;
use crate::batch::Arguments;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Run options")]
pub struct RunOptions {
    /// Read FDs from FILE, not from standard input; may be repeated
    #[arg(short = 'i', long = "input", value_name = "FILE")]
    pub inputs: Vec<PathBuf>,

    /// What to print for each input
    #[arg(long, value_enum, default_value_t)]
    pub output: Output,

    /// Print every solution, or the first N
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true,
          default_missing_value = "18446744073709551615", value_parser = value_parser!(u64).range(1..))]
    pub all: Option<u64>,

    /// Decides the order of random alts
    #[arg(long, value_name = "N", default_value_t = Settings::DEFAULT.seed)]
    pub seed: u64,

    /// The most search steps for one input
    #[arg(long, value_name = "STEPS", default_value_t = Settings::DEFAULT.step_limit)]
    pub limit: u64,

    /// The most memory for the search of one input
    #[arg(long, value_name = "MIB", default_value_t = Settings::DEFAULT.memory_limit >> 20,
          value_parser = value_parser!(u64).range(8..=2000))]
    pub max_memory: u64,

    /// The largest input
    #[arg(long, value_name = "MIB", default_value_t = 16, value_parser = value_parser!(u64).range(1..=1000))]
    pub max_input: u64,

    /// The most processor time for one input
    #[arg(long, value_name = "SECONDS", default_value_t = Settings::DEFAULT.time_limit.as_secs_f64(), value_parser = seconds)]
    pub max_time: f64,

    /// The most output for one input
    #[arg(long, value_name = "MIB", default_value_t = Limits::DEFAULT.bytes as u64 >> 20,
          value_parser = value_parser!(u64).range(1..=1000))]
    pub max_output: u64,

    /// The most constituents in one sentence
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT.constituents as u32)]
    pub max_constituents: u32,

    /// How many threads realize inputs; the output keeps its order
    #[arg(short, long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=1024))]
    pub jobs: u16,

    /// `fuf` spells as FUF 5.4 does, `modern` as a dictionary does [default: the grammar's]
    #[arg(long, value_name = "fuf|modern")]
    pub morphology: Option<Morphology>,

    /// Backtrack chronologically, whatever the grammar's bk-classes say
    #[arg(long)]
    pub no_bk_class: bool,

    /// Print the work done on standard error
    #[arg(long)]
    pub stats: bool,
}

#[derive(ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Output {
    /// The sentence
    #[default]
    Text,
    /// The unified FD, in a form that reads back as input
    Fd,
    /// An object with the text or the error
    Json,
    /// The unified graph, for Graphviz
    Dot,
    /// The tree of constituents with their words, for Graphviz
    DotTree,
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e9).contains(seconds));
    seconds.ok_or("expected a number from 0.001 to 1000000000")
}

impl RunOptions {
    pub fn settings(&self) -> Settings {
        Settings {
            step_limit: self.limit,
            memory_limit: self.max_memory << 20,
            time_limit: Duration::from_secs_f64(self.max_time),
            output_limits: Limits {
                constituents: self.max_constituents as usize,
                bytes: (self.max_output << 20) as usize,
            },
            seed: self.seed,
            use_bk_classes: !self.no_bk_class,
        }
    }

    /// The command line that gives a compiled program these options.
    pub fn to_arguments(&self) -> Vec<std::ffi::OsString> {
        Arguments::default()
            .choice("output", Some(self.output))
            .optional("all", self.all)
            .value("seed", self.seed)
            .value("limit", self.limit)
            .value("max-memory", self.max_memory)
            .value("max-input", self.max_input)
            .value("max-time", self.max_time)
            .value("max-output", self.max_output)
            .value("max-constituents", self.max_constituents)
            .optional(
                "morphology",
                self.morphology.map(|which| format!("{which:?}").to_lowercase()),
            )
            .switch("no-bk-class", self.no_bk_class)
            .value("jobs", self.jobs)
            .switch("stats", self.stats)
            .with_inputs(&self.inputs)
    }
}
