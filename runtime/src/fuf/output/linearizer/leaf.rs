//! The words of a constituent that has no pattern, by its category.

use super::english::{self, Form};
use super::features::{Features, STRUCTURE, write_value};
use super::graph::{AtomKind, Graph, Value};
use super::lexicon::{Lexicon, Property};
use super::numbers::{self, Integer, Notation};
use super::tokens::{Kind, Tokens};
use super::vocabulary::{Feature, Word};
use super::{Doubt, Morphology, pronouns};

pub struct Leaf<'a, G: Graph> {
    pub features: Features<'a, G>,
    pub lexicon: &'a Lexicon,
    pub morphology: Morphology,
    pub tokens: &'a mut Tokens,
    /// Starts as a doubt of the `lex`, which a category that needs none takes back.
    pub doubt: Option<Doubt>,
}

impl<'a, G: Graph> Leaf<'a, G> {
    #[inline(always)]
    pub fn inflect(&mut self) {
        let graph = self.features.graph;
        let cat = self.features.atom(Feature::Cat);
        let lex = self.lex();
        // Most words are their `lex` as it stands, and differ only in their kind.
        let kind = match cat.and_then(|cat| graph.category(cat).or_else(|| graph.word(cat))) {
            Some(Word::Noun) => {
                let (kind, is_plural) = (self.kind_of_noun(), self.is_plural_noun());
                let is_possessive = self.features.is(Feature::Feature, Word::Possessive);
                if is_plural || is_possessive {
                    return self.inflected_noun(lex, kind, is_plural, is_possessive);
                }
                kind
            }
            Some(Word::Verb) => return self.verb(lex),
            Some(Word::Article | Word::Det) if lex != "a" => Kind::Text,
            Some(Word::Article | Word::Det) if self.has_plural_determiner() => return,
            Some(Word::Article | Word::Det) => Kind::Indefinite,
            Some(Word::Adj) => return self.gradable(lex, false),
            Some(Word::Adv) => return self.gradable(lex, true),
            Some(Word::Pronoun) if self.is_given(lex) => Kind::Text,
            Some(Word::Pronoun) => return self.pronoun_by_type(lex),
            Some(Word::Cardinal) => return self.numeral(lex, false),
            Some(Word::Ordinal) => return self.numeral(lex, true),
            Some(Word::Fraction) => return self.fraction(lex),
            Some(Word::Punctuation) => Kind::Mark,
            Some(Word::Conj | Word::Modal | Word::Prep | Word::Relpro | Word::Phrase) => {
                Kind::Particle
            }
            _ if cat.is_some_and(|cat| graph.is_not_unified(cat)) => Kind::Particle,
            _ => return self.unknown_category(lex),
        };
        self.tokens.push_inline(kind, lex);
    }

    #[inline(never)]
    fn pronoun_by_type(&mut self, lex: &str) {
        let is_typed = self.features.is_bound(Feature::PronounType);
        let source = if is_typed { Feature::PronounType } else { Feature::Cat };
        self.pronoun(lex, self.features.word(source));
    }

    #[cold]
    fn unknown_category(&mut self, lex: &str) {
        self.doubt = Some(Doubt::UnknownCategory);
        self.tokens.push_with(Kind::Text, |out| {
            out.push_str("<unknown cat ");
            write_value(self.features.graph, &self.features.get(Feature::Cat), out);
            out.extend([": ", lex, ">"]);
        });
    }

    pub fn is_modern(&self) -> bool {
        self.morphology == Morphology::Modern
    }

    #[inline(always)]
    fn lex(&mut self) -> &'a str {
        match self.features.atom(Feature::Lex) {
            Some(atom) => self.features.graph.text(atom),
            None => self.missing_lex(),
        }
    }

    #[inline(never)]
    fn missing_lex(&mut self) -> &'a str {
        let (lex, doubt) = match self.features.get(Feature::Lex) {
            Value::Atom(_) | Value::Node(_) => (STRUCTURE, Doubt::Placeholder),
            Value::None if self.is_modern() => return "",
            Value::None => ("none", Doubt::Placeholder),
            Value::Unbound if self.is_modern() => ("", Doubt::NoWord),
            Value::Unbound => ("nil", Doubt::Placeholder),
        };
        self.doubt = Some(doubt);
        lex
    }

    /// Whether `lex` is to be printed where features could make the word instead.
    pub fn is_given(&self, lex: &str) -> bool {
        if self.is_modern() { !lex.is_empty() } else { !matches!(lex, "nil" | "none") }
    }

    /// `plural`, `dual` or `not-one`. FUF takes any other subtype of `plural` for a singular.
    #[inline(never)]
    pub fn plural_number(&self) -> Option<Word> {
        let (graph, number) = (self.features.graph, self.features.atom(Feature::Number)?);
        match graph.word(number) {
            word @ Some(Word::Plural | Word::Dual | Word::NotOne) => word,
            _ => (self.is_modern() && graph.is_under(number, Word::Plural)).then_some(Word::Plural),
        }
    }

    fn is_under_plural(&self) -> bool {
        self.features.is_under(Feature::Number, Word::Plural)
    }

    pub fn has_plural_determiner(&self) -> bool {
        self.plural_number().is_some() && (self.is_modern() || self.is_under_plural())
    }

    #[inline(never)]
    fn push_form(&mut self, word: &str, form: Form) {
        let Self { lexicon, morphology, .. } = *self;
        self.tokens
            .push_with(Kind::Text, |out| english::inflect(word, form, lexicon, morphology, out));
    }

    #[inline(always)]
    fn is_plural_noun(&self) -> bool {
        if self.is_modern() { self.plural_number().is_some() } else { self.is_under_plural() }
    }

    #[inline(always)]
    fn kind_of_noun(&self) -> Kind {
        match self.features.word(Feature::AAn) {
            Some(Word::An) => Kind::AfterAn,
            Some(Word::A) => Kind::AfterA,
            _ => Kind::Text,
        }
    }

    #[inline(never)]
    fn inflected_noun(&mut self, lex: &str, kind: Kind, is_plural: bool, is_possessive: bool) {
        let Self { lexicon, morphology, .. } = *self;
        let is_modern = self.is_modern();
        self.tokens.push_with(kind, |out| {
            let start = out.len();
            if is_plural {
                english::inflect(lex, Form::Plural, lexicon, morphology, out);
            } else {
                out.push_str(lex);
            }
            let noun = &out[start..];
            if !is_possessive || is_modern && noun.is_empty() {
                return;
            }
            if let Some(form) = pronouns::look_up(lexicon, noun, Property::Possessive) {
                out.replace_range(start.., form);
            } else {
                out.push_str(if is_plural && noun.ends_with('s') { "'" } else { "'s" });
            }
        });
    }

    #[inline(never)]
    fn verb(&mut self, lex: &str) {
        let ending = self.features.word(Feature::Ending);
        let form = match ending {
            Some(Word::Root) => return self.tokens.push(Kind::Text, lex),
            Some(Word::Infinitive) => {
                self.tokens.push(Kind::Text, "to");
                // A picture looks for each word in the sentence by itself.
                self.tokens.cut();
                return self.tokens.push(Kind::Text, lex);
            }
            Some(Word::PresentParticiple) => Form::PresentParticiple,
            Some(Word::PastParticiple) => Form::PastParticiple,
            // In FUF, any other ending stands for the tense of "be", and silences it if it is none.
            _ if lex == "be" && !self.is_modern() && self.features.is_bound(Feature::Ending) => {
                match ending {
                    Some(tense @ (Word::Present | Word::Past)) => self.finite(tense == Word::Past),
                    _ => return,
                }
            }
            _ => self.finite(self.features.is(Feature::Tense, Word::Past)),
        };
        self.push_form(lex, form);
    }

    fn finite(&self, is_past: bool) -> Form {
        let person = self.features.word(Feature::Person);
        let is_singular = person != Some(Word::Second) && self.plural_number().is_none();
        match (is_past, is_singular) {
            (true, true) => Form::PastSingular,
            (true, false) => Form::Past,
            (false, true) if person == Some(Word::First) => Form::FirstSingular,
            (false, true) => Form::ThirdSingular,
            (false, false) => Form::Present,
        }
    }

    #[inline(never)]
    fn gradable(&mut self, lex: &str, is_adverb: bool) {
        let features = &self.features;
        let form = if features.is(Feature::Superlative, Word::Yes) {
            Form::Superlative { is_adverb }
        } else if features.is(Feature::Comparative, Word::Yes) {
            Form::Comparative { is_adverb }
        } else {
            return self.tokens.push(Kind::Text, lex);
        };
        let is_inflected = (features.is(Feature::Inflected, Word::Yes)
            || self.is_modern() && !features.is_bound(Feature::Inflected))
            && !matches!(features.word(Feature::Polarity), Some(Word::Negative | Word::Equal));
        if is_inflected { self.push_form(lex, form) } else { self.tokens.push(Kind::Text, lex) }
    }

    fn notation(&self) -> Notation {
        match self.features.word(Feature::Digit) {
            Some(Word::No) => Notation::Words,
            Some(Word::Roman) => Notation::Roman,
            _ => Notation::Digits,
        }
    }

    fn integer(&self, feature: Feature) -> Option<Integer<'a>> {
        Integer::parse(self.features.text(feature, AtomKind::Integer)?)
    }

    #[inline(never)]
    fn numeral(&mut self, lex: &str, is_ordinal: bool) {
        let (notation, morphology) = (self.notation(), self.morphology);
        if let Some(value) = self.integer(Feature::Value) {
            self.doubt = None;
            return self.tokens.push_with(Kind::Text, |out| match is_ordinal {
                true => numbers::ordinal(value, notation, morphology, out),
                false => numbers::cardinal(value, notation, out),
            });
        }
        let features = &self.features;
        let text = (features.text(Feature::Value, AtomKind::Real))
            .or(self.is_given(lex).then_some(lex))
            .or_else(|| features.text(Feature::Value, AtomKind::String));
        self.doubt = match text {
            None => Some(Doubt::NoNumber),
            Some(text) => self.doubt.filter(|_| text == lex),
        };
        self.tokens.push_with(Kind::Text, |out| match text {
            Some(text) => out.push_str(text),
            None => {
                out.push_str("<unknown-number: ");
                write_value(features.graph, &features.get(Feature::Value), out);
                out.push('>');
            }
        });
    }

    #[cold]
    fn fraction(&mut self, lex: &str) {
        let notation = self.notation();
        if let (Some(num), Some(den)) = (self.integer(Feature::Num), self.integer(Feature::Den)) {
            self.doubt = None;
            self.tokens.push_with(Kind::Text, |out| numbers::fraction(num, den, notation, out));
        } else if self.is_given(lex) {
            self.tokens.push(Kind::Text, lex);
        } else {
            self.doubt = Some(Doubt::NoNumber);
            let features = &self.features;
            self.tokens.push_with(Kind::Text, |out| {
                write_value(features.graph, &features.get(Feature::Num), out);
                out.push('/');
                write_value(features.graph, &features.get(Feature::Den), out);
            });
        }
    }
}
