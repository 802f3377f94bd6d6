//! M3 code to LLVM IR, and LLVM IR to object files or to code in this process.
//!
//! A language implements [`Generator`]. Everything else here is shared by the languages, and
//! touches no file and no process.

pub mod ale;
mod compile;
pub mod entry;
pub mod fuf;
mod image;
mod ir;
mod jit;
mod level;
pub mod patti;
mod target;

use std::fmt;

pub use compile::{Emit, emit, objects};
pub use inkwell;
use inkwell::{context::Context, module::Module};
pub use jit::Jit;
pub use level::OptLevel;
pub use target::Target;

/// A program in parts, which are generated and compiled independently, on all cores.
///
/// Parts refer to each other by external symbols of hidden visibility, and to the runtime by its
/// C symbols.
pub trait Generator: Sync {
    /// The number of parts. For reproducible output, it must not depend on the number of cores.
    fn parts(&self) -> usize;

    /// The IR passes, in the syntax of `opt -passes`.
    fn pipeline(&self, level: OptLevel) -> &'static str {
        level.pipeline()
    }

    /// Fills `module`, which is empty and has the triple and data layout of `target`.
    fn generate<'c>(
        &self,
        part: usize,
        context: &'c Context,
        module: &Module<'c>,
        target: Target,
        level: OptLevel,
    );
}

/// What could not be done, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    fn new(action: &str, cause: impl fmt::Display) -> Self {
        Self(format!("cannot {action}: {}", cause.to_string().trim_end()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
