//! The `fufcc` command.

mod arguments;
mod commands;
mod engine;
mod files;
mod fuf;
mod help;
mod language;
mod library;
mod outcome;
mod progress;

use std::process::ExitCode;

use arguments::{Command, CommandLine};
use clap::Parser;
use language::{Kind, Language};
use outcome::{Failure, Outcome};

/// The front and mid ends recurse as deep as a source is nested, within the front end's limits.
const STACK_BYTES: usize = 256 << 20;

fn main() -> ExitCode {
    let compiler = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(dispatch);
    let outcome = match compiler {
        Ok(thread) => thread.join().unwrap_or(Err(Failure::Reported)),
        Err(cause) => Err(Failure::Message(format!("cannot start a thread: {cause}"))),
    };
    ExitCode::from(outcome.unwrap_or_else(Failure::report))
}

fn dispatch() -> Outcome<u8> {
    match Kind::of_command_line(&std::env::args_os().collect::<Vec<_>>()) {
        kind @ Kind::Fuf => execute::<fuf::Loaded>(kind),
        kind => Err(Failure::Message(format!("this fufcc cannot compile {}", kind.describe()))),
    }
}

fn execute<L: Language>(kind: Kind) -> Outcome<u8> {
    let command = CommandLine::<L::RunOptions, L::TestOptions>::parse().into_command();
    if let Some(file) = command.files().iter().find(|file| Kind::of(file) != kind) {
        let (file, own, other) = (file.display(), Kind::of(file).describe(), kind.describe());
        return Err(Failure::Message(format!("{file} is {own}, which does not mix with {other}")));
    }
    match command {
        Command::Build(arguments) => commands::build::<L>(&arguments).map(|()| 0),
        Command::Run(arguments) => commands::run::<L>(&arguments),
        Command::Test(arguments) => commands::test::<L>(&arguments),
        Command::Check(arguments) => commands::check::<L>(&arguments).map(|()| 0),
        Command::Completions { shell } => {
            outcome::print(CommandLine::<L::RunOptions, L::TestOptions>::completions(shell))
                .map(|()| 0)
        }
        Command::Runtime(arguments) => library::runtime(&arguments).map(|()| 0),
    }
}
