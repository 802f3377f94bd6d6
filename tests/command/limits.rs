//! Inputs and grammars that get out of hand, under a cap of 2 GiB on the address space.

use std::process::Command;

use fufcc_tests::sandbox::{Ended, Feed, Sandbox};

use crate::sandbox;

const RUNAWAY: &str = include_str!("runaway.fuf");
const NEXT: &str = "((cat phrase) (lex \"next\"))\n";
const INTERPRET: &str = "\"$FUFCC\" run --engine=interpreter";

/// Runs a shell command. The cap on processor time turns a hang into a failure.
pub fn capped(sandbox: &Sandbox, script: &str) -> Command {
    let mut command = sandbox.command("bash", "-c");
    command.arg(format!("ulimit -v 2097152 -t 100; {script}"));
    command.env("FUFCC", env!("CARGO_BIN_EXE_fufcc"));
    command
}

/// `template` once for each number below `count`, with `#` as that number and `@` as the next.
pub fn numbered(count: usize, template: &str) -> String {
    let one = |n: usize| template.replace('#', &n.to_string()).replace('@', &(n + 1).to_string());
    (0..count).map(one).collect()
}

fn nested(count: usize, open: &str, middle: &str, close: &str) -> String {
    [&open.repeat(count), middle, &close.repeat(count)].concat()
}

fn word(pairs: &str) -> String {
    format!("((cat phrase) (lex \"ok\") {pairs})")
}

fn compiled() -> Sandbox {
    compiled_with("")
}

fn compiled_with(declarations: &str) -> Sandbox {
    let sandbox = sandbox().with("g.fuf", &format!("{declarations} {RUNAWAY}"));
    sandbox.fufcc("g.fuf -O0 -o g").feed("").expect(0);
    sandbox
}

/// A name, options, an input, its last line of output, and a part of its message.
type Case = (&'static str, &'static str, String, &'static str, &'static str);

/// Each case must end as it says, and the input after it must run.
fn assert_cases(sandbox: &Sandbox, command: &str, cases: Vec<Case>) {
    let mut faults = String::new();
    for (name, options, input, line, message) in cases {
        let script = format!("{command} {options}");
        let Ended { status, output, errors } =
            capped(sandbox, &script).feed(&format!("{input}\n{NEXT}"));
        let last: Vec<_> = output.lines().rev().take(2).collect();
        let is_right = matches!(last[..], [next, own] if next.to_lowercase().contains("next") && own.starts_with(line));
        if !is_right || !errors.contains(message) || status != Some((!message.is_empty()).into()) {
            faults +=
                &format!("{name}: {status:?}, {:.200}, {errors:.300}\n", last.join(" after "));
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

fn runaways() -> Vec<Case> {
    let of = |cat| format!("((cat {cat}) (lex \"{}\"))", "x".repeat(2000));
    let doubling = |lex: &str| {
        let levels = numbered(40, "(n# ((pattern (a b)) (a {n@}) (b {n@})))");
        format!(
            "((cat phrase) (pattern (n0)) (cset ((= x))) {levels} (n40 ((cat phrase) (lex \"{lex}\"))))"
        )
    };
    let choices = numbered(60, "(a# ((alt (1 2))))");
    vec![
        ("open brackets", "", "(".repeat(500_000), "<error>", "error"),
        ("recursion", "--max-memory 16", of("deep"), "<limit>", "recurse without end"),
        ("exponential search", "--limit 200000", of("exponential"), "<limit>", "200000 steps"),
        (
            "exponential input",
            "--limit 200000",
            word(&(choices + "(lex 1)")),
            "<limit>",
            "200000 steps",
        ),
        (
            "search in time",
            "--limit 9999999999 --max-time 0.2",
            of("exponential"),
            "<limit>",
            "0.2 seconds",
        ),
        ("all solutions", "--all --max-output 1", of("prolific"), "<limit>", "--max-output"),
        ("names", "--max-memory 8", of("copying"), "<limit>", "--max-memory"),
        ("cyclic FD", "", word("(a ((b {a}))) (c ((b {c}))) (a {c}) (self {})"), "Ok.", ""),
        (
            "cyclic pattern",
            "--max-constituents 9999",
            word("(pattern (self)) (self {})"),
            "<limit>",
            "9999 constituents",
        ),
        (
            "doubling pattern",
            "--max-constituents 9999",
            doubling(""),
            "<limit>",
            "--max-constituents",
        ),
        ("doubling text", "--max-output 1", doubling(&"x".repeat(9999)), "<limit>", "--max-output"),
        ("huge path", "", word("(a {~99999999999})"), "<error>", "steps in all"),
        ("huge input", "--max-input 1", word(&"(a 1)".repeat(300_000)), "<limit>", "--max-input"),
    ]
}

#[test]
fn runaway_inputs_are_stopped_in_the_compiler() {
    let mut cases = runaways();
    cases.push(("regress", "", "((cat repeating))".into(), "<limit>", "category `repeating`"));
    assert_cases(&sandbox().with("g.fuf", RUNAWAY), &format!("{INTERPRET} g.fuf"), cases);
}

#[test]
fn runaway_inputs_are_stopped_in_a_program() {
    let (mut cases, deep) = (runaways(), || "((cat deep))".to_owned());
    let unbounded = "--max-memory 2000 --limit 99999999 --max-time 99";
    cases.push(("recursion by default", "", deep(), "<limit>", "raises it"));
    cases.push(("recursion past the cap", unbounded, deep(), "<limit>", "out of memory"));
    assert_cases(&compiled(), "./g", cases);
}

#[test]
fn large_inputs_run() {
    let (many, ok) = (200_000, |name, pairs: String| (name, "", word(&pairs), "Ok.", ""));
    let names = numbered(many, "a# ");
    let json = nested(many, "{\"a\":", "1", "}");
    let cases = vec![
        ok("deep", nested(many, "(a (", "(b 1)", "))")),
        ok("wide", numbered(many, "(a# v#)")),
        ok("long list", format!("(l ~({names}))")),
        ok("long path", format!("({{{names}}} {{^{many} x}})")),
        ok("nested alts", nested(many, "(alt ((", "(b 1)", ")))")),
        ok(
            "wide fset",
            format!("(s ((fset ({names})) {} (fset ({names} z))))", numbered(many, "(a# 1)")),
        ),
        ok("wide cset", format!("(cset ((= {names}) (+ {names}) (- {})))", numbered(many, "b# "))),
        ok("wide pattern", format!("(s ((pattern ({names})) (pattern (dots a9 dots))))")),
        ok(
            "chain of links",
            format!("{} (cset ((+ {})))", numbered(many, "(a# {a@})"), "a0 ".repeat(many)),
        ),
        ("deep JSON", "", format!("{{\"cat\":\"phrase\",\"lex\":\"ok\",\"x\":{json}}}"), "Ok.", ""),
        (
            "many comment lines",
            "",
            "#+ignore\n".to_owned() + &"\n".repeat(2_000_000) + "x " + &word(""),
            "Ok.",
            "",
        ),
    ];
    assert_cases(&compiled(), "./g", cases);
}

/// The steps of each are few, but their work grows with the square of the input, or faster.
#[test]
fn work_that_takes_few_steps_is_stopped() {
    let many = 200_000;
    let timed = |name, input| (name, "--max-time 0.2", input, "<limit>", "--max-time");
    let large = |name, options, input| (name, options, input, "<limit>", "--max-output");
    let (chain, names) = (numbered(many, "(a# {a@})"), numbered(many, "a# "));
    let empty = nested(many, "(e (", "", "))");
    let [left, right] = ["dots a# ", "dots b# "].map(|item| numbered(20_000, item));
    let text = format!("(text \"{}\")", "x".repeat(1 << 20));
    let tags = format!(
        "(attributes ({})) (html ({}))",
        numbered(20_000, "(a# 1)"),
        numbered(20_000, "(t# {attributes})")
    );
    let cases = vec![
        timed("following links", word(&(chain + &"(a0 1)".repeat(many)))),
        timed(
            "testing for emptiness",
            word(&(empty.clone() + &"(alt (((e given)) ((x 1))))".repeat(many))),
        ),
        timed("blank items", word(&format!("{empty} (pattern ({}))", "e ".repeat(many)))),
        timed("cyclic wide pattern", word(&format!("(self {{}}) (pattern ({names} self))"))),
        timed("many csets", word(&numbered(many, "(cset ((+ a#)))"))),
        timed("two wide csets", word(&format!("(cset ({names})) (cset ({names}))"))),
        timed(
            "many fsets",
            word(&format!(
                "(s ((fset ({names})) {}))",
                numbered(many, "(alt (((fset (a#)) (x 1)) ()))")
            )),
        ),
        timed(
            "redoing a long input",
            word(&format!(
                "{} {} (lex 1)",
                numbered(30, "(c# ((alt (1 2))))"),
                "(b 1)".repeat(many)
            )),
        ),
        timed("climbing ancestors", "((cat climbing))".to_owned()),
        timed("asking frozen alts", "((cat frozen))".to_owned()),
        (
            "printing a deep FD",
            "--max-time 0.2 --output fd",
            word(&nested(many, "(e (", "(b 1)", "))")),
            "<limit>",
            "--max-time",
        ),
        (
            "interleaving patterns",
            "--limit 200000",
            word(&format!("(pattern ({left} y)) (pattern ({right} z))")),
            "<limit>",
            "200000 steps",
        ),
        (
            "paths in a pattern",
            "",
            word(&format!("(pattern ({}))", numbered(999, "{a# ~9000000}"))),
            "<error>",
            "steps in all",
        ),
        (
            "branches like annotations",
            "",
            word(&nested(many, "(alt (index (", "", ")))")),
            "<error>",
            "annotation",
        ),
        large("printing copies", "--output fd", word(&(text + &numbered(many, "(a# {text})")))),
        large("tags that share attributes", "", word(&tags)),
    ];
    assert_cases(&compiled_with("(define-bk-class 'far 'distant)"), "./g", cases);
}

#[test]
fn output_is_not_held_for_a_whole_batch() {
    let inputs = format!("((cat prolific) (lex {}))\n", "x".repeat(500)).repeat(50);
    let script = "ulimit -v 300000; ./g --all --max-output 8 -j 2 2>/dev/null | grep -c limit";
    assert_eq!(capped(&compiled(), script).feed(&inputs).expect(0), "50\n");
}

#[test]
fn the_limits_on_a_grammar_are_adjustable() {
    let chain = numbered(30, "(define-feature-type t# (t@))") + "((a t0))";
    let ladder = numbered(30, "(define-feature-type t# (shared))") + "((a t0))";
    for (option, low, high, grammar) in [
        ("--max-source", 1, 2, " ".repeat(1 << 20) + "((a 1))"),
        ("--max-nesting", 5000, 7000, format!("({})", nested(3000, "(a (", "(b 1)", "))"))),
        ("--max-nesting", 5000, 7000, format!("(({{{}}} 1))", "a ".repeat(6000))),
        ("--max-evaluation", 999, 99_999, "(dotimes (i 999) i) ((a 1))".to_owned()),
        ("--max-expansion", 99, 999, format!("({})", numbered(99, "(a# 1)"))),
        ("--max-types", 30, 31, chain),
        (
            "--max-types",
            9,
            10,
            format!("(define-feature-type t ({})) ((a t))", numbered(99, "c# ")),
        ),
        ("--max-types", 299, 300, ladder),
    ] {
        let sandbox = sandbox().with("g.fuf", &grammar);
        let run = |limit| capped(&sandbox, &format!("{INTERPRET} g.fuf {option} {limit}")).feed("");
        run(low).expect_error(2, option);
        run(high).expect(0);
    }
}

#[test]
fn large_grammars_are_checked_and_run() {
    let grammars = [
        nested(2400, "(a (", "(b 1)", "))"),
        nested(600, "(alt (((x 1) (x 2)) ((y 1) ", "(b 1)", ")))"),
        format!("(alt ({}))", numbered(1000, "((k v#))")),
        "(a t0) (a t999)".to_owned(),
    ];
    let types = numbered(1000, "(define-feature-type t# (t@))");
    for pairs in grammars {
        let sandbox = sandbox().with("g.fuf", &format!("{types} ({pairs})"));
        capped(&sandbox, "\"$FUFCC\" check g.fuf --allow all").feed("").expect(0);
        for command in [INTERPRET, "\"$FUFCC\" run -O0"] {
            assert_eq!(
                capped(&sandbox, &format!("{command} g.fuf")).feed(NEXT).expect(0),
                "Next.\n"
            );
        }
    }
}

#[test]
fn a_closed_pipe_ends_quietly_and_a_full_disk_does_not() {
    let sandbox = compiled();
    for command in ["./g", "./g -j 3", &format!("{INTERPRET} g.fuf")] {
        let endless =
            format!("yes '{}' | {command} | head -n 1; exit ${{PIPESTATUS[1]}}", NEXT.trim());
        let ended = capped(&sandbox, &endless).feed("");
        assert_eq!((ended.status, &*ended.output, &*ended.errors), (Some(0), "Next.\n", ""));
        let full = capped(&sandbox, &format!("{command} >/dev/full")).feed(NEXT);
        full.expect_error(2, "No space left on device");
    }
    for command in
        ["g.fuf --emit=m3 >/dev/full", "g.fuf -O0 -o /dev/full", "check --json bad.fuf >/dev/full"]
    {
        let ended = capped(&sandbox, &format!("\"$FUFCC\" {command}")).feed("");
        ended.expect_error(2, "No space left on device");
    }
}

#[test]
fn an_interrupt_leaves_the_old_output_and_nothing_else() {
    // One wide alt would be a table, and be compiled before the signal came.
    let long = format!("({})", numbered(8000, "(alt (((k# 1) (a# {^ k})) ((k# 2))))"));
    let sandbox = sandbox().with("g.fuf", &long).with("out", "old");
    let script = "FUFCC_CACHE=/dev/null timeout --preserve-status -s INT 1 \"$FUFCC\" -O3 g.fuf -o out; echo $? * $(cat out)";
    assert_eq!(capped(&sandbox, script).feed("").expect(0), "130 g.fuf out old\n");
}
