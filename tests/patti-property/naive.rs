//! Chapters 3 and 4 of the thesis, taken literally: every path, with every reading, by unification.

use std::collections::{BTreeMap, BTreeSet};

use crate::generate::{Case, Pattern, Regex, Structure};

/// The leaves that each variable may still be.
type Bindings = BTreeMap<usize, BTreeSet<usize>>;
/// Positions, each with the bindings that reach it.
type Configurations = BTreeSet<(usize, Bindings)>;

/// The start, the end and the pattern of each match.
pub fn matches(case: &Case, tokens: &[Vec<Structure>]) -> BTreeSet<(usize, usize, usize)> {
    let (sentence, mut found) = (Sentence { case, tokens }, BTreeSet::new());
    for (number, pattern) in case.patterns.iter().enumerate() {
        let mut furthest = 0;
        for start in 0..tokens.len() {
            let end = sentence.longest(pattern, start);
            if end > furthest.max(start) {
                found.insert((start, end, number));
                furthest = end;
            }
        }
    }
    found
}

struct Sentence<'s> {
    case: &'s Case,
    tokens: &'s [Vec<Structure>],
}

impl Sentence<'_> {
    fn longest(&self, pattern: &Pattern, start: usize) -> usize {
        let first = Configurations::from([(start, Bindings::new())]);
        let states = match pattern {
            Pattern::Regex(regex) => return self.follow(regex, &first).last().map_or(0, |it| it.0),
            Pattern::States(states) => states,
        };
        let (mut longest, mut current) = (0, BTreeMap::from([(0, first)]));
        while !current.is_empty() {
            for (state, from) in std::mem::take(&mut current) {
                let (is_final, transitions) = &states[state];
                longest = longest.max(from.first().unwrap().0 * usize::from(*is_final));
                for (label, target) in transitions {
                    for next in self.consume(label, &from) {
                        current.entry(*target).or_default().insert(next);
                    }
                }
            }
        }
        longest
    }

    fn follow(&self, regex: &Regex, from: &Configurations) -> Configurations {
        match regex {
            Regex::Label(label) => self.consume(label, from),
            Regex::Sequence(first, second) => self.follow(second, &self.follow(first, from)),
            Regex::Either(first, second) => &self.follow(first, from) | &self.follow(second, from),
            Regex::Repeat(body, least, most) => {
                let mut last = (0..*least).fold(from.clone(), |from, _| self.follow(body, &from));
                let mut all = last.clone();
                for _ in *least..most.unwrap_or(usize::MAX) {
                    last = &self.follow(body, &last) - &all;
                    if last.is_empty() {
                        break;
                    }
                    all.extend(last.iter().cloned());
                }
                all
            }
        }
    }

    fn consume(&self, label: &Structure, from: &Configurations) -> Configurations {
        let next = from.iter().flat_map(|(at, bindings)| {
            let readings = self.tokens.get(*at).into_iter().flatten();
            readings
                .filter_map(move |reading| Some((at + 1, self.unify(label, reading, bindings)?)))
        });
        next.collect()
    }

    fn unify(
        &self,
        label: &Structure,
        reading: &Structure,
        bindings: &Bindings,
    ) -> Option<Bindings> {
        let (case, mut bindings) = (self.case, bindings.clone());
        let lemma = reading.lemma.map(|it| it.0);
        let mut unifies =
            label.lemma.is_none_or(|(word, is_negated)| (lemma == Some(word)) != is_negated)
                && (case.types.subsumes(label.matrix, reading.matrix)
                    || case.types.subsumes(reading.matrix, label.matrix));
        for value in &label.values {
            let mut allowed = case.leaves(value);
            match reading
                .values
                .iter()
                .find(|it| it.feature == value.feature)
                .map(|it| case.leaves(it))
            {
                Some(given) => {
                    unifies &= !value.is_strict || given.is_subset(&allowed);
                    allowed = &allowed & &given;
                }
                None => unifies &= !value.is_strict,
            }
            if value.is_linked {
                let bound =
                    bindings.entry(case.features[value.feature].atom).or_insert(allowed.clone());
                allowed = &allowed & bound;
                bound.clone_from(&allowed);
            }
            unifies &= !allowed.is_empty();
        }
        unifies.then_some(bindings)
    }
}
