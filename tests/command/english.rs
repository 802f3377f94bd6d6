//! `std:english`: its own tests, the examples in its manual, and its benchmark's sentences.

use std::fs;
use std::path::Path;
use std::process::Command;

fn fufcc(folder: &Path, arguments: &[&str]) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fufcc"));
    let output = command.args(arguments).arg("--engine=interpreter").current_dir(folder);
    let output = output.output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(matches!(output.status.code(), Some(0 | 1)), "{errors}");
    String::from_utf8(output.stdout).unwrap()
}

const MANUAL: &str = include_str!("../../docs/english.md");

fn blocks(language: &str) -> impl Iterator<Item = &'static str> {
    MANUAL.split("```").filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

#[test]
fn its_tests_pass_in_any_folder() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("english")).unwrap();
    fs::write(folder.path().join("english/clause.fuf"), "(error \"not this one\")").unwrap();
    let report = fufcc(folder.path(), &["test", "std:english", "--match-case"]);
    let passed = report.strip_suffix(" passed, 0 failed\n").and_then(|n| n.parse::<u32>().ok());
    assert!(passed >= Some(200), "{report}");
}

#[test]
fn a_users_tests_run_without_the_grammars_own() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("my.fuf"), blocks("lisp").collect::<String>()).unwrap();
    let report = fufcc(folder.path(), &["test", "std:english", "my.fuf", "--match-case"]);
    assert_eq!(report, "1 passed, 0 failed\n");
}

/// Asks for all solutions, since an input must have only one.
fn assert_realizes(inputs: &str, sentences: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("inputs"), inputs).unwrap();
    let output = fufcc(folder.path(), &["run", "std:english", "-i", "inputs", "--all"]);
    assert_eq!(output.lines().filter(|line| !line.is_empty()).collect::<Vec<_>>(), sentences);
}

#[test]
fn the_manuals_examples_hold() {
    let lines = || blocks("jsonc").flat_map(str::lines);
    let inputs: Vec<_> = lines().filter(|line| !line.starts_with("//")).collect();
    let sentences: Vec<_> = lines().filter_map(|line| line.strip_prefix("// ")).collect();
    assert!(!sentences.is_empty());
    assert_realizes(&inputs.join("\n"), &sentences);

    let session = blocks("console").next().unwrap();
    let (input, sentence) = (session.split('\'').nth(1), session.lines().nth(1));
    assert_realizes(input.unwrap(), &[sentence.unwrap()]);
}

#[test]
fn the_benchmarks_inputs_give_its_sentences() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../benchmarks/english");
    for set in ["simple", "complex"] {
        let read = |extension| fs::read_to_string(folder.join(set).with_extension(extension));
        let sentences = read("out").unwrap();
        assert_realizes(&read("jsonl").unwrap(), &sentences.lines().collect::<Vec<_>>());
    }
}
