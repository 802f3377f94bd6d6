//! A grammar's own versions of FUF's functions.
//!
//! In FUF such a definition changes the unifier or the linearizer. Here those are not Lisp, so each
//! file that tries gets a warning.

use std::sync::LazyLock;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use crate::diagnostic::Diagnostic;
use crate::fuf::lisp::Lisp;
use crate::source::Span;

/// Whether FUF 5.4 calls its function `name` when it defines a grammar or realizes an input.
///
/// The list is what SBCL's cross-reference reaches from those entry points. It leaves out the
/// functions that fill the lexicon, as fufcc calls a grammar's own too.
pub fn is_called_by_fuf(name: &str) -> bool {
    static NAMES: LazyLock<FxHashSet<&str>> =
        LazyLock::new(|| include_str!("fuf-functions.txt").lines().collect());
    NAMES.contains(name)
}

/// Warns once for each file, of all its redefinitions but `effective`.
pub fn warn_of_redefinitions(lisp: &mut Lisp, effective: Option<&str>) {
    let mut files: IndexMap<&str, IndexMap<&str, Span>> = IndexMap::new();
    for &(name, span) in lisp.world.redefinitions.iter().filter(|it| Some(it.0) != effective) {
        files.entry(lisp.sources.name(span.file)).or_default().entry(name).or_insert(span);
    }
    let warnings: Vec<_> = files.values().map(describe).collect();
    warnings.into_iter().for_each(|warning| lisp.report(warning));
}

fn describe(definitions: &IndexMap<&str, Span>) -> Diagnostic {
    let names: Vec<_> = definitions.keys().map(|name| format!("`{name}`")).collect();
    let (title, label) = match &names[..] {
        [only] => (format!("redefining FUF's function {only} has no effect"), "defined here"),
        _ => {
            let (count, names) = (names.len(), names.join(", "));
            (format!("redefining {count} of FUF's functions has no effect: {names}"), "the first")
        }
    };
    let hint = match definitions.contains_key("lexfetch") {
        true => "fufcc can use a `lexfetch` that only looks its word up in hash tables",
        false => "fufcc's unifier and linearizer are not Lisp: only the grammar's Lisp calls these",
    };
    Diagnostic::warning("redefined-function", title).label(definitions[0], label).hint(hint)
}
