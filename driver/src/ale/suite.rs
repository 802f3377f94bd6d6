//! `parses` facts: each is a sentence, and gives the number of its parses.

use fufcc_frontend::ale::tree;

use super::{Output, RunOptions};
use crate::suite::{Actual, Test};
use crate::{Error, Result};

pub fn tests(program: &tree::Program) -> Result<Vec<Test>> {
    if program.query.is_some() {
        return Err(Error::usage("--query parses nothing, so it has no tests"));
    }
    let convert = |tree::Test { sentence, parses, span }: &tree::Test| Test {
        name: Some(sentence.clone()),
        span: *span,
        input: sentence.clone(),
        expected: vec![parses.to_string()],
    };
    Ok(program.tests.iter().map(convert).collect())
}

pub fn options(given: &RunOptions) -> RunOptions {
    let (inputs, output) = (Vec::new(), Output::Count);
    RunOptions { inputs, output, ..given.clone() }
}

pub fn results<'e>(
    tests: &[Test],
    output: &str,
    error_at: impl Fn(usize) -> Option<&'e str>,
) -> Vec<Actual> {
    let counts = output.lines().chain(std::iter::repeat("nothing"));
    let actual = |(line, count): (usize, &str)| match error_at(line) {
        Some(error) => Err(error.to_owned()),
        None => Ok(count.to_owned()),
    };
    (1..=tests.len()).zip(counts).map(actual).collect()
}
