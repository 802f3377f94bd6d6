//! `shadowed-branch`: an earlier branch succeeds whenever a later one would.

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::source::Span;
use fufcc_runtime::fuf::value::AtomId;
use hashbrown::HashMap;
use indexmap::IndexSet;

use super::flow::Known;
use crate::fuf::goal::{Alt, Branch, GoalKind, Leaf};
use crate::fuf::index::IndexValue;
use crate::fuf::place::Place;

const NAME: &str = "shadowed-branch";
/// The most earlier branches that one branch is compared with.
const MAX_COMPARISONS: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fact {
    Nothing,
    Atom(Place, AtomId),
    Any(Place),
    Link(Place, Place),
    /// An fset, a pattern or another constant record.
    Record(Place, u32),
    /// These two hold before the branch has bound anything.
    Given(Place),
    Under(Place, AtomId, bool),
}

pub fn check(known: &mut Known, alt: &Alt, span: Span) {
    // The earlier branches with all that they ask, each filed under its rarest fact.
    let mut earlier: HashMap<Fact, Vec<(&Branch, Vec<Fact>)>> = HashMap::new();
    // The empty branch of an `opt` has the place of the whole.
    for branch in alt.branches.iter().filter(|branch| branch.span != span && !alt.is_random) {
        let ensured = ensures(known, branch);
        let candidates = ensured.iter().filter_map(|fact| earlier.get(fact)).flatten();
        let shadow = candidates.take(MAX_COMPARISONS).find(|(other, asked)| {
            asked.iter().all(|fact| ensured.contains(fact)) && is_kept_with(known, other, branch)
        });
        match shadow {
            None => known.observer.findings.rule_out(NAME, branch.span),
            Some((other, _)) => known.observer.findings.add(
                Diagnostic::warning(NAME, "this branch is shadowed by an earlier one")
                    .label(branch.span, "only backtracking can make this the choice")
                    .label(other.span, "this succeeds whenever the later one would")
                    .hint("put the more specific branch first"),
            ),
        }
        let asked: Option<Vec<_>> =
            branch.goals.iter().map(|goal| fact(known, &goal.kind)).collect();
        if let Some(asked) = asked {
            let rarest = asked.iter().min_by_key(|&fact| earlier.get(fact).map_or(0, Vec::len));
            earlier.entry(*rarest.unwrap_or(&Fact::Nothing)).or_default().push((branch, asked));
        }
    }
}

fn fact(known: &Known, goal: &GoalKind) -> Option<Fact> {
    Some(match *goal {
        GoalKind::Leaf(place, Leaf::Given) => Fact::Given(place),
        GoalKind::Leaf(place, Leaf::Any) => Fact::Any(place),
        GoalKind::Leaf(place, Leaf::Under(atom, strict)) => Fact::Under(place, atom, strict),
        GoalKind::Leaf(place, leaf) => Fact::Atom(place, leaf.atom(&known.tables.atoms)?),
        GoalKind::Conflate(left, right) => Fact::Link(left.min(right), left.max(right)),
        GoalKind::Fset(place, record)
        | GoalKind::Object(place, record)
        | GoalKind::Pattern(place, record) => Fact::Record(place, record),
        _ => return None,
    })
}

/// What another branch may ask, and be sure to get if this one can succeed.
fn ensures(known: &Known, branch: &Branch) -> IndexSet<Fact> {
    let (mut facts, mut has_bound) = (IndexSet::from([Fact::Nothing]), false);
    let above = |atom: AtomId| known.types.ancestors([atom.0]).into_iter().map(AtomId);
    for goal in &branch.goals {
        match fact(known, &goal.kind) {
            Some(Fact::Given(_) | Fact::Under(..)) if has_bound => {}
            Some(Fact::Atom(place, atom)) => {
                facts.extend(above(atom).map(|general| Fact::Atom(place, general)));
            }
            Some(own @ Fact::Under(place, atom, _)) => {
                facts.extend([own, Fact::Given(place)]);
                facts.extend(above(atom).flat_map(|general| {
                    [Fact::Atom(place, general), Fact::Under(place, general, false)]
                }));
            }
            other => facts.extend(other),
        }
        has_bound |= !matches!(goal.kind, GoalKind::Leaf(_, leaf) if leaf.gives_nothing());
    }
    facts
}

/// Whether the index keeps `earlier` for every key for which it keeps `later`.
fn is_kept_with(known: &Known, earlier: &Branch, later: &Branch) -> bool {
    let (atoms, [earlier, later]) =
        (&known.tables.atoms, [earlier, later].map(|it| it.index_value));
    match later {
        _ if earlier == later || earlier == IndexValue::Open => true,
        IndexValue::Leaf(leaf) => {
            let keys = known.types.compatible(leaf.atom(atoms).map(|atom| atom.0));
            keys.into_iter()
                .map(AtomId)
                .all(|key| earlier.keeps(key, atoms) || !later.keeps(key, atoms))
        }
        IndexValue::Open | IndexValue::Structure => false,
    }
}
