//! FUF's and-or tree to M3 code.

mod constants;
pub mod debug;
mod decide;
mod expand;
mod goal;
mod index;
mod interpreter;
pub mod lint;
mod listing;
mod lower;
pub mod m3;
mod modes;
mod numbering;
mod patterns;
pub mod pictures;
mod place;
mod reorder;
mod slots;
mod spelling;
mod table;
mod templates;
mod thread;
mod tidy;

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::fuf::tree::Program;
use fufcc_frontend::source::Sources;
pub use interpreter::Interpreter;
pub use listing::listing;

use crate::passes::{Pass, Passes};

/// Compiles a grammar to M3 code with the optimisations in `passes`, or returns its errors.
///
/// It recurses as deep as the tree is nested, so it wants the stack that the front end had.
pub fn compile(
    program: &Program,
    sources: &Sources,
    passes: Passes,
) -> Result<m3::Module, Vec<Diagnostic>> {
    translate(program, sources, passes, false)
}

/// Code that follows the text step by step, with notes for the tools in [`debug`].
pub fn compile_observed(
    program: &Program,
    sources: &Sources,
) -> Result<m3::Module, Vec<Diagnostic>> {
    translate(program, sources, Passes::NONE, true)
}

fn translate(
    program: &Program,
    sources: &Sources,
    passes: Passes,
    is_observed: bool,
) -> Result<m3::Module, Vec<Diagnostic>> {
    let (numbering, tables) = numbering::number(program)?;
    let mut grammar = expand::expand(program, numbering, tables, is_observed)?;
    let makes_tables = passes.has(Pass::Decide);
    let passes = match grammar.observes_failures {
        true => [Pass::Modes, Pass::Reorder, Pass::Patterns, Pass::Decide]
            .into_iter()
            .fold(passes, Passes::without),
        false => passes,
    };
    grammar.constants.allow_recall(passes.has(Pass::Decide) && !grammar.calls_host);
    if passes.has(Pass::Modes) {
        modes::simplify(&mut grammar);
    }
    if passes.has(Pass::Reorder) {
        reorder::hoist_tests(&mut grammar);
    }
    if passes.has(Pass::Patterns) {
        patterns::unify_ahead(&mut grammar);
    }
    if passes.has(Pass::Templates) {
        templates::find(&mut grammar);
    }
    decide::plan(&mut grammar, passes.has(Pass::Decide), makes_tables);
    let (mut module, order, scopes) = lower::lower(grammar, sources, passes);
    slots::allocate(&mut module, scopes);
    tidy::tidy(&mut module, &order);
    module.notes.seal = module.seal();
    Ok(module)
}
