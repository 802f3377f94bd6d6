//! One thread's way into a grammar: an input in, its solutions out.

use super::grammar::FufGrammar;
use super::graph::arena::{Arena, Capacity};
use super::input::{InputError, Selection};
use super::output::flaws::Flaw;
use super::output::linearizer::{Lexicon, LinearizeError, Linearizer, Morphology};
use super::output::view::{Position, View};
use super::search::callbacks::Callback;
use super::search::machine::{Machine, Settings, Stats, Stop};
use super::search::random;
use crate::letters::fold;
use crate::poll::Poll;

/// Unifies inputs with a grammar, one at a time, and writes their solutions.
///
/// It keeps its memory from one input to the next, and nothing else.
pub struct Realizer<'g> {
    machine: Machine<'g>,
    linearizer: Linearizer<Position>,
    /// The irregular forms for this realizer's sentences: at first, a copy of the grammar's.
    pub lexicon: Lexicon,
    /// The rules by which it spells: at first, those that the grammar asks for.
    pub morphology: Morphology,
    /// The number of the input, which with the seed decides its random choices.
    pub input_number: u64,
    /// Whether any [flaw](Self::flaws) refuses a sentence, and not only a lost phrase.
    pub is_strict: bool,
    state: State,
    flaws: Vec<Flaw>,
    has_spoken: bool,
    solutions: u64,
    /// The store has the size that earlier inputs gave it.
    is_store_inherited: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// There is no input, or nothing more comes of it.
    Idle,
    Read,
    Solved,
    /// The store has been replaced, so the next solution must be sought from the start.
    Lost,
}

impl<'g> Realizer<'g> {
    /// A realizer with no input yet. It fails only if the system refuses the store's memory.
    ///
    /// # Panics
    ///
    /// If the grammar's tables have been changed, and no longer [fit its code](super::Code::fits).
    pub fn new(grammar: &'g FufGrammar<'g>, settings: Settings) -> Result<Self, Stop> {
        assert!(grammar.code.fits(&grammar.tables), "the grammar's tables have been changed");
        let arena = Arena::new(&grammar.tables, Capacity::initial(settings.memory_limit));
        Ok(Self {
            machine: Machine::new(grammar, arena.ok_or(Stop::Allocation)?, settings),
            linearizer: Linearizer::default(),
            lexicon: grammar.tables.lexicon.clone(),
            morphology: grammar.tables.morphology.unwrap_or_default(),
            input_number: 0,
            is_strict: false,
            state: State::Idle,
            flaws: Vec::new(),
            has_spoken: false,
            solutions: 0,
            is_store_inherited: false,
        })
    }

    /// Its limits, its seed and its use of bk-classes, to be read or changed.
    pub fn settings(&mut self) -> &mut Settings {
        &mut self.machine.settings
    }

    /// Binds the name of an external function, or of a procedural type's unifier.
    pub fn register(&mut self, function: &str, callback: Callback) {
        self.machine.callbacks.insert(fold(function).into_owned(), callback);
    }

    /// Takes the FD in `text` as the input. False if `text` has only comments and ignored forms.
    pub fn read(&mut self, text: &str) -> Result<bool, InputError> {
        (self.state, self.solutions, self.machine.stats) = (State::Idle, 0, Stats::default());
        self.flaws.clear();
        self.has_spoken = false;
        self.restart_clock();
        let has_fd = self.machine.read_input(text)?;
        if has_fd {
            self.state = State::Read;
        }
        Ok(has_fd)
    }

    /// Starts the time limit anew, as reading an input does, so that a host's own work is left out.
    pub fn restart_clock(&mut self) {
        self.machine.clock.restart();
    }

    pub(super) fn poll(&mut self) -> &mut Poll {
        &mut self.machine.clock.poll
    }

    /// Finds the input's first solution, or its next. False if there is none.
    ///
    /// Once a sentence has been written for this input, solutions whose sentence would be
    /// [refused](Self::refusal) are passed over.
    #[inline]
    pub fn solve(&mut self) -> Result<bool, Stop> {
        if self.has_spoken { self.search_for_sentence() } else { self.search() }
    }

    fn search_for_sentence(&mut self) -> Result<bool, Stop> {
        while self.search()? {
            match self.linearize(&mut String::new()) {
                Err(stop) if self.state != State::Solved => return Err(stop),
                Ok(()) if self.refusal().is_some() => {}
                // Any other fault of the sentence is told when it is written.
                _ => return Ok(true),
            }
        }
        self.flaws.clear();
        Ok(false)
    }

    fn search(&mut self) -> Result<bool, Stop> {
        let mut found = match std::mem::replace(&mut self.state, State::Idle) {
            State::Idle => return Ok(false),
            State::Read => self.inherit_store().and_then(|()| self.replay(0)),
            State::Lost => self.replay(self.solutions),
            State::Solved => self.machine.next_solution(),
        };
        while matches!(found, Err(Stop::Memory(_))) || !self.machine.store.has_room() {
            self.grow()?;
            found = self.replay(self.solutions);
        }
        if found == Ok(true) {
            (self.state, self.solutions) = (State::Solved, self.solutions + 1);
        }
        found
    }

    /// A store that has grown saves the next input from growing its own. It is kept only while
    /// it is far below the limit, so that it never decides whether that input meets the limit.
    fn inherit_store(&mut self) -> Result<(), Stop> {
        let (capacity, limit) = (self.machine.arena.capacity, self.machine.settings.memory_limit);
        let initial = Capacity::initial(limit);
        self.is_store_inherited = capacity != initial;
        if self.is_store_inherited && !capacity.is_far_below(limit) {
            self.is_store_inherited = false;
            self.replace_arena(initial)?;
        }
        Ok(())
    }

    /// Starts afresh, and finds the solution after the first `skip`.
    fn replay(&mut self, skip: u64) -> Result<bool, Stop> {
        // Marks from before the epoch wraps around must not be mistaken for new ones.
        if self.machine.epoch > u32::MAX / 2 {
            self.replace_arena(Capacity::initial(self.machine.settings.memory_limit))?;
        }
        let state = random::initial_state(self.machine.settings.seed, self.input_number);
        let first = self.machine.first_solution(state)?;
        (0..skip).try_fold(first, |found, _| Ok(found && self.machine.next_solution()?))
    }

    /// Compiled code holds the store's address, so a full store is replaced and the search redone.
    #[cold]
    fn grow(&mut self) -> Result<(), Stop> {
        let limit = self.machine.settings.memory_limit;
        self.machine.arena.assert_slack_sufficed();
        let larger = self.machine.arena.larger_capacity(limit);
        self.state = State::Idle;
        self.replace_arena(Capacity::initial(limit))?;
        if self.machine.clock.is_up() {
            return Err(Stop::Time(self.machine.settings.time_limit));
        }
        if self.is_store_inherited && !larger.is_some_and(|larger| larger.is_far_below(limit)) {
            self.is_store_inherited = false;
            return Ok(());
        }
        let larger = larger.filter(|_| self.machine.names.size() as u64 <= limit);
        self.replace_arena(larger.ok_or(Stop::Memory(limit))?)
    }

    fn replace_arena(&mut self, capacity: Capacity) -> Result<(), Stop> {
        let machine = &mut self.machine;
        machine.input.end_of_draft();
        let arena = Arena::new(machine.tables, capacity);
        machine.arena = arena.ok_or(Stop::Allocation)?;
        (machine.store, machine.epoch) = (machine.arena.store(), 0);
        Ok(())
    }

    /// Appends the sentence of the current solution. If there is no solution, or its sentence is
    /// [refused](Self::refusal), that is `<fail>`.
    pub fn write_sentence(&mut self, out: &mut String) -> Result<(), Stop> {
        let start = out.len();
        self.has_spoken = true;
        self.linearize(out)?;
        if self.refusal().is_some() {
            out.replace_range(start.., "<fail>");
        }
        Ok(())
    }

    /// What is wrong with the sentence that was last written: usually nothing.
    pub fn flaws(&self) -> &[Flaw] {
        &self.flaws
    }

    /// The flaw for which the last sentence was refused, if it was.
    pub fn refusal(&self) -> Option<&Flaw> {
        self.flaws.first().filter(|flaw| self.is_strict || flaw.lost_phrase.is_some())
    }

    fn linearize(&mut self, out: &mut String) -> Result<(), Stop> {
        let start = out.len();
        self.flaws.clear();
        let mut is_trial = true;
        while self.state == State::Solved {
            self.linearizer.limits = self.machine.settings.output_limits;
            let machine = &mut self.machine;
            let view = &mut if is_trial { View::on_trial(machine) } else { View::new(machine) };
            let mut written = self.linearizer.linearize(view, &self.lexicon, self.morphology, out);
            if view.has_missed_ways() {
                out.truncate(start);
                is_trial = false;
                continue;
            }
            if view.is_overfull() {
                out.truncate(start);
                written = Err(LinearizeError::TooLong(self.linearizer.limits.bytes));
            }
            if self.machine.store.has_room() {
                if let Some(fault) = self.linearizer.html_fault() {
                    out.truncate(start);
                    return Err(Stop::Error(fault.to_owned()));
                }
                if written.is_ok() && !self.linearizer.doubts().is_empty() {
                    self.flaws = self.machine.flaws(self.linearizer.doubts());
                }
                return written.map_err(Stop::Sentence);
            }
            out.truncate(start);
            self.grow()?;
            (self.state, self.solutions) = (State::Lost, self.solutions - 1);
            self.search()?;
        }
        out.push_str("<fail>");
        Ok(())
    }

    /// Appends the current solution as an FD, or `<fail>` if there is none.
    pub fn write_fd(&mut self, out: &mut String) -> Result<(), Stop> {
        let start = out.len();
        self.flaws.clear();
        match self.state {
            State::Solved => self.machine.write_fd(out),
            _ => out.push_str("<fail>"),
        }
        self.keep_within_limits(out, start)
    }

    /// Appends the part of the current solution at `path`, as an FD whose paths start at that part.
    /// False, with nothing appended, if there is no solution or it has nothing there.
    pub fn write_part(&mut self, path: &Selection, out: &mut String) -> Result<bool, Stop> {
        let start = out.len();
        self.flaws.clear();
        let is_there = self.state == State::Solved && self.machine.write_part(path, out);
        self.keep_within_limits(out, start).map(|()| is_there)
    }

    fn keep_within_limits(&mut self, out: &mut String, start: usize) -> Result<(), Stop> {
        let limit = self.machine.settings.output_limits.bytes;
        if self.machine.clock.is_up() {
            out.truncate(start);
            return self.grow();
        }
        if out.len() - start > limit {
            out.truncate(start);
            return Err(Stop::Output(limit));
        }
        Ok(())
    }

    /// Appends the graph of the current solution, for Graphviz.
    pub fn draw_graph(&mut self, out: &mut String) {
        if self.state == State::Solved {
            self.machine.draw_graph(out);
        }
    }

    /// Appends the constituents and words of the current solution, for Graphviz.
    pub fn draw_tree(&mut self, out: &mut String) -> Result<(), Stop> {
        let mut sentence = String::new();
        self.linearize(&mut sentence)?;
        if self.state == State::Solved {
            self.machine.draw_tree(&sentence, &self.lexicon, self.morphology, out);
        }
        Ok(())
    }

    /// The work done for this input so far.
    pub fn stats(&self) -> Stats {
        self.machine.stats
    }
}
