//! Pattern files, as a user meets them.

mod compiling;
mod errors;
mod formats;
mod matching;

use fufcc_tests::sandbox::{Ended, Feed};

use crate::sandbox;

/// Interprets patterns over the types of `std:ud`.
fn run(patterns: &str, options: &str, input: &str) -> Ended {
    let sandbox = sandbox().with("p.pat", &format!("use \"std:ud\"\n{patterns}"));
    sandbox.fufcc(&format!("run p.pat --engine=interpreter {options}")).feed(input)
}
