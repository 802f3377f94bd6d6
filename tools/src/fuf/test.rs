//! `fufcc test`: runs the `def-test` forms as inputs, and compares the sentences.

use std::fmt::Write;

use fufcc_frontend::fuf::tree;
use fufcc_runtime::fuf::options::{Output, RunOptions};
use serde_json::Value;

use super::Loaded;
use super::engine::Engine;
use crate::arguments::{Sources, Test};
use crate::files::with_tests;
use crate::outcome::{Failure, Outcome, complain, print};

pub fn test(arguments: &Test) -> Outcome<u8> {
    let compilation = &arguments.run.compilation;
    let Sources { files, calls } = &compilation.sources;
    let loaded = Loaded::new(&Sources { files: with_tests(files), calls: calls.clone() })?;
    let (module, tests) = (loaded.compile(compilation.passes())?, &loaded.program.tests);
    if tests.is_empty() {
        return Err(Failure::Message("these files have no def-test".to_owned()));
    }
    let options = RunOptions {
        inputs: Vec::new(),
        output: Output::Json,
        all: None,
        ..arguments.run.options.clone()
    };
    let inputs: String = tests.iter().flat_map(|test| [&test.input, "\n"]).collect();
    let [output, errors] = Engine::new(&module, &arguments.run)?.capture(&options, &inputs)?;
    let results = output.lines().map(serde_json::from_str).collect::<Result<Vec<Value>, _>>()?;
    if results.len() != tests.len() {
        return Err(Failure::Message(format!(
            "{} tests gave {} results:\n{errors}",
            tests.len(),
            results.len()
        )));
    }
    // The inputs' errors are shown with their tests; what is left is the statistics.
    errors
        .lines()
        .filter(|line| !line.starts_with("<stdin>:"))
        .for_each(|line| complain(&format!("{line}\n")));

    let (mut report, mut failed) = (String::new(), 0);
    for (test, result) in tests.iter().zip(&results) {
        let actual = match result["kind"].as_str() {
            None => Ok(result["text"].as_str().unwrap_or_default()),
            Some("fail") => Ok("<fail>"),
            Some(_) => Err(result["error"].as_str().unwrap_or_default()),
        };
        if !actual.is_ok_and(|actual| passes(test, actual, arguments.match_case)) {
            failed += 1;
            let (file, line) =
                (loaded.sources.name(test.span.file), loaded.sources.line(test.span));
            let _ = writeln!(report, "FAILED {} ({file}:{line})", test.name);
            let _ = writeln!(report, "  expected: {}", test.expected.join("\n        or: "));
            let _ = match actual {
                Ok(text) => writeln!(report, "    actual: {text}"),
                Err(error) => writeln!(report, "     error: {error}"),
            };
        }
    }
    print(format!("{report}{} passed, {failed} failed\n", tests.len() - failed))?;
    Ok(u8::from(failed > 0))
}

fn passes(test: &tree::Test, actual: &str, match_case: bool) -> bool {
    let is_same = |expected: &String| {
        expected == actual || (!match_case && expected.to_lowercase() == actual.to_lowercase())
    };
    test.expected.iter().any(is_same)
}
