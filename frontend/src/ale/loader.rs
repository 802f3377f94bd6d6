//! Reads the files, with those that they load, and obeys their `op` declarations.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::LoadOptions;
use super::reader::{HIGHEST_PRIORITY, Operators, Reader};
use super::term::{CONS, Term};
use crate::diagnostic::Diagnostic;
use crate::letters::composed;
use crate::source::{FileSystem, Sources, Span, without_dots};

/// Ends a cycle of loads that goes by ever longer names.
const MAX_LOAD_DEPTH: usize = 100;

#[derive(Default)]
pub struct Loaded {
    pub clauses: Vec<Term>,
    /// Those that do not concern reading.
    pub directives: Vec<Term>,
    pub root: Option<Term>,
    pub query: Option<Term>,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn load_all(
    files: &[PathBuf],
    options: &LoadOptions,
    fs: &dyn FileSystem,
    sources: &mut Sources,
) -> Loaded {
    let (operators, seen, loaded) = Default::default();
    let mut loader = Loader { fs, sources, operators, seen, depth: 0, loaded };
    files.iter().for_each(|file| loader.file(file, None));
    loader.loaded.root = options.root.as_ref().and_then(|text| loader.option("--root", text));
    loader.loaded.query = options.query.as_ref().and_then(|text| loader.option("--query", text));
    loader.loaded
}

struct Loader<'l> {
    fs: &'l dyn FileSystem,
    sources: &'l mut Sources,
    operators: Operators,
    seen: FxHashSet<PathBuf>,
    depth: usize,
    loaded: Loaded,
}

impl Loader<'_> {
    fn file(&mut self, path: &Path, named_at: Option<Span>) {
        if !self.seen.insert(without_dots(path)) {
            return;
        }
        let text = match self.fs.read(path).map(composed) {
            Ok(text) if self.depth < MAX_LOAD_DEPTH => text,
            outcome => {
                let cause = outcome.err().map_or("loads nest too deeply".into(), |e| e.to_string());
                let mut error =
                    Diagnostic::error(format!("cannot read {}: {cause}", path.display()));
                error.labels.extend(named_at.map(|span| (span, "loaded here".to_owned())));
                return self.loaded.diagnostics.push(error);
            }
        };
        let file = self.sources.add(path.display().to_string(), text.clone());
        let mut reader = Reader::new(&text, file);
        self.depth += 1;
        while let Some(clause) = reader.next(&self.operators) {
            match clause {
                Err(error) => self.loaded.diagnostics.push(error),
                Ok(clause) => match clause.of(":-").or(clause.of("?-")) {
                    Some([goals]) => {
                        goals.operands(",").into_iter().for_each(|goal| self.directive(goal, path));
                    }
                    None => self.loaded.clauses.push(clause),
                },
            }
        }
        self.depth -= 1;
    }

    fn directive(&mut self, goal: &Term, from: &Path) {
        let files = match goal.as_compound() {
            Some(("op", [priority, kind, names])) => {
                if self.declare(priority, kind, names).is_none() {
                    let form = "this is not op(0 to 1200, a kind such as xfy, names)";
                    let error = Diagnostic::error("malformed operator declaration");
                    self.loaded.diagnostics.push(error.label(goal.span, form));
                }
                return;
            }
            Some(("consult" | "compile" | "ensure_loaded" | "include", [files])) => files,
            Some((CONS, _)) => goal,
            _ => return self.loaded.directives.push(goal.clone()),
        };
        // Any other term, such as `library(lists)`, names a part of Prolog.
        for file in files.as_list().unwrap_or_else(|| vec![files]) {
            if let Some(name) = file.as_atom() {
                let mut path = from.with_file_name("").join(name);
                if path.extension().is_none() {
                    path.set_extension(from.extension().unwrap_or("pl".as_ref()));
                }
                self.file(&path, Some(file.span));
            }
        }
    }

    fn declare(&mut self, priority: &Term, kind: &Term, names: &Term) -> Option<()> {
        let priority = priority.as_atom()?.parse().ok().filter(|&it| it <= HIGHEST_PRIORITY)?;
        for name in names.as_list().unwrap_or_else(|| vec![names]) {
            self.operators.declare(priority, kind.as_atom()?, name.as_atom()?).then_some(())?;
        }
        Some(())
    }

    fn option(&mut self, name: &str, text: &str) -> Option<Term> {
        let text = composed(text.to_owned());
        let mut reader = Reader::of_term(&text, self.sources.add(name.to_owned(), text.clone()));
        let term = reader.next(&self.operators)?;
        if reader.next(&self.operators).is_some() {
            let error = Diagnostic::error(format!("{name} goes on after a full stop"));
            self.loaded.diagnostics.push(error);
        }
        term.map_err(|error| self.loaded.diagnostics.push(error)).ok()
    }
}
