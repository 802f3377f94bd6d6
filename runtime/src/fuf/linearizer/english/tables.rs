//! The irregular words, read from `data/` when they are first needed.
//!
//! A table has entries separated by commas or lines: a word, then its forms. A form that is left
//! out is the same as the one before it. `*` marks the words that the `fuf` morphology knows, and
//! `#` starts a comment line.

use std::collections::HashMap;
use std::sync::LazyLock;

use foldhash::fast::FixedState;

use super::Form;

type Table = HashMap<&'static str, Entry, FixedState>;

struct Entry {
    forms: [&'static str; 2],
    in_fuf: bool,
}

static NOUNS: LazyLock<Table> = LazyLock::new(|| table(include_str!("data/nouns.txt")));
static VERBS: LazyLock<Table> = LazyLock::new(|| table(include_str!("data/verbs.txt")));
static DEGREES: LazyLock<Table> = LazyLock::new(|| table(include_str!("data/degrees.txt")));

pub struct Irregular {
    pub text: &'static str,
    pub in_fuf: bool,
}

pub fn irregular(word: &str, form: Form) -> Option<Irregular> {
    let (table, column) = match form {
        Form::Plural => (&NOUNS, 0),
        Form::Past | Form::PastSingular => (&VERBS, 0),
        Form::PastParticiple => (&VERBS, 1),
        Form::Comparative { .. } => (&DEGREES, 0),
        Form::Superlative { .. } => (&DEGREES, 1),
        _ => return None,
    };
    table.get(word).map(|entry| Irregular { text: entry.forms[column], in_fuf: entry.in_fuf })
}

fn lines(source: &'static str) -> impl Iterator<Item = &'static str> {
    source.lines().filter(|line| !line.starts_with('#'))
}

fn table(source: &'static str) -> Table {
    let entry = |text: &'static str| {
        let mut fields = text.split_ascii_whitespace();
        let marked = fields.next()?;
        let word = marked.trim_start_matches('*');
        let first = fields.next().unwrap_or(word);
        let forms = [first, fields.next().unwrap_or(first)];
        Some((word, Entry { forms, in_fuf: word != marked }))
    };
    lines(source).flat_map(|line| line.split(',')).filter_map(entry).collect()
}
