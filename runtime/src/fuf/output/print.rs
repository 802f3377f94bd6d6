//! Prints the graph as an FD that reads back as input, sharing included.

use std::collections::VecDeque;
use std::fmt::Write;

use hashbrown::HashMap;

use super::view::ArcOrder;
use super::ways::Ways;
use crate::fuf::input::{BUILT_IN_TYPES, OPAQUE_FLAG, Selection};
use crate::fuf::search::inspect::Content as Held;
use crate::fuf::search::machine::Machine;
use crate::fuf::tables::Origin;
use crate::fuf::value::{AttrId, Cell, Node, RouteId, object};

/// A place in the printed tree.
struct Place {
    parent: usize,
    depth: usize,
    attr: AttrId,
    content: Content,
    children: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Content {
    /// The node in this cell is printed here.
    Home(Cell),
    /// It is printed at the place with this index.
    Link(usize),
}

/// Gives each node one place: the arc that owns it if that is printed, or else the first link.
struct Tree<'t, 'g> {
    machine: &'t mut Machine<'g>,
    order: ArcOrder,
    places: Vec<Place>,
    homes: HashMap<Cell, usize>,
    links: VecDeque<(usize, Cell)>,
    /// Where the structures lie in the whole graph, if only a part of it is printed.
    whole: Option<Ways>,
}

impl Tree<'_, '_> {
    fn add(&mut self, parent: usize, attr: AttrId, cell: Cell) -> usize {
        let depth = self.places.get(parent).map_or(0, |parent| parent.depth + 1);
        let content = Content::Home(cell);
        self.places.push(Place { parent, depth, attr, content, children: Vec::new() });
        self.places.len() - 1
    }

    /// Settles `cell` at `place`, and all that it owns below it.
    fn settle(&mut self, place: usize, cell: Cell) {
        let store = self.machine.store;
        let mut pending = vec![(place, cell)];
        while let Some((place, cell)) = pending.pop() {
            if store.raw(cell).is_link() || self.homes.contains_key(&cell) {
                self.links.push_back((place, cell));
                continue;
            }
            self.places[place].content = Content::Home(cell);
            self.homes.insert(cell, place);
            let Node::Row(row) = store.raw(cell).node() else { continue };
            let first = pending.len();
            for (attr, cell) in self.order.arcs(self.machine, row) {
                let child = self.add(place, attr, cell);
                self.places[place].children.push(child);
                pending.push((child, cell));
            }
            pending[first..].reverse();
        }
    }

    fn build(&mut self, root: Cell) {
        let store = self.machine.store;
        self.add(0, AttrId::OWN, root);
        self.settle(0, root);
        while let Some((place, cell)) = self.links.pop_front() {
            if !self.machine.in_time() {
                return;
            }
            let (target, value) = store.follow(cell);
            match (value.node(), self.homes.get(&target)) {
                (Node::Atom(atom), _) if self.machine.names.is_final(atom) => {
                    self.places[place].content = Content::Home(target);
                }
                (_, Some(&home)) => self.places[place].content = Content::Link(home),
                (_, None) => self.settle(place, target),
            }
        }
    }

    /// Whether nothing need be printed at `place`. A link to it names it all the same.
    fn is_silent(&mut self, place: usize) -> bool {
        let Content::Home(cell) = self.places[place].content else { return false };
        match self.machine.store.raw(cell).node() {
            Node::Unbound => true,
            Node::Row(row) => self.machine.is_blank(row),
            _ => false,
        }
    }

    /// The way from `from` to `to` and then down by `below`. It goes up to the ancestor that the two
    /// share, unless that is the root.
    fn path(&self, mut from: usize, mut to: usize, below: &[AttrId]) -> String {
        let mut climbs = 0;
        let mut names: Vec<_> =
            below.iter().rev().map(|&attr| self.machine.attribute_text(attr)).collect();
        while from != to {
            if self.places[from].depth >= self.places[to].depth {
                (from, climbs) = (self.places[from].parent, climbs + 1);
            } else {
                names.push(self.machine.attribute_text(self.places[to].attr));
                to = self.places[to].parent;
            }
        }
        if from != 0 {
            names.push(if climbs == 1 { "^".to_owned() } else { format!("^{climbs}") });
        }
        names.reverse();
        format!("{{{}}}", names.join(" "))
    }

    /// The pattern, cset or procedural value at `place`.
    fn object_text(&self, place: usize, record: u32) -> String {
        match &self.whole {
            Some(whole) => {
                self.machine.object_text_with(record, &|route| self.relocated(whole, place, route))
            }
            None => self.machine.object_text(record),
        }
    }

    /// A constituent of the pattern or cset at `place`, by its new path. `None` if it is not printed.
    fn relocated(&self, whole: &Ways, place: usize, id: RouteId) -> Option<String> {
        let (machine, store) = (&*self.machine, self.machine.store);
        let route = machine.names.route(id);
        let Content::Home(owner) = self.places[self.places[place].parent].content else {
            return None;
        };
        let mut row = match (&route.origin, store.raw(owner).node()) {
            (Origin::Root, _) => machine.root_row(),
            (Origin::Climb(climbs), Node::Row(row)) if route.climbs() => {
                climbs.iter().fold(row, |row, &climb| whole.climb(machine, row, climb))
            }
            _ => return Some(machine.route_text(id)),
        };
        let (mut cell, mut below) =
            (store.follow(store.cell(row, AttrId::OWN)).0, &route.attrs[..]);
        while !self.homes.contains_key(&cell) {
            let spot = machine.spot(row, *below.split_off_first()?);
            let Held::Structure(next) = spot.content else { return None };
            (row, cell) = (next, spot.cell?);
        }
        Some(self.path(place, self.homes[&cell], below))
    }

    /// Whether a grammar that lacks the type of the value at `place` must be told that it has one.
    fn needs_flag(&self, place: usize) -> bool {
        let (Place { attr, content, .. }, machine) = (&self.places[place], &*self.machine);
        let Content::Home(cell) = *content else { return false };
        let Node::Object(record) = machine.store.raw(cell).node() else { return false };
        let is_leaf = machine.store.get(record) == object::OPAQUE
            && !machine.opaque_text(record).contains(['(', '{']);
        !is_leaf && !BUILT_IN_TYPES.contains(&machine.names.attribute_name(*attr))
    }

    fn write(&mut self, out: &mut String) {
        enum Next {
            Pair(usize),
            Value(usize),
            Close,
        }
        let mut pending = vec![Next::Value(0)];
        let end = out.len().saturating_add(self.machine.settings.output_limits.bytes);
        while let Some(next) = pending.pop().filter(|_| out.len() <= end && self.machine.in_time())
        {
            match next {
                Next::Close => out.push(')'),
                Next::Pair(place) if self.is_silent(place) => {}
                Next::Pair(place) => {
                    let space = if out.ends_with('(') { "" } else { " " };
                    let name = self.machine.attribute_text(self.places[place].attr);
                    let _ = match self.needs_flag(place) {
                        true => write!(out, "{space}{OPAQUE_FLAG} ({name} "),
                        false => write!(out, "{space}({name} "),
                    };
                    pending.extend([Next::Close, Next::Value(place)]);
                }
                Next::Value(place) => match self.places[place].content {
                    Content::Link(home) => out.push_str(&self.path(place, home, &[])),
                    Content::Home(cell) => match self.machine.store.raw(cell).node() {
                        Node::Unbound => out.push_str("nil"),
                        Node::Atom(atom) => {
                            out.push_str(&self.machine.value_text(self.places[place].attr, atom))
                        }
                        Node::Object(record) => out.push_str(&self.object_text(place, record)),
                        Node::Row(row) => {
                            out.push('(');
                            self.machine.write_fset(row, out);
                            pending.push(Next::Close);
                            let children = self.places[place].children.iter().rev();
                            pending.extend(children.map(|&child| Next::Pair(child)));
                        }
                    },
                },
            }
        }
    }
}

impl Machine<'_> {
    /// Appends the whole graph as an FD. It stops short once past the limit on output, or on time.
    pub fn write_fd(&mut self, out: &mut String) {
        self.write_from(self.store.follow(Cell::ROOT).0, None, out);
    }

    /// Appends the part of the graph at `path` as an FD of its own, with a copy of all that it shares
    /// with the rest. False if no FD or leaf is at `path`.
    pub(crate) fn write_part(&mut self, path: &Selection, out: &mut String) -> bool {
        let mut spot = self.root_spot();
        for name in path.attributes() {
            let (Held::Structure(row), attr) = (spot.content, self.names.attribute(name)) else {
                return false;
            };
            spot = self.spot(row, attr);
        }
        let is_there = match spot.content {
            // A special value may look like an FD, but would not read back as one.
            Held::Unbound | Held::Closed | Held::Object(_) => false,
            Held::Structure(row) => !self.is_blank(row),
            Held::Atom(_) => true,
        };
        let Some(cell) = spot.cell.filter(|_| is_there) else { return false };
        let whole = matches!(spot.content, Held::Structure(row) if row != self.root_row())
            .then(|| Ways::new(self));
        self.write_from(self.store.follow(cell).0, whole, out);
        true
    }

    fn write_from(&mut self, root: Cell, whole: Option<Ways>, out: &mut String) {
        let (order, (places, homes, links)) = (ArcOrder::new(self), Default::default());
        let mut tree = Tree { machine: self, order, places, homes, links, whole };
        tree.build(root);
        tree.write(out);
    }
}
