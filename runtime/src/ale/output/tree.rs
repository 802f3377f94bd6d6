//! A parse, in any of the output's forms.

use std::fmt::Write;

use serde_json::json;

use crate::ale::Stop;
use crate::ale::options::Output;
use crate::ale::parser::{Origin, Parser};
use crate::dot;

impl Parser<'_> {
    /// Appends a parse of the latest sentence, which was `words`.
    pub fn write(
        &mut self,
        index: usize,
        words: &[&str],
        output: Output,
        out: &mut String,
    ) -> Result<(), Stop> {
        let (tables, limit) = (&self.grammar.tables, self.machine.settings.memory_limit);
        if output != Output::Dot {
            return self.grammar.write(&self.category(index)?, output, self.machine.settings, out);
        }
        let title = dot::centred([words.join(" ")]);
        let _ = writeln!(out, "{}  label={title};", dot::header("TB"));
        let (mut pending, mut own) = (vec![(self.parse_edge(index), None)], 0);
        while let Some((edge, mother)) = pending.pop() {
            let edge = &self.edges[edge as usize];
            let label = match edge.origin {
                Origin::Word(position) => words[position],
                Origin::Empty => "ε",
                Origin::Rule(rule) => &tables.rules[rule as usize],
            };
            let _ = writeln!(out, "  {own} [label={}];", dot::centred([label]));
            if let Some(mother) = mother {
                let _ = writeln!(out, "  {mother} -> {own};");
            }
            let daughters = self.daughters[edge.daughters.clone()].iter().rev();
            pending.extend(daughters.map(|&daughter| (daughter, Some(own))));
            own += 1;
            if out.len() as u64 > limit {
                return Err(Stop::Memory(limit));
            }
        }
        out.push_str("}\n");
        Ok(())
    }

    /// Appends the rules and words of a parse as JSON: each node has a `rule` and `daughters`, or
    /// a `word`, which is null for an empty category.
    pub(crate) fn write_tree(
        &self,
        index: usize,
        words: &[&str],
        out: &mut String,
    ) -> Result<(), Stop> {
        let (tables, limit) = (&self.grammar.tables, self.machine.settings.memory_limit);
        // `None` closes a rule's daughters.
        let mut pending = vec![Some(self.parse_edge(index))];
        while let Some(next) = pending.pop() {
            let Some(edge) = next.map(|edge| &self.edges[edge as usize]) else {
                out.push_str("]}");
                continue;
            };
            out.push_str(if out.ends_with('}') { "," } else { "" });
            let _ = match edge.origin {
                Origin::Word(position) => write!(out, "{{\"word\":{}}}", json!(words[position])),
                Origin::Empty => write!(out, "{{\"word\":null}}"),
                Origin::Rule(rule) => {
                    pending.push(None);
                    pending.extend(
                        self.daughters[edge.daughters.clone()].iter().rev().copied().map(Some),
                    );
                    write!(out, "{{\"rule\":{},\"daughters\":[", json!(tables.rules[rule as usize]))
                }
            };
            if out.len() as u64 > limit {
                return Err(Stop::Memory(limit));
            }
        }
        Ok(())
    }
}
