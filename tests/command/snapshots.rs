//! Listings and diagnostics, as the command prints them.

use fufcc_tests::sandbox::{Feed, POWERPC};
use insta::assert_snapshot;

use crate::sandbox;

const GRAMMAR: &str = "\
((alt number (:index n)
   (((n one) (pattern (head)))
    ((n many) (head {^ all})))))
";

#[test]
fn m3_listing() {
    let sandbox = sandbox().with("g.fuf", GRAMMAR);
    let [plain, optimised] =
        ["-O0", "-O2"].map(|level| sandbox.fufcc("g.fuf --emit=m3").arg(level).feed("").expect(0));
    assert_snapshot!(format!("{GRAMMAR}----- -O0\n{plain}----- -O2\n{optimised}"));
}

/// For a fixed target, so that it is the same on every host. Only the grammar's own code is kept.
#[test]
fn llvm_ir_listing() {
    let sandbox = sandbox().with("g.fuf", "((alt number (((n one)) ((n many)))))");
    let listing = sandbox.fufcc("g.fuf -O0 --emit=llvm-ir").arg(POWERPC).feed("").expect(0);
    let start = listing.find("define ").expect("a function");
    let (function, _) = listing[start..].split_once("\n}").expect("its end");
    assert_snapshot!(function);
}

#[test]
fn diagnostics() {
    let grammar = "\
(def-alt voice (((voice active)) nil))
(def-conj clause (:! voise) (subject #(below np)))
(define-procedural-type 'tpattern 'unify-tpattern)
(setq *u-grammar* '((:& clause) (:! voice) (object {^ a ^})))
";
    let ended = sandbox().with("g.fuf", grammar).fufcc("check g.fuf").feed("");
    assert_eq!((ended.status, &*ended.output), (Some(2), ""));
    assert_snapshot!(format!("{grammar}-----\n{}", ended.errors));
}

#[test]
fn diagnostic_of_a_missing_parenthesis() {
    let grammar = "\
((alt (((cat clause)
        (subject ((cat np))
        (verb ((cat verb))))
       ((cat np)))))
";
    let ended = sandbox().with("g.fuf", grammar).fufcc("check g.fuf").feed("");
    assert_eq!(ended.status, Some(2));
    assert_snapshot!(format!("{grammar}-----\n{}", ended.errors));
}
