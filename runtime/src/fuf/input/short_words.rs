//! The grammar's short names and strings, found straight from the bytes of an input.
//!
//! Nearly every word of an input has at most sixteen bytes of ASCII. Such a word is cut out and
//! looked up whole, with no loop over its letters.

use super::bytes::{Sixteen, halves, lower_case, text_length};
use super::lexer::is_plain;
use crate::fuf::atoms::Family;
use crate::fuf::grammar::Spelling;
use crate::fuf::graph::names::Names;
use crate::fuf::linearizer::graph::AtomKind;
use crate::fuf::tables::Tables;
use crate::fuf::value::{AtomId, AttrId};

pub struct ShortWords {
    /// Indices of words, with open addressing; at most a quarter full.
    slots: Box<[u16]>,
    /// The first means nothing, and stands for every word that is missing.
    words: Vec<ShortWord>,
    /// Every spelling that makes a [`Key`] is here, so a word that is missing is new.
    is_complete: bool,
}

/// So that an index fits its slot.
const MAX_WORDS: usize = u16::MAX as usize;

/// A word, padded with zeros.
#[derive(Clone, Copy, Default, PartialEq)]
struct Key(u64, u64);

/// What a word means, where that needs no special treatment.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct ShortWord {
    key: Key,
    attr: Meaning,
    symbol: Meaning,
    /// As a string in FUF's syntax, and as one in JSON.
    quoted: [Meaning; 2],
}

/// The number of an attribute or an atom, above two flags. Zero if there is none.
#[derive(Clone, Copy, Default)]
struct Meaning(u32);

/// How a syntax reads a string.
#[derive(Clone, Copy)]
pub(super) enum Quoted {
    String,
    Dual,
}

const KEYWORDS: [&str; 9] =
    ["alt", "ralt", "opt", "control", "test", "fset", "nil", "given", "==="];

impl ShortWords {
    /// An empty table, with room for `count` words.
    pub fn new(count: usize) -> Self {
        let count = count.min(MAX_WORDS);
        let slots = vec![0; (4 * count + 1).next_power_of_two()].into();
        let mut words = Vec::with_capacity(count + 1);
        words.push(ShortWord::default());
        Self { slots, words, is_complete: true }
    }

    /// Words that are added early lie close together, and are found at the first try.
    #[inline(never)]
    pub(crate) fn add(&mut self, text: &str, spelling: &Spelling, tables: &Tables) {
        let Some(key) = Key::of(text) else { return };
        self.is_complete = self.words.len() <= MAX_WORDS;
        if self.is_complete {
            self.slots[self.slot(key)] = self.words.len() as u16;
            self.words.push(ShortWord::new(key, text, spelling, tables));
        }
    }

    #[inline(always)]
    fn word_at(&self, slot: usize) -> &ShortWord {
        // SAFETY: there are slots, so the mask gives one of them; and each has a word's index.
        unsafe {
            let index = *self.slots.get_unchecked(slot & (self.slots.len() - 1));
            self.words.get_unchecked(usize::from(index))
        }
    }

    /// Where `key` is, or would be put.
    #[inline(always)]
    fn slot(&self, key: Key) -> usize {
        let mut slot = key.hash();
        while self.word_at(slot).key.0 != 0 && self.word_at(slot).key != key {
            slot += 1;
        }
        slot & (self.slots.len() - 1)
    }

    #[cold]
    #[inline(never)]
    fn search(&self, key: Key) -> &ShortWord {
        self.word_at(self.slot(key))
    }

    /// The word in the first `length` bytes, none of which may be zero. It is likely to be known.
    #[inline(always)]
    pub(super) fn find(&self, bytes: &Sixteen, length: usize) -> &ShortWord {
        let key = Key::new(bytes, length);
        let word = self.word_at(key.hash());
        if word.key == key { word } else { self.search(key) }
    }

    /// As [`find`](Self::find), for a word that may well be new.
    #[inline(always)]
    fn look_for(&self, bytes: &Sixteen, length: usize) -> &ShortWord {
        let key = Key::new(bytes, length);
        let word = self.word_at(key.hash());
        if (word.key == key) | (word.key.0 == 0) { word } else { self.search(key) }
    }
}

impl ShortWord {
    fn new(key: Key, text: &str, spelling: &Spelling, tables: &Tables) -> Self {
        let mut word = Self { key, ..Self::default() };
        let is_name = spelling.attr.is_some() || spelling.atom(Family::Symbol).is_some();
        if is_name && is_plain(text) && !KEYWORDS.contains(&text) {
            let is_special = |attr| {
                attr <= AttrId::CSET || tables.procedural_types.iter().any(|it| it.attr == attr)
            };
            let attr = spelling.attr.filter(|&attr| !is_special(attr));
            word.attr = Meaning::new(attr.map(|attr| attr.0), true);
            word.symbol = Meaning::new(spelling.atom(Family::Symbol).map(|atom| atom.0), true);
        }
        word.quoted = [spelling.atom(Family::String), spelling.as_dual()].map(|atom| {
            let is_exact = atom.is_some_and(|atom| {
                let entry = &tables.atoms.entries[atom.index()];
                entry.kind == AtomKind::String && entry.text == text
            });
            Meaning::new(atom.map(|atom| atom.0), is_exact)
        });
        word
    }

    #[inline(always)]
    pub fn attr(&self) -> Option<AttrId> {
        self.attr.number().map(AttrId)
    }

    #[inline(always)]
    pub fn symbol(&self) -> Option<AtomId> {
        self.symbol.number().map(AtomId)
    }
}

impl Meaning {
    const EXISTS: u32 = 1;
    /// The atom is of the same kind as the word, and is spelled as its key is.
    const IS_EXACT: u32 = 2;

    fn new(number: Option<u32>, is_exact: bool) -> Self {
        let flags = Self::EXISTS | if is_exact { Self::IS_EXACT } else { 0 };
        Self(number.map_or(0, |number| number << 2 | flags))
    }

    #[inline(always)]
    fn number(self) -> Option<u32> {
        (self.0 != 0).then_some(self.0 >> 2)
    }
}

impl Key {
    #[inline(always)]
    fn new(bytes: &Sixteen, length: usize) -> Self {
        static MASKS: [[u64; 2]; 17] = {
            let (mut masks, mut length) = ([[u64::MAX; 2]; 17], 0);
            while length < 16 {
                let mask = (1_u128 << (8 * length)) - 1;
                masks[length] = [mask as u64, (mask >> 64) as u64];
                length += 1;
            }
            masks
        };
        let ([low, high], mask) = (halves(bytes), MASKS[length]);
        Self(low & mask[0], high & mask[1])
    }

    fn of(text: &str) -> Option<Self> {
        let mut bytes = [0; 16];
        bytes.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        (!text.is_empty() && text_length(&bytes) == text.len())
            .then(|| Self::new(&bytes, text.len()))
    }

    #[inline(always)]
    fn hash(self) -> usize {
        (self.0.wrapping_add(self.1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 44) as usize
    }
}

impl Names<'_> {
    /// The atom of the first `length` bytes of `sixteen`, which [`text_length`] has passed.
    #[inline(always)]
    pub(super) fn short_string(
        &mut self,
        sixteen: &str,
        length: usize,
        quoted: Quoted,
    ) -> Option<AtomId> {
        let (bytes, words) =
            (Sixteen::try_from(sixteen.as_bytes()).ok()?, &self.grammar.short_words);
        if length == 0 || !words.is_complete {
            return None;
        }
        let (small, first_capital) = lower_case(&bytes);
        let meaning = words.look_for(&small, length).quoted[quoted as usize];
        let known = meaning.number().map(AtomId);
        if first_capital < length && known.is_some() {
            return Some(self.respell(AtomKind::String, &sixteen[..length], known));
        }
        match meaning.0 & Meaning::IS_EXACT {
            0 => Some(self.new_string(sixteen, length, known)),
            _ => known,
        }
    }
}
