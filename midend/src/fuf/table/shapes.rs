//! Splits branches into facts, which a table can hold, and shapes, which stay code.

use std::hash::Hash;
use std::mem::discriminant;

use fufcc_runtime::fuf::value::AtomId;
use hashbrown::HashMap;

use super::Entry;
use crate::fuf::goal::{Alt, Branch, Goal, GoalKind, Ignore, Leaf};
use crate::fuf::index::IndexValue;
use crate::fuf::place::Place;
use crate::seal::Bytes;

#[derive(Clone, Copy)]
pub enum Fact {
    /// An atom, `none` or `any`.
    Unify(Place, AtomId),
    Under(Place, AtomId, bool),
    Conflate(Place, Place),
}

/// The distinct shapes, and an entry for each branch, with no columns yet.
pub fn split(branches: &[Branch]) -> (Vec<Branch>, Vec<Entry>) {
    let (mut shapes, mut numbers) = (Vec::new(), HashMap::new());
    let entry = |branch: &Branch| {
        let (goals, runs) = take_facts(branch);
        let mut signature = Bytes::default();
        sign(&goals, &mut signature);
        let shape = *numbers.entry(signature.0).or_insert_with(|| {
            shapes.push(Branch { goals, index_value: IndexValue::Open, span: branch.span });
            shapes.len() - 1
        });
        Entry { shape, runs, columns: Vec::new() }
    };
    let entries = branches.iter().map(entry).collect();
    (shapes, entries)
}

/// The goals of a branch, with those of a template one by one.
pub fn plain_goals(branch: &Branch) -> impl Iterator<Item = &Goal> {
    branch.goals.iter().flat_map(|goal| match &goal.kind {
        GoalKind::Fresh(fresh) => &fresh.otherwise[..],
        _ => std::slice::from_ref(goal),
    })
}

/// The goals with a `Facts` in place of each run of facts, and those runs.
fn take_facts(branch: &Branch) -> (Vec<Goal>, Vec<Vec<Fact>>) {
    let (mut goals, mut runs) = (Vec::<Goal>::new(), Vec::<Vec<_>>::new());
    for goal in plain_goals(branch) {
        let fact = match goal.kind {
            GoalKind::Leaf(place, Leaf::Atom(atom)) => Fact::Unify(place, atom),
            GoalKind::Leaf(place, Leaf::Any) => Fact::Unify(place, AtomId::ANY),
            GoalKind::Leaf(place, Leaf::Under(bound, strict)) => Fact::Under(place, bound, strict),
            GoalKind::Conflate(left, right) => Fact::Conflate(left, right),
            // It only foretells a later clash, as the columns do.
            GoalKind::Leaf(_, Leaf::Admits(_)) => continue,
            _ => {
                goals.push(goal.clone());
                continue;
            }
        };
        match (goals.last(), runs.last_mut()) {
            (Some(Goal { kind: GoalKind::Facts(_), .. }), Some(run)) => run.push(fact),
            _ => {
                goals.push(Goal { kind: GoalKind::Facts(runs.len() as u32), span: goal.span });
                runs.push(vec![fact]);
            }
        }
    }
    (goals, runs)
}

/// Writes bytes that are equal for two conjunctions only if one's code can stand for the other's.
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
            GoalKind::Fresh(fresh) => sign(&fresh.otherwise, out),
            GoalKind::Alt(alt) => sign_alt(alt, out),
            GoalKind::Wake | GoalKind::Flag(_) | GoalKind::Fail => {}
        }
    }
}

fn sign_alt(alt: &Alt, out: &mut Bytes) {
    let Alt { is_random, classes, wait, ignore, index, branches, .. } = alt;
    let Ignore { when, unless, after } = ignore;
    (is_random, classes, wait, after, index, branches.len()).hash(out);
    for clause in [when, unless] {
        clause.is_some().hash(out);
        sign(clause.as_deref().unwrap_or_default(), out);
    }
    for branch in branches {
        branch.index_value.hash(out);
        sign(&branch.goals, out);
    }
}
