//! The three ways to run a grammar: interpreted, loaded into this process, or as a program.

use std::io;
use std::process::{Command, ExitStatus, Stdio};

use fufcc::{Runner, Scratch};
use fufcc_llvm_backend::Jit;
use fufcc_llvm_backend::fuf::{IMAGE, runtime_symbols};
use fufcc_midend::fuf::Interpreter;
use fufcc_midend::fuf::m3::Module;
use fufcc_runtime::fuf::native::Image;
use fufcc_runtime::fuf::options::RunOptions;
use fufcc_runtime::fuf::{Grammar, program};
use fufcc_runtime::stream::Source;

use crate::arguments::{self, Run};
use crate::outcome::{Failure, Outcome};

pub enum Engine<'m> {
    Interpreted(&'m Module),
    Loaded(Jit),
    /// A program for another target, in a folder of its own.
    Emulated(Runner, Scratch),
}

const PROGRAM: &str = "realizer";

impl<'m> Engine<'m> {
    pub fn new(module: &'m Module, arguments: &Run) -> Outcome<Self> {
        let compilation = &arguments.compilation;
        Ok(match (arguments.engine, compilation.target.is_host()) {
            (arguments::Engine::Interpreter, true) => Self::Interpreted(module),
            (arguments::Engine::Interpreter, false) => {
                return Err(Failure::Message(
                    "the interpreter runs only on the host: leave out --target".to_owned(),
                ));
            }
            (arguments::Engine::Native, true) => {
                Self::Loaded(Jit::load(&super::compiled(module, compilation)?, &runtime_symbols())?)
            }
            (arguments::Engine::Native, false) => {
                let (runner, folder) = (Runner::new(compilation.target)?, Scratch::new()?);
                super::executable(module, compilation, &folder.path().join(PROGRAM))?;
                Self::Emulated(runner, folder)
            }
        })
    }

    /// The grammar in this process, or else the command that runs it with `options`.
    fn start(&self, options: &RunOptions) -> Outcome<Result<Grammar<'_>, Command>> {
        Ok(match self {
            Self::Interpreted(module) => Ok(Interpreter::grammar(module)),
            // SAFETY: this compiler generated the image, which lives as long as the `Jit`.
            Self::Loaded(jit) => Ok(unsafe { (*(jit.lookup(IMAGE)? as *const Image)).load() }),
            Self::Emulated(runner, folder) => {
                let mut command = runner.command(&folder.path().join(PROGRAM));
                command.args(options.to_arguments());
                Err(command)
            }
        })
    }

    /// Does what a compiled program would, and returns the exit status.
    pub fn run(&self, options: &RunOptions) -> Outcome<u8> {
        match self.start(options)? {
            Ok(grammar) => Ok(program::run(&grammar, options)),
            Err(mut command) => exit_status(command.status()?),
        }
    }

    /// The output for `inputs`, and what would have gone to standard error.
    pub fn capture(&self, options: &RunOptions, inputs: &str) -> Outcome<[String; 2]> {
        let (mut output, mut errors) = (Vec::new(), Vec::new());
        match self.start(options)? {
            Ok(grammar) => {
                let source =
                    Source { name: "<stdin>".to_owned(), reader: Box::new(inputs.as_bytes()) };
                program::realize(&grammar, options, vec![source], &mut output, &mut errors)?;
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
