//! Each snapshot holds a source and all that is reported about it.

use crate::load;

macro_rules! reports {
    ($($name:ident: $source:expr,)*) => {$(
        #[test]
        fn $name() {
            let source = $source.trim_start();
            insta::assert_snapshot!(format!("{source}-----\n{}", load(source).rendered()));
        }
    )*};
}

reports! {
    missing_parenthesis: "
(def-alt kind
  (((cat np)
    (head ((cat noun))
    (pattern (head)))
   ((cat vp))))

((:! kind) (a))
",
    extra_parenthesis: "
((alt (((cat np)
        (head ((cat noun))))
        (pattern (head)))
       ((cat vp)))))
",
    one_missing_and_one_extra: "
(def-conj a (x 1)
(def-conj b (y 2)))
((:& a) (:& b) (z {^ w)))
",
    open_string: r#"
((lex "dog)
 (gloss "a pet"))
"#,
    curly_quotes: "
((lex “big dog”) (gloss \"a “pet”\")) ; “fine”
",
    bad_tokens: "
(def-conj a (x {^y}) (y #\\Nope) (z ,w) (v . 1 2) (u '))
(def-conj b (x #S(f)) (y 1/0))
((:& a))
#| never closed
",
    malformed_pairs: r#"
((head (cat noun))
 (((number plural)) x)
 stray
 (a #(over b))
 (b {a ^ c})
 (pattern (a "b"))
 (cset ((* a)))
 (alt (:order :backwards) (:wait 3) (x))
 (opt (:wait a) ((b 1))))
"#,
    tolerated_faults: "
(def-conj part (a 1))
((:! part)
 (a b c)
 (alt (:indx a) (:index {^ a}) (((a 1) ((a 2))) nil))
 (alt todo))
",
    error_in_a_macro: "
(defmacro inner (name) `(def-conj ,name (a ,(first name))))
(defmacro outer (name) `(inner ,name))
(outer x)
(outer x)
(defclass point () (x y))
((cat s))
",
    cycles: "
(define-feature-type a (b))
(define-feature-type b (a))
(def-alt one (((:& two))))
(def-conj two (:! one))
((:! one))
",
    refused_features: "
(setq *use-given* nil *agenda-policy* :keep *ignore-control* t)
((a remove) (rset {b}))
",
    control_outside_the_subset: "
(defun down (n) (or (zerop n) (down (1- n))))
((control (down #@{^ n}))
 (test (setq seen t))
 (control (string-upcase #@{^ lex})))
",
    no_grammar: "
(defun helper () 1)
",
    several_setup_functions: "
(defun small () (setq *u-grammar* '((a 1))))
(defun large () (setq *u-grammar* '((a 2))))
",
}

#[test]
fn a_very_long_line_is_named_but_not_quoted() {
    let rendered = load(&format!("({} (é #(x)))", "(é 1)".repeat(100))).rendered();
    assert!(rendered.contains("g.fuf:1:506: here") && rendered.len() < 200, "{rendered}");
}

#[test]
fn colour_is_optional() {
    let loaded = load("(oops)");
    let has_colour =
        |colour| loaded.diagnostics[0].render(&loaded.sources, colour).contains('\x1b');
    assert!(has_colour(true) && !has_colour(false));
}
