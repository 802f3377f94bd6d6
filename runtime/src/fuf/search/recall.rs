//! Remembering dead ends, and noticing a regress, once an input has taken many steps.
//!
//! The search that starts at a constituent depends on nothing but what it reads. Unless it looks
//! *outside*, that is what can be reached from the constituents in the queue that it comes to. So if
//! it fails, it will fail again wherever the queue starts with the same, whatever `given`, `:wait`
//! and `control` have made of it. And if it leads to the same queue again, it will never end.
//!
//! A dead end that is passed over still counts its steps, so no result changes and no limit moves.

use std::cell::Cell;

use hashbrown::HashMap;

use super::machine::{Machine, Stats, Stop};
use super::scope::{self, Scope};
use crate::fuf::graph::fingerprint::{Digest, Fingerprint};
use crate::fuf::layout::{self, register};
use crate::fuf::value::{AttrId, Label, Node};

/// The steps that an input may take before any of this starts, besides some for each of its parts.
const CAREFREE_STEPS: u64 = 1_000;
const CAREFREE_STEPS_PER_PART: u64 = 8;
/// A shorter dead end is quicker to walk again than to know again.
const LEAST_STEPS: u64 = 8;
const MAX_REMEMBERED: usize = 1 << 16;
/// The words of fingerprints that each step pays for, whether it is taken or passed over.
const WORDS_PER_STEP: i64 = 2;
/// How deep a constituent must lie to be suspected of a regress.
const SUSPECT_DEPTH: usize = 12;

/// Time is told in steps.
type Time = u64;

#[derive(Default)]
pub(crate) struct Recall {
    pub start: Time,
    /// When each constituent was last visited.
    visits: HashMap<Scope, Time>,
    /// The searches that have not failed yet, the latest last. Each has a choice point.
    open: Vec<Open>,
    /// Since the latest of those began, the earliest visit to a constituent that has been looked
    /// at from a later one. A search that began after that visit has looked outside.
    looked_back: Cell<Time>,
    /// The work of each dead end, by the start of its queue. A shorter start of one has none.
    dead_ends: HashMap<Digest, Option<Stats>>,
    words_spent: i64,
    suspect: Option<Suspect>,
}

struct Open {
    first: Scope,
    before: Stats,
    /// That of the search around it.
    looked_back: Time,
}

/// An open search, with the whole queue at which it began.
struct Suspect {
    index: usize,
    queue: Digest,
    /// How many others it is still to be compared with.
    patience: usize,
}

impl Machine<'_> {
    pub(super) fn forget_dead_ends(&mut self) {
        if !self.recall.visits.is_empty() {
            self.recall = Recall::default();
        }
        let carefree = CAREFREE_STEPS + CAREFREE_STEPS_PER_PART * self.input.size() as u64;
        self.recall.start = match self.store.get(layout::MAY_RECALL) {
            0 => Time::MAX,
            _ => carefree.min(self.settings.step_limit / 16),
        };
    }

    /// Notes that code reads from `scope`, which is not the running constituent's own.
    #[inline(always)]
    pub(super) fn look_back_at(&self, scope: Scope) {
        if self.stats.steps > self.recall.start {
            self.recall.look_back_at(scope);
        }
    }

    /// Notes that the search reads the whole graph.
    #[inline(always)]
    pub(super) fn look_at_everything(&self) {
        self.recall.looked_back.set(0);
    }

    /// Whether the search from `scope`, which is about to be visited, is known to fail.
    #[cold]
    pub(super) fn is_dead_end(&mut self, scope: Scope) -> Result<bool, Stop> {
        self.recall.visits.insert(scope, self.stats.steps);
        if !self.is_due(scope) {
            return Ok(false);
        }
        if let Some(work) = self.recall_work(scope) {
            self.stats += work;
            self.stats.steps = self.stats.steps.min(self.settings.step_limit);
            return Ok(true);
        }
        let looked_back = self.recall.looked_back.replace(Time::MAX);
        self.recall.open.push(Open { first: scope, before: self.stats, looked_back });
        self.store.push_choice(Label::DEAD_END, 0, 0);
        self.check_for_regress(scope).map(|()| false)
    }

    /// Resumes the choice point of an open search, which has failed and left all as it found it.
    #[cold]
    pub(super) fn close_dead_end(&mut self) -> Label {
        self.store.pop_choice();
        // Plain search has no such choice point to come back to.
        (self.stats.steps, self.stats.backtracks) =
            (self.stats.steps - 1, self.stats.backtracks - 1);
        let recall = &mut self.recall;
        let Open { first, before, looked_back } = recall.open.pop().expect("it has a choice point");
        recall.suspect.take_if(|suspect| suspect.index == recall.open.len());
        let is_closed_off = recall.looked_back.get() >= before.steps;
        recall.looked_back.set(recall.looked_back.get().min(looked_back));
        let work = self.stats.since(before);
        if is_closed_off
            && work.steps >= LEAST_STEPS
            && self.recall.dead_ends.len() < MAX_REMEMBERED
        {
            self.each_start(first, &mut |recall, digest, next| {
                let is_whole = recall.visits.get(&next).is_none_or(|&time| time < before.steps);
                let known = recall.dead_ends.entry(digest).or_default();
                *known = known.or(is_whole.then_some(work));
                !is_whole
            });
        }
        Label::FAIL
    }

    fn recall_work(&mut self, first: Scope) -> Option<Stats> {
        let (mut work, mut rest) = (None, first);
        self.each_start(first, &mut |recall, digest, next| {
            let known = recall.dead_ends.get(&digest);
            (work, rest) = (known.copied().flatten(), next);
            known.is_some() && work.is_none()
        });
        // The searches around this one depend on all that it would have visited.
        let mut scope = first;
        while work.is_some() && scope != rest {
            self.recall.visits.insert(scope, self.stats.steps);
            scope = Scope(self.store.field(scope.0, scope::NEXT));
        }
        work
    }

    /// Shows `goes_on` the digest of each start of the queue from `scope`, and the constituent after
    /// it, while that is wanted and can be paid for. True if it came to the end of the queue.
    fn each_start(
        &mut self,
        mut scope: Scope,
        goes_on: &mut dyn FnMut(&mut Recall, Digest, Scope) -> bool,
    ) -> bool {
        let store = self.store;
        let credit =
            (self.stats.steps as i64).saturating_mul(WORDS_PER_STEP) - self.recall.words_spent;
        if credit < 0 || self.epoch > u32::MAX / 2 || store.get(register::READY) != 0 {
            return false;
        }
        let mut print = self.start_fingerprint();
        print.add([
            store.get(register::WALK) | store.get(register::PHASE),
            store.get(register::RANDOM),
        ]);
        while scope.0 != 0 {
            let next = Scope(store.field(scope.0, scope::NEXT));
            self.add_constituent(&mut print, scope, next);
            if !goes_on(&mut self.recall, print.digest, next) {
                break;
            }
            scope = next;
        }
        self.recall.words_spent += i64::from(print.words);
        scope.0 == 0
    }

    fn add_constituent(&mut self, print: &mut Fingerprint, scope: Scope, next: Scope) {
        let row = self.store.live(scope.row(self.store));
        print.add([(scope.attr(self.store) == AttrId::OWN).into(), (next.0 == 0).into()]);
        if row.is_real() {
            self.add_reach(print, row);
        }
    }

    /// Compares the queue with that of an open search, and now and then starts on a later one.
    fn check_for_regress(&mut self, scope: Scope) -> Result<(), Stop> {
        let mut queue = 0;
        let mut keep = |_: &mut Recall, digest, _| {
            queue = digest;
            true
        };
        if self.ancestry(scope).nth(SUSPECT_DEPTH).is_none() || !self.each_start(scope, &mut keep) {
            return Ok(());
        }
        let Recall { open, suspect, .. } = &mut self.recall;
        match suspect {
            Some(Suspect { index, queue: earlier, .. }) if *earlier == queue => {
                let Open { first, before, .. } = open[*index];
                if open[*index + 1..].iter().all(|later| later.looked_back >= before.steps) {
                    return Err(self.regress(first));
                }
            }
            Some(Suspect { patience: patience @ 1.., .. }) => {
                *patience -= 1;
                return Ok(());
            }
            _ => {}
        }
        *suspect = Some(Suspect { index: open.len() - 1, queue, patience: open.len() });
        Ok(())
    }

    fn regress(&self, scope: Scope) -> Stop {
        let store = self.store;
        let category = match store.peek(scope.row(store), AttrId::CAT).node() {
            Node::Atom(cat) => format!("a constituent of the category `{}`", self.atom_text(cat)),
            _ => "a constituent with no category".to_owned(),
        };
        let attr = self.attribute_text(scope.attr(store));
        Stop::Error(format!(
            "the grammar recurses without end: {category}, at `{attr}`, leads to another just like it"
        ))
    }
}

impl Recall {
    #[cold]
    fn look_back_at(&self, scope: Scope) {
        let visit = self.visits.get(&scope).copied().unwrap_or(0);
        self.looked_back.set(self.looked_back.get().min(visit));
    }
}
