//! Prints the graph as an FD that reads back as input, sharing included.

use std::collections::VecDeque;
use std::fmt::Write;

use hashbrown::HashMap;

use super::linearizer::graph::AtomKind;
use super::view::ArcOrder;
use crate::fuf::cset::List;
use crate::fuf::layout;
use crate::fuf::number::Number;
use crate::fuf::pattern::Item;
use crate::fuf::search::machine::Machine;
use crate::fuf::tables::{Climb, Origin};
use crate::fuf::value::{AtomId, AttrId, Cell, Node, RouteId, Row, object};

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

    fn build(&mut self) {
        let store = self.machine.store;
        let root = store.follow(Cell::ROOT).0;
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

    /// The way from `from` to `to`: up to the ancestor that they share, unless that is the root.
    fn write_path(&self, mut from: usize, mut to: usize, out: &mut String) {
        let (mut climbs, mut names) = (0, Vec::new());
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
        let _ = write!(out, "{{{}}}", names.join(" "));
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
                    let _ = write!(out, "{space}({name} ");
                    pending.extend([Next::Close, Next::Value(place)]);
                }
                Next::Value(place) => match self.places[place].content {
                    Content::Link(home) => self.write_path(place, home, out),
                    Content::Home(cell) => match self.machine.store.raw(cell).node() {
                        Node::Unbound => out.push_str("nil"),
                        Node::Atom(atom) => out.push_str(&self.machine.atom_text(atom)),
                        Node::Object(record) => out.push_str(&self.machine.object_text(record)),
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
        let (order, (places, homes, links)) = (ArcOrder::new(self), Default::default());
        let mut tree = Tree { machine: self, order, places, homes, links };
        tree.build();
        tree.write(out);
    }

    fn write_fset(&self, row: Row, out: &mut String) {
        let closed = self.store.closed_set(row);
        if closed != layout::NOTHING_CLOSED {
            let open = self.open_attributes(closed).map(|attr| self.attribute_text(attr));
            let names = crate::sort::in_order(open.collect());
            let _ = write!(out, "(fset ({}))", names.join(" "));
        }
    }

    /// The name of an attribute as an FD writes it, quoted if it would not read back otherwise.
    pub fn attribute_text(&self, attr: AttrId) -> String {
        let name = self.names.attribute_name(attr);
        match Number::parse(name) {
            Some(Ok(number)) if number.to_string() == name => name.to_owned(),
            _ => symbol_text(name),
        }
    }

    /// An atom in Lisp's syntax. A dual is written as its symbol.
    pub fn atom_text(&self, atom: AtomId) -> String {
        let (names, text) = (&self.names, self.names.text(atom));
        let canonical = names.canonical(atom);
        let canonical =
            self.tables.atoms.readings(canonical).map_or(canonical, |[symbol, _]| symbol);
        match names.kind(canonical) {
            AtomKind::Symbol => symbol_text(names.text(canonical)),
            AtomKind::String => format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")),
            AtomKind::Integer | AtomKind::Real => text.to_owned(),
            AtomKind::Character => match text {
                " " => "#\\space".to_owned(),
                "\n" => "#\\newline".to_owned(),
                "\t" => "#\\tab".to_owned(),
                _ => format!("#\\{text}"),
            },
        }
    }

    /// The pattern, cset or procedural value at the address `record`, as an FD writes it.
    pub fn object_text(&self, record: u32) -> String {
        let list = |items: Vec<String>| format!("({})", items.join(" "));
        let item_text = |item: Item| match item.route() {
            None if item == Item::DOTS => "dots".to_owned(),
            None => "pound".to_owned(),
            Some(route) if item.is_mergeable() => format!("(* {})", self.route_text(route)),
            Some(route) => self.route_text(route),
        };
        let cset_list = |&(which, name): &(List, &str)| {
            let mut items = Vec::new();
            self.store.ordered_items(record, which, &mut items);
            let texts = items.iter().map(|&item| self.route_text(RouteId(item)));
            (!items.is_empty()).then(|| list([name.to_owned()].into_iter().chain(texts).collect()))
        };
        match self.store.get(record) {
            object::PATTERN => list(self.store.pattern_items(record).map(item_text).collect()),
            object::CSET => list(List::ALL.iter().filter_map(cset_list).collect()),
            object::TPATTERN => self.tpattern_text(record),
            _ => self.opaque_text(record).to_owned(),
        }
    }

    pub(crate) fn route_text(&self, route: RouteId) -> String {
        let route = self.names.route(route);
        let attrs = route.attrs.iter().map(|&attr| self.attribute_text(attr));
        let climbs = match &route.origin {
            _ if route.bare => return attrs.collect(),
            Origin::Root => Vec::new(),
            Origin::Climb(climbs) => [&[Climb::Up], &climbs[..]].concat(),
        };
        let climbs =
            climbs.iter().map(|&climb| if climb == Climb::Up { "^" } else { "^~" }.to_owned());
        format!("{{{}}}", climbs.chain(attrs).collect::<Vec<_>>().join(" "))
    }
}

fn symbol_text(name: &str) -> String {
    let is_plain = |(at, char): (usize, char)| {
        char.is_alphanumeric() || "+-*/<>=!?%&$_.@[]^~".contains(char) || (char == ':' && at == 0)
    };
    if name.char_indices().all(is_plain)
        && Number::parse(name).is_none()
        && !matches!(name, "" | ".")
    {
        return name.to_owned();
    }
    format!("|{}|", name.replace('\\', "\\\\").replace('|', "\\|"))
}
