//! The grammar's attributes and atoms, by how they are spelled.

use std::hash::Hasher;
use std::ops::Range;

use foldhash::SharedSeed;
use foldhash::fast::FoldHasher;
use hashbrown::HashTable;

use super::atoms::{Family, identity};
use super::tables::Tables;
use crate::fuf::input::ShortWords;
use crate::fuf::value::{AtomId, AttrId};

pub(super) struct Spellings {
    /// All the texts, one after another.
    texts: String,
    /// The attributes come first, the most used foremost, as the compiler numbers them.
    list: Vec<Spelling>,
    index: HashTable<u32>,
}

/// All that one text, in lower case, means to the grammar.
#[derive(Default)]
pub(crate) struct Spelling {
    text: Range<usize>,
    pub attr: Option<AttrId>,
    atoms: [Option<AtomId>; 4],
    dual: Option<AtomId>,
}

impl Spelling {
    pub fn atom(&self, family: Family) -> Option<AtomId> {
        self.atoms[family as usize]
    }

    /// Its atom as a string of JSON, which may stand for a symbol.
    pub fn as_dual(&self) -> Option<AtomId> {
        let symbol = self.atom(Family::Symbol).filter(|&atom| atom >= AtomId::FIRST_ORDINARY);
        self.dual.or(symbol).or(self.atom(Family::String))
    }
}

impl Spellings {
    pub fn new(tables: &Tables) -> Self {
        let atoms = &tables.atoms;
        let most = tables.attributes.len() + atoms.entries.len();
        let (list, index) = (Vec::with_capacity(most), HashTable::with_capacity(most));
        let mut spellings = Self { texts: String::new(), list, index };
        for (id, name) in (0..).zip(&tables.attributes) {
            spellings.entry(name).attr = Some(AttrId(id));
        }
        let ordinary = AtomId::FIRST_ORDINARY.0..atoms.first_respelled.0;
        for id in [AtomId::NONE, AtomId::ANY].into_iter().chain(ordinary.map(AtomId)) {
            let atom = &atoms.entries[id.index()];
            let (family, text) = identity(atom.kind, &atom.text);
            let spelling = spellings.entry(&text);
            match atoms.readings(id) {
                Some(_) => spelling.dual = Some(id),
                None => spelling.atoms[family as usize] = Some(id),
            }
        }
        spellings
    }

    fn entry(&mut self, text: &str) -> &mut Spelling {
        let Self { texts, list, index } = self;
        let text_at = |at: &u32| &texts.as_bytes()[list[*at as usize].text.clone()];
        let is_same = |at: &u32| text_at(at) == text.as_bytes();
        let entry = index.entry(hash(text.as_bytes()), is_same, |at| hash(text_at(at)));
        let at = *entry.or_insert(list.len() as u32).get() as usize;
        if at == list.len() {
            list.push(Spelling {
                text: texts.len()..texts.len() + text.len(),
                ..Spelling::default()
            });
            texts.push_str(text);
        }
        &mut list[at]
    }

    #[inline(never)]
    pub fn find(&self, folded: &str) -> Option<&Spelling> {
        let (texts, wanted) = (self.texts.as_bytes(), folded.as_bytes());
        let is_same = |at: &u32| texts[self.list[*at as usize].text.clone()] == *wanted;
        self.index.find(hash(wanted), is_same).map(|&at| &self.list[at as usize])
    }

    pub fn short_words(&self, tables: &Tables) -> ShortWords {
        let mut words = ShortWords::new(self.list.len());
        for spelling in &self.list {
            words.add(&self.texts[spelling.text.clone()], spelling, tables);
        }
        words
    }
}

#[inline(always)]
fn hash(text: &[u8]) -> u64 {
    let mut hasher = FoldHasher::with_seed(0, SharedSeed::global_fixed());
    hasher.write(text);
    hasher.finish()
}
