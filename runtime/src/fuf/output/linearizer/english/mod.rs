//! The spelling of inflected words.

mod article;
mod fuf;
mod heads;
mod letters;
mod modern;
mod tables;

pub use article::starts_with_vowel_sound;
pub use fuf::stored_form;

use super::Morphology;
use super::lexicon::{Lexicon, Property};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Plural,
    Present,
    FirstSingular,
    ThirdSingular,
    Past,
    /// The past in the first or third person singular.
    PastSingular,
    PresentParticiple,
    PastParticiple,
    Comparative {
        is_adverb: bool,
    },
    Superlative {
        is_adverb: bool,
    },
}

/// Appends a form of `word`. An empty word stays empty.
pub fn inflect(
    word: &str,
    form: Form,
    lexicon: &Lexicon,
    morphology: Morphology,
    out: &mut String,
) {
    match morphology {
        Morphology::Fuf => fuf::inflect(word, form, lexicon, out),
        Morphology::Modern => modern::inflect(word, form, lexicon, out),
    }
}

impl Form {
    fn property(self) -> Property {
        match self {
            Self::Plural => Property::Plural,
            Self::Present | Self::FirstSingular => Property::Present,
            Self::ThirdSingular => Property::ThirdSingular,
            Self::Past | Self::PastSingular => Property::Past,
            Self::PresentParticiple => Property::PresentParticiple,
            Self::PastParticiple => Property::PastParticiple,
            Self::Comparative { .. } => Property::Comparative,
            Self::Superlative { .. } => Property::Superlative,
        }
    }

    fn regular_ending(self) -> &'static str {
        match self {
            Self::Present | Self::FirstSingular => "",
            Self::Plural | Self::ThirdSingular => "s",
            Self::Past | Self::PastSingular | Self::PastParticiple => "ed",
            Self::PresentParticiple => "ing",
            Self::Comparative { .. } => "er",
            Self::Superlative { .. } => "est",
        }
    }

    fn of_be(self) -> Option<&'static str> {
        match self {
            Self::Present => Some("are"),
            Self::FirstSingular => Some("am"),
            Self::ThirdSingular => Some("is"),
            Self::Past => Some("were"),
            Self::PastSingular => Some("was"),
            Self::PresentParticiple => Some("being"),
            Self::PastParticiple => Some("been"),
            Self::Plural | Self::Comparative { .. } | Self::Superlative { .. } => None,
        }
    }
}
