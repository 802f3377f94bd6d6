//! A grammar's own lexicon code takes effect, and its other versions of FUF's functions are named.

use fufcc_frontend::fuf::LoadOptions;

use crate::{load, load_files};

/// The lexicon that `text` leaves, and the titles of its diagnostics.
fn lexicon(text: &str) -> (String, String) {
    let loaded = load(&format!("((cat s)) {text}"));
    let entries = loaded.program.lexicon.iter();
    let entries: Vec<_> =
        entries.map(|it| format!("{} {} {}", it.word, it.property, it.form)).collect();
    (entries.join(", "), loaded.titles().join("; "))
}

#[test]
fn a_grammars_own_lexicon_code_takes_effect() {
    for text in [
        r#"(setf (gethash "foot" *dictionary*) '((plural . "feet")))"#,
        r#"(lexstore "foot" 'plural "foots") (lexstore "foot" 'plural "feet")
           (lexstore "ox" 'plural "oxes") (lexstore "ox" 'plural nil)"#,
        r#"(defun lexstore (word what form)
             (push (cons what (string-downcase form)) (gethash word *dictionary*)))
           (store-plurals '(("foot" "FEET")))"#,
        r#"(defun store-plurals (rows) (lexstore "foot" 'plural "feet")) (initialize-lexicon)"#,
        r#"(defvar *dictionary* nil) (defvar *words* (make-hash-table :test 'equal))
           (defun lexstore (word what form) (setf (getf (gethash word *words*) what) form))
           (defun lexfetch (word what) (and (stringp word) (getf (gethash word *words*) what)))
           (store-plurals '(("foot" "feet")))"#,
        r#"(defvar *dictionary* '(("foot" "feet"))) (store-plurals *dictionary*)"#,
    ] {
        assert_eq!(lexicon(text), ("foot plural feet".into(), String::new()), "{text}");
    }
}

#[test]
fn the_newest_form_in_the_dictionary_comes_last() {
    let text = r#"(setf (gethash "a" *dictionary*) '((past . "new") (past . "old")))"#;
    assert_eq!(lexicon(text).0, "a past old, a past new");
}

#[test]
fn a_lexfetch_that_may_know_any_word_is_warned_of() {
    for body in [
        r#"(concatenate 'string word "-x")"#,
        r#"(if (equal word "ox") "oxes" (cdr (assoc what (gethash word *dictionary*))))"#,
        r#"(gethash (string-downcase word) *dictionary*)"#,
        r#""always""#,
    ] {
        let text =
            format!(r#"(lexstore "foot" 'plural "feet") (defun lexfetch (word what) {body})"#);
        let warning = "redefining FUF's function `lexfetch` has no effect";
        assert_eq!(lexicon(&text), ("foot plural feet".into(), warning.into()), "{body}");
    }
}

#[test]
fn each_file_gets_one_warning_with_all_its_names() {
    let files = [
        ("a.l", r#"((cat s)) (defun morph-noun (w) w) (load "b") (defun unify () 1) (load "b")"#),
        ("b.l", "(setf (symbol-function 'linearize) #'list) (defun helper () 1)"),
    ];
    assert_eq!(
        load_files(&files, 1, &LoadOptions::default()).titles(),
        [
            "redefining 2 of FUF's functions has no effect: `morph-noun`, `unify`",
            "redefining FUF's function `linearize` has no effect"
        ]
    );
}

#[test]
fn what_fuf_never_calls_or_fufcc_does_call_is_not_warned_of() {
    let text = "(defun do-tenses () 1) (defun default-external-function (path) nil)
                (defun store-verbs (rows) rows) (flet ((morph () 1)) (morph))";
    assert_eq!(lexicon(text).1, "");
}
