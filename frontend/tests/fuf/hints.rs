//! The advice that comes with common slips.

use fufcc_frontend::fuf::LoadOptions;

use crate::{load, load_files};

#[track_caller]
fn assert_hints(text: &str, advice: &str) {
    let loaded = load(text);
    let hint = loaded.diagnostics.first().and_then(|first| first.hint.as_deref());
    assert!(hint.is_some_and(|hint| hint.contains(advice)), "{text}\n{}", loaded.rendered());
}

#[test]
fn an_unquoted_fd_is_told_that_it_lacks_a_quote() {
    for text in [
        "(def-grammar g () ((cat np) (number singular)))",
        "(setq *u-grammar* ((alt (((cat np))))))",
        "(defvar *part* ((:! kind)))",
        "(defparameter *part* (%flag% (cat np)))",
        "(defun setup () (setf *u-grammar* ((cat np))))",
        "(let ((fd ~(a b))) fd)",
        "(store-plurals ((\"ox\" \"oxen\")))",
    ] {
        assert_hints(text, "a `'` is missing");
    }
}

#[test]
fn a_path_in_parentheses_is_shown_in_braces() {
    for (text, path) in [
        ("((head ((lex (^2 lex)))))", "`{^2 lex}`"),
        ("((head ((lex (^ ^ lex)))))", "`{^ ^ lex}`"),
        ("((head ((lex (^2~ a b)))))", "`{^2~ a b}`"),
        ("((head ((lex ((^2 lex))))))", "`{^2 lex}`"),
        ("((head (((^2 lex) x))))", "`{^2 lex}`"),
        ("((a 1) ((^2 lex) x))", "`{^2 lex}`"),
        ("((lex ^2 lex))", "`{^2 lex}`"),
        ("((pattern (a (^2 b))))", "`{^2 b}`"),
        ("((cset ((+ (^ b)))))", "`{^ b}`"),
        ("((alt (:wait (^2 a)) (((a 1)))))", "`{^2 a}`"),
        ("((alt (:wait (^ a)) (((a 1)))))", "in braces"),
        ("((control (numberp #@(^ a))))", "`{^ a}`"),
        ("((a 1)) (def-test t1 \"\" ((lex (^2 lex))))", "`{^2 lex}`"),
    ] {
        assert_hints(text, path);
    }
    assert_eq!(load("((lex {^2 lex}) (^a 1) (mark ^))").titles(), [""; 0]);
}

#[test]
fn a_misspelt_splice_is_given_the_near_name() {
    let definitions =
        "(def-conj subject (a 1)) (def-alt number (((a 1)))) (def-alt subjekt (((a 1))))";
    for (splice, advice) in [
        ("(:& subjet)", "did you mean `(:& subject)`?"),
        ("(:! subjet)", "did you mean `(:! subjekt)`?"),
        ("(:! nubmer)", "did you mean `(:! number)`?"),
        ("(:& number)", "`number` is a `def-alt`, not a `def-conj`: did you mean `(:! number)`?"),
        ("(:! subject)", "`subject` is a `def-conj`, not a `def-alt`"),
        ("(:& numbr)", "`number` is a `def-alt`, not a `def-conj`"),
    ] {
        assert_hints(&format!("{definitions} ({splice})"), advice);
    }
    assert_eq!(load(&format!("{definitions} ((:& tense))")).diagnostics[0].hint, None);
}

/// The titles for `files`, all given on the command line.
fn titles(files: &[(&str, &str)]) -> String {
    load_files(files, files.len(), &LoadOptions::default()).titles().join("; ")
}

const GRAMMAR: (&str, &str) = ("g.fuf", "((alt (((cat np)))))");

#[test]
fn an_input_among_the_sources_is_named() {
    let replaces = "`in` looks like an input, and replaces the grammar before it";
    assert_eq!(titles(&[GRAMMAR, ("in", "((cat np))")]), replaces);
    assert_eq!(titles(&[("g.fuf", "((cat np))"), ("in", "((cat np))")]), replaces);
    assert_eq!(
        titles(&[GRAMMAR, ("in", "((cat np)) ((cat s)) ((cat s))")]),
        format!("this file has more than one bare FD; {replaces}")
    );
    assert_eq!(
        titles(&[("in.fd", "((opt ((a 1))))"), GRAMMAR]),
        "`in.fd` looks like an input, and the grammar after it replaces it"
    );
    for json in ["{\"cat\": \"np\"}\n{\"cat\": \"s\"}", "\u{feff} [\n {\"cat\": \"np\"}]"] {
        assert_eq!(titles(&[GRAMMAR, ("in", json)]), "`in` is JSON, not a grammar");
    }
}

#[test]
fn a_grammar_that_is_a_bare_fd_is_no_input() {
    let bare = ("bare.fuf", "((cat np) (lex \"pot\"))");
    assert_eq!(titles(&[bare]), "");
    assert_eq!(titles(&[("defs", "(def-conj a (b 1))"), bare, ("t", "(def-test t1 \"\" ())")]), "");
    assert_eq!(titles(&[GRAMMAR, ("other.fuf", "((alt (((cat s)))))")]), "");
    assert_eq!(titles(&[GRAMMAR, ("other.fuf", "(store-plurals nil) ((cat s))")]), "");
}
