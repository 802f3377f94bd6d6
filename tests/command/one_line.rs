//! One line of output for each input, whatever the input holds.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use fufcc_tests::sandbox::{Ended, Feed, POWERPC};

use crate::{CAT, THE_CAT, sandbox};

const NP: &str = "((alt (((cat np) (head ((cat noun) (lex {^2 lex}))) (pattern (head))))))";
const BREAKS: [&str; 8] =
    ["\\n", "\\r\\n", "\\r", "\\u000b", "\\f", "\\u0085", "\\u2028", "\\u2029"];

fn run(options: &str, input: &str) -> Ended {
    let sandbox = sandbox().with("np.fuf", NP);
    sandbox.fufcc(&format!("run np.fuf --engine=interpreter {options}")).feed(input)
}

fn broken_words() -> String {
    BREAKS.map(|gap| format!("{{\"cat\":\"np\",\"lex\":\"tea{gap}cup\"}}\n")).concat()
}

#[test]
fn a_line_break_in_a_word_is_a_space_in_text_and_kept_in_json() {
    assert_eq!(run("", &broken_words()).expect(0), "Tea cup.\n".repeat(BREAKS.len()));
    let json = run("--output=json", &broken_words()).expect(0);
    assert!(json.contains(r#""text":"Tea\ncup.""#) && json.contains(r#""text":"Tea\r\ncup.""#));
}

#[test]
fn a_printed_fd_is_one_line_and_reads_back_exactly() {
    let odd = "((cat np) (lex \"a\\\\n\\\"\nb\") (|x\ny| |p\u{2028}q|) (c #\\return) (d #\\u2028)\n\
               %opaque% (range (1 ; one\n \"t\nwo\" |th\nree|)) (link {|x\ny|}))";
    let inputs = broken_words() + odd + "\n{\"cat\":\"np\",\"lex\":\"x\",\"k\\r\\n\":1}";
    let printed = run("--output=fd", &inputs).expect(0);
    assert!(!printed.contains(['\r', '\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}']));
    assert_eq!(printed.lines().count(), BREAKS.len() + 2);
    assert!(printed.contains(r#"(lex #"tea\r\ncup")"#), "{printed}");
    assert!(printed.contains(r#"%opaque% (range (1 #"t\nwo" #:"th\nree"))"#), "{printed}");
    assert_eq!(run("--output=fd", &printed).expect(0), printed);
    let texts = |input: &str| {
        let json = run("--output=json", input).expect(0);
        json.lines().map(|line| line.split_once(',').unwrap().1.to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(texts(&printed), texts(&inputs));
}

#[test]
fn a_word_from_json_keeps_its_capitals_in_a_printed_fd() {
    let printed = run("--output=fd", r#"{"cat": "NP", "lex": "NP"}"#).expect(0);
    assert_eq!(run("", &printed).expect(0), "NP.\n");
}

#[test]
fn a_key_from_json_that_looks_like_syntax_reads_back() {
    let input = r#"{"cat": "np", "lex": "x", "alt": "logo", "opt": 1, "test": 2, "~2": 3,
                    "^": {"k": {"j": 1}}, "link": {"$ref": "head"}}"#;
    let printed = run("--output=fd", input).expect(0);
    assert!(printed.contains(r#"(#:"alt" "logo")"#), "{printed}");
    assert_eq!(run("--output=fd", &printed).expect(0), printed);
    let linked = run("--output=fd", r#"((cat np) (lex "x") (#:"^" ((j 1))) (to {#:"^"}))"#);
    assert!(linked.expect(0).contains(r#"(to {#:"^"})"#));
}

#[test]
fn an_unknown_escape_is_an_error() {
    for text in [r#"#"a\qb""#, r#"#"a\u12""#, r#"#:"\ud800""#] {
        run("", &format!("((cat np) (lex {text}))")).expect_error(1, "the escapes here are");
    }
}

#[test]
fn with_lines_each_line_gets_one_line() {
    let lines =
        ["((cat np)", "", "; note", ")", "{\"cat\": \"np\"", "[]", "((a \"open))", "((cat s))"];
    let input = format!("{}\n{CAT}{} {CAT}{}", lines.join("\n"), CAT.trim(), CAT.trim());
    let ended = run("--lines", &input);
    let places: Vec<_> = ended.errors.lines().map(|line| line.split(':').nth(1).unwrap()).collect();
    assert_eq!(places, ["1", "4", "5", "6", "7", "10"]);
    let expected = "<error>\n\n\n<error>\n<error>\n<error>\n<error>\n<fail>\nCat.\n<error>\nCat.\n";
    assert_eq!(ended.expect(1), expected);
    assert_eq!(run("--lines --output=json", &input).expect(1).lines().count(), 11);
    let large = format!("((lex \"{}\"))\n{CAT}", "x".repeat(2 << 20));
    assert_eq!(run("--lines --max-input=1", &large).expect(1), "<limit>\nCat.\n");
}

#[test]
fn a_coprocess_gets_its_error_at_once() {
    let sandbox = sandbox();
    let mut command = sandbox.fufcc("run std:tiny --engine=interpreter --lines");
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = piped.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (question, answer) in [("((cat np) (lex \"cat\")\n", "<error>"), (CAT, THE_CAT.trim())] {
        input.write_all(question.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    drop(input);
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn exit_zero_forgives_inputs_but_not_files() {
    let sandbox = sandbox();
    for (grammar, input) in [
        ("std:tiny --lines --strict", "((cat zebra))\n((cat\n"),
        ("std:typed-english", "barks the\n"),
        ("std:noun-groups --format=conllu", "1\tx\n"),
    ] {
        for engine in ["--engine=interpreter", &format!("-O0 {POWERPC}")] {
            let run = |more| sandbox.fufcc(&format!("run {grammar} {engine} {more}")).feed(input);
            assert_eq!(run("--exit-zero").expect(0), run("").expect(1));
            run("--exit-zero -i missing").expect_error(2, "cannot read missing");
        }
    }
}
