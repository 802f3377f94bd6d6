//! `fufcc test`: runs the `def-test` forms as inputs, and compares the sentences.

use clap::Args;
use fufcc_frontend::fuf::tree;
use fufcc_runtime::fuf::options::{Output, RunOptions};
use serde_json::Value;

use super::Loaded;
use crate::arguments::{Run, Sources};
use crate::engine::Engine;
use crate::files::with_tests;
use crate::language::Language;
use crate::outcome::{Failure, Outcome, complain};

#[derive(Args)]
pub struct TestOptions {
    /// Fail a sentence that differs only in letter case
    #[arg(long)]
    match_case: bool,
}

pub fn test(run: &Run<RunOptions>, arguments: &TestOptions) -> Outcome<Vec<Result<(), String>>> {
    let compilation = &run.compilation;
    let files = with_tests(&compilation.sources.files);
    let loaded = Loaded::load(&Sources { files, ..compilation.sources.clone() })?;
    let (module, tests) = (loaded.compile(compilation.passes())?, &loaded.program.tests);
    if tests.is_empty() {
        return Err(Failure::Message("these files have no def-test".to_owned()));
    }
    let options =
        RunOptions { inputs: Vec::new(), output: Output::Json, all: None, ..run.options.clone() };
    let inputs: String = tests.iter().flat_map(|test| [&test.input, "\n"]).collect();
    let [output, errors] = Engine::<Loaded>::new(&module, run)?.capture(&options, &inputs)?;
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

    let judge = |(test, result): (&tree::Test, &Value)| {
        let actual = match result["kind"].as_str() {
            None => Ok(result["text"].as_str().unwrap_or_default()),
            Some("fail") => Ok("<fail>"),
            Some(_) => Err(result["error"].as_str().unwrap_or_default()),
        };
        let found = match actual {
            Ok(text) if passes(test, text, arguments.match_case) => return Ok(()),
            Ok(text) => format!("    actual: {text}"),
            Err(error) => format!("     error: {error}"),
        };
        let (file, line) = (loaded.sources.name(test.span.file), loaded.sources.line(test.span));
        let expected = test.expected.join("\n        or: ");
        Err(format!("FAILED {} ({file}:{line})\n  expected: {expected}\n{found}\n", test.name))
    };
    Ok(tests.iter().zip(&results).map(judge).collect())
}

fn passes(test: &tree::Test, actual: &str, match_case: bool) -> bool {
    let is_same = |expected: &String| {
        expected == actual || (!match_case && expected.to_lowercase() == actual.to_lowercase())
    };
    test.expected.iter().any(is_same)
}
