//! What a debugger may ask of a running machine. Nothing here changes the search.

use super::machine::{Machine, Stats};
pub use super::scope::Scope;
use crate::fuf::layout::{self, TRAIL_ENTRY, choice, frame, register, row};
use crate::fuf::tables::Route;
use crate::fuf::value::{AtomId, AttrId, Cell, Node, Row};

/// An attribute of a row, and what is there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spot {
    /// The row and the attribute. For the root, [`Row::UNBOUND`] and [`AttrId::OWN`].
    pub arc: (Row, AttrId),
    /// The cell at the end of its links. `None` if the row has no cell for the attribute yet.
    pub cell: Option<Cell>,
    /// What that cell holds.
    pub content: Content,
}

/// What is at a [`Spot`]. Unlike a [`Node`], it tells a closed attribute from `none`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// No value yet, and no `fset` against one.
    Unbound,
    /// An atom, `none` or `any`.
    Atom(AtomId),
    /// A row, whose attributes [`Machine::spot`] can look at.
    Structure(Row),
    /// The address of the record of a pattern, a cset or a procedural value.
    Object(u32),
    /// An `fset` rules the attribute out.
    Closed,
}

impl Machine<'_> {
    /// The work done for this input so far.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    /// The top of the trail. It tells the time: all that is bound from now on lies above it.
    pub fn trail_height(&self) -> u32 {
        self.store.get(register::TRAIL)
    }

    /// How many choice points there are, apart from the one that ends the search.
    pub fn choice_points(&self) -> usize {
        ((self.choice() - self.arena.bottom) / choice::SIZE) as usize
    }

    /// The running constituent. It stays good until the search backtracks over it.
    pub fn running_scope(&self) -> Scope {
        Scope(self.store.get(self.frame() + frame::SCOPE))
    }

    /// The attributes that lead from the root to the end of `route`, the last first.
    pub fn way_back(&self, from: Scope, route: &Route) -> impl Iterator<Item = AttrId> {
        let above = self.ancestry(self.origin_scope(from, &route.origin));
        route.attrs.iter().rev().copied().chain(above)
    }

    /// The spot of the whole FD, from which [`spot`](Self::spot) can go down.
    pub fn root_spot(&self) -> Spot {
        self.spot_of((Row::UNBOUND, AttrId::OWN), Some(Cell::ROOT))
    }

    /// What is at `attr` in `row`, which must come from a [`Content::Structure`].
    pub fn spot(&self, row: Row, attr: AttrId) -> Spot {
        let store = self.store;
        let cell = match store.is_direct(attr) {
            true => Some(row.cell(attr)),
            false => store.find_overflow(row, attr).ok(),
        };
        let spot = self.spot_of((row, attr), cell);
        match spot.content == Content::Unbound && self.closes(store.closed_set(row), attr) {
            true => Spot { content: Content::Closed, ..spot },
            false => spot,
        }
    }

    fn spot_of(&self, arc: (Row, AttrId), cell: Option<Cell>) -> Spot {
        let Some(mut cell) = cell else { return Spot { arc, cell, content: Content::Unbound } };
        // The shared cell of `none` has no history, so the link to it stands for it.
        while self.store.raw(cell).is_link() && self.store.raw(cell) != Cell::NONE.link() {
            cell = self.store.raw(cell).target();
        }
        let content = match self.store.follow(cell).1.node() {
            Node::Unbound => Content::Unbound,
            Node::Atom(atom) => Content::Atom(atom),
            Node::Row(row) => Content::Structure(row),
            Node::Object(record) => Content::Object(record),
        };
        Spot { arc, cell: Some(cell), content }
    }

    /// Whether the `fset` at the address `set` rules `attr` out.
    pub fn closes(&self, set: u32, attr: AttrId) -> bool {
        self.store.closes(set, attr)
    }

    /// The attributes of `row` that are bound or linked to, and perhaps some that once were.
    pub fn attributes(&self, row: Row) -> Vec<AttrId> {
        let mut attrs = Vec::new();
        self.store.each_cell(row, |attr, _| attrs.push(attr));
        attrs
    }

    /// The routes to the constituents that the pattern of `row` lists. `None` if it has no pattern.
    pub fn pattern_routes(&self, row: Row) -> Option<Vec<Route>> {
        let Content::Object(record) = self.spot(row, AttrId::PATTERN).content else { return None };
        let routes = self.store.pattern_items(record).filter_map(|item| item.route());
        Some(routes.map(|route| self.names.route(route).clone()).collect())
    }

    /// Whether two nodes cannot be one, leaving aside what lies below two structures.
    pub fn clash(&mut self, left: Content, right: Content) -> bool {
        use Content::{Atom, Closed, Object, Structure, Unbound};
        let open = |content| if content == Closed { Atom(AtomId::NONE) } else { content };
        match (open(left), open(right)) {
            (Unbound, _) | (_, Unbound) | (Structure(_), Structure(_)) => false,
            (Object(_), Object(_)) => false,
            (Atom(AtomId::ANY), other) | (other, Atom(AtomId::ANY)) => other == Atom(AtomId::NONE),
            (Atom(AtomId::NONE), Structure(row)) | (Structure(row), Atom(AtomId::NONE)) => {
                self.is_given(row)
            }
            (Atom(_), Structure(row)) | (Structure(row), Atom(_)) => !self.is_empty(row),
            (Atom(left), Atom(right)) => left != right && self.names.meet(left, right).is_none(),
            _ => true,
        }
    }

    /// Whether this is no value at all, or only the promise of one.
    pub fn is_missing(&mut self, content: Content) -> bool {
        match content {
            Content::Structure(row) => self.is_empty(row),
            _ => matches!(content, Content::Unbound | Content::Atom(AtomId::ANY)),
        }
    }

    /// The height of the trail at which `spot` got its content. `None` if the trail does not tell.
    pub fn written_at(&self, spot: Spot) -> Option<u32> {
        let (store, (row, attr)) = (self.store, spot.arc);
        let bottom = store.get(self.arena.bottom + choice::TOPS);
        (bottom..self.trail_height()).step_by(TRAIL_ENTRY as usize).rev().find(|&entry| {
            let [address, old] = store.read(entry);
            match spot.content {
                Content::Closed => address == row.field(row::CLOSED) && !store.closes(old, attr),
                _ => Some(Cell(address)) == spot.cell,
            }
        })
    }

    /// Shows `look` the graph as it was when the trail had this height.
    pub fn in_the_past<T>(&mut self, height: u32, look: impl FnOnce(&mut Self) -> T) -> T {
        let (store, top) = (self.store, self.trail_height());
        let swap = |entry| {
            let [address, other] = store.read(entry);
            store.write(entry, [address, store.get(address)]);
            store.put(address, other);
        };
        let entries = (height..top).step_by(TRAIL_ENTRY as usize);
        entries.clone().rev().for_each(swap);
        store.put(register::TRAIL, height.min(top));
        let seen = look(self);
        store.put(register::TRAIL, top);
        entries.for_each(swap);
        seen
    }

    /// Sets the limit on steps to zero, which ends the search when its limits are next checked.
    pub fn halt(&mut self) {
        self.settings.step_limit = 0;
    }

    /// The attribute with this lower-case name. An unknown name is added to the input's own.
    pub fn attribute_named(&mut self, folded: &str) -> AttrId {
        self.names.attribute(folded)
    }

    /// Whether `atom` is the grammar's symbol `bound`, or one of its subtypes.
    pub fn is_under(&self, atom: AtomId, bound: AtomId) -> bool {
        self.tables.atoms.under(self.names.canonical(atom), bound, false).is_some()
    }

    /// The attributes that the `fset` at the address `set` allows, by name.
    pub fn allowed(&self, set: u32) -> Vec<String> {
        let mut names: Vec<_> =
            self.open_attributes(set).map(|attr| self.attribute_text(attr)).collect();
        names.sort();
        names
    }

    /// The address of the `fset` of `row`, if it has one.
    pub fn fset(&self, row: Row) -> Option<u32> {
        Some(self.store.closed_set(row)).filter(|&set| set != layout::NOTHING_CLOSED)
    }
}
