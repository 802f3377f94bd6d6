//! The ALE language: typed feature structures, definite clauses and phrase-structure rules.
//!
//! `reader` turns text into Prolog terms, `loader` obeys the directives that concern reading, and
//! `lower` turns the clauses that remain into a [`tree::Program`].

mod listing;
mod loader;
mod lower;
mod reader;
mod term;
pub mod tree;

use std::path::PathBuf;

pub use listing::listing;

use crate::diagnostic::Diagnostic;
use crate::source::{FileSystem, Sources, Span};

/// The names of the warnings that [`load`] can give.
pub const WARNINGS: &[&str] = &["prolog-clause", "subtest"];

/// Levels of terms within terms, with macros expanded. It assumes a stack of 256 MiB, or in
/// WebAssembly that of a JavaScript engine.
const NESTING_DEPTH: usize = if cfg!(target_family = "wasm") { 500 } else { 5_000 };

/// Loads `files` in order. The program is complete only if no diagnostic is an error.
///
/// Each file that is read is added to `sources`, which the spans in the result point into.
///
/// ```
/// use fufcc_frontend::ale::{self, LoadOptions};
/// use fufcc_frontend::source::{MemoryFileSystem, Sources};
///
/// let fs = MemoryFileSystem::default().with("dogs.ale", "bot sub [noun]. dogs ---> noun.");
/// let mut sources = Sources::default();
/// let (program, diagnostics) =
///     ale::load(&["dogs.ale".into()], &LoadOptions::default(), &fs, &mut sources);
///
/// assert!(diagnostics.is_empty());
/// assert_eq!(program.types[1].name, "noun");
/// assert_eq!(program.entries[0].0, "dogs");
/// ```
pub fn load(
    files: &[PathBuf],
    options: &LoadOptions,
    fs: &dyn FileSystem,
    sources: &mut Sources,
) -> (tree::Program, Vec<Diagnostic>) {
    let mut loaded = loader::load_all(files, options, fs, sources);
    let mut diagnostics = std::mem::take(&mut loaded.diagnostics);
    // What an unreadable clause declares would be reported as missing wherever it is used.
    if diagnostics.iter().any(Diagnostic::is_error) {
        return (tree::Program::default(), diagnostics);
    }
    (lower::program(&loaded, &mut diagnostics), diagnostics)
}

/// Descriptions that are compiled with the grammar.
#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    /// The text of `--root`: a description that every parse must satisfy.
    pub root: Option<String>,
    /// The text of `--query`: a description whose most general satisfiers replace any parsing.
    pub query: Option<String>,
}

fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error("this term is nested too deeply")
        .label(span, format!("over {NESTING_DEPTH} levels"))
}
