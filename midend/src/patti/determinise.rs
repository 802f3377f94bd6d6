//! Shares the patterns out among scanners, and determinises those that stay small.
//!
//! A state is a list of groups of the patterns' states, one for each start that is alive. Each
//! state stays with the earliest start that reaches it, since that one's matches contain the
//! others'. A token may satisfy any set of labels, so a state decides by a tree of tests.

use fufcc_runtime::patti::tables::{Level, Tables};
use indexmap::IndexSet;

use super::dense;
use super::m3::{Automaton, Node, Scanner, Step};
use crate::passes::{Pass, Passes};

/// A scanner needs room for a match of each of its patterns at each token.
const MAX_PATTERNS: usize = 8;
/// These bound LLVM's time for one function, and ours for an attempt.
const MAX_NODES: usize = 400;
const MAX_TRANSITIONS: usize = 500;
const MAX_WORK: usize = 100_000;

/// Fills in the tables' levels.
pub fn scanners(tables: &mut Tables, passes: Passes) -> Vec<Scanner> {
    let (mut scanners, patterns) =
        (Vec::<Scanner>::new(), Vec::from_iter(0..tables.patterns.len()));
    let size = |patterns: &[usize]| -> usize {
        let states = patterns.iter().flat_map(|&pattern| &tables.patterns[pattern].states);
        states.map(|state| state.transitions.len()).sum()
    };
    let mut levels = Vec::new();
    for level in patterns.chunk_by(|&a, &b| tables.patterns[a].level == tables.patterns[b].level) {
        let (compiled, simulated): (Vec<_>, _) = level.iter().partition(|&&pattern| {
            tables.patterns[pattern].variables.is_empty() && size(&[pattern]) <= MAX_TRANSITIONS
        });
        let (first, mut pending) = (scanners.len(), Vec::from_iter(compiled.chunks(MAX_PATTERNS)));
        while let Some(group) = pending.pop() {
            let automaton =
                passes.has(Pass::Determinise).then(|| determinise(tables, group, passes));
            let has_room = |other: &&mut Scanner| {
                other.automaton.is_none()
                    && other.patterns.len() < MAX_PATTERNS
                    && size(&other.patterns) + size(group) <= MAX_TRANSITIONS
            };
            match (automaton.flatten(), scanners[first..].iter_mut().find(has_room)) {
                (None, _) if group.len() > 1 => {
                    pending.extend(group.chunks(group.len().div_ceil(2)))
                }
                (None, Some(other)) => other.patterns.extend(group),
                (automaton, _) => scanners.push(Scanner { patterns: group.to_vec(), automaton }),
            }
        }
        let own = (first..scanners.len()).map(|index| (index, scanners[index].patterns.len()));
        levels.push(Level { scanners: own.collect(), simulated });
    }
    tables.levels = levels;
    scanners
}

/// A pattern and one of its states.
type Place = (usize, usize);
type Groups = Vec<Vec<Place>>;

#[derive(Clone, Copy)]
struct Move {
    /// `None` for a match that starts at this token.
    register: Option<usize>,
    label: usize,
    target: Place,
}

struct Builder<'t> {
    tables: &'t Tables,
    patterns: &'t [usize],
    states: IndexSet<Groups>,
    nodes: IndexSet<Node>,
    work: usize,
}

fn determinise(tables: &Tables, patterns: &[usize], passes: Passes) -> Option<Automaton> {
    let (states, nodes) = ([Groups::new()].into(), IndexSet::new());
    let (mut builder, mut roots) =
        (Builder { tables, patterns, states, nodes, work: 0 }, Vec::new());
    while let Some(groups) = builder.states.get_index(roots.len()).cloned() {
        let alive = groups
            .iter()
            .enumerate()
            .flat_map(|(register, group)| group.iter().map(move |&place| (Some(register), place)));
        let all = alive.chain(patterns.iter().map(|&pattern| (None, (pattern, 0))));
        let moves = all.flat_map(|(register, (number, state))| {
            let pattern = &tables.patterns[number];
            pattern.states[state].transitions.iter().map(move |it| Move {
                register,
                label: pattern.tests[it.test].label,
                target: (number, it.target),
            })
        });
        roots.push(builder.decide(&groups, &Vec::from_iter(moves), Vec::new(), &mut Vec::new())?);
    }
    let registers = builder.states.iter().map(Vec::len).max().unwrap_or(0);
    let nodes = builder.nodes.into_iter().collect();
    let mut automaton = Automaton { states: roots, nodes, registers, dense: None };
    if passes.has(Pass::Dense) {
        automaton.dense = dense::tabulate(&automaton, &tables.labels);
    }
    Some(automaton)
}

impl Builder<'_> {
    /// The node that decides on `moves`, given those `made` and the labels `known` so far.
    fn decide(
        &mut self,
        from: &Groups,
        moves: &[Move],
        mut made: Vec<Move>,
        known: &mut Vec<(usize, bool)>,
    ) -> Option<usize> {
        self.work += moves.len() + made.len() + 1;
        if self.work > MAX_WORK || self.nodes.len() > MAX_NODES {
            return None;
        }
        for (index, &next @ Move { label, target, .. }) in moves.iter().enumerate() {
            match known.iter().find(|(other, _)| *other == label) {
                _ if made.iter().any(|other| other.target == target) => {}
                Some((_, false)) => {}
                Some((_, true)) => made.push(next),
                None => {
                    let [then, otherwise] = [true, false].map(|holds| {
                        known.push((label, holds));
                        let node = self.decide(from, &moves[index..], made.clone(), known);
                        known.pop();
                        node
                    });
                    let (then, otherwise) = (then?, otherwise?);
                    let test = || self.nodes.insert_full(Node::Test { label, then, otherwise }).0;
                    return Some((then != otherwise).then(test).unwrap_or(then));
                }
            }
        }
        let step = self.step(from, &made);
        Some(self.nodes.insert_full(Node::Step(step)).0)
    }

    fn step(&mut self, from: &Groups, made: &[Move]) -> Step {
        let groups = made.chunk_by(|one, other| one.register == other.register);
        let sources: Vec<_> = groups.clone().map(|group| group[0].register).collect();
        let mut to: Groups =
            groups.map(|group| group.iter().map(|it| it.target).collect()).collect();
        to.iter_mut().for_each(|group| group.sort_unstable());
        let accepting = |groups: &Groups, pattern: usize| {
            let states = &self.tables.patterns[pattern].states;
            let accepts =
                |&(owner, state): &Place| owner == pattern && states[state].output.is_some();
            groups.iter().position(|group| group.iter().any(accepts))
        };
        // A match that this token only makes longer is not reported.
        let matches = self.patterns.iter().filter_map(|&pattern| {
            let register = accepting(from, pattern)?;
            let next = accepting(&to, pattern).and_then(|group| sources[group]);
            next.is_none_or(|source| source > register).then_some((pattern, register))
        });
        Step { matches: matches.collect(), sources, target: self.states.insert_full(to).0 }
    }
}
