//! `fufcc run` and `fufcc test`: in this process, or as a program under an emulator or Node.

use std::fs::Metadata;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

use crate::{Runner, Scratch, wasm, write_output};
use fufcc_driver::fuf::{self, Debugger};
use fufcc_driver::{
    Codegen, Error, Grammar, Module, Program, RunOptions, Streams, Transcript, with_standard_tests,
};
use fufcc_runtime::batch::{self, FileOptions};

use super::arguments::{Compilation, Engine, Run};
use super::auto::Auto;
use super::build::{executable, load};
use super::codegen::with_codegen;
use super::journal::{self, Journal};
use super::language_options::{Debugging, FufTestOptions, LanguageOptions};
use super::outcome::{Failure, Outcome, complain, print, uses_colour};

/// What to run, and how, in any language.
pub struct Request {
    compilation: Compilation,
    engine: Engine,
    options: RunOptions,
    debugging: Debugging,
}

impl<R: LanguageOptions> From<Run<R>> for Request {
    fn from(run: Run<R>) -> Self {
        let engine = run.engine();
        let (options, debugging) = run.options.split();
        Self { compilation: run.compilation, engine, options, debugging }
    }
}

pub fn run(request: &Request, exit_zero: bool) -> Outcome<u8> {
    let Request { compilation, engine, options, debugging } = request;
    let mut files = FileOptions::default();
    (files.encoding, files.exit_zero) = (compilation.sources.encoding, exit_zero);
    let program = || load(&compilation.sources, &compilation.sources.files);
    if debugging.is_on() {
        let (debugger, own) = request.debugger(&program()?)?;
        let watch = debugging.watch().colour(uses_colour());
        return with_files(options, &files, |streams| debugger.run(own, watch, streams));
    }
    let runnable = match *engine != Engine::Interpreter && compilation.is_for_host() {
        true => request.journalled()?,
        false => request.runnable(&program()?.compile(compilation.passes())?, None)?,
    };
    match runnable {
        Runnable::Here(grammar) => {
            with_files(options, &files, |streams| grammar.run(options, streams))
        }
        Runnable::Auto(grammar) => {
            let bytes = total_bytes(options.inputs());
            with_files(options, &files, |streams| grammar.run(options, streams, bytes))
        }
        Runnable::Emulated(program) => {
            exit_status(program.command(options).args(files.to_arguments()).status()?)
        }
    }
}

pub fn test(request: &Request, selection: &FufTestOptions) -> Outcome<u8> {
    let Request { compilation, options, debugging, .. } = request;
    let program = load(&compilation.sources, &with_standard_tests(&compilation.sources.files))?;
    let suite =
        || Outcome::Ok(program.suite()?.only(&selection.only)?.match_case(selection.match_case));
    let report = if selection.coverage || debugging.is_on() {
        let (debugger, own) = request.debugger(&program)?;
        debugger.test(&suite()?, own, debugging.watch().coverage(selection.coverage))?
    } else {
        let (module, suite) = (program.compile(compilation.passes())?, suite()?);
        match request.runnable(&module, None)? {
            Runnable::Here(grammar) => suite.run(&grammar, options)?,
            Runnable::Auto(grammar) => {
                suite.run_with(options, |options, input| grammar.run_text(options, input))?
            }
            Runnable::Emulated(program) => {
                suite.run_with(options, |options, input| program.run_text(options, input))?
            }
        }
    };
    complain(&report.messages);
    print(report.to_string())?;
    Ok(report.failures().next().is_some().into())
}

/// Runs `work` on the input files and standard streams, as a compiled program does.
fn with_files(
    options: &RunOptions,
    files: &FileOptions,
    work: impl FnOnce(Streams) -> Result<bool, Error>,
) -> Outcome<u8> {
    let mut refusal = None;
    let status = batch::run_with(options.inputs(), files, |streams| match work(streams) {
        Ok(all_well) => Ok(all_well),
        Err(Error::Stream(error)) => Err(error),
        Err(error) => {
            refusal = Some(error);
            Ok(false)
        }
    });
    refusal.map_or(Ok(status), |error| Err(error.into()))
}

/// The length of the input files, or else of standard input. A pipe counts as empty.
fn total_bytes(files: &[PathBuf]) -> u64 {
    let length = |path: &Path| {
        let path = if path == "-" { "/dev/stdin".as_ref() } else { path };
        path.metadata().ok().filter(Metadata::is_file).map_or(0, |found| found.len())
    };
    match files {
        [] => length("-".as_ref()),
        _ => files.iter().map(|path| length(path)).sum(),
    }
}

enum Runnable {
    Here(Grammar),
    Auto(Auto),
    Emulated(Emulated),
}

impl Request {
    /// Skips the compiler if it can.
    fn journalled(&self) -> Outcome<Runnable> {
        if let Some(grammar) = journal::recall(&self.compilation) {
            return Ok(Runnable::Here(grammar));
        }
        let (module, journal) = journal::compile(&self.compilation)?;
        self.runnable(&module, Some(journal))
    }

    fn runnable(&self, module: &Module, journal: Option<Journal>) -> Outcome<Runnable> {
        let compilation = &self.compilation;
        Ok(match (self.engine, compilation.is_for_host()) {
            (Engine::Interpreter, true) => Runnable::Here(module.interpret()),
            _ if !Codegen::IS_AVAILABLE => return Err(Error::NoLlvm.into()),
            (Engine::Interpreter, false) => {
                let message = "the interpreter runs only on the host: leave out --target";
                return Err(Failure::Message(message.to_owned()));
            }
            (Engine::Auto, true) => Runnable::Auto(Auto::new(module, compilation, journal)),
            (Engine::Native, true) => {
                let objects = with_codegen(compilation, |codegen| module.objects_to_load(codegen))?;
                journal.inspect(|journal| journal.keep(&objects));
                // SAFETY: the driver has just given them for this module, to be loaded.
                Runnable::Here(unsafe { Grammar::from_objects(module.language(), &objects) }?)
            }
            (Engine::Auto | Engine::Native, false) => {
                Runnable::Emulated(Emulated::new(module, compilation)?)
            }
        })
    }

    fn debugger(&self, program: &Program) -> Outcome<(Debugger, &fuf::RunOptions)> {
        match &self.options {
            RunOptions::Fuf(options) if self.compilation.is_for_host() => {
                Ok((program.debugger()?, options))
            }
            _ => Err(Failure::Message(
                "the debugging options use the interpreter, which runs only on the host: leave out \
                 --target, as results are the same on every target"
                    .to_owned(),
            )),
        }
    }
}

/// A program for another target, in a folder of its own.
struct Emulated {
    starter: Starter,
    folder: Scratch,
}

enum Starter {
    Qemu(Runner),
    Node(wasm::Node),
}

const PROGRAM: &str = "program";

impl Emulated {
    fn new(module: &Module, compilation: &Compilation) -> Outcome<Self> {
        let folder = Scratch::new()?;
        let path = folder.path().join(PROGRAM);
        let starter = if let Some(target) = compilation.linux() {
            let runner = Runner::new(target)?;
            executable(module, compilation, target, &path)?;
            Starter::Qemu(runner)
        } else {
            let (linker, node) = (wasm::Linker::new()?, wasm::Node::new()?);
            let objects = with_codegen(compilation, |codegen| module.program_objects(codegen))?;
            write_output(&path, &linker.program(&objects)?)?;
            Starter::Node(node)
        };
        Ok(Self { starter, folder })
    }

    fn command(&self, options: &RunOptions) -> Command {
        let path = self.folder.path().join(PROGRAM);
        let mut command = match &self.starter {
            Starter::Qemu(runner) => runner.command(&path),
            Starter::Node(node) => node.command(&path),
        };
        command.args(options.to_arguments());
        command
    }

    fn run_text(&self, options: &RunOptions, input: &str) -> Outcome<Transcript> {
        let mut command = self.command(options);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let mut pipe = child.stdin.take().expect("its input is a pipe");
        let ended = std::thread::scope(|scope| {
            scope.spawn(move || io::copy(&mut input.as_bytes(), &mut pipe));
            child.wait_with_output()
        })?;
        exit_status(ended.status)?;
        let [output, errors] =
            [ended.stdout, ended.stderr].map(|it| String::from_utf8_lossy(&it).into_owned());
        Ok(Transcript { output, errors })
    }
}

fn exit_status(status: ExitStatus) -> Outcome<u8> {
    let ended = || Failure::Message(format!("the program was ended by {status}"));
    status.code().map(|code| code as u8).ok_or_else(ended)
}
