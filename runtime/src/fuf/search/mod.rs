//! The search: running code, backtracking, and deciding what to run next.
//!
//! All that this remembers between two goals is in trailed registers, so a failure at any point,
//! however late, can resume any earlier choice.

pub(super) mod agenda;
pub mod callbacks;
mod clock;
mod constituents;
pub mod control;
pub mod inspect;
pub(super) mod machine;
pub(super) mod random;
pub(super) mod recall;
mod regress;
pub(super) mod scope;
mod sifter;
pub mod table;
mod witness;

use super::graph::layout::{WORD, choice, frame, register, row};
use super::graph::rows::flag;
use super::graph::value::{AttrId, Cell, Label, Row, Slot};
use super::input::InputError;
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

/// Added to the `CURRENT` register while that constituent's own are yet to be queued.
const UNFINISHED: u32 = 1;

// A new frame is written as one record.
const _: () = assert!(frame::SCOPE == 0 && Slot::CONSTITUENT.offset() == 2 * WORD);

impl Machine<'_> {
    /// Empties the store, and reads an input into it. False if `text` has no FD.
    #[inline(always)]
    pub(super) fn read_input(&mut self, text: &str) -> Result<bool, InputError> {
        self.start_graph();
        self.input.read(text, &mut self.names)
    }

    fn start_graph(&mut self) {
        let store = self.store;
        store.empty(self.arena.bottom);
        store.put(register::FAILURE_CLASSES, 0);
        let root = store.new_row(Cell::ROOT);
        store.replace_all([
            (register::WITNESSES, 0, self.arena.witnesses),
            (Cell::ROOT.0, 0, root.0),
        ]);
        self.root = self.root_scope(root);
        self.input.build_at(store, self.root);
    }

    /// Finishes building the input, and finds the first solution. If the store is no longer as
    /// [`read_input`](Self::read_input) left it, the input is built anew.
    pub(super) fn first_solution(&mut self, random: u32) -> Result<bool, Stop> {
        let (store, scope) = (self.store, self.input.end_of_draft());
        let scope = scope.unwrap_or_else(|| {
            self.start_graph();
            self.input.read_again(&mut self.names)
        });
        store.set(register::RANDOM, random);
        (self.stats, self.stop, self.last_failure) = Default::default();
        self.wind_clock();
        self.forget_dead_ends();
        let built = self.build(0, scope, Label::DONE);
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
        while self.execute_inline(label)? != Label::EXHAUSTED {
            match self.next_goal()? {
                Some(goal) => label = goal,
                None => return Ok(true),
            }
        }
        Ok(false)
    }

    #[inline(never)]
    fn execute(&mut self, label: Label) -> Result<Label, Stop> {
        self.check_room()?;
        let answer = self.execute_inline(label)?;
        self.check_room().map(|()| answer)
    }

    /// Runs code, and backtracks, until it has an answer or no choice is left.
    ///
    /// The caller sees to it that there is room. Backtracking only makes more.
    #[inline(always)]
    fn execute_inline(&mut self, mut label: Label) -> Result<Label, Stop> {
        let grammar = self.names.grammar;
        loop {
            label = match label {
                _ if label.is_block() => match grammar.native {
                    Some(chunks) => chunks.run_once(self, label),
                    None => grammar.code.run(self, label),
                },
                Label::FAIL => self.backtrack()?,
                _ if !label.is_own_choice() => return Ok(label),
                _ => self.take_own_choice(label)?,
            }
        }
    }

    /// Resumes a choice point that the runtime has pushed for itself.
    #[inline(never)]
    fn take_own_choice(&mut self, label: Label) -> Result<Label, Stop> {
        let next = match label {
            Label::NEXT_PATTERN => self.next_pattern(),
            Label::DEAD_END => self.close_dead_end(),
            _ => self.next_input_branch(),
        };
        self.check_room().map(|()| next)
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

    #[inline(always)]
    fn backtrack(&mut self) -> Result<Label, Stop> {
        // The failure may be for want of room.
        self.check_room()?;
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

    /// Does what [`backtrack`](Self::backtrack) would, if that is only to go to `alternative` in
    /// the same environment. False, with nothing done, otherwise.
    #[inline(always)]
    pub(crate) fn retreat(&mut self, alternative: Label) -> bool {
        let (store, choice) = (self.store, self.choice());
        let is_plain = store.read(choice + choice::LABEL) == [alternative.0, self.frame()]
            && self.stats.steps < self.clock.checkpoint
            && self.stop.is_none()
            && self.tables.bk_classes.is_empty()
            && store.has_room();
        if is_plain {
            self.stats.steps += 1;
            self.stats.backtracks += 1;
            store.restore(choice);
        }
        is_plain
    }

    /// The latest choice point that answers the class of this failure, or whose branch is the one
    /// that is failing. A branch that fails before it has changed anything has not dealt with the
    /// failure that led to it, so that one stands.
    #[inline(never)]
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
    #[inline(always)]
    fn next_goal(&mut self) -> Result<Option<Label>, Stop> {
        if let Some(label) = self.pending_pattern() {
            return self.check_room().map(|()| Some(label));
        }
        let store = self.store;
        if store.get(register::PHASE) == phase::FORCING {
            return self.goal_while_forcing();
        }
        let current = store.get(register::CURRENT);
        let mut scope = Scope(current & !UNFINISHED);
        if current & UNFINISHED != 0 {
            self.queue_constituents(scope);
        }
        loop {
            self.check_room()?;
            let next = scope.next(store);
            if next.0 == 0 {
                break;
            }
            scope = next;
            self.count_step()?;
            if self.is_recalling() && self.is_dead_end(scope)? {
                return Ok(Some(Label::FAIL));
            }
            if self.visit(scope) {
                store.replace(register::CURRENT, current, scope.0 | UNFINISHED);
                return Ok(Some(self.tables.entry));
            }
        }
        if scope.0 != current {
            store.replace(register::CURRENT, current, scope.0);
        }
        self.goal_after_walk()
    }

    /// The same, once the queue is empty.
    #[inline(never)]
    fn goal_after_walk(&mut self) -> Result<Option<Label>, Stop> {
        let (store, phase) = (self.store, self.store.get(register::PHASE));
        // What follows reads the whole graph.
        self.recall.look_back_to(0);
        let has_frozen = self.oldest_frozen().is_some() && self.has_frozen_after_dropping()?;
        let grew = store.get(register::CSET_GREW) != 0;
        if !(has_frozen || phase == phase::FIRST_WALK || phase == phase::UNIFYING_LATE && grew) {
            return Ok((!self.passes_final_checks()?).then_some(Label::FAIL));
        }
        if grew {
            store.set(register::CSET_GREW, 0);
        }
        store.set(register::PHASE, phase::FORCING);
        Ok(Some(Label::DONE))
    }

    /// The next frozen alt, and after the last a check for new constituents.
    #[inline(always)]
    fn goal_while_forcing(&mut self) -> Result<Option<Label>, Stop> {
        self.recall.look_back_to(0);
        self.check_room()?;
        let goal = match self.force() {
            Some(forced) => forced,
            None if self.is_every_constituent_seen() => {
                self.store.set(register::PHASE, phase::CHECKING);
                self.check_room()?;
                return self.goal_after_walk();
            }
            None => {
                self.start_walk(phase::CHECKING);
                Label::DONE
            }
        };
        Ok(Some(goal))
    }

    #[inline(never)]
    fn start_walk(&mut self, phase: u32) {
        let store = self.store;
        store.set(register::PHASE, phase);
        store.set(register::WALK, store.get(register::WALK) + flag::WALK_UNIT);
        store.set(register::FIRST_WITNESS, store.get(register::WITNESSES));
        let first = self.copy_scope(self.root);
        self.make_queueable(first, 0);
        store.set(register::QUEUE_FIRST, first.0);
        store.set(register::QUEUE_LAST, first.0);
        // The walk starts from a scope that only leads to the first.
        let before = self.copy_scope(first);
        self.make_queueable(before, first.0);
        store.set(register::CURRENT, before.0);
    }

    /// Makes a frame for the constituent if it is to be unified, and else queues its own.
    #[inline(always)]
    fn visit(&mut self, scope: Scope) -> bool {
        let store = self.store;
        let row = store.live(scope.row(store));
        let (flags, walk) = (store.flags(row), store.get(register::WALK));
        if !row.is_real() || store.last_walk(row) == walk {
            store.note_later_visit(scope, row);
            return false;
        }
        let is_root_again = walk != flag::WALK_UNIT && scope.attr(store) == AttrId::OWN;
        let is_due = flags & flag::DONE == 0 && !is_root_again && !self.is_left_alone(row);
        let done = if is_due { flag::DONE } else { 0 };
        store.replace(row.field(row::FLAGS), flags, flags & (flag::WALK_UNIT - 1) | walk | done);
        if !is_due {
            self.queue_constituents(scope);
            return false;
        }
        if store.get(register::PHASE) == phase::CHECKING {
            store.set(register::PHASE, phase::UNIFYING_LATE);
        }
        self.stats.constituents += 1;
        let frame = store.allocate(frame::SLOTS / WORD + self.tables.frame_slots);
        store.write(frame, [scope.0, 0, row.0]);
        store.put(register::FRAME, frame);
        true
    }

    /// Whether a visit to `scope` is likely to run the grammar.
    fn is_due(&self, scope: Scope) -> bool {
        let row = self.store.live(scope.row(self.store));
        row.is_real() && self.store.flags(row) & flag::DONE == 0 && !self.is_left_alone(row)
    }

    /// Whether the category of a live row is one that is not unified with the grammar.
    #[inline(always)]
    fn is_left_alone(&self, row: Row) -> bool {
        let cat = self.store.direct(row, AttrId::CAT);
        self.names.facts_of(cat).not_unified
    }

    /// `(test …)`: `code` must answer `YES` at the end.
    pub fn defer_test(&mut self, code: Label) {
        let store = self.store;
        let classes = store.get(register::FAILURE_CLASSES);
        let test = store.record([code.0, self.frame(), classes, store.get(register::TESTS)]);
        store.set(register::TESTS, test);
    }

    #[inline(always)]
    fn passes_final_checks(&mut self) -> Result<bool, Stop> {
        if self.store.get(register::TESTS) != 0 && !self.passes_tests()? {
            return Ok(false);
        }
        let unfilled = self.unfilled_any();
        self.set_failure_classes(unfilled.unwrap_or(0));
        Ok(unfilled.is_none())
    }

    #[inline(never)]
    fn passes_tests(&mut self) -> Result<bool, Stop> {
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
        Ok(true)
    }
}
