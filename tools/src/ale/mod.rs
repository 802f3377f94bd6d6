//! ALE, for the commands.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;
use fufcc_frontend::ale::tree::{Program, Test};
use fufcc_frontend::ale::{LoadOptions, load};
use fufcc_frontend::source::Sources;
use fufcc_llvm_backend::Generator;
use fufcc_llvm_backend::ale::Parser;
use fufcc_midend::ale::Interpreter;
use fufcc_midend::ale::m3::Module;
use fufcc_midend::passes::Passes;
use fufcc_runtime::ale::options::{Output, RunOptions};
use fufcc_runtime::batch::Streams;
use fufcc_runtime::stream::StreamError;

use crate::arguments::{self, Run};
use crate::engine::{Code, Engine};
use crate::files::{Disk, refuse, report};
use crate::language::{Language, Listing};
use crate::outcome::{Failure, Outcome, complain};

pub struct Loaded {
    program: Program,
    sources: Sources,
}

#[derive(Args)]
pub struct TestOptions {}

impl Language for Loaded {
    const NAME: &str = "ale";
    const ENTRY_PARAMETERS: &str = "uint32_t abi_version, AleGrammar **grammar";

    type Module = Module;
    type RunOptions = RunOptions;
    type TestOptions = TestOptions;

    fn load(arguments: &arguments::Sources) -> Outcome<Self> {
        if !arguments.calls.is_empty() {
            return Err(Failure::Message("an ALE grammar has no function to --call".to_owned()));
        }
        let options = LoadOptions { root: arguments.root.clone(), query: arguments.query.clone() };
        let (max_bytes, mut sources) =
            (arguments.limits.get().source_size as u64, Sources::default());
        let (program, diagnostics) =
            load(&arguments.files, &options, &Disk { max_bytes }, &mut sources);
        report(&diagnostics, &sources)?;
        Ok(Self { program, sources })
    }

    fn compile(&self, passes: Passes) -> Outcome<Module> {
        fufcc_midend::ale::compile(&self.program, &self.sources, passes)
            .map_err(|errors| refuse(&errors, &self.sources))
    }

    fn listing(&self, kind: Listing, passes: Passes) -> Outcome<String> {
        Ok(match kind {
            Listing::Tree => fufcc_frontend::ale::listing(&self.program),
            Listing::M3 => fufcc_midend::ale::listing(&self.compile(passes)?),
            Listing::Dot => fufcc_midend::ale::signature_graph(&self.program),
        })
    }

    fn fingerprint(module: &Module) -> Vec<u8> {
        module.fingerprint()
    }

    fn generator(module: &Module) -> impl Generator {
        Parser::new(module)
    }

    fn runtime_symbols() -> Vec<(&'static str, usize)> {
        fufcc_llvm_backend::ale::runtime_symbols()
    }

    fn exports() -> Vec<&'static str> {
        fufcc_runtime::ale::capi::exports().collect()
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
            Code::Interpreted(module) => Interpreter::grammar(module),
            // SAFETY: this compiler generated the image.
            Code::Native(image) => unsafe { fufcc_runtime::ale::native::load(&*image.cast()) },
        };
        fufcc_runtime::ale::program::parse(&grammar, options, streams)
    }

    /// Counts the parses of the sentence in each `parses` fact.
    fn test(run: &Run<RunOptions>, _: &TestOptions) -> Outcome<Vec<Result<(), String>>> {
        let loaded = Self::load(&run.compilation.sources)?;
        let (module, tests) = (loaded.compile(run.compilation.passes())?, &loaded.program.tests);
        if loaded.program.query.is_some() {
            return Err(Failure::Message("--query parses nothing, so it has no tests".to_owned()));
        } else if tests.is_empty() {
            return Err(Failure::Message("these files have no `parses(WORDS, COUNT)`".to_owned()));
        }
        let options =
            RunOptions { inputs: Vec::new(), output: Output::Count, ..run.options.clone() };
        let inputs: String = tests.iter().flat_map(|test| [&test.sentence, "\n"]).collect();
        let [output, errors] = Engine::<Self>::new(&module, run)?.capture(&options, &inputs)?;
        let mut problems = vec![None; tests.len()];
        for line in errors.lines() {
            let located =
                line.strip_prefix("<stdin>:").and_then(|rest| rest.split_once(": error: "));
            match located.and_then(|(at, message)| Some((at.parse::<usize>().ok()?, message))) {
                Some((at, message)) if (1..=tests.len()).contains(&at) => {
                    problems[at - 1] = Some(message)
                }
                _ => complain(&format!("{line}\n")),
            }
        }
        let mut counts = output.lines();
        let judge = |(test, problem): (&Test, Option<&str>)| {
            let found = match (counts.next().unwrap_or("nothing"), problem) {
                (_, Some(message)) => format!("     error: {message}"),
                (count, None) if count == test.parses.to_string() => return Ok(()),
                (count, None) => format!("    actual: {count}"),
            };
            let (file, line) =
                (loaded.sources.name(test.span.file), loaded.sources.line(test.span));
            Err(format!(
                "FAILED {} ({file}:{line})\n  expected: {}\n{found}\n",
                test.sentence, test.parses
            ))
        };
        Ok(tests.iter().zip(problems).map(judge).collect())
    }
}
