//! Noticing a search that can never end.
//!
//! If the search from some queue of constituents has led to another queue just like it, and has not
//! looked [outside](super::recall), it will do so again and again.

use std::cell::Cell;

use super::machine::{Machine, Stop};
use super::recall::{Purpose, Time};
use super::scope::Scope;
use crate::fuf::graph::fingerprint::{Digest, Fingerprint};
use crate::fuf::value::{AttrId, Node};

/// How its message starts.
pub(super) const REGRESS: &str = "the grammar recurses without end";
/// How deep a constituent must lie to be suspected.
const LEAST_DEPTH: usize = 12;
/// How many ancestors of each constituent count as part of a queue, so that paths may climb there.
const ANCESTORS: usize = 2;

/// A search that has not failed yet, with the queue at which it began.
pub(super) struct Suspect {
    /// Its place among the open searches.
    pub open: usize,
    start: Time,
    first: Scope,
    queue: Digest,
    ancestors: Vec<Scope>,
    has_looked_outside: Cell<bool>,
    /// How many more queues it is to be compared with, before a later search takes its place.
    patience: usize,
}

impl Suspect {
    /// Notes that a path has climbed to `scope`, which was visited at `time`.
    pub fn climb_to(&self, scope: Scope, time: Time) {
        if !self.ancestors.contains(&scope) {
            self.look_back_to(time);
        }
    }

    pub fn look_back_to(&self, time: Time) {
        self.has_looked_outside.update(|has| has || time < self.start);
    }
}

impl Machine<'_> {
    fn near_ancestors(&self, scope: Scope) -> impl Iterator<Item = Scope> + use<> {
        let store = self.store;
        std::iter::successors(Some(scope), move |scope| Some(scope.parent(store)))
            .skip(1)
            .take(ANCESTORS)
    }

    pub(super) fn add_ancestors(&mut self, print: &mut Fingerprint, mut scope: Scope) {
        for above in self.near_ancestors(scope) {
            print.add([scope.attr(self.store).0, above.attr(self.store).0]);
            self.add_reach(print, above.row(self.store));
            print.ancestors.push(above);
            scope = above;
        }
    }

    /// Ends the search if the queue from `first`, whose search has just been opened, repeats one.
    pub(super) fn check_for_regress(&mut self, first: Scope) -> Result<(), Stop> {
        if self.ancestry(first).nth(LEAST_DEPTH).is_none() {
            return Ok(());
        }
        let Some(print) = self.each_start(first, Purpose::Regress, &mut |_, _, _| true) else {
            return Ok(());
        };
        let open = self.recall.open.len() - 1;
        match self.recall.suspect.as_mut().filter(|suspect| !suspect.has_looked_outside.get()) {
            Some(&mut Suspect { queue, first, .. }) if queue == print.digest => {
                return Err(self.regress(first));
            }
            Some(Suspect { patience: patience @ 1.., .. }) => *patience -= 1,
            _ => {
                self.recall.suspect = Some(Suspect {
                    open,
                    start: self.stats.steps,
                    first,
                    queue: print.digest,
                    ancestors: print.ancestors,
                    has_looked_outside: false.into(),
                    patience: open + 1,
                })
            }
        }
        Ok(())
    }

    fn regress(&self, scope: Scope) -> Stop {
        let category = match self.store.peek(scope.row(self.store), AttrId::CAT).node() {
            Node::Atom(cat) => format!("of the category `{}`", self.atom_text(cat)),
            _ => "with no category".to_owned(),
        };
        Stop::Error(format!(
            "{REGRESS}: a constituent {category}, at `{}`, leads to another just like it",
            self.attribute_text(scope.attr(self.store))
        ))
    }
}
