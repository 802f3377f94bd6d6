//! Inputs that are given as sources, because `-i` was forgotten.

use crate::diagnostic::Diagnostic;
use crate::fuf::lisp::{Lisp, Value};
use crate::source::{FileId, Span};

/// A file on the command line that holds nothing but FDs, the first of which could be an input.
pub struct Suspect<'a> {
    fd: Value<'a>,
    /// The grammar that it replaced, or `nil`.
    replaced: Value<'a>,
}

impl<'a> Suspect<'a> {
    /// `fd` is the first in a file of bare FDs.
    pub fn new(lisp: &Lisp<'a>, fd: Value<'a>, replaced: Value<'a>) -> Option<Self> {
        let chooses =
            |pair: Value| matches!(pair.head(), Some("alt" | "ralt" | "opt" | ":!" | ":&"));
        let is_named_as_input = lisp.sources.name(fd.span.file).to_lowercase().ends_with(".fd");
        (is_named_as_input || !fd.iter().any(chooses)).then_some(Self { fd, replaced })
    }
}

/// Warns of each suspect that is one of several grammars. One that stands alone is the grammar.
pub fn warn_of<'a>(lisp: &mut Lisp<'a>, suspects: &[Suspect<'a>]) {
    let grammar = lisp.global("*u-grammar*");
    let ends_with_grammar = !suspects.iter().any(|suspect| suspect.fd.eql(grammar));
    for &Suspect { fd, replaced } in suspects {
        let (effect, label) = match replaced.is_true() {
            true => ("replaces the grammar before it", "this becomes the grammar"),
            false if ends_with_grammar => ("the grammar after it replaces it", "this is not used"),
            false => continue,
        };
        let title =
            format!("`{}` looks like an input, and {effect}", lisp.sources.name(fd.span.file));
        let warning = Diagnostic::warning("input-as-source", title).label(fd.span, label);
        lisp.report(warning.hint(advice(lisp, fd.span.file)));
    }
}

/// The error for a file of JSON, which no grammar starts like.
pub fn refuse_json(lisp: &Lisp, file: FileId) -> Option<Diagnostic> {
    let text = lisp.sources.text(file);
    let is_blank = |c: char| c.is_whitespace() || c == '\u{feff}';
    let mut marks = text.char_indices().filter(|&(_, c)| !is_blank(c));
    let ((start, first), (_, second)) = (marks.next()?, marks.next()?);
    matches!((first, second), ('{', '"' | '}') | ('[', '{' | '[' | '"' | ']')).then(|| {
        let span = Span { file, start: start as u32, end: start as u32 + 1 };
        Diagnostic::error(format!("`{}` is JSON, not a grammar", lisp.sources.name(file)))
            .label(span, "this looks like an input")
            .hint(advice(lisp, file))
    })
}

/// How to give `file` as input.
pub fn advice(lisp: &Lisp, file: FileId) -> String {
    format!("give inputs to `fufcc run` with `-i`, as in `-i {}`", lisp.sources.name(file))
}
