//! What `--explain` says of slips in inputs to SURGE. It runs if `FUF_HOME` is set.

use std::path::Path;

use fufcc_tests::sandbox::Feed;
use libtest_mimic::Trial;

use crate::{sandbox, variable};

/// A name, an input, and what the explanation must have.
fn cases() -> Vec<(&'static str, String, Vec<&'static str>)> {
    let clause = |process: &str, participants: &str| {
        format!("((cat clause) (proc ({process})) (partic ({participants})))")
    };
    let runs = |agent| clause(r#"(type material) (lex "run")"#, &format!("(agent {agent})"));
    let pair = |second| {
        format!(
            r#"((cat np) (complex conjunction) (distinct ~(((cat common) (lex "box")) {second})))"#
        )
    };
    let misspelt_pair = pair(r#"((cat commno) (lex "bag"))"#);
    let measure = r#"(carrier ((cat common) (lex "trip")))
        (time ((cat measure) (unit ((lex "day"))) (quantity ((cat common) (lex "cup")))))"#;
    vec![
        (
            "quoted_symbol",
            runs(r#"((cat common) (lex "fox") (number "plural"))"#),
            vec![r#"`plural` (without quotes) for `"plural"`, the input gives: The foxes run."#],
        ),
        (
            "false_for_no",
            runs(r#"((cat common) (lex "fox") (definite false))"#),
            vec!["with `no` for `false`, the input gives: A fox runs."],
        ),
        (
            "word_for_fd",
            runs(r#""fox""#),
            vec![r#"`((cat common) (lex "fox"))` for `"fox"`, the input gives: The fox runs."#],
        ),
        (
            "word_for_fd_in_json",
            r#"{"cat": "clause", "proc": {"type": "material", "lex": "run"},
                "partic": {"agent": "fox"}}"#
                .to_owned(),
            vec![r#"`{"cat": "common", "lex": "fox"}` for `"fox"`"#],
        ),
        (
            "neighbouring_category",
            runs(r#"((cat noun) (lex "fox"))"#),
            vec!["with `common` for `noun` at {partic agent cat}, the input gives: The fox runs."],
        ),
        (
            "wrong_quantity",
            clause(r#"(type temporal) (lex "last")"#, measure),
            vec![
                "quantity cat} is `common`, but",
                "`cardinal` for `common` at {partic time quantity cat}",
            ],
        ),
        (
            "misspelt_conjunct",
            clause(
                r#"(type material) (lex "see")"#,
                &format!(r#"(agent ((cat proper) (lex "Al"))) (affected {misspelt_pair})"#),
            ),
            vec![
                "error: {partic affected} has no word",
                "with `common` for `commno`, the input gives: Al sees the box and the bag.",
                "is `commno`",
            ],
        ),
        (
            "unlike_conjunct",
            pair("((cat ap))"),
            vec!["error: the input has no word", "for `ap` at {distinct cdr car cat}"],
        ),
    ]
}

pub fn trials() -> Vec<Trial> {
    let trials = cases().into_iter().map(|(name, input, parts)| {
        let home = variable("FUF_HOME");
        let is_ignored = home.is_none();
        let trial = Trial::test(format!("advice::{name}"), move || {
            explains(&home.ok_or("FUF_HOME is not set")?, &input, &parts);
            Ok(())
        });
        trial.with_ignored_flag(is_ignored)
    });
    trials.collect()
}

fn explains(home: &Path, input: &str, parts: &[&str]) {
    let surge = home.join("surge/code/surge22.asd");
    let ended = sandbox().fufcc("run --explain --allow all").arg(surge).feed(input);
    for part in parts {
        assert!(ended.errors.contains(part), "no `{part}` in:\n{}", ended.errors);
    }
    assert_eq!(ended.expect(1), "<fail>\n");
}
