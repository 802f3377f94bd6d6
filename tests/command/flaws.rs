//! Sentences that lack a word, or have lost a phrase.

use fufcc_tests::sandbox::{ENGINES, Ended, Feed};

use crate::sandbox;

/// A phrase that fits no other branch falls through to a pronoun, which has no word of its own.
const GRAMMAR: &str = r#"
(define-feature-type np (common pronoun))
(setq *u-grammar*
  '((alt (((cat given) (cat clause) (verb ((cat verb) (lex "see"))) (object ((role object)))
           (pattern (verb object)))
          ((cat np) (complex given) (and ((cat conj) (lex "and")))
           (items ((car ((cat common))) (cdr ((car ((cat common)))))))
           (pattern ({^ items ~1} and {^ items ~2})))
          ((cat common) (complex none) (number singular) (head ((cat noun) (lex {^2 lex})))
           (pattern (head)))
          ((cat given) (cat measure) (size ((cat cardinal))) (pattern (size)))
          ((cat given) (cat bare))
          ((cat given) (cat empty) (pattern (nothing)))
          ((cat pronoun))))))"#;

fn run(options: &str, input: &str) -> Ended {
    sandbox().with("g.fuf", GRAMMAR).fufcc(&format!("run g.fuf {options}")).feed(input)
}

fn interpret(options: &str, input: &str) -> Ended {
    run(&format!("--engine=interpreter {options}"), input)
}

fn seeing(category: &str, second: &str) -> String {
    let items = format!("(complex yes) (items ~(((lex \"box\")) ({second} (lex \"bag\"))))");
    format!("((cat clause) (object ({category} {items})))\n")
}

#[test]
fn a_phrase_that_would_vanish_fails_on_every_engine() {
    let inputs = [
        seeing("(cat np)", "(cat common)"),
        seeing("(cat np)", "(cat commno)"),
        seeing("(cat np)", "(number plurl)"),
        seeing("", "(cat commno)"),
    ];
    let message = |line, item| {
        format!(
            "<stdin>:{line}: error: the pronoun at {{object}} has no word, \
             so the phrase at {{object items ~{item}}} would vanish\n"
        )
    };
    for (_, engine) in ENGINES {
        let ended = run(&engine.join(" "), &inputs.concat());
        let errors = [message(2, 2), message(3, 1), message(4, 2)].concat();
        assert_eq!(ended.expect_error(1, &errors), "Sees box and bag.\n<fail>\n<fail>\n<fail>\n");
    }
}

#[test]
fn json_gives_the_cause_and_the_fd_is_still_printed() {
    let input = seeing("(cat np)", "(cat commno)");
    let json = interpret("--output=json", &input).expect(1);
    assert!(json.ends_with("{object items ~2} would vanish\",\"kind\":\"fail\"}\n"), "{json}");
    assert!(interpret("--output=fd", &input).expect(0).contains("(cat pronoun)"));
}

#[test]
fn later_solutions_that_lose_a_phrase_are_passed_over() {
    let ended = interpret("--all", &seeing("(cat np)", "(cat common)"));
    assert_eq!(ended.expect(0), "Sees box and bag.\n");
}

const FLAWED: [[&str; 3]; 6] = [
    [
        "((cat bare) (lex \"pot\"))",
        "<unknown cat BARE: pot>.",
        "the bare at the root has no pattern, and is no category of word",
    ],
    ["((cat common))", "Nil.", "the noun at {head} has no word, and prints a placeholder"],
    [
        "((cat measure))",
        "<unknown-number: NIL>.",
        "the cardinal at {size} has no number, and prints a placeholder",
    ],
    [
        "((cat clause) (object ((cat pronoun))))",
        "Sees.",
        "the pronoun at {object} has no word, and is left out",
    ],
    [
        "((cat clause) (object ((cat pronoun) (gap yes)))) ((cat empty))",
        "Sees.\n.",
        "the sentence has no word",
    ],
    [
        "((cat pronoun) (pronoun-type personal)) ((cat common) (lex ((a 1))))",
        "It.\n(...).",
        "the noun at {head} has no word, and prints a placeholder",
    ],
];

#[test]
fn a_lesser_flaw_keeps_its_text_and_gets_a_warning() {
    for [input, text, warning] in FLAWED {
        let ended = interpret("", input);
        assert_eq!(ended.errors, format!("<stdin>:1: warning: {warning}\n"));
        assert_eq!(ended.expect(0), format!("{text}\n"));
    }
    let json = interpret("--output=json", FLAWED[1][0]).expect(0);
    assert_eq!(
        json,
        format!("{{\"line\":1,\"text\":\"Nil.\",\"warnings\":[\"{}\"]}}\n", FLAWED[1][2])
    );
}

#[test]
fn a_test_s_warning_is_placed_at_the_test() {
    let tests = "(def-test fine \"A\nb.\" ((cat common) (lex \"a\nb\")))\n(def-test bare \"Nil.\" ((cat common)))";
    let sandbox = sandbox().with("g.fuf", GRAMMAR).with("t.fuf", tests);
    let ended = sandbox.fufcc("test g.fuf t.fuf --engine=interpreter").feed("");
    assert_eq!(
        ended.expect_error(0, "t.fuf:4: warning: the noun at {head}"),
        "2 passed, 0 failed\n"
    );
}

#[test]
fn strict_refuses_every_flaw() {
    for [input, _, message] in FLAWED {
        let output = interpret("--strict", input).expect_error(1, &format!("error: {message}"));
        assert!(output.ends_with("<fail>\n"), "{output}");
    }
    let modern = interpret("--strict --morphology=modern", "((cat common))");
    modern.expect_error(1, "the noun at {head} has no word, and is left out");
}

#[test]
fn html_names_cannot_carry_markup() {
    let tagged = |html: &str| format!(r#"{{"cat": "common", "lex": "pot", "html": {html}}}"#);
    for morphology in ["--morphology=fuf", "--morphology=modern"] {
        for (html, message) in [
            (
                r#"{"a": {"x onclick=go()": 1}}"#,
                "`x onclick=go()` cannot be the name of an HTML attribute",
            ),
            (r#"{"a": {"x><script": 1}}"#, "HTML attribute"),
            (r#"{"a": {"": 1}}"#, "HTML attribute"),
            (r#"{"a onclick=go()": "+"}"#, "HTML element"),
            (r#"{"!--": "+"}"#, "HTML element"),
        ] {
            assert_eq!(interpret(morphology, &tagged(html)).expect_error(1, message), "<error>\n");
        }
        let fine =
            interpret(morphology, &tagged(r#"{"my-tag": {"data-x": "1", "xml:lang": "en"}}"#));
        assert!(fine.expect(0).starts_with("<MY-TAG DATA-X=\"1\" XML:LANG=\"en\">"));
    }
}

#[test]
fn a_float_keeps_the_digits_of_a_double() {
    let ended = interpret("", "((cat measure) (size ((value 1234567.89))))");
    assert_eq!((&*ended.output, &*ended.errors), ("1234567.89.\n", ""));
}
