//! Usage: realize INPUT FILE...

use std::process::ExitCode;

use fufcc_driver::{Compiler, Engine, Error};

fn realize(input: &str, files: &[String]) -> Result<String, Error> {
    let grammar = Compiler::new().compile(files, Engine::Interpreter)?;
    eprint!("{}", grammar.warnings().render(false));
    grammar.realizer()?.realize(input)
}

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1);
    let input = arguments.next().unwrap_or_default();
    match realize(&input, &arguments.collect::<Vec<_>>()) {
        Ok(sentence) => println!("{sentence}"),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
