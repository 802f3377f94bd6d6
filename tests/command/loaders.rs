//! Other people's files: loaders, redefinitions of FUF's functions, and inputs given as sources.

use fufcc_tests::sandbox::{Feed, Sandbox};

use crate::sandbox;

const NOUNS: &str = "(setq *u-grammar*
  '((alt (((cat s) (w ((cat noun) (lex {^2 lex}) (number {^2 number}))) (pattern (w)))))))";
const CACTUS: &str = r#"((cat s) (lex "cactus") (number plural))"#;
const NP: &str = "((alt (((cat np) (head ((cat noun) (lex {^2 lex}))) (pattern (head))))))";
const POT: &str = "((cat np) (lex \"pot\"))\n";

/// The output and the messages for `CACTUS`, with `before` and `after` around the grammar.
fn realize(before: &str, after: &str) -> (String, String) {
    let sandbox = sandbox().with("g.lisp", &format!("{before}\n{NOUNS}\n{after}"));
    let ended = sandbox.fufcc("run g.lisp --engine=native").feed(CACTUS);
    let errors = ended.errors.clone();
    (ended.expect(0), errors)
}

#[test]
fn the_idioms_of_a_loader_are_accepted() {
    let before = "(unless (find-package :fug5) (make-package :fug5)) (in-package :fug5)";
    let after = r#"(safe-assoc 'a '((a 1))) (lexfetch "ox" 'plural) (fd-p '((a 1))) (grammar-p)"#;
    assert_eq!(realize(before, after), ("Cactuses.\n".into(), String::new()));
}

#[test]
fn a_grammars_own_lexicon_is_used() {
    let lexicon = r#"(setq *dictionary* (make-hash-table :test #'equal))
        (defun lexstore (word what form) (push (cons what form) (gethash word *dictionary*)))
        (lexstore "cactus" 'plural "cacti")"#;
    assert_eq!(realize("", lexicon), ("Cacti.\n".into(), String::new()));
}

#[test]
fn a_grammars_own_morphology_is_warned_of() {
    let morphology =
        r#"(defun morph-noun (word &rest more) (concatenate (quote string) word "-x"))"#;
    let (output, errors) = realize("", morphology);
    assert_eq!((output.as_str(), errors.matches("warning[").count()), ("Cactuses.\n", 1));
    let title = "warning[redefined-function]: redefining FUF's function `morph-noun` has no effect";
    assert!(errors.starts_with(title), "{errors}");
}

#[test]
fn a_loader_runs_from_any_folder_and_its_cd_is_not_the_processes() {
    let sandbox = sandbox();
    std::fs::create_dir_all(sandbox.path("kit/code")).unwrap();
    let loader = r#"(when (probe-file "code/") (cd "code/")) (load "nouns.l")"#;
    let sandbox = sandbox.with("kit/code/go.l", loader).with("kit/code/nouns.lisp", NOUNS);
    for (folder, loader) in [("kit", "code/go.l"), ("kit/code", "go.l"), ("", "kit/code/go.l")] {
        std::fs::write(sandbox.path(folder).join("in.fd"), CACTUS).unwrap();
        let mut command = sandbox.fufcc(&format!("run {loader} -i in.fd"));
        assert_eq!(command.current_dir(sandbox.path(folder)).feed("").expect(0), "Cactuses.\n");
    }
}

#[test]
fn an_unquoted_grammar_is_told_what_is_missing() {
    let sandbox = sandbox().with("g.fuf", "(def-grammar g () ((cat np) (number singular)))");
    sandbox.fufcc("check g.fuf").feed("").expect_error(2, "a `'` is missing");
}

#[test]
fn the_option_that_an_error_names_lets_evaluation_nest_deeper() {
    let deep = "(defun down (n) (if (zerop n) 0 (1+ (down (1- n))))) (down 9000) ((cat s))";
    let sandbox = sandbox().with("g.fuf", deep);
    sandbox.fufcc("check g.fuf").feed("").expect_error(2, "(--max-nesting raises the limit)");
    sandbox.fufcc("check g.fuf --max-nesting=7000").feed("").expect(0);
}

fn with_inputs() -> Sandbox {
    (sandbox().with("np.fuf", NP).with("input.fd", POT).with("two.fd", &POT.repeat(2)))
        .with("in.jsonl", "{\"cat\": \"np\"}\n")
        .with("tests.lisp", "(def-test t1 \"<fail>\" ((cat s)))")
}

#[test]
fn every_command_warns_of_an_input_given_as_a_source() {
    for command in ["check", "run", "test tests.lisp", "--emit=m3 -o out.m3"] {
        let ended = with_inputs().fufcc(&format!("{command} np.fuf input.fd")).feed("");
        assert!(ended.errors.contains("warning[input-as-source]"), "{command}: {}", ended.errors);
        ended.expect_error(0, "`-i input.fd`");
    }
    let right = with_inputs().fufcc("run np.fuf -i input.fd --deny=all").feed("");
    assert_eq!(right.expect(0), "Pot.\n");
}

#[test]
fn inputs_that_cannot_be_a_source_get_the_same_advice() {
    for (grammar, input) in [
        ("np.fuf", "two.fd"),
        ("np.fuf", "in.jsonl"),
        ("std:chunks", "a.conllu"),
        ("g.pl", "a.txt"),
    ] {
        let ended = with_inputs().fufcc(&format!("run {grammar} {input}")).feed("");
        ended.expect_error(2, &format!("`-i {input}`"));
    }
}

#[test]
fn lexfetch_knows_the_words_that_are_built_in() {
    let grammar = r#"(setq *u-grammar* `((cat phrase) (lex ,(format nil "~{~a~^ ~}"
        (mapcar (lambda (asked) (apply #'lexfetch asked))
                '(("ox" plural) ("dog" plural) ("go" past) ("give" present-participle) ("be" past)
                  ("good" comparative) ("he" plural) ("she" objective) ("ox" past)))))))"#;
    let ended =
        sandbox().with("g.lisp", grammar).fufcc("run g.lisp --engine=interpreter").feed("((a 1))");
    assert_eq!(ended.expect(0), "Oxen NIL went giving NIL better they her NIL.\n");
}
