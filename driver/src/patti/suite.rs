//! A pattern file's tests: each is a line of tagged text, and gives a line with brackets.

use fufcc_frontend::patti::tree;

use super::{Format, Output, RunOptions};
use crate::suite::{Actual, Test};

pub fn tests(program: &tree::Program) -> Vec<Test> {
    let convert = |tree::Test { input, expected, span }: &tree::Test| Test {
        name: None,
        span: *span,
        input: input.clone(),
        expected: vec![expected.clone()],
    };
    program.tests.iter().map(convert).collect()
}

pub fn options(given: &RunOptions) -> RunOptions {
    let (inputs, format, output) = (Vec::new(), Some(Format::Tagged), Output::Text);
    RunOptions { inputs, format, output, ..given.clone() }
}

pub fn results<'e>(
    tests: &[Test],
    output: &str,
    error_at: impl Fn(usize) -> Option<&'e str>,
) -> Vec<Actual> {
    let mut lines = output.lines();
    let actual = |(test, line): (&Test, usize)| {
        let text = (!test.input.trim_ascii().is_empty()).then(|| lines.next()).flatten();
        match (error_at(line), text) {
            (None, Some(text)) => Ok(text.to_owned()),
            (error, _) => Err(error.unwrap_or("it has no token").to_owned()),
        }
    };
    tests.iter().zip(1..).map(actual).collect()
}
