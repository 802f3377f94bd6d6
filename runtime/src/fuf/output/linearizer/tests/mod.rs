mod mock;
mod modern;
mod pronouns;
mod sentences;
mod words;

use super::Morphology::{Fuf, Modern};
use super::*;
use mock::Mock;

fn realize_with(lexicon: &Lexicon, morphology: Morphology, fd: &str) -> String {
    let mut out = String::new();
    Linearizer::default().linearize(&mut Mock::parse(fd), lexicon, morphology, &mut out).unwrap();
    out
}

/// An FD with the given features whose pattern lists `parts`, each a list of features.
fn sequence(features: &str, parts: &[impl AsRef<str>]) -> String {
    let names: String = (0..parts.len()).map(|index| format!(" c{index}")).collect();
    let children: String =
        parts.iter().enumerate().map(|(i, part)| format!("(c{i} ({}))", part.as_ref())).collect();
    format!("({features} (pattern ({names})) {children})")
}

fn leaf(cat: &str, lex: &str, features: &str) -> String {
    format!("(cat {cat}) (lex {lex:?}) {features}")
}

/// What one constituent prints, without the capital and the full stop.
fn phrase(morphology: Morphology, features: &str) -> String {
    let fd = format!("((capitalize no) {features})");
    let sentence = realize_with(&Lexicon::default(), morphology, &fd);
    sentence.strip_suffix('.').unwrap_or(&sentence).to_owned()
}

/// Checks entries `word: form/form/…`, separated by commas, with one form for each of `features`.
#[track_caller]
fn assert_forms(morphology: Morphology, cat: &str, features: &[&str], entries: &str) {
    for entry in entries.split(',') {
        let (word, expected) = entry.trim().split_once(": ").unwrap();
        let forms: Vec<_> =
            features.iter().map(|it| phrase(morphology, &leaf(cat, word, it))).collect();
        assert_eq!(forms.join("/"), expected);
    }
}

const PLURAL: &[&str] = &["(number plural)"];
const VERB_FORMS: &[&str] =
    &["", "(tense past)", "(ending past-participle)", "(ending present-participle)"];
const DEGREES: &[&str] =
    &["(inflected yes) (comparative yes)", "(inflected yes) (superlative yes)"];

fn linearize_within(limits: Limits, fd: &str) -> Result<String, LinearizeError> {
    let mut out = String::new();
    let mut linearizer = Linearizer { limits, ..Linearizer::default() };
    let result = linearizer.linearize(&mut Mock::parse(fd), &Lexicon::default(), Fuf, &mut out);
    assert_eq!(result.is_err(), out.is_empty());
    result.map(|()| out)
}

#[test]
fn cyclic_and_exponential_patterns_are_errors() {
    let limits = Limits { constituents: 1000, bytes: 100 };
    let doubling = format!("{}none{}", "((pattern (a a)) (a ".repeat(60), "))".repeat(60));
    for fd in ["((pattern (self)))", "((pattern (self self)))", &doubling] {
        assert_eq!(linearize_within(limits, fd), Err(LinearizeError::TooManyConstituents(1000)));
    }
    let error = linearize_within(limits, "((pattern (a self)) (a ((cat noun) (lex word))))");
    assert!(error.unwrap_err().to_string().starts_with("the sentence has more than 100 bytes"));
}

#[test]
fn a_long_nested_list_needs_no_stack() {
    let item = r#"((pattern (a b)) (a ((cat raw) (lex "x"))) (punctuation ((after ","))) (b "#;
    let fd = format!("{}none{}", item.repeat(100_000), "))".repeat(100_000));
    let expected = format!("X{}.", " x".repeat(99_999));
    assert!(linearize_within(Limits::default(), &fd).unwrap() == expected);
}

#[test]
fn a_linearizer_appends_and_is_reusable_after_an_error() {
    let mut linearizer = Linearizer::default();
    linearizer.limits.constituents = 10;
    let mut out = String::from("> ");
    let cyclic = r#"((pattern (self)) (punctuation ((before "(") (after ")"))))"#;
    for (fd, is_ok) in [(cyclic, false), ("((cat noun) (lex cat))", true), ("atom", true)] {
        let result = linearizer.linearize(&mut Mock::parse(fd), &Lexicon::default(), Fuf, &mut out);
        assert_eq!(result.is_ok(), is_ok);
    }
    assert_eq!(out, "> Cat.<fail>");
}

#[test]
fn the_users_lexicon_wins() {
    let mut lexicon = Lexicon::default();
    for [word, property, form] in [
        ["person", "plural", "folk"],
        ["person", "PLURAL", "persons"],
        ["eat", "past", "et"],
        ["he", "second", "thou"],
        ["thou", "objective", "thee"],
    ] {
        lexicon.store(word, property, form).unwrap();
    }
    let you = "(cat pronoun) (pronoun-type personal) (person second) (case objective)";
    let parts: [&str; 3] =
        [&leaf("noun", "person", PLURAL[0]), &leaf("verb", "eat", "(tense past)"), you];
    for morphology in [Fuf, Modern] {
        assert_eq!(realize_with(&lexicon, morphology, &sequence("", &parts)), "Persons et thee.");
    }
    let phrasal = sequence("", &[leaf("verb", "eat up", "(tense past)")]);
    assert_eq!(realize_with(&lexicon, Modern, &phrasal), "Et up.");
}

#[test]
fn unknown_names_are_reported() {
    let error = Lexicon::default().store("cat", "plurial", "cats").unwrap_err().to_string();
    assert!(error.starts_with("unknown lexicon property `plurial`: expected one of plural, "));
    assert_eq!(["fuf".parse(), "modern".parse()], [Ok(Fuf), Ok(Modern)]);
    let error = "old".parse::<Morphology>().unwrap_err().to_string();
    assert_eq!(error, "unknown morphology `old`: expected `fuf` or `modern`");
}

#[test]
fn any_short_text_is_handled_in_any_place() {
    let pieces = ["", "a", "y", "É", "e", "-", " ", ",", ".", "\"", "(", ")", "😀"];
    let features = "(number plural) (tense past) (comparative yes) (feature possessive)";
    for text in pieces.iter().flat_map(|a| pieces.map(|b| format!("{a}{b}"))) {
        let marks = format!("(punctuation ((before {text:?}) (after {text:?}) (capitalize yes)))");
        for cat in ["noun", "verb", "adj", "phrase", "punctuation"] {
            let word = leaf(cat, &text, features);
            let parts = [&word, &leaf("article", "a", ""), &word, &leaf("raw", "9", &marks)];
            for morphology in [Fuf, Modern] {
                let sentence = realize_with(&Lexicon::default(), morphology, &sequence("", &parts));
                assert!(sentence.contains('9'), "{sentence}");
            }
        }
    }
}
