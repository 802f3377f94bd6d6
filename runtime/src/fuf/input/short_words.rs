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
    /// Indices of words, with open addressing. It is so sparse that the first try nearly always tells.
    slots: Box<[u16; SLOTS]>,
    /// The first means nothing, and stands for every word that is missing.
    words: Vec<ShortWord>,
    /// Every spelling that makes a [`Key`] is here, so a word that is missing is new.
    is_complete: bool,
}

const SLOTS: usize = 1 << 14;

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
    pub fn new<'s>(
        tables: &Tables,
        spellings: impl ExactSizeIterator<Item = &'s Spelling>,
    ) -> Self {
        let slots = vec![0; SLOTS].try_into().expect("it has that length");
        let mut words = Vec::with_capacity(1 + spellings.len().min(SLOTS / 2));
        words.push(ShortWord::default());
        let mut table = Self { slots, words, is_complete: true };
        for spelling in spellings {
            let Some(key) = Key::of(&spelling.text) else { continue };
            if table.words.len() > SLOTS / 2 {
                table.is_complete = false;
                break;
            }
            let slot = table.slot(key);
            table.slots[slot] = table.words.len() as u16;
            table.words.push(ShortWord::new(key, spelling, tables));
        }
        table
    }

    #[inline(always)]
    fn word_at(&self, slot: usize) -> &ShortWord {
        &self.words[usize::from(self.slots[slot % SLOTS])]
    }

    /// Where `key` is, or would be put.
    #[cold]
    #[inline(never)]
    fn slot(&self, key: Key) -> usize {
        let mut slot = key.first_slot();
        while self.slots[slot] != 0 && self.word_at(slot).key != key {
            slot = (slot + 1) % SLOTS;
        }
        slot
    }

    #[inline(always)]
    fn get(&self, Key(low, high): Key) -> &ShortWord {
        let word = self.word_at(Key(low, high).first_slot());
        match (word.key.0 == low && word.key.1 == high) || word.key.0 == 0 {
            true => word,
            false => self.word_at(self.slot(Key(low, high))),
        }
    }

    /// The word in the first `length` bytes, none of which may be zero.
    #[inline(always)]
    pub(super) fn find(&self, bytes: &Sixteen, length: usize) -> &ShortWord {
        self.get(Key::new(bytes, length))
    }
}

impl ShortWord {
    fn new(key: Key, spelling: &Spelling, tables: &Tables) -> Self {
        let (mut word, text) = (Self { key, ..Self::default() }, &*spelling.text);
        if is_plain(text) && !KEYWORDS.contains(&text) {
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
    fn first_slot(self) -> usize {
        let hash = self.0.wrapping_add(self.1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (hash >> (u64::BITS - SLOTS.ilog2())) as usize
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
        let meaning = words.find(&small, length).quoted[quoted as usize];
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
