//! The state of a search, and the loop that runs compiled code within its limits.

use std::fmt;

use super::layout::{
    CHART, Header, Label, NO_INEQUATIONS, TypeId, WORD, choice, frame, is_link, register,
};
use super::quick_check::QuickCheck;
use super::tables::{Procedure, Signature, Tables};
use super::unify::MeetCache;
use crate::store::{Memory, Store};

/// Runs compiled code: natively, or by interpreting it.
///
/// # Safety
///
/// The machine does not check the cells and labels that it is handed. They must be those of the
/// code that was compiled together with the machine's tables.
pub unsafe trait Code: Sync {
    /// Runs from `label` in the current frame, until it leaves the code or has no fuel.
    fn run(&self, machine: &mut Machine, label: Label) -> Label;
}

/// Immutable, so any number of threads may share one.
pub struct Grammar<'c> {
    pub tables: Tables,
    code: Box<dyn Code + Send + 'c>,
    pub(super) quick_check: QuickCheck,
}

impl<'c> Grammar<'c> {
    pub fn new(tables: Tables, code: Box<dyn Code + Send + 'c>) -> Self {
        Self { quick_check: QuickCheck::new(&tables), tables, code }
    }

    pub fn machine(&self, settings: Settings) -> Result<Machine<'_>, Stop> {
        Machine::new(&self.tables, &*self.code, settings)
    }
}

/// The limits for one sentence or query.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub step_limit: u64,
    pub edge_limit: u32,
    pub memory_limit: u64,
}

impl Settings {
    pub const DEFAULT: Self =
        Self { step_limit: 100_000_000, edge_limit: 100_000, memory_limit: 256 << 20 };
}

/// Why a search was given up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Steps(u64),
    Edges(u32),
    Memory(u64),
    /// The system refused this many bytes.
    Allocation(u64),
    /// In the rule of this name.
    BadList(String),
}

impl Stop {
    pub fn is_limit(&self) -> bool {
        !matches!(self, Self::BadList(_))
    }

    /// What happened, without the advice.
    pub fn cause(&self) -> String {
        match self {
            Self::Steps(limit) => format!("the search took more than {limit} steps"),
            Self::Edges(limit) => format!("the chart has more than {limit} edges"),
            Self::Memory(limit) => format!("the search needs more than {} MiB", limit >> 20),
            Self::Allocation(bytes) => format!("the system refused {} MiB", bytes >> 20),
            Self::BadList(rule) => {
                format!("in the rule `{rule}`, the list after `cats>` has no known length")
            }
        }
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let advice = match self {
            Self::Steps(_) => " (--limit raises the limit)",
            Self::Edges(_) => " (--max-edges raises the limit)",
            Self::Memory(_) => " (--max-memory raises the limit)",
            Self::Allocation(_) => " (--max-memory lowers the request)",
            Self::BadList(_) => "",
        };
        write!(out, "{}{advice}", self.cause())
    }
}

/// The words that each stack has above its limit, unless one step needs more. The fewer a step
/// needs, the more steps go between two checks. A step is a call, a return or a retry.
const SLACK_WORDS: u64 = 1 << 18;

pub struct Machine<'g> {
    pub(super) store: Store,
    pub(super) tables: &'g Tables,
    pub(super) signature: &'g Signature,
    code: &'g dyn Code,
    pub(super) settings: Settings,
    pub(super) chart_top: u32,
    pub(super) chart_limit: u32,
    /// The work left in a unification: a cell, and a cell or a leaf to unify it with.
    pub(super) jobs: Vec<(u32, u32)>,
    pub(super) meets: Box<MeetCache>,
    /// Constraints that have yet to run, and their nodes. The last runs first.
    pub(super) fired: Vec<(u32, u32)>,
    /// Includes the fuel that is left.
    steps: u64,
    /// The steps between two checks of the limits.
    fuel: u64,
    /// A helper has failed for want of room.
    is_full: bool,
    /// The choice point below all others.
    bottom: u32,
    _memory: Memory,
}

impl<'g> Machine<'g> {
    pub fn new(tables: &'g Tables, code: &'g dyn Code, settings: Settings) -> Result<Self, Stop> {
        let widest = tables.signature.types.iter().map(|it| it.prototype.len()).max();
        let run = u64::from(tables.longest_run) + 4 * widest.unwrap_or(0) as u64 + 64;
        let fuel = (SLACK_WORDS / run).max(1);
        let slack = run * (fuel + 1) * u64::from(WORD);
        // In sixteenths: the chart, the heap, the trail and the choice points.
        let mut end = u64::from(CHART);
        let [chart, heap, trail, choices] = [10, 3, 2, 1].map(|share| {
            let (start, limit) = (end, end + settings.memory_limit / 1024 * 64 * share);
            end = limit + slack;
            (start as u32, limit as u32)
        });
        let memory = Memory::new(end).ok_or(Stop::Allocation(end))?;
        let store = memory.store;
        store.write(register::TRAIL, [trail.0, 0, heap.0, choices.0]);
        store.write(register::LIMITS, [trail.1, u32::MAX, heap.1, choices.1]);
        store.put(register::INEQUATIONS, NO_INEQUATIONS);
        store.push_choice(Label::EXHAUSTED, 0, 0);
        Ok(Self {
            store,
            tables,
            signature: &tables.signature,
            code,
            settings,
            chart_top: chart.0,
            chart_limit: chart.1,
            jobs: Vec::new(),
            meets: Box::new([(u32::MAX, None); _]),
            fired: Vec::new(),
            steps: 0,
            fuel,
            is_full: false,
            bottom: store.get(register::CHOICE),
            _memory: memory,
        })
    }

    /// Undoes all that has been done since the last call. The chart stays.
    pub(super) fn begin(&mut self) {
        self.store.put(register::CHOICE, self.bottom);
        self.backtrack();
        self.store.put(register::CHOICE, self.bottom);
    }

    /// Starts to count towards the limits anew.
    pub(super) fn reset(&mut self) {
        self.begin();
        self.store.put(register::FUEL, 0);
        (self.steps, self.is_full) = (0, false);
    }

    pub(super) fn steps(&self) -> u64 {
        self.steps - u64::from(self.store.get(register::FUEL))
    }

    /// Runs until the label is no block.
    #[inline]
    pub(super) fn run(&mut self, mut label: Label) -> Result<Label, Stop> {
        while label.is_block() {
            if self.store.get(register::FUEL) == 0 {
                self.refuel()?;
            }
            let code = self.code;
            label = code.run(self, label);
        }
        if self.is_full { Err(self.out_of_memory()) } else { Ok(label) }
    }

    fn refuel(&mut self) -> Result<(), Stop> {
        if self.is_full || !self.store.has_room() {
            return Err(self.out_of_memory());
        }
        let fuel = self.settings.step_limit.saturating_sub(self.steps).min(self.fuel);
        self.steps += fuel;
        self.store.put(register::FUEL, fuel as u32);
        if fuel == 0 { Err(Stop::Steps(self.settings.step_limit)) } else { Ok(()) }
    }

    pub(super) fn out_of_memory(&self) -> Stop {
        Stop::Memory(self.settings.memory_limit)
    }

    /// Ends the search at the next step. Returns false, for the helper to fail with.
    #[cold]
    pub(super) fn overflow(&mut self) -> bool {
        self.steps = self.steps();
        self.store.put(register::FUEL, 0);
        self.is_full = true;
        false
    }

    /// Whether the heap can take so many words at once.
    pub(super) fn has_heap(&self, words: usize) -> bool {
        let limit = self.store.get(register::LIMITS + (register::HEAP - register::TRAIL));
        words <= (limit.saturating_sub(self.store.get(register::HEAP)) / WORD) as usize
    }

    /// Pops the latest choice point, returns to its state, and tells where it leads.
    #[inline]
    pub fn backtrack(&mut self) -> Label {
        let store = self.store;
        let top = store.get(register::CHOICE);
        let [label, frame, trail, daughters, heap] = store.read(top);
        store.undo(trail);
        store.write(register::TRAIL, [trail, daughters, heap, top - choice::SIZE, frame]);
        Label(label)
    }

    /// Makes the frame of a call that returns to `next`, and makes it current.
    #[inline]
    pub fn enter(&mut self, frame_words: u32, caller: u32, next: Label) -> u32 {
        let frame = self.store.allocate(frame_words);
        self.store.write(frame + frame::CALLER, [caller, next.0]);
        self.store.put(register::FRAME, frame);
        frame
    }

    /// Begins a call of a procedure that has at most one parameter.
    pub(super) fn call(
        &mut self,
        procedure: Procedure,
        argument: Option<u32>,
        next: Label,
    ) -> Label {
        let frame = self.enter(procedure.frame_words, self.store.get(register::FRAME), next);
        argument.inspect(|&cell| self.store.put(frame + frame::SLOTS, cell));
        procedure.entry
    }

    /// Calls the constraints that have fired, the last of which returns to `next`.
    pub fn wake(&mut self, mut next: Label) -> Label {
        self.store.put(register::FIRED, 0);
        for index in 0..self.fired.len() {
            let (constraint, node) = self.fired[index];
            if !self.store.has_room() {
                self.overflow();
                break;
            }
            next =
                self.call(self.tables.constraints[constraint as usize].procedure, Some(node), next);
        }
        self.fired.clear();
        next
    }

    /// The node at the end of a cell's links.
    #[inline(always)]
    pub fn node(&self, cell: u32) -> (u32, Header) {
        node(self.store, cell)
    }

    #[inline]
    pub fn type_of(&self, cell: u32) -> TypeId {
        self.node(cell).1.type_id()
    }
}

#[inline(always)]
pub(super) fn node(store: Store, mut cell: u32) -> (u32, Header) {
    loop {
        let word = store.get(cell);
        if !is_link(word) {
            return (cell, Header(word));
        }
        cell = word;
    }
}

/// What an interpreter needs, and generated code does for itself.
impl Machine<'_> {
    pub fn get(&self, address: u32) -> u32 {
        self.store.get(address)
    }

    pub fn put(&mut self, address: u32, word: u32) {
        self.store.put(address, word);
    }

    /// Writes so that backtracking undoes it.
    pub fn set(&mut self, address: u32, word: u32) {
        self.store.set(address, word);
    }

    pub fn allocate(&mut self, words: u32) -> u32 {
        self.store.allocate(words)
    }

    pub fn push_choice(&mut self, alternative: Label) {
        self.store.push_choice(alternative, self.store.get(register::FRAME), 0);
    }
}
