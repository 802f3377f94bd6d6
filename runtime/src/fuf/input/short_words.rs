//! The grammar's short names, found straight from the bytes of an input.
//!
//! Nearly every word of an input is one of them, and is followed by a space or a bracket. Such a
//! word is cut out and looked up sixteen bytes at a time, with no loop over its letters.

use super::lexer::is_plain;
use crate::fuf::linearizer::graph::AtomKind;
use crate::fuf::tables::Tables;
use crate::fuf::value::{AtomId, AttrId};

pub struct ShortWords {
    /// Open addressing; at most half full.
    table: Vec<ShortWord>,
    shift: u32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct ShortWord {
    /// The name, padded with zeros.
    key: [u64; 2],
    /// Its meanings, where they need no special treatment.
    pub attr: Option<AttrId>,
    pub symbol: Option<AtomId>,
}

const KEYWORDS: [&str; 9] =
    ["alt", "ralt", "opt", "control", "test", "fset", "nil", "given", "==="];

impl ShortWords {
    pub fn new(tables: &Tables) -> Self {
        let atoms = &tables.atoms.entries[..tables.atoms.first_respelled.index()];
        let size = (2 * (tables.attributes.len() + atoms.len())).next_power_of_two();
        let mut words = Self { table: vec![ShortWord::default(); size], shift: 64 - size.ilog2() };
        for (name, attr) in tables.attributes.iter().zip((0..).map(AttrId)) {
            let is_special = attr <= AttrId::CSET
                || tables.procedural_types.iter().any(|known| known.attr == attr);
            if let Some(word) = words.entry(name).filter(|_| !is_special) {
                word.attr = Some(attr);
            }
        }
        let symbols = atoms.iter().filter(|atom| atom.kind == AtomKind::Symbol);
        for atom in symbols
            .filter(|atom| !(AtomId::KEY_UNBOUND..AtomId::FIRST_ORDINARY).contains(&atom.canonical))
        {
            if let Some(word) = words.entry(&atom.text) {
                word.symbol = Some(atom.canonical);
            }
        }
        words
    }

    fn entry(&mut self, name: &str) -> Option<&mut ShortWord> {
        let mut bytes = [0; 16];
        bytes[..15].get_mut(..name.len())?.copy_from_slice(name.as_bytes());
        if !is_plain(name) || KEYWORDS.contains(&name) {
            return None;
        }
        let key = halves(bytes);
        let index = self.position(key);
        self.table[index].key = key;
        Some(&mut self.table[index])
    }

    /// Where `key` is, or would be put.
    #[inline(always)]
    fn position(&self, key: [u64; 2]) -> usize {
        let mut index = ((key[0] ^ key[1].rotate_left(29)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
            >> self.shift) as usize;
        while self.table[index].key != key && self.table[index].key[0] != 0 {
            index = (index + 1) & (self.table.len() - 1);
        }
        index
    }

    /// The word that `text` starts with, and its length: all up to a byte no greater than `)`.
    #[inline(always)]
    pub(super) fn find(&self, text: &[u8]) -> Option<(&ShortWord, usize)> {
        const ONES: u64 = u64::MAX / 255;
        let [low, high] = halves(*text.first_chunk()?);
        // Only the lowest mark is sure, and only that one is used.
        let ends =
            |bytes: u64| bytes.wrapping_sub(ONES * (u64::from(b')') + 1)) & !bytes & (ONES << 7);
        let before = |ends: u64| ((ends & ends.wrapping_neg()) >> 7).wrapping_sub(1);
        let (low_ends, high_ends) = (ends(low), ends(high));
        let is_short = low_ends != 0;
        let key = [low & before(low_ends), if is_short { 0 } else { high & before(high_ends) }];
        let bits =
            if is_short { low_ends.trailing_zeros() } else { 64 + high_ends.trailing_zeros() };
        Some((&self.table[self.position(key)], bits as usize / 8))
    }
}

#[inline(always)]
fn halves(bytes: [u8; 16]) -> [u64; 2] {
    let both = u128::from_le_bytes(bytes);
    [both as u64, (both >> 64) as u64]
}
