//! The grammar's atoms, and how they unify.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::number::Number;
use crate::fuf::linearizer::graph::AtomKind;
use crate::fuf::value::AtomId;
use crate::hierarchy::Hierarchy;
pub use crate::letters::fold;

/// Every atom that a grammar mentions, with the hierarchy of those that are types.
///
/// Atoms are numbered so that one comparison tells their sort. In order: the reserved ones, the
/// duals, the types with subtypes, the other types, the plain atoms, and the second spellings. An
/// input's own atoms come after those.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct AtomTable {
    /// The spelling of each atom, by [`AtomId`].
    pub entries: Vec<AtomEntry>,
    /// A dual is text that serves as a symbol and as a string, where the grammar has both. It
    /// becomes the one that it first meets. These are the two for each, from `FIRST_ORDINARY` on.
    pub duals: Vec<[AtomId; 2]>,
    /// The first atom that unification can refine no further. Nor can it any later canonical one.
    pub first_final: AtomId,
    /// The first of the second spellings. Every atom below it is canonical.
    pub first_respelled: AtomId,
    /// The grammar's feature types, by the numbers of their atoms.
    pub hierarchy: Hierarchy,
}

/// One spelling of an atom.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct AtomEntry {
    /// Its Lisp type. A dual counts as a string.
    pub kind: AtomKind,
    /// Its characters, with no quotes or escapes.
    pub text: String,
    /// The atom that stands for all spellings of this one.
    pub canonical: AtomId,
}

/// All of these take and give canonical atoms other than `none` and `any`.
impl AtomTable {
    /// The symbol and the string that a dual may become. `None` for any other atom.
    #[inline(always)]
    pub fn readings(&self, atom: AtomId) -> Option<[AtomId; 2]> {
        self.duals.get(atom.0.wrapping_sub(AtomId::FIRST_ORDINARY.0) as usize).copied()
    }

    /// Whether `specific` is `general` itself, or one of its subtypes.
    #[inline(always)]
    pub fn subsumes(&self, general: AtomId, specific: AtomId) -> bool {
        self.hierarchy.subsumes(general.0, specific.0)
    }

    /// What the graph's atom becomes when it meets the grammar's. `None` if they clash.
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

    /// The graph's atom, or the reading of a dual, that is under `bound`. `None` if there is none.
    ///
    /// With `strict`, `bound` itself does not count.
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

/// The sort of an atom, as unification sees it. Atoms of different families never unify.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    /// Symbols, the only atoms that can be types.
    Symbol,
    /// Strings, which unify whatever their case.
    String,
    /// Integers, ratios and floats, which unify if they are equal, as `1` and `1.0` are.
    Number,
    /// Characters, which unify whatever their case.
    Character,
}

/// An atom's family and normalised text. Two atoms unify, types aside, if these are equal.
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

impl Number {
    /// The kind of the atom that spells this number: `Integer`, or else `Real`.
    pub fn kind(self) -> AtomKind {
        if self.is_integer() { AtomKind::Integer } else { AtomKind::Real }
    }
}
