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
        ("'{^ #.(car '(a))}", "{^ A}"),
        (
            "(list (safe-assoc 'a '(a nil (b 1) (a . 2))) (safe-assoc \"a\" '((\"a\" 1))))",
            "((A . 2) NIL)",
        ),
        (
            "(list (safe-second '(a b)) (safe-second 'a) (string-append \"a\" \"b\"))",
            "(B A \"ab\")",
        ),
        (
            "(progn (lexstore \"a\" 'past \"b\") (prog1 (list (lexfetch \"a\" 'past) (lexfetch \"A\" 'past)) (clrhash *dictionary*)))",
            "(\"b\" NIL)",
        ),
        (
            "(mapcar #'fd-p '(a ((a {b}) (pattern (a b)) (opt ((c 1)))) (a b) ((a (b c))) ((pattern a)) ((alt a))))",
            "(T T NIL NIL NIL NIL)",
        ),
        (
            "(mapcar #'grammar-p '(((alt n (((a 1))))) ((a 1)) ((alt (((a (b c)))))) nil))",
            "(T NIL NIL NIL)",
        ),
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
        ("(ignore-errors (open \"f\"))", "`open` is not defined, or is outside the supported Lisp"),
        ("(ignore-errors (coerce 1 'float))", "`coerce` to `float` is not supported"),
        ("(handler-case 1 (warning () 2))", "`handler-case` of `warning` is not supported"),
        ("(handler-bind ((error #'print)) 1)", "`handler-bind` of `error` is not supported"),
        ("(defmethod area ((s square)) 1)", "`defmethod` of `area` is not supported"),
        (
            "(defstruct (s (:initial-offset 1)))",
            "the `defstruct` option `(:initial-offset 1)` is not supported",
        ),
        ("(defstruct (s (:include r)))", "there is no structure `r` to include"),
        ("(defstruct s a a)", "the slot `a` is defined twice"),
        ("(progn (defstruct s a) (s-a 1))", "expected a structure `s`, found `1`"),
        (
            "(progn (defstruct s (a 1 :read-only t)) (setf (s-a (make-s)) 2))",
            "`setf` of `s-a` is not supported",
        ),
        (
            "(progn (defstruct s a) (let ((s (make-s))) (setf (s-a s) (list s))))",
            "this would make a circular structure, which is not supported",
        ),
        (
            "(progn (defstruct s) (defmethod print-object ((s s) out) 1) (make-s))",
            "`#S(s)` is too large to print, or needs a structure's printer, which is never run",
        ),
        (
            "(make-pathname :directory '(:relative :wild))",
            "`:wild` is not supported at this point of a directory",
        ),
        (
            "(progn (ignore-errors (eval '(setq lost (car 1)))) lost)",
            "the variable `lost` has no value",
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
