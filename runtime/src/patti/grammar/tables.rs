//! What the compiler tells the runtime about a pattern file.
//!
//! A reading is a vector of 32-bit words, with a [`Field`] for its type and for each feature and
//! text that a pattern uses. A feature's field is all zeros when the reading says nothing of it.

use std::ops::Range;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// A map from text that keeps its order of entry, so that it always serialises the same.
pub type Dictionary<T> = IndexMap<String, T, foldhash::fast::RandomState>;

/// All of a compiled pattern file but its code, which refers to these entries by number.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Tables {
    /// How many 32-bit words a reading has.
    pub stride: usize,
    /// The bits that hold a reading's type, as an index into `types`.
    pub type_field: Field,
    /// The types of readings that are kept, in pre-order, so that a type's subtypes follow it.
    pub types: Vec<Type>,
    /// The index in `types` that each declared tag gives a reading.
    pub type_of_tag: Dictionary<u32>,
    /// The index in `types` for a reading that has no declared tag.
    pub type_of_other_tags: u32,
    /// The types of the features' values.
    pub atoms: Vec<Atom>,
    /// The features that are kept. An input's others are ignored.
    pub features: Vec<Feature>,
    /// For each name before the `=` in an input, the indexes in `features` that it stands for.
    pub features_named: Dictionary<Vec<u32>>,
    /// The features for which a bare tag is a value, each with that value.
    pub values_of_tag: Dictionary<Vec<(u32, u32)>>,
    /// One for each column of text that some label tests.
    pub vocabularies: Vec<Vocabulary>,
    /// The oracle of each label, which is a condition on a reading. The code has the full test.
    pub labels: Vec<Oracle>,
    /// Every pattern, those of lower levels first.
    pub patterns: Vec<Pattern>,
    /// The levels of the cascade, the lowest first. Each one's matches are tokens to the next.
    pub levels: Vec<Level>,
}

/// Some bits of a reading. A number lies within one word; a set may span several.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Field {
    /// The number of its lowest bit, counted from the lowest of the reading's first word.
    pub offset: u32,
    /// How many bits it has. A set has one for each class.
    pub width: u32,
}

impl Field {
    /// The index of the word of a reading in which it starts.
    pub fn word(self) -> usize {
        self.offset as usize / 32
    }

    /// The position of its lowest bit within that word.
    pub fn shift(self) -> u32 {
        self.offset % 32
    }

    /// Its bits within that word. It must lie within the word, and have fewer than 32.
    pub fn mask(self) -> u32 {
        ((1 << self.width) - 1) << self.shift()
    }

    /// The number that it holds in `reading`.
    pub fn number(self, reading: &[u32]) -> u32 {
        (reading[self.word()] & self.mask()) >> self.shift()
    }

    /// Writes `number` to the field, which must be zero so far.
    pub fn put(self, reading: &mut [u32], number: u32) {
        reading[self.word()] |= number << self.shift();
    }

    /// One bit of a set, which is 1 if the class is excluded.
    pub fn bit(self, class: u32) -> Self {
        Self { offset: self.offset + class, width: 1 }
    }

    /// Whether the set in this field of `reading` has `class` among its possible values.
    pub fn allows(self, reading: &[u32], class: u32) -> bool {
        self.bit(class).number(reading) == 0
    }
}

/// A type that a reading can have, such as a part of speech.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Type {
    /// Its name in the pattern file, as outputs print it.
    pub name: String,
    /// The index in [`Tables::types`] after those of all its subtypes.
    pub end: u32,
    /// The oracle word of its readings: a bit for each leaf below it. Over 32 leaves share bits.
    pub oracle: u32,
}

/// An atom type, with the leaves that no label tells apart joined in classes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Atom {
    /// The name of each class: those of its leaves, joined by `|`.
    pub classes: Vec<String>,
    /// The classes that each value allows. Value 0 allows all.
    pub values: Vec<Vec<u32>>,
    /// The index in `values` that each declared tag stands for.
    pub value_of_tag: Dictionary<u32>,
    /// The index in `values` for a tag that is not declared.
    pub value_of_other_tags: u32,
}

/// A feature whose values are atoms, with its place in a reading.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Feature {
    /// Its name, after those of the embedded matrices that lead to it: `agr.case`.
    pub path: String,
    /// The indexes in [`Tables::types`] of the types for which it is appropriate.
    pub types: Range<u32>,
    /// The type of its values, as an index into [`Tables::atoms`].
    pub atom: usize,
    /// Its bits, which other features may use in readings of other types.
    pub field: Field,
    /// Whether the field holds a set of classes, and not an index into [`Atom::values`].
    pub is_set: bool,
    /// Whether it is declared as a `set`, so that an input may give it several values.
    pub is_disjoinable: bool,
}

/// The words that labels compare one text with, numbered from 1. Any other is 0.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Vocabulary {
    /// The text that is looked up.
    pub column: Column,
    /// The bits of a reading that hold the number of that text.
    pub field: Field,
    /// The number of each word, which must match exactly.
    pub words: Dictionary<u32>,
}

/// A text of a reading that a label can test. One that the input's format lacks is empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Column {
    /// The token as it is written.
    Form,
    /// The form in lower case.
    Lower,
    /// The dictionary form that the input gives.
    Lemma,
    /// CoNLL-U's XPOS; in the other formats, the reading's first tag.
    Xpos,
    /// CoNLL-U's DEPREL: the token's relation to its head.
    Deprel,
}

impl Column {
    /// Every column, in the order in which the front end numbers them.
    pub const ALL: [Self; 5] = [Self::Form, Self::Lower, Self::Lemma, Self::Xpos, Self::Deprel];
}

/// What a token's oracle word tells of one label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Oracle {
    /// A token whose oracle word has none of these bits fails the label.
    pub bits: u32,
    /// Whether a token with one of the bits is sure to succeed. If not, its readings decide.
    pub is_certain: bool,
}

/// How the patterns of one level of the cascade are searched for.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Level {
    /// The number of each compiled scanner, and how many patterns it finds.
    pub scanners: Vec<(usize, usize)>,
    /// The patterns that no scanner finds, as indexes into [`Tables::patterns`].
    pub simulated: Vec<usize>,
}

/// A pattern, as a nondeterministic automaton over tokens.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Pattern {
    /// Its name in the pattern file, by which its matches are reported.
    pub name: String,
    /// The level whose tokens it reads, as an index into [`Tables::levels`].
    pub level: usize,
    /// The states of the automaton. The first is the start.
    pub states: Vec<State>,
    /// The distinct tests that its transitions make.
    pub tests: Vec<Test>,
    /// For each variable, how many classes it ranges over.
    pub variables: Vec<u32>,
    /// The name of each capture.
    pub captures: Vec<String>,
    /// The readings that a match can build, of which its accepting state chooses one.
    pub outputs: Vec<Output>,
}

/// A state of a pattern's automaton.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct State {
    /// The ways on from here, the preferred one first. Each takes one token.
    pub transitions: Vec<Transition>,
    /// An index into [`Pattern::outputs`] if the state accepts, and else `None`.
    pub output: Option<usize>,
}

/// A move of a pattern's automaton over one token.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Transition {
    /// What the token must pass, as an index into [`Pattern::tests`].
    pub test: usize,
    /// The next state, as an index into [`Pattern::states`].
    pub target: usize,
    /// The captures that take the token, as indexes into [`Pattern::captures`].
    pub captures: Vec<usize>,
}

/// What one reading of a token must satisfy: a label, and agreement with some variables.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Test {
    /// An index into [`Tables::labels`].
    pub label: usize,
    /// The features of that reading which must allow the value of a variable.
    pub links: Vec<Link>,
}

/// Ties a feature of a reading to a variable of the pattern.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Link {
    /// The feature's bits, which hold a set of classes.
    pub field: Field,
    /// An index into [`Pattern::variables`].
    pub variable: usize,
    /// The classes that the label leaves open to the variable here.
    pub classes: Vec<u32>,
}

/// A reading to be completed with the values of variables.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Output {
    /// The words of the reading, with its type and the values that the pattern states.
    pub reading: Vec<u32>,
    /// The features that get the values of variables.
    pub links: Vec<Link>,
    /// Whether it says more than the pattern's name does, and so is worth printing.
    pub is_shown: bool,
}

impl Tables {
    /// The form in which a compiled program carries its tables.
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_stdvec(self).expect("tables hold only plain data")
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote. `None` if the bytes do not decode.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        postcard::from_bytes(bytes).ok()
    }

    /// The type whose number is in the `type_field` of `reading`.
    pub fn type_of(&self, reading: &[u32]) -> &Type {
        &self.types[self.type_field.number(reading) as usize]
    }

    /// Each feature that `reading` says something of, with the values that it allows.
    pub fn values_of(&self, reading: &[u32]) -> impl Iterator<Item = (&str, Vec<&str>)> {
        let matrix = self.type_field.number(reading);
        let features = self.features.iter().filter(move |feature| feature.types.contains(&matrix));
        features.filter_map(|Feature { path, atom, field, is_set, .. }| {
            let Atom { classes, values, .. } = &self.atoms[*atom];
            let allowed = values[if *is_set { 0 } else { field.number(reading) as usize }].iter();
            let allowed = allowed.filter(|&&class| !is_set || field.allows(reading, class));
            let names: Vec<_> = allowed.map(|&class| classes[class as usize].as_str()).collect();
            (names.len() < classes.len()).then_some((path.as_str(), names))
        })
    }
}
