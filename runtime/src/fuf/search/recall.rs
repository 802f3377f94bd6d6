//! Remembering dead ends, once an input has taken many steps.
//!
//! The search that starts at a constituent depends on nothing but what it reads. Unless it looks
//! *outside*, that is what can be reached from the constituents in the queue that it comes to, and
//! from the frozen alts that it wakes. So if it fails, it will fail again wherever the queue starts
//! with the same, whatever `given`, `:wait` and `control` have made of it.
//!
//! A dead end that is passed over still counts its steps, so no result changes and no limit moves.

use std::cell::Cell;

use hashbrown::HashMap;

use super::machine::{Machine, Stats, Stop};
use super::regress::Suspect;
use super::scope::Scope;
use crate::fuf::graph::fingerprint::{Digest, Fingerprint};
use crate::fuf::layout::{self, register};
use crate::fuf::value::{AttrId, Label, SiteId};

/// The steps that an input may take before any of this starts, besides some for each of its parts.
const CAREFREE_STEPS: u64 = 1_000;
const CAREFREE_STEPS_PER_PART: u64 = 8;
/// A shorter dead end is quicker to walk again than to know again.
const LEAST_STEPS: u64 = 6;
const MAX_REMEMBERED: usize = 1 << 16;
/// The words of fingerprints that each [`Purpose`] may use from the start, and for each step that
/// is passed over. It gets one more for each step that is taken, which costs as much as ten.
const FREE_WORDS: u64 = 10_000;
const WORDS_PER_SAVED_STEP: u64 = 6;
/// After so many steps that have saved fewer than they took, it rests for several times as many.
const TRIAL_STEPS: u64 = 30_000;
const REST_PER_TRIAL: u64 = 6;

/// Time is told in steps.
pub(super) type Time = u64;

#[derive(Default)]
pub(crate) struct Recall {
    /// It does nothing until then.
    start: Time,
    /// The steps that had been taken, and saved, when it was last asked whether it pays.
    trial: (u64, u64),
    /// When each constituent was last visited.
    visits: HashMap<Scope, Time>,
    /// The searches that have not failed yet, the latest last. Each has a choice point.
    pub(super) open: Vec<Open>,
    /// Since the latest of those began, the earliest visit to a constituent that has been looked
    /// at from a later one. A search that began after that visit has looked outside.
    looked_back: Cell<Time>,
    /// The work of each dead end, by the start of its queue. A shorter start of one has none.
    dead_ends: HashMap<Digest, Option<Stats>>,
    /// The alts that a later constituent has woken. A fingerprint takes in what those can read.
    pub woken: Vec<SiteId>,
    words_spent: [u64; 3],
    steps_saved: u64,
    pub(super) suspect: Option<Suspect>,
}

pub(super) struct Open {
    first: Scope,
    before: Stats,
    /// That of the search around it.
    looked_back: Time,
}

/// What a fingerprint is for. Each has its own allowance, so that none can starve another.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Remember,
    Recognise,
    Regress,
}

/// Is shown a fingerprint of a start of the queue, and the constituent after it. True to go on.
type Reader<'r> = &'r mut dyn FnMut(&mut Recall, &Fingerprint, Scope) -> bool;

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
        self.recall.trial.0 = carefree;
    }

    #[inline(always)]
    pub(super) fn is_recalling(&self) -> bool {
        self.stats.steps > self.recall.start
    }

    /// Whether the search from `scope`, which is about to be visited, is known to fail.
    #[cold]
    pub(super) fn is_dead_end(&mut self, scope: Scope) -> Result<bool, Stop> {
        self.recall.visits.insert(scope, self.stats.steps);
        if !self.is_due(scope) || self.rests() {
            return Ok(false);
        }
        if let Some(work) = self.recall_work(scope) {
            let steps = work.steps.min(self.settings.step_limit - self.stats.steps);
            self.stats += Stats { steps, ..work };
            self.recall.steps_saved += steps;
            return Ok(true);
        }
        let looked_back = self.recall.looked_back.replace(Time::MAX);
        self.recall.open.push(Open { first: scope, before: self.stats, looked_back });
        self.store.push_choice(Label::DEAD_END, 0, 0);
        self.check_for_regress(scope).map(|()| false)
    }

    /// Whether it has been of too little use lately, and stops for a while.
    fn rests(&mut self) -> bool {
        let recall = &mut self.recall;
        let (taken, saved) = (self.stats.steps - recall.steps_saved, recall.steps_saved);
        if taken < recall.trial.0 + TRIAL_STEPS {
            return false;
        }
        let pays = saved - recall.trial.1 >= TRIAL_STEPS;
        let rest = if pays { 0 } else { taken.min(TRIAL_STEPS * REST_PER_TRIAL) };
        recall.trial = (taken + rest, saved);
        if !pays {
            recall.start = self.stats.steps + rest;
            // Nothing will tell what the open searches read meanwhile.
            recall.look_back_to(0);
        }
        !pays
    }

    /// Resumes the choice point of an open search, which has failed and left all as it found it.
    #[cold]
    pub(super) fn close_dead_end(&mut self) -> Label {
        self.store.pop_choice();
        // Plain search has no such choice point to come back to.
        self.stats.steps -= 1;
        self.stats.backtracks -= 1;
        let recall = &mut self.recall;
        let Open { first, before, looked_back } = recall.open.pop().expect("it has a choice point");
        recall.suspect.take_if(|suspect| suspect.open == recall.open.len());
        let has_stayed_inside = recall.looked_back.get() >= before.steps;
        recall.looked_back.set(recall.looked_back.get().min(looked_back));
        let (work, has_room) = (self.stats.since(before), recall.dead_ends.len() < MAX_REMEMBERED);
        if has_stayed_inside && has_room && work.steps >= LEAST_STEPS {
            self.remember(first, before.steps, work);
        }
        Label::FAIL
    }

    fn remember(&mut self, first: Scope, start: Time, work: Stats) {
        let (sort, mut starts) = (self.sort_of(first), Vec::new());
        self.each_start(first, Purpose::Remember, &mut |recall, print, next| {
            let is_worth_it = u64::from(print.words) <= work.steps * WORDS_PER_SAVED_STEP;
            let is_whole = recall.visits.get(&next).is_none_or(|&time| time < start);
            if is_worth_it && is_whole {
                starts
                    .drain(..)
                    .chain([sort])
                    .for_each(|key| _ = recall.dead_ends.entry(key).or_default());
                recall.dead_ends.insert(print.digest, Some(work));
            }
            starts.push(print.digest);
            is_worth_it && !is_whole
        });
    }

    /// The shortest start of a queue: the attribute and the category of its first constituent.
    fn sort_of(&self, scope: Scope) -> Digest {
        let cat = self.store.peek(scope.row(self.store), AttrId::CAT);
        let cat = if cat.is_atom() { cat.0 } else { 0 };
        Digest::from(scope.attr(self.store).0) << 32 | Digest::from(cat)
    }

    fn recall_work(&mut self, first: Scope) -> Option<Stats> {
        self.recall.dead_ends.get(&self.sort_of(first))?;
        let (mut work, mut rest) = (None, first);
        self.each_start(first, Purpose::Recognise, &mut |recall, print, next| {
            let known = recall.dead_ends.get(&print.digest);
            (work, rest) = (known.copied().flatten(), next);
            known.is_some() && work.is_none()
        });
        // The searches around this one depend on all that it would have visited.
        let mut scope = first;
        while work.is_some() && scope != rest {
            self.recall.visits.insert(scope, self.stats.steps);
            scope = scope.next(self.store);
        }
        work
    }

    /// Shows `reader` each start of the queue from `scope`, if that can be paid for. Returns the
    /// fingerprint of the whole queue, if it came to the end.
    pub(super) fn each_start(
        &mut self,
        mut scope: Scope,
        purpose: Purpose,
        reader: Reader,
    ) -> Option<Fingerprint> {
        let store = self.store;
        let allowance =
            FREE_WORDS + self.stats.steps + self.recall.steps_saved * WORDS_PER_SAVED_STEP;
        let can_pay = self.recall.words_spent[purpose as usize] < allowance;
        if !can_pay || self.epoch > u32::MAX / 2 || store.get(register::READY) != 0 {
            return None;
        }
        let mut print = self.start_fingerprint();
        let walk = store.get(register::WALK) | store.get(register::PHASE);
        print.add([walk, store.get(register::RANDOM)]);
        while scope.0 != 0 {
            let next = scope.next(store);
            print.add([(scope.attr(store) == AttrId::OWN).into(), (next.0 == 0).into()]);
            self.add_reach(&mut print, scope.row(store));
            if purpose == Purpose::Regress {
                self.add_ancestors(&mut print, scope);
            }
            if !reader(&mut self.recall, &print, next) {
                break;
            }
            scope = next;
        }
        self.recall.words_spent[purpose as usize] += u64::from(print.words);
        (scope.0 == 0).then_some(print)
    }
}

impl Recall {
    fn visit(&self, scope: Scope) -> Time {
        self.visits.get(&scope).copied().unwrap_or(0)
    }

    /// Notes that a path has climbed to `scope`.
    #[cold]
    pub(super) fn climb_to(&self, scope: Scope) {
        self.looked_back.set(self.looked_back.get().min(self.visit(scope)));
        self.suspect.as_ref().inspect(|suspect| suspect.climb_to(scope, self.visit(scope)));
    }

    /// Notes that an alt has been woken which the constituent at `scope` froze. Unless its frame
    /// `is_plain`, it may read more than can be reached from that constituent.
    #[cold]
    pub(super) fn wake(&mut self, site: SiteId, scope: Scope, is_plain: bool) {
        let visit = self.visit(scope);
        if !is_plain {
            self.look_back_to(visit);
        } else if self.open.last().is_some_and(|open| visit < open.before.steps)
            && !self.woken.contains(&site)
        {
            self.woken.push(site);
            // Its fingerprint was taken without this alt.
            self.suspect = None;
        }
    }

    /// Notes that the search reads what a constituent that was visited at `time` has made.
    #[inline(always)]
    pub(super) fn look_back_to(&mut self, time: Time) {
        self.looked_back.set(self.looked_back.get().min(time));
        self.suspect.as_ref().inspect(|suspect| suspect.look_back_to(time));
    }
}
