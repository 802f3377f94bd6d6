//! Files, systems and set-up functions.

use fufcc_frontend::fuf::LoadOptions;

use crate::{Loaded, load, load_files};

fn load_first(files: &[(&str, &str)]) -> Loaded {
    load_files(files, 1, &LoadOptions::default())
}

#[test]
fn the_one_setup_function_of_each_file_is_called() {
    let files = [
        (
            "g.lisp",
            "(defun other (x) (setq *u-grammar* x)) (defun go () (other '((a 1)))) (defun idle () (loop))",
        ),
        (
            "t.lisp",
            "(defun tests () (clear-tests) (def-test t1 \"A.\" ((a 1)))) (defun run () (trace-off) (test))",
        ),
    ];
    let loaded = load_files(&files, 2, &LoadOptions::default());
    assert_eq!((loaded.grammar().as_str(), loaded.program.tests.len()), ("a: 1", 1));
}

#[test]
fn nothing_is_called_in_a_file_that_sets_a_grammar() {
    assert_eq!(load("((a 1)) (defun other () (setq *u-grammar* '((a 2))))").grammar(), "a: 1");
}

#[test]
fn trying_a_function_leaves_no_trace() {
    let loaded = load(
        "(defvar *cell* (list 1)) (defvar *n* 1) (defvar *table* (make-hash-table))
         (let ((seen 1))
           (defun meddle ()
             (incf seen) (incf *n*) (incf (car *cell*)) (setf (gethash 'k *table*) 2)
             (store-plurals '((\"a\" \"b\"))) (define-feature-type x (y))
             (print *u-grammar*) (undefined))
           (defun setup ()
             (setq *u-grammar*
                   `((a ,(incf seen)) (b ,*n*) (c ,(car *cell*)) (d ,(gethash 'k *table* 0))))))",
    );
    assert_eq!(loaded.grammar(), "a: 2, b: 1, c: 1, d: 0");
    assert!(loaded.program.lexicon.is_empty() && loaded.program.types.is_empty());
}

#[test]
fn an_error_in_the_one_setup_function_is_reported() {
    let loaded = load("(defun setup () (car 1) (setq *u-grammar* '((a 1))))");
    assert_eq!(loaded.titles(), ["expected a list, found `1`"]);
}

#[test]
fn call_chooses_a_function() {
    let text =
        "(defun one () (setq *u-grammar* '((a 1)))) (defun two () (setq *u-grammar* '((a 2))))";
    let call = |name: &str| {
        load_files(
            &[("g", text)],
            1,
            &LoadOptions { calls: vec![name.into()], ..Default::default() },
        )
    };
    assert_eq!((call("TWO").grammar().as_str(), call("TWO").titles().len()), ("a: 2", 0));
    assert_eq!(call("three").titles()[0], "`--call three`: these files define no such function");
}

#[test]
fn a_system_loads_its_components_after_their_dependencies() {
    let system = r#"(asdf:defsystem #:s :depends-on (#:fuf54) :components
        ((:file "b" :depends-on ("parts")) (:static-file "README")
         (:module "parts" :serial t :components ((:file "a1") (:file "a2")))))
        (defmethod asdf:perform :after ((o asdf:load-op) c) (undefined))"#;
    let loaded = load_first(&[
        ("dir/s.asd", system),
        ("dir/parts/a1.lisp", "(defvar *order* '(a1))"),
        ("dir/parts/a2.lisp", "(push 'a2 *order*)"),
        ("dir/b.lisp", "(setq *u-grammar* `((pattern ,*order*)))"),
    ]);
    assert_eq!(loaded.grammar(), "pattern (a2 a1)");
}

#[test]
fn other_systems_must_be_given_earlier() {
    let (base, more) = (
        ("base.asd", "(defsystem :base) ((a 1))"),
        ("more.asd", "(defsystem :more :depends-on (\"base\"))"),
    );
    assert_eq!(load_files(&[base, more], 2, &LoadOptions::default()).grammar(), "a: 1");
    assert_eq!(load_first(&[more, base]).titles(), ["the system `base` is not loaded"]);
}

#[test]
fn load_and_require_look_beside_the_file() {
    let main = r#"(defvar *n* 0) (require "part") (require "part" "part.lisp") (load "./part.lisp")
                  (require "$fug5/top") (setq *u-grammar* `((n ,*n*)))"#;
    assert_eq!(
        load_first(&[("d/main.lisp", main), ("d/part.lisp", "(incf *n*)")]).grammar(),
        "n: 2"
    );
}

#[test]
fn loading_faults_are_named() {
    for (text, title) in [
        ("(load \"gone.lisp\")", "cannot read `gone.lisp`: no such file"),
        ("(load \"g\")", "`g.fuf` loads itself"),
        ("(defsystem s :components ((:file \"a\" :depends-on (\"a\"))))", "`a` depends on itself"),
        ("((a 1)) ((b 2))", "this file has more than one bare FD"),
        ("\0\0", "`g.fuf` is not source text: it holds NUL bytes"),
        ("", "these files define no grammar"),
    ] {
        assert_eq!(load(text).titles(), [title]);
    }
}
