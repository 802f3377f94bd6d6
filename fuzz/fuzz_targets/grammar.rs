//! Decoding, reading and loading a grammar, checking it, and drawing the diagnostics.
#![no_main]

use fufcc_frontend::diagnostic::Diagnostic;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (program, sources, mut diagnostics) =
        fufcc_fuzz::load(&fufcc_runtime::decode::decode(bytes));
    if !diagnostics.iter().any(Diagnostic::is_error) {
        fufcc_frontend::fuf::listing(&program, &sources);
        diagnostics.extend(fufcc_midend::fuf::lint::lint(&program));
    }
    for diagnostic in diagnostics.iter().take(5) {
        assert!(diagnostic.render(&sources, false).contains(&diagnostic.title));
    }
});
