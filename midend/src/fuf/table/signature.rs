//! Bytes that are equal for two pieces of a grammar only if one's code can stand for the other's.

use std::hash::Hash;
use std::mem::discriminant;

use crate::fuf::goal::{Alt, Goal, GoalKind, Ignore};
use crate::seal::Bytes;

pub fn of_goals(goals: &[Goal]) -> Vec<u8> {
    let mut bytes = Bytes::default();
    sign(goals, &mut bytes);
    bytes.0
}

pub fn of_alt(alt: &Alt) -> Vec<u8> {
    let mut bytes = Bytes::default();
    sign_alt(alt, &mut bytes);
    bytes.0
}

fn sign(goals: &[Goal], out: &mut Bytes) {
    goals.len().hash(out);
    for Goal { kind, span } in goals {
        discriminant(kind).hash(out);
        match kind {
            GoalKind::Leaf(place, leaf) => (place, leaf).hash(out),
            GoalKind::Conflate(left, right) => (left, right).hash(out),
            GoalKind::Fset(place, record)
            | GoalKind::Object(place, record)
            | GoalKind::Pattern(place, record) => (place, record).hash(out),
            // The message of an error in these names their line.
            GoalKind::Control(place, expr) | GoalKind::Test(place, expr) => {
                (place, expr, span).hash(out)
            }
            GoalKind::External(place, function) => (place, function, span).hash(out),
            GoalKind::Facts(run) => run.hash(out),
            GoalKind::Fresh(fresh) => {
                fresh.place.hash(out);
                sign(&fresh.otherwise, out)
            }
            GoalKind::Alt(alt) => sign_alt(alt, out),
            GoalKind::Wake | GoalKind::Flag(_) | GoalKind::Fail => {}
        }
    }
}

fn sign_alt(alt: &Alt, out: &mut Bytes) {
    let Alt { is_random, classes, wait, ignore, index, branches, table, .. } = alt;
    let Ignore { when, unless, after, tests: _ } = ignore;
    (is_random, classes, wait, after, index, table.is_some(), branches.len()).hash(out);
    for clause in [when, unless] {
        clause.is_some().hash(out);
        sign(clause.as_deref().unwrap_or_default(), out);
    }
    for branch in branches {
        branch.index_value.hash(out);
        sign(&branch.goals, out);
    }
}
