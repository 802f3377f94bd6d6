//! The irregular forms that a grammar or a program adds.

use std::fmt;

use foldhash::fast::FixedState;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::letters::composed;

/// Irregular forms of words, which win over those that the morphology has built in.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Stored")]
pub struct Lexicon {
    words: Words,
    /// A bit for each word, by which most words are seen to have none.
    #[serde(skip)]
    signs: [u32; 32],
}

/// In order of entry, so that a grammar always serializes to the same bytes.
type Words = IndexMap<String, Vec<(Property, String)>, FixedState>;

/// Where the bit of a word is among the signs: by its last letter, its first and its length.
#[inline(always)]
fn sign(word: &str) -> (usize, u32) {
    let bytes = word.as_bytes();
    let (Some(&first), Some(&last)) = (bytes.first(), bytes.last()) else { return (0, 1) };
    (usize::from(last % 32), 1 << ((usize::from(first) + 7 * word.len()) % 32))
}

/// A [`Lexicon`] as it is serialized.
#[derive(Deserialize)]
#[serde(rename = "Lexicon")]
struct Stored {
    words: Words,
}

impl From<Stored> for Lexicon {
    fn from(Stored { words }: Stored) -> Self {
        let mut signs = [0; 32];
        words.keys().map(|word| sign(word)).for_each(|(index, bit)| signs[index] |= bit);
        Self { words, signs }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Property {
    Plural,
    Present,
    ThirdSingular,
    Past,
    PresentParticiple,
    PastParticiple,
    Comparative,
    Superlative,
    First,
    Second,
    Dual,
    NotOne,
    Feminine,
    Neuter,
    Neutral,
    Subjective,
    Objective,
    Possessive,
    Reflexive,
}

const PROPERTIES: [(&str, Property); 19] = [
    ("plural", Property::Plural),
    ("present", Property::Present),
    ("present-third-person-singular", Property::ThirdSingular),
    ("past", Property::Past),
    ("present-participle", Property::PresentParticiple),
    ("past-participle", Property::PastParticiple),
    ("comparative", Property::Comparative),
    ("superlative", Property::Superlative),
    ("first", Property::First),
    ("second", Property::Second),
    ("dual", Property::Dual),
    ("not-one", Property::NotOne),
    ("feminine", Property::Feminine),
    ("neuter", Property::Neuter),
    ("neutral", Property::Neutral),
    ("subjective", Property::Subjective),
    ("objective", Property::Objective),
    ("possessive", Property::Possessive),
    ("reflexive", Property::Reflexive),
];

impl Lexicon {
    /// Makes `form` the `property` of `word`, in place of any earlier entry.
    pub fn store(&mut self, word: &str, property: &str, form: &str) -> Result<(), UnknownProperty> {
        let &(_, property) = PROPERTIES
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(property))
            .ok_or_else(|| UnknownProperty(property.to_owned()))?;
        let word = composed(word).into_owned();
        let (index, bit) = sign(&word);
        self.signs[index] |= bit;
        let forms = self.words.entry(word).or_default();
        forms.retain(|(stored, _)| *stored != property);
        forms.push((property, form.to_owned()));
        Ok(())
    }

    /// The form that FUF's own lexicon has for `word`, before a grammar stores any.
    pub fn built_in(word: &str, property: &str) -> Option<String> {
        let &(_, property) =
            PROPERTIES.iter().find(|(name, _)| name.eq_ignore_ascii_case(property))?;
        super::english::stored_form(word, property)
    }

    pub(super) fn get(&self, word: &str, property: Property) -> Option<&str> {
        let (index, bit) = sign(word);
        let is_absent = self.signs[index] & bit == 0 && word.bytes().all(|byte| byte.is_ascii());
        if self.words.is_empty() || is_absent { None } else { self.search(word, property) }
    }

    #[inline(never)]
    fn search(&self, word: &str, property: Property) -> Option<&str> {
        let (_, form) =
            self.words.get(&*composed(word))?.iter().find(|(stored, _)| *stored == property)?;
        Some(form)
    }
}

/// The error of [`Lexicon::store`] for a property that it does not know, with the name given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownProperty(pub String);

impl fmt::Display for UnknownProperty {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let known = PROPERTIES.map(|(name, _)| name).join(", ");
        write!(f, "unknown lexicon property `{}`: expected one of {known}", self.0)
    }
}

impl std::error::Error for UnknownProperty {}
