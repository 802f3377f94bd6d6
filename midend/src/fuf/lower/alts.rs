//! Alts: waiting, ignoring, and choosing a branch with try, retry and trust.

use fufcc_runtime::fuf::layout::choice::RUNNING;
use fufcc_runtime::fuf::tables::{Shuffle, WaitCondition, WaitSite};
use fufcc_runtime::fuf::value::{AtomId, Label, Slot, Value};
use hashbrown::HashMap;

use super::{Lowering, add_site};
use crate::fuf::debug::notes::Note;
use crate::fuf::decide::{Decision, Entry, KeyTest, Step};
use crate::fuf::goal::{Alt, Branch, Goal, GoalKind, Ignore, Wait};
use crate::fuf::m3::{Exit, Op};
use crate::passes::Pass;

pub(super) type Entries = HashMap<Entry, Label>;

impl Lowering<'_> {
    pub(super) fn alt(&mut self, alt: Alt) -> bool {
        let (outer, outer_site, outer_cursor) = (self.alt.clone(), self.alt_site, self.cursor);
        self.add_alt_site(&alt);
        self.alt = alt.name.clone().or(outer.clone());
        let goes_on = if alt.always_runs() {
            self.choose(alt)
        } else {
            self.wait(alt);
            true
        };
        (self.alt, self.alt_site, self.cursor) = (outer, outer_site, outer_cursor);
        goes_on
    }

    /// The body of a waiting alt runs in its constituent's environment, however late it thaws.
    fn wait(&mut self, alt: Alt) {
        if alt.wait.is_empty() {
            return self.unless_ignored(alt);
        }
        let conditions = alt
            .wait
            .iter()
            .map(|wait| WaitCondition { access: self.access(wait.place), bound: wait.bound });
        let conditions = conditions.collect();
        let (body, next, return_slot) =
            (self.label(), self.label(), self.scopes.add_slot(self.scope, 2));
        let ignored = (!alt.ignore.is_never()).then(|| self.label());
        let site = WaitSite {
            conditions,
            body,
            return_slot,
            ignored,
            watches: self.passes.has(Pass::Watch),
        };
        let site = add_site(&mut self.constants.tables.waits, site);
        if let ([only], true) = (&alt.wait[..], self.passes.has(Pass::Watch)) {
            self.run_if_plainly_ready(only, return_slot, body);
        }
        self.note(Note::Wait(self.alt_site));
        self.end(Exit::Wait { site, body, next });
        if let Some(ignored) = ignored {
            self.begin(ignored);
            self.ignoring(alt.ignore.clone(), [Label::YES, Label::NO], |_| {});
        }
        self.begin(body);
        self.note(Note::Body(self.alt_site));
        self.unless_ignored(alt);
        self.end(Exit::Resume { return_slot, next });
        self.begin(next);
    }

    /// Goes straight to `body` if a switch can tell that the wait holds.
    fn run_if_plainly_ready(&mut self, wait: &Wait, return_slot: Slot, body: Label) {
        let (key, ready, ask) = (self.access(wait.place), body, self.label());
        let (keys, case, default) = match wait.bound {
            None => (vec![AtomId::KEY_UNBOUND, AtomId::KEY_EMPTY], ask, ready),
            Some((bound, strict)) => {
                let subtypes = self.constants.tables.atoms.hierarchy.subtypes(bound.0).map(AtomId);
                (
                    subtypes.chain([AtomId::NONE]).chain((!strict).then_some(bound)).collect(),
                    ready,
                    ask,
                )
            }
        };
        // A thaw writes the slot anew.
        self.emit(Op::Constant(return_slot, Value::UNBOUND));
        self.end(Exit::Switch { key, cases: vec![(keys, case)], default });
        self.begin(ask);
    }

    fn unless_ignored(&mut self, mut alt: Alt) {
        let end = self.label();
        let ignore = std::mem::take(&mut alt.ignore);
        self.ignoring(ignore, [end; 2], |this| _ = this.apart(|this| this.choose(alt)));
        self.begin(end);
    }

    /// Goes to `skipped` if a clause applies, and else through `body` to `done`.
    fn ignoring(
        &mut self,
        ignore: Ignore,
        [skipped, done]: [Label; 2],
        body: impl FnOnce(&mut Self),
    ) {
        let skip = self.label();
        self.ignore(ignore, skip);
        body(self);
        self.end(Exit::Goto(done));
        self.begin(skip);
        self.note(Note::Skip(self.alt_site));
        self.end(Exit::Goto(skipped));
    }

    /// Goes to `skip` if a clause applies.
    fn ignore(&mut self, ignore: Ignore, skip: Label) {
        if let Some(count) = ignore.after {
            self.go_on(|otherwise| Exit::IfBacktracked { count, then: skip, otherwise });
        }
        let clauses = [(ignore.unless, false), (ignore.when, true)];
        for ((goals, skips_on_success), test) in clauses.into_iter().zip(ignore.tests) {
            let Some(goals) = goals else { continue };
            let next = self.label();
            let ways = if skips_on_success { [skip, next] } else { [next, skip] };
            match test {
                Some(KeyTest { place, exceptions, holds }) => {
                    let (key, [usual, other]) = (
                        self.apart(|this| this.access(place)).0,
                        if holds { ways } else { [ways[1], ways[0]] },
                    );
                    self.end(Exit::Switch {
                        key,
                        cases: vec![(exceptions, other)],
                        default: usual,
                    });
                }
                None => self.probe(goals, ways),
            }
            self.begin(next);
        }
    }

    /// Tries `goals`, and undoes them.
    fn probe(&mut self, goals: Vec<Goal>, [success, failure]: [Label; 2]) {
        let (failed, mark) = (self.label(), self.slot());
        self.emit(Op::Try(failed, RUNNING));
        self.emit(Op::Mark(mark));
        self.note(Note::Probe);
        self.apart(|this| this.conjunction(goals));
        self.emit(Op::Rewind(mark));
        self.end(Exit::Goto(success));
        self.begin(failed);
        self.emit(Op::Trust);
        self.end(Exit::Goto(failure));
    }

    fn choose(&mut self, alt: Alt) -> bool {
        let mark = (!self.constants.tables.bk_classes.is_empty()).then(|| self.slot());
        if let Some(mark) = mark {
            self.emit(Op::Mark(mark));
        }
        self.note(Note::Alt(self.alt_site));
        let entries = match &alt.table {
            Some(table) => self.table(table, alt.branches.len(), alt.classes | RUNNING),
            None => self.decision(&alt.decision, alt.classes | RUNNING),
        };
        let (outer, end, mut ways) = (self.scope, self.label(), Vec::new());
        self.scopes.add_alt(outer);
        for (index, branch) in alt.branches.into_iter().enumerate() {
            self.scope = self.scopes.add_branch(outer);
            let (goes_on, saved) = self.apart(|this| this.branch(index, branch, &entries));
            if goes_on {
                self.end(Exit::Goto(end));
                ways.push(saved);
            }
        }
        self.scope = outer;
        self.begin(end);
        self.note(Note::End);
        if let Some(mark) = mark {
            self.emit(Op::Release(mark));
        }
        self.join(&ways);
        !ways.is_empty()
    }

    /// False if nothing enters the branch, or nothing leaves it.
    fn branch(&mut self, index: usize, branch: Branch, entries: &Entries) -> bool {
        let labels: Vec<_> = (0..=u8::BITS as usize)
            .map(|skip| entries.get(&Entry { branch: index, skip }))
            .collect();
        let Some(last) = labels.iter().rposition(Option::is_some) else { return false };
        self.span = Some(branch.span);
        let unreached = self.label();
        self.begin(unreached);
        let (mut goals, mark) = (branch.goals.into_iter(), self.saved.mark());
        for (skip, label) in labels[..=last].iter().enumerate() {
            if let Some(&&label) = label.as_ref() {
                // A way in from the side has saved nothing.
                self.saved.rewind(mark);
                self.fall_into(label);
            }
            if skip < last {
                self.conjunction(goals.next());
            }
        }
        self.note(Note::Branch(index));
        self.conjunction(goals)
    }

    /// Lowers the steps, and returns the labels at which they enter the branches.
    fn decision(&mut self, Decision(steps): &Decision, classes: u32) -> Entries {
        let keys: Vec<_> = steps
            .iter()
            .map(|step| match step {
                Step::Switch { place, .. } => Some(self.access(*place)),
                _ => None,
            })
            .collect();
        let mut entries = Entries::new();
        let mut enter =
            |this: &mut Self, entry| *entries.entry(entry).or_insert_with(|| this.label());
        let labels: Vec<_> = steps.iter().map(|_| self.label()).collect();
        let retries: Vec<_> = steps.iter().map(|_| self.label()).collect();
        self.end(Exit::Goto(labels[0]));
        for index in forward_order(steps) {
            // Where a choice point for this step comes back.
            self.begin(retries[index]);
            match steps[index] {
                Step::Try(entry, rest) => {
                    self.emit(Op::Retry(retries[rest]));
                    let label = enter(self, entry);
                    self.end(Exit::Goto(label));
                }
                _ => {
                    self.emit(Op::Trust);
                    self.end(Exit::Goto(labels[index]));
                }
            }
            self.begin(labels[index]);
            let exit = match &steps[index] {
                Step::Fail => {
                    self.classify(&[]);
                    Exit::Goto(Label::FAIL)
                }
                &Step::Take(entry) => Exit::Goto(enter(self, entry)),
                &Step::Try(entry, rest) => {
                    self.emit(Op::Try(retries[rest], classes));
                    Exit::Goto(enter(self, entry))
                }
                Step::Control { goal, then, otherwise } => {
                    let GoalKind::Control(_, expr) = &goal.kind else {
                        unreachable!("it is a control")
                    };
                    let outer = self.span.replace(goal.span);
                    let value = self.value(expr.clone());
                    self.span = outer;
                    Exit::IfNil { value, then: labels[*otherwise], otherwise: labels[*then] }
                }
                Step::Switch { cases, default, .. } => Exit::Switch {
                    key: keys[index].clone().expect("a switch has a key"),
                    cases: cases.iter().map(|(keys, step)| (keys.clone(), labels[*step])).collect(),
                    default: labels[*default],
                },
                Step::Shuffle(drawn) => {
                    let targets: Vec<_> = drawn.iter().map(|&entry| enter(self, entry)).collect();
                    self.shuffle(targets, classes);
                    continue;
                }
            };
            self.end(exit);
        }
        entries
    }

    fn shuffle(&mut self, targets: Vec<Label>, classes: u32) {
        let branches: Vec<_> = targets.iter().map(|_| self.label()).collect();
        let site = add_site(
            &mut self.constants.tables.shuffles,
            Shuffle { branches: branches.clone(), classes },
        );
        self.end(Exit::Shuffle(site));
        for (label, target) in branches.into_iter().zip(targets) {
            self.begin(label);
            self.emit(Op::Trust);
            self.end(Exit::Goto(target));
        }
    }
}

/// The steps, each before those that it leads to.
fn forward_order(steps: &[Step]) -> Vec<usize> {
    let successors = |step: &Step| match step {
        Step::Try(_, rest) => vec![*rest as u32],
        Step::Control { then, otherwise, .. } => vec![*then as u32, *otherwise as u32],
        Step::Switch { cases, default, .. } => {
            cases.iter().map(|case| case.1).chain([*default]).map(|step| step as u32).collect()
        }
        _ => Vec::new(),
    };
    let edges: Vec<_> = steps.iter().map(successors).collect();
    crate::dag::top_down(&edges).into_iter().map(|index| index as usize).collect()
}
