//! All that the compiler knows of a grammar, other than its code.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::ale::graph::copy::Graph;
use crate::ale::layout::{FeatureId, Header, Label, SiteId, TypeId, WORD};
use crate::hierarchy::Hierarchy;

/// All of a compiled grammar but its code, which refers to these entries by number.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Tables {
    /// The types and features, with the layout of their records.
    pub signature: Signature,
    /// The constraints on types, in the order in which the front end lists them.
    pub constraints: Vec<Constraint>,
    /// The places where rules wait for daughters, by [`SiteId`].
    pub sites: Vec<Site>,
    /// The entries of each word, with those that the lexical rules derive.
    pub lexicon: IndexMap<String, Vec<Graph>, foldhash::fast::FixedState>,
    /// The empty categories: those that are declared, then those that the rules derive from them.
    pub empties: Vec<Empty>,
    /// The begun rules, each of which the parser tries with every new edge as its next daughter.
    pub starters: Vec<Starter>,
    /// The names of the phrase-structure rules, in the order of the text.
    pub rules: Vec<String>,
    /// The paths that the quick check looks at. With none, it rules nothing out.
    pub probes: Vec<Probe>,
    /// The code of `--root`, if given. It takes a parse, and fails if that is not wanted.
    pub root: Option<Procedure>,
    /// The code of `--query`, if given, which yields each most general satisfier.
    pub query: Option<Procedure>,
    /// The most words of any stack that the code takes in one step.
    pub longest_run: u32,
}

/// A grammar's types and features, checked and numbered.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Signature {
    /// Subsumption and meets, by the numbers of the types.
    pub hierarchy: Hierarchy,
    /// Every type, by [`TypeId`].
    pub types: Vec<Type>,
    /// Every feature, by [`FeatureId`].
    pub features: Vec<Feature>,
}

/// A type, with all that it inherits.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Type {
    /// Its name in the grammar; for a functor, the name without the arity.
    pub name: String,
    /// Whether the grammar declares it, or it is made up to represent atoms.
    pub role: Role,
    /// Whether two nodes of this type are identical whenever their values are.
    pub is_extensional: bool,
    /// All its features, inherited ones too, in the order in which they are printed.
    pub features: Vec<FeatureId>,
    /// The most general record of this type: its header, and a leaf or a hole for each offset.
    pub prototype: Vec<Header>,
    /// Its own constraints and those that it inherits, as indexes into [`Tables::constraints`].
    pub constraints: Vec<u32>,
    /// Whether a constraint holds somewhere below its features, so that it cannot stay a leaf.
    pub has_constrained_values: bool,
}

/// Where a type comes from. An `a_` atom is a structure too, whose types are printed as a term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    /// `bot`, or a type of the grammar's own signature.
    #[default]
    Declared,
    /// `a_`, whose one feature is a term.
    Atom,
    /// A term of which nothing is known. It is printed as a variable.
    Term,
    /// A functor, with a feature for each argument.
    Functor,
}

/// A feature, which has the same place in the record of every type that has it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Feature {
    /// Its name in the grammar. The text output prints it in upper case.
    pub name: String,
    /// The most general type that has it.
    pub introducer: TypeId,
    /// Where its cell is, in bytes from the header of a record.
    pub offset: u32,
}

/// What a caller must know of some compiled code.
#[derive(Clone, Copy, Debug, Default, Hash, Serialize, Deserialize)]
pub struct Procedure {
    /// The block at which it starts.
    pub entry: Label,
    /// The size in words of the frame that the caller makes for it, slots and header together.
    pub frame_words: u32,
}

/// A description that every node of some type must satisfy.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Constraint {
    /// The type that it is declared for. It holds of the subtypes too.
    pub owner: TypeId,
    /// The code that enforces it, which takes the node as its one argument.
    pub procedure: Procedure,
}

/// A place where a rule waits for a daughter.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Site {
    /// The rule that waits, as an index into [`Tables::rules`].
    pub rule: u32,
    /// Where the rule goes on, with the daughter in `RESULT`.
    pub procedure: Procedure,
    /// The offsets in the frame, in bytes, of the slots that the rest of the rule uses.
    pub live: Vec<u32>,
    /// The quick check's witnesses that the daughter's description rules out.
    pub excludes: u64,
}

/// A category that spans no word, and so can be a daughter at any position.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Empty {
    /// Its feature structure, as the only root.
    pub graph: Graph,
    /// The rule that derived it, as an index into [`Tables::rules`]. `None` if it is declared.
    pub rule: Option<u32>,
    /// The daughters of that rule, in order, as indexes into [`Tables::empties`].
    pub daughters: Vec<u32>,
}

/// A rule that has run up to its first daughter that covers words.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Starter {
    /// The place at which the rule waits for that daughter.
    pub site: SiteId,
    /// Its roots are the site's live slots, then the daughter that is expected, if there is one.
    pub graph: Graph,
    /// The daughters that it has taken so far, as indexes into [`Tables::empties`].
    pub daughters: Vec<u32>,
}

/// A path that the quick check looks at. The first is the empty path.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Probe {
    /// The index of an earlier probe, and the feature that leads here from it. `None` in the first.
    pub step: Option<(u32, FeatureId)>,
    /// Types, each with the number of the bit that an edge sets if it has it, or a subtype, here.
    pub witnesses: Vec<(TypeId, u32)>,
}

impl Probe {
    /// The most probes that the compiler chooses. The quick check has room for no more than 32.
    pub const MAX: usize = 24;
}

impl Type {
    /// Whether making a node of this type runs a constraint, on the node or below it.
    #[inline(always)]
    pub fn is_constrained(&self) -> bool {
        !self.constraints.is_empty() || self.has_constrained_values
    }
}

impl Signature {
    /// The type with this number. It panics if there is none.
    #[inline(always)]
    pub fn get(&self, id: TypeId) -> &Type {
        &self.types[id.index()]
    }

    /// The feature with this number. It panics if there is none.
    pub fn feature(&self, id: FeatureId) -> &Feature {
        &self.features[id.index()]
    }

    /// Whether `specific` is `general` itself, or one of its subtypes.
    #[inline]
    pub fn subsumes(&self, general: TypeId, specific: TypeId) -> bool {
        self.hierarchy.subsumes(general.0, specific.0)
    }

    /// The most general common subtype, which ALE calls the join. `None` if the types clash.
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
    /// The form in which a compiled program carries its tables.
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_stdvec(self).expect("tables are plain data")
    }
}
