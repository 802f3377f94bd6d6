//! Reads tagged text into tokens, keeping only what the patterns use.

mod cohorts;
mod columns;
mod conllu;
mod scan;
pub mod splitter;

use std::ops::Range;

use super::grammar::tables::{Column, Feature, Tables, Vocabulary};
use super::graph::tokens::Tokens;
use crate::letters::{composed, fold};

/// A way of writing tagged text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "program", derive(clap::ValueEnum))]
pub enum Format {
    /// CoNLL-U, the ten columns of Universal Dependencies
    Conllu,
    /// Constraint Grammar cohorts
    Cg,
    /// A word and its tag a line, and up to two more columns
    Conll2000,
    /// A sentence a line, as word/TAG
    Tagged,
}

impl Format {
    /// Every format, in the order in which [`Piece::variant`](crate::stream::Piece::variant)
    /// numbers them.
    pub const ALL: [Self; 4] = [Self::Conllu, Self::Cg, Self::Conll2000, Self::Tagged];
}

/// Why a sentence cannot be read.
#[derive(Debug, PartialEq, Eq)]
pub struct InputError {
    /// The offset in bytes, in the whole text, of the line that is at fault.
    pub at: usize,
    /// The text of the error, without its place.
    pub message: String,
}

type Read = Result<(), String>;

/// Bounds the words of all the readings that are held at once.
const MAX_WORDS: usize = 1 << 27;

/// Packs sentences into tokens for one grammar, and holds them until it is cleared.
pub struct Reader<'t> {
    pub(super) tables: &'t Tables,
    tokens: Tokens,
    /// Where the form of each token is in the text.
    forms: Vec<Range<u32>>,
    /// The address of that text.
    base: usize,
    /// Whether some tag that it has read was a declared type. Clearing does not reset it.
    pub knows_a_tag: bool,
    /// The type of the last reading, and the features that it has been given.
    matrix: u32,
    given: Vec<u32>,
    lower: String,
    /// Some word of the patterns is not ASCII, so a text may spell it with separate accents.
    seeks_accents: bool,
    /// The types of recent short tags, by their packed bytes.
    recent: Box<[(u64, Option<u32>); 256]>,
}

/// A reading's texts. One that the format lacks is empty.
#[derive(Clone, Copy, Default)]
struct Texts<'t> {
    form: &'t str,
    lemma: &'t str,
    xpos: &'t str,
    deprel: &'t str,
}

impl<'t> Reader<'t> {
    pub(super) fn new(tables: &'t Tables) -> Self {
        let (forms, base, knows_a_tag, matrix, given, lower) = Default::default();
        let tokens = Tokens::new(tables.stride);
        Self {
            tables,
            tokens,
            forms,
            base,
            knows_a_tag,
            matrix,
            given,
            lower,
            seeks_accents: tables
                .vocabularies
                .iter()
                .any(|it| it.words.keys().any(|word| !word.is_ascii())),
            recent: Box::new([(0, None); 256]),
        }
    }

    /// The tokens of all the sentences that have been read since it was last cleared.
    pub fn tokens(&self) -> &Tokens {
        &self.tokens
    }

    /// Where each token's form is in the text. That of a sentence's end is empty.
    pub fn forms(&self) -> &[Range<u32>] {
        &self.forms
    }

    /// Forgets the sentences, and keeps their memory for the next.
    pub fn clear(&mut self) {
        self.tokens.clear();
        self.forms.clear();
    }

    /// Adds the sentence in this part of `text`. After an error the reader is empty.
    pub fn read(
        &mut self,
        format: Format,
        text: &str,
        part: Range<usize>,
    ) -> Result<(), InputError> {
        self.base = text.as_ptr() as usize;
        let sentence = &text[part.clone()];
        let outcome = match format {
            Format::Conllu => conllu::read(self, sentence),
            Format::Cg => cohorts::read(self, sentence),
            Format::Conll2000 => columns::read(self, sentence),
            Format::Tagged => each_line(sentence, |line| columns::read_tagged(self, line)),
        };
        self.token(&sentence[sentence.len()..]);
        outcome.map_err(|InputError { at, message }| {
            self.clear();
            InputError { at: part.start + at, message }
        })
    }

    /// `form` is part of the text.
    #[inline]
    fn token(&mut self, form: &str) {
        let start = (form.as_ptr() as usize - self.base) as u32;
        self.forms.push(start..start + form.len() as u32);
        self.tokens.push_token();
    }

    #[inline]
    fn type_of(&mut self, tag: &str) -> Option<u32> {
        let (bytes, look_up) = (tag.as_bytes(), || self.tables.type_of_tag.get(tag).copied());
        let length @ 1..=6 = bytes.len() else { return look_up() };
        // Repeating the last byte spares a branch on the length.
        let key =
            (0..6).fold(length as u64, |key, at| key << 8 | u64::from(bytes[at.min(length - 1)]));
        let slot = &mut self.recent[(key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize];
        if slot.0 != key {
            *slot = (key, look_up());
        }
        slot.1
    }

    #[inline]
    fn reading(&mut self, matrix: Option<u32>, texts: Texts) -> Read {
        let tables = self.tables;
        if self.tokens.parts()[2].len() > MAX_WORDS {
            return Err("there are too many readings to hold at once".to_owned());
        }
        self.knows_a_tag |= matrix.is_some();
        self.matrix = matrix.unwrap_or(tables.type_of_other_tags);
        self.given.clear();
        let reading = self.tokens.push_reading(tables.types[self.matrix as usize].oracle);
        tables.type_field.put(reading, self.matrix);
        for Vocabulary { column, field, words } in &tables.vocabularies {
            let text = match column {
                Column::Form => texts.form,
                Column::Lower if texts.form.is_ascii() => {
                    texts.form.clone_into(&mut self.lower);
                    self.lower.make_ascii_lowercase();
                    &self.lower
                }
                Column::Lower => {
                    self.lower = fold(texts.form).into_owned();
                    &self.lower
                }
                Column::Lemma => texts.lemma,
                Column::Xpos => texts.xpos,
                Column::Deprel => texts.deprel,
            };
            let found = match self.seeks_accents {
                true => words.get(&*composed(text)),
                false => words.get(text),
            };
            field.put(reading, found.copied().unwrap_or(0));
        }
        Ok(())
    }

    /// A reading whose tags come in any order: types, atoms, and `Feature=Value,Value`. The first
    /// type counts, and any subtype of it that follows.
    fn tagged_reading<'s>(
        &mut self,
        texts: Texts,
        tags: impl Iterator<Item = &'s str> + Clone,
    ) -> Read {
        let tables = self.tables;
        let matrix = tags.clone().filter_map(|tag| self.type_of(tag)).reduce(|first, next| {
            if (first..tables.types[first as usize].end).contains(&next) { next } else { first }
        });
        self.reading(matrix, Texts { xpos: tags.clone().next().unwrap_or_default(), ..texts })?;
        for tag in tags.take_while(|_| !tables.features.is_empty()) {
            if let Some(values) = tables.values_of_tag.get(tag) {
                values.iter().try_for_each(|&(feature, value)| self.value(feature, value))?;
            } else if let Some((name, values)) = tag.split_once('=') {
                self.feature(name, values)?;
            }
        }
        Ok(())
    }

    fn feature(&mut self, name: &str, values: &str) -> Read {
        let tables = self.tables;
        for &feature in tables.features_named.get(name).into_iter().flatten() {
            let atom = &tables.atoms[tables.features[feature as usize].atom];
            for tag in values.split([',']) {
                if tag.is_empty() {
                    return Err(format!("the feature `{name}` has an empty value"));
                }
                let value = atom.value_of_tag.get(tag).unwrap_or(&atom.value_of_other_tags);
                self.value(feature, *value)?;
            }
        }
        Ok(())
    }

    /// Lets the last reading have this value too.
    fn value(&mut self, feature: u32, value: u32) -> Read {
        let Feature { path, types, atom, field, is_set, is_disjoinable } =
            &self.tables.features[feature as usize];
        if !types.contains(&self.matrix) {
            return Ok(());
        }
        let reading = self.tokens.last_reading();
        if !self.given.contains(&feature) {
            self.given.push(feature);
            match is_set {
                true => (0..field.width).for_each(|class| field.bit(class).put(reading, 1)),
                false => field.put(reading, value),
            }
        } else if !is_disjoinable {
            return Err(format!("`{path}` has several values, but is not declared as a `set`"));
        }
        if *is_set {
            for &class in &self.tables.atoms[*atom].values[value as usize] {
                reading[field.bit(class).word()] &= !field.bit(class).mask();
            }
        }
        Ok(())
    }
}

fn each_line<'t>(text: &'t str, mut read: impl FnMut(&'t str) -> Read) -> Result<(), InputError> {
    let mut at = 0;
    for line in text.split_terminator('\n') {
        refuse_binary(line)
            .and_then(|()| read(line))
            .map_err(|message| InputError { at, message })?;
        at += line.len() + 1;
    }
    Ok(())
}

fn refuse_binary(line: &str) -> Read {
    match line.bytes().find(|&byte| byte < b'\t') {
        Some(byte) => Err(format!("this line holds the control character U+{byte:04X}")),
        None => Ok(()),
    }
}

/// The start of some input, for a message.
fn excerpt(text: &str) -> String {
    text.chars().take(40).collect()
}
