//! The state of one realization, and the registers that M3 code reads and writes.
//!
//! The machine's operations are spread over the modules of `graph` and `search`, by subject. Those
//! that are `pub`, but for `inspect`'s, are the meaning of M3's instructions: the interpreter calls
//! them, and native code calls them whenever its own fast path does not apply. An operation that
//! fails may leave changes behind, which backtracking undoes.

use std::fmt;
use std::time::Duration;

use super::callbacks::Callbacks;
use super::clock::Clock;
use super::constituents::CsetScratch;
use super::recall::Recall;
use super::regress::REGRESS;
use super::scope::Scope;
use crate::fuf::grammar::FufGrammar;
use crate::fuf::graph::arena::{Arena, Store};
use crate::fuf::graph::names::Names;
use crate::fuf::input::Input;
use crate::fuf::layout::{choice, register};
use crate::fuf::linearizer::{self, LinearizeError};
use crate::fuf::pattern::Orders;
use crate::fuf::tables::Tables;
use crate::fuf::value::{Cell, Label, Row, Slot};

/// The state of one search, with the operations that M3 code is made of.
///
/// Only a [`Realizer`](crate::fuf::Realizer) makes one, and lends it to the grammar's code.
pub struct Machine<'g> {
    pub(crate) store: Store,
    pub(crate) arena: Arena,
    pub(crate) tables: &'g Tables,
    pub(crate) names: Names<'g>,
    pub(crate) input: Input,
    pub(crate) root: Scope,
    pub(crate) input_end: InputEnd,
    pub(crate) settings: Settings,
    pub(crate) stats: Stats,
    pub(crate) clock: Clock,
    pub(crate) callbacks: Callbacks,
    /// Why the operation that just failed must end the search.
    pub(crate) stop: Option<Stop>,
    /// The classes of the last failure, and the top of the trail when the search resumed.
    pub(crate) last_failure: (u32, u32),
    /// Numbers the traversals that mark rows.
    pub(crate) epoch: u32,
    pub(crate) merges: Vec<(Cell, Cell)>,
    pub(crate) rows: Vec<Row>,
    pub(crate) words: Vec<u32>,
    pub(crate) cset_scratch: CsetScratch,
    pub(crate) orders: Orders,
    pub(crate) recall: Recall,
}

/// The tops of the trail and of the rows once the input is built.
#[derive(Clone, Copy, Default)]
pub(crate) struct InputEnd {
    pub trail: u32,
    pub rows: u32,
}

/// What bounds and steers the search for one input.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The most steps: backtracks, and visits to constituents.
    pub step_limit: u64,
    /// The most bytes for the graph and its stacks.
    pub memory_limit: u64,
    /// The most processor time, for the search and its results.
    pub time_limit: Duration,
    /// The bounds on a sentence. That on bytes holds for a printed FD too.
    pub output_limits: linearizer::Limits,
    /// With the number of the input, it decides the order of random alts.
    pub seed: u64,
    /// Whether a failure may skip choice points by its bk-class. If not, it goes to the latest.
    pub use_bk_classes: bool,
}

impl Settings {
    /// What a program runs with if it is given no options.
    pub const DEFAULT: Self = Self {
        step_limit: 2_000_000,
        memory_limit: 512 << 20,
        time_limit: Duration::from_secs(10),
        output_limits: linearizer::Limits::DEFAULT,
        seed: 0,
        use_bk_classes: true,
    };
}

/// The work done for an input. Optimised code does less of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    /// What [`Settings::step_limit`] bounds: chiefly backtracks, and visits to constituents.
    pub steps: u64,
    /// How often the grammar's code was started on a constituent.
    pub constituents: u64,
    /// How often the search went back to a choice point.
    pub backtracks: u64,
    /// Choice points that a bk-class passed over.
    pub skipped: u64,
    /// How often an alt was put off because its `:wait` did not hold.
    pub frozen: u64,
}

impl Stats {
    /// The work done after `earlier`.
    pub(crate) fn since(self, earlier: Self) -> Self {
        Self {
            steps: self.steps - earlier.steps,
            constituents: self.constituents - earlier.constituents,
            backtracks: self.backtracks - earlier.backtracks,
            skipped: self.skipped - earlier.skipped,
            frozen: self.frozen - earlier.frozen,
        }
    }
}

impl std::ops::AddAssign for Stats {
    fn add_assign(&mut self, other: Self) {
        self.steps += other.steps;
        self.constituents += other.constituents;
        self.backtracks += other.backtracks;
        self.skipped += other.skipped;
        self.frozen += other.frozen;
    }
}

/// Why a search ended without an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It took more steps than this limit.
    Steps(u64),
    /// It needed more bytes than this limit.
    Memory(u64),
    /// The system refused memory that the limit allows.
    Allocation,
    /// It took more processor time than this limit.
    Time(Duration),
    /// A printed FD, or all the results of one input, had more bytes than this limit.
    Output(usize),
    /// There is a solution, but its sentence is over one of the linearizer's limits.
    Sentence(LinearizeError),
    /// A `control`, a `test` or a callback went wrong; or the search was found to have no end.
    Error(String),
}

impl Stop {
    /// Whether a resource ran out or was sure to, as opposed to the grammar or a callback going wrong.
    pub fn is_limit(&self) -> bool {
        !matches!(self, Self::Error(message) if !message.starts_with(REGRESS))
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Steps(limit) => {
                write!(out, "the search stopped at its limit of {limit} steps (--limit raises it)")
            }
            Self::Memory(limit) => write!(
                out,
                "the search ran out of memory, with a limit of {} MiB (--max-memory raises it); \
                 the grammar may recurse without end",
                limit >> 20
            ),
            Self::Allocation => out.write_str(
                "the search ran out of memory, as the system has no more to give; \
                 the grammar may recurse without end",
            ),
            Self::Time(limit) => write!(
                out,
                "the search stopped at its limit of {} seconds (--max-time raises it)",
                limit.as_secs_f64()
            ),
            Self::Output(limit) => write!(
                out,
                "this input gives more than {limit} bytes of output (--max-output raises the limit)"
            ),
            Self::Sentence(error) => {
                let option = match error {
                    LinearizeError::TooManyConstituents(_) => "--max-constituents",
                    LinearizeError::TooLong(_) => "--max-output",
                };
                write!(out, "{error} ({option} raises the limit)")
            }
            Self::Error(message) => out.write_str(message),
        }
    }
}

impl std::error::Error for Stop {}

impl<'g> Machine<'g> {
    pub(crate) fn new(grammar: &'g FufGrammar<'g>, arena: Arena, settings: Settings) -> Self {
        Self {
            store: arena.store(),
            arena,
            tables: &grammar.tables,
            names: Names::new(grammar),
            input: Input::default(),
            root: Scope::default(),
            settings,
            stats: Stats::default(),
            clock: Clock::default(),
            callbacks: Callbacks::default(),
            stop: None,
            last_failure: (0, 0),
            epoch: 0,
            input_end: InputEnd::default(),
            merges: Vec::new(),
            rows: Vec::new(),
            words: Vec::new(),
            cset_scratch: CsetScratch::default(),
            orders: Orders::default(),
            recall: Recall::default(),
        }
    }

    #[inline(always)]
    pub(crate) fn frame(&self) -> u32 {
        self.store.get(register::FRAME)
    }

    /// The word in a slot of the running environment: a row, a value or a choice point.
    #[inline(always)]
    pub fn slot(&self, slot: Slot) -> u32 {
        self.store.field(self.frame(), slot.offset())
    }

    /// Writes a slot of the running environment.
    ///
    /// It is not trailed: a slot is written once on the way to any choice point that needs it.
    #[inline(always)]
    pub fn set_slot(&mut self, slot: Slot, word: u32) {
        self.store.put(self.frame() + slot.offset(), word);
    }

    /// `try`: pushes a choice point.
    #[inline]
    pub fn push_choice(&mut self, alternative: Label, classes: u32) {
        self.store.push_choice(alternative, self.frame(), classes);
    }

    /// `retry`: gives the top choice point another alternative.
    #[inline]
    pub fn update_choice(&mut self, alternative: Label) {
        self.store.put(self.choice() + choice::LABEL, alternative.0);
    }

    /// `trust`: drops the top choice point.
    #[inline]
    pub fn pop_choice(&mut self) {
        self.store.pop_choice();
    }

    /// The address of the top choice point, as [`rewind`](Self::rewind) takes it.
    #[inline]
    pub fn choice(&self) -> u32 {
        self.store.get(register::CHOICE)
    }

    /// Undoes all that was done since `choice` was pushed, and drops it.
    pub fn rewind(&mut self, choice: u32) {
        self.store.restore(choice);
        self.store.pop_choice();
    }

    /// Whether the search has backtracked at least `count` times.
    pub fn has_backtracked(&self, count: u32) -> bool {
        self.stats.backtracks >= count.into()
    }

    pub(crate) fn next_epoch(&mut self) -> u32 {
        self.epoch = self.epoch.wrapping_add(1);
        self.epoch
    }

    /// Fails, and ends the search.
    #[cold]
    pub(crate) fn abort(&mut self, message: String) -> bool {
        self.stop = Some(Stop::Error(message));
        false
    }
}
