//! The advice of `--explain`, and its warnings about a sentence that comes out.

use fufcc_tests::sandbox::{Ended, Feed};

use crate::sandbox;

const GRAMMAR: &str = r#"
(define-feature-type nominal (count name amount))
(def-conj phrase
  (alt number (((number singular)) ((number plural))))
  (head ((cat noun) (lex {^2 lex}) (number {^2 number}))))
(def-alt kind (:index cat)
  (((cat count) (lex given) (:& phrase)
    (alt definite (((definite yes) (article ((cat article) (lex "the"))))
                   ((definite no) (article ((cat article) (lex "some"))))))
    (pattern (article head)))
   ((cat name) (lex given) (:& phrase) (pattern (head)))))
(def-grammar g ()
  '((alt category
      (((cat clause)
        (fset (cat doer action goal tense pattern cset))
        (alt tense (((tense present)) ((tense past))))
        (doer ((cat nominal)))
        (action ((cat verb) (lex given) (tense {^2 tense}) (number {^2 doer number})))
        (alt (((goal none)) ((goal given) (goal ((cat nominal))))))
        (pattern (doer action goal)))
       ((cat nominal)
        (alt (((cat #(under amount))
               (quantity ((cat cardinal)))
               (unit ((cat noun) (number plural)))
               (pattern (quantity unit)))
              ((unit none) (:! kind)))))
       ((cat article))))))
"#;

fn explain(grammar: &str, input: &str) -> Ended {
    sandbox().with("g.fuf", grammar).fufcc("run g.fuf --explain").feed(input)
}

fn english(input: &str) -> Ended {
    sandbox().fufcc("run std:english --explain").feed(input)
}

fn runs(doer: &str) -> Ended {
    explain(GRAMMAR, &format!("((cat clause) (action === run) (doer {doer}))"))
}

#[track_caller]
fn assert_says(ended: Ended, status: i32, parts: &[&str]) -> String {
    for part in parts {
        assert!(ended.errors.contains(part), "no `{part}` in:\n{}", ended.errors);
    }
    ended.expect(status)
}

#[track_caller]
fn assert_advises(ended: Ended, advice: &str) {
    assert_eq!(assert_says(ended, 1, &[&format!("Help: {advice}\n")]), "<fail>\n");
}

#[test]
fn a_value_is_written_as_the_grammar_knows_it() {
    for (pair, change, sentence) in [
        (r#"(number "plural")"#, r#"`plural` (without quotes) for `"plural"`"#, "The foxes run."),
        ("(number pl)", "`plural` for `pl`", "The foxes run."),
        ("(definite false)", "`no` for `false`", "Some fox runs."),
        ("(definite 0)", "`no` for `0`", "Some fox runs."),
        ("(definite t)", "`yes` for `t`", "The fox runs."),
        (
            "(definite -) (number plrual)",
            "`plural` for `plrual` and `no` for `-`",
            "Some foxes run.",
        ),
    ] {
        let ended = runs(&format!("((cat count) (lex \"fox\") {pair})"));
        assert_advises(ended, &format!("with {change}, the input gives: {sentence}"));
    }
    let signs = "((cat noun) (lex \"fox\") (alt (((many -)) ((many +) (number plural)))))";
    assert_advises(
        explain(signs, r#"{"many": true}"#),
        "with `+` for `true`, the input gives: Foxes.",
    );
    assert_advises(
        english(r#"((subject "Al") (verb sing))"#),
        r#"with `"sing"` (in quotes) for `sing`, the input gives: Al sings."#,
    );
    assert_advises(
        english(r#"((subject ((noun "cat") (adjective "old") (pronoun "yes"))) (verb "sleep"))"#),
        r#"with `yes` (without quotes) for `"yes"`, the input loses "cat" and "old", and gives: It sleeps."#,
    );
    let ended = english("((subject Al) (verb sing) (tense pst) (negated true))");
    assert_says(ended, 1, &["`past` for `pst` and `yes` for `true` and", "Al did not sing."]);
}

#[test]
fn a_word_becomes_an_fd_and_an_fd_a_word() {
    let advice = r#"with `((cat count) (lex "fox"))` for `"fox"`, the input gives: The fox runs."#;
    assert_says(runs("\"fox\""), 1, &["error: {doer} is `\"fox\"`", advice, "`name` would do too"]);
    assert_advises(
        explain(GRAMMAR, r#"{"cat": "clause", "action": "run", "doer": {"lex": "fox"}}"#),
        r#"with `{"lex": "run"}` for `"run"`, the input gives: The fox runs."#,
    );
    assert_advises(
        english(r#"((subject "Al") (verb "sing") (modal === can))"#),
        r#"with `"can"` as the value of {modal}, the input gives: Al can sing."#,
    );
}

#[test]
fn a_neighbouring_category_is_offered() {
    assert_advises(
        runs(r#"((cat noun) (lex "fox"))"#),
        "with `count` for `noun` at {doer cat}, the input gives: The fox runs.",
    );
    let kin = "(define-feature-type thing (noun name))
        ((alt (((cat adj)) ((cat name) (head ((cat noun) (lex {^2 lex}))) (pattern (head)))
               ((cat s) (part ((alt (((cat adj)) ((cat name)))))) (pattern (part))))))";
    let ended = explain(kin, r#"((cat s) (part ((cat noun) (lex "Al"))))"#);
    assert_advises(ended, "with `name` for `noun` at {part cat}, the input gives: Al.");
}

#[test]
fn the_conflict_shown_is_the_one_that_the_advice_removes() {
    let ended = runs(r#"((cat amount) (unit === day) (quantity ((cat count) (lex "ten"))))"#);
    let title = "error: {doer quantity cat} is `count`, but the grammar needs `cardinal`";
    assert_says(ended, 1, &[title, "`cardinal` for `count` at {doer quantity cat}"]);
}

#[test]
fn a_feature_goes_where_the_grammar_reads_it() {
    for (object, advice) in [
        (r#"((noun "cat") (plural yes))"#, "`(number plural)` for `(plural yes)`"),
        (r#"((noun "cat") (tense past))"#, "{object tense} moved to the top"),
        (r#"((word "cat") (number plural))"#, "`lex` for `word` in {object}"),
    ] {
        let ended = english(&format!(r#"((subject "Al") (verb "see") (object {object}))"#));
        assert_says(ended, 1, &[&format!("Help: with {advice}, the input gives: Al s")]);
    }
    assert_advises(
        english(r#"{"subject": "Al", "verb": "sing", "negative": true}"#),
        "with `negated` for `negative`, the input gives: Al does not sing.",
    );
}

#[test]
fn lost_words_are_named_and_irregular_forms_are_not_lost() {
    let input = r#"((cat clause) (tense past) (action === go)
        (doer ((lex "mouse") (number plural))) (goal === home)
        (manner ((lex "fast") (degree === very))))"#;
    assert_advises(
        explain(GRAMMAR, input),
        r#"without {manner}, the input loses "fast" and "very", and gives: The mice went the home."#,
    );
}

#[test]
fn an_input_that_contradicts_itself_gets_advice() {
    let ended = runs(r#"((lex "fox") (number plural) (number plurl))"#);
    assert_says(
        ended,
        1,
        &["contradicts itself", "`plural` for `plurl`, the input gives: The foxes"],
    );
}

#[test]
fn a_vanished_phrase_is_traced_to_its_cause() {
    // The last resort is a pronoun, to which nothing gives a word.
    let grammar = r#"(define-feature-type np (pronoun))
        ((cat np)
         (alt (((one ((cat noun))) (other ((cat noun))) (link ((cat conj) (lex "and")))
                (pattern (one link other)))
               ((cat pronoun) (cset ((- one other)))))))"#;
    let input = r#"((cat np) (one ((cat noun) (lex "box"))) (other ((cat nuon) (lex "bag"))))"#;
    let parts = [
        "did you mean `noun`?",
        "error: the input has no word",
        "Help: with `noun` for `nuon`, the input gives: Box and bag.",
        "because: {other cat} is `nuon`, but the grammar needs `noun`",
    ];
    assert_eq!(assert_says(explain(grammar, input), 1, &parts), "<fail>\n");
}

#[test]
fn a_pattern_item_that_nothing_fills_is_warned_of() {
    let grammar = "((alt (((cat clause) (subject ((cat noun))) (verb ((cat verb)))
        (pattern (subjet verb adverb))))))";
    for input in [
        "((cat clause) (subject === dog) (verb === bark))",
        r#"{"cat": "clause", "subject": {"lex": "dog"}, "verb": {"lex": "bark"}}"#,
    ] {
        let parts = ["nothing fills `subjet`", "g.fuf:2:9", "did you mean `subject`?"];
        let ended = explain(grammar, input);
        assert_eq!(ended.errors.matches("warning").count(), 1, "{}", ended.errors);
        assert_eq!(assert_says(ended, 0, &parts), "Barks.\n");
    }
    let own = "((pattern (sbj verb)) (subject === dog) (verb === bark))";
    let ended = explain("((alt (((subject ((cat noun))) (verb ((cat verb)))))))", own);
    assert_says(ended, 0, &["nothing fills `sbj`", "did you mean `subject`?"]);
    assert_eq!(runs("((lex \"fox\"))").errors, "");
    let unlike = |pattern| {
        let grammar = format!("((doer ((cat noun))) (verb ((cat verb))) {pattern})");
        explain(&grammar, "((doer === dog) (verb === bark))")
    };
    assert_says(unlike("(pattern (subject verb))"), 0, &["did you mean `doer`?"]);
    let copied = "(head ((cat noun) (lex {^2 doer lex}))) (pattern (start head verb))";
    assert_eq!(unlike(copied).errors, "");
}

#[test]
fn a_category_with_no_pattern_is_named() {
    let grammar = "((alt (((cat np) (head ((cat noun) (lex {^2 lex})))))))";
    let (input, title) = ("((cat np) (lex \"pot\"))", "[no-pattern]: `np` has no pattern");
    let parts = [title, "g.fuf:1:8", "try giving it `(pattern (head))`"];
    assert_eq!(assert_says(explain(grammar, input), 0, &parts), "<unknown cat NP: pot>.\n");
    for option in ["--output=fd", "--select=head"] {
        let sandbox = sandbox().with("g.fuf", grammar);
        assert_eq!(sandbox.fufcc(&format!("run g.fuf --explain {option}")).feed(input).errors, "");
    }
}

#[test]
fn a_word_that_is_missing_or_unspoken_is_warned_of() {
    let grammar = "((alt (((cat s) (verb ((cat verb))) (opt ((subject ((cat noun)))))
        (pattern (subject verb))))))";
    let ended = explain(grammar, "((cat s) (subject \"dog\") (verb === bark))");
    let advice = r#"with `((cat noun) (lex "dog"))` for `"dog"`, the input gives: Dog barks."#;
    assert_eq!(assert_says(ended, 0, &["[unspoken-word]: {subject}", advice]), "Barks.\n");
    let ended = explain(grammar, "((cat s) (subject ((number plural))) (verb === bark))");
    assert_says(ended, 0, &["[no-word]", "{subject} needs only `lex`"]);
}
