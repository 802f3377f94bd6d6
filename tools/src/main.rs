//! The `fufcc` executable.

fn main() -> std::process::ExitCode {
    fufcc::command::main(&std::env::args_os().collect::<Vec<_>>()).into()
}
