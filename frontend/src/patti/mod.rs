//! The pattern language: finite automata over typed feature structures, after Brawer's Patti.
//!
//! `lexer` and `parser` turn text into `syntax`. `declarations` resolves it item by item, with
//! `labels` and `automata`, into a [`tree::Program`]. A name is declared before it is used, so
//! there can be no cycle.
//!
//! ```
//! let program = fufcc_frontend::patti::load_text("type ADJ, NOUN pattern NG = ADJ* NOUN");
//! assert_eq!(program.unwrap().patterns[0].name, "NG");
//! ```

mod automata;
mod declarations;
mod labels;
mod lexer;
mod listing;
mod parser;
mod syntax;
pub mod tree;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use declarations::Resolver;
use indexmap::IndexSet;
pub use listing::{dot, listing};
use syntax::Item;

use crate::diagnostic::Diagnostic;
use crate::letters::composed;
use crate::source::{FileSystem, MemoryFileSystem, Sources, Span, without_dots};

/// The names of the warnings that [`load`] can give.
pub const WARNINGS: &[&str] = &["no-pattern"];

/// The most files that `use` may lead to, which also ends a loop through symbolic links.
const MAX_FILES: usize = 1000;

/// Loads `files` in order. The program is complete only if no diagnostic is an error.
pub fn load(
    files: &[PathBuf],
    fs: &dyn FileSystem,
    sources: &mut Sources,
) -> (tree::Program, Vec<Diagnostic>) {
    let mut loader = Loader { fs, sources, seen: HashSet::new(), resolver: Resolver::new() };
    files.iter().for_each(|file| loader.file(file, None));
    let Resolver { program, mut errors, .. } = loader.resolver;
    if errors.is_empty() && program.patterns.is_empty() {
        let hint = "write one as `pattern NAME = ADJ* NOUN`";
        errors.push(Diagnostic::warning(WARNINGS[0], "these files have no pattern").hint(hint));
    }
    (program, IndexSet::<_>::from_iter(errors).into_iter().collect())
}

/// Loads one text as the file `patterns.pat`. Fails with its errors or warnings, rendered.
pub fn load_text(text: &str) -> Result<tree::Program, String> {
    let (fs, mut sources) =
        (MemoryFileSystem::default().with("patterns.pat", text), Sources::default());
    let (program, errors) = load(&["patterns.pat".into()], &fs, &mut sources);
    let rendered: String = errors.iter().map(|error| error.render(&sources, false)).collect();
    if errors.is_empty() { Ok(program) } else { Err(rendered) }
}

struct Loader<'l> {
    fs: &'l dyn FileSystem,
    sources: &'l mut Sources,
    seen: HashSet<PathBuf>,
    resolver: Resolver,
}

impl Loader<'_> {
    fn file(&mut self, path: &Path, used_at: Option<Span>) {
        if !self.seen.insert(identity(path)) {
            return;
        }
        let text = match self.seen.len() {
            ..=MAX_FILES => self.fs.read(path).map_err(|cause| cause.to_string()),
            _ => Err(format!("{MAX_FILES} files are loaded already")),
        };
        let file = match text {
            Ok(text) => self.sources.add(path.display().to_string(), composed(text)),
            Err(cause) => {
                let mut error =
                    Diagnostic::error(format!("cannot read {}: {cause}", path.display()));
                error.labels.extend(used_at.map(|span| (span, "used here".to_owned())));
                return self.resolver.give_up(vec![error]);
            }
        };
        let items = match parser::parse(self.sources.text(file), file) {
            Ok(items) => items,
            Err(errors) => return self.resolver.give_up(errors),
        };
        for item in items {
            match item {
                Item::Use(name) if name.text.starts_with("std:") => {
                    self.file(name.text.as_ref(), Some(name.span))
                }
                Item::Use(name) => self.file(&path.with_file_name(&name.text), Some(name.span)),
                // They expect that file's patterns alone.
                Item::Test(_) if used_at.is_some() => {}
                item => self.resolver.item(item, self.sources),
            }
        }
    }
}

/// The same for the spellings of one path.
fn identity(path: &Path) -> PathBuf {
    let plain = without_dots(path);
    if plain.extension() == Some("pat".as_ref()) { plain.with_extension("") } else { plain }
}
