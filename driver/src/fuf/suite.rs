//! `def-test` forms as inputs, and their sentences as JSON.

use fufcc_frontend::fuf::tree;
use serde_json::Value;

use super::{Output, RunOptions};
use crate::suite::{Actual, Test};
use crate::{Error, Result};

pub fn tests(program: &tree::Program) -> Vec<Test> {
    let convert = |test: &tree::Test| Test {
        name: Some(test.name.to_string()),
        span: test.span,
        input: test.input.clone(),
        expected: test.expected.clone(),
    };
    program.tests.iter().map(convert).collect()
}

pub fn options(given: &RunOptions) -> RunOptions {
    let mut options = given.clone();
    (options.inputs, options.output, options.all) = (Vec::new(), Output::Json, None);
    (options.select, options.lines) = (None, false);
    options
}

pub fn results(tests: &[Test], output: &str, errors: &str) -> Result<Vec<Actual>> {
    let actual = |result: Value| {
        let text = |key: &str| result[key].as_str().unwrap_or_default().to_owned();
        match result["kind"].as_str() {
            None => Ok(text("text")),
            Some("fail") => Ok("<fail>".to_owned()),
            Some(_) => Err(text("error")),
        }
    };
    let results: Vec<_> = output.lines().flat_map(serde_json::from_str).map(actual).collect();
    let (wanted, given) = (tests.len(), results.len());
    match wanted == given {
        true => Ok(results),
        false => Err(Error::System(format!("{wanted} tests gave {given} results:\n{errors}"))),
    }
}
