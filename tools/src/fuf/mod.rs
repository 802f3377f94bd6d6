//! FUF, for the commands.

mod check;
mod debug;
mod test;

use std::ffi::OsString;
use std::path::PathBuf;

use debug::Options;
use fufcc_frontend::fuf::tree::Program;
use fufcc_frontend::source::Sources;
use fufcc_llvm_backend::Generator;
use fufcc_llvm_backend::fuf::Realizer;
use fufcc_midend::fuf::Interpreter;
use fufcc_midend::fuf::m3::Module;
use fufcc_midend::passes::Passes;
use fufcc_runtime::batch::Streams;
use fufcc_runtime::fuf::native::Image;
use fufcc_runtime::stream::StreamError;
use test::TestOptions;

use crate::arguments::{self, Run};
use crate::engine::Code;
use crate::files::refuse;
use crate::language::{Language, Listing};
use crate::outcome::{Failure, Outcome};

/// A program whose Lisp has run.
pub struct Loaded {
    program: Program,
    sources: Sources,
}

impl Language for Loaded {
    const NAME: &str = "fuf";
    const ENTRY_PARAMETERS: &str = "uint32_t abi_version, FufGrammar **grammar";

    type Module = Module;
    type RunOptions = Options;
    type TestOptions = TestOptions;

    fn load(arguments: &arguments::Sources) -> Outcome<Self> {
        check::load_checked(arguments, false)
    }

    fn check(arguments: &arguments::Sources) -> Outcome<()> {
        check::load_checked(arguments, true).map(drop)
    }

    fn compile(&self, passes: Passes) -> Outcome<Module> {
        fufcc_midend::fuf::compile(&self.program, &self.sources, passes)
            .map_err(|errors| refuse(&errors, &self.sources))
    }

    fn listing(&self, kind: Listing, passes: Passes) -> Outcome<String> {
        match kind {
            Listing::Tree => Ok(fufcc_frontend::fuf::listing(&self.program, &self.sources)),
            Listing::M3 => Ok(fufcc_midend::fuf::listing(&self.compile(passes)?)),
            Listing::Dot => self.picture("definitions"),
        }
    }

    fn picture(&self, name: &str) -> Outcome<String> {
        debug::draw(&self.program, name).map_err(Failure::Message)
    }

    fn fingerprint(module: &Module) -> Vec<u8> {
        module.fingerprint()
    }

    fn generator(module: &Module) -> impl Generator {
        Realizer::new(module)
    }

    fn runtime_symbols() -> Vec<(&'static str, usize)> {
        fufcc_llvm_backend::fuf::runtime_symbols()
    }

    fn exports() -> Vec<&'static str> {
        fufcc_runtime::fuf::capi::exports().collect()
    }

    fn inputs(options: &Options) -> &[PathBuf] {
        &options.run.inputs
    }

    fn to_arguments(options: &Options) -> Vec<OsString> {
        options.run.to_arguments()
    }

    fn process(
        code: Code<Module>,
        options: &Options,
        streams: Streams,
    ) -> Result<bool, StreamError> {
        let grammar = match code {
            Code::Interpreted(module) => Interpreter::grammar(module),
            // SAFETY: this compiler generated the image.
            Code::Native(image) => unsafe { (*image.cast::<Image>()).load() },
        };
        fufcc_runtime::fuf::program::realize(&grammar, &options.run, streams)
    }

    fn debug(run: &Run<Options>) -> Option<Outcome<u8>> {
        run.options.debugging.is_on().then(|| debug::run(run))
    }

    fn test(run: &Run<Options>, options: &TestOptions) -> Outcome<Vec<Result<(), String>>> {
        test::test(run, options)
    }
}
