//! An interpreter that keeps a journal, and tells a listener of all that happens.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fufcc_frontend::source::Span;
use fufcc_runtime::fuf::inspect::Scope;
use fufcc_runtime::fuf::layout::choice;
use fufcc_runtime::fuf::tables::Tables;
use fufcc_runtime::fuf::value::Label;
use fufcc_runtime::fuf::{Code, FufGrammar, Machine};

use super::notes::{AltSite, Demand, Note, Notes};
use crate::fuf::interpreter::{execute, leave};
use crate::fuf::m3::{Exit, Module, Op};
use crate::seal;

/// The notes that the search has passed, less those that it has backtracked over.
pub struct Journal<'m> {
    pub(super) notes: &'m Notes,
    pub(super) entries: Vec<Entry>,
    /// Counts the notes passed, so it names the same moment in a second run.
    pub(super) clock: u64,
    /// The number of entries at each choice point.
    choices: Vec<usize>,
    backtracks: u64,
    /// Where the code last said to go.
    next: Label,
}

/// One note that the search has passed, with the state that it was in then.
#[derive(Clone, Copy)]
pub struct Entry {
    pub(super) note: u32,
    pub(super) scope: Scope,
    pub(super) trail: u32,
    /// The entry of the innermost branch that is running after this one. Its alt's comes before it.
    pub(super) branch: Option<u32>,
    pub(super) is_probe: bool,
    /// For an alt: how many branches it has tried, and whether the latest has ever succeeded.
    pub(super) tries: u32,
    pub(super) has_ended: bool,
}

/// What a [`Listener`] is told of.
#[derive(Clone, Copy)]
pub enum Event {
    /// A search begins, with an empty journal.
    Started,
    /// The last entry is new.
    Noted,
    /// The last entry is about to go.
    Undoing,
    /// The goal of the last entry has failed, or its alt has no branch for the key.
    Failed,
    /// The alt of the last entry has frozen.
    Froze,
    /// The alt of the last entry has thawed; or, with nothing else left to do, been forced.
    Thawed { is_forced: bool },
    /// The code has handed back to the runtime, which may now make its final checks.
    Paused,
    /// A check has failed since the last pause. The graph is no longer as it was then.
    Rejected,
}

/// A tool that follows a search through an [`Observer`].
pub trait Listener: Send {
    /// Is called at each event, with the journal and the machine as they are at that moment.
    fn hear(&mut self, event: Event, journal: &Journal, machine: &mut Machine);
}

impl<L: Listener> Listener for Option<L> {
    fn hear(&mut self, event: Event, journal: &Journal, machine: &mut Machine) {
        if let Some(listener) = self {
            listener.hear(event, journal, machine);
        }
    }
}

impl<A: Listener, B: Listener> Listener for (A, B) {
    fn hear(&mut self, event: Event, journal: &Journal, machine: &mut Machine) {
        self.0.hear(event, journal, machine);
        self.1.hear(event, journal, machine);
    }
}

impl<'m> Journal<'m> {
    fn new(notes: &'m Notes) -> Self {
        let (entries, choices) = Default::default();
        Self { notes, entries, clock: 0, choices, backtracks: 0, next: Label::FAIL }
    }

    pub(super) fn top(&self) -> usize {
        self.entries.len() - 1
    }

    pub(super) fn note(&self, entry: usize) -> &'m Note {
        &self.notes.list[self.entries[entry].note as usize].0
    }

    pub(super) fn span(&self, entry: usize) -> Span {
        self.notes.list[self.entries[entry].note as usize].1
    }

    /// The alt and the number of the branch at `entry`, if it is a branch.
    pub(super) fn branch(&self, entry: usize) -> Option<(&'m AltSite, usize)> {
        match (self.note(entry), self.note(entry.checked_sub(1)?)) {
            (&Note::Branch(index), &Note::Alt(alt)) => Some((&self.notes.alts[alt], index)),
            _ => None,
        }
    }

    /// The entries of the branches that are running after `entry`, the innermost first.
    pub(super) fn branches(&self, entry: usize) -> impl Iterator<Item = usize> {
        let around = |entry: usize| self.entries[entry].branch.map(|branch| branch as usize);
        std::iter::successors(around(entry), move |&branch| around(branch - 1))
    }

    /// Whether the runtime has the last word, so that a failure now is one of its checks.
    pub(super) fn is_paused(&self) -> bool {
        matches!(self.next, Label::DONE | Label::YES | Label::NO)
    }
}

/// A listener and its journal. It serves one search at a time.
pub struct Observer<'m, L> {
    module: &'m Module,
    /// Its grammar is in no other crate's hands.
    is_trusted: bool,
    state: Arc<Mutex<State<'m, L>>>,
}

struct State<'m, L> {
    journal: Journal<'m>,
    listener: L,
}

impl<'m, L: Listener + 'm> Observer<'m, L> {
    /// An observer that tells `listener` of every run of its [`grammar`](Self::grammar).
    ///
    /// # Panics
    ///
    /// Unless the module [is intact](Module::is_intact).
    pub fn new(module: &'m Module, listener: L) -> Self {
        assert!(module.is_intact(), "{}", seal::BROKEN);
        let state = State { journal: Journal::new(&module.notes), listener };
        Self { module, is_trusted: false, state: Arc::new(Mutex::new(state)) }
    }

    /// The grammar whose runs this observes.
    pub fn grammar(&self) -> FufGrammar<'m> {
        self.to_grammar(false)
    }

    pub(super) fn to_grammar(&self, is_trusted: bool) -> FufGrammar<'m> {
        let code = Self { module: self.module, is_trusted, state: self.state.clone() };
        FufGrammar::new(self.module.tables.clone(), Box::new(code))
    }

    /// Forgets the last search, as the next may end before any code runs.
    pub fn reset(&self) {
        self.lock().journal = Journal::new(&self.module.notes);
    }

    /// Lends `act` the listener and the journal, under a lock: it must not run the grammar.
    pub fn with<T>(&self, act: impl FnOnce(&mut L, &Journal<'m>) -> T) -> T {
        let state = &mut *self.lock();
        act(&mut state.listener, &state.journal)
    }

    fn lock(&self) -> MutexGuard<'_, State<'m, L>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

// SAFETY: the module is intact, and only its own tables fit.
unsafe impl<'m, L: Listener + 'm> Code for Observer<'m, L> {
    fn fits(&self, tables: &Tables) -> bool {
        self.is_trusted || self.module.fits(tables)
    }

    fn run(&self, machine: &mut Machine, label: Label) -> Label {
        let (state, block) = (&mut *self.lock(), &self.module.blocks[label.index()]);
        if label == self.module.tables.entry && machine.stats().constituents == 1 {
            state.journal = Journal::new(&self.module.notes);
            state.journal.backtracks = machine.stats().backtracks;
            state.tell(Event::Started, machine);
        }
        state.catch_up(machine);
        let holds = block.instructions.iter().all(|step| state.execute(&step.op, machine));
        let next = if holds { leave(&block.exit, label, machine) } else { Label::FAIL };
        state.mark_choices(machine);
        state.journal.next = next;
        let is_test = |journal: &Journal| {
            matches!(journal.note(journal.top()), Note::Goal(Demand::Condition { .. }))
                && matches!(block.exit, Exit::IfNil { .. })
        };
        if next == Label::FAIL || (next == Label::NO && is_test(&state.journal)) {
            state.journal.next = Label::FAIL;
            state.tell(Event::Failed, machine);
        } else if state.journal.is_paused() {
            state.tell(Event::Paused, machine);
        } else if matches!(block.exit, Exit::Wait { body, .. } if body != next) {
            state.tell(Event::Froze, machine);
        }
        next
    }
}

impl<L: Listener> State<'_, L> {
    fn tell(&mut self, event: Event, machine: &mut Machine) {
        self.listener.hear(event, &self.journal, machine);
    }

    /// Follows what the runtime has done to the choice points since the code last ran.
    fn catch_up(&mut self, machine: &mut Machine) {
        self.mark_choices(machine);
        let backtracks = machine.stats().backtracks;
        if std::mem::replace(&mut self.journal.backtracks, backtracks) != backtracks {
            if self.journal.is_paused() {
                self.tell(Event::Rejected, machine);
            }
            self.return_to_choice(machine);
        }
    }

    fn mark_choices(&mut self, machine: &Machine) {
        self.journal.choices.resize(machine.choice_points(), self.journal.entries.len());
    }

    fn return_to_choice(&mut self, machine: &mut Machine) {
        while self.journal.choices.last().is_some_and(|&kept| kept < self.journal.entries.len()) {
            self.tell(Event::Undoing, machine);
            self.journal.entries.pop();
        }
    }

    fn execute(&mut self, op: &Op, machine: &mut Machine) -> bool {
        match *op {
            Op::Note(note) => self.add(note, machine),
            Op::Rewind(mark) => {
                // The probe's own choice points lie above the one that it returns to.
                let above = (machine.choice() - machine.slot(mark)) / choice::SIZE;
                self.journal.choices.truncate(machine.choice_points() - above as usize);
                self.return_to_choice(machine);
            }
            _ => {}
        }
        let holds = execute(op, machine);
        self.mark_choices(machine);
        holds
    }

    fn add(&mut self, note: u32, machine: &mut Machine) {
        let journal = &mut self.journal;
        let (kind, here) = (&journal.notes.list[note as usize].0, journal.entries.len());
        let (mut branch, is_probe) =
            journal.entries.last().map_or((None, false), |last| (last.branch, last.is_probe));
        match (kind, branch) {
            (Note::Branch(_), _) => branch = Some(here as u32),
            (Note::End, Some(ended)) => {
                let alt = &mut journal.entries[ended as usize - 1];
                (alt.has_ended, branch) = (true, alt.branch);
            }
            _ => {}
        }
        let is_forced = journal.is_paused();
        let is_thawed = match *kind {
            Note::Body(alt) => {
                is_forced || !matches!(*journal.note(here - 1), Note::Wait(last) if last == alt)
            }
            _ => false,
        };
        journal.clock += 1;
        journal.entries.push(Entry {
            note,
            scope: machine.running_scope(),
            trail: machine.trail_height(),
            branch,
            is_probe: is_probe || matches!(kind, Note::Probe),
            tries: 0,
            has_ended: false,
        });
        self.tell(Event::Noted, machine);
        if is_thawed {
            self.tell(Event::Thawed { is_forced }, machine);
        }
        if let Note::Branch(_) = kind {
            let alt = &mut self.journal.entries[here - 1];
            (alt.tries, alt.has_ended) = (alt.tries + 1, false);
        }
    }
}
