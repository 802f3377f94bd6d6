//! `--explain`, `--trace`, `--profile`, the options of `fufcc test`, and pictures.

use fufcc_tests::sandbox::{Ended, Feed};

use crate::{CAT, sandbox};

/// `grammar` is the pairs of the grammar's FD, which starts on line 2.
fn run(setup: &str, grammar: &str, options: &str, input: &str) -> Ended {
    let text = format!("{setup}\n(setq *u-grammar* '({grammar}))");
    sandbox().with("g.fuf", &text).fufcc(&format!("run g.fuf {options}")).feed(input)
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    let mut rest = text;
    for part in parts {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no `{part}` in turn in:\n{text}")).1;
    }
}

#[track_caller]
fn assert_explains(grammar: &str, input: &str, parts: &[&str]) {
    let setup = "(setq *any-at-unification* nil) (define-feature-type animal (dog cat))";
    let ended = run(setup, grammar, "--explain", input);
    assert_has(&ended.errors, parts);
    assert_eq!(ended.expect(1), "<fail>\n");
}

#[test]
fn each_kind_of_conflict_is_named() {
    for (grammar, input, title) in [
        ("(a x) (b y)", "((a y))", "{a} is `y`, but the grammar needs `x`"),
        ("(a ((b given)))", "((a ((c 1))))", "{a b} has no value, but the grammar needs one"),
        ("(a #(under dog))", "((a animal))", "`animal`, but the grammar needs a kind of `dog`"),
        ("(a ((b x)))", "((a 1))", "{a} is `1`, but the grammar needs `x` at {a b}"),
        ("(a {b})", "((a ((n 1))) (b ((n 2))))", "{a n} is `1` and {b n} is `2`"),
        ("(fset (a b))", "((c 1))", "the grammar allows no `c` there"),
        ("(a ((fset (b)))) (a ((c 1)))", "((x 1))", "{a c} is ruled out by an fset"),
        ("(alt k (:index a) (((a 1)) ((a 2))))", "((a 3))", "no branch for that in alt k"),
        ("(pattern (a b))", "((pattern (b a)))", "is `(b a)`, but the grammar needs `(a b)`"),
        ("(control (< #@{^ n} 3))", "((n 5))", "{n} is `5`, but the grammar has a `control`"),
        ("(test (< #@{^ n} 3)) (n 4)", "((x 1))", "{n} is `4`, but the grammar has a `test`"),
        ("(a any) (b any)", "((a 1))", "{b} has no value, but the grammar needs one by the end"),
        ("(a 1)", "((b any))", "{b} has no value, but the input says `any`"),
        ("(a 1)", "((b 1) (c 2) (b 3))", "the input contradicts itself at {b}"),
        ("(a 1)", "()", "the input is empty"),
    ] {
        assert_explains(grammar, input, &["error: ", title]);
    }
}

#[test]
fn the_conflict_shown_is_neither_the_first_nor_the_last() {
    let grammar = "(alt top (((kind a)) \n((kind b) (opt ((x 1))) (y 1) \n(z 1)) \n((kind c))))";
    let parts = ["{z} is `2`", "<stdin>:1:18", "g.fuf:4", "alt top, branch 2 of 3"];
    assert_explains(grammar, "((kind b) (x 2) (z 2))", &parts);
}

#[test]
fn a_value_is_followed_through_conflations_to_its_line() {
    let grammar = "(b {a}) (c {b}) (c ((n 1)))";
    for (input, place) in [
        ("\n((x \")\") #| ( |# #+ignore (a 1)\n (a ((n 2))))", "<stdin>:3:7"),
        ("\n{\"x\": \"}\",\n \"a\": {\"n\": 2}}", "<stdin>:3:8"),
        ("(({a n} 2))", "<stdin>:1:6"),
    ] {
        assert_explains(grammar, input, &["{c n} is `2`", place, "`2` comes from here"]);
    }
    let copies = "(b {a}) (c {b}) (c 1)";
    assert_explains(copies, "((a 2))", &["<stdin>:1:3", "comes from here", "passed on here"]);
    assert_explains("(a dog) (a cat)", "((a animal))", &["is narrowed from", "`dog` is set here"]);
    assert_explains("(l ((cdr ((car 1)))))", "((l ~(1 2)))", &["<stdin>:1:9"]);
}

#[test]
fn advice_has_been_tried() {
    for (input, advice) in [
        (
            "((cat np) (lex \"cat\") (kind indefinit))",
            "`indefinite` for `indefinit`, the input gives: A cat.",
        ),
        (r#"{"cat": "np", "lex": "cat", "kind": "indefinit"}"#, "the input gives: A cat."),
        (
            "((cat np) (lex \"cat\") (kind plural))",
            "`number` for `kind`, the input gives: The cats.",
        ),
        ("((cat np) (lex \"cat\") (kind odd))", "`definite` for `odd` at {kind}, the input gives"),
        ("((cat np) (lex \"cat\") (head 1))", "without {head}, the input gives: The cat."),
        ("((cat clause) (subject === cat) (verb ((x 1))))", "{verb} needs only `lex`"),
        (
            r#"{"cat": "clause", "subject": {"lex": "cat"}, "verb": {"x": 1}}"#,
            "{verb} needs only `lex`",
        ),
    ] {
        sandbox().fufcc("run std:tiny --explain").feed(input).expect_error(1, advice);
    }
}

#[test]
fn a_guard_is_not_taken_for_a_missing_value() {
    let advice = |rival| {
        let grammar = format!("(b none) (alt (((a 1)) ((b {rival}))))");
        run("(setq *any-at-unification* nil)", &grammar, "--explain", "((a 2))").errors
    };
    assert_has(&advice("any"), &["try giving the input `b`"]);
    assert!(!advice("given").contains("try giving"));
}

#[test]
fn only_words_that_nothing_reads_are_warned_of() {
    let explain = |input| sandbox().fufcc("run std:tiny --explain").feed(input);
    let own = "((cat np) (lex \"cat\") (mine plural) (number {mine}) (html ((b +))))";
    assert_eq!(explain(own).errors, "");
    let ended = explain(r#"{"cat": "np", "lex": "cta", "adjectiv": {"odd": 1}}"#);
    assert_eq!(ended.errors.matches("warning").count(), 1);
    ended.expect_error(0, "did you mean `adjective`?");
}

#[test]
fn a_limit_is_explained_and_later_inputs_run() {
    let grammar = "(alt (((cat noun)) ((cat s) (alt (((a 1)) ((a 2)))) (alt (((b 1)) ((b 2)))) \
                   (pattern (c)) (c ((cat t))))))";
    let ended = run("", grammar, "--explain --limit 5", "((cat s)) ((cat noun) (lex \"x\"))");
    assert_has(&ended.errors, &["its limit", "{c cat} is `t`", "cut short"]);
    assert_eq!(ended.expect(1), "<limit>\nX.\n");
    let endless = "(cat s) (opt ((x given))) (c ((cat s)))";
    let ended = run("", endless, "--explain --profile --limit 3000", "((cat s))");
    assert_eq!(ended.expect(1), "<limit>\n");
}

#[test]
fn the_trace_follows_flags_and_ignore_clauses() {
    let grammar = "(a 1) %f% (b {a}) %f% (c 1) %trace-off% (alt hidden (((d 1)))) %trace-on% \
                   (alt skipped (:ignore-when ((alt probed (((a 2)) ((a 1)))))) (((e 1)))) \
                   (alt late (:wait z) (((z 1)))) %break%";
    let trace = |options| run("", grammar, options, "((x 1))").errors;
    let all = trace("--trace");
    let parts = ["{b} = {a}", "ignore alt skipped", "freeze alt late", "(c 1)", "as nothing else"];
    assert_has(&all, &parts);
    assert!(["{a} needs", "{c} needs", "hidden", "probed"].iter().all(|it| !all.contains(it)));
    assert_eq!(
        trace("--trace=HIDDEN --output=fd"),
        "input <stdin>:1\nconstituent {}\n  alt hidden: branch 1 of 1 (g.fuf:2)\nsolved\n"
    );
    assert_has(&trace("--trace=hiden"), &["did you mean `hidden`?"]);
}

#[test]
fn the_trace_is_filtered_by_category() {
    let ended = sandbox().fufcc("test std:tiny --only past --trace-cat=article").feed("");
    let headings: Vec<_> =
        ended.errors.lines().filter(|it| it.starts_with("constituent")).collect();
    assert_eq!(headings, ["constituent {object article}, cat article"]);
}

#[test]
fn tests_are_selected_by_name() {
    let test = |only| {
        sandbox().fufcc(&format!("test std:tiny --engine=interpreter --only {only}")).feed("")
    };
    assert_eq!(test("PAST,no*b").expect(0), "2 passed, 0 failed\n");
    assert_eq!(test("*e*e*").expect(0), "1 passed, 0 failed\n");
    test("past,agrement").expect_error(2, "did you mean `agreement`?");
}

#[test]
fn a_compiled_program_draws_but_does_not_debug() {
    let sandbox = sandbox();
    sandbox.fufcc("std:tiny -O0 -o tiny").feed("").expect(0);
    let program = sandbox.path("tiny").display().to_string();
    for option in ["--explain", "--trace=number", "--profile"] {
        sandbox.command(&program, option).feed(CAT).expect_error(2, "use `fufcc run");
    }
    let inputs =
        "((cat np) (lex \"\\\"odd\\\" & end\") (kind indefinite) (adjective === old)) ((cat x))";
    let draw = |kind| sandbox.command(&program, kind).feed(inputs).expect(1);
    let (graph, tree) = (draw("--output=dot"), draw("--output=dot-tree"));
    assert_has(&graph, &["[label=\"head\"]", "}\n// <fail>\n"]);
    assert_has(&tree, &["label=\"an\"", "label=\"old\"", "\\\"odd\\\" &amp; end"]);
    sandbox.command("dot", "-Tsvg").feed(&(graph + &tree)).expect(0);
}

#[test]
fn a_grammar_is_drawn() {
    let text = "(define-feature-type animal (pet wolf)) (define-feature-type pet (dog)) \
                (def-alt inner (((a 1)) ((a 2)))) (def-conj outer (:! inner)) (def-conj idle (b 1)) \
                (setq *u-grammar* '((:& outer)))";
    let sandbox = sandbox().with("g.fuf", text);
    let draw = |picture| sandbox.fufcc(&format!("g.fuf --emit=dot --draw={picture}")).feed("");
    let map = draw("definitions").expect(0);
    assert_has(&map, &["n0 [label=\"inner\"", "n1 -> n0", "grammar -> n1", "\"idle\"", "dashed"]);
    let (all, part) = (draw("types").expect(0), draw("type:pet").expect(0));
    assert_eq!([&all, &part].map(|picture| picture.matches("->").count()), [3, 1]);
    sandbox.command("dot", "-Tsvg").feed(&(map + &all + &part)).expect(0);
    draw("alt:iner").expect_error(2, "did you mean `inner`?");
}
