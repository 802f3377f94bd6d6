//! How a personal pronoun is found in the lexicon.

use super::*;

fn personal(lexicon: &Lexicon, morphology: Morphology, features: &str) -> String {
    let fd = format!("((capitalize no) (cat pronoun) (pronoun-type personal) {features})");
    realize_with(lexicon, morphology, &fd).trim_end_matches('.').to_owned()
}

/// A lexicon in which every form reached from "he" spells out the properties that led to it.
fn tracing_lexicon() -> Lexicon {
    let properties = "first second plural dual not-one feminine neuter neutral
        subjective objective possessive reflexive";
    let (mut lexicon, mut words) = (Lexicon::default(), vec!["he".to_owned()]);
    for _ in 0..4 {
        for word in std::mem::take(&mut words) {
            for property in properties.split_whitespace() {
                let form = format!("{word} {property}");
                lexicon.store(&word, property, &form).unwrap();
                words.push(form);
            }
        }
    }
    lexicon
}

/// Features, and the property that they call for in `fuf` and in `modern`.
type Axis = &'static [(&'static str, [&'static str; 2])];

const PERSONS: Axis = &[
    ("", ["", ""]),
    ("(person first)", ["first", "first"]),
    ("(person second)", ["second", "second"]),
    ("(person third)", ["", ""]),
    ("(person x.first)", ["", ""]),
    ("(person plural)", ["", ""]),
];
const NUMBERS: Axis = &[
    ("", ["", ""]),
    ("(number singular)", ["", ""]),
    ("(number plural)", ["plural", "plural"]),
    ("(number dual)", ["dual", "plural"]),
    ("(number not-one)", ["not-one", "plural"]),
    ("(number few.plural)", ["", "plural"]),
];
const GENDERS: Axis = &[
    ("", ["neuter", "neuter"]),
    ("(gender masculine)", ["neuter", ""]),
    ("(gender feminine)", ["neuter", "feminine"]),
    ("(gender neutral)", ["neuter", "neuter"]),
    ("(animate no) (gender feminine)", ["neuter", "neuter"]),
    ("(animate yes)", ["", ""]),
    ("(animate yes) (gender masculine)", ["", ""]),
    ("(animate yes) (gender feminine)", ["feminine", "feminine"]),
    ("(animate yes) (gender neuter)", ["", "neuter"]),
    ("(animate yes) (gender neutral)", ["neutral", "neuter"]),
];
const CASES: Axis = &[
    ("", ["", ""]),
    ("(case subjective)", ["", ""]),
    ("(case objective)", ["objective", "objective"]),
    ("(case possessive)", ["possessive", "possessive"]),
    ("(case reflexive)", ["reflexive", "reflexive"]),
];

#[test]
fn the_steps_are_person_number_gender_and_case() {
    let lexicon = tracing_lexicon();
    for (column, morphology) in [Fuf, Modern].into_iter().enumerate() {
        let mut cases = vec![(String::new(), "he".to_owned())];
        for axis in [PERSONS, NUMBERS, GENDERS, CASES] {
            for (features, path) in std::mem::take(&mut cases) {
                cases.extend(axis.iter().map(|(more, step)| {
                    let path = format!("{path} {}", step[column]);
                    (format!("{features} {more}"), path.trim_end().to_owned())
                }));
            }
        }
        for (features, path) in cases {
            assert_eq!(personal(&lexicon, morphology, &features), path, "{features}");
        }
    }
}

#[test]
fn a_step_without_an_entry_keeps_the_word() {
    let mut lexicon = Lexicon::default();
    lexicon.store("he", "second", "thou").unwrap();
    for (features, expected) in [
        ("(person second) (number plural) (case reflexive)", "thou"),
        ("(person first) (number dual) (case objective)", "me"),
        ("(number not-one) (animate yes) (gender feminine) (case possessive)", "hers"),
        ("(animate yes) (gender neutral) (case objective)", "him"),
    ] {
        assert_eq!(personal(&lexicon, Fuf, features), expected);
    }
}

#[test]
fn a_modern_plural_is_never_yourself() {
    for ([word, property, form], features, expected) in [
        (["he", "plural", "you"], "(case reflexive)", "yourselves"),
        (["you", "objective", "yourself"], "(person second) (case objective)", "yourselves"),
        (["you", "reflexive", "thyself"], "(person second) (case reflexive)", "thyself"),
    ] {
        let mut lexicon = Lexicon::default();
        lexicon.store(word, property, form).unwrap();
        assert_eq!(personal(&lexicon, Modern, &format!("(number dual) {features}")), expected);
    }
}
