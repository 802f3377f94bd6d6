//! A solution, drawn for Graphviz: as its graph, or as its tree of constituents.

use std::fmt::Write;

use indexmap::IndexSet;

use super::linearizer::{Lexicon, Linearizer, Morphology};
use super::view::{ArcOrder, Position, View};
use crate::dot::{self, ACCENT};
use crate::fuf::search::machine::Machine;
use crate::fuf::value::{AttrId, Node, Row};

impl Machine<'_> {
    /// A box for each structure, with its leaves inside, and an arrow for each other arc.
    pub(crate) fn draw_graph(&mut self, out: &mut String) {
        let (order, mut rows) = (ArcOrder::new(self), IndexSet::from([self.root_row()]));
        out.push_str(&dot::header("LR"));
        let mut from = 0;
        while let Some(&row) = rows.get_index(from) {
            let mut leaves = Vec::new();
            for (attr, cell) in order.arcs(self, row) {
                let name = self.attribute_text(attr);
                match self.store.follow(cell).1.node() {
                    Node::Atom(atom) => leaves.push(format!("{name}: {}", self.atom_text(atom))),
                    Node::Object(at) => leaves.push(format!("{name}: {}", self.object_text(at))),
                    Node::Row(below) if !self.is_blank(below) => {
                        let (to, is_new) = rows.insert_full(below);
                        let style = if is_new { "" } else { ", style=dashed" };
                        let label = dot::centred([name]);
                        let _ = writeln!(out, "  n{from} -> n{to} [label={label}{style}];");
                    }
                    _ => {}
                }
            }
            let _ = match (leaves.is_empty(), self.category(row)) {
                (true, _) => writeln!(out, "  n{from} [shape=point, width=0.1];"),
                (_, None) => writeln!(out, "  n{from} [label={}];", dot::flush_left(leaves)),
                _ => writeln!(out, "  n{from} [label={}, {ACCENT}];", dot::flush_left(leaves)),
            };
            from += 1;
        }
        out.push('}');
    }

    fn category(&self, row: Row) -> Option<String> {
        self.bound_category(row).map(|cat| self.atom_text(cat))
    }

    /// Follows the patterns, which must be known to end: they gave `sentence`.
    pub(crate) fn draw_tree(
        &mut self,
        sentence: &str,
        lexicon: &Lexicon,
        morphology: Morphology,
        out: &mut String,
    ) {
        out.push_str(&dot::header("TB"));
        let _ = writeln!(out, "  label={};\n  edge [arrowhead=none];", dot::centred([sentence]));
        let (mut linearizer, mut words) = (Linearizer::default(), Vec::new());
        let mut pending = vec![((self.root_row(), self.root), None)];
        let mut count = 0;
        while let Some((position, above)) = pending.pop() {
            let (children, word) =
                linearizer.step(&mut View::new(self), position, lexicon, morphology);
            let (parent, role): (Option<usize>, Option<String>) = above.unzip();
            let label = dot::centred(role.into_iter().chain(self.category(position.0)));
            let style = match word.is_none() && children.is_empty() {
                true => "style=\"rounded,dashed\", fontcolor=gray40",
                false => ACCENT,
            };
            let _ = writeln!(out, "  n{count} [label={label}, {style}];");
            if let Some(parent) = parent {
                let _ = writeln!(out, "  n{parent} -> n{count};");
            }
            words.extend(word.map(|tokens| (count, tokens)));
            for child in children {
                pending.push((child, Some((count, self.role(position, child.0)))));
            }
            count += 1;
        }
        let texts = linearizer.spellings(sentence, words.iter().map(|word| word.1.clone()));
        for ((node, _), text) in words.iter().zip(texts) {
            let label = dot::centred([text]);
            let _ = writeln!(out, "  w{node} [label={label}, shape=plain, fontsize=14];");
            let _ = writeln!(out, "  n{node} -> w{node} [style=dotted];");
        }
        // An invisible chain keeps the words in one row, and in their order.
        let chain: Vec<_> = words.iter().map(|(node, _)| format!("w{node}")).collect();
        let _ = write!(out, "  {{ rank=same; edge [style=invis]; {} }}\n}}", chain.join(" -> "));
    }

    /// What the pattern at `position` calls `child`.
    fn role(&self, (row, scope): Position, child: Row) -> String {
        let items = self.special(row, AttrId::PATTERN).map(|at| self.store.pattern_items(at));
        let mut routes = items.into_iter().flatten().filter_map(|item| item.route());
        let route = routes.find(|&route| self.route_row(scope, row, route) == Some(child));
        route.map(|route| self.route_text(route)).unwrap_or_default()
    }
}
