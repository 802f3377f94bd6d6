//! The FUF language: its reader, its compile-time Lisp, and the and-or tree they produce.
//!
//! `reader` turns text into Lisp values, `loader` has `lisp` evaluate them file by file, and
//! `lower` turns the grammar, definitions and tests that remain into a [`tree::Program`].
//!
//! ```
//! let program = fufcc_frontend::fuf::load_text("(setq *u-grammar* `((cat ,(car '(s np)))))");
//! assert_eq!(program.unwrap().grammar.len(), 1);
//! ```

mod lisp;
mod listing;
mod loader;
mod lower;
mod reader;
pub mod tree;

use std::path::PathBuf;

use crate::diagnostic::Diagnostic;
use crate::source::{FileSystem, MemoryFileSystem, Sources};

pub use listing::listing;

/// The names of the warnings that [`load`] can give.
pub const WARNINGS: &[&str] = &[
    "ambiguous-setup",
    "bounded-list",
    "climbing-index",
    "empty-branch",
    "extra-value",
    "idle-cset",
    "input-as-source",
    "misplaced-fd",
    "parenthesized-path",
    "redefined-function",
    "repeated-annotation",
    "run-time-external",
    "undefined-definition",
    "unknown-annotation",
];

/// Loads `files` in order. The program is complete only if no diagnostic is an error.
///
/// It needs a stack of [`Limits::stack_bytes`].
pub fn load(
    files: &[PathBuf],
    options: &LoadOptions,
    fs: &dyn FileSystem,
    sources: &mut Sources,
) -> (tree::Program, Vec<Diagnostic>) {
    load_with_words(files, options, |_, _| None, fs, sources)
}

/// Takes a word and a property such as `plural`, and gives the form that the morphology has built in.
pub type BuiltInWords = fn(&str, &str) -> Option<String>;

/// As [`load`], where `lexfetch` also knows the morphology's own irregular words.
pub fn load_with_words(
    files: &[PathBuf],
    options: &LoadOptions,
    words: BuiltInWords,
    fs: &dyn FileSystem,
    sources: &mut Sources,
) -> (tree::Program, Vec<Diagnostic>) {
    let arena = bumpalo::Bump::new();
    let mut lisp = lisp::Lisp::new(&arena, options, fs, sources);
    lisp.built_in_words = words;
    loader::load_all(&mut lisp, files);
    let program = lower::program(&mut lisp);
    (program, lisp.into_diagnostics())
}

/// Loads one text as the file `grammar.fuf`. Fails with its errors, rendered.
pub fn load_text(text: &str) -> Result<tree::Program, String> {
    let fs = MemoryFileSystem::default().with("grammar.fuf", text);
    let mut sources = Sources::default();
    let (program, diagnostics) =
        load(&["grammar.fuf".into()], &LoadOptions::default(), &fs, &mut sources);
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    let rendered: String = errors.map(|error| error.render(&sources, false)).collect();
    if rendered.is_empty() { Ok(program) } else { Err(rendered) }
}

/// What [`load`] runs after the files, and how much work it may do.
#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    /// Lisp functions to call, in order, once every file is loaded, as `--call` names them.
    pub calls: Vec<String>,
    /// The bounds on reading, evaluating and expanding the files.
    pub limits: Limits,
}

/// Bounds that turn a runaway program into an error.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Bytes in one source file, and in all the test inputs once they are expanded.
    pub source_size: usize,
    /// Levels of parentheses, of FDs within FDs, and of Lisp calls.
    pub nesting_depth: usize,
    /// Lisp forms evaluated and list cells visited or made.
    pub evaluation_steps: usize,
    /// Constraints, path steps and list items in the expanded grammar.
    pub tree_size: usize,
    /// Feature types; or more, while their number times that of the types with subtypes is within
    /// the square of this. A tenth of this may lie above types that have several supertypes.
    pub types: usize,
}

impl Limits {
    /// The stack that the front and mid ends need, as they recurse as deep as a source is nested.
    pub fn stack_bytes(&self) -> usize {
        self.nesting_depth.max(Self::default().nesting_depth).saturating_mul(52 << 10)
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            source_size: 32 << 20,
            // A JavaScript engine's stack is about a megabyte, and half that in a worker.
            nesting_depth: if cfg!(target_family = "wasm") { 200 } else { 5_000 },
            evaluation_steps: 10_000_000,
            tree_size: 2_000_000,
            types: 20_000,
        }
    }
}
