//! The word lists in `data/`, each read when it is first needed.
//!
//! Entries are separated by commas or lines: a word, then up to two forms. A form that is left out
//! is the same as the one before it. Before the word, `*` means that the `fuf` morphology knows
//! it too, and `-` that the entry also holds for longer words. `#` starts a comment line.

use std::collections::HashMap;
use std::sync::LazyLock;

use foldhash::fast::FixedState;

use super::Form;

pub static NOUNS: LazyLock<Table> = LazyLock::new(|| Table::new(include_str!("data/nouns.txt")));
pub static VERBS: LazyLock<Table> = LazyLock::new(|| Table::new(include_str!("data/verbs.txt")));
pub static STEMS: LazyLock<Table> = LazyLock::new(|| Table::new(include_str!("data/stems.txt")));
pub static ONSETS: LazyLock<Table> = LazyLock::new(|| Table::new(include_str!("data/onsets.txt")));
pub static DEGREES: LazyLock<Table> =
    LazyLock::new(|| Table::new(include_str!("data/degrees.txt")));

pub struct Table {
    entries: HashMap<&'static str, Entry, FixedState>,
    longest: usize,
}

pub struct Entry {
    pub forms: [&'static str; 2],
    pub in_fuf: bool,
    pub extends: bool,
}

/// The table that has the irregular words for `form`, and the column.
pub fn for_form(form: Form) -> Option<(&'static Table, usize)> {
    match form {
        Form::Plural => Some((&NOUNS, 0)),
        Form::Past | Form::PastSingular => Some((&VERBS, 0)),
        Form::PastParticiple => Some((&VERBS, 1)),
        Form::Comparative { .. } => Some((&DEGREES, 0)),
        Form::Superlative { .. } => Some((&DEGREES, 1)),
        _ => None,
    }
}

impl Table {
    fn new(source: &'static str) -> Self {
        let mut entries = HashMap::with_capacity_and_hasher(source.len() / 12, <_>::default());
        let mut longest = 0;
        let lines = source.lines().filter(|line| !line.starts_with('#'));
        for entry in lines.flat_map(|line| line.split(',')) {
            let mut fields = entry.split_ascii_whitespace();
            let Some(marked) = fields.next() else { continue };
            let word = marked.trim_start_matches(['*', '-']);
            let marks = &marked[..marked.len() - word.len()];
            let first = fields.next().unwrap_or(word);
            let forms = [first, fields.next().unwrap_or(first)];
            let entry = Entry { forms, in_fuf: marks.contains('*'), extends: marks.contains('-') };
            let repeated = entries.insert(word, entry);
            debug_assert!(repeated.is_none(), "`{word}` is listed twice");
            longest = longest.max(word.len());
        }
        Self { entries, longest }
    }

    pub fn get(&self, word: &str) -> Option<&Entry> {
        self.entries.get(word)
    }

    /// The entries for `word` and for its ends, longest first, each with its offset in `word`.
    pub fn ends(&self, word: &str) -> impl Iterator<Item = (usize, &Entry)> {
        (word.len().saturating_sub(self.longest)..word.len())
            .filter_map(|start| Some((start, self.get(word.get(start..)?)?)))
    }

    /// The entry for `word`, or else for its longest end that extends.
    pub fn by_end(&self, word: &str) -> Option<(usize, &Entry)> {
        self.ends(word).find(|(start, entry)| *start == 0 || entry.extends)
    }

    /// The entry for `word`, or else for its longest beginning that extends.
    pub fn by_beginning(&self, word: &str) -> Option<&Entry> {
        (1..=word.len().min(self.longest))
            .rev()
            .find_map(|end| self.get(word.get(..end)?).filter(|it| it.extends || end == word.len()))
    }
}
