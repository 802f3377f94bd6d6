//! Single words in the `fuf` morphology, and where `modern` departs from it.

use super::*;

/// Checks `[features, in fuf, in modern]`; an empty third column repeats the second.
#[track_caller]
fn check(common: &str, cases: &[[&str; 3]]) {
    for [features, fuf, modern] in cases {
        let features = format!("{common} {features}");
        assert_eq!(phrase(Fuf, &features), *fuf, "{features}");
        let modern = if modern.is_empty() { fuf } else { modern };
        assert_eq!(phrase(Modern, &features), modern.trim(), "{features}");
    }
}

#[test]
fn fuf_keeps_its_spelling_faults() {
    let nouns = "cat: cats, box: boxes, dish: dishes, city: cities, day: days, piano: pianoes,
        radio: radios, wife: wives, foot: foots, fireman: firemans, I: we, x: xes, y: ys";
    assert_forms(Fuf, "noun", PLURAL, nouns);
    let verbs = "control: controls/controled/controled/controling, rise: rises/rised/rised/rising,
        open: opens/openned/openned/openning, run: runs/ran/ran/running, see: sees/saw/seen/seeing,
        clear: clears/clearred/clearred/clearring, try: tries/tried/tried/trying,
        have: has/had/had/having, do: does/did/done/doing, rain: rains/rained/rained/raining,
        happen: happens/happened/happened/happening, up: ups/upped/upped/upping";
    assert_forms(Fuf, "verb", VERB_FORMS, verbs);
    let adjectives = "big: bigger/biggest, pure: purer/purest, angry: angrier/angriest,
        good: better/best, bad: badder/baddest, expensive: expensiver/expensivest";
    assert_forms(Fuf, "adj", DEGREES, adjectives);
}

#[test]
fn nouns() {
    check(
        "(cat x.noun)",
        &[
            ["(lex dog) (feature possessive)", "dog's", ""],
            ["(lex dog) (feature possessive) (number x.plural)", "dogs'", ""],
            ["(lex man) (feature possessive) (number plural)", "men's", ""],
            ["(lex it) (feature possessive)", "its", ""],
            ["(lex dog) (number dual)", "dog", "dogs"],
            [r#"(lex "") (number plural)"#, "", ""],
            ["(number plural)", "nils", " "],
            ["(lex none)", "none", " "],
        ],
    );
}

#[test]
fn verbs() {
    check(
        "(cat verb)",
        &[
            ["(lex go) (ending root)", "go", ""],
            ["(lex go) (ending infinitive)", "to go", ""],
            ["(lex go) (person first)", "go", ""],
            ["(lex go) (number not-one)", "go", ""],
            ["(lex go) (number x.plural)", "goes", "go"],
            ["(lex be) (person first)", "am", ""],
            ["(lex be) (person second)", "are", ""],
            ["(lex be) (person first) (tense past)", "was", ""],
            ["(lex be) (number plural) (tense past)", "were", ""],
            ["(lex be) (ending past)", "was", "is"],
            ["(lex be) (ending none)", "", "is"],
        ],
    );
}

#[test]
fn degrees_need_a_positive_polarity() {
    check(
        "(cat adj) (lex tall) (comparative yes)",
        &[
            ["(inflected yes) (polarity negative)", "tall", ""],
            ["(inflected yes) (polarity equal)", "tall", ""],
            ["(inflected no)", "tall", ""],
            ["", "tall", "taller"],
        ],
    );
}

#[test]
fn personal_pronouns() {
    let cases = ["subjective", "objective", "possessive", "reflexive"];
    for (features, expected) in [
        ("(person first)", "I me mine myself"),
        ("(person first) (number plural)", "we us ours ourselves"),
        ("(person second)", "you you yours yourself"),
        ("(animate yes)", "he him his himself"),
        ("(animate yes) (gender feminine)", "she her hers herself"),
        ("", "it it its itself"),
        ("(number plural)", "they them theirs themselves"),
    ] {
        let common = format!("(cat personal.pronoun) (pronoun-type personal) {features}");
        for (case, word) in cases.into_iter().zip(expected.split(' ')) {
            check(&common, &[[&format!("(case {case})"), word, ""]]);
        }
    }
    check(
        "(cat pronoun) (pronoun-type personal-pronoun)",
        &[
            ["(person second) (number plural) (case reflexive)", "yourself", "yourselves"],
            ["(number dual)", "it", "they"],
            ["(gender feminine)", "it", "she"],
            ["(animate yes) (gender neuter)", "he", "it"],
            ["(lex one)", "one", ""],
            [r#"(lex "none")"#, "it", "none"],
        ],
    );
}

#[test]
fn other_pronouns() {
    check(
        "(cat pronoun)",
        &[
            ["(pronoun-type demonstrative)", "this", ""],
            ["(pronoun-type demonstrative) (distance far)", "that", ""],
            ["(pronoun-type demonstrative) (number plural)", "these", ""],
            ["(pronoun-type demonstrative) (number plural) (distance far)", "those", ""],
            ["(pronoun-type relative)", "which", ""],
            ["(pronoun-type relative) (restrictive yes)", "that", ""],
            ["(pronoun-type relative) (restrictive yes) (case possessive)", "that", "whose"],
            ["(pronoun-type relative) (animate yes) (case objective)", "whom", ""],
            ["(pronoun-type question)", "what", ""],
            ["(pronoun-type question) (animate yes)", "who", ""],
            ["(pronoun-type question) (restrictive yes)", "which", ""],
            ["(pronoun-type quantified) (lex all)", "all", ""],
            ["", "", ""],
        ],
    );
}

#[test]
fn a_bound_constituent_is_a_pronoun() {
    check(
        r#"(pattern (n)) (n ((cat noun) (lex "Ann"))) (animate yes) (gender feminine)"#,
        &[
            ["(binding npro)", "Ann", ""],
            ["(binding x.pro)", "herself", ""],
            ["(binding ppro) (pronoun-type personal) (case objective)", "her", ""],
            [r#"(binding ppro) (lex "someone")"#, "someone", ""],
            [r#"(binding ppro) (lex "someone") (forced-pronoun yes)"#, "she", ""],
            ["(binding pro) (reflexive-type reciprocal) (number plural)", "each other", ""],
        ],
    );
}

#[test]
fn numbers() {
    let huge = "9".repeat(70);
    check(
        "(cat cardinal)",
        &[
            ["(value 42)", "42", ""],
            ["(value 0) (digit no)", "zero", ""],
            ["(value -2000340) (digit no)", "negative two million three hundred forty", ""],
            ["(value 1994) (digit roman)", "MCMXCIV", ""],
            ["(value 4000) (digit roman)", "4000", ""],
            [&format!("(value {huge}) (digit no)"), &huge, ""],
            ["(value 2.5) (digit no) (lex some)", "2.5", ""],
            [r#"(value "ten")"#, "ten", ""],
            ["(lex dozen)", "dozen", ""],
            ["", "<unknown-number: NIL>", ""],
        ],
    );
    check(
        "(cat ordinal)",
        &[
            ["(value 22)", "22nd", ""],
            ["(value 113)", "113th", ""],
            ["(value -1)", "-1th", "-1st"],
            ["(value 21) (digit no)", "twenty-first", ""],
            ["(value 40) (digit no)", "fortieth", ""],
            ["(value 1000) (digit no)", "one thousandth", ""],
            ["(value 8) (digit roman)", "VIII", ""],
        ],
    );
    check(
        "(cat fraction)",
        &[
            ["(num 3) (den 4)", "3/4", ""],
            ["(num 1) (den 2) (digit no)", "half", ""],
            ["(num 3) (den 2) (digit no)", "three halves", ""],
            ["(num 1) (den 3) (digit no)", "one-third", ""],
            ["(num 2) (den 5) (digit no)", "two-fifths", ""],
            ["(num 5) (den 1) (digit roman)", "V", ""],
            ["(num x)", "X/NIL", ""],
        ],
    );
}

#[test]
fn other_categories() {
    check(
        "(lex word)",
        &[
            ["(cat prep)", "word", ""],
            ["(cat raw)", "word", ""],
            ["(cat np)", "<unknown cat NP: word>", ""],
            ["", "<unknown cat NIL: word>", ""],
        ],
    );
}
