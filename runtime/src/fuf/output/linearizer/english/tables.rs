//! The word lists in `data/`, indexed at compile time, so a library has no state to set up.
//!
//! Entries are separated by commas or lines: a word, then up to two forms. A form that is left out
//! is the same as the one before it. Before the word, `*` means that the `fuf` morphology knows
//! it too, and `-` that the entry also holds for longer words. `#` starts a comment line.

use super::Form;

macro_rules! tables {
    ($($name:ident $file:literal)*) => {$(
        pub static $name: Table = {
            const TEXT: &str = include_str!($file);
            const COUNT: usize = parse(TEXT, &mut []);
            static ENTRIES: [Packed; COUNT] = {
                let mut entries = [Packed::EMPTY; COUNT];
                parse(TEXT, &mut entries);
                entries
            };
            static SLOTS: [u16; (COUNT * 3).next_power_of_two()] = index(TEXT, &ENTRIES);
            static ENDS: Ends = Ends::new(TEXT, &ENTRIES);
            let longest = longest(&ENTRIES);
            Table { text: TEXT, entries: &ENTRIES, slots: &SLOTS, longest, ends: &ENDS }
        };
    )*};
}

tables! {
    NOUNS "data/nouns.txt"
    VERBS "data/verbs.txt"
    STEMS "data/stems.txt"
    ONSETS "data/onsets.txt"
    DEGREES "data/degrees.txt"
}

pub struct Table {
    text: &'static str,
    entries: &'static [Packed],
    /// A hash table with linear probing, of indices into `entries`.
    slots: &'static [u16],
    longest: usize,
    ends: &'static Ends,
}

/// A bit for the hash of the last three letters of each word, or of all of a shorter one.
struct Ends([u32; 64]);

const VACANT: u16 = u16::MAX;

/// Where a word is in its table's text. A pointer would take ten times the room, with its relocation.
#[derive(Clone, Copy)]
struct Extent {
    start: u16,
    length: u16,
}

/// An [`Entry`] as it is stored.
struct Packed {
    word: Extent,
    forms: [Extent; 2],
    in_fuf: bool,
    extends: bool,
}

pub struct Entry {
    text: &'static str,
    packed: &'static Packed,
}

impl Entry {
    pub fn form(&self, column: usize) -> &'static str {
        self.packed.forms[column].of(self.text)
    }

    pub fn is_in_fuf(&self) -> bool {
        self.packed.in_fuf
    }

    pub fn extends(&self) -> bool {
        self.packed.extends
    }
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
    pub fn get(&self, word: &str) -> Option<Entry> {
        let (start, end) = Ends::split(word.as_bytes());
        let end = Some(hash(end, EMPTY_HASH)).filter(|&end| self.ends.has(end))?;
        let packed = self.find(word.as_bytes(), slot(hash(start, end)))?;
        Some(Entry { text: self.text, packed })
    }

    #[inline(always)]
    fn find(&self, word: &[u8], mut slot: usize) -> Option<&'static Packed> {
        loop {
            let packed =
                self.entries.get(usize::from(self.slots[slot & (self.slots.len() - 1)]))?;
            let Extent { start, length } = packed.word;
            if usize::from(length) == word.len()
                && self.text.as_bytes()[start.into()..].starts_with(word)
            {
                return Some(packed);
            }
            slot += 1;
        }
    }

    /// The longest entry for `word` or one of its ends that `fits`, with its offset in `word`.
    #[inline(always)]
    pub fn longest_end(
        &self,
        word: &str,
        fits: impl Fn(usize, &Entry) -> bool,
    ) -> Option<(usize, Entry)> {
        // An end that is found is an entry's whole text, so it starts between two characters.
        let (word, mut hash, mut longest) = (word.as_bytes(), EMPTY_HASH, None);
        for start in (word.len().saturating_sub(self.longest)..word.len()).rev() {
            hash = prepend(word[start], hash);
            if word.len() - start <= Ends::LETTERS && !self.ends.has(hash) {
                match word.len() - start {
                    Ends::LETTERS => break,
                    _ => continue,
                }
            }
            if let Some(packed) = self.find(&word[start..], slot(hash)) {
                let entry = Entry { text: self.text, packed };
                if fits(start, &entry) {
                    longest = Some((start, entry));
                }
            }
        }
        longest
    }

    /// The entry for `word`, or else for its longest end that extends.
    pub fn by_end(&self, word: &str) -> Option<(usize, Entry)> {
        self.longest_end(word, |start, entry| start == 0 || entry.extends())
    }

    /// The entry for `word`, or else for its longest beginning that extends.
    pub fn by_beginning(&self, word: &str) -> Option<Entry> {
        (1..=word.len().min(self.longest)).rev().find_map(|end| {
            self.get(word.get(..end)?).filter(|it| it.extends() || end == word.len())
        })
    }
}

impl Ends {
    const LETTERS: usize = 3;

    const fn split(word: &[u8]) -> (&[u8], &[u8]) {
        word.split_at(word.len().saturating_sub(Self::LETTERS))
    }

    const fn new(text: &str, mut entries: &[Packed]) -> Self {
        let mut bits = [0; 64];
        while let [entry, after @ ..] = entries {
            let word = entry.word.of(text).as_bytes();
            let bit = slot(hash(Self::split(word).1, EMPTY_HASH));
            bits[bit / 32 % 64] |= 1 << (bit % 32);
            entries = after;
        }
        Self(bits)
    }

    #[inline(always)]
    fn has(&self, hash: u32) -> bool {
        self.0[slot(hash) / 32 % 64] >> (slot(hash) % 32) & 1 != 0
    }
}

impl Extent {
    const EMPTY: Self = Self { start: 0, length: 0 };

    const fn of(self, text: &str) -> &str {
        text.split_at(self.start as usize).1.split_at(self.length as usize).0
    }
}

impl Packed {
    const EMPTY: Self =
        Self { word: Extent::EMPTY, forms: [Extent::EMPTY; 2], in_fuf: false, extends: false };
}

/// Fills as many of `entries` as there are, and returns how many `text` has.
const fn parse(text: &str, entries: &mut [Packed]) -> usize {
    assert!(text.len() <= u16::MAX as usize, "an `Extent` cannot reach the end of this list");
    let mut source = text;
    let (mut count, mut entry, mut has_form) = (0, Packed::EMPTY, false);
    loop {
        let mut length = 1;
        match source.as_bytes() {
            [] | [b',' | b'\n', ..] => {
                let finished = std::mem::replace(&mut entry, Packed::EMPTY);
                let is_blank = finished.word.length == 0;
                if !is_blank && count < entries.len() {
                    entries[count] = finished;
                }
                count += !is_blank as usize;
                if source.is_empty() {
                    return count;
                }
            }
            [b' ', ..] => {}
            [b'#', ..] => length = length_before(source, b'\n', b'\n'),
            [b'*', ..] if entry.word.length == 0 => entry.in_fuf = true,
            [b'-', ..] if entry.word.length == 0 => entry.extends = true,
            _ => {
                length = length_before(source, b' ', b',');
                let field =
                    Extent { start: (text.len() - source.len()) as u16, length: length as u16 };
                match (entry.word.length == 0, has_form) {
                    (true, _) => (entry.word, entry.forms, has_form) = (field, [field; 2], false),
                    (_, false) => (has_form, entry.forms) = (true, [field; 2]),
                    (_, true) => entry.forms[1] = field,
                }
            }
        }
        source = source.split_at(length).1;
    }
}

/// The bytes before the end of the line, or either separator.
const fn length_before(text: &str, one: u8, other: u8) -> usize {
    let (mut rest, all) = (text.as_bytes(), text.len());
    while let [byte, after @ ..] = rest {
        if *byte == b'\n' || *byte == one || *byte == other {
            break;
        }
        rest = after;
    }
    all - rest.len()
}

const EMPTY_HASH: u32 = 0x811c_9dc5;

/// FNV-1a from the last byte on, so that the hashes of a word's ends come on the way.
const fn hash(word: &[u8], of_what_follows: u32) -> u32 {
    let (mut rest, mut hash) = (word, of_what_follows);
    while let [before @ .., byte] = rest {
        (rest, hash) = (before, prepend(*byte, hash));
    }
    hash
}

const fn prepend(byte: u8, hash: u32) -> u32 {
    (hash ^ byte as u32).wrapping_mul(0x0100_0193)
}

const fn slot(hash: u32) -> usize {
    (hash ^ hash >> 16) as u16 as usize
}

const fn index<const SLOTS: usize>(text: &str, entries: &[Packed]) -> [u16; SLOTS] {
    let (mut slots, mut index) = ([VACANT; SLOTS], 0);
    while index < entries.len() {
        let mut slot = slot(hash(entries[index].word.of(text).as_bytes(), EMPTY_HASH));
        while slots[slot % SLOTS] != VACANT {
            slot += 1;
        }
        slots[slot % SLOTS] = index as u16;
        index += 1;
    }
    slots
}

const fn longest(mut entries: &[Packed]) -> usize {
    let mut longest = 0;
    while let [entry, after @ ..] = entries {
        if entry.word.length as usize > longest {
            longest = entry.word.length as usize;
        }
        entries = after;
    }
    longest
}

#[test]
fn every_word_is_found_and_listed_once() {
    for table in [&NOUNS, &VERBS, &STEMS, &ONSETS, &DEGREES] {
        let words: Vec<_> = table.entries.iter().map(|entry| entry.word.of(table.text)).collect();
        for (at, (word, entry)) in words.iter().zip(table.entries).enumerate() {
            let forms = entry.forms.map(|form| form.of(table.text));
            assert_eq!(
                table.get(word).map(|found| [0, 1].map(|at| found.form(at))),
                Some(forms),
                "{word}"
            );
            assert!(!words[..at].contains(word), "{word}");
        }
    }
}
