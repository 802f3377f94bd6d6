//! `fufcc test`: runs the `def-test` forms as inputs, and compares the sentences.

use clap::Args;
use fufcc_frontend::fuf::tree;
use fufcc_midend::fuf::debug::unknown;
use fufcc_runtime::fuf::options::{Output, RunOptions};
use serde_json::Value;

use super::Loaded;
use super::debug::{self, Debugger, Options};
use crate::arguments::{Run, Sources};
use crate::engine::Engine;
use crate::files::with_tests;
use crate::language::Language;
use crate::outcome::{Failure, Outcome, complain, print};

#[derive(Args)]
pub struct TestOptions {
    /// Fail a sentence that differs only in letter case
    #[arg(long)]
    match_case: bool,

    /// Run only these tests; `*` stands for any text
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    only: Vec<String>,

    /// List the branches that no test reaches; this uses the interpreter
    #[arg(long)]
    coverage: bool,
}

pub fn test(run: &Run<Options>, arguments: &TestOptions) -> Outcome<Vec<Result<(), String>>> {
    let compilation = &run.compilation;
    let files = with_tests(&compilation.sources.files);
    let mut loaded = Loaded::load(&Sources { files, ..compilation.sources.clone() })?;
    select(&mut loaded.program.tests, &arguments.only)?;
    let is_debugged = arguments.coverage || run.options.debugging.is_on();
    let module = match is_debugged {
        true => debug::compile(&loaded, run)?,
        false => loaded.compile(compilation.passes())?,
    };
    let debugger = is_debugged.then(|| Debugger::new(&loaded, &module, run, true));
    let (debugger, tests) = (debugger.transpose()?, &loaded.program.tests);
    if tests.is_empty() {
        return Err(Failure::Message("these files have no def-test".to_owned()));
    }
    let options = RunOptions {
        inputs: Vec::new(),
        output: Output::Json,
        all: None,
        ..run.options.run.clone()
    };
    let options = Options { run: options, ..run.options.clone() };
    let inputs: String = tests.iter().flat_map(|test| [&test.input, "\n"]).collect();
    let [output, errors] = match &debugger {
        Some(debugger) => debugger.capture(&options.run, &inputs)?,
        None => Engine::<Loaded>::new(&module, run)?.capture(&options, &inputs)?,
    };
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

    let judge = |(number, (test, result)): (usize, (&tree::Test, &Value))| {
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
        let debugger = debugger.as_ref().filter(|_| result["kind"] != "error");
        let why = debugger.map(|debugger| debugger.explain_test(number, result["kind"].is_null()));
        let why = why.unwrap_or_default();
        Err(format!("FAILED {} ({file}:{line})\n  expected: {expected}\n{found}\n{why}", test.name))
    };
    if let Some(debugger) = debugger.as_ref().filter(|_| arguments.coverage) {
        print(debugger.coverage())?;
    }
    Ok(tests.iter().zip(&results).enumerate().map(judge).collect())
}

/// Keeps the tests that match a pattern, if there are patterns. Each must match some test.
fn select(tests: &mut Vec<tree::Test>, patterns: &[String]) -> Outcome<()> {
    let patterns: Vec<_> = patterns.iter().map(|pattern| pattern.to_lowercase()).collect();
    let names = || tests.iter().map(|test| &*test.name);
    if let Some(idle) = patterns.iter().find(|it| !names().any(|name| matches(it, name))) {
        return Err(Failure::Message(unknown("test", idle, names())));
    }
    tests.retain(|test| patterns.is_empty() || patterns.iter().any(|it| matches(it, &test.name)));
    Ok(())
}

fn matches(pattern: &str, name: &str) -> bool {
    let Some((front, last)) = pattern.rsplit_once('*') else { return pattern == name };
    let mut parts = front.split('*');
    let rest = name.strip_prefix(parts.next().unwrap_or_default());
    let rest = parts.fold(rest, |rest, part| Some(rest?.split_once(part)?.1));
    rest.is_some_and(|rest| rest.ends_with(last))
}

fn passes(test: &tree::Test, actual: &str, match_case: bool) -> bool {
    let is_same = |expected: &String| {
        expected == actual || (!match_case && expected.to_lowercase() == actual.to_lowercase())
    };
    test.expected.iter().any(is_same)
}
