//! The `fufcc` command.

mod arguments;
mod files;
mod fuf;
mod help;
mod library;
mod outcome;
mod progress;

use std::process::ExitCode;

use arguments::{Command, CommandLine};
use clap::Parser;
use outcome::{Failure, Outcome};

/// The front and mid ends recurse as deep as a source is nested, within the front end's limits.
const STACK_BYTES: usize = 256 << 20;

fn main() -> ExitCode {
    let command = CommandLine::parse().into_command();
    let compiler = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| execute(command));
    let outcome = match compiler {
        Ok(thread) => thread.join().unwrap_or(Err(Failure::Reported)),
        Err(cause) => Err(Failure::Message(format!("cannot start a thread: {cause}"))),
    };
    ExitCode::from(outcome.unwrap_or_else(Failure::report))
}

fn execute(command: Command) -> Outcome<u8> {
    match command {
        Command::Build(arguments) => fuf::build(&arguments).map(|()| 0),
        Command::Run(arguments) => fuf::run(&arguments),
        Command::Test(arguments) => fuf::test(&arguments),
        Command::Check(arguments) => fuf::check(&arguments).map(|()| 0),
        Command::Completions { shell } => {
            outcome::print(CommandLine::completions(shell)).map(|()| 0)
        }
        Command::Runtime(arguments) => library::runtime(&arguments).map(|()| 0),
    }
}
