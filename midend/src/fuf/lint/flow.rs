//! Follows the mode analysis, to report `dead-branch` and to tell the other checks of an alt what
//! is known where it stands.

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::source::Span;

use super::text::Text;
use super::{Findings, indexes, shadows, waits};
use crate::fuf::goal::{Expansion, Goal, GoalKind, Outcome, closes};
use crate::fuf::modes::{Analysis, Observer};
use crate::fuf::place::Place;

const NAME: &str = "dead-branch";

pub fn check(text: &Text, grammar: &mut Expansion, findings: &mut Findings) {
    let Expansion { goals, places, types, constants, .. } = grammar;
    let (pruned, causes, starts, failure) = Default::default();
    let flow = Flow { text, findings, pruned, causes, starts, failure };
    let mut analysis = Analysis::new(places, types, &constants.tables, flow);
    if !analysis.conjunction(goals) {
        let warning = Diagnostic::warning(NAME, "the grammar can never succeed");
        analysis.observer.findings.add(Diagnostic { labels: analysis.observer.failure, ..warning });
    }
    indexes::report(analysis.observer.pruned, &constants.tables.atoms, findings);
}

pub struct Flow<'f> {
    pub text: &'f Text<'f>,
    pub findings: &'f mut Findings,
    pub pruned: indexes::Pruned,
    /// The goal that made each entry in the log of modes, and in that of fsets.
    causes: [Vec<Span>; 2],
    /// The lengths of those logs when each open goal began.
    starts: Vec<[usize; 2]>,
    /// Why the latest goal that failed did.
    failure: Vec<(Span, String)>,
}

pub type Known<'k, 'f> = Analysis<'k, Flow<'f>>;

impl Observer for Flow<'_> {
    fn before(known: &mut Analysis<Self>, goal: &Goal) {
        let marks = [known.modes.mark(), known.fsets.mark()];
        known.observer.starts.push(marks);
        known
            .observer
            .causes
            .iter_mut()
            .zip(marks)
            .for_each(|(causes, mark)| causes.truncate(mark));
        if let GoalKind::Alt(alt) = &goal.kind {
            shadows::check(known, alt, goal.span);
            indexes::check(known, alt, goal.span);
            waits::check(known, alt, goal.span);
        }
    }

    fn after(known: &mut Analysis<Self>, goal: &Goal, outcome: Outcome) {
        let (starts, ends) =
            (known.observer.starts.pop(), [known.modes.mark(), known.fsets.mark()]);
        for (log, causes) in known.observer.causes.iter_mut().enumerate() {
            causes.truncate(starts.unwrap_or_default()[log]);
            if outcome != Outcome::Fails {
                causes.resize(ends[log], goal.span);
            }
        }
        if outcome == Outcome::Fails {
            known.observer.failure = explain(known, goal);
        }
    }

    fn branch(known: &mut Analysis<Self>, span: Span, is_possible: bool) {
        let flow = &mut known.observer;
        if is_possible {
            return flow.findings.rule_out(NAME, span);
        }
        let mut warning =
            Diagnostic::warning(NAME, "this branch can never succeed").label(span, "this branch");
        warning.labels.append(&mut flow.failure);
        warning.labels.dedup_by_key(|(span, _)| *span);
        flow.findings.add(warning);
    }
}

fn explain(known: &Known, goal: &Goal) -> Vec<(Span, String)> {
    let (fault, places) = match goal.kind {
        GoalKind::Leaf(place, _) => ("this cannot hold", vec![place]),
        GoalKind::Conflate(left, right) => ("the two sides cannot unify", vec![left, right]),
        GoalKind::Alt(_) => ("no branch of this can succeed here", Vec::new()),
        _ => ("this always fails", Vec::new()),
    };
    let causes = places.into_iter().filter_map(|place| cause(known, place));
    [(goal.span, fault)]
        .into_iter()
        .chain(causes)
        .map(|(span, text)| (span, text.to_owned()))
        .collect()
}

/// The earlier goal that decided what `place` can hold.
pub fn cause(known: &Known, place: Place) -> Option<(Span, &'static str)> {
    let [modes, fsets] = &known.observer.causes;
    let mode_cause = |place| known.modes.last_change(place, modes.len()).map(|at| modes[at]);
    for (parent, attr) in known.places.upwards(place).filter_map(|below| known.places.arc(below)) {
        if known.fsets.get(parent).is_some_and(|&set| closes(known.tables, set, attr)) {
            let span = fsets[known.fsets.last_change(parent, fsets.len())?];
            return Some((span, "this `fset` leaves the attribute out"));
        }
        if known.modes.get(parent).is_some_and(|mode| mode.is_leaf()) {
            return Some((mode_cause(parent)?, "this leaves no room for attributes"));
        }
    }
    Some((mode_cause(place)?, "this restricts the value first"))
}
