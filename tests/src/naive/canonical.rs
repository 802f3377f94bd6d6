//! A text that two graphs share only if they say the same, sharing included.

use std::collections::{BTreeSet, HashMap};

use fufcc_frontend::fuf::tree::{Atom, Item, Name, PatternItem};

use super::graph::{Graph, Node, NodeId, ROOT};
use super::observe::{Place, below};
use super::pattern::tidy;

impl Graph<'_> {
    /// The arcs that an `fset` has not closed, by name, at the ends of their links.
    fn open_arcs(&self, node: NodeId) -> Vec<(Name, NodeId)> {
        let Some(structure) = self.structure(node) else { return Vec::new() };
        let open = structure.arcs.iter().filter(|arc| structure.allows(&arc.0));
        let mut arcs: Vec<_> = open.map(|(name, arc)| (name.clone(), self.end(*arc))).collect();
        arcs.sort();
        arcs
    }

    /// Each node's shortest path, and how many arcs lead to it.
    pub fn reachable(&self) -> HashMap<NodeId, (Place, usize)> {
        let mut found = HashMap::new();
        let mut queue = std::collections::VecDeque::from([(self.end(ROOT), Place::new())]);
        while let Some((node, place)) = queue.pop_front() {
            let arrivals = &mut found.entry(node).or_insert((place.clone(), 0)).1;
            *arrivals += 1;
            if *arrivals == 1 {
                let arcs = self.open_arcs(node).into_iter();
                queue.extend(arcs.map(|(name, arc)| (arc, below(&place, &name))));
            }
        }
        found
    }

    pub fn canonical(&self) -> String {
        self.text(self.end(ROOT), &self.reachable(), &mut Vec::new())
    }

    /// Empty if the node says nothing.
    fn text(
        &self,
        node: NodeId,
        reachable: &HashMap<NodeId, (Place, usize)>,
        shared: &mut Vec<NodeId>,
    ) -> String {
        let item_text = |item: &Item| match item {
            Item::Attribute(name) => name.to_string(),
            Item::Path(path) => format!("{path:?}"),
        };
        match &self.nodes[node] {
            Node::None => return "none".to_owned(),
            Node::Atom(atom) if self.is_final(atom) => return atom_text(atom),
            Node::Pattern(items) => {
                let texts = tidy(items).into_iter().map(|item| match item {
                    PatternItem::Item { item, mergeable } => {
                        "*".repeat(mergeable.into()) + &item_text(&item)
                    }
                    other => format!("{other:?}"),
                });
                return texts.collect::<Vec<_>>().join(" ");
            }
            Node::Cset(cset) => {
                let lists = [&cset.exactly, &cset.basis, &cset.added, &cset.removed];
                return format!(
                    "{:?}",
                    lists.map(|it| it.iter().map(item_text).collect::<BTreeSet<_>>())
                );
            }
            _ => {}
        }
        if let Some(number) = shared.iter().position(|&seen| seen == node) {
            return format!("#{number}");
        }
        let mut text = String::new();
        if reachable[&node].1 > 1 {
            text = format!("#{}=", shared.len());
            shared.push(node);
        }
        match &self.nodes[node] {
            Node::Any => text += "any",
            Node::Atom(atom) => text += &atom_text(atom),
            _ => {}
        }
        if let Some(open) = self.structure(node).and_then(|structure| structure.fset.as_ref()) {
            text += &format!(
                "(fset {:?})",
                open.iter().filter(|name| &***name != "cset").collect::<BTreeSet<_>>()
            );
        }
        for (name, arc) in self.open_arcs(node) {
            let value = self.text(arc, reachable, shared);
            if !value.is_empty() {
                text += &format!("({name} {value})");
            }
        }
        text
    }

    /// Whether linearizing comes to an end soon, which it does not where patterns form a cycle.
    pub fn patterns_end(&self) -> bool {
        let mut pending = vec![Place::new()];
        (0..100).any(|_| {
            pending.pop().map(|place| pending.extend(self.pattern_places(&place))).is_none()
        })
    }
}

fn atom_text(atom: &Atom) -> String {
    match atom {
        Atom::Symbol(text) | Atom::Number(text) => text.to_string(),
        Atom::String(text) => format!("{text:?}"),
        Atom::Character(character) => format!("{character:?}"),
    }
}
