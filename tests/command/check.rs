//! `fufcc check`, and the options that choose warnings.

use fufcc_tests::sandbox::Feed;
use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::sandbox;

fn warnings(grammar: &str) -> String {
    let ended = sandbox().with("g.fuf", grammar).fufcc("check g.fuf").feed("");
    assert_eq!(ended.status, Some(0), "{}", ended.errors);
    ended.errors
}

macro_rules! snapshots {
    ($($name:ident: $grammar:literal)*) => {$(
        #[test]
        fn $name() {
            assert_snapshot!(format!("{}\n-----\n{}", $grammar, warnings($grammar)));
        }
    )*};
}

snapshots! {
    unused_definitions: "\
(def-conj used (a 1))
(def-conj only-tested (b 1))
(def-conj unused (:& only-in-unused))
(def-conj only-in-unused (c 1))
((:& used) (:& missing))
(def-test t \"\" ((:& only-tested)))"

    dead_branches: "\
((number plural)
 (head ((fset (lex))))
 (alt (((number singular))
       ((head ((case given))))
       ((number ((value 2))))
       ((x 1) (x {^ number}))
       ((y 1)))))"

    a_spliced_branch_is_dead_only_if_it_is_everywhere: "\
(def-alt size
  (((n one))
   ((n two))
   ((n three))))
((a ((n one) (:! size)))
 (b ((n two) (:! size))))"

    a_grammar_that_cannot_succeed: "\
((a 1)
 (a 2))"

    shadowed_branches: "\
(define-feature-type np (pronoun noun))
((alt (((cat np))
       ((cat pronoun) (case given))))
 (alt (((x given))
       ((x 1))
       ((x given) (y 1)))))"

    indexes: "\
(define-feature-type animal (cat-pet))
(define-feature-type pet (cat-pet))
((alt (:index kind)
   (((kind animal))
    ((kind ((name given))))))
 (alt (:index mood)
   (((verb ((mood finite))))
    ((verb ((mood bare)))))))"

    endless_waits: "\
(define-feature-type finite (declarative))
((mood bare)
 (alt (:wait (({^ mood} #(under finite)))) (((a 1))))
 (alt (:wait tnese) (((tense past))))
 (alt (:wait (({^ tense} #(sunder past)))) (((a 1))))
 (alt (:wait tense) (((a 1)))))"

    ambiguous_meets: "\
(define-feature-type place (home office))
(define-feature-type goal (home office))
(define-feature-type role (goal))
((to goal))"

    climbs_above_the_root: "\
((alt (((cat s)
        (subject ((cat np) (number {^3 number})))
        (verb ((number {^2 number}))))
       ((cat np)
        (case {^3 case})
        ({focus} ((of {^4 topic})))))))"

    likely_typos: "\
((a ((number plural) (arg1 x)))
 (b ((number plural) (arg1 x)))
 (c ((number plural) (arg1 x)))
 (d ((nubmer plurl) (arg2 x))))"

    unfilled_pattern_items: "\
((alt (((cat clause) (subject ((cat noun))) (verb ((cat verb) (number {^2 subject number})))
        (pattern (subjet verb adverb)))
       ((cat np) (article ((cat det) (lex \"the\"))) (head ((cat noun)))
        (pattern (determiner head)))
       ((cat pp) (prep ((lex given)))
        (pattern (prep {^ compl haed}))
        (compl ((cat np)))))))"

    run_time_unifiers: "\
(define-procedural-type 'span 'longer)
(define-procedural-type 'tpattern 'unify-tpattern)
(define-procedural-type 'parts 'unify-cset)
(setq *cset-attribute* 'parts)
((span 1) (parts (a)) (tpattern ((:rt0 :precedes :st))))"
}

#[test]
fn an_item_that_an_input_may_fill_gets_no_warning() {
    for grammar in [
        "((verb ((cat verb))) (pattern (subject verb adverb)))",
        "((object ((cat noun))) (pattern (object objects)))",
        "((a ((part1 x))) (pattern (part2)))",
        "((agent ((cat noun))) (head {^ agent}) (pattern (head adverb)))",
        "((fset (subjet subject)) (subject ((cat noun))) (pattern (subjet)))",
        "((subject ((cat noun))) (pattern (subjet))) (def-test t \"\" ((subjet === dog)))",
    ] {
        assert_eq!(warnings(grammar), "", "{grammar}");
    }
}

#[test]
fn sound_grammars_get_no_warning() {
    for grammar in ["std:tiny", "std:english"] {
        assert_eq!(sandbox().fufcc(&format!("check {grammar} --deny all")).feed("").errors, "");
    }
    let specific_first = "(define-feature-type np (noun)) ((alt (((cat noun)) ((cat np)))))";
    for grammar in [specific_first, "((ralt (((a 1)) ((a 1) (b 1)))))", "((opt ((a 1))))"] {
        assert_eq!(warnings(grammar), "");
    }
}

#[test]
fn a_type_cycle_is_an_error() {
    let grammar = "(define-feature-type a (b)) (define-feature-type b (a)) ((x a))";
    let ended = sandbox().with("g.fuf", grammar).fufcc("check g.fuf --allow all").feed("");
    ended.expect_error(2, "is a subtype of itself");
}

const TWO_FAULTS: &str =
    "(def-conj idle (a 1))\n((:& gone) (b 1))\n(def-test t \"<fail>\" ((b 2)))";

#[test]
fn warnings_are_allowed_and_denied_by_name() {
    let sandbox = sandbox().with("g.fuf", TWO_FAULTS);
    let (undefined, unused) = ("[undefined-definition]", "[unused-definition]");
    let [warned, denied] = ["warning", "error"].map(|kind| move |name| format!("{kind}{name}"));
    let run = "run --engine=interpreter g.fuf";
    for (command, options, expected) in [
        ("check g.fuf", "", vec![warned(undefined), warned(unused)]),
        ("check g.fuf", "--allow undefined-definition,unused-definition", vec![]),
        ("check g.fuf", "--deny all", vec![denied(undefined), denied(unused)]),
        ("check g.fuf", "--deny all --allow unused-definition", vec![denied(undefined)]),
        ("check g.fuf", "--allow all --deny unused-definition", vec![denied(unused)]),
        (run, "", vec![warned(undefined)]),
        (run, "--allow undefined-definition", vec![]),
        (run, "--deny unused-definition", vec![warned(undefined), denied(unused)]),
        ("test --engine=interpreter g.fuf", "--deny undefined-definition", vec![denied(undefined)]),
        ("g.fuf --emit=m3", "--deny undefined-definition", vec![denied(undefined)]),
    ] {
        let ended = sandbox.fufcc(&format!("{command} {options}")).feed("");
        let lines = ended.errors.lines().filter(|line| !line.starts_with([' ', '─']));
        let headings: Vec<_> = lines.filter_map(|line| line.split(':').next()).collect();
        assert_eq!(headings, expected, "{command} {options}");
        let is_denied = expected.iter().any(|heading| heading.starts_with("error"));
        ended.expect(if is_denied { 2 } else { 0 });
    }
    sandbox.fufcc("check g.fuf --allow dead-brunch").feed("").expect_error(2, "'dead-branch'");
}

#[test]
fn json_has_a_line_for_each_diagnostic() {
    let sandbox = sandbox().with("g.fuf", TWO_FAULTS).with("bad.fuf", "((a");
    let ended = sandbox.fufcc("check g.fuf --json --deny unused-definition").feed("");
    assert_eq!(ended.errors, "");
    let parse = |output: String| -> Vec<Value> {
        output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    };
    let found = parse(ended.expect(2));
    let label = json!({
        "file": "g.fuf",
        "start": {"line": 2, "column": 6},
        "end": {"line": 2, "column": 10},
        "message": "this splices nothing",
    });
    let expected = json!({
        "severity": "warning",
        "name": "undefined-definition",
        "message": "there is no `def-conj` named `gone`",
        "labels": [label],
        "hint": null,
    });
    assert_eq!((found.len(), &found[0], &found[1]["severity"]), (2, &expected, &json!("error")));
    let found = parse(sandbox.fufcc("check bad.fuf --json").feed("").expect(2));
    assert_eq!([&found[0]["severity"], &found[0]["name"]], [&json!("error"), &Value::Null]);
}

#[test]
fn the_manual_describes_every_warning() {
    for name in [fufcc_frontend::fuf::WARNINGS, fufcc_midend::fuf::lint::WARNINGS].concat() {
        assert!(include_str!("../../docs/check.md").contains(&format!("| `{name}` |")), "{name}");
    }
}
