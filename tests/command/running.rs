//! `fufcc run` and `fufcc test`, on inputs too large or too slow in coming for a transcript.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::sync::mpsc;
use std::time::Duration;

use fufcc_tests::generate::{self, seeds};
use fufcc_tests::sandbox::{ENGINES, Feed, POWERPC};

use crate::{CAT, THE_CAT, sandbox};

#[test]
fn each_result_comes_before_the_next_input_is_sent() {
    let sandbox = sandbox();
    sandbox.fufcc("std:tiny -O0").feed("").expect(0);
    for mut command in [sandbox.command("./tiny", ""), sandbox.fufcc("run std:tiny --jobs 2")] {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut pipe, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || {
            BufReader::new(output).lines().try_for_each(|it| sender.send(it))
        });
        for _ in 0..3 {
            pipe.write_all(CAT.as_bytes()).unwrap();
            let line =
                lines.recv_timeout(Duration::from_secs(60)).expect("the result is held back");
            assert_eq!(line.unwrap(), THE_CAT.trim());
        }
        drop(pipe);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn jobs_keep_the_order_of_results_errors_and_random_choices() {
    let grammar = "((cat phrase) (pattern (a b)) (a ((cat phrase) (lex {^2 lex})))
        (b ((cat phrase) (lex ((ralt (\"x\" \"y\" \"z\")))))) (cset ((- a b))))";
    let input = |number| match number % 100 {
        7 => "((cat other))\n".to_owned(),
        9 => "((lex))\n".to_owned(),
        _ => format!("((lex \"{number}\"))\n"),
    };
    let (sandbox, inputs) =
        (sandbox().with("g.fuf", grammar), (0..5000).map(input).collect::<String>());
    let [alone, together] = [1, 4].map(|jobs| {
        sandbox.fufcc(&format!("run g.fuf --engine=native --jobs {jobs}")).feed(&inputs)
    });
    assert!(alone == together);
    let output = alone.expect_error(1, "<stdin>:4910: error");
    assert_eq!(output.lines().count(), 5000);
    for (number, line) in output.lines().enumerate().filter(|(_, line)| !line.starts_with('<')) {
        assert!(line.starts_with(&format!("{number} ")), "{number}: {line}");
    }
}

#[test]
fn the_store_grows_for_a_long_list() {
    let words: Vec<_> = (0..20_000).map(|number| format!("w{number}")).collect();
    let items: String =
        words.iter().map(|word| format!("((cat phrase) (lex \"{word}\"))")).collect();
    let grammar = "((cat list) (alt (((cdr none)) ((cdr ((cat list)))))) (pattern (car cdr)))";
    let sandbox = sandbox().with("g.fuf", grammar);
    let inputs = format!("((cat list) (car ((cat phrase) (lex \"Go\"))) (cdr ~({items})))\n");
    for (name, engine) in ENGINES {
        let output = sandbox.fufcc("run g.fuf").args(engine).feed(&inputs).expect(0);
        assert!(output == format!("Go {}.\n", words.join(" ")), "{name}");
    }
}

#[test]
fn an_input_over_the_size_limit_spares_its_neighbours() {
    let inputs = format!("{CAT}((lex \"{}\"))\n{CAT}", "x".repeat(2 << 20));
    let ended = sandbox().fufcc("run std:tiny --engine=interpreter --max-input 1").feed(&inputs);
    let output = ended.expect_error(1, "<stdin>:2: error: this input is larger than 1 MiB");
    assert_eq!(output, format!("{THE_CAT}<limit>\n{THE_CAT}"));
}

#[test]
fn tests_are_counted_and_failures_shown() {
    let tests = format!(
        "(def-test lower \"the cat.\" {CAT})(def-test either (\"A cat.\" \"The cat.\") {CAT})"
    );
    let sandbox = sandbox().with("t.fuf", &tests);
    for (name, engine) in ENGINES {
        let ended = sandbox.fufcc("test std:tiny t.fuf").args(engine).feed("");
        assert_eq!(ended.expect(0), "5 passed, 0 failed\n", "{name}");
    }
    assert_eq!(
        sandbox.fufcc("test std:tiny t.fuf --match-case").feed("").expect(1),
        "FAILED lower (t.fuf:1)\n  expected: the cat.\n    actual: The cat.\n4 passed, 1 failed\n"
    );
}

#[test]
fn call_chooses_a_set_up_function() {
    let function = |name| format!("(defun {name} () (setq *u-grammar* '((by {name}))))");
    let sandbox = sandbox().with("g.lisp", &(function("one") + &function("two")));
    let run = |options| {
        sandbox.fufcc("run g.lisp --engine=interpreter --output=fd").args(options).feed("((a b))")
    };
    assert_eq!(run(["--call=two"]).expect(0), "((a b) (by two))\n");
    run(["--seed=0"]).expect_error(2, "--call");
}

#[test]
fn bk_class_cuts_the_search_and_keeps_the_result() {
    let sandbox = sandbox().with("g.fuf", include_str!("../cases/fuf/bk-class.fuf"));
    let backtracks = |options| {
        let ended = sandbox
            .fufcc(options)
            .arg("--engine=native")
            .feed("((cat clause) (manner ((kind quick))))");
        let count = ended.errors.lines().find_map(|line| line.strip_prefix("backtracks: "));
        let count: u32 = count.expect("statistics").parse().unwrap();
        assert_eq!(ended.expect(0), "Dash.\n");
        count
    };
    let (with, without) =
        (backtracks("run g.fuf --stats"), backtracks("run g.fuf --stats --no-bk-class"));
    assert!(with * 4 < without, "{with} backtracks with the class, {without} without");
}

/// The same code takes the same steps on every target, so even the limits must agree.
#[test]
fn powerpc_agrees_with_the_interpreter_on_generated_grammars() {
    for seed in seeds(6) {
        let case = generate::case(seed);
        let sandbox = sandbox().with("g.fuf", &case.grammar);
        let [expected, actual] = ["--engine=interpreter", POWERPC].map(|engine| {
            let mut command = sandbox.fufcc("run g.fuf --all=8 --limit=300 --output=fd");
            command.arg(engine).feed(&case.inputs.join("\n"))
        });
        assert!(expected.output.lines().count() >= case.inputs.len(), "{expected:?}");
        assert_eq!(expected, actual, "FUFCC_SEED={seed}");
    }
}
