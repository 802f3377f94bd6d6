//! Pronouns, chosen by their features.

use super::Doubt;
use super::graph::{AtomKind, Graph};
use super::leaf::Leaf;
use super::lexicon::{Lexicon, Property};
use super::tokens::Kind;
use super::vocabulary::{Feature, Word};

/// A form of a personal pronoun. They are lexicon entries, so that users can replace them.
pub fn look_up<'a>(lexicon: &'a Lexicon, word: &str, property: Property) -> Option<&'a str> {
    lexicon.get(word, property).or_else(|| built_in(word, property))
}

pub fn built_in(word: &str, property: Property) -> Option<&'static str> {
    let [plural, objective, possessive, reflexive] = match word {
        "I" => ["we", "me", "mine", "myself"],
        "you" => ["", "you", "yours", "yourself"],
        "he" => ["they", "him", "his", "himself"],
        "she" => ["they", "her", "hers", "herself"],
        "it" => ["they", "it", "its", "itself"],
        "we" => ["", "us", "ours", "ourselves"],
        "they" => ["they", "them", "theirs", "themselves"],
        _ => return None,
    };
    match (word, property) {
        (_, Property::Plural) if !plural.is_empty() => Some(plural),
        (_, Property::Objective) => Some(objective),
        (_, Property::Possessive) => Some(possessive),
        (_, Property::Reflexive) => Some(reflexive),
        ("he", Property::First) => Some("I"),
        ("he", Property::Second) => Some("you"),
        ("he", Property::Feminine) => Some("she"),
        ("he", Property::Neuter) => Some("it"),
        _ => None,
    }
}

/// A value that changes a personal pronoun, and the lexicon property that holds the changed form:
/// first in the `fuf` morphology, then in `modern`. Any value that is not listed changes nothing.
type Marking = (Word, [Option<Property>; 2]);

const PERSONS: &[Marking] =
    &[(Word::First, [Some(Property::First); 2]), (Word::Second, [Some(Property::Second); 2])];
const NUMBERS: &[Marking] = &[
    (Word::Plural, [Some(Property::Plural); 2]),
    (Word::Dual, [Some(Property::Dual), Some(Property::Plural)]),
    (Word::NotOne, [Some(Property::NotOne), Some(Property::Plural)]),
];
/// Of animate things only: all others are neuter.
const GENDERS: &[Marking] = &[
    (Word::Feminine, [Some(Property::Feminine); 2]),
    (Word::Neuter, [None, Some(Property::Neuter)]),
    (Word::Neutral, [Some(Property::Neutral), Some(Property::Neuter)]),
];
const CASES: &[Marking] = &[
    (Word::Objective, [Some(Property::Objective); 2]),
    (Word::Possessive, [Some(Property::Possessive); 2]),
    (Word::Reflexive, [Some(Property::Reflexive); 2]),
];

impl<'a, G: Graph> Leaf<'a, G> {
    /// The pronoun that replaces a constituent whose `binding` is under `pro`.
    #[inline(never)]
    pub fn bound_pronoun(&mut self) {
        let features = &self.features;
        let is_forced = features.is_bound(Feature::ForcedPronoun);
        let lex = features.text(Feature::Lex, AtomKind::String).filter(|_| !is_forced);
        if features.is(Feature::Binding, Word::Ppro) && !features.has(Feature::ReflexiveType) {
            let kind =
                if is_forced { Some(Word::Personal) } else { features.word(Feature::PronounType) };
            return match lex {
                Some(lex) => self.pronoun(lex, kind),
                None => self.push_chosen_pronoun(kind),
            };
        }
        let anaphor = if features.is(Feature::ReflexiveType, Word::Reciprocal) {
            lex.filter(|_| self.plural_number() != Some(Word::Plural)).unwrap_or("each other")
        } else {
            self.personal(Some(Word::Reflexive))
        };
        self.tokens.push(Kind::Text, anaphor);
    }

    pub fn pronoun(&mut self, lex: &str, kind: Option<Word>) {
        let is_quantified = matches!(kind, Some(Word::Quantified | Word::QuantifiedPronoun));
        match is_quantified || self.is_given(lex) {
            true => self.tokens.push(Kind::Text, lex),
            false => self.push_chosen_pronoun(kind),
        }
    }

    fn push_chosen_pronoun(&mut self, kind: Option<Word>) {
        let word = self.chosen_pronoun(kind);
        self.doubt = word.is_empty().then_some(Doubt::NoWord);
        self.tokens.push(Kind::Text, word);
    }

    fn chosen_pronoun(&self, kind: Option<Word>) -> &'a str {
        let features = &self.features;
        let case = features.word(Feature::Case);
        let is_restrictive = || features.is(Feature::Restrictive, Word::Yes);
        let wh_word = |for_things| match case {
            Some(Word::Possessive) => "whose",
            _ if !self.is_animate() => for_things,
            Some(Word::Objective) => "whom",
            _ => "who",
        };
        match kind {
            Some(Word::Personal | Word::PersonalPronoun) => self.personal(case),
            Some(Word::Demonstrative | Word::DemonstrativePronoun) => {
                match (self.has_plural_determiner(), features.is(Feature::Distance, Word::Far)) {
                    (false, false) => "this",
                    (false, true) => "that",
                    (true, false) => "these",
                    (true, true) => "those",
                }
            }
            Some(Word::Relative | Word::RelativePronoun) => {
                let keeps_whose = self.is_modern() && case == Some(Word::Possessive);
                let is_that = is_restrictive() && !self.is_animate() && !keeps_whose;
                if is_that { "that" } else { wh_word("which") }
            }
            Some(Word::Question | Word::QuestionPronoun) if is_restrictive() => "which",
            Some(Word::Question | Word::QuestionPronoun) => wh_word("what"),
            _ => "",
        }
    }

    fn is_animate(&self) -> bool {
        match self.features.word(Feature::Animate) {
            Some(Word::Yes) => true,
            Some(Word::No) => false,
            _ => {
                let gender = self.features.word(Feature::Gender);
                self.is_modern() && matches!(gender, Some(Word::Masculine | Word::Feminine))
            }
        }
    }

    /// Starts from "he", and follows the lexicon by person, number, gender and case.
    fn personal(&self, case: Option<Word>) -> &'a str {
        let marked = |markings: &[Marking], value: Option<Word>| {
            let (_, properties) = markings.iter().find(|(word, _)| Some(*word) == value)?;
            properties[usize::from(self.is_modern())]
        };
        let person = marked(PERSONS, self.features.word(Feature::Person));
        let number = marked(NUMBERS, self.plural_number());
        let gender = match self.is_animate() {
            true => marked(GENDERS, self.features.word(Feature::Gender)),
            false => Some(Property::Neuter),
        };
        // A word that lacks a form, as "I" lacks a feminine, stays as it is.
        let step = |word: &'a str, property: Option<Property>| {
            property.and_then(|property| look_up(self.lexicon, word, property)).unwrap_or(word)
        };
        let word = [person, number, gender, marked(CASES, case)].into_iter().fold("he", step);
        // "You" is its own plural, so the lexicon cannot tell its two reflexives apart.
        if self.is_modern() && number.is_some() && word == "yourself" { "yourselves" } else { word }
    }
}
