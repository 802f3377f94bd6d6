//! `run-time-unifier`: a procedural type whose unifier the host program must supply.

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::fuf::tree::Program;
use fufcc_runtime::fuf::tables::Tables;

use super::Findings;

pub fn check(program: &Program, tables: &Tables, findings: &mut Findings) {
    for (written, compiled) in program.procedural_types.iter().zip(&tables.procedural_types) {
        // The constituent set is built in, whatever unifier the grammar gives it.
        let is_cset = written.attribute == program.settings.cset_attribute;
        let Some(function) = compiled.function.as_ref().filter(|_| !is_cset) else { continue };
        let title = format!("the procedural type `{}` needs a callback", written.attribute);
        findings.add(
            Diagnostic::warning("run-time-unifier", title)
                .label(written.span, format!("fufcc does not run the Lisp of `{function}`"))
                .hint(format!(
                    "the host program must register `{function}`; without it, an input that \
                     unifies two different values gets an error"
                )),
        );
    }
}
