//! Regular expressions and explicit states to automata with no empty transitions.

use std::collections::HashMap;
use std::rc::Rc;

use indexmap::IndexSet;

use super::declarations::{Meaning, Resolved, Resolver, error, follow_up, twice};
use super::syntax::{self, Name};
use super::tree::{Pattern, State, Transition};
use crate::source::Sources;

/// For the operands that a pattern expands to, and the transitions between them.
const MAX_SIZE: usize = 1_000_000;
const MAX_STATES: usize = 20_000;
const MAX_DEPTH: usize = 1000;

/// A regular expression whose names are resolved.
pub enum Regex {
    Label(usize),
    Sequence(Vec<Rc<Regex>>),
    Either(Vec<Rc<Regex>>),
    Repeat(Rc<Regex>, usize, Option<usize>),
    Capture(String, Rc<Regex>),
    /// Its error has been reported.
    Broken,
}

impl Regex {
    fn take_parts(&mut self) -> Vec<Rc<Self>> {
        match self {
            Self::Sequence(parts) | Self::Either(parts) => std::mem::take(parts),
            Self::Repeat(body, ..) | Self::Capture(_, body) => {
                vec![std::mem::replace(body, Rc::new(Self::Broken))]
            }
            Self::Label(_) | Self::Broken => Vec::new(),
        }
    }
}

/// Names can chain expressions to any depth, so they are dropped without recursion.
impl Drop for Regex {
    fn drop(&mut self) {
        let mut parts = self.take_parts();
        while let Some(part) = parts.pop() {
            parts.extend(Rc::into_inner(part).iter_mut().flat_map(Self::take_parts));
        }
    }
}

impl Resolver {
    pub fn regex(&mut self, regex: &syntax::Regex, sources: &Sources) -> Rc<Regex> {
        let mut inner = |part: &syntax::Regex| self.regex(part, sources);
        let outcome = match regex {
            syntax::Regex::Sequence(parts) if parts.len() == 1 => return inner(&parts[0]),
            syntax::Regex::Sequence(parts) => {
                Ok(Regex::Sequence(parts.iter().map(inner).collect()))
            }
            syntax::Regex::Either(parts) => Ok(Regex::Either(parts.iter().map(inner).collect())),
            syntax::Regex::Capture(name, body) => {
                Ok(Regex::Capture(name.text.clone(), inner(body)))
            }
            syntax::Regex::Repeat { least, most: Some(most), span, .. } if most < least.max(&1) => {
                Err(error("the greater count must be at least 1, and come second", *span))
            }
            syntax::Regex::Repeat { body, least, most, .. } => {
                Ok(Regex::Repeat(inner(body), *least, *most))
            }
            syntax::Regex::Label(label) => match self.meaning(&label.matrix) {
                Ok(Meaning::Regex(body)) if label.pairs.is_empty() => return body,
                _ => self.label(label, sources).map(Regex::Label),
            },
        };
        Rc::new(self.report(outcome).unwrap_or(Regex::Broken))
    }

    pub fn pattern(
        &mut self,
        name: Name,
        branches: &[(syntax::Regex, Option<syntax::Label>)],
        sources: &Sources,
    ) -> Resolved<()> {
        let own = self.pattern_type(&name)?;
        let mut builder = Builder { states: vec![State::default()], ..Builder::default() };
        for (regex, output) in branches {
            let regex = self.regex(regex, sources);
            let output = self.output(output.as_ref(), (own, &name), sources)?;
            let Some(ends) = builder.extend(vec![0], &regex, 0) else {
                let hint = "its repetitions and sub-patterns are written out; use `+` or `*`";
                let too_large = error("this pattern is too large", name.span).hint(hint);
                return Err(if builder.is_broken { follow_up() } else { too_large });
            };
            let ends = ends.into_iter().filter(|&end| end != 0);
            ends.for_each(|end| builder.states[end].output = Some(output));
        }
        self.add_pattern(name, builder.states, builder.captures)
    }

    pub fn automaton(
        &mut self,
        name: Name,
        written: &[syntax::State],
        sources: &Sources,
    ) -> Resolved<()> {
        let own = self.pattern_type(&name)?;
        let (mut numbers, mut states, mut all) = (HashMap::new(), Vec::new(), IndexSet::new());
        for (number, state) in written.iter().enumerate() {
            if numbers.insert(&state.name.text, number).is_some() {
                return Err(twice(&state.name));
            }
        }
        let mut is_whole = true;
        for state in written {
            let output = match (state.is_final, &state.output) {
                (false, Some(output)) => {
                    return Err(error("only a final state has an output", output.span));
                }
                (false, None) => None,
                (true, output) => Some(self.output(output.as_ref(), (own, &name), sources)?),
            };
            let mut transitions = Vec::new();
            for ((capture, label), Name { text, span }) in &state.transitions {
                let missing = || error(format!("this automaton has no state `{text}`"), *span);
                let transition = self.label(label, sources).and_then(|label| {
                    let captures = capture.iter().map(|name| all.insert_full(name.text.clone()).0);
                    let target = *numbers.get(text).ok_or_else(missing)?;
                    Ok(Transition { label, target, captures: captures.collect() })
                });
                is_whole &= transition.is_ok();
                transitions.extend(self.report(transition));
            }
            states.push(State { transitions, output });
        }
        if !is_whole {
            return Err(follow_up());
        }
        let (mut reached, mut pending) = (vec![false; states.len()], vec![0]);
        while let Some(state) = pending.pop() {
            let targets = states[state].transitions.iter().map(|transition| transition.target);
            pending
                .extend(targets.filter(|&target| !std::mem::replace(&mut reached[target], true)));
        }
        if !states.iter().zip(reached).any(|(state, reached)| reached && state.output.is_some()) {
            return Err(error("no token leads this automaton to a `final state`", name.span));
        }
        self.add_pattern(name, states, all)
    }

    fn add_pattern(
        &mut self,
        name: Name,
        states: Vec<State>,
        captures: IndexSet<String>,
    ) -> Resolved<()> {
        let (captures, level) = (captures.into_iter().collect(), self.level);
        let pattern = Pattern { name: name.text, span: name.span, level, states, captures };
        let program = &self.program;
        let variables = |label: usize| {
            let values = program.label(label).values.iter();
            values
                .filter_map(move |value| Some((value.variable.as_ref()?, program.labels[label].0)))
        };
        let mut sorts = HashMap::new();
        let inputs = pattern.inputs().flat_map(variables).map(|found| (found, true));
        let outputs = pattern.outputs().flat_map(variables).map(|found| (found, false));
        for ((variable, span), binds) in inputs.chain(outputs) {
            let (name, sort) = (&variable.name, &variable.sort);
            if !binds && !sorts.contains_key(name) {
                return Err(error(format!("no label of `{}` binds `${name}`", pattern.name), span));
            }
            let (first_sort, first) = *sorts.entry(name).or_insert((sort, span));
            if first_sort != sort {
                let title = format!("`${name}` is both a `{first_sort}` and a `{sort}`");
                return Err(error(title, span).label(first, "and here"));
            }
        }
        self.program.patterns.push(pattern);
        Ok(())
    }
}

/// Glushkov's construction: a state for each occurrence of a label.
#[derive(Default)]
struct Builder {
    states: Vec<State>,
    captures: IndexSet<String>,
    open_captures: Vec<usize>,
    size: usize,
    is_broken: bool,
}

impl Builder {
    /// Lets `regex` follow each of the states `from`, and returns the states in which it can end.
    /// A state prefers the transitions that it gets first, so repetition is greedy.
    fn extend(&mut self, from: Vec<usize>, regex: &Regex, depth: usize) -> Option<Vec<usize>> {
        self.size += from.len() * (1 + self.open_captures.len());
        if self.size > MAX_SIZE || self.states.len() > MAX_STATES || depth > MAX_DEPTH {
            return None;
        }
        let depth = depth + 1;
        match regex {
            Regex::Broken => {
                self.is_broken = true;
                None
            }
            &Regex::Label(label) => {
                let (target, captures) = (self.states.len(), self.open_captures.clone());
                let transition = Transition { label, target, captures };
                from.iter()
                    .for_each(|&state| self.states[state].transitions.push(transition.clone()));
                self.states.push(State::default());
                Some(vec![target])
            }
            Regex::Sequence(parts) => {
                parts.iter().try_fold(from, |from, part| self.extend(from, part, depth))
            }
            Regex::Either(parts) => {
                let ends = parts.iter().map(|part| self.extend(from.clone(), part, depth));
                Some(union(ends.collect::<Option<Vec<_>>>()?.concat()))
            }
            Regex::Capture(name, body) => {
                self.open_captures.push(self.captures.insert_full(name.clone()).0);
                let ends = self.extend(from, body, depth);
                self.open_captures.pop();
                ends
            }
            Regex::Repeat(body, least, most) => {
                let (mut ends, mut last) = (Vec::new(), from);
                let copies = most.unwrap_or(*least).max(1);
                for done in 0..copies {
                    if done >= *least {
                        ends.extend(&last);
                    }
                    last = match most.is_none() && done + 1 == copies {
                        true => self.looped(last, body, depth)?,
                        false => self.extend(last, body, depth)?,
                    };
                }
                Some(union([ends, last].concat()))
            }
        }
    }

    /// As `extend`, for one or more of `body`.
    fn looped(&mut self, from: Vec<usize>, body: &Regex, depth: usize) -> Option<Vec<usize>> {
        let (entry, first_new) = (from[0], self.states.len());
        let known = self.states[entry].transitions.len();
        let ends = self.extend(from, body, depth)?;
        let again = self.states[entry].transitions[known..].to_vec();
        self.size += ends.len() * again.len();
        if self.size > MAX_SIZE {
            return None;
        }
        for &end in ends.iter().filter(|&&end| end >= first_new) {
            self.states[end].transitions.extend_from_slice(&again);
        }
        Some(ends)
    }
}

fn union(mut states: Vec<usize>) -> Vec<usize> {
    states.sort_unstable();
    states.dedup();
    states
}
