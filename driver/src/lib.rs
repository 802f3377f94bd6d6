//! fufcc as a library, for FUF grammars, token patterns and ALE grammars.
//!
//! ```
//! use fufcc_driver::{Compiler, Engine};
//!
//! let grammar = Compiler::new().compile(["std:english"], Engine::Interpreter)?;
//! let sentence = grammar.realizer()?.realize(r#"{"subject": "Ada", "verb": "sing"}"#)?;
//! assert_eq!(sentence, "Ada sings.");
//! # Ok::<(), fufcc_driver::Error>(())
//! ```
//!
//! [`Compiler::compile`] takes three steps, which can also be taken one by one.
//!
//! | Step | Gives | Which also offers |
//! | --- | --- | --- |
//! | [`Compiler::load`] | A [`Program`]: the sources, read and checked | Warnings, a listing, pictures, tests and a debugger |
//! | [`Program::compile`] | A [`Module`]: code for an abstract machine | A listing, LLVM IR and object files |
//! | [`Module::interpret`], [`Module::load_native`] | A [`Grammar`], ready to run | Realizers, matchers or parsers |
//!
//! Each of the three is sealed, cheap to clone, and may be shared by threads. The driver prints
//! nothing, installs no signal handler, and reads files only through a [`FileSystem`].
//!
//! # Features
//!
//! Both are on by default. Without `llvm`, the crate builds for WebAssembly.
//!
//! - `llvm` gives native code. Without it, asking for that is [`Error::NoLlvm`].
//! - `program` runs whole streams of inputs as a compiled program does, and so test suites and
//!   traces. It brings in clap, with which the run options are a command line.

#![deny(missing_docs)]
#![deny(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

pub mod ale;
mod compiler;
mod diagnostics;
mod error;
mod files;
pub mod fuf;
mod grammar;
mod language;
mod library;
mod module;
mod native;
pub mod patti;
mod program;
mod recipe;
#[cfg(feature = "program")]
mod run;
mod stack;
#[cfg(feature = "program")]
mod suite;

pub use compiler::{Compiler, Engine};
pub use diagnostics::{Diagnostics, warning_names};
pub use error::{Error, Place, Result};
pub use files::{Disk, standard_name, with_standard_tests};
pub use fufcc_frontend::diagnostic::{Diagnostic, Severity};
pub use fufcc_frontend::fuf::Limits;
pub use fufcc_frontend::source::{FileId, FileSystem, MemoryFileSystem, Sources, Span};
pub use fufcc_midend::passes::{Pass, Passes};
pub use fufcc_midend::target::{Emit, OptLevel, Platform, Target};
pub use fufcc_runtime::decode::CodePage;
#[cfg(feature = "program")]
pub use fufcc_runtime::{
    batch::Streams,
    stream::{Source, StreamError},
};
pub use grammar::Grammar;
pub use language::Language;
pub use library::LibraryName;
pub use module::Module;
pub use native::{Codegen, ObjectCache, ObjectFile};
pub use program::Program;
pub use recipe::{ReadFile, Recipe};
#[cfg(feature = "program")]
pub use run::{Relay, RunOptions, Transcript};
#[cfg(feature = "program")]
pub use suite::{Report, Suite, Verdict};

/// The manual's page on this crate, whose examples are tested.
#[cfg(all(doctest, feature = "llvm", feature = "program"))]
#[doc = include_str!("../../docs/driver.md")]
struct Manual;
