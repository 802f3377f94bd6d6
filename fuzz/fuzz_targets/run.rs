//! Compiles a grammar with every optimisation and with none, and runs its tests' inputs on both.
#![no_main]

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_midend::fuf::{Interpreter, compile};
use fufcc_midend::passes::Passes;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (program, sources, diagnostics) = fufcc_fuzz::load(text);
    if diagnostics.iter().any(Diagnostic::is_error) {
        return;
    }
    let modules = [Passes::NONE, Passes::ALL].map(|passes| compile(&program, &sources, passes));
    let [Ok(plain), Ok(optimised)] = modules else { return };
    let grammars = [&plain, &optimised].map(Interpreter::grammar);
    for test in &program.tests {
        // Sentences are compared, as two FDs can differ in their order of pairs and be the same.
        let sentences = grammars.each_ref().map(|grammar| {
            let found = fufcc_fuzz::solutions(grammar, &test.input)?;
            // A branch that is dropped as hopeless can no longer reach an error on its way.
            found
                .into_iter()
                .map(|[text, fd]| (!fd.is_empty()).then_some(text))
                .collect::<Option<Vec<_>>>()
        });
        if let [Some(plain), Some(optimised)] = sentences {
            assert_eq!(plain, optimised, "{}", test.input);
        }
    }
});
