//! What the compiler tells the runtime about a pattern file.
//!
//! A reading is a vector of 32-bit words, with a [`Field`] for its type and for each feature and
//! text that a pattern uses. A feature's field is all zeros when the reading says nothing of it.

use std::ops::Range;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

pub type Dictionary<T> = IndexMap<String, T, foldhash::fast::RandomState>;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Tables {
    /// The words in a reading.
    pub stride: usize,
    pub type_field: Field,
    /// In pre-order.
    pub types: Vec<Type>,
    pub type_of_tag: Dictionary<u32>,
    pub type_of_other_tags: u32,
    pub atoms: Vec<Atom>,
    pub features: Vec<Feature>,
    /// The features that inputs write so.
    pub features_named: Dictionary<Vec<u32>>,
    /// The features for which a bare tag is a value, each with that value.
    pub values_of_tag: Dictionary<Vec<(u32, u32)>>,
    pub vocabularies: Vec<Vocabulary>,
    pub labels: Vec<Oracle>,
    pub patterns: Vec<Pattern>,
    pub levels: Vec<Level>,
}

/// Some bits of a reading. A number lies within one word; a set may span several.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Field {
    pub offset: u32,
    pub width: u32,
}

impl Field {
    pub fn word(self) -> usize {
        self.offset as usize / 32
    }

    pub fn shift(self) -> u32 {
        self.offset % 32
    }

    pub fn mask(self) -> u32 {
        ((1 << self.width) - 1) << self.shift()
    }

    pub fn number(self, reading: &[u32]) -> u32 {
        (reading[self.word()] & self.mask()) >> self.shift()
    }

    /// The field must be zero so far.
    pub fn put(self, reading: &mut [u32], number: u32) {
        reading[self.word()] |= number << self.shift();
    }

    /// One bit of a set, which is 1 if the class is excluded.
    pub fn bit(self, class: u32) -> Self {
        Self { offset: self.offset + class, width: 1 }
    }

    pub fn allows(self, reading: &[u32], class: u32) -> bool {
        self.bit(class).number(reading) == 0
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Type {
    pub name: String,
    /// The number after those of its subtypes.
    pub end: u32,
    /// A bit for each leaf below it. Leaves share bits if there are more than 32.
    pub oracle: u32,
}

/// An atom type, with the leaves that no label tells apart joined in classes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Atom {
    pub classes: Vec<String>,
    /// The classes that each value allows. Value 0 allows all.
    pub values: Vec<Vec<u32>>,
    pub value_of_tag: Dictionary<u32>,
    pub value_of_other_tags: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Feature {
    pub path: String,
    /// Those for which it is appropriate.
    pub types: Range<u32>,
    pub atom: usize,
    pub field: Field,
    /// The field holds a set of classes, and not the number of a value.
    pub is_set: bool,
    pub is_disjoinable: bool,
}

/// The words that labels compare one text with, numbered from 1. Any other is 0.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Vocabulary {
    pub column: Column,
    pub field: Field,
    pub words: Dictionary<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Column {
    Form,
    Lower,
    Lemma,
    Xpos,
    Deprel,
}

impl Column {
    pub const ALL: [Self; 5] = [Self::Form, Self::Lower, Self::Lemma, Self::Xpos, Self::Deprel];
}

/// What a token's oracle word tells of one label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Oracle {
    /// A token with none of these fails.
    pub bits: u32,
    /// A token with one of them succeeds.
    pub is_certain: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Level {
    /// The number of each compiled scanner, and how many patterns it finds.
    pub scanners: Vec<(usize, usize)>,
    /// The patterns that no scanner finds.
    pub simulated: Vec<usize>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Pattern {
    pub name: String,
    pub level: usize,
    /// The first is the start.
    pub states: Vec<State>,
    pub tests: Vec<Test>,
    /// For each variable, how many classes it ranges over.
    pub variables: Vec<u32>,
    pub captures: Vec<String>,
    pub outputs: Vec<Output>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct State {
    pub transitions: Vec<Transition>,
    /// Only an accepting state has one.
    pub output: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Transition {
    pub test: usize,
    pub target: usize,
    pub captures: Vec<usize>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Test {
    pub label: usize,
    pub links: Vec<Link>,
}

/// A set that holds the value of a variable, which is one of `classes`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Link {
    pub field: Field,
    pub variable: usize,
    pub classes: Vec<u32>,
}

/// A reading to be completed with the values of variables.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Output {
    pub reading: Vec<u32>,
    pub links: Vec<Link>,
    /// It is more than the pattern's name.
    pub is_shown: bool,
}

impl Tables {
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_stdvec(self).expect("tables hold only plain data")
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        postcard::from_bytes(bytes).ok()
    }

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
