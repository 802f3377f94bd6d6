//! What the run options of all languages share.

/// Defines a language's `RunOptions`: its own fields, each with its default, between `-i`, `--jobs`
/// and `--stats`, whose help it words. Only the feature `program` makes them a command line.
macro_rules! run_options {
    (
        #[doc = $inputs:literal] inputs,
        #[doc = $jobs:literal] jobs,
        #[doc = $stats:literal] stats;
        $(#[doc = $help:literal] #[arg($($arg:tt)*)] $name:ident: $type:ty = $default:expr,)*
    ) => {
        /// The options of `fufcc run`, and of a compiled program.
        #[derive(Clone, Debug)]
        #[cfg_attr(feature = "program", derive(clap::Args))]
        #[cfg_attr(feature = "program", command(next_help_heading = "Run options"))]
        pub struct RunOptions {
            #[doc = $inputs]
            #[cfg_attr(feature = "program", arg(short = 'i', long = "input", value_name = "FILE"))]
            pub inputs: Vec<std::path::PathBuf>,
            $(
                #[doc = $help]
                #[cfg_attr(feature = "program", arg($($arg)*))]
                pub $name: $type,
            )*
            #[doc = $jobs]
            #[cfg_attr(feature = "program", arg(short, long, value_name = "N"))]
            #[cfg_attr(feature = "program", arg(default_value_t = DEFAULT.jobs))]
            #[cfg_attr(feature = "program", arg(value_parser = clap::value_parser!(u16).range(1..=1024)))]
            pub jobs: u16,
            #[doc = $stats]
            #[cfg_attr(feature = "program", arg(long))]
            pub stats: bool,
        }

        const DEFAULT: RunOptions =
            RunOptions { inputs: Vec::new(), $($name: $default,)* jobs: 1, stats: false };

        impl Default for RunOptions {
            fn default() -> Self {
                DEFAULT
            }
        }

        #[cfg(feature = "program")]
        impl RunOptions {
            /// The command line that gives a compiled program these options.
            pub fn to_arguments(&self) -> Vec<std::ffi::OsString> {
                self.spell_out(Default::default())
                    .value("jobs", self.jobs)
                    .switch("stats", self.stats)
                    .with_inputs(&self.inputs)
            }
        }
    };
}
pub(crate) use run_options;
