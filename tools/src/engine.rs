//! The three ways to run a grammar: interpreted, loaded into this process, or as a program.

use std::ffi::c_void;
use std::io;
use std::process::{Command, ExitStatus, Stdio};

use fufcc::{Runner, Scratch};
use fufcc_llvm_backend::Jit;
use fufcc_llvm_backend::entry::image_symbol;
use fufcc_runtime::batch::{self, Streams};
use fufcc_runtime::stream::Source;

use crate::arguments::{self, Run};
use crate::commands::{compiled, executable};
use crate::language::Language;
use crate::outcome::{Failure, Outcome};

/// A grammar in this process.
pub enum Code<'c, M> {
    Interpreted(&'c M),
    /// The image that the language's generator made, which lives as long as `'c`.
    Native(*const c_void),
}

pub enum Engine<'m, L: Language> {
    Interpreted(&'m L::Module),
    Loaded(Jit),
    /// A program for another target, in a folder of its own.
    Emulated(Runner, Scratch),
}

const PROGRAM: &str = "program";

impl<'m, L: Language> Engine<'m, L> {
    pub fn new(module: &'m L::Module, arguments: &Run<L::RunOptions>) -> Outcome<Self> {
        let compilation = &arguments.compilation;
        Ok(match (arguments.engine, compilation.target.is_host()) {
            (arguments::Engine::Interpreter, true) => Self::Interpreted(module),
            (arguments::Engine::Interpreter, false) => {
                return Err(Failure::Message(
                    "the interpreter runs only on the host: leave out --target".to_owned(),
                ));
            }
            (arguments::Engine::Native, true) => Self::load(&compiled::<L>(module, compilation)?)?,
            (arguments::Engine::Native, false) => {
                let (runner, folder) = (Runner::new(compilation.target)?, Scratch::new()?);
                executable::<L>(module, compilation, &folder.path().join(PROGRAM))?;
                Self::Emulated(runner, folder)
            }
        })
    }

    pub fn load(objects: &[Vec<u8>]) -> Outcome<Self> {
        Ok(Self::Loaded(Jit::load(objects, &L::runtime_symbols())?))
    }

    /// The grammar in this process, or else the command that runs it with `options`.
    fn start(&self, options: &L::RunOptions) -> Outcome<Result<Code<'_, L::Module>, Command>> {
        Ok(match self {
            Self::Interpreted(module) => Ok(Code::Interpreted(module)),
            Self::Loaded(jit) => Ok(Code::Native(jit.lookup(&image_symbol(L::NAME))? as _)),
            Self::Emulated(runner, folder) => {
                let mut command = runner.command(&folder.path().join(PROGRAM));
                command.args(L::to_arguments(options));
                Err(command)
            }
        })
    }

    /// Does what a compiled program would, and returns the exit status.
    pub fn run(&self, options: &L::RunOptions) -> Outcome<u8> {
        match self.start(options)? {
            Ok(code) => {
                Ok(batch::run(L::inputs(options), |streams| L::process(code, options, streams)))
            }
            Err(mut command) => exit_status(command.status()?),
        }
    }

    /// The output for `inputs`, and what would have gone to standard error.
    pub fn capture(&self, options: &L::RunOptions, inputs: &str) -> Outcome<[String; 2]> {
        let (mut output, mut errors) = (Vec::new(), Vec::new());
        match self.start(options)? {
            Ok(code) => {
                let sources = vec![Source {
                    name: "<stdin>".to_owned(),
                    reader: Box::new(inputs.as_bytes()),
                }];
                L::process(
                    code,
                    options,
                    Streams { sources, output: &mut output, errors: &mut errors },
                )?;
            }
            Err(mut command) => {
                let mut child = command
                    .stdin(Stdio::piped())
                    .stdout(Stdio::piped())
                    .stderr(Stdio::piped())
                    .spawn()?;
                let mut pipe = child.stdin.take().expect("its input is a pipe");
                let ended = std::thread::scope(|scope| {
                    scope.spawn(move || io::copy(&mut inputs.as_bytes(), &mut pipe));
                    child.wait_with_output()
                })?;
                exit_status(ended.status)?;
                (output, errors) = (ended.stdout, ended.stderr);
            }
        }
        Ok([output, errors].map(|bytes| String::from_utf8_lossy(&bytes).into_owned()))
    }
}

fn exit_status(status: ExitStatus) -> Outcome<u8> {
    status
        .code()
        .map(|code| code as u8)
        .ok_or_else(|| Failure::Message(format!("the program was ended by {status}")))
}
