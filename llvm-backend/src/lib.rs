//! M3 code to LLVM IR, and LLVM IR to object files or to code in this process.
//!
//! A language implements [`Generator`]. Everything else here is shared by the languages, and
//! touches no file and no process.

#![warn(missing_docs)]
#![deny(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

pub mod ale;
mod compile;
pub mod entry;
pub mod fuf;
mod image;
mod ir;
mod jit;
pub mod patti;
mod target;
mod watched;

pub use compile::{emit, emit_for, objects, objects_for};
pub use fufcc_midend::target::{Emit, Error, OptLevel, Platform, Target};
pub use inkwell;
use inkwell::{context::Context, module::Module};
pub use jit::Jit;
pub use watched::Watched;

/// A program in parts, which are generated and compiled independently, on all cores.
///
/// Parts refer to each other by external symbols of hidden visibility, and to the runtime by its
/// C symbols.
pub trait Generator: Sync {
    /// The number of parts. For reproducible output, it must not depend on the number of cores.
    fn parts(&self) -> usize;

    /// The IR passes, in the syntax of `opt -passes`.
    fn pipeline(&self, level: OptLevel) -> &'static str {
        target::default_pipeline(level)
    }

    /// As [`generate_for`](Self::generate_for), on Linux. A generator must define one of the two.
    fn generate<'c>(
        &self,
        part: usize,
        context: &'c Context,
        module: &Module<'c>,
        target: Target,
        level: OptLevel,
    ) {
        self.generate_for(part, context, module, target.into(), level);
    }

    /// Fills `module`, which is empty and has the triple and data layout of `platform`.
    ///
    /// # Panics
    ///
    /// If the generator defines only [`generate`](Self::generate), and the platform is not Linux.
    fn generate_for<'c>(
        &self,
        part: usize,
        context: &'c Context,
        module: &Module<'c>,
        platform: Platform,
        level: OptLevel,
    ) {
        let target = platform.linux().expect("this generator knows only Linux");
        self.generate(part, context, module, target, level);
    }
}

/// The major, minor and patch version of the LLVM that this process has loaded.
pub fn llvm_version() -> (u32, u32, u32) {
    inkwell::support::get_llvm_version()
}
