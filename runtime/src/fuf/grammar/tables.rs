//! What the compiler tells the runtime about a grammar, besides its code.

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::atoms::AtomTable;
use crate::fuf::layout::{STATICS, WORD};
use crate::fuf::linearizer::{Lexicon, Morphology};
use crate::fuf::value::{AtomId, AttrId, Label, RouteId, Slot};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Tables {
    pub attributes: Vec<String>,
    /// The attributes numbered below this have a cell in every row.
    pub direct_attributes: u32,
    pub atoms: AtomTable,
    pub categories_not_unified: Vec<AtomId>,
    pub procedural_types: Vec<ProceduralType>,
    /// The failure classes of each attribute, a bit each. Empty if the grammar defines none.
    pub bk_classes: Vec<u32>,
    pub routes: Vec<Route>,
    /// Constant records, which the store holds from [`STATICS`] on.
    pub statics: Vec<u32>,
    pub waits: Vec<WaitSite>,
    pub patterns: Vec<PatternSite>,
    /// The pairs of patterns that were unified at compile time, each with its outcome.
    #[serde(with = "crate::sorted_map")]
    pub foreseen: HashMap<(u32, u32), Option<FirstOrder>>,
    pub templates: Vec<Template>,
    pub callbacks: Vec<CallbackSite>,
    pub shuffles: Vec<Shuffle>,
    /// Where in the grammar each `control` or `test` stands.
    pub control_places: Vec<String>,
    pub entry: Label,
    pub frame_slots: u32,
    /// The most steps, each making at most one row, that one constituent's code can take.
    pub longest_run: u32,
    pub lexicon: Lexicon,
    pub morphology: Option<Morphology>,
}

impl Tables {
    /// The form in which a compiled program carries its tables.
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_stdvec(self).expect("tables are plain data")
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        postcard::from_bytes(bytes).ok()
    }

    /// Adds a constant record, and returns its address.
    pub fn add_static(&mut self, words: &[u32]) -> u32 {
        let address = STATICS + self.statics.len() as u32 * WORD;
        self.statics.extend(words);
        address
    }

    /// The constants from `address` on.
    pub fn static_at(&self, address: u32) -> &[u32] {
        &self.statics[((address - STATICS) / WORD) as usize..]
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ProceduralType {
    pub attr: AttrId,
    /// The callback that unifies its values; `None` for the built-in `tpattern`.
    pub function: Option<String>,
}

/// A way from one node to another: up, then down.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Route {
    pub origin: Origin,
    pub attrs: Vec<AttrId>,
    /// Written as a bare attribute. Patterns tell `a` from `{^ a}`, though both lead to one node.
    pub bare: bool,
}

impl Route {
    pub fn climbs(&self) -> bool {
        matches!(&self.origin, Origin::Climb(climbs) if !climbs.is_empty())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Origin {
    Root,
    Climb(Vec<Climb>),
}

impl Default for Origin {
    fn default() -> Self {
        Self::Climb(Vec::new())
    }
}

impl Origin {
    /// The origin of a path that climbs from one level below its FD. `None` if it never climbs.
    pub fn from_below(climbs: &[Climb]) -> Option<Self> {
        Some(Self::Climb(climbs.split_first()?.1.to_vec()))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Climb {
    Up,
    /// Out of a `car`, every `cdr` above it, and one more.
    OutOfList,
    /// What is left of `OutOfList` once its `car` is behind.
    OutOfCdrs,
}

/// A way down from the row in a slot. With no attribute, it is that row's own node.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Access {
    pub from: Slot,
    pub attrs: Vec<AttrId>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct WaitSite {
    pub conditions: Vec<WaitCondition>,
    pub body: Label,
    /// This slot and the next take the environment and label to which a thawed alt returns. The
    /// first is zero if the alt never froze.
    pub return_slot: Slot,
    /// Code that answers `YES` if the alt's ignore clause applies.
    pub ignored: Option<Label>,
    /// Whether it is woken by watching its nodes, or asked again at every alt.
    pub watches: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct WaitCondition {
    pub access: Access,
    /// The type that an atom must be under, and whether strictly.
    pub bound: Option<(AtomId, bool)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PatternSite {
    pub pattern: u32,
    /// From the constituent to the FD that has the pattern.
    pub route: Route,
}

/// The first order that satisfies two patterns.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FirstOrder {
    pub pattern: u32,
    pub conflations: Vec<(RouteId, RouteId)>,
    pub has_others: bool,
}

/// Rows to build where there was nothing. The first is the whole; each other has a parent.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Template {
    pub rows: Vec<TemplateRow>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct TemplateRow {
    /// The index of the parent row, and the attribute there.
    pub parent: (u32, AttrId),
    /// The address of the set of closed attributes.
    pub closed: u32,
    /// The address of the set of the attributes below, followed by their list in order.
    pub used: u32,
    pub atoms: Vec<(AttrId, AtomId)>,
    pub links: Vec<TemplateLinks>,
}

/// Links from a new row to the row in a slot.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TemplateLinks {
    pub to: Slot,
    /// The address of the set of the attributes there.
    pub targets: u32,
    /// An attribute here, and one there.
    pub pairs: Vec<(AttrId, AttrId)>,
}

/// A call of the host program: an external function, or the unifier of a procedural type.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CallbackSite {
    pub function: String,
    /// From the constituent to the node in question.
    pub route: Route,
    pub place: String,
}

/// The branches of a random alt that its index admits.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Shuffle {
    pub branches: Vec<Label>,
    pub classes: u32,
}
