//! What matches, and how it is printed.

use fufcc_tests::sandbox::{ENGINES, Feed};

use super::run;
use crate::sandbox;

#[test]
fn the_standard_patterns_pass_their_tests_on_every_engine() {
    for (name, count) in
        [("noun-groups", 4), ("thesis-noun-groups", 5), ("german-np", 4), ("chunks", 2)]
    {
        for (engine, options) in ENGINES {
            let output =
                sandbox().fufcc(&format!("test std:{name}")).args(options).feed("").expect(0);
            assert_eq!(output, format!("{count} passed, 0 failed\n"), "{name} on {engine}");
        }
    }
}

#[test]
fn the_examples_of_the_manual_pass_their_tests() {
    let blocks = include_str!("../../../docs/patterns.md").split("```pat\n").skip(1);
    let examples: Vec<_> = blocks.filter_map(|block| block.split("```").next()).collect();
    assert_eq!(examples.len(), 4);
    for example in examples {
        sandbox()
            .with("p.pat", example)
            .fufcc("test p.pat --engine=interpreter")
            .feed("")
            .expect(0);
    }
}

#[test]
fn a_failed_test_shows_its_place_and_what_came_out() {
    let tests = "type N pattern P = N\ntest \"a/N\" => \"a\"\ntest \"\" => \"\"\ntest \"a\" => \"a\"\ntest \"b/N\" => \"[P b]\"";
    let output =
        sandbox().with("p.pat", tests).fufcc("test p.pat --engine=interpreter").feed("").expect(1);
    assert_eq!(
        output,
        "FAILED p.pat:2\n  expected: a\n    actual: [P a]\n\
         FAILED p.pat:3\n  expected: \n     error: it has no token\n\
         FAILED p.pat:4\n  expected: a\n     error: `a` is not of the form word/TAG\n\
         1 passed, 3 failed\n"
    );
}

#[test]
fn matches_overlap_but_are_not_contained() {
    let input = "a/NOUN b/NOUN c/NOUN d/VERB\n";
    let patterns = "pattern Two = NOUN{2} pattern All = NOUN+ | NOUN* ADJ?";
    assert_eq!(run(patterns, "", input).expect(0), "[All [Two a [Two b]Two c]] d\n");
    assert_eq!(
        run(patterns, "--output=iob", input).expect(0),
        "a\tB-All\nb\tI-All\nc\tI-All\nd\tO\n\n"
    );
    assert_eq!(run(patterns, "--output=counts", input).expect(0), "Two\t2\nAll\t1\n");
}

#[test]
fn captures_and_outputs_of_a_cascade_count_words() {
    let patterns = "type NP { Case: set Case }
        pattern NP = det:DET[Case = $c]? mods:ADJ* (ADJ | NOUN[Case = $c])+ => NP[Case = $c] | PRON => X
        level pattern PP = ADP[Case = $c] object:NP[Case = $c]";
    let input =
        "\nx/X\nin/ADP+Dat d\"er/DET+Nom|DET+Gen+Dat alten/ADJ Stadt/NOUN+Dat+Gen+Acc es/PRON\n";
    let span = |start, end, text| format!(r#""start":{start},"end":{end},"text":"{text}""#);
    let (phrase, det, mods) =
        (span(1, 4, r#"d\"er alten Stadt"#), span(1, 2, r#"d\"er"#), span(2, 3, "alten"));
    let (whole, last) = (span(0, 4, r#"in d\"er alten Stadt"#), span(4, 5, "es"));
    let expected = format!(
        r#"{{"sentence":1,"pattern":"PP",{whole},"captures":{{"object":{{{phrase}}}}}}}
{{"sentence":1,"pattern":"NP",{phrase},"captures":{{"det":{{{det}}},"mods":{{{mods}}}}},"output":{{"type":"NP","Case":["Dat","Gen"]}}}}
{{"sentence":1,"pattern":"NP",{last},"captures":{{}},"output":{{"type":"X"}}}}
"#
    );
    assert_eq!(run(patterns, "--output=json", input).expect(0), expected);
    let iob = run(patterns, "--output=iob", input).expect(0);
    assert!(
        iob.contains("in\tO\tB-PP\nd\"er\tB-NP\tI-PP\n") && iob.contains("es\tB-NP\tO\n"),
        "{iob}"
    );
}

#[test]
fn a_variable_can_name_an_embedded_matrix() {
    let patterns = "type Agr { n: set Number, g: Gender } type A, B { agr: Agr } pattern P = A[agr = $a] B[agr = $a]";
    let input = "a/A+sg+m b/B+sg+pl a/A+sg+m b/B+sg+f a/A+pl|A+sg+f b/B+sg+m\n";
    assert_eq!(run(patterns, "", input).expect(0), "[P a b] a b a b\n");
}

#[test]
fn texts_are_compared_exactly_or_in_lower_case() {
    let patterns =
        r#"pattern P = _[lower = "über" | "on"] NOUN[form = !"x" & !"y", xpos != "NNS"]"#;
    let input = "ÜBER/X a/NN On/X y/NN ON/X b/NNS ON/X X/NOUN\n";
    assert_eq!(run(patterns, "", input).expect(0), "[P ÜBER a] On y ON b [P ON X]\n");
}

#[test]
fn only_what_is_used_or_forced_is_kept() {
    let patterns =
        "type A { forced case: set Case, number: Number } type forced B type C pattern P = A";
    let output = run(patterns, "--output=readings", "w/A+Nom+Acc+sg|B|C\n").expect(0);
    assert_eq!(output, "w\tA[case=Nom|Acc]\tB\t(other)\n\n");
}

/// Backtracking would not end on these, and starting afresh at each token would take very long.
#[test]
fn a_long_ambiguous_sentence_is_matched_whole() {
    let patterns = "pattern A = (ADJ | NOUN | ADJ NOUN)* VERB pattern B = (ADJ[Case = $c] | NOUN[Case = $c])+ X
        pattern C = (ADJ | NOUN)* ADJ _{12} VERB";
    let input = "w/ADJ|NOUN ".repeat(10_000) + "end/VERB\n";
    let json = run(patterns, "--output=json", &input).expect(0);
    assert_eq!(json.lines().filter(|line| line.contains(r#""start":0,"end":10001,"#)).count(), 2);
    assert_eq!(json.lines().count(), 2);
}

#[test]
fn jobs_keep_the_order_and_the_counts() {
    let input: String = (0..20_000).map(|number| format!("{number}/NOUN x/X\n")).collect();
    let with = |options| run("pattern P = NOUN", options, &input).expect(0);
    assert_eq!(with("--output=json --jobs=3"), with("--output=json"));
    assert_eq!(with("--output=counts --jobs=3"), "P\t20000\n");
}
