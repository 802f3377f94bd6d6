//! The attributes and symbols that mean something to the linearizer.

macro_rules! named {
    ($(#[$doc:meta])* $name:ident { $($variant:ident $text:literal)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $(#[doc = concat!("Written `", $text, "` in an FD.")] $variant),*
        }

        impl $name {
            /// Every value, in order of its discriminant.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// How an FD writes it, in lower case.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $text),* }
            }
        }
    };
}

named! {
    /// An attribute that the linearizer reads, the most often read first. `Cat` stands for the
    /// grammar's own `cat` attribute.
    Feature {
        Cat "cat" Lex "lex" Gap "gap" Punctuation "punctuation" Html "html" Binding "binding"
        Number "number" AAn "a-an" Feature "feature" Ending "ending" Person "person" Tense "tense"
        Mood "mood" Capitalize "capitalize" Before "before" After "after" Inflected "inflected"
        PronounType "pronoun-type" Case "case" Gender "gender" Animate "animate" Distance "distance"
        Restrictive "restrictive" Polarity "polarity" Comparative "comparative"
        Superlative "superlative" Value "value" Digit "digit" Num "num" Den "den"
        ForcedPronoun "forced-pronoun" ReflexiveType "reflexive-type"
    }
}

named! {
    /// A symbol that the linearizer tests for.
    Word {
        Adj "adj" Adv "adv" Conj "conj" Modal "modal" Prep "prep" Relpro "relpro"
        Punctuation "punctuation" Phrase "phrase" Noun "noun" Verb "verb" Pronoun "pronoun"
        Article "article" Ordinal "ordinal" Cardinal "cardinal" Fraction "fraction" Det "det"
        Yes "yes" No "no" Plural "plural" Dual "dual" NotOne "not-one" First "first" Second "second"
        Present "present" Past "past" Root "root" Infinitive "infinitive"
        PresentParticiple "present-participle" PastParticiple "past-participle" A "a" An "an"
        Objective "objective" Possessive "possessive" Reflexive "reflexive" Reciprocal "reciprocal"
        Masculine "masculine" Feminine "feminine" Neuter "neuter" Neutral "neutral" Far "far"
        Personal "personal" PersonalPronoun "personal-pronoun" Demonstrative "demonstrative"
        DemonstrativePronoun "demonstrative-pronoun" Relative "relative"
        RelativePronoun "relative-pronoun" Question "question" QuestionPronoun "question-pronoun"
        Quantified "quantified" QuantifiedPronoun "quantified-pronoun" Pro "pro" Ppro "ppro"
        Negative "negative" Equal "equal" Roman "roman" Interrogative "interrogative"
    }
}

impl Feature {
    /// Those that bear on any constituent, and that few have.
    pub(crate) const MARKS: [Self; 4] = [Self::Gap, Self::Punctuation, Self::Html, Self::Binding];
}

impl Word {
    /// Those of which it is asked, of most words or sentences, whether a value is under them.
    pub(crate) const BOUNDS: [Self; 3] = [Self::Plural, Self::Interrogative, Self::Pro];

    /// The categories that have a morphology, in the order in which a subtype tries them.
    pub const CATEGORIES: &[Self] = Self::ALL.split_at(Self::Fraction as usize + 1).0;
}
