//! A scanner's states as code, in one of three forms.

use fufcc_midend::patti::m3::{Automaton, Dense, Entry, Node, Scanner, Step};
use inkwell::values::IntValue;

use super::scanner::{Frame, MATCH_BYTES};
use crate::ir::{self, Odds, Variable};

pub fn generate(scanner: &Scanner, frame: &Frame) {
    let Some(automaton) = &scanner.automaton else {
        return nondeterministic(&scanner.patterns, frame);
    };
    let ir = &frame.ir;
    let registers =
        Vec::from_iter((0..automaton.registers.max(1)).map(|_| ir.variable(ir.word(0))));
    match &automaton.dense {
        Some(table) => dense(automaton, table, &registers, frame),
        None => deterministic(automaton, &registers, frame),
    }
}

/// A block for each state, and one for each node of their decisions.
fn deterministic<'c>(automaton: &Automaton, registers: &[Variable<'c>], frame: &Frame<'_, 'c>) {
    let ir = &frame.ir;
    let blocks =
        |name, count| Vec::from_iter((0..count).map(|it| ir.block(&format!("{name}{it}"))));
    let (states, nodes) =
        (blocks("state", automaton.states.len()), blocks("n", automaton.nodes.len()));
    ir.jump(states[0]);
    for (state, &root) in automaton.states.iter().enumerate() {
        ir.at(states[state]);
        // The end of a sentence leads to the first state.
        if state == 0 {
            frame.leave_at_end();
        }
        frame.fetch();
        ir.jump(nodes[root]);
    }
    for (node, &block) in automaton.nodes.iter().zip(&nodes) {
        ir.at(block);
        match node {
            &Node::Test { label, then, otherwise } => {
                frame.test(label, nodes[then], nodes[otherwise])
            }
            Node::Step(step) => {
                take(step, registers, frame);
                ir.jump(states[step.target]);
            }
        }
    }
}

fn take<'c>(step: &Step, registers: &[Variable<'c>], frame: &Frame<'_, 'c>) {
    let ir = &frame.ir;
    for &(pattern, register) in &step.matches {
        frame.report(ir.get(registers[register]), ir.word(pattern as u32), ir.word(MATCH_BYTES));
    }
    // No source comes before its register, so none is overwritten before it is read.
    for (&register, source) in registers.iter().zip(&step.sources) {
        ir.set(register, ir.get(source.map_or(frame.position, |source| registers[source])));
    }
    frame.advance();
}

/// An entry is four words: the offset of the next row; the bytes of matches that it keeps; all ones
/// if a match starts here; and the pattern, or else a node with the bit `RARE`.
const ENTRY_BYTES: u32 = 16;
const RARE: u32 = 1 << 31;

/// One loop, which always writes a match and keeps it only if the table says so.
fn dense<'c>(
    automaton: &Automaton,
    table: &Dense,
    registers: &[Variable<'c>],
    frame: &Frame<'_, 'c>,
) {
    let ir = &frame.ir;
    let row_of = |state: usize| (state * table.rows[0].len()) as u32 * ENTRY_BYTES;
    let constant = |name, words: Vec<u32>| {
        let words = Vec::from_iter(words.into_iter().map(|word| ir.word(word)));
        ir::constant(frame.part.module, name, ir.word_type.const_array(&words)).as_pointer_value()
    };
    let classes = table.class_of_oracle.iter().map(|&class| class as u32 * ENTRY_BYTES);
    let classes = constant("classes", classes.collect());
    let mut rare = std::collections::BTreeMap::new();
    let entries = table.rows.iter().flatten().flat_map(|entry| match *entry {
        Entry::Simple { found, starts_here, target } => {
            let (kept, start) =
                (found.map_or(0, |_| MATCH_BYTES), u32::from(starts_here).wrapping_neg());
            [row_of(target), kept, start, found.unwrap_or(0) as u32]
        }
        Entry::Rare(node) => {
            rare.entry(node).or_insert_with(|| ir.block(&format!("n{node}")));
            [0, 0, 0, RARE | node as u32]
        }
    });
    let entries = constant("entries", entries.collect());

    let (row, head) = (ir.variable(ir.word(0)), ir.next_block("token"));
    let (dispatch, impossible) = (ir.block("rare"), ir.block("impossible"));
    ir.jump(head);
    ir.at(head);
    frame.leave_at_end();
    frame.fetch();
    let oracle = ir.and(ir.get(frame.oracle), table.class_of_oracle.len() as u32 - 1);
    let column = ir.index(entries, ir.load(ir.element(classes, oracle), 0));
    let entry = ir.index(column, ir.get(row));
    let [next, kept, starts_here, last] = [0, 4, 8, 12].map(|offset| ir.load(entry, offset));
    ir.require(ir.is_below(last, RARE), Odds::Certain, dispatch);
    let start = ir.get(registers[0]);
    frame.report(start, last, kept);
    ir.set(registers[0], ir.blend(starts_here, ir.get(frame.position), start));
    ir.set(row, next);
    frame.advance();
    ir.jump(head);

    ir.at(dispatch);
    ir.switch(last, rare.iter().map(|(&node, &block)| (RARE | node as u32, block)), impossible);
    ir.at(impossible);
    ir.unreachable();
    for (&node, &block) in &rare {
        let Node::Step(step) = &automaton.nodes[node] else { unreachable!("an entry is a step") };
        ir.at(block);
        take(step, registers, frame);
        ir.set(row, ir.word(row_of(step.target)));
        ir.jump(head);
    }
}

/// The start of a state that no match has reached.
const DEAD: u32 = u32::MAX;

/// For each token, the code of each state that is alive passes its start on to its targets.
fn nondeterministic<'c>(patterns: &[usize], frame: &Frame<'_, 'c>) {
    let (ir, tables) = (&frame.ir, &frame.part.code.tables);
    let starts = Vec::from_iter(patterns.iter().map(|&pattern| {
        Vec::from_iter(tables.patterns[pattern].states.iter().map(|_| ir.variable(ir.word(DEAD))))
    }));
    let head = ir.next_block("token");
    ir.jump(head);
    ir.at(head);
    frame.leave_at_end();
    frame.fetch();
    for (&pattern, starts) in patterns.iter().zip(&starts) {
        let pattern = &tables.patterns[pattern];
        let mut before: Vec<IntValue> = starts.iter().map(|&start| ir.get(start)).collect();
        before[0] = ir.least(before[0], ir.get(frame.position));
        starts.iter().for_each(|&start| ir.set(start, ir.word(DEAD)));
        for (number, (state, start)) in pattern.states.iter().zip(before).enumerate() {
            let next_state = ir.next_block("state");
            if number > 0 {
                ir.leave_if(ir.is(start, DEAD), Odds::Likely, next_state);
            }
            for transition in &state.transitions {
                let (next, taken) = (ir.next_block(""), ir.next_block("taken"));
                frame.test(pattern.tests[transition.test].label, taken, next);
                ir.at(taken);
                let target = starts[transition.target];
                ir.set(target, ir.least(ir.get(target), start));
                ir.jump(next);
                ir.at(next);
            }
            ir.jump(next_state);
            ir.at(next_state);
        }
    }
    frame.advance();
    for (&pattern, starts) in patterns.iter().zip(&starts) {
        let states = tables.patterns[pattern].states.iter().zip(starts);
        let accepted = states.filter(|(state, _)| state.output.is_some());
        let start =
            accepted.fold(ir.word(DEAD), |least, (_, &start)| ir.least(least, ir.get(start)));
        let kept = ir.select(ir.is(start, DEAD), ir.word(0), ir.word(MATCH_BYTES));
        frame.report(start, ir.word(pattern as u32), kept);
    }
    ir.jump(head);
}
