//! The compiler as a library.

mod compiling;
mod manual;
mod running;

use fufcc_driver::{Compiler, Engine, Grammar, MemoryFileSystem};

const ENGINES: [Engine; 2] = [Engine::Interpreter, Engine::Native];

/// A grammar of one file, which outlives its sources and its compiler.
fn compile(name: &str, text: &str, engine: Engine) -> Grammar {
    let files = MemoryFileSystem::default().with(name, text);
    Compiler::new().file_system(&files).compile([name], engine).unwrap()
}
