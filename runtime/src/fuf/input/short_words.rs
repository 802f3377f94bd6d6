//! The grammar's short names and strings, found straight from the bytes of an input.
//!
//! Nearly every word of an input has at most sixteen bytes of ASCII. Such a word is cut out and
//! looked up whole, with no loop over its letters.

use super::bytes::{ONES, Sixteen, halves, text_length};
use super::lexer::is_plain;
use crate::fuf::atoms::Family;
use crate::fuf::grammar::Spelling;
use crate::fuf::graph::names::Names;
use crate::fuf::linearizer::graph::AtomKind;
use crate::fuf::tables::Tables;
use crate::fuf::value::{AtomId, AttrId};

/// Has every spelling that makes a [`Key`], so a word that it lacks is new.
pub struct ShortWords {
    /// Open addressing; at most half full.
    table: Vec<ShortWord>,
}

/// A word, padded with zeros.
#[derive(Clone, Copy, Default)]
struct Key([u64; 2]);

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
        let size = (2 * spellings.len()).next_power_of_two();
        let mut words = Self { table: vec![ShortWord::default(); size] };
        // The most used attributes come first, and so are found at the first try.
        for name in &tables.attributes {
            words.entry(name);
        }
        for spelling in spellings {
            if let Some(word) = words.entry(&spelling.text) {
                word.define(spelling, tables);
            }
        }
        words
    }

    #[inline(never)]
    fn entry(&mut self, text: &str) -> Option<&mut ShortWord> {
        let mut bytes = [0; 16];
        bytes.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        if text.is_empty() || text_length(&bytes) < text.len() {
            return None;
        }
        let key = Key(halves(&bytes));
        let index = self.position(key);
        self.table[index].key = key;
        Some(&mut self.table[index])
    }

    /// Where `key` is, or would be put.
    #[inline(always)]
    fn position(&self, Key([low, high]): Key) -> usize {
        let mut index = (low.wrapping_add(high).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize;
        loop {
            index &= self.table.len() - 1;
            let Key(found) = self.table[index].key;
            if (found[0] ^ low) | (found[1] ^ high) == 0 || found[0] == 0 {
                return index;
            }
            index += 1;
        }
    }

    /// The word in the first `length` bytes, none of which may be zero.
    #[inline(always)]
    pub(super) fn find(&self, bytes: &Sixteen, length: usize) -> &ShortWord {
        &self.table[self.position(Key::new(bytes, length))]
    }
}

impl ShortWord {
    fn define(&mut self, spelling: &Spelling, tables: &Tables) {
        let text = &*spelling.text;
        if is_plain(text) && !KEYWORDS.contains(&text) {
            let is_special = |attr| {
                attr <= AttrId::CSET || tables.procedural_types.iter().any(|it| it.attr == attr)
            };
            let attr = spelling.attr.filter(|&attr| !is_special(attr));
            self.attr = Meaning::new(attr.map(|attr| attr.0), true);
            self.symbol = Meaning::new(spelling.atom(Family::Symbol).map(|atom| atom.0), true);
        }
        self.quoted = [spelling.atom(Family::String), spelling.as_dual()].map(|atom| {
            let is_exact = atom.is_some_and(|atom| {
                let entry = &tables.atoms.entries[atom.index()];
                entry.kind == AtomKind::String && entry.text == text
            });
            Meaning::new(atom.map(|atom| atom.0), is_exact)
        });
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
        Self([low & mask[0], high & mask[1]])
    }

    /// For each capital, the bit that would make it small. The key must be ASCII.
    #[inline(always)]
    fn capitals(self) -> [u64; 2] {
        let from = |half: u64, byte: u8| half + ONES * u64::from(0x80 - byte);
        self.0.map(|half| (from(half, b'A') & !from(half, b'Z' + 1) & (ONES << 7)) >> 2)
    }
}

impl Names<'_> {
    /// The atom of the first `length` bytes of `ahead`, which [`text_length`] has passed.
    #[inline(always)]
    pub(super) fn short_string(
        &mut self,
        ahead: &str,
        length: usize,
        quoted: Quoted,
    ) -> Option<AtomId> {
        let sixteen = ahead.get(..16).filter(|_| length > 0)?;
        let (key, words) =
            (Key::new(sixteen.as_bytes().first_chunk()?, length), &self.grammar.short_words);
        let capitals = key.capitals();
        let folded = Key([key.0[0] | capitals[0], key.0[1] | capitals[1]]);
        let meaning = words.table[words.position(folded)].quoted[quoted as usize];
        let known = meaning.number().map(AtomId);
        if capitals[0] | capitals[1] != 0 && known.is_some() {
            return Some(self.respell(AtomKind::String, &ahead[..length], known));
        }
        match meaning.0 & Meaning::IS_EXACT {
            0 => Some(self.new_string(sixteen, length, known)),
            _ => known,
        }
    }
}
