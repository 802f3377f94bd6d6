//! Patterns, for the commands.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;
use fufcc_frontend::patti::tree::{Program, Test};
use fufcc_frontend::source::Sources;
use fufcc_llvm_backend::Generator;
use fufcc_midend::passes::Passes;
use fufcc_midend::patti::m3::Module;
use fufcc_midend::patti::{Interpreter, compile, listing};
use fufcc_runtime::batch::Streams;
use fufcc_runtime::patti::input::Format;
use fufcc_runtime::patti::native::Image;
use fufcc_runtime::patti::options::{Output, RunOptions};
use fufcc_runtime::stream::StreamError;

use crate::arguments::{self, Run};
use crate::engine::{Code, Engine};
use crate::files::{Disk, refuse, report};
use crate::language::{Language, Listing};
use crate::outcome::{Failure, Outcome};

pub struct Loaded {
    program: Program,
    sources: Sources,
}

#[derive(Args)]
pub struct TestOptions {}

impl Language for Loaded {
    const NAME: &str = "patti";
    const ENTRY_PARAMETERS: &str = "uint32_t abi_version, PattiGrammar **grammar";

    type Module = Module;
    type RunOptions = RunOptions;
    type TestOptions = TestOptions;

    fn load(arguments: &arguments::Sources) -> Outcome<Self> {
        if !arguments.calls.is_empty() {
            return Err(Failure::Message("a pattern file has no function to --call".to_owned()));
        }
        let (disk, mut sources) =
            (Disk { max_bytes: arguments.limits.get().source_size as u64 }, Sources::default());
        let (program, diagnostics) =
            fufcc_frontend::patti::load(&arguments.files, &disk, &mut sources);
        report(&diagnostics, &sources).map(|()| Self { program, sources })
    }

    fn compile(&self, passes: Passes) -> Outcome<Module> {
        compile(&self.program, passes).map_err(|errors| refuse(&errors, &self.sources))
    }

    fn listing(&self, kind: Listing, passes: Passes) -> Outcome<String> {
        Ok(match kind {
            Listing::Tree => fufcc_frontend::patti::listing(&self.program),
            Listing::M3 => listing(&self.compile(passes)?),
            Listing::Dot => fufcc_frontend::patti::dot(&self.program),
        })
    }

    fn fingerprint(module: &Module) -> Vec<u8> {
        module.fingerprint()
    }

    fn generator(module: &Module) -> impl Generator {
        fufcc_llvm_backend::patti::Matcher(module)
    }

    fn runtime_symbols() -> Vec<(&'static str, usize)> {
        Vec::new()
    }

    fn exports() -> Vec<&'static str> {
        fufcc_runtime::patti::capi::exports().collect()
    }

    fn inputs(options: &RunOptions) -> &[PathBuf] {
        &options.inputs
    }

    fn to_arguments(options: &RunOptions) -> Vec<OsString> {
        options.to_arguments()
    }

    fn process(
        code: Code<Module>,
        options: &RunOptions,
        streams: Streams,
    ) -> Result<bool, StreamError> {
        let grammar = match code {
            // SAFETY: this compiler generated the image.
            Code::Native(image) => unsafe { (*image.cast::<Image>()).load() },
            Code::Interpreted(module) => Interpreter::grammar(module),
        };
        fufcc_runtime::patti::program::find(&grammar, options, streams)
    }

    /// Each test is one line of the input, and gives one of the output.
    fn test(run: &Run<RunOptions>, _: &TestOptions) -> Outcome<Vec<Result<(), String>>> {
        let loaded = Self::load(&run.compilation.sources)?;
        let (module, tests) = (loaded.compile(run.compilation.passes())?, &loaded.program.tests);
        if tests.is_empty() {
            return Err(Failure::Message("these files have no test".to_owned()));
        }
        let (inputs, format, output) = (Vec::new(), Some(Format::Tagged), Output::Text);
        let options = RunOptions { inputs, format, output, ..run.options.clone() };
        let input: String = tests.iter().flat_map(|test| [&test.input, "\n"]).collect();
        let [output, errors] = Engine::<Self>::new(&module, run)?.capture(&options, &input)?;
        let mut lines = output.lines();
        let judge = |(test, number): (&Test, usize)| {
            let actual = (!test.input.trim_ascii().is_empty()).then(|| lines.next()).flatten();
            let prefix = format!("<stdin>:{number}: error: ");
            let found = match (errors.lines().find_map(|line| line.strip_prefix(&prefix)), actual) {
                (Some(error), _) => format!("   error: {error}"),
                (_, None) => "   error: it has no token".to_owned(),
                (_, Some(text)) if text.split_whitespace().eq(test.expected.split_whitespace()) => {
                    return Ok(());
                }
                (_, Some(text)) => format!("  actual: {text}"),
            };
            let (file, line) =
                (loaded.sources.name(test.span.file), loaded.sources.line(test.span));
            Err(format!("FAILED {file}:{line}\n  expected: {}\n  {found}\n", test.expected))
        };
        Ok(tests.iter().zip(1..).map(judge).collect())
    }
}
