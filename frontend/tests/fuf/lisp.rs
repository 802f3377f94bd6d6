//! The compile-time Lisp.

use crate::load;

fn value_of(form: &str) -> String {
    let loaded = load(&format!("(store-plurals `((\"\" ,(prin1-to-string {form}))))\n((cat s))"));
    loaded
        .program
        .lexicon
        .first()
        .map_or_else(|| loaded.titles().join("; "), |entry| entry.form.clone())
}

#[test]
fn forms_have_their_common_lisp_values() {
    let cases = include_str!("lisp-cases.txt")
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with(';'));
    for case in cases {
        let (form, expected) = case.split_once(" => ").unwrap();
        assert_eq!(value_of(form), expected, "{form}");
    }
}

#[test]
fn paths_and_lists_have_fufs_syntax_and_functions() {
    for (form, expected) in [
        ("'{^3 a ~3 1}", "{^ ^ ^ A CDR CDR CAR 1}"),
        ("'({^~} {^2~ a} {})", "({^~} {^ ^ ^~ A} {})"),
        ("'~(a ~(b))", "((CAR A) (CDR ((CAR ((CAR B) (CDR NONE))) (CDR NONE))))"),
        ("'#@{^ a}", "(GDP *INPUT* (ABSOLUTE-PATH (QUOTE {^ A}) PATH))"),
        ("(path-append (make-path :l '(^ a)) (path-extend (path-butlast {b c}) 'd))", "{^ A B D}"),
        (
            "(list (path-last {a b}) (path-len {a b}) (path-cdr {a b}) (path-prefix {a b} {a}))",
            "((B) 2 {B} T)",
        ),
        ("(list (absolute-path {^~ x} {a l cdr car}) (absolute-path {x} {a}))", "({A X} {X})"),
        ("(progn (define-feature-type a (b)) (list (subsume 'a 'b) (subsume 'b 'a)))", "(T NIL)"),
    ] {
        assert_eq!(value_of(form), expected, "{form}");
    }
}

#[test]
fn misuse_is_named() {
    for (form, expected) in [
        ("(car 1)", "expected a list, found `1`"),
        ("(cons 1)", "`cons` takes 2 arguments, but is given 1"),
        ("((lambda (a) a))", "too few arguments for `lambda`, which takes `(a)`"),
        ("((lambda (&key a) a) :b 1)", "unknown keyword `:b` for `lambda`, which takes `(&key a)`"),
        ("(find 1 '(1) :start 1)", "the keyword `:start` is not supported here"),
        ("(/ 1 0)", "this arithmetic overflows 64 bits, or divides by zero"),
        ("(expt 10 30)", "this arithmetic overflows 64 bits, or divides by zero"),
        ("(format nil \"~r\" 1)", "the format directive `~r` is not supported"),
        ("(loop for a in nil and b in nil)", "`and` is not supported at this point of a `loop`"),
        ("(error \"no ~a\" 1)", "the program signals an error: no 1"),
        (
            "(open \"f\" :direction :output)",
            "`open` is not defined, or is outside the supported Lisp",
        ),
        ("(uni-fd '((cat s)))", "the unifier's graph is not available at compile time"),
        (
            "(let ((l (list 1))) (setf (cdr l) l))",
            "this would make a circular structure, which is not supported",
        ),
        (
            "(funcall (block b (lambda () (return-from b 1))))",
            "this is returned from a block that has ended",
        ),
    ] {
        assert_eq!(value_of(form), expected, "{form}");
    }
}
