//! Puts likely failures first within a block.
//!
//! A block is a run of goals that only add to the graph. `given`, `control`, an alt and the like
//! end it. RowAttr order and links are observable, so no write ever moves. Instead, a leaf that may
//! well clash, and that stands behind costly goals, gets a copy at the head of its block that only
//! asks. A clash stays a clash however the graph grows, so the copy fails only where the leaf would.
//!
//! [`decide`](super::decide) then finds these tests at the head of a branch.

use fufcc_runtime::fuf::value::{AtomId, AttrId};
use hashbrown::HashMap;

use super::goal::{Expansion, Goal, GoalKind, Leaf};
use super::place::Places;

/// A test is worth asking twice if this many goals that build come before it.
const MIN_SKIPPED: usize = 2;
const MAX_HOISTED: usize = 2;

pub fn hoist_tests(grammar: &mut Expansion) {
    let mut pass = Reorder { places: &grammar.places, values: HashMap::new() };
    pass.survey(&mut grammar.goals);
    pass.conjunction(&mut grammar.goals, false);
}

struct Reorder<'a> {
    places: &'a Places,
    /// The one atom that the grammar gives each attribute, or `None` if it gives several.
    values: HashMap<AttrId, Option<AtomId>>,
}

impl Reorder<'_> {
    fn survey(&mut self, goals: &mut [Goal]) {
        for goal in goals {
            match &mut goal.kind {
                &mut GoalKind::Leaf(place, Leaf::Atom(atom)) => {
                    self.values
                        .entry(self.places.cell(place).1)
                        .or_insert(Some(atom))
                        .take_if(|only| *only != atom);
                }
                GoalKind::Alt(alt) => alt.conjunctions().for_each(|goals| self.survey(goals)),
                _ => {}
            }
        }
    }

    /// Only a branch with an alternative is expected to fail, and only near its start.
    fn conjunction(&self, goals: &mut Vec<Goal>, has_alternative: bool) {
        for goal in goals.iter_mut() {
            if let GoalKind::Alt(alt) = &mut goal.kind {
                let last = alt.branches.len().saturating_sub(1);
                for (index, branch) in alt.branches.iter_mut().enumerate() {
                    self.conjunction(&mut branch.goals, index < last);
                }
            }
        }
        if has_alternative {
            self.first_block(goals);
        }
    }

    fn first_block(&self, goals: &mut Vec<Goal>) {
        let start = goals.iter().take_while(|goal| matches!(goal.kind, GoalKind::Leaf(..))).count();
        let (mut skipped, mut hoisted) = (0, Vec::new());
        for goal in &goals[start..] {
            match goal.kind {
                GoalKind::Leaf(place, Leaf::Atom(atom)) => {
                    let is_contested = self.values[&self.places.cell(place).1].is_none();
                    if is_contested && skipped >= MIN_SKIPPED && hoisted.len() < MAX_HOISTED {
                        hoisted.push(Goal {
                            kind: GoalKind::Leaf(place, Leaf::Admits(atom)),
                            span: goal.span,
                        });
                    }
                }
                GoalKind::Conflate(..)
                | GoalKind::Fset(..)
                | GoalKind::Object(..)
                | GoalKind::Pattern(..) => {
                    skipped += 1;
                }
                _ => break,
            }
        }
        goals.splice(start..start, hoisted);
    }
}
