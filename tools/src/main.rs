//! The `fufcc` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    eprintln!("fufcc: this build has no source language, so there is nothing it can compile");
    ExitCode::from(2)
}
