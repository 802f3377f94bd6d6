//! The `fufcc` command.

mod ale;
mod arguments;
mod commands;
mod engine;
mod files;
mod fuf;
mod help;
mod journal;
mod language;
mod library;
mod limits;
mod outcome;
mod patti;
mod progress;
mod warnings;

use std::process::ExitCode;

use arguments::{Command, CommandLine};
use clap::Parser;
use language::{Kind, Language};
use outcome::{Failure, Outcome};

fn main() -> ExitCode {
    ExitCode::from(dispatch().unwrap_or_else(Failure::report))
}

fn dispatch() -> Outcome<u8> {
    match Kind::of_command_line(&std::env::args_os().collect::<Vec<_>>()) {
        kind @ Kind::Fuf => execute::<fuf::Loaded>(kind),
        kind @ Kind::Patti => execute::<patti::Loaded>(kind),
        kind @ Kind::Ale => execute::<ale::Loaded>(kind),
    }
}

fn execute<L: Language>(kind: Kind) -> Outcome<u8> {
    let command = CommandLine::<L::RunOptions, L::TestOptions>::parse().into_command();
    let Some(sources) = command.sources() else { return perform::<L>(command) };
    if let Some(file) = sources.files.iter().find(|file| Kind::of(file) != kind) {
        let (file, own, other) = (file.display(), Kind::of(file).describe(), kind.describe());
        return Err(Failure::Message(format!("{file} is {own}, which does not mix with {other}")));
    }
    if kind != Kind::Ale && (sources.root.is_some() || sources.query.is_some()) {
        return Err(Failure::Message("--root and --query are only for ALE grammars".to_owned()));
    }
    warnings::choose(&sources.warnings, matches!(&command, Command::Check(check) if check.json));
    let compiler = std::thread::Builder::new().stack_size(sources.limits.get().stack_bytes());
    std::thread::scope(|scope| match compiler.spawn_scoped(scope, || perform::<L>(command)) {
        Ok(thread) => thread.join().unwrap_or(Err(Failure::Reported)),
        Err(cause) => Err(Failure::Message(format!("cannot start a thread: {cause}"))),
    })
}

fn perform<L: Language>(command: Command<L::RunOptions, L::TestOptions>) -> Outcome<u8> {
    match command {
        Command::Build(arguments) => commands::build::<L>(&arguments).map(|()| 0),
        Command::Run(arguments) => commands::run::<L>(&arguments),
        Command::Test(arguments) => commands::test::<L>(&arguments),
        Command::Check(arguments) => L::check(&arguments.sources).map(|()| 0),
        Command::Completions { shell } => {
            outcome::print(CommandLine::<L::RunOptions, L::TestOptions>::completions(shell))
                .map(|()| 0)
        }
        Command::Runtime(arguments) => library::runtime(&arguments).map(|()| 0),
    }
}
