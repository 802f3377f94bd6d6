//! The input formats, well-formed and not.

use fufcc_tests::sandbox::Feed;

use super::run;
use crate::sandbox;

const PLURALS: &str = "pattern P = ADJ* NOUN[Number == Plur | Dual]";

/// Spaces stand for tabs, and a line gets its last four columns.
fn conllu(text: &str) -> String {
    let line = |line: &str| match line.is_empty() || line.starts_with('#') {
        true => format!("{line}\n"),
        false => format!("{line} 0 dep _ _\n").replace(' ', "\t"),
    };
    text.lines().map(line).collect()
}

#[test]
fn conllu_counts_syntactic_words() {
    let input = conllu(
        "# a block of comments\n\n# text = …\n1-2 zum _ _ _ _\n1 zu zu ADP _ _\n2 dem der DET _ _\n\
         2.1 e e NOUN _ Number=Plur\n3 Uhren Uhr NOUN _ Case=Dat|Number=Dual,Plur\n\
         4 Zeit Zeit NOUN _ Number=Plur,Sing\n\n\n1 # # NOUN _ Number=Plur",
    );
    let expected = r##"{"sentence":0,"pattern":"P","start":2,"end":3,"text":"Uhren","captures":{}}
{"sentence":1,"pattern":"P","start":0,"end":1,"text":"#","captures":{}}
"##;
    let windows = format!("\u{feff}{}", input.replace('\n', "\r\n"));
    for input in [&input, input.trim_end(), &windows, &input.replace("\n\n", "\n \n")] {
        assert_eq!(run(PLURALS, "--output=json", input).expect(0), expected);
    }
}

/// Lines are scanned in blocks, so each separator must come to lie on a block's edge.
#[test]
fn conllu_columns_are_found_wherever_they_lie() {
    let forms = || (1..140).map(|length| "x".repeat(length));
    let sentence = |form: String| {
        conllu(&format!("1 {form} l NOUN _ _\n2 a  X _ _\n\n1 {form} l NOUN _ _\n\n"))
    };
    let misaligned = |form: String| conllu(&format!("1 {form}  NOUN _ _\n\n"));
    let input: String = forms().map(sentence).chain(forms().map(misaligned)).collect();
    let expected: String = forms().map(|form| format!("<error>\n[P {form}]\n")).collect();
    let output = run("pattern P = NOUN", "", &input).expect_error(1, "column 3 is empty");
    assert_eq!(output, expected + &"<error>\n".repeat(139));
}

#[test]
fn cohorts_keep_their_readings_apart() {
    let input = "<s>\n\"<old>\"\n\t\"old\" adj\n \"\n\"<saws>\"\n\t\"saw\" vblex pl\n\t\"saw\" n sg\n\
        \t\t\"sub\" n pl\n\"<\">\"\n\t\"\"\" n pl\n\"<.>\"\n\t\".\" sent\n]\n\"<no reading>\"\n\
        \"<ants>\"\n  \"an ant\" NOUN Number=Plur\n\n[\n";
    assert_eq!(run(PLURALS, "", input).expect(0), "old saws [P \"] .\nno reading [P ants]\n");
}

#[test]
fn each_input_has_its_own_format() {
    let sandbox = sandbox()
        .with("a", "# # B-NP\nbig JJ B-NP\ndogs NNS I-NP\n\nrun VBP B-VP\n")
        .with("b", "1/2/CD cups/NNS");
    let output =
        sandbox.fufcc("run std:noun-groups --engine=interpreter -i a -i b").feed("").expect(0);
    assert_eq!(output, "# [NG big dogs]\nrun\n1/2 [NG cups]\n");
}

#[test]
fn a_malformed_line_is_named_and_its_sentence_skipped() {
    let (word, cohort) = (conllu("1 a a X _ _"), "\"<a>\"\n\t\"a\" X\n");
    for (good, bad, message) in [
        (
            &*word,
            conllu("1 b b X _"),
            "3: error: CoNLL-U has 10 columns with tabs between them, and this line has 9",
        ),
        (&word, conllu("1 b b X _ _ _"), "this line has 11"),
        (&word, conllu("1 b  X _ _"), "3: error: column 3 is empty"),
        (
            &word,
            conllu("1 b b X _ _\n1 c c X _ _"),
            "4: error: the ID is `1`, but word 2 should be next",
        ),
        (&word, conllu("1 b b X _ Plur"), "3: error: `Plur` is not a feature"),
        (&word, conllu("1 b b X _ Number="), "3: error: the feature `Number` has an empty value"),
        (&word, conllu("1 b b X _ Poss=Yes,No"), "3: error: `Poss` has several values"),
        (&word, conllu("1 b\0 b X _ _"), "3: error: this line holds the control character U+0000"),
        (cohort, "\"<b\n".into(), "4: error: this cohort's form is not closed"),
        (cohort, "\"<b>\"\n\t\"b n\n".into(), "5: error: this reading's lemma is not closed"),
        (cohort, "\t\"b\" n\n".into(), "4: error: this reading follows no cohort"),
        ("a X\n", "b\n".into(), "3: error: CoNLL-2000 has 2 to 4 columns, and this line has 1"),
        ("a X\n", "b X O\nc O\n".into(), "4: error: this line has 2 columns"),
        ("a/X\n", "b/X c\n".into(), "3: error: `c` is not of the form word/TAG"),
    ] {
        let ended = run(
            "pattern P = NOUN[Number = Plur, Poss = Yes]",
            "",
            &format!("{good}\n{bad}\n{good}"),
        );
        assert_eq!(ended.expect_error(1, message), "a\n<error>\na\n");
    }
}

#[test]
fn reading_goes_on_after_a_sentence_that_is_too_large() {
    for (token, end) in [("w X\n", "\n"), ("w/X ", "\n")] {
        let input = format!("{token}{end}{}{end}{token}{end}", token.repeat(400_000));
        let output = run(PLURALS, "--max-input=1", &input).expect_error(1, "larger than 1 MiB");
        assert_eq!(output, "w\n<limit>\nw\n");
    }
}

#[test]
fn another_tag_set_gets_a_warning() {
    run(PLURALS, "", "Haus/Subst\n").expect_error(0, "no tag in the input is a type");
}
