//! All that the compiler knows of a grammar, other than its code.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::ale::graph::copy::Graph;
use crate::ale::layout::{FeatureId, Header, Label, SiteId, TypeId, WORD};
use crate::hierarchy::Hierarchy;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Tables {
    pub signature: Signature,
    pub constraints: Vec<Constraint>,
    pub sites: Vec<Site>,
    /// The entries of each word, with those that the lexical rules derive.
    pub lexicon: IndexMap<String, Vec<Graph>, foldhash::fast::FixedState>,
    /// With those that the rules derive from them.
    pub empties: Vec<Empty>,
    pub starters: Vec<Starter>,
    pub rules: Vec<String>,
    pub probes: Vec<Probe>,
    pub root: Option<Procedure>,
    pub query: Option<Procedure>,
    /// The most words of any stack that the code takes in one step.
    pub longest_run: u32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Signature {
    pub hierarchy: Hierarchy,
    pub types: Vec<Type>,
    pub features: Vec<Feature>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Type {
    pub name: String,
    pub role: Role,
    pub is_extensional: bool,
    /// In the order in which they are printed.
    pub features: Vec<FeatureId>,
    /// The most general record of this type: its header, and a leaf or a hole for each offset.
    pub prototype: Vec<Header>,
    /// Its own and those that it inherits, as indexes in `Tables::constraints`.
    pub constraints: Vec<u32>,
    /// A constraint holds somewhere below its features, so it cannot stay a leaf.
    pub has_constrained_values: bool,
}

/// An `a_` atom is a structure too, whose types are printed as a term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    #[default]
    Declared,
    Atom,
    Term,
    Functor,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Feature {
    pub name: String,
    pub introducer: TypeId,
    /// In bytes from the header.
    pub offset: u32,
}

#[derive(Clone, Copy, Debug, Default, Hash, Serialize, Deserialize)]
pub struct Procedure {
    pub entry: Label,
    pub frame_words: u32,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Constraint {
    pub owner: TypeId,
    pub procedure: Procedure,
}

/// A place where a rule waits for a daughter.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Site {
    pub rule: u32,
    /// Where the rule goes on, with the daughter in `RESULT`.
    pub procedure: Procedure,
    /// The offsets of the slots that it will use.
    pub live: Vec<u32>,
    /// The quick check's witnesses that the daughter's description rules out.
    pub excludes: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Empty {
    pub graph: Graph,
    /// `None` if it is declared.
    pub rule: Option<u32>,
    pub daughters: Vec<u32>,
}

/// A rule that has run up to its first daughter that covers words.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Starter {
    pub site: SiteId,
    /// Its roots are the site's live slots, then the daughter that is expected, if there is one.
    pub graph: Graph,
    /// The empty categories that it has taken as daughters.
    pub daughters: Vec<u32>,
}

/// A path that the quick check looks at. The first is the empty path.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Probe {
    /// An earlier probe, and the feature that leads here from it.
    pub step: Option<(u32, FeatureId)>,
    /// Each has a bit, which an edge sets if it has that type here, or a subtype.
    pub witnesses: Vec<(TypeId, u32)>,
}

impl Probe {
    pub const MAX: usize = 24;
}

impl Type {
    /// Making a node of this type runs a constraint.
    #[inline(always)]
    pub fn is_constrained(&self) -> bool {
        !self.constraints.is_empty() || self.has_constrained_values
    }
}

impl Signature {
    #[inline(always)]
    pub fn get(&self, id: TypeId) -> &Type {
        &self.types[id.index()]
    }

    pub fn feature(&self, id: FeatureId) -> &Feature {
        &self.features[id.index()]
    }

    #[inline]
    pub fn subsumes(&self, general: TypeId, specific: TypeId) -> bool {
        self.hierarchy.subsumes(general.0, specific.0)
    }

    /// The most general common subtype, which ALE calls the join.
    #[inline]
    pub fn meet(&self, left: TypeId, right: TypeId) -> Option<TypeId> {
        self.hierarchy.meet(left.0, right.0).map(TypeId)
    }

    /// What the type `owner`, which has `feature`, asks of its value.
    pub fn restriction(&self, owner: TypeId, feature: FeatureId) -> TypeId {
        self.get(owner).prototype[(self.feature(feature).offset / WORD) as usize].type_id()
    }
}

impl Tables {
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_stdvec(self).expect("tables are plain data")
    }
}
