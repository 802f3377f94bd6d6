//! An ALE grammar to machine code and tables. Descriptions are compiled with types as modes, as in
//! ALE 3.3 and the chapter "Description Compilation" of the TRALE reference manual.

mod closure;
mod interpreter;
mod lexicon;
mod listing;
mod lower;
pub mod m3;
mod modes;
mod probes;
mod reorder;
mod signature;
mod slots;

use fufcc_frontend::ale::tree::Program;
use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::source::Sources;
pub use interpreter::Interpreter;
pub use listing::{listing, signature_graph};

use crate::passes::{Pass, Passes};

/// Checks a grammar's signature, compiles its clauses and works out its lexicon; or returns errors.
///
/// It recurses as deep as the tree is nested, so it wants the stack that the front end had.
pub fn compile(
    program: &Program,
    sources: &Sources,
    passes: Passes,
) -> Result<m3::Module, Vec<Diagnostic>> {
    let types = signature::check(program)?;
    // Only modes find the descriptions that cannot be satisfied, which are errors at every level.
    let mut lowered = lower::lower(program, &types, sources, passes.with(Pass::Modes))?;
    if !passes.has(Pass::Modes) {
        lowered = lower::lower(program, &types, sources, passes)?;
    }
    let lower::Lowered { mut module, starts, demands } = lowered;
    module.tables.signature = types.signature;
    slots::allocate(&mut module, &starts);
    closure::run_ahead(&mut module, program, &starts)?;
    if passes.has(Pass::QuickCheck) {
        probes::choose(&mut module.tables, &demands);
    }
    module.seal = module.seal();
    Ok(module)
}
