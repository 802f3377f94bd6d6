//! What the compiler tells the runtime about a grammar, besides its code.

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::atoms::AtomTable;
use crate::fuf::layout::{STATICS, WORD};
use crate::fuf::linearizer::{Lexicon, Morphology};
use crate::fuf::value::{AtomId, AttrId, Label, RouteId, Slot};

/// All of a compiled grammar but its code, which refers to these entries by number.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Tables {
    /// The name of each attribute, by [`AttrId`].
    pub attributes: Vec<String>,
    /// The attributes numbered below this have a cell in every row.
    pub direct_attributes: u32,
    /// The atoms, and the hierarchy of types among them.
    pub atoms: AtomTable,
    /// A constituent whose `cat` is one of these symbols is not unified with the grammar.
    pub categories_not_unified: Vec<AtomId>,
    /// The attributes whose values have a unifier of their own.
    pub procedural_types: Vec<ProceduralType>,
    /// The failure classes of each attribute, a bit each. Empty if the grammar defines none.
    pub bk_classes: Vec<u32>,
    /// The routes that the code, the patterns and the csets name, by [`RouteId`].
    pub routes: Vec<Route>,
    /// Constant records, which the store holds from [`STATICS`] on.
    pub statics: Vec<u32>,
    /// The alts that have a `:wait`, by the site of their instruction.
    pub waits: Vec<WaitSite>,
    /// The patterns in the grammar's text, by the site of their instruction.
    pub patterns: Vec<PatternSite>,
    /// The outcome for each pair of patterns that was unified at compile time. `None` is a clash.
    ///
    /// A key is the address of the graph's pattern, then that of the grammar's.
    #[serde(with = "crate::sorted_map")]
    pub foreseen: HashMap<(u32, u32), Option<FirstOrder>>,
    /// The structures that are built in one go, by the site of their instruction.
    pub templates: Vec<Template>,
    /// The uses of `#(external f)`, by the site of their instruction.
    pub callbacks: Vec<CallbackSite>,
    /// The draws of random alts, by the site of their instruction.
    pub shuffles: Vec<Shuffle>,
    /// The `file:line` of each call of a primitive in a `control` or `test`, by its site.
    pub control_places: Vec<String>,
    /// The block at which the code starts, for each constituent.
    pub entry: Label,
    /// How many slots a constituent's environment has.
    pub frame_slots: u32,
    /// The most steps, each making at most one row, that one constituent's code can take.
    pub longest_run: u32,
    /// The irregular forms that the grammar stores.
    pub lexicon: Lexicon,
    /// The morphology that the grammar asks for. `None` leaves the default.
    pub morphology: Option<Morphology>,
}

impl Tables {
    /// The form in which a compiled program carries its tables.
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_stdvec(self).expect("tables are plain data")
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote. `None` if the bytes do not decode.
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

/// A `define-procedural-type`: an attribute whose values are unified by a function.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ProceduralType {
    /// The attribute that holds such values, in whatever FD it occurs.
    pub attr: AttrId,
    /// The callback that unifies its values; `None` for the built-in `tpattern`.
    pub function: Option<String>,
}

/// A way from one node to another: up, then down.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Route {
    /// The node at which the way down starts.
    pub origin: Origin,
    /// The attributes to go down by, the outermost first.
    pub attrs: Vec<AttrId>,
    /// Whether it is written `a` and not `{^ a}`. Both lead to one node, but differ in a pattern.
    pub bare: bool,
}

impl Route {
    /// Whether it goes up at least one step. A route from the root does not.
    pub fn climbs(&self) -> bool {
        matches!(&self.origin, Origin::Climb(climbs) if !climbs.is_empty())
    }
}

/// Where a route starts to go down. The default is the node that names the route.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Origin {
    /// The root of the whole FD, as for an absolute path.
    Root,
    /// The ancestor that these steps lead to, from the node that names the route.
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

/// One step up, along the way by which a node was reached. At the root it stays there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Climb {
    /// `^`: to the parent.
    Up,
    /// Out of a `car`, every `cdr` above it, and one more.
    OutOfList,
    /// What is left of `OutOfList` once its `car` is behind.
    OutOfCdrs,
}

/// A way down from the row in a slot. With no attribute, it is that row's own node.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Access {
    /// The slot of the running environment that holds the row.
    pub from: Slot,
    /// The attributes to go down by, the outermost first.
    pub attrs: Vec<AttrId>,
}

/// An alt with a `:wait`: what it waits for, and where its code is.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct WaitSite {
    /// The alt is frozen until all of these hold, or until the search forces it.
    pub conditions: Vec<WaitCondition>,
    /// The block at which the alt starts, whether at once or when it thaws.
    pub body: Label,
    /// This slot and the next take the environment and label to which a thawed alt returns. The
    /// first is zero if the alt never froze.
    pub return_slot: Slot,
    /// Code that answers `YES` if the alt's ignore clause applies.
    pub ignored: Option<Label>,
    /// Whether it is woken by watching its nodes. If not, it is asked again at every alt.
    pub watches: bool,
}

/// One item of a `:wait`: a node that must get a value.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct WaitCondition {
    /// The way to the node, from the environment of the alt.
    pub access: Access,
    /// The type that an atom must be under, and whether strictly. `None` if any value will do.
    pub bound: Option<(AtomId, bool)>,
}

/// A `(pattern …)` at one place in the grammar.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PatternSite {
    /// The address of its record among the statics.
    pub pattern: u32,
    /// From the constituent to the FD that has the pattern.
    pub route: Route,
}

/// The first order that satisfies two patterns.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FirstOrder {
    /// The address of the order's record among the statics.
    pub pattern: u32,
    /// The pairs of items that share a position in this order, and so must be conflated.
    pub conflations: Vec<(RouteId, RouteId)>,
    /// Whether there is another order, for which a choice point must be left.
    pub has_others: bool,
}

/// A structure to build in one go, where there was nothing.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Template {
    /// The first is the whole structure, and each other comes after its parent.
    pub rows: Vec<TemplateRow>,
}

/// One row of a [`Template`], with all that is put in its cells.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct TemplateRow {
    /// The index of the parent in [`Template::rows`], and the attribute there. The first has none.
    pub parent: (u32, AttrId),
    /// The address of the set of closed attributes.
    pub closed: u32,
    /// The address of the set of the attributes below, followed by their list in order.
    pub used: u32,
    /// The attributes that get an atom, each with that atom.
    pub atoms: Vec<(AttrId, AtomId)>,
    /// The attributes that become links, grouped by the row that they lead into.
    pub links: Vec<TemplateLinks>,
}

/// Links from a new row to the row in a slot.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TemplateLinks {
    /// The slot that holds the row which the links lead into.
    pub to: Slot,
    /// The address of the set of the attributes there.
    pub targets: u32,
    /// For each link, its attribute in the new row, and the one that it leads to.
    pub pairs: Vec<(AttrId, AttrId)>,
}

/// An `#(external f)` at one place in the grammar, which calls the host program.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CallbackSite {
    /// The name under which the host registers the callback.
    pub function: String,
    /// From the constituent to the node in question.
    pub route: Route,
    /// Its `file:line`, for messages.
    pub place: String,
}

/// The branches of a random alt that its index admits.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Shuffle {
    /// The block at which each starts. It begins by dropping the choice point that led to it.
    pub branches: Vec<Label>,
    /// The bk-classes that the choice point of each branch answers, a bit each.
    pub classes: u32,
}
