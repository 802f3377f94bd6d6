//! Unifying a node with a leaf, an `fset`, a `cset` or another node.

use fufcc_frontend::fuf::tree::{Atom, Climb, Cset, Item, Name, Path, PathStart};

use super::graph::{Graph, Node, NodeId, Structure, View, is_special};
use super::pattern::orders;

impl Graph<'_> {
    /// `None` is the value `none`.
    pub fn unify_leaf(&mut self, node: NodeId, leaf: Option<&Atom>) -> bool {
        let node = self.end(node);
        let result = match (self.view_of(node), leaf) {
            (View::Missing | View::Empty | View::None, None) => Some(Node::None),
            (View::Missing | View::Empty | View::Any, Some(new)) => Some(Node::Atom(new.clone())),
            (View::Atom(old), Some(new)) => self.meet(&old, new).map(Node::Atom),
            _ => None,
        };
        result.map(|result| self.replace(node, result)).is_some()
    }

    fn replace(&mut self, node: NodeId, value: Node) {
        if let Node::Structure(old) = std::mem::replace(&mut self.nodes[node], value) {
            old.arcs.iter().for_each(|arc| self.replace(arc.1, Node::None));
        }
    }

    pub fn require(&mut self, node: NodeId) -> bool {
        let (node, view) = (self.end(node), self.view_of(node));
        match &mut self.nodes[node] {
            unbound @ Node::Unbound => *unbound = Node::Any,
            Node::Structure(structure) => structure.was_any |= view != View::Full,
            _ => {}
        }
        view != View::None
    }

    pub fn close(&mut self, node: NodeId, open: &[Name]) -> bool {
        let Some(structure) = self.open(node) else { return self.view_of(node) == View::None };
        let fset = structure.fset.get_or_insert_with(|| open.to_vec());
        fset.retain(|name| open.contains(name));
        let Structure { arcs, .. } = structure.clone();
        let mut closed = arcs.iter().filter(|arc| &*arc.0 != "cset" && !open.contains(&arc.0));
        closed.all(|arc| self.unify_leaf(arc.1, None))
    }

    pub fn unify_cset(&mut self, node: NodeId, new: &Cset) -> bool {
        let node = self.end(node);
        let mut all = match &self.nodes[node] {
            Node::Unbound => Cset::default(),
            Node::Cset(old) => old.clone(),
            _ => return false,
        };
        let as_paths = |items: &[Item]| {
            let as_path = |item: &Item| match item {
                Item::Attribute(name) => Item::Path(Path {
                    start: PathStart::Here(vec![Climb::Up]),
                    attributes: vec![name.clone()],
                }),
                path => path.clone(),
            };
            items.iter().map(as_path).collect()
        };
        let [exactly, basis, added, removed] =
            [&new.exactly, &new.basis, &new.added, &new.removed].map(|it| as_paths(it));
        let new = Cset { exactly, basis, added, removed };
        let within = |some: &[Item], all: &[Item]| some.iter().all(|item| all.contains(item));
        if all.exactly.is_empty() {
            all.exactly = new.exactly.clone();
        }
        all.basis.extend(new.basis.clone());
        all.added.extend(new.added.clone());
        all.removed.extend(new.removed.clone());
        let agrees = within(&new.exactly, &all.exactly)
            && (new.exactly.is_empty() || within(&all.exactly, &new.exactly))
            && (all.exactly.is_empty() || within(&all.added, &all.exactly))
            && !all.removed.iter().any(|it| all.exactly.contains(it) || all.added.contains(it));
        self.cset_grew |= new.exactly.len() + new.basis.len() + new.added.len() > 0;
        self.nodes[node] = Node::Cset(all);
        agrees
    }

    /// `(left {right})`. If the left arc is unbound it becomes the link, and else the right one.
    pub fn conflate(&mut self, left: NodeId, right: NodeId) -> bool {
        match self.nodes[left] {
            _ if self.end(left) == self.end(right) => true,
            Node::Unbound => {
                self.nodes[left] = self.reference(self.end(right));
                true
            }
            _ if self.is_blank(left) => self.absorb(right, left),
            _ => self.absorb(left, right),
        }
    }

    fn reference(&self, target: NodeId) -> Node {
        match &self.nodes[target] {
            Node::Atom(atom) if self.is_final(atom) => Node::Atom(atom.clone()),
            _ => Node::Link(target),
        }
    }

    /// Gives `kept` all that `other` has, and makes `other` refer to it.
    pub fn absorb(&mut self, kept: NodeId, other: NodeId) -> bool {
        let (kept, other) = (self.end(kept), self.end(other));
        let unified = match (self.nodes[kept].clone(), self.nodes[other].clone()) {
            _ if kept == other => return true,
            (_, Node::Unbound) => true,
            (_, Node::Any) => self.require(kept),
            (_, Node::None) => self.unify_leaf(kept, None),
            (_, Node::Atom(atom)) => self.unify_leaf(kept, Some(&atom)),
            (Node::None, Node::Structure(_)) => self.unify_leaf(other, None),
            (Node::Atom(atom), Node::Structure(_)) => self.unify_leaf(other, Some(&atom)),
            (open @ (Node::Unbound | Node::Any), mut moved) => {
                if let Node::Structure(structure) = &mut moved {
                    structure.birth = self.tick();
                    structure.was_any |= matches!(open, Node::Any);
                }
                self.nodes[kept] = moved;
                true
            }
            (Node::Structure(_), Node::Structure(merged)) => {
                self.nodes[other] = Node::Link(kept);
                return self.merge(kept, merged);
            }
            (Node::Cset(_), Node::Cset(new)) => self.unify_cset(kept, &new),
            (Node::Pattern(old), Node::Pattern(new)) => {
                match &orders(&old, &new)[..] {
                    [] => return false,
                    [only] if only.conflations.is_empty() => {
                        self.nodes[kept] = Node::Pattern(only.items.clone());
                    }
                    _ => self.put_off.push((kept, new)),
                }
                true
            }
            _ => false,
        };
        self.nodes[other] = match self.nodes[kept] {
            Node::None => Node::None,
            _ => self.reference(kept),
        };
        unified
    }

    fn merge(&mut self, kept: NodeId, mut merged: Structure) -> bool {
        self.merges += 1;
        if merged.fset.as_ref().is_some_and(|open| !self.close(kept, open)) {
            return false;
        }
        let is_link = |graph: &Self, node: NodeId| matches!(graph.nodes[node], Node::Link(_));
        let had_link = merged.had_link
            || merged.arcs.iter().any(|arc| !is_special(&arc.0) && is_link(self, arc.1));
        match self.structure_mut(kept) {
            Some(structure) => {
                structure.was_any |= merged.was_any;
                structure.had_link |= had_link;
            }
            None if merged.was_any || had_link => return false,
            None => {}
        }
        merged.arcs.sort_by_key(|arc| match &self.nodes[arc.1] {
            Node::Structure(structure) => structure.birth,
            _ => 0,
        });
        let pairs: Vec<_> =
            merged.arcs.iter().map(|arc| (self.child(kept, &arc.0), arc.1)).collect();
        pairs.into_iter().all(|(left, right)| match is_link(self, right) {
            true => self.conflate(left, right),
            false => self.absorb(left, right),
        })
    }
}
