//! The FUF front end, through its public interface.

mod diagnostics;
mod hints;
mod limits;
mod lisp;
mod loaders;
mod loading;
mod lowering;
mod redefinitions;

use std::path::PathBuf;

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::fuf::{self, LoadOptions, tree::Program};
use fufcc_frontend::source::{MemoryFileSystem, Sources};

struct Loaded {
    program: Program,
    diagnostics: Vec<Diagnostic>,
    sources: Sources,
}

impl Loaded {
    fn titles(&self) -> Vec<&str> {
        self.diagnostics.iter().map(|diagnostic| diagnostic.title.as_str()).collect()
    }

    fn rendered(&self) -> String {
        self.diagnostics.iter().map(|diagnostic| diagnostic.render(&self.sources, false)).collect()
    }

    /// The listing of a program that has no errors.
    fn listing(&self) -> String {
        assert!(!self.diagnostics.iter().any(Diagnostic::is_error), "{}", self.rendered());
        fuf::listing(&self.program, &self.sources)
    }

    /// The listing of the grammar alone, on one line.
    fn grammar(&self) -> String {
        let listing = self.listing();
        let lines = listing.lines().skip_while(|line| *line != "grammar").skip(1);
        lines.take_while(|line| line.starts_with(' ')).map(str::trim).collect::<Vec<_>>().join(", ")
    }
}

/// Loads the first `given` of `files`; the others are there to be loaded by those.
fn load_files(files: &[(&str, &str)], given: usize, options: &LoadOptions) -> Loaded {
    let fs =
        files.iter().fold(MemoryFileSystem::default(), |fs, (name, text)| fs.with(name, *text));
    let paths: Vec<PathBuf> = files[..given].iter().map(|(name, _)| name.into()).collect();
    let mut sources = Sources::default();
    let (program, diagnostics) = with_stack(|| fuf::load(&paths, options, &fs, &mut sources));
    Loaded { program, diagnostics, sources }
}

fn load(text: &str) -> Loaded {
    load_files(&[("g.fuf", text)], 1, &LoadOptions::default())
}

fn with_stack<T: Send>(body: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(256 << 20)
            .spawn_scoped(scope, body)
            .unwrap()
            .join()
            .unwrap()
    })
}
