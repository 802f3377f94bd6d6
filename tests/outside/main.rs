//! FUF 5.4's own grammars and tests, unmodified.
//!
//! They run if `FUF_HOME` names a checkout of FUF, and show as ignored otherwise. `FUF_VARIANTS`
//! names a file of further `def-test`s for SURGE, whose letter case must match too. `FUF_MUTANTS`
//! names a file in which each line has an input for SURGE, a tab, and FUF's result.

mod advice;
mod ale;
mod loaders;

use std::env;
use std::path::{Path, PathBuf};

use fufcc_tests::sandbox::{ENGINES, Feed, Sandbox};
use libtest_mimic::{Arguments, Trial};

const SURGE: &str = "surge/code/surge22.asd surge/inputs/surge22-test.asd";
/// Those that FUF 5.4 fails too.
const GR10_FAILURES: &str = "t3 t4bis t7 t7bis t36 t50 t54 t62 t68 t70 t74 t76 t77";

/// Takes the checkout, and the options that choose an engine.
type Check = Box<dyn Fn(&Path, &[&str]) + Send>;

fn main() {
    let home = variable("FUF_HOME");
    let mut trials = ale::trials();
    trials.extend(loaders::trials());
    trials.extend(advice::trials());
    for (engine, options) in ENGINES {
        for (name, check) in checks() {
            let lacks = |check, file| name == check && variable(file).is_none();
            let is_ignored = home.is_none()
                || lacks("variants", "FUF_VARIANTS")
                || lacks("mutants", "FUF_MUTANTS");
            let home = home.clone();
            let trial = Trial::test(format!("{name}::{engine}"), move || {
                check(&home.ok_or("FUF_HOME is not set")?, options);
                Ok(())
            });
            trials.push(trial.with_ignored_flag(is_ignored));
        }
    }
    let standalone = Trial::test("standalone", {
        let home = home.clone();
        move || home.map(|home| programs_stand_alone(&home)).ok_or("FUF_HOME is not set".into())
    });
    trials.push(standalone.with_ignored_flag(home.is_none()));
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn checks() -> Vec<(String, Check)> {
    let mut checks: Vec<(String, Check)> = Vec::new();
    for (number, total) in
        [(0, 4), (1, 4), (2, 1), (3, 4), (4, 37), (6, 41), (8, 81), (9, 213), (10, 159)]
    {
        let check = move |home: &Path, engine: &[&str]| {
            let may_fail = if number == 10 { GR10_FAILURES } else { "" };
            passes(&example(home, number), engine, total, may_fail);
        };
        checks.push((format!("gr{number}"), Box::new(check)));
    }
    checks.push(("gr5".into(), Box::new(appends_lists)));
    checks.push(("gr7".into(), Box::new(bk_class_cuts_the_search)));
    let surge = |home: &Path, engine: &[&str]| passes(&within(home, SURGE), engine, 646, "");
    checks.push(("surge".into(), Box::new(surge)));
    checks.push(("variants".into(), Box::new(matches_variants)));
    checks.push(("mutants".into(), Box::new(matches_mutants)));
    checks.push(("two-stages".into(), Box::new(follows_a_chooser)));
    checks.push(("slips".into(), Box::new(answers_slips)));
    checks
}

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).map(|path| std::path::absolute(path).unwrap())
}

fn sandbox() -> Sandbox {
    Sandbox::new(env!("CARGO_BIN_EXE_fufcc"))
}

fn within(home: &Path, files: &str) -> Vec<PathBuf> {
    files.split_whitespace().map(|file| home.join(file)).collect()
}

fn example(home: &Path, number: u32) -> Vec<PathBuf> {
    let times = if number >= 8 { "tpat.lisp" } else { "" };
    within(&home.join("examples"), &format!("{times} gr{number}.lisp ir{number}.lisp"))
}

/// The number of tests, and the report's line on each that failed.
fn score(report: &str) -> (usize, Vec<&str>) {
    let failed: Vec<_> = report.lines().filter_map(|line| line.strip_prefix("FAILED ")).collect();
    let summary = report.lines().last().unwrap_or_default();
    let passed = summary.strip_suffix(&format!(" passed, {} failed", failed.len()));
    (passed.expect("a summary").parse::<usize>().unwrap() + failed.len(), failed)
}

fn passes(files: &[PathBuf], engine: &[&str], total: usize, may_fail: &str) {
    for seed in 0..3 {
        let ended =
            sandbox().fufcc(&format!("test --seed={seed}")).args(files).args(engine).feed("");
        assert_ne!(ended.output, "", "{}", ended.errors);
        let (count, mut failed) = score(&ended.output);
        failed
            .retain(|line| !may_fail.split(' ').any(|name| line.starts_with(&format!("{name} "))));
        assert_eq!((count, failed), (total, vec![]), "seed {seed}:\n{}", ended.output);
    }
}

fn matches_variants(home: &Path, engine: &[&str]) {
    let variants = &variable("FUF_VARIANTS").expect("FUF_VARIANTS is not set");
    let sandbox = sandbox().with("clear.lisp", "(clear-tests)");
    let mut command = sandbox.fufcc("test --match-case");
    command.args(within(home, SURGE)).arg("clear.lisp").arg(variants).args(engine);
    let total = std::fs::read_to_string(variants).unwrap().matches("\n(def-test").count();
    assert_eq!(command.feed("").expect(0), format!("{total} passed, 0 failed\n"));
}

/// A line that meets a `ralt` gives FUF's sentence only with some seeds.
fn matches_mutants(home: &Path, engine: &[&str]) {
    let table =
        std::fs::read_to_string(variable("FUF_MUTANTS").expect("FUF_MUTANTS is not set")).unwrap();
    let (inputs, expected): (Vec<_>, Vec<_>) =
        table.lines().map(|line| line.split_once('\t').unwrap()).unzip();
    let run = |seed| {
        let mut command = sandbox().fufcc(&format!("run --lines --exit-zero --seed={seed}"));
        command
            .current_dir(home)
            .args(within(home, SURGE))
            .args(engine)
            .feed(&inputs.join("\n"))
            .expect(0)
    };
    let mut unmatched: Vec<_> = expected.into_iter().enumerate().collect();
    for seed in 0..16 {
        let output = run(seed);
        let results: Vec<_> = output.lines().collect();
        unmatched.retain(|&(index, expected)| results[index] != expected);
        if unmatched.is_empty() {
            break;
        }
    }
    assert_eq!(unmatched, []);
}

fn follows_a_chooser(home: &Path, engine: &[&str]) {
    let sandbox = sandbox().with("chooser.lisp", include_str!("chooser.lisp"));
    let chosen =
        sandbox.fufcc("run chooser.lisp --output=fd").args(engine).feed(include_str!("chooser.fd"));
    let ended = sandbox.fufcc("run").args(within(home, SURGE)).args(engine).feed(&chosen.expect(0));
    assert_eq!(ended.expect(0), "The cat chases the mice.\n");
}

/// The first two have no sentence in FUF either. For the others, FUF's has a fault of its own.
fn answers_slips(home: &Path, engine: &[&str]) {
    let ended = sandbox()
        .fufcc("run")
        .args(within(home, SURGE))
        .args(engine)
        .feed(include_str!("slips.fd"));
    let expected = "<fail>\n<fail>\nWhat does Al win and when is the game.\n1234567.89 dollars.\n";
    assert_eq!(ended.expect_error(1, "{partic affected distinct ~2} would vanish"), expected);
}

fn appends_lists(home: &Path, engine: &[&str]) {
    // The sentence spells out `z`.
    let input = r#"((cat append)
        (x ~(((cat phrase) (lex "one")) ((cat phrase) (lex "two"))))
        (y ~(((cat phrase) (lex "three"))))
        (pattern ({z ~1} {z ~2} {z ~3})))"#;
    let ended = sandbox().fufcc("run").arg(home.join("examples/gr5.lisp")).args(engine).feed(input);
    assert_eq!(ended.expect(0), "One two three.\n");
}

/// Without its classes, gr7 gives the same sentence or else searches until it meets the limit.
fn bk_class_cuts_the_search(home: &Path, engine: &[&str]) {
    let run = |options: &str| {
        let ended = sandbox().fufcc(options).args(example(home, 7)).args(engine).feed("");
        let line = ended.errors.lines().find_map(|line| line.strip_prefix("backtracks: "));
        (line.expect("statistics").parse::<u64>().unwrap(), ended.output)
    };
    for seed in 0..3 {
        let (with, report) = run(&format!("test --stats --seed={seed}"));
        assert_eq!(report, "5 passed, 0 failed\n");
        let (without, report) =
            run(&format!("test --stats --seed={seed} --limit=20000 --no-bk-class"));
        assert!(!report.contains("actual:") && !report.ends_with("5 failed\n"), "{report}");
        assert!(with < without, "{with} backtracks with bk-classes, {without} without");
    }
}

fn programs_stand_alone(home: &Path) {
    let (sandbox, sentence) = (sandbox(), "The cat.\n");
    for (grammar, input) in [
        ("examples/gr4.lisp", r#"((cat np) (head ((lex "cat"))) (definite yes))"#),
        ("surge/code/surge22.asd", r#"((cat common) (lex "cat"))"#),
    ] {
        sandbox.fufcc("-o realizer").arg(home.join(grammar)).feed("").expect(0);
        assert_eq!(sandbox.command("./realizer", "").env_clear().feed(input).expect(0), sentence);
    }
}
