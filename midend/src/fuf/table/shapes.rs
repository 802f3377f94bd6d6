//! Splits branches into facts, which a table can hold, and shapes, which stay code.

use fufcc_runtime::fuf::value::AtomId;
use hashbrown::HashMap;

use super::{Entry, Table, signature};
use crate::fuf::goal::{Alt, Branch, Goal, GoalKind, Leaf};
use crate::fuf::index::IndexValue;
use crate::fuf::place::Place;

/// An inner alt that so many branches have is worth its code.
const MIN_USES: usize = 8;
/// Rarer ones stay code too, unless they are so many.
const MANY_RARE_ALTS: usize = 256;

#[derive(Clone, Copy)]
pub enum Fact {
    /// An atom, `none` or `any`.
    Unify(Place, AtomId),
    Under(Place, AtomId, bool),
    Conflate(Place, Place),
}

/// One branch, taken apart.
#[derive(Default)]
struct Parts {
    /// Its goals, with a `Facts` in place of each run, and no branches in an alt that is pooled.
    shape: Vec<Goal>,
    runs: Vec<Vec<Fact>>,
    /// The branches of those alts.
    pooled: Vec<Vec<Branch>>,
}

/// The distinct shapes, and an entry for each branch, with no columns yet.
///
/// Where inner alts would make nearly every branch a shape of its own, they are pooled: the shape's
/// alt gets the branches of all its entries' alts, and an empty table.
pub fn split(branches: &[Branch]) -> (Vec<Branch>, Vec<Entry>) {
    let is_pooled = pooling(branches);
    let (mut shapes, mut numbers) = (Vec::new(), HashMap::new());
    let entry = |branch: &Branch| {
        let Parts { shape: goals, runs, pooled } = take_apart(branch, &is_pooled);
        let shape = *numbers.entry(signature::of_goals(&goals)).or_insert_with(|| {
            shapes.push(Branch { goals, index_value: IndexValue::Open, span: branch.span });
            shapes.len() - 1
        });
        let sections = pools(&mut shapes[shape]).zip(pooled).map(|(pool, branches)| {
            let start = pool.branches.len();
            pool.branches.extend(branches);
            [start, pool.branches.len()].map(|bound| bound as u32)
        });
        Entry { shape, runs, sections: sections.collect(), columns: Vec::new() }
    };
    let entries = branches.iter().map(entry).collect();
    (shapes, entries)
}

/// The alts of a shape that pool those of its entries.
pub fn pools(shape: &mut Branch) -> impl Iterator<Item = &mut Alt> {
    shape.goals.iter_mut().filter_map(|goal| match &mut goal.kind {
        GoalKind::Alt(alt) if alt.table.is_some() => Some(&mut **alt),
        _ => None,
    })
}

/// The goals of a branch, with those of a template one by one.
pub fn plain_goals(branch: &Branch) -> impl Iterator<Item = &Goal> {
    branch.goals.iter().flat_map(|goal| match &goal.kind {
        GoalKind::Fresh(fresh) => &fresh.otherwise[..],
        _ => std::slice::from_ref(goal),
    })
}

/// Tells which of the alts in these branches are to be pooled.
fn pooling(branches: &[Branch]) -> impl Fn(&Alt) -> bool {
    let mut uses = HashMap::<_, usize>::new();
    for goal in branches.iter().flat_map(|branch| &branch.goals) {
        if let GoalKind::Alt(alt) = &goal.kind {
            *uses.entry(signature::of_alt(alt)).or_default() += 1;
        }
    }
    uses.retain(|_, &mut uses| uses < MIN_USES);
    move |alt| {
        uses.len() >= MANY_RARE_ALTS && !alt.is_random && uses.contains_key(&signature::of_alt(alt))
    }
}

fn take_apart(branch: &Branch, is_pooled: impl Fn(&Alt) -> bool) -> Parts {
    let mut parts = Parts::default();
    for goal in plain_goals(branch) {
        let fact = match goal.kind {
            GoalKind::Leaf(place, Leaf::Atom(atom)) => Fact::Unify(place, atom),
            GoalKind::Leaf(place, Leaf::Any) => Fact::Unify(place, AtomId::ANY),
            GoalKind::Leaf(place, Leaf::Under(bound, strict)) => Fact::Under(place, bound, strict),
            GoalKind::Conflate(left, right) => Fact::Conflate(left, right),
            // It only foretells a later clash, as the columns do.
            GoalKind::Leaf(_, Leaf::Admits(_)) => continue,
            _ => {
                let mut goal = goal.clone();
                if let GoalKind::Alt(alt) = &mut goal.kind
                    && is_pooled(alt)
                {
                    let section = Some(parts.pooled.len() as u32);
                    alt.table = Some(Table { section, ..Table::default() });
                    parts.pooled.push(std::mem::take(&mut alt.branches));
                }
                parts.shape.push(goal);
                continue;
            }
        };
        match (parts.shape.last(), parts.runs.last_mut()) {
            (Some(Goal { kind: GoalKind::Facts(_), .. }), Some(run)) => run.push(fact),
            _ => {
                let kind = GoalKind::Facts(parts.runs.len() as u32);
                parts.shape.push(Goal { kind, span: goal.span });
                parts.runs.push(vec![fact]);
            }
        }
    }
    parts
}
