//! The and-or tree as the passes see it: flat conjunctions of goals on places.

use fufcc_frontend::fuf::tree::Name;
use fufcc_frontend::source::Span;
use fufcc_runtime::fuf::atoms::AtomTable;
use fufcc_runtime::fuf::control::Primitive;
use fufcc_runtime::fuf::tables::Tables;
use fufcc_runtime::fuf::value::{AtomId, AttrId, Value};

use super::constants::Constants;
use super::decide::{Decision, KeyTest};
use super::index::IndexValue;
use super::place::{Place, Places};
use super::table::Table;
use crate::types::TypeGraph;

/// A grammar as goals on places, with its definitions spliced in.
pub struct Expansion {
    pub goals: Vec<Goal>,
    pub places: Places,
    /// The hierarchy of the atoms, by its edges.
    pub types: TypeGraph,
    pub constants: Constants,
    /// Where and how often the search fails can change its results: the grammar has bk-classes, or
    /// an `:ignore-after`. No pass may then move or remove a failure.
    pub observes_failures: bool,
    /// It has an external or a procedural type of the host's, which may answer otherwise next time.
    pub calls_host: bool,
    /// The code is for a debugger, and gets notes.
    pub is_observed: bool,
}

#[derive(Clone)]
pub struct Goal {
    pub kind: GoalKind,
    pub span: Span,
}

#[derive(Clone)]
pub enum GoalKind {
    Leaf(Place, Leaf),
    Conflate(Place, Place),
    /// The address of a set of closed attributes.
    Fset(Place, u32),
    /// The address of a cset, or of a procedural value, for the attribute at this place.
    Object(Place, u32),
    /// The FD that has the pattern, and the pattern's address.
    Pattern(Place, u32),
    Control(Place, Expr),
    Test(Place, Expr),
    External(Place, Name),
    /// Runs the frozen alts whose wait now holds.
    Wake,
    /// A `%flag%`, in code that is to be observed.
    Flag(Name),
    Alt(Box<Alt>),
    /// Goals that a template can do at once, if the place is unbound.
    Fresh(Box<Fresh>),
    /// The run of facts with this number, of the entry that the alt's table has chosen.
    Facts(u32),
    Fail,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Leaf {
    /// An atom or `none`.
    Atom(AtomId),
    /// Fails where `Atom` would, and changes nothing.
    Admits(AtomId),
    Any,
    Given,
    Under(AtomId, bool),
}

/// As a key, any atom that the tests in question do not mention.
pub const OTHER_ATOM: AtomId = AtomId(u32::MAX >> 2);

impl Leaf {
    pub const NONE: Self = Self::Atom(AtomId::NONE);

    /// The canonical atom that the leaf mentions.
    pub fn atom(self, atoms: &AtomTable) -> Option<AtomId> {
        match self {
            Self::Atom(atom) | Self::Admits(atom) | Self::Under(atom, _) => {
                Some(atoms.entries[atom.index()].canonical)
            }
            Self::Any | Self::Given => None,
        }
    }

    /// What the leaf does to a node with this key.
    pub fn outcome(self, key: AtomId, atoms: &AtomTable) -> Outcome {
        let atom = self.atom(atoms).unwrap_or_default();
        let is_missing = matches!(key, AtomId::KEY_UNBOUND | AtomId::KEY_EMPTY);
        let (succeeds, changes) = match self {
            Self::Atom(_) => (atoms.admits(key, atom), !atoms.subsumes(atom, key)),
            Self::Admits(_) => (atoms.admits(key, atom), false),
            Self::Any => (key != AtomId::NONE, is_missing),
            Self::Given => (key != AtomId::NONE && !is_missing, false),
            Self::Under(..) if key == AtomId::ANY => (true, true),
            Self::Under(_, strict) => {
                let result = atoms.under(key, atom, strict);
                (result.is_some(), result != Some(key))
            }
        };
        match (succeeds, changes) {
            (false, _) => Outcome::Fails,
            (true, true) => Outcome::Changes,
            (true, false) => Outcome::Holds,
        }
    }

    /// Whether failing now means failing later too, whatever is bound in between.
    pub fn fails_for_good(self) -> bool {
        !matches!(self, Self::Given | Self::Under(..))
    }

    /// Whether it can never make a `given` or an `under` elsewhere succeed that would have failed.
    pub fn gives_nothing(self) -> bool {
        !matches!(self, Self::Atom(_) | Self::Any) || self == Self::NONE
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Fails,
    Changes,
    Holds,
}

#[derive(Clone)]
pub struct Alt {
    pub name: Option<Name>,
    pub demo: Option<String>,
    pub is_random: bool,
    /// The bk-classes that its choice point answers.
    pub classes: u32,
    pub wait: Vec<Wait>,
    pub ignore: Ignore,
    pub index: Option<Place>,
    /// An `opt` ends with an empty one.
    pub branches: Vec<Branch>,
    pub decision: Decision,
    /// It chooses in place of `decision`, and `branches` are then its shapes.
    pub table: Option<Table>,
}

#[derive(Clone, Copy, Hash)]
pub struct Wait {
    pub place: Place,
    /// The type that an atom must be under, and whether strictly.
    pub bound: Option<(AtomId, bool)>,
}

#[derive(Clone, Default)]
pub struct Ignore {
    pub when: Option<Vec<Goal>>,
    pub unless: Option<Vec<Goal>>,
    pub after: Option<u32>,
    /// For `unless` and `when`, a switch that answers in place of the goals.
    pub tests: [Option<KeyTest>; 2],
}

impl Ignore {
    pub fn is_never(&self) -> bool {
        self.when.is_none() && self.unless.is_none() && self.after.is_none()
    }
}

impl Alt {
    /// Whether one of its branches has run by the time that the next goal does.
    pub fn always_runs(&self) -> bool {
        self.wait.is_empty() && self.ignore.is_never()
    }

    /// Its branches, and the FDs of its ignore clauses.
    pub fn conjunctions(&mut self) -> impl Iterator<Item = &mut Vec<Goal>> {
        let branches = self.branches.iter_mut().map(|branch| &mut branch.goals);
        branches.chain(&mut self.ignore.when).chain(&mut self.ignore.unless)
    }
}

#[derive(Clone)]
pub struct Branch {
    pub goals: Vec<Goal>,
    pub index_value: IndexValue,
    pub span: Span,
}

#[derive(Clone)]
pub struct Fresh {
    pub place: Place,
    pub rows: Vec<FreshRow>,
    /// The same goals, one by one.
    pub otherwise: Vec<Goal>,
}

#[derive(Clone, Default)]
pub struct FreshRow {
    /// The index of the row above, and the attribute there.
    pub parent: (u32, AttrId),
    pub closed: u32,
    pub attrs: Vec<AttrId>,
    pub atoms: Vec<(AttrId, AtomId)>,
    pub links: Vec<(AttrId, Place)>,
}

#[derive(Clone, Hash)]
pub enum Expr {
    Constant(Value),
    Read(Place),
    Or(Vec<Expr>),
    If(Box<[Expr; 3]>),
    Apply(Primitive, Vec<Expr>),
}

/// Whether the set of closed attributes at `set` has `attr`, which is one of the grammar's.
pub fn closes(tables: &Tables, set: u32, attr: AttrId) -> bool {
    fufcc_runtime::fuf::fset::has(tables.static_at(set), attr, tables.direct_attributes)
}
