//! Runs the intermediate code of patterns directly.

use fufcc_runtime::patti::tokens::Tokens;
use fufcc_runtime::patti::{Code, Match, PattiGrammar};

use super::m3::{Automaton, Check, Condition, Module};

/// Tests a module's labels and follows its scanners, with no native code.
pub struct Interpreter<'m>(&'m Module);

impl<'m> Interpreter<'m> {
    /// The grammar that runs `module`, with its own copy of the tables.
    pub fn grammar(module: &'m Module) -> PattiGrammar<'m> {
        PattiGrammar::new(module.tables.clone(), Box::new(Self(module)))
    }

    fn holds(&self, label: usize, tokens: &Tokens, at: u32) -> bool {
        let oracle = self.0.tables.labels[label];
        let unifies = |reading| self.unifies(label, reading);
        tokens.oracles()[at as usize] & oracle.bits != 0
            && (oracle.is_certain || tokens.readings(at as usize).any(unifies))
    }

    fn follow(&self, automaton: &Automaton, tokens: &Tokens, found: &mut Vec<Match>) {
        let (mut state, mut registers) = (0, vec![0; automaton.registers]);
        for at in 0..tokens.oracles().len() as u32 {
            let (_, step) = automaton.decide(state, |label| self.holds(label, tokens, at));
            found.extend(step.matches.iter().map(|&(pattern, register)| Match {
                start: registers[register],
                end: at,
                pattern: pattern as u32,
            }));
            for (register, source) in step.sources.iter().enumerate() {
                registers[register] = source.map_or(at, |source| registers[source]);
            }
            state = step.target;
        }
    }

    fn spread(&self, number: usize, tokens: &Tokens, found: &mut Vec<Match>) {
        const DEAD: u32 = u32::MAX;
        let pattern = &self.0.tables.patterns[number];
        let [mut starts, mut next] = [(); 2].map(|()| vec![DEAD; pattern.states.len()]);
        for at in 0..tokens.oracles().len() as u32 {
            starts[0] = starts[0].min(at);
            next.fill(DEAD);
            for (state, &start) in pattern.states.iter().zip(&starts).filter(|it| *it.1 != DEAD) {
                let holds = |test: usize| self.holds(pattern.tests[test].label, tokens, at);
                for transition in state.transitions.iter().filter(|it| holds(it.test)) {
                    next[transition.target] = next[transition.target].min(start);
                }
            }
            std::mem::swap(&mut starts, &mut next);
            let accepted = pattern.states.iter().zip(&starts).filter(|it| it.0.output.is_some());
            let start = accepted.map(|(_, &start)| start).min().filter(|&start| start != DEAD);
            found.extend(start.map(|start| Match { start, end: at + 1, pattern: number as u32 }));
        }
    }
}

impl Code for Interpreter<'_> {
    fn unifies(&self, label: usize, reading: &[u32]) -> bool {
        let holds =
            |Check { word, mask, condition }: &Check| match (condition, reading[*word] & mask) {
                (Condition::Equal(expected), bits) => bits == *expected,
                (Condition::Differs(refused), bits) => bits != *refused,
                (Condition::Among(ranges), bits) => {
                    ranges.iter().any(|range| range.contains(&(bits >> mask.trailing_zeros())))
                }
            };
        self.0.labels[label].clauses.iter().all(|clause| clause.iter().any(holds))
    }

    fn scan(&self, scanner: usize, _: usize, tokens: &Tokens, found: &mut Vec<Match>) {
        let scanner = &self.0.scanners[scanner];
        match &scanner.automaton {
            Some(automaton) => self.follow(automaton, tokens, found),
            None => {
                scanner.patterns.iter().for_each(|&pattern| self.spread(pattern, tokens, found))
            }
        }
    }
}
