//! Compiles patterns, after chapter 5 of Brawer's thesis on Patti.
//!
//! No pass changes what matches: for each start, the longest range that some path accepts with one
//! reading of each token and one value of each variable, unless an earlier match contains it.

mod automata;
mod checks;
mod dense;
mod determinise;
mod interpreter;
mod layout;
mod listing;
pub mod m3;
mod types;

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::patti::tree::Program;
use indexmap::IndexMap;
pub use interpreter::Interpreter;
pub use listing::listing;

use crate::passes::Passes;

/// Compiles a pattern file with the optimisations in `passes`.
///
/// It fails only if a pattern's variables have too many combinations of values.
pub fn compile(program: &Program, passes: Passes) -> Result<m3::Module, Vec<Diagnostic>> {
    let mut layout = layout::Layout::new(program, passes);
    let mut labels = IndexMap::new();
    let patterns = program.patterns.iter().map(|pattern| {
        automata::lower(program, pattern, &layout, |label| {
            let entry = labels.entry(checks::compile(program.label(label), &layout, passes));
            let number = entry.index();
            entry.or_insert_with(|| program.labels[label].1.clone());
            number
        })
    });
    layout.tables.patterns = patterns.collect::<Result<_, _>>().map_err(|error| vec![error])?;
    let mut tables = layout.tables;
    tables.labels = labels.keys().map(|(oracle, _)| *oracle).collect();
    let scanners = determinise::scanners(&mut tables, passes);
    let labels = labels.into_iter().map(|((_, clauses), text)| m3::Label { clauses, text });
    Ok(m3::Module { tables, labels: labels.collect(), scanners, passes })
}
