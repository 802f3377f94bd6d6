//! Which failures matter.
//!
//! Most failures only steer an alt to its next branch. So a failure is kept with the innermost
//! running alt, and forgotten if that alt succeeds after all. If the alt runs out of branches, its
//! failures pass to the alt around it. Those that get past every alt are dead ends, and the one at
//! which the search had come furthest is the likeliest to be the fault.

use std::cmp::Reverse;

use fufcc_runtime::fuf::Machine;
use fufcc_runtime::fuf::inspect::Content;
use fufcc_runtime::fuf::tables::Route;
use fufcc_runtime::fuf::value::AttrId;

use super::conflict::{Conflict, Side};
use super::notes::{Demand, Note};
use super::observer::{Event, Journal, Listener};
use crate::fuf::goal::Leaf;

/// How many failures an alt passes on.
const KEPT: usize = 10;
/// The other branches of an alt are worth telling of if this one failed within so many notes.
const BRANCH_HEAD: usize = 8;
/// Constituents are told apart by this many of their last attributes.
const PATH_END: usize = 8;

/// A time on the journal's clock, and whether it is the pause after that note.
pub type Moment = (u64, bool);

#[derive(Clone)]
pub struct Failure {
    /// The first time that it happened.
    pub moment: Moment,
    /// The note and the constituent. `None` for the final checks.
    place: Option<(u32, Vec<AttrId>)>,
    /// The length of the journal; and to break ties, whether the goal does more than test.
    progress: (usize, bool),
    /// Which try of the alt that holds it it belongs to.
    attempt: u32,
    /// Where the other branches failed, in the innermost alt that tried some, if it is near.
    pub rivals: Vec<Moment>,
}

#[derive(Default)]
pub struct Ranking {
    /// For each entry of the journal; only alts have any.
    held: Vec<Vec<Failure>>,
    dead_ends: Vec<Failure>,
    focus: Option<Focus>,
}

/// Only the failures that meet one node count.
pub struct Focus {
    /// The attributes that lead to it.
    pub path: Vec<String>,
    /// A failure counts even if an alt around it succeeds, as a last resort may when it should not.
    pub forgets_nothing: bool,
}

impl Listener for Ranking {
    fn hear(&mut self, event: Event, journal: &Journal, machine: &mut Machine) {
        match event {
            Event::Started => *self = Self::new(self.focus.take()),
            Event::Noted => {
                self.held.push(Vec::new());
                if let Note::End = journal.note(journal.top())
                    && let Some(branch) = journal.branches(journal.top() - 1).next()
                {
                    self.held[branch - 1].clear();
                }
            }
            Event::Undoing => self.pass_on(journal),
            Event::Failed if self.counts(journal, machine) => {
                let (top, here) = (journal.top(), Route::default());
                let entry = journal.entries[top];
                let path = machine.way_back(entry.scope, &here).take(PATH_END).collect();
                let is_last = matches!(
                    journal.note(top),
                    Note::Goal(Demand::Condition { is_test: true, .. })
                );
                let is_guard = matches!(
                    journal.note(top),
                    Note::Goal(Demand::Leaf(_, Leaf::Given | Leaf::Under(..)))
                );
                let failure = Failure {
                    moment: (journal.clock, false),
                    place: Some((entry.note, path)),
                    progress: (if is_last { usize::MAX - 1 } else { top }, !is_guard),
                    attempt: 0,
                    rivals: Vec::new(),
                };
                self.hold(failure, top, journal);
            }
            Event::Rejected if self.focus.is_none() => self.reject(journal),
            _ => {}
        }
    }
}

impl Ranking {
    pub fn new(focus: Option<Focus>) -> Self {
        Self { focus, ..Self::default() }
    }

    /// Whether the failure of the last entry is one to rank.
    fn counts(&self, journal: &Journal, machine: &mut Machine) -> bool {
        let entry = journal.entries[journal.top()];
        let Some(focus) = self.focus.as_ref().filter(|_| !entry.is_probe) else {
            return !entry.is_probe;
        };
        let path = focus.path.iter().map(|name| machine.attribute_named(name)).collect();
        machine.in_the_past(entry.trail, |machine| {
            let content = Side::along(machine, path).content();
            let sides = Conflict::find(journal, journal.top(), machine).sides;
            let meets = |side: &Side| {
                side.spot.content == content || Content::Structure(side.spot.arc.0) == content
            };
            sides.iter().any(meets)
        })
    }

    /// The dead ends of a search that has failed, the likeliest first.
    pub fn finish(&mut self, journal: &Journal, is_exhausted: bool) -> Vec<Failure> {
        if is_exhausted && journal.is_paused() {
            self.reject(journal);
        }
        // The alts that a limit cut short have not failed.
        while is_exhausted && !self.held.is_empty() {
            self.pass_on(journal);
        }
        let mut dead_ends = std::mem::take(self).dead_ends;
        keep_best(&mut dead_ends);
        dead_ends
    }

    fn reject(&mut self, journal: &Journal) {
        let (moment, rivals) = ((journal.clock, true), Vec::new());
        let failure =
            Failure { moment, place: None, progress: (usize::MAX, true), attempt: 0, rivals };
        self.hold(failure, journal.top(), journal);
    }

    /// Gives `failure` to the alt that is running at `entry`.
    fn hold(&mut self, mut failure: Failure, entry: usize, journal: &Journal) {
        let forgets = !self.focus.as_ref().is_some_and(|focus| focus.forgets_nothing);
        let list = match journal.branches(entry).next().filter(|_| forgets) {
            Some(branch) => {
                failure.attempt = journal.entries[branch - 1].tries;
                &mut self.held[branch - 1]
            }
            None => &mut self.dead_ends,
        };
        match list.iter_mut().find(|known| known.place == failure.place) {
            Some(known) => known.progress = known.progress.max(failure.progress),
            None => list.push(failure),
        }
        if list.len() > 16 * KEPT {
            keep_best(list);
        }
    }

    fn pass_on(&mut self, journal: &Journal) {
        let mut failures = self.held.pop().unwrap_or_default();
        failures.sort_by_key(|failure| (failure.attempt, Reverse(failure.progress)));
        let by_branch = failures.chunk_by(|one, other| one.attempt == other.attempt);
        let mut leaders: Vec<_> = by_branch.map(|failures| failures[0].clone()).collect();
        keep_best(&mut leaders);
        keep_best(&mut failures);
        for mut failure in failures {
            if failure.rivals.is_empty() && failure.progress.0 <= self.held.len() + BRANCH_HEAD {
                let others = leaders.iter().filter(|leader| leader.attempt != failure.attempt);
                failure.rivals = others.map(|leader| leader.moment).collect();
            }
            self.hold(failure, self.held.len(), journal);
        }
    }
}

fn keep_best(failures: &mut Vec<Failure>) {
    failures.sort_by_key(|failure| (Reverse(failure.progress), failure.moment));
    // The earliest has the grammar's first choices behind it, so it stays too.
    let earliest = failures.iter().map(|failure| failure.moment).min();
    let mut places = 0..;
    failures.retain(|failure| places.next() < Some(KEPT) || Some(failure.moment) == earliest);
}
