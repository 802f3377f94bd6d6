//! The warnings of `fufcc check`, which `docs/check.md` describes.
//!
//! A definition is analysed at each place where it is spliced, and reported once.

mod callbacks;
mod climbs;
mod flow;
mod indexes;
mod meets;
mod patterns;
mod shadows;
mod spelling;
mod text;
mod waits;

use fufcc_frontend::diagnostic::{Diagnostic, Severity};
use fufcc_frontend::fuf::tree::Program;
use fufcc_frontend::source::Span;
use fufcc_runtime::fuf::atoms::AtomTable;
use fufcc_runtime::fuf::value::AtomId;
use indexmap::IndexMap;

use super::{expand, numbering};

/// The names of the warnings that [`lint`] can give.
pub const WARNINGS: &[&str] = &[
    "ambiguous-meet",
    "climb-above-root",
    "dead-branch",
    "endless-wait",
    "idle-index",
    "likely-typo",
    "pruning-index",
    "run-time-unifier",
    "shadowed-branch",
    "unfilled-pattern-item",
    "unused-definition",
];

/// The warnings in the order of the text, or else the errors that compiling would give.
pub fn lint(program: &Program) -> Vec<Diagnostic> {
    let expanded = numbering::number(program)
        .and_then(|(numbering, tables)| expand::expand(program, numbering, tables, false));
    let mut grammar = match expanded {
        Ok(grammar) => grammar,
        Err(errors) => return errors,
    };
    let (text, mut findings) = (text::Text::new(program), Findings::default());
    unused_definitions(program, &mut findings);
    spelling::check(&text, &mut findings);
    patterns::check(program, &text, &mut findings);
    callbacks::check(program, &grammar.constants.tables, &mut findings);
    meets::check(program, &text, &grammar, &mut findings);
    climbs::check(program, &mut grammar, &mut findings);
    flow::check(&text, &mut grammar, &mut findings);
    let mut warnings: Vec<_> = findings.0.into_values().flatten().collect();
    warnings.sort_by_key(|warning| warning.labels[0].0);
    warnings
}

fn unused_definitions(program: &Program, findings: &mut Findings) {
    for definition in program.definitions.iter().filter(|definition| !definition.is_used) {
        let title = format!("`{}` is never used", definition.name);
        findings.add(
            Diagnostic::warning("unused-definition", title)
                .label(definition.span, "neither the grammar nor a test reaches this"),
        );
    }
}

/// One warning of a name for each place in the text; `None` where it has been ruled out.
#[derive(Default)]
struct Findings(IndexMap<(Severity, Span), Option<Diagnostic>>);

impl Findings {
    fn add(&mut self, warning: Diagnostic) {
        self.0.entry((warning.severity, warning.labels[0].0)).or_insert(Some(warning));
    }

    /// For a fault that must be there at every splice: this one is free of it.
    fn rule_out(&mut self, name: &'static str, span: Span) {
        self.0.insert((Severity::Warning(name), span), None);
    }
}

fn atom_name(atoms: &AtomTable, atom: AtomId) -> &str {
    &atoms.entries[atom.index()].text
}
