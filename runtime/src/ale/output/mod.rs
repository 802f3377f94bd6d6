//! Structures and parse trees as text. Nothing here recurses, so they may be of any depth.

mod term;
mod tree;

use std::fmt::Write;

use hashbrown::HashMap;
use serde_json::json;

use super::grammar::tables::{Role, Signature, Type};
use super::graph::copy::Graph;
use super::graph::layout::TypeId;
use super::options::Output;
use super::{AleGrammar, Settings, Stop};
use crate::dot;

impl AleGrammar<'_> {
    /// Appends the first root of `graph`, unless that makes `out` larger than the limit on memory.
    pub fn write(
        &self,
        graph: &Graph,
        output: Output,
        settings: Settings,
        out: &mut String,
    ) -> Result<(), Stop> {
        let (signature, limit) = (&self.tables.signature, settings.memory_limit);
        let (uses, tags, variables) = Default::default();
        let mut printer = Printer { signature, graph, output, limit, out, uses, tags, variables };
        printer.count_uses();
        printer.write()
    }
}

#[derive(Clone, Copy)]
struct Node {
    /// `None` below a leaf, where nothing is shared.
    address: Option<u32>,
    is_record: bool,
    type_id: TypeId,
}

struct Printer<'p> {
    signature: &'p Signature,
    graph: &'p Graph,
    output: Output,
    limit: u64,
    out: &'p mut String,
    /// How many cells lead to each node.
    uses: HashMap<u32, u32>,
    /// Numbers for the shared nodes, and for the variables in atoms, in order of appearance.
    tags: HashMap<u32, usize>,
    variables: HashMap<u32, usize>,
}

enum Task<'t> {
    /// A node, after its feature's name. `from` is that line's indent, or the dot node above it.
    Value {
        feature: Option<&'t str>,
        node: Node,
        from: usize,
    },
    Text(&'static str),
}

impl<'p> Printer<'p> {
    fn node(&self, cell: u32) -> Node {
        let (address, header) = self.graph.node(cell);
        Node { address: Some(address), is_record: header.is_record(), type_id: header.type_id() }
    }

    fn type_of(&self, node: Node) -> &'p Type {
        self.signature.get(node.type_id)
    }

    fn values(&self, node: Node) -> Vec<(&'p str, Node)> {
        let value = |&id| {
            let (feature, type_id) =
                (self.signature.feature(id), self.signature.restriction(node.type_id, id));
            let value = match node.address.filter(|_| node.is_record) {
                Some(record) => self.node(record + feature.offset),
                None => Node { address: None, is_record: false, type_id },
            };
            (feature.name.as_str(), value)
        };
        self.type_of(node).features.iter().map(value).collect()
    }

    fn count_uses(&mut self) {
        let cells = self.graph.inequations().flatten().chain([Graph::ROOT]);
        let mut pending: Vec<_> = cells.map(|cell| self.node(cell)).collect();
        while let Some(node) = pending.pop() {
            let Some(address) = node.address else { continue };
            let uses = self.uses.entry(address).or_default();
            *uses += 1;
            if *uses == 1 {
                pending.extend(self.values(node).into_iter().map(|(_, value)| value));
            }
        }
    }

    fn write(&mut self) -> Result<(), Stop> {
        let header = dot::header("TB");
        let [before, middle, after, parts @ ..] = match self.output {
            Output::Json => ["{\"structure\":", ",\"inequations\":[", "]}", "[", ",", "]", ","],
            Output::Dot => [header.as_str(), "", "}\n", "", "", "", ""],
            _ => ["", "", "", "", " =\\= ", "", ""],
        };
        self.out.push_str(before);
        self.structure(Graph::ROOT)?;
        self.out.push_str(middle);
        for (index, [left, right]) in self.graph.inequations().enumerate() {
            let [open, between, close, separator] = parts;
            self.out.extend([if index > 0 { separator } else { "" }, open]);
            let left = self.structure(left)?;
            if self.output == Output::Text {
                self.out.pop();
            }
            self.out.push_str(between);
            let right = self.structure(right)?;
            self.out.push_str(close);
            if self.output == Output::Dot {
                let _ = writeln!(self.out, "  {left} -> {right} [label=\"≠\", dir=none];");
            }
        }
        self.out.push_str(after);
        Ok(())
    }

    /// Returns the number of its dot node.
    fn structure(&mut self, cell: u32) -> Result<usize, Stop> {
        let (mut tasks, mut root) =
            (vec![Task::Value { feature: None, node: self.node(cell), from: 0 }], None);
        while let Some(task) = tasks.pop() {
            match task {
                Task::Text(text) => self.out.push_str(text),
                Task::Value { feature, node, from } => {
                    let own = self.value(feature, node, from, &mut tasks)?;
                    root.get_or_insert(own);
                }
            }
            self.check_length(0)?;
        }
        Ok(root.unwrap_or_default())
    }

    fn check_length(&self, more: usize) -> Result<(), Stop> {
        match (self.out.len() + more) as u64 > self.limit {
            true => Err(Stop::Memory(self.limit)),
            false => Ok(()),
        }
    }

    /// Writes one node, leaves tasks for its values, and returns their `from`.
    fn value(
        &mut self,
        feature: Option<&str>,
        node: Node,
        from: usize,
        tasks: &mut Vec<Task<'p>>,
    ) -> Result<usize, Stop> {
        let (own, known) = (self.type_of(node), self.tags.len());
        let shared = node.address.filter(|address| self.uses[address] > 1);
        let tag = shared.map(|address| *self.tags.entry(address).or_insert(known));
        let is_first = tag.is_none_or(|tag| tag == known);
        let (name, values) = match own.role {
            _ if !is_first => (String::new(), Vec::new()),
            Role::Declared => (own.name.clone(), self.values(node)),
            Role::Atom => (format!("a_ {}", self.term(self.values(node)[0].1)?), Vec::new()),
            Role::Term | Role::Functor => (self.term(node)?, Vec::new()),
        };
        let out = &mut *self.out;
        let from = match self.output {
            Output::Json => {
                if let Some(feature) = feature {
                    let _ = write!(
                        out,
                        "{}{}:",
                        if out.ends_with('{') { "" } else { "," },
                        json!(feature)
                    );
                }
                let _ = match tag {
                    Some(tag) if !is_first => write!(out, "{{\"ref\":{tag}"),
                    Some(tag) => write!(out, "{{\"tag\":{tag},\"type\":{}", json!(name)),
                    None => write!(out, "{{\"type\":{}", json!(name)),
                };
                out.push_str(if values.is_empty() { "" } else { ",\"features\":{" });
                tasks.push(Task::Text(if values.is_empty() { "}" } else { "}}" }));
                0
            }
            Output::Dot => {
                let own = tag.map_or(2 * out.len() + 1, |tag| 2 * tag);
                if is_first {
                    let _ = writeln!(out, "  {own} [label={}];", dot::centred([name]));
                }
                if let Some(feature) = feature {
                    let _ = writeln!(out, "  {from} -> {own} [label={}];", dot::centred([feature]));
                }
                own
            }
            _ => {
                let feature = feature.map(|name| name.to_uppercase() + " ").unwrap_or_default();
                let tag = tag.map(|tag| format!("[{tag}] ")).unwrap_or_default();
                out.extend(std::iter::repeat_n(' ', from));
                out.extend([format!("{feature}{tag}{name}").trim_end(), "\n"]);
                from + feature.chars().count()
            }
        };
        let values = values.into_iter().rev();
        tasks.extend(values.map(|(name, node)| Task::Value { feature: Some(name), node, from }));
        Ok(from)
    }
}
