//! The grammar's atoms, and how they unify.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::number::Number;
use crate::fuf::linearizer::graph::AtomKind;
use crate::fuf::value::AtomId;
use crate::hierarchy::Hierarchy;

/// Atoms are numbered so that one comparison tells their sort. In order: the reserved ones, the
/// duals, the types with subtypes, the other types, the plain atoms, and the second spellings.
/// An input's own atoms come after those.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct AtomTable {
    pub entries: Vec<AtomEntry>,
    /// A dual is text that serves as a symbol and as a string, where the grammar has both. It
    /// becomes the one that it first meets. These are the two for each, from `FIRST_ORDINARY` on.
    pub duals: Vec<[AtomId; 2]>,
    /// From here on, an atom can be refined no further.
    pub first_final: AtomId,
    /// Below this, two atoms are the same only if their numbers are.
    pub first_respelled: AtomId,
    pub hierarchy: Hierarchy,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct AtomEntry {
    pub kind: AtomKind,
    pub text: String,
    /// The atom that stands for all spellings of this one.
    pub canonical: AtomId,
}

/// All of these take and give canonical atoms other than `none` and `any`.
impl AtomTable {
    /// The symbol and the string that a dual may become.
    #[inline(always)]
    pub fn readings(&self, atom: AtomId) -> Option<[AtomId; 2]> {
        self.duals.get(atom.0.wrapping_sub(AtomId::FIRST_ORDINARY.0) as usize).copied()
    }

    #[inline(always)]
    pub fn subsumes(&self, general: AtomId, specific: AtomId) -> bool {
        self.hierarchy.subsumes(general.0, specific.0)
    }

    /// What the graph's atom becomes when it meets the grammar's.
    #[inline]
    pub fn meet(&self, graph: AtomId, grammar: AtomId) -> Option<AtomId> {
        if let Some(meet) = self.hierarchy.meet(graph.0, grammar.0) {
            return Some(AtomId(meet));
        }
        let (dual, other) = match self.readings(graph) {
            Some(dual) => (dual, grammar),
            None => (self.readings(grammar)?, graph),
        };
        let others = self.readings(other).unwrap_or([other; 2]);
        (0..2).find_map(|side| self.hierarchy.meet(dual[side].0, others[side].0)).map(AtomId)
    }

    /// What the graph's atom is once it has been found to be under `bound`.
    #[inline]
    pub fn under(&self, graph: AtomId, bound: AtomId, strict: bool) -> Option<AtomId> {
        let holds = |atom: &AtomId| self.subsumes(bound, *atom) && !(strict && *atom == bound);
        Some(graph).filter(holds).or_else(|| self.readings(graph)?.into_iter().find(holds))
    }
}

impl AtomTable {
    /// Whether a node with this key unifies with a canonical atom of the grammar, or with `none`.
    pub fn admits(&self, key: AtomId, atom: AtomId) -> bool {
        match key {
            AtomId::KEY_UNBOUND | AtomId::KEY_EMPTY => true,
            AtomId::KEY_STRUCTURE => false,
            AtomId::ANY => atom != AtomId::NONE,
            _ => self.meet(key, atom).is_some(),
        }
    }
}

/// Atoms of different families never unify.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    Symbol,
    String,
    Number,
    Character,
}

/// Two atoms unify, types aside, if their identities are equal.
pub fn identity(kind: AtomKind, text: &str) -> (Family, Cow<'_, str>) {
    match kind {
        AtomKind::Symbol => (Family::Symbol, fold(text)),
        AtomKind::String => (Family::String, fold(text)),
        AtomKind::Character => (Family::Character, fold(text)),
        AtomKind::Integer => (Family::Number, text.into()),
        AtomKind::Real => match Number::parse(text) {
            Some(Ok(number)) => (Family::Number, number.identity().into()),
            _ => (Family::Number, text.into()),
        },
    }
}

/// In lower case, and with accents composed, as some systems save them apart from their letters.
pub fn fold(text: &str) -> Cow<'_, str> {
    match text.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        true => text.into(),
        false if text.is_ascii() => text.to_ascii_lowercase().into(),
        false => crate::accents::composed(&text.to_lowercase()).into(),
    }
}

impl Number {
    pub fn kind(self) -> AtomKind {
        if self.is_integer() { AtomKind::Integer } else { AtomKind::Real }
    }
}
