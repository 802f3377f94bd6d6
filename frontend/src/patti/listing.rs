//! A program as text, and as a drawing.

use std::fmt::Write;

use super::tree::{Hierarchy, Pattern, Program, Transition};

/// Formats the types, the features and each pattern's states as text, for `--emit=tree`.
pub fn listing(program: &Program) -> String {
    let mut out = String::new();
    for atom in &program.atoms {
        let leaves = atom.leaves(Hierarchy::ROOT).into_iter().skip(1);
        let leaves: Vec<_> = leaves.map(|leaf| atom.0[leaf].name.as_str()).collect();
        let _ = writeln!(out, "atom {}: {}", atom.0[Hierarchy::ROOT].name, leaves.join(" "));
    }
    let types = &program.types.0;
    for (index, matrix) in types.iter().enumerate().skip(Hierarchy::OTHER + 1) {
        let parent = &types[matrix.parent.unwrap_or_default()].name;
        let _ = writeln!(out, "type {} : {parent}", matrix.name);
        for feature in program.features.iter().filter(|feature| feature.owner == index) {
            let set = if feature.is_disjoinable { "set " } else { "" };
            let atom = &program.atoms[feature.atom].0[Hierarchy::ROOT].name;
            let _ = writeln!(out, "  {}: {set}{atom}", feature.path);
        }
    }
    for pattern in &program.patterns {
        let _ = writeln!(out, "pattern {}, level {}", pattern.name, pattern.level);
        for (index, state) in pattern.states.iter().enumerate() {
            let output = state.output.map(|label| format!(" => {}", program.labels[label].1));
            let _ = writeln!(out, "  state {index}{}", output.unwrap_or_default());
            for transition in &state.transitions {
                let label = describe(program, pattern, transition);
                let _ = writeln!(out, "    {label} -> {}", transition.target);
            }
        }
    }
    out
}

/// Draws the automata in Graphviz's language, for `--emit=dot`.
pub fn dot(program: &Program) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
    let mut out = "digraph patterns {\n  rankdir=LR\n".to_owned();
    for (number, pattern) in program.patterns.iter().enumerate() {
        let _ =
            writeln!(out, "  subgraph cluster_{number} {{\n    label={}", quoted(&pattern.name));
        let _ = writeln!(out, "    p{number} [shape=point]\n    p{number} -> p{number}_0");
        for (index, state) in pattern.states.iter().enumerate() {
            let look = state.output.map_or("circle".to_owned(), |label| {
                format!("doublecircle xlabel={}", quoted(&program.labels[label].1))
            });
            let _ = writeln!(out, "    p{number}_{index} [label={index} shape={look}]");
            for transition @ Transition { target, .. } in &state.transitions {
                let label = quoted(&describe(program, pattern, transition));
                let _ =
                    writeln!(out, "    p{number}_{index} -> p{number}_{target} [label={label}]");
            }
        }
        out.push_str("  }\n");
    }
    out + "}\n"
}

fn describe(program: &Program, pattern: &Pattern, transition: &Transition) -> String {
    let captures = transition.captures.iter().flat_map(|&index| [&pattern.captures[index], ":"]);
    captures.chain([program.labels[transition.label].1.as_str()]).collect()
}
