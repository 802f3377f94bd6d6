//! Puts a pattern's automaton in the terms of the layout, and joins states that are alike.

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::patti::tree::{self, Program};
use fufcc_runtime::patti::tables::{Link, Output, Pattern, State, Test, Transition};
use indexmap::{IndexMap, IndexSet};

use super::layout::Layout;

/// For the product of the numbers of values of a pattern's variables.
const MAX_ASSIGNMENTS: u32 = 1 << 14;
/// Joining two states can make others alike.
const JOINING_ROUNDS: usize = 8;

/// `number_of` compiles a label.
pub fn lower(
    program: &Program,
    pattern: &tree::Pattern,
    layout: &Layout,
    mut number_of: impl FnMut(usize) -> usize,
) -> Result<Pattern, Diagnostic> {
    let mut variables = IndexMap::new();
    let mut links = |label: usize| -> Vec<Link> {
        let link = |value: &tree::Value| {
            let (feature, allowed) = layout.feature(value.feature, &value.leaves);
            let (variable, _) = variables.insert_full(value.variable.clone()?, feature.field.width);
            let classes = (0..).zip(allowed).filter(|it| it.1).map(|it| it.0).collect();
            Some(Link { field: feature.field, variable, classes })
        };
        program.label(label).values.iter().filter_map(link).collect()
    };
    let (inputs, built): (IndexSet<_>, IndexSet<_>) =
        (pattern.inputs().collect(), pattern.outputs().collect());
    let tests = inputs.iter().map(|&label| Test { label: number_of(label), links: links(label) });
    let tests = tests.collect();
    let outputs = built.iter().map(|&index| {
        let label = program.label(index);
        let is_shown =
            !label.values.is_empty() || program.types.0[label.matrix].name != pattern.name;
        Output { reading: reading(label, layout), links: links(index), is_shown }
    });
    let outputs = outputs.collect();

    let variables: Vec<_> = variables.into_values().collect();
    if variables.iter().fold(1, |product, &classes| classes.saturating_mul(product))
        > MAX_ASSIGNMENTS
    {
        let title =
            format!("these variables have more than {MAX_ASSIGNMENTS} combinations of values");
        return Err(Diagnostic::error(title).label(pattern.span, "in this pattern"));
    }
    let place = |set: &IndexSet<usize>, label| set.get_index_of(&label).expect("it was collected");
    let states = pattern.states.iter().map(|state| State {
        transitions: Vec::from_iter(state.transitions.iter().map(|it| Transition {
            test: place(&inputs, it.label),
            target: it.target,
            captures: it.captures.clone(),
        })),
        output: state.output.map(|label| place(&built, label)),
    });
    let states = (0..JOINING_ROUNDS).fold(states.collect(), |states, _| join_alike(states));
    let (name, level, captures) = (pattern.name.clone(), pattern.level, pattern.captures.clone());
    Ok(Pattern { name, level, states, tests, variables, captures, outputs })
}

/// Every feature of an output is a set.
fn reading(label: &tree::Label, layout: &Layout) -> Vec<u32> {
    let mut reading = vec![0; layout.tables.stride];
    layout.tables.type_field.put(&mut reading, layout.matrices.numbers[label.matrix]);
    for value in &label.values {
        let (feature, allowed) = layout.feature(value.feature, &value.leaves);
        for (class, is_allowed) in (0..).zip(allowed) {
            feature.field.bit(class).put(&mut reading, u32::from(!is_allowed));
        }
    }
    reading
}

fn join_alike(states: Vec<State>) -> Vec<State> {
    let mut distinct = IndexSet::new();
    let numbers: Vec<_> = states.into_iter().map(|state| distinct.insert_full(state).0).collect();
    let renumber = |State { transitions, output }| {
        let all = transitions.into_iter().map(|it| Transition { target: numbers[it.target], ..it });
        State { transitions: IndexSet::<_>::from_iter(all).into_iter().collect(), output }
    };
    distinct.into_iter().map(renumber).collect()
}
