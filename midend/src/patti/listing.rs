//! The intermediate code of patterns as text.

use std::fmt::{self, Write};

use fufcc_runtime::patti::tables::{Field, Pattern, Tables};

use super::m3::{Automaton, Check, Condition, Module, Node, Step};

/// Formats the layout of a reading, and then the code, for `--emit=m3`.
pub fn listing(module: &Module) -> String {
    let mut out = String::new();
    let _ = write_layout(&module.tables, &mut out).and_then(|()| write_code(module, &mut out));
    out
}

fn write_layout(tables: &Tables, out: &mut String) -> fmt::Result {
    let bits = |Field { offset, width }| format!("bits {offset}..{}", offset + width);
    writeln!(out, "reading of {} bits\n  {}: type", tables.stride * 32, bits(tables.type_field))?;
    for vocabulary in &tables.vocabularies {
        let name = format!("{:?}", vocabulary.column).to_lowercase();
        writeln!(out, "  {}: {name}", bits(vocabulary.field))?;
    }
    for feature in &tables.features {
        let form = if feature.is_set { "set" } else { "one" };
        let classes = tables.atoms[feature.atom].classes.join(", ");
        let (place, path, types) = (bits(feature.field), &feature.path, &feature.types);
        writeln!(out, "  {place}: {path} of types {types:?}, {form} of {classes}")?;
    }
    for (number, matrix) in tables.types.iter().enumerate() {
        writeln!(
            out,
            "type {number}..{} {}: oracle {:#x}",
            matrix.end, matrix.name, matrix.oracle
        )?;
    }
    Ok(())
}

fn write_code(Module { tables, labels, scanners, .. }: &Module, out: &mut String) -> fmt::Result {
    for (number, (label, oracle)) in labels.iter().zip(&tables.labels).enumerate() {
        let certain = if oracle.is_certain { ", certain" } else { "" };
        writeln!(out, "label {number} {}: oracle {:#x}{certain}", label.text, oracle.bits)?;
        for clause in &label.clauses {
            writeln!(out, "  {}", Vec::from_iter(clause.iter().map(check)).join(" or "))?;
        }
    }
    for (number, level) in tables.levels.iter().enumerate() {
        for scanner in level.scanners.iter().map(|&(index, _)| &scanners[index]) {
            let patterns = || scanner.patterns.iter().map(|&pattern| &tables.patterns[pattern]);
            let names = Vec::from_iter(patterns().map(|pattern| pattern.name.as_str())).join(", ");
            let kind = match &scanner.automaton {
                Some(Automaton { dense: Some(_), .. }) => "dense",
                Some(_) => "deterministic",
                None => "nondeterministic",
            };
            writeln!(out, "level {number}, {kind}: {names}")?;
            match &scanner.automaton {
                Some(automaton) => write_automaton(tables, automaton, out)?,
                None => patterns().try_for_each(|pattern| write_states(pattern, out))?,
            }
        }
        for pattern in level.simulated.iter().map(|&pattern| &tables.patterns[pattern]) {
            writeln!(out, "level {number}, simulated: {}", pattern.name)?;
            write_states(pattern, out)?;
        }
    }
    Ok(())
}

fn check(Check { word, mask, condition }: &Check) -> String {
    match condition {
        Condition::Equal(bits) => format!("word {word} & {mask:#x} == {bits:#x}"),
        Condition::Differs(bits) => format!("word {word} & {mask:#x} != {bits:#x}"),
        Condition::Among(ranges) => format!("word {word} & {mask:#x} among {ranges:?}"),
    }
}

fn write_states(pattern: &Pattern, out: &mut String) -> fmt::Result {
    for (number, state) in pattern.states.iter().enumerate() {
        let accepts = if state.output.is_some() { ", final" } else { "" };
        writeln!(out, "  state {number} of {}{accepts}", pattern.name)?;
        for transition in &state.transitions {
            let label = pattern.tests[transition.test].label;
            writeln!(out, "    label {label} -> state {}", transition.target)?;
        }
    }
    Ok(())
}

fn write_automaton(tables: &Tables, automaton: &Automaton, out: &mut String) -> fmt::Result {
    for (number, node) in automaton.states.iter().enumerate() {
        writeln!(out, "  state {number}: n{node}")?;
    }
    for (number, node) in automaton.nodes.iter().enumerate() {
        write!(out, "  n{number}: ")?;
        match node {
            Node::Test { label, then, otherwise } => {
                writeln!(out, "label {label} ? n{then} : n{otherwise}")?
            }
            Node::Step(Step { matches, sources, target }) => {
                for &(pattern, register) in matches {
                    write!(out, "{} from r{register}; ", tables.patterns[pattern].name)?;
                }
                for (register, source) in sources.iter().enumerate() {
                    match *source {
                        Some(source) if source == register => {}
                        Some(source) => write!(out, "r{register} = r{source}; ")?,
                        None => write!(out, "r{register} = here; ")?,
                    }
                }
                writeln!(out, "state {target}")?;
            }
        }
    }
    Ok(())
}
