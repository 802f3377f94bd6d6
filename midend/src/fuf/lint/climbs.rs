//! `climb-above-root`: a path with more `^` than there are nodes above it.
//!
//! How deep a constituent lies is known in three cases: below a path from the root; outside all
//! alts, where the root is bound to come; and in the branch for a category that the grammar gives
//! to no constituent.

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::fuf::tree::{ConstraintKind, Fd, Path, PathStart, Program};
use fufcc_frontend::source::Span;
use fufcc_runtime::fuf::value::{AtomId, AttrId};
use hashbrown::{HashMap, HashSet};

use super::{Findings, text};
use crate::fuf::constants;
use crate::fuf::goal::{Expansion, Goal, GoalKind};
use crate::fuf::place::{Place, Places};

pub fn check(program: &Program, grammar: &mut Expansion, findings: &mut Findings) {
    let root_branches = root_branches(grammar);
    let names = grammar.constants.tables.attributes.iter().map(String::as_str);
    let attributes = names.zip((0..).map(AttrId)).collect();
    let root = grammar.places.root();
    let mut walk = Walk { places: &mut grammar.places, attributes, root_branches, root, findings };
    walk.fd(&program.grammar, root, true);
}

/// The branches of the top alts whose category only the root can be seen to have.
fn root_branches(grammar: &Expansion) -> HashSet<Span> {
    let mut given = Vec::new();
    inner_categories(grammar, &grammar.goals, &mut given);
    let inner: HashSet<_> = grammar.types.compatible(given).into_iter().collect();
    let alts = grammar.goals.iter().filter_map(|goal| match &goal.kind {
        GoalKind::Alt(alt) => Some(&alt.branches),
        _ => None,
    });
    // A pattern's items may take their categories from the input alone, so only the branch that
    // by custom is the sentence's, the first, is taken for the root's.
    let first_branches = alts.filter_map(|branches| branches.first());
    let is_outer = |goal: &Goal| {
        category(grammar, goal)
            .is_some_and(|(fd, cat)| fd == Place::CONSTITUENT && !inner.contains(&cat.0))
    };
    first_branches
        .filter(|branch| branch.goals.iter().any(is_outer))
        .map(|branch| branch.span)
        .collect()
}

/// The FD that `goal` gives a category, and that category.
fn category(grammar: &Expansion, goal: &Goal) -> Option<(Place, AtomId)> {
    let GoalKind::Leaf(place, leaf) = goal.kind else { return None };
    let (fd, _) = grammar.places.arc(place).filter(|&(_, attr)| attr == AttrId::CAT)?;
    Some((fd, leaf.atom(&grammar.constants.tables.atoms)?))
}

fn inner_categories(grammar: &Expansion, goals: &[Goal], found: &mut Vec<u32>) {
    for goal in goals {
        let inner = category(grammar, goal).filter(|&(fd, _)| fd != Place::CONSTITUENT);
        found.extend(inner.map(|(_, cat)| cat.0));
        if let GoalKind::Alt(alt) = &goal.kind {
            alt.branches.iter().for_each(|branch| inner_categories(grammar, &branch.goals, found));
        }
    }
}

struct Walk<'w> {
    places: &'w mut Places,
    attributes: HashMap<&'w str, AttrId>,
    root_branches: HashSet<Span>,
    root: Place,
    findings: &'w mut Findings,
}

impl Walk<'_> {
    /// `is_top` outside all alts and pairs.
    fn fd(&mut self, fd: &Fd, at: Place, is_top: bool) {
        for constraint in fd {
            for (path, span) in text::paths_from_below(constraint) {
                let below = self.places.child(at, AttrId::PATTERN);
                self.follow(path, below, span);
            }
            match &constraint.kind {
                ConstraintKind::At(path, fd) => {
                    let place = self.follow(path, at, constraint.span);
                    self.fd(fd, place, false);
                }
                ConstraintKind::Conflate(path) => _ = self.follow(path, at, constraint.span),
                ConstraintKind::Alt(alt) if is_top => {
                    for branch in &alt.branches {
                        let is_root = self.root_branches.contains(&branch.span);
                        self.fd(&branch.fd, if is_root { at } else { Place::CONSTITUENT }, false);
                    }
                }
                ConstraintKind::Alt(alt) => text::fds(alt).for_each(|fd| self.fd(fd, at, false)),
                _ => {}
            }
        }
    }

    fn follow(&mut self, path: &Path, mut place: Place, span: Span) -> Place {
        match &path.start {
            PathStart::Root => place = self.root,
            PathStart::Here(climbs) => {
                for (done, &climb) in climbs.iter().enumerate() {
                    if place == self.root {
                        self.report(span, climbs.len() - done);
                        break;
                    }
                    place = self.places.climb(place, constants::climb(climb));
                }
            }
        }
        path.attributes
            .iter()
            .fold(place, |at, name| self.places.child(at, self.attributes[&**name]))
    }

    fn report(&mut self, span: Span, excess: usize) {
        self.findings.add(
            Diagnostic::warning("climb-above-root", "this path climbs above the root")
                .label(span, format!("in the root's FD, it has {excess} `^` too many"))
                .hint("on the right of a pair, `{^ a}` is a sibling; a climb stops at the root"),
        );
    }
}
