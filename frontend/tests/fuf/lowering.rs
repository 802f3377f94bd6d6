//! Grammars and their trees.

use crate::load;

macro_rules! listings {
    ($($name:ident: $source:expr,)*) => {$(
        #[test]
        fn $name() {
            let loaded = load($source);
            insta::assert_snapshot!(format!("{}\n-----\n{}{}", $source.trim(), loaded.rendered(), loaded.listing()));
        }
    )*};
}

listings! {
    pairs: r#"
(%watch%
 (cat np) (lex "Dog") (size 1.5) (1 #\x) (a nil) (b) (c none) (d any) (e given)
 (f #(under g)) (f #(sunder g)) (head === Cat) (h {^ ^ i}) ({^2~ j ~2} {k}) ({} ((l m)))
 (list ~(x ((y z))))
 (fset (a 1)) (fset nil) (pattern (dots a (* {^ b c}) pound)) (pattern given) (pattern {^ a pattern})
 ({^ pattern} (a dots)) (cset ()) (cset (a {b})) (cset ((== a) (+ b) (- {^ c}))))
"#,
    disjunctions: r#"
((alt one (:index (a b)) (:demo "Which?~%") (:bk-class (k l)) (:wait (a {^ b} ({^ c} #(under d))))
      (:ignore-when gap) (:ignore-unless ((e given))) (:ignore-after 5)
   (((a 1)) none {^ b}))
 (alt (trace on two) (index on a) (bk-class k) (demo "Old") (((a 1))))
 (alt 3 (:index {a b}) (:wait a) (:order :random) (x y))
 (ralt (x y))
 (opt four (bk-class k) ((a 1)))
 (opt third))
"#,
    definitions: r#"
(def-conj unused (a 1))
(def-grammar g () '((:! number) (x ((:& both)))))
(def-alt number (((stale yes))))
(defmacro def-choice (name &rest values)
  `(def-alt ,name (:index ,name) ,(mapcar (lambda (v) `((,name ,v))) values)))
(def-choice number one many)
(def-conj both (:! number) (alt (((:& blank)))))
(def-conj blank)
"#,
    declarations: r#"
(define-feature-type gone (x))
(reset-typed-features)
(define-feature-type mood (a))
(define-feature-type mood (finite non-finite))
(define-bk-class 'manner '(m n))
(defun longer (a b) a)
(define-procedural-type 'span #'longer :syntax 'listp)
(define-procedural-type 'parts #'unify-cset)
(setq *cat-attribute* 'kind *cset-attribute* 'parts *any-at-unification* nil *morphology* :modern)
(register-categories-not-unified 'kind '(word mark))
(unregister-category-not-unified 'mark)
(store-verbs '(("swim" "swims" "swam" "swimming" "swum")))
(lexstore "ox" 'plural "oxen")
((span (1 "Two" :three)) (parts (a)))
"#,
    externals: r#"
(defun role (path) `((role ,(car (path-last path)))))
(defun owner (path) (second (reverse (path-l path))))
(defun depth (path) (path-len path))
(defun peek (path) (gdp *input* path))
(defvar *count* 0)
(defun counter (path) (incf *count*))
(defun refuse (path) :fail)
(defun maybe (path) '((alt (((a 1)) nil))))
(def-conj marked (mark #(external owner)))
((agent #(external role)) (x ((:& marked))) (y ((:& marked))) (:& marked)
 (a #(external depth)) ({a b} #(external depth)) (b #(external peek)) (c #(external counter))
 (d #(external host)) (e #(external refuse)) (f #(external maybe)) (g external))
"#,
    control_and_test: r#"
(defconstant +most+ (* 2 5))
(defun small (n &optional (most +most+)) (and (integerp n) (<= 0 n most)))
(defmacro value () '#@{^ value})
((control "always") (control (control-demo "~s" *input*))
 (control (small (value)))
 (control (member #@{^ a} '(x "y") :test #'equalp))
 (control (let* ((n (gdp *input* {n})) (m (1+ n))) (cond ((evenp m) t) ((zerop n)) (t nil))))
 (control (case #@{^ a} ((x y) 1) (t nil)))
 (test (unless (eq #@{^ a} 'none) (> (max 1 (abs #@{^ a})) (- 5 2)))))
"#,
    tests: r#"
(def-test first "old" ((cat old)))
(def-test 2 ("One." "Two.") ((Cat NP) (head === "Big \"Dog\"") (:& more) (:! pick)
                             (same {^2 a ~2}) (items ~(a ((b 1.50)) ~(c)))))
(def-test first "New." ((cat new)))
(def-conj more (a 1) (b #(under c)))
(def-alt pick (((d 1)) ((d 2))))
((cat any))
"#,
}

#[test]
fn lexical_categories_count_only_once_registered() {
    let categories = |more: &str| {
        let loaded = load(&format!("(setq *lexical-categories* '(word)) {more} ((cat s))"));
        loaded.program.settings.categories_not_unified.len()
    };
    assert_eq!((categories(""), categories("(register-categories-not-unified)")), (12, 1));
}

#[test]
fn a_list_in_the_graph_is_searched_element_by_element() {
    let loaded = load("((control (member 'x (top-fd-to-list #@{^ l}))))");
    assert!(loaded.grammar().contains("(equal x #@{^ l cdr cdr car})"));
    assert_eq!(
        loaded.titles(),
        ["a `control` or `test` sees only the first 12 elements of a list"]
    );
}

#[test]
fn spans_point_through_macros_into_the_source() {
    let source = "(defmacro g (pair) `(setq *u-grammar* '((a 1) ,pair)))\n(g (b 2))";
    let spans = load(source).program.grammar.into_iter().map(|constraint| constraint.span);
    let texts: Vec<_> = spans.map(|span| &source[span.start as usize..span.end as usize]).collect();
    assert_eq!(texts, ["(a 1)", "(b 2)"]);
}
