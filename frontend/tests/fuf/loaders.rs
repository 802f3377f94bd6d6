//! Loaders that were written for a Lisp system: where their files are found, and which is called.

use fufcc_frontend::fuf::LoadOptions;

use crate::{Loaded, load, load_files};

fn load_first(files: &[(&str, &str)]) -> Loaded {
    load_files(files, 1, &LoadOptions::default())
}

/// Whether `loader`, as the file `at`, reaches the grammar in the file `grammar`.
fn finds(at: &str, loader: &str, grammar: &str) -> bool {
    let loaded = load_first(&[(at, loader), (grammar, "((found yes))")]);
    loaded.diagnostics.is_empty() && loaded.grammar() == "found: yes"
}

#[test]
fn a_loader_that_starts_above_its_folder_is_found_from_anywhere() {
    let loader = r#"(load "code/part")"#;
    assert!(finds("code/go.l", loader, "code/part.l"));
    assert!(finds("/home/it/code/go.l", loader, "/home/it/code/part.l"));
    assert!(finds("go.l", loader, "../code/part.l"));
    assert!(!finds("/home/it/code/go.l", r#"(load "part")"#, "/home/it/part.l"));
}

#[test]
fn a_renamed_or_compiled_file_is_found_by_its_source() {
    for loader in [
        r#"(load "part.l" :external-format charset:iso-8859-1)"#,
        r#"(load "part.fasl")"#,
        r#"(load (compile-file "part"))"#,
        r#"(unless (probe-file "part.fasl") (compile-file "part.lisp"))
           (load (compile-file-pathname "part.lisp"))"#,
    ] {
        assert!(finds("d/go.l", loader, "d/part.lisp"), "{loader}");
    }
    let both = [("go", "(load \"p.l\")"), ("p.lisp", "((a 1))"), ("p.l", "((a 2))")];
    assert_eq!(load_first(&both).grammar(), "a: 2");
    assert!(!finds("go.l", r#"(load "part.txt")"#, "part.lisp"));
}

#[test]
fn compiling_a_file_does_not_load_it() {
    let loaded = load_first(&[("go", "((a 1)) (compile-file \"p\")"), ("p.l", "((a 2))")]);
    assert_eq!(loaded.grammar(), "a: 1");
    let titles = ["cannot read `gone.l`: no such file"];
    assert_eq!(load("((a 1)) (compile-file \"gone.l\")").titles(), titles);
}

#[test]
fn each_spelling_of_cd_changes_where_files_are_found() {
    for loader in [
        r#"(cd "a/b/") (load "part")"#,
        r#"(ext:cd "a") (ext:cd "c") (ext:cd "../b") (load "part")"#,
        r#"(cd "x/") (cd "a/b/") (load "part")"#,
        r#"(sb-posix:chdir "a/b") (require "part" "part.l")"#,
        r#"(setf (ext:default-directory) "a/b/") (load "part")"#,
        r#"(let ((*default-pathname-defaults* #p"a/b/")) (load "part"))"#,
        r#"(uiop:with-current-directory ("a/b") (load "part"))"#,
        r#"(cd (directory-namestring *load-truename*)) (cd "a/b") (load "part")"#,
        r#"(load (merge-pathnames "a/b/part" #.(or *compile-file-truename* *load-truename*)))"#,
        r#"(load (make-pathname :name "part" :type "l"
                  :directory (append (pathname-directory *load-pathname*) '("a" "b"))))"#,
    ] {
        assert!(finds("go.l", loader, "a/b/part.l"), "{loader}");
        assert!(finds("../d/go.l", loader, "../d/a/b/part.l"), "{loader}");
    }
}

#[test]
fn the_current_folder_comes_first_until_it_is_left() {
    let loader = r#"(defvar *seen* nil)
        (let ((old *default-pathname-defaults*)) (cd "sub") (load "p") (cd old)) (load "p")
        (uiop:with-current-directory ("sub") (load "p")) (load "p")
        (setq *u-grammar* `((pattern ,(reverse *seen*))))"#;
    let files = [("go", loader), ("p.l", "(push 'top *seen*)"), ("sub/p.l", "(push 'sub *seen*)")];
    assert_eq!(load_first(&files).grammar(), "pattern (sub top sub top)");
}

#[test]
fn a_folder_of_another_machine_falls_back_on_the_loaders() {
    assert!(finds("d/go.l", r#"(cd "c:/Users/me/") (load "part")"#, "d/part.l"));
}

#[test]
fn a_called_function_finds_files_beside_its_own() {
    let files = [("d/go.l", r#"(defun go () (load "part"))"#), ("d/part.l", "((a 1))")];
    let options = LoadOptions { calls: vec!["go".into()], ..Default::default() };
    assert_eq!(load_files(&files, 1, &options).grammar(), "a: 1");
}

#[test]
fn a_system_is_found_in_the_central_registry() {
    let loader = r#"(push #p"lib/" asdf:*central-registry*) (asdf:oos 'asdf:load-op :s)"#;
    let system = r#"(defsystem :s :components ((:file "part")))"#;
    let files = [("go", loader), ("lib/s.asd", system), ("lib/part.lisp", "((a 1))")];
    assert_eq!(load_first(&files).grammar(), "a: 1");
}

#[test]
fn a_failed_require_may_be_tried_again() {
    let loader = r#"(or (ignore-errors (require "part")) (require "part" "lib/part"))"#;
    assert!(finds("go.l", loader, "lib/part.l"));
}

#[test]
fn the_package_is_restored_after_a_file() {
    let loader =
        r#"(in-package :cl-user) (load "p") (setq *u-grammar* `((p ,(package-name *package*))))"#;
    let loaded = load_first(&[("go", loader), ("p.l", "(in-package 'other)")]);
    assert_eq!(loaded.grammar(), "p: \"COMMON-LISP-USER\"");
}

#[test]
fn of_several_loaders_the_fullest_is_called() {
    let with = |loader| {
        load_first(&[
            ("go", loader),
            ("top.l", "((:& part))"),
            ("part.l", "(def-conj part (a 1))"),
            ("other.l", "((b 2))"),
            ("tests.l", "(def-test t1 \"A.\" ((a 1)))"),
        ])
    };
    let loaded = with(
        r#"(defun some-parts () (load "top")) (defun all-parts () (load "part") (load "top"))
           (defun examples () (load "tests"))"#,
    );
    assert_eq!((loaded.grammar().as_str(), loaded.titles().len()), ("a: 1", 0));
    let rivals = with(r#"(defun one () (load "part") (load "top")) (defun two () (load "other"))"#);
    assert_eq!(
        rivals.titles(),
        ["several functions would set a grammar or tests, so none is called"]
    );
}

#[test]
fn get_fd_lets_a_later_file_rewrite_the_definitions() {
    let loaded = load(
        "(def-conj inner (a \"old\")) (def-conj outer (b ((:& inner))) (:& gone))
         (setq *u-grammar* (subst \"new\" \"old\" (get-fd '((:& outer))) :test #'equal))",
    );
    assert!(loaded.grammar().contains("a: \"new\""), "{}", loaded.grammar());
    assert_eq!(loaded.titles(), ["there is no `def-conj` named `gone`"]);
    assert!(loaded.program.definitions.iter().all(|definition| definition.is_used));
}
