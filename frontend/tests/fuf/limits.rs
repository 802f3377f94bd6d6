//! Large grammars load; runaway ones stop with one error.

use fufcc_frontend::fuf::{Limits, LoadOptions};

use crate::{load, load_files, with_stack};

fn assert_stops(text: &str, reason: &str) {
    let limits = Limits { evaluation_steps: 500_000, tree_size: 100_000, ..Limits::default() };
    let loaded = load_files(&[("g.fuf", text)], 1, &LoadOptions { limits, ..Default::default() });
    let titles = loaded.titles();
    assert!(titles.len() == 1 && titles[0].contains(reason), "{titles:?} for {text:.200}");
    assert!(loaded.rendered().len() < 3000);
    with_stack(|| drop(loaded));
}

#[test]
fn deep_text_is_refused() {
    assert_stops(&"(".repeat(500_000), "never closed");
    assert_stops(&("(".repeat(50_000) + &")".repeat(50_000)), "nest more than 5000");
    assert_stops(&("'".repeat(50_000) + "a"), "nest more than 5000");
    assert_stops(&"#|".repeat(50_000), "comment is never closed");
    assert_stops("((a {^999999999 b}))", "needs a count from 1 to 5000");
    assert_stops("((a {~99999999999999999999999}))", "needs a count from 1 to 5000");
}

#[test]
fn runaway_lisp_is_stopped() {
    assert_stops("(defmacro m () '(m)) (m)", "nests more than");
    assert_stops("(defmacro m (x) `(m (,x ,x))) (m 1)", "nests more than");
    assert_stops("(defun f () (f)) (f)", "nests more than");
    assert_stops(
        "(defun f (x) (loop for y in '(1) do (mapcar #'f '(1)))) (f 1)",
        "nests more than",
    );
    assert_stops("(defun f () (loop (dolist (x '(1)) (f)))) (f)", "nests more than");
    assert_stops("(loop) (loop)", "steps");
    assert_stops("(defun f () (ignore-errors (f))) (f)", "nests more than");
    assert_stops("(defstruct s (a (make-s))) (make-s)", "nests more than");
    assert_stops("((b 1)) (def-conj a (:& a)) (get-fd '((:& a)))", "nests more than");
    assert_stops("(loop (handler-case (loop) (error () nil)))", "steps");
    assert_stops("(loop (ignore-errors (load \"gone\")))", "steps");
    assert_stops("(let ((l (make-list 80000))) (loop (ignore-errors (+ l))))", "steps");
    assert_stops(
        "(let ((l (nconc (make-list 50000) 1))) (loop (ignore-errors (length l))))",
        "steps",
    );
    assert_stops("(loop (cd (format nil \"d~a\" (gensym))))", "steps");
    assert_stops("(defstruct s) (loop (defstruct (s (:include s))))", "steps");
    assert_stops("(let (x) (dotimes (i 99) (setq x `((a ,x) (b ,x)))) (fd-p x))", "steps");
    assert_stops("(let ((s \"a\")) (loop (setq s (concatenate 'string s s))))", "steps");
    assert_stops("(make-list 99999999999)", "steps");
    assert_stops("(let (x) (dotimes (i 99) (setq x (list x x))) (copy-tree x))", "steps");
}

#[test]
fn runaway_expansion_is_stopped() {
    let doubling: String =
        (0..60).map(|n| format!("(def-conj c{n} (:& c{0}) (:& c{0}))", n + 1)).collect();
    assert_stops(&format!("{doubling} (def-conj c60 (a 1)) ((:& c0))"), "more than 100000 parts");
    assert_stops(
        &format!("{doubling} (def-conj c60) ((a 1)) (def-test t \"\" ((:& c0)))"),
        "more than 100000 parts",
    );
    assert_stops(
        "(defun f (p) '((alt (#(external f))))) ((a #(external f)))",
        "nests more than 5000",
    );
    assert_stops("(defmacro m () '(not (m))) ((control (m)))", "more than 5000 operations");
    let squaring = "(x (* x x))".repeat(60);
    assert_stops(
        &format!("((control (let* ((x #@{{a}}) {squaring}) x)))"),
        "more than 5000 operations",
    );
    assert_stops(
        "(let (x) (dotimes (i 9999) (setq x `((a ,x)))) (setq *u-grammar* x))",
        "nests more than 5000",
    );
}

#[test]
fn large_generated_grammars_load() {
    let deep = "((alt (".repeat(600) + "x" + &")))".repeat(600);
    let wide: String = (0..5000).map(|n| format!("((lex w{n}))")).collect();
    let (path, items) = ("a ".repeat(900), "((n 1)) ".repeat(20_000));
    let text = format!(
        "((deep {deep}) (alt ({wide})) ({{{path}}} {{^900 b}})) (def-test t \"\" ((l ~({items}))))"
    );
    let loaded = load(&text);
    let listing = with_stack(|| loaded.listing());
    assert_eq!(listing.lines().filter(|line| line.trim() == "branch").count(), 5600);
    assert_eq!(loaded.program.tests[0].input, format!("((l ~({})))", items.trim_end()));
}

/// Every way to delete one character of a grammar, or to cut it short, loads or is refused.
#[test]
fn damaged_source_always_gives_a_grammar_or_an_error() {
    let text = "(defmacro m (a &key (b \"é\")) `(def-conj ,a (x ,b) ,@'((y ~(1 #\\a)))))\n(m c) #+x #|z|# q\n\
                ((alt n (:wait ({^2 a} #(under b))) (((:& c) (control (< #@{^ a} 2))))))";
    for (at, c) in text.char_indices() {
        for damaged in [text[..at].to_owned(), [&text[..at], &text[at + c.len_utf8()..]].concat()] {
            let loaded = load(&damaged);
            assert!(
                !loaded.program.grammar.is_empty() || loaded.rendered().contains("error"),
                "{damaged}"
            );
        }
    }
}

#[test]
fn unclosed_forms_in_a_row_are_errors_and_no_panic() {
    let text = "(a (b))\n(c d) (opt ((le(+| \"w\"))))e np (co\n(4(pattern (dot";
    for text in [text, "(a) (b c\n(d e\n(f g\n(h"] {
        let errors = fufcc_frontend::fuf::load_text(text).unwrap_err();
        assert!(errors.contains("grammar.fuf:"), "{errors}");
    }
}
