//! The search: running code, backtracking, and deciding what to run next.
//!
//! All that this remembers between two goals is in trailed registers, so a failure at any point,
//! however late, can resume any earlier choice.

mod agenda;
pub mod callbacks;
mod clock;
mod constituents;
pub mod control;
pub mod inspect;
pub(super) mod machine;
pub(super) mod random;
pub(super) mod scope;
pub mod table;

use super::graph::layout::{choice, frame, register};
use super::graph::rows::flag;
use super::graph::value::{AttrId, Cell, Label, Node, Row, Slot};
use super::search::machine::{InputEnd, Machine, Stop};
use super::search::scope::Scope;

/// The values of the `PHASE` register.
mod phase {
    pub const FIRST_WALK: u32 = 0;
    pub const FORCING: u32 = 1;
    /// A later walk, before and after it finds a constituent to unify.
    pub const CHECKING: u32 = 2;
    pub const UNIFYING_LATE: u32 = 3;
}

impl Machine<'_> {
    /// Builds the input in an empty store, and finds the first solution.
    pub(super) fn first_solution(&mut self, random: u32) -> Result<bool, Stop> {
        let store = self.store;
        store.restore(self.arena.bottom);
        store.put(register::FAILURE_CLASSES, 0);
        store.set(register::RANDOM, random);
        (self.stats, self.stop, self.last_failure) = Default::default();
        self.wind_clock();
        let root = store.new_row(Cell::ROOT);
        store.set(Cell::ROOT.0, root.0);
        self.root = self.root_scope(root);
        let built = self.build(0, self.root, Label::DONE);
        if self.execute(built)? == Label::EXHAUSTED {
            return Ok(false);
        }
        // Of an input's own alts, only the first solution counts.
        store.put(register::CHOICE, self.arena.bottom);
        self.shorten_links();
        self.input_end = InputEnd { trail: self.trail_height(), rows: store.get(register::ROWS) };
        if !self.root_row().is_real() || self.is_blank(self.root_row()) {
            return Ok(false);
        }
        self.start_walk(phase::FIRST_WALK);
        self.solve(Label::DONE)
    }

    pub(super) fn next_solution(&mut self) -> Result<bool, Stop> {
        self.set_failure_classes(0);
        self.last_failure = (0, 0);
        self.solve(Label::FAIL)
    }

    pub(crate) fn root_row(&self) -> Row {
        self.store.live(self.root.row(self.store))
    }

    fn solve(&mut self, mut label: Label) -> Result<bool, Stop> {
        while self.execute(label)? != Label::EXHAUSTED {
            match self.next_goal()? {
                Some(goal) => label = goal,
                None => return Ok(true),
            }
        }
        Ok(false)
    }

    /// Runs code, and backtracks, until it has an answer or no choice is left.
    fn execute(&mut self, mut label: Label) -> Result<Label, Stop> {
        let code = &*self.names.grammar.code;
        loop {
            self.check_room()?;
            label = match label {
                _ if label.is_block() => code.run(self, label),
                Label::FAIL => self.backtrack()?,
                Label::NEXT_PATTERN => self.next_pattern(),
                Label::NEXT_INPUT_BRANCH => self.next_input_branch(),
                _ => return Ok(label),
            }
        }
    }

    /// Runs code that answers a question and leaves no trace.
    pub(super) fn ask(&mut self, label: Label, frame: u32) -> Result<bool, Stop> {
        self.store.put(register::FRAME, frame);
        Ok(self.execute(label)? == Label::YES)
    }

    #[inline(always)]
    pub(super) fn check_room(&self) -> Result<(), Stop> {
        if self.store.has_room() { Ok(()) } else { Err(Stop::Memory(self.settings.memory_limit)) }
    }

    #[inline(always)]
    fn count_step(&mut self) -> Result<(), Stop> {
        self.stats.steps += 1;
        if self.stats.steps > self.clock.checkpoint { self.pass_checkpoint() } else { Ok(()) }
    }

    fn backtrack(&mut self) -> Result<Label, Stop> {
        if self.stop.is_some() {
            return Err(self.stop.take().expect("just tested"));
        }
        self.count_step()?;
        self.stats.backtracks += 1;
        let choice = match self.tables.bk_classes.is_empty() || !self.settings.use_bk_classes {
            true => self.choice(),
            false => self.choice_for_class(),
        };
        self.store.restore(choice);
        Ok(Label(self.store.get(choice + choice::LABEL)))
    }

    /// The latest choice point that answers the class of this failure, or whose branch is the one
    /// that is failing. A branch that fails before it has changed anything has not dealt with the
    /// failure that led to it, so that one stands.
    fn choice_for_class(&mut self) -> u32 {
        let store = self.store;
        let classes = match self.last_failure {
            (classes @ 1.., trail) if trail == store.get(register::TRAIL) => classes,
            _ => store.get(register::FAILURE_CLASSES),
        };
        let answered = |choice| store.get(choice + choice::CLASSES);
        let mut choice = self.choice();
        while classes != 0 && answered(choice) & (classes | choice::RUNNING) == 0 {
            choice -= choice::SIZE;
            self.stats.skipped += 1;
        }
        let standing = if answered(choice) & classes == 0 { 0 } else { classes };
        self.last_failure = (standing, store.get(choice + choice::TOPS));
        choice
    }

    /// Notes that a branch has succeeded, so that its alt no longer answers every failure.
    ///
    /// The alt's choice points lie just above the one at `mark`.
    pub fn release(&mut self, mark: u32) {
        let store = self.store;
        let own = (mark + choice::SIZE..=self.choice()).step_by(choice::SIZE as usize);
        let classes = own.map(|choice| choice + choice::CLASSES);
        for address in classes.take_while(|&address| store.get(address) & choice::RUNNING != 0) {
            store.set(address, store.get(address) & !choice::RUNNING);
        }
    }

    /// The next code to run, or `None` once the graph is a solution.
    fn next_goal(&mut self) -> Result<Option<Label>, Stop> {
        if let Some(label) = self.pending_pattern() {
            return Ok(Some(label));
        }
        let store = self.store;
        let finished = store.get(register::CURRENT);
        if finished != 0 {
            store.set(register::CURRENT, 0);
            self.queue_constituents(Scope(finished));
        }
        loop {
            self.check_room()?;
            if let Some(scope) = self.dequeue() {
                self.count_step()?;
                if self.visit(scope) {
                    return Ok(Some(self.tables.entry));
                }
                continue;
            }
            let phase = store.get(register::PHASE);
            if phase == phase::FORCING {
                match self.force() {
                    None if self.is_every_constituent_seen() => {
                        store.set(register::PHASE, phase::CHECKING)
                    }
                    None => self.start_walk(phase::CHECKING),
                    forced => return Ok(forced),
                }
                continue;
            }
            self.drop_ignored()?;
            let grew = phase == phase::UNIFYING_LATE && store.get(register::CSET_GREW) != 0;
            if phase != phase::FIRST_WALK && !grew && self.oldest_frozen().is_none() {
                return Ok((!self.passes_final_checks()?).then_some(Label::FAIL));
            }
            store.set(register::CSET_GREW, 0);
            store.set(register::PHASE, phase::FORCING);
        }
    }

    fn start_walk(&mut self, phase: u32) {
        let store = self.store;
        store.set(register::PHASE, phase);
        store.set(register::WALK, store.get(register::WALK) + flag::WALK_UNIT);
        let first = self.copy_scope(self.root);
        store.set(register::WALK_START, first.0);
        self.enqueue(first);
    }

    /// Makes a frame for the constituent if it is to be unified, and else queues its own.
    #[inline]
    fn visit(&mut self, scope: Scope) -> bool {
        let store = self.store;
        let row = store.live(scope.row(store));
        let (flags, walk) = (store.flags(row), store.get(register::WALK));
        if !row.is_real() || store.last_walk(row) == walk {
            return false;
        }
        let is_root_again = walk != flag::WALK_UNIT && scope.attr(store) == AttrId::OWN;
        let is_due = flags & flag::DONE == 0
            && !is_root_again
            && !matches!(store.peek(row, AttrId::CAT).node(),
                Node::Atom(cat) if self.names.facts(cat).not_unified);
        let done = if is_due { flag::DONE } else { 0 };
        store.set(
            row.field(super::graph::layout::row::FLAGS),
            flags & (flag::WALK_UNIT - 1) | walk | done,
        );
        if !is_due {
            self.queue_constituents(scope);
            return false;
        }
        if store.get(register::PHASE) == phase::CHECKING {
            store.set(register::PHASE, phase::UNIFYING_LATE);
        }
        self.stats.constituents += 1;
        let frame = store.allocate(1 + self.tables.frame_slots);
        store.put(frame + frame::SCOPE, scope.0);
        store.put(frame + Slot::CONSTITUENT.offset(), row.0);
        store.put(register::FRAME, frame);
        store.set(register::CURRENT, scope.0);
        true
    }

    /// `(test …)`: `code` must answer `YES` at the end.
    pub fn defer_test(&mut self, code: Label) {
        let store = self.store;
        let classes = store.get(register::FAILURE_CLASSES);
        let test = store.record([code.0, self.frame(), classes, store.get(register::TESTS)]);
        store.set(register::TESTS, test);
    }

    fn passes_final_checks(&mut self) -> Result<bool, Stop> {
        let mut tests = Vec::new();
        let mut test = self.store.get(register::TESTS);
        while test != 0 {
            let [code, frame, classes, older] = self.store.read(test);
            tests.push((Label(code), frame, classes));
            test = older;
        }
        for (code, frame, classes) in tests.into_iter().rev() {
            if !self.ask(code, frame)? {
                self.set_failure_classes(classes);
                return Ok(false);
            }
        }
        let unfilled = self.unfilled_any();
        self.set_failure_classes(unfilled.unwrap_or(0));
        Ok(unfilled.is_none())
    }
}
