//! What looks at the graph and changes nothing: paths, waits, indexes, Lisp and constituents.

use fufcc_frontend::fuf::tree::{
    Atom, BinaryOp, Climb, ConstraintKind, Cset, Expr, Fd, Item, Leaf, Name, Path, PathStart,
    UnaryOp, Wait,
};

use super::graph::{Graph, Node, NodeId, View};
use super::pattern::named;

/// The way from the root, as the grammar's text came down.
pub type Place = Vec<Name>;

pub fn resolve(from: &[Name], path: &Path) -> Place {
    let mut place = Vec::new();
    if let PathStart::Here(climbs) = &path.start {
        place = from.to_vec();
        for &climb in climbs {
            if climb == Climb::OutOfList && place.pop_if(|last| &**last == "car").is_some() {
                while place.pop_if(|last| &**last == "cdr").is_some() {}
            }
            place.pop();
        }
    }
    [place, path.attributes.clone()].concat()
}

pub fn below(place: &[Name], name: &str) -> Place {
    [place, &[name.into()]].concat()
}

/// Where a path in a `pattern`, a `cset`, a `control` or a `:wait` of the FD at `place` leads.
fn resolve_inside(place: &[Name], path: &Path) -> Place {
    resolve(&below(place, "pattern"), path)
}

pub fn item_place(place: &[Name], item: &Item) -> Place {
    match item {
        Item::Attribute(name) => below(place, name),
        Item::Path(path) => resolve_inside(place, path),
    }
}

impl Graph<'_> {
    pub fn is_under(&self, atom: &Atom, bound: &Name, strict: bool) -> bool {
        let bound = Atom::Symbol(bound.clone());
        self.subsumes(&bound, atom) && !(strict && bound == *atom)
    }

    pub fn is_ready(&self, waits: &[Wait], place: &[Name]) -> bool {
        waits.iter().all(|wait| {
            match (self.view(&resolve_inside(place, &wait.path)), &wait.bound) {
                (View::Missing | View::Empty, _) => false,
                (View::None | View::Full, _) | (_, Leaf::Given) => true,
                (View::Atom(atom), Leaf::Under { bound, strict }) => {
                    self.is_under(&atom, bound, *strict)
                }
                (View::Atom(atom), Leaf::Atom(bound)) => self.subsumes(bound, &atom),
                _ => false,
            }
        })
    }

    /// Whether an index on `path`, whose value is `key`, lets `branch` be tried.
    pub fn index_keeps(&self, branch: &Fd, path: &[Name], key: &View) -> bool {
        let kinds: Vec<_> = branch.iter().map(|constraint| &constraint.kind).collect();
        match (&kinds[..], path, key) {
            (_, _, View::Missing | View::Any) | ([] | [ConstraintKind::Conflate(_)], ..) => true,
            ([ConstraintKind::Leaf(Leaf::Any | Leaf::Given)], ..) => true,
            ([ConstraintKind::Leaf(Leaf::None)], ..) | ([ConstraintKind::Leaf(_)], [_, ..], _) => {
                *key == View::None
            }
            ([ConstraintKind::Leaf(Leaf::Atom(value))], _, View::Atom(key)) => {
                self.subsumes(value, key) || self.subsumes(key, value)
            }
            ([ConstraintKind::Leaf(Leaf::Under { bound, strict })], _, View::Atom(key)) => {
                self.is_under(key, bound, *strict)
            }
            (_, [], _) => false,
            (_, [name, rest @ ..], _) => {
                let fset = kinds.iter().find_map(|kind| match kind {
                    ConstraintKind::Fset(open) => Some(open),
                    _ => None,
                });
                if fset.is_some_and(|open| !open.contains(name)) {
                    return *key == View::None;
                }
                let step = Path { start: PathStart::Here(vec![]), attributes: vec![name.clone()] };
                let first = kinds.iter().find_map(|kind| match kind {
                    ConstraintKind::At(path, value) if *path == step => Some(value),
                    _ => None,
                });
                first.is_none_or(|value| self.index_keeps(value, rest, key))
            }
        }
    }

    /// `View::Missing` is `nil`. Knows the operators that the generator writes.
    pub fn evaluate(&self, expr: &Expr, place: &[Name]) -> View {
        let symbol = |name: &str| View::Atom(Atom::Symbol(name.into()));
        let value = |expr| self.evaluate(expr, place);
        let integer = |expr| match value(expr) {
            View::Atom(Atom::Number(text)) => text.parse::<i64>().ok(),
            _ => None,
        };
        let holds = match expr {
            Expr::Nil => false,
            Expr::Constant(atom) => return View::Atom(atom.clone()),
            Expr::Read(path) => {
                return match self.view(&resolve_inside(place, path)) {
                    View::None => symbol("none"),
                    View::Any => symbol("any"),
                    view => view,
                };
            }
            Expr::Or(all) => {
                return all
                    .iter()
                    .map(value)
                    .find(|it| *it != View::Missing)
                    .unwrap_or(View::Missing);
            }
            Expr::If(parts) => {
                return value(&parts[1 + usize::from(value(&parts[0]) == View::Missing)]);
            }
            Expr::Unary(UnaryOp::Consp, it) => matches!(value(it), View::Empty | View::Full),
            Expr::Unary(UnaryOp::Stringp, it) => matches!(value(it), View::Atom(Atom::String(_))),
            Expr::Unary(UnaryOp::Integerp, it) => integer(it).is_some(),
            Expr::Binary(BinaryOp::Equal, both) => value(&both[0]) == value(&both[1]),
            Expr::Binary(BinaryOp::Less, both) => integer(&both[0]) < integer(&both[1]),
            Expr::Binary(BinaryOp::Add, both) => {
                let sum: i64 = both.iter().filter_map(integer).sum();
                return View::Atom(Atom::Number(sum.to_string().into()));
            }
            Expr::Binary(BinaryOp::Subsume, both) => match both.each_ref().map(value) {
                [View::Atom(general), View::Atom(specific)] => self.subsumes(&general, &specific),
                _ => false,
            },
            _ => panic!("the naive unifier does not know {expr:?}"),
        };
        if holds { symbol("t") } else { View::Missing }
    }

    pub fn pattern_places(&self, place: &[Name]) -> Vec<Place> {
        match self.find(&below(place, "pattern")).map(|node| &self.nodes[node]) {
            Ok(Node::Pattern(items)) => {
                items.iter().filter_map(named).map(|item| item_place(place, item)).collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn structure_at(&self, place: &[Name]) -> Option<NodeId> {
        self.find(place).ok().filter(|&node| self.structure(node).is_some())
    }

    pub fn constituents(&self, place: &[Name]) -> Vec<Place> {
        let cset = match self.find(&below(place, "cset")).map(|node| &self.nodes[node]) {
            Ok(Node::Cset(cset)) => cset.clone(),
            _ => Cset::default(),
        };
        let places =
            |items: &[Item]| items.iter().map(|item| item_place(place, item)).collect::<Vec<_>>();
        let mut found = places(&cset.exactly);
        if found.is_empty() {
            found = places(&cset.basis);
            if found.is_empty() {
                found = [self.pattern_places(place), self.arcs_with_cat(place)].concat();
            }
            found.extend(places(&cset.added));
            if !cset.removed.is_empty() {
                let removed: Vec<_> =
                    places(&cset.removed).iter().map(|it| self.find(it)).collect();
                found.retain(|item| !removed.contains(&self.find(item)));
                found.reverse();
            }
        }
        found.retain(|item| self.structure_at(item).is_some_and(|node| !self.is_blank(node)));
        let is_last =
            |&at: &usize| found[at + 1..].iter().all(|it| self.find(it) != self.find(&found[at]));
        (0..found.len()).filter(is_last).map(|at| found[at].clone()).collect()
    }

    fn arcs_with_cat(&self, place: &[Name]) -> Vec<Place> {
        let parent = self.find(place).ok().and_then(|node| self.structure(node));
        let mut found = Vec::new();
        for (name, node) in parent.iter().flat_map(|parent| &parent.arcs) {
            if let Node::Structure(child) = &self.nodes[*node]
                && child.allows("cat")
                && child.arc("cat").is_some_and(|cat| self.view_of(cat) != View::Missing)
            {
                found.push((child.birth, below(place, name)));
            }
        }
        found.sort();
        found.into_iter().map(|(_, place)| place).collect()
    }
}
