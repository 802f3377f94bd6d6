//! A feature graph that is cheap to understand: it is cloned at each choice, and every access
//! walks a path from the root.

use fufcc_frontend::fuf::tree::{Atom, Cset, FeatureType, Name, PatternItem};

pub type NodeId = usize;
pub const ROOT: NodeId = 0;

#[derive(Clone, Debug, Default)]
pub enum Node {
    #[default]
    Unbound,
    Any,
    None,
    Atom(Atom),
    Link(NodeId),
    Structure(Structure),
    Pattern(Vec<PatternItem>),
    Cset(Cset),
}

#[derive(Clone, Debug, Default)]
pub struct Structure {
    pub arcs: Vec<(Name, NodeId)>,
    pub fset: Option<Vec<Name>>,
    /// When it came to stand where it does.
    pub birth: usize,
    pub was_any: bool,
    pub had_link: bool,
    pub is_unified: bool,
    pub last_walk: usize,
}

impl Structure {
    pub fn arc(&self, name: &str) -> Option<NodeId> {
        self.arcs.iter().find(|arc| &*arc.0 == name).map(|arc| arc.1)
    }

    pub fn allows(&self, name: &str) -> bool {
        name == "cset" || self.fset.as_ref().is_none_or(|open| open.iter().any(|x| &**x == name))
    }
}

pub fn is_special(name: &str) -> bool {
    matches!(name, "pattern" | "cset")
}

/// What a test sees at the end of a path.
#[derive(Clone, Debug, PartialEq)]
pub enum View {
    Missing,
    /// A structure that says only what it lacks.
    Empty,
    Any,
    None,
    Atom(Atom),
    Full,
}

#[derive(Clone)]
pub struct Graph<'p> {
    pub types: &'p [FeatureType],
    pub nodes: Vec<Node>,
    pub clock: usize,
    /// Patterns that met in a merge, and can be unified in several ways.
    pub put_off: Vec<(NodeId, Vec<PatternItem>)>,
    pub cset_grew: bool,
    pub merges: usize,
}

impl<'p> Graph<'p> {
    pub fn new(types: &'p [FeatureType]) -> Self {
        let nodes = vec![Node::Structure(Structure::default())];
        Self { types, nodes, clock: 0, put_off: Vec::new(), cset_grew: false, merges: 0 }
    }

    pub fn end(&self, node: NodeId) -> NodeId {
        if let Node::Link(next) = self.nodes[node] { self.end(next) } else { node }
    }

    pub fn structure(&self, node: NodeId) -> Option<&Structure> {
        if let Node::Structure(found) = &self.nodes[self.end(node)] { Some(found) } else { None }
    }

    pub fn structure_mut(&mut self, node: NodeId) -> Option<&mut Structure> {
        let end = self.end(node);
        if let Node::Structure(found) = &mut self.nodes[end] { Some(found) } else { None }
    }

    pub fn tick(&mut self) -> usize {
        self.clock += 1;
        self.clock
    }

    /// Makes a structure of a node that could be anything.
    pub fn open(&mut self, node: NodeId) -> Option<&mut Structure> {
        let end = self.end(node);
        if let Node::Unbound | Node::Any = self.nodes[end] {
            let (was_any, birth) = (matches!(self.nodes[end], Node::Any), self.tick());
            self.nodes[end] = Node::Structure(Structure { was_any, birth, ..Default::default() });
        }
        self.structure_mut(end)
    }

    /// The arc `name` of `node`, made if need be. Where there can be none, it leads to `none`.
    pub fn child(&mut self, node: NodeId, name: &Name) -> NodeId {
        let new = self.nodes.len();
        let value = match self.open(node).filter(|structure| structure.allows(name)) {
            Some(structure) => {
                if let Some(arc) = structure.arc(name) {
                    return arc;
                }
                structure.arcs.push((name.clone(), new));
                Node::Unbound
            }
            None => Node::None,
        };
        self.nodes.push(value);
        new
    }

    pub fn make(&mut self, path: &[Name]) -> NodeId {
        path.iter().fold(ROOT, |node, name| self.child(node, name))
    }

    /// The node at `path`, or what is seen in place of one.
    pub fn find(&self, path: &[Name]) -> Result<NodeId, View> {
        path.iter().try_fold(self.end(ROOT), |node, name| match &self.nodes[node] {
            Node::Unbound | Node::Any => Err(View::Missing),
            Node::Structure(structure) if structure.allows(name) => {
                structure.arc(name).map(|arc| self.end(arc)).ok_or(View::Missing)
            }
            _ => Err(View::None),
        })
    }

    pub fn view(&self, path: &[Name]) -> View {
        self.find(path).map_or_else(|view| view, |node| self.view_of(node))
    }

    pub fn view_of(&self, node: NodeId) -> View {
        let node = self.end(node);
        match &self.nodes[node] {
            _ if self.is_blank(node) => View::Missing,
            Node::Structure(structure) if self.is_empty(node) => match structure.was_any {
                true => View::Any,
                false => View::Empty,
            },
            Node::Any => View::Any,
            Node::None => View::None,
            Node::Atom(atom) => View::Atom(atom.clone()),
            _ => View::Full,
        }
    }

    /// Whether the node is unbound, or exists only because a path went through it.
    pub fn is_blank(&self, node: NodeId) -> bool {
        self.holds_below(node, &mut Vec::new(), &|_, node| match node {
            Node::Structure(it) => Some(it.fset.is_none() && !it.was_any && !it.had_link),
            _ => Some(matches!(node, Node::Unbound)),
        })
    }

    pub fn is_empty(&self, node: NodeId) -> bool {
        self.holds_below(node, &mut Vec::new(), &|name, node| match node {
            _ if name.is_some_and(is_special) => None,
            Node::Structure(it) => Some(!it.had_link && (name.is_none() || !it.was_any)),
            _ => Some(matches!(node, Node::Unbound | Node::None)),
        })
    }

    /// Asks `holds` of `node` and all that it owns; `None` is no opinion. Nothing holds of a cycle.
    fn holds_below(
        &self,
        node: NodeId,
        above: &mut Vec<NodeId>,
        holds: &impl Fn(Option<&str>, &Node) -> Option<bool>,
    ) -> bool {
        if above.contains(&node)
            || (above.is_empty() && holds(None, &self.nodes[node]) == Some(false))
        {
            return false;
        }
        let Node::Structure(structure) = &self.nodes[node] else { return true };
        above.push(node);
        structure.arcs.iter().all(|(name, arc)| {
            holds(Some(name), &self.nodes[*arc])
                .is_none_or(|is_so| is_so && self.holds_below(*arc, above, holds))
        })
    }

    /// The atom and its subtypes, breadth first.
    fn below(&self, atom: &Atom) -> Vec<Atom> {
        let (mut found, mut next) = (vec![atom.clone()], 0);
        while let Some(Atom::Symbol(name)) = found.get(next).cloned() {
            let definition = self.types.iter().filter(|it| it.name == name);
            found.extend(definition.flat_map(|it| &it.subtypes).cloned().map(Atom::Symbol));
            next += 1;
        }
        found
    }

    pub fn is_final(&self, atom: &Atom) -> bool {
        self.below(atom).len() == 1
    }

    pub fn subsumes(&self, general: &Atom, specific: &Atom) -> bool {
        match (general, specific) {
            (Atom::String(one), Atom::String(other)) => one.eq_ignore_ascii_case(other),
            _ => self.below(general).contains(specific),
        }
    }

    pub fn meet(&self, old: &Atom, new: &Atom) -> Option<Atom> {
        if self.subsumes(new, old) {
            return Some(old.clone());
        }
        self.below(new).into_iter().find(|lower| self.subsumes(old, lower))
    }
}
