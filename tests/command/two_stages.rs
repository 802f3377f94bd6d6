//! The result of one grammar as the input of another.

use fufcc_tests::sandbox::{ENGINES, Ended, Feed};

use crate::sandbox;

const CHOOSER: &str = r#"
(define-procedural-type 'lex-cset #'unify-cset :syntax #'check-cset :relocater #'relocate-pattern)
(define-procedural-type 'tpattern 'unify-tpattern)
(define-procedural-type 'range 'unify-ranges)
(def-grammar chooser ()
  (setq *cat-attribute* 'lex-cat *cset-attribute* 'lex-cset)
  '((alt (((lex-cat event) (cat clause) (verb ((lex "chase")))
           (subject {^ args chaser}) (object {^ args chased})
           (args ((chaser ((lex-cat thing))) (chased ((lex-cat thing)))))
           (tpattern ((:rt0 :precedes :st))) (range (1 2 (3)))
           (lex-cset ((= {^ args chaser} {^ args chased}))))
          ((lex-cat thing) (cat np)
           (alt (((concept feline) (lex "cat")) ((concept rodent) (lex "mouse")))))))))"#;
const EVENT: &str = "((lex-cat event) (args ((chaser ((concept feline))) \
                     (chased ((concept rodent) (number plural))))))";

fn run(options: &str, input: &str) -> Ended {
    let sandbox = sandbox().with("chooser.lisp", CHOOSER);
    sandbox.fufcc(&format!("run {options}")).feed(input)
}

fn select(path: &str, input: &str) -> Ended {
    let sandbox = sandbox().with("g.fuf", "((cat top) (cset ((= nothing))))");
    sandbox.fufcc("run g.fuf --engine=interpreter --select").arg(path).feed(input)
}

#[test]
fn a_printed_fd_reads_back_whatever_types_its_grammar_had() {
    let chosen = run("chooser.lisp --engine=interpreter --output=fd", EVENT).expect(0);
    let sentence = run("std:tiny --engine=interpreter", &chosen).expect(0);
    assert_eq!(sentence, "The cat chases the mice.\n");
    assert_eq!(run("chooser.lisp --engine=interpreter --output=fd", &chosen).expect(0), chosen);

    // The other way, `cset` means nothing to the chooser; and its own values are handed on whole.
    let with_cset = chosen.replacen('(', "((cset ((+ subject) (- {^ args}))) ", 1);
    let passed_on = run("std:tiny --engine=interpreter --output=fd", &with_cset).expect(0);
    for kept in ["(tpattern ((:rt0 :precedes :st)))", "%opaque% (range (1 2 (3)))", "(cset ("] {
        assert!(passed_on.contains(kept), "{passed_on}");
    }
    run("chooser.lisp --engine=interpreter --output=fd", &with_cset).expect(0);
}

#[test]
fn explaining_does_not_look_into_escapes_or_foreign_values() {
    let input = r#"((cat np) %opaque% (range ((= a b))) (lex #"tea (\n cup") (number plurl))"#;
    let errors = run("std:tiny --explain", input).errors;
    assert!(
        errors.contains("with `plural` for `plurl`") && !errors.contains("never reads"),
        "{errors}"
    );
}

#[test]
fn a_malformed_pair_is_still_an_error() {
    run("std:tiny --engine=interpreter", "((cat np) (lex-cset (a b)))").expect_error(1, "a pair");
    run("std:tiny --engine=interpreter", "((cat np) (a (^2 lex)))").expect_error(1, "in braces");
}

#[test]
fn every_engine_selects_the_same_part() {
    for (_, engine) in ENGINES {
        let part = run(&format!("chooser.lisp --select object {}", engine.join(" ")), EVENT);
        let expected =
            "((concept rodent) (number plural) (lex-cat thing) (cat np) (lex \"mouse\"))\n";
        assert_eq!(part.expect(0), expected);
    }
}

#[test]
fn paths_are_relocated_and_what_lies_outside_is_copied() {
    for (path, input, part) in [
        (
            "a",
            "((a ((x ((k 1))) (y {a x}) (z {b}) (u {b}))) (b ((k 2))))",
            "((x ((k 1))) (y {x}) (z ((k 2))) (u {z}))",
        ),
        ("{a}", "((a {b}) (b ((self {a}) (k 1))))", "((self {}) (k 1))"),
        ("list ~2", "((list ~(((k 1)) ((k 2) (before {list ~1})))))", "((k 2) (before ((k 1))))"),
        (
            "",
            "(({} ((k 1))) (a (({^} ((j 2))))))",
            "((k 1) (j 2) (cat top) (cset ((= {^ nothing}))))",
        ),
        ("a k", "((a ((k \"word\"))))", "\"word\""),
        (
            "a",
            "((a ((x ((k 1))) (y {b}) (pattern (x {a x k} {^2 b} {^2 c} dots)))) (b ((k 2))) (c ((k 3))))",
            "((x ((k 1))) (y ((k 2))) (pattern (x {x k} {y} dots)))",
        ),
        (
            "a",
            "((a ((x ((k 1))) (cset ((+ {a x} {b}))))) (b ((k 2))))",
            "((x ((k 1))) (cset ((+ {x}))))",
        ),
    ] {
        assert_eq!(select(path, input).expect(0), format!("{part}\n"), "{input}");
    }
}

#[test]
fn a_missing_part_or_a_wrong_path_is_named() {
    for path in ["b", "a k deeper", "a other", "cset"] {
        let message = format!("the result has no FD or leaf at {{{path}}}");
        assert_eq!(select(path, "((a ((k 1))))").expect_error(1, &message), "<fail>\n");
    }
    for (path, cause) in [("^ a", "cannot climb"), ("{a", "`}` is missing"), ("a ~0", "count")] {
        select(path, "").expect_error(2, cause);
    }
    let json = run("chooser.lisp --engine=interpreter --select verb --output=json", EVENT);
    assert_eq!(json.expect(0), "{\"line\":1,\"fd\":\"((lex \\\"chase\\\"))\"}\n");
    run("chooser.lisp --engine=interpreter --select verb --output=dot", EVENT)
        .expect_error(1, "no picture");
}

#[test]
fn a_value_of_another_kind_is_no_pattern() {
    for (input, text) in [
        ("%opaque% (x (a b)) (pattern {x})", "<unknown cat TOP: nil>.\n"),
        ("(pattern (a)) (cset {pattern})", "A.\n"),
    ] {
        let sandbox = sandbox().with("g.fuf", "((cat top))");
        let ended = sandbox
            .fufcc("run g.fuf --engine=interpreter")
            .feed(&format!("((a ((cat phrase) (lex \"a\"))) {input})"));
        assert_eq!(ended.expect(0), text);
    }
}
