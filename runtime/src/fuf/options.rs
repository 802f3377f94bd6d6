//! The run options, which `fufcc run` and compiled programs share.

use std::ops::{Deref, DerefMut};
use std::time::Duration;

use super::input::Selection;
use super::output::linearizer::{Limits, Morphology};
use super::search::machine::Settings;
use crate::options::run_options;
#[cfg(feature = "program")]
use crate::program::arguments::Arguments;

run_options! {
    /// Read FDs from FILE, not from standard input; may be repeated
    inputs,
    /// How many threads realize inputs; the output keeps its order
    jobs,
    /// Print the work done on standard error
    stats;

    /// What to print for each input
    #[arg(long, value_enum, default_value_t)]
    output: Output = Output::Text,

    /// Print every solution, or the first N
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true,
          default_missing_value = "18446744073709551615",
          value_parser = clap::value_parser!(u64).range(1..))]
    all: Option<u64> = None,

    /// Decides the order of random alts
    #[arg(long, value_name = "N", default_value_t = DEFAULT.seed)]
    seed: u64 = Settings::DEFAULT.seed,

    /// The most search steps for one input
    #[arg(long, value_name = "STEPS", default_value_t = DEFAULT.limit)]
    limit: u64 = Settings::DEFAULT.step_limit,

    /// The most memory for the search of one input
    #[arg(long, value_name = "MIB", default_value_t = DEFAULT.max_memory,
          value_parser = clap::value_parser!(u64).range(8..=2000))]
    max_memory: u64 = Settings::DEFAULT.memory_limit >> 20,

    /// The largest input
    #[arg(long, value_name = "MIB", default_value_t = DEFAULT.max_input,
          value_parser = clap::value_parser!(u64).range(1..=1000))]
    max_input: u64 = 16,

    /// The most processor time for one input
    #[arg(long, value_name = "SECONDS", default_value_t = DEFAULT.max_time, value_parser = seconds)]
    max_time: f64 = Settings::DEFAULT.time_limit.as_secs_f64(),

    /// The most output for one input
    #[arg(long, value_name = "MIB", default_value_t = DEFAULT.max_output,
          value_parser = clap::value_parser!(u64).range(1..=1000))]
    max_output: u64 = Limits::DEFAULT.bytes as u64 >> 20,

    /// The most constituents in one sentence
    #[arg(long, value_name = "N", default_value_t = DEFAULT.max_constituents)]
    max_constituents: u32 = Limits::DEFAULT.constituents as u32,

    /// `fuf` spells as FUF 5.4 does, `modern` as a dictionary does [default: the grammar's]
    #[arg(long, value_name = "fuf|modern")]
    morphology: Option<Morphology> = None,

    /// Backtrack chronologically, whatever the grammar's bk-classes say
    #[arg(long)]
    no_bk_class: bool = false,
}

/// All the run options. It dereferences to [`RunOptions`], which can be written out field by field
/// and so cannot grow.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "program", derive(clap::Args))]
#[cfg_attr(feature = "program", command(next_help_heading = "Run options"))]
#[non_exhaustive]
pub struct Options {
    /// The inputs, the form of output, and the limits.
    #[cfg_attr(feature = "program", command(flatten))]
    pub basic: RunOptions,

    /// Print the part of the unified FD at PATH, such as "args chaser", as an FD of its own
    #[cfg_attr(feature = "program", arg(long, value_name = "PATH"))]
    pub select: Option<Selection>,

    /// Take each line as one input, and answer it at once even if it is malformed
    #[cfg_attr(feature = "program", arg(long))]
    pub lines: bool,

    /// Give <fail> for a sentence that would get a warning
    #[cfg_attr(feature = "program", arg(long))]
    pub strict: bool,
}

impl From<RunOptions> for Options {
    fn from(basic: RunOptions) -> Self {
        Self { basic, ..Self::default() }
    }
}

impl Deref for Options {
    type Target = RunOptions;

    fn deref(&self) -> &RunOptions {
        &self.basic
    }
}

impl DerefMut for Options {
    fn deref_mut(&mut self) -> &mut RunOptions {
        &mut self.basic
    }
}

#[cfg(feature = "program")]
impl Options {
    /// The command line that gives a compiled program these options.
    pub fn to_arguments(&self) -> Vec<std::ffi::OsString> {
        let own = Arguments::default().optional("select", self.select.as_ref());
        let own = own.switch("lines", self.lines).switch("strict", self.strict);
        [self.basic.to_arguments(), own.with_inputs(&[])].concat()
    }
}

/// What is printed for each input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "program", derive(clap::ValueEnum))]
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

#[cfg(feature = "program")]
fn seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e9).contains(seconds));
    seconds.ok_or("expected a number from 0.001 to 1000000000")
}

impl RunOptions {
    /// The options that bound and steer a search, with MiB turned into bytes.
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

    #[cfg(feature = "program")]
    fn spell_out(&self, arguments: Arguments) -> Arguments {
        arguments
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
    }
}
