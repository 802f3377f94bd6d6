//! The program on the manual's page.

use fufcc_tests::sandbox::{Feed, Sandbox};

#[test]
fn it_prints_a_sentence_or_the_diagnostics() {
    let program = include_str!("../../examples/driver/realize.rs");
    assert!(include_str!("../../docs/driver.md").contains(program));
    let sandbox = Sandbox::new(env!("CARGO_BIN_EXE_realize")).with("bad.fuf", "((cat s)");
    let run = |file| sandbox.fufcc(r#"{"subject":"Ada","verb":"sing"}"#).arg(file).feed("");
    assert_eq!(run("std:english").expect(0), "Ada sings.\n");
    assert_eq!(run("bad.fuf").expect_error(1, "bad.fuf:1:1"), "");
}
