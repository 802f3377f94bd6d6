//! FUF's use of the [`Store`]: its four stacks, its lists, and its rows on backtracking.

use std::array::from_fn;

use super::layout::{self, TRAIL_ENTRY, WORD, choice, register, row};
use super::value::{Label, Row, Value};
use crate::fuf::tables::Tables;
pub use crate::store::Store;
use crate::store::{Guards, Memory, within};

impl Store {
    /// The words that follow a count at `address`.
    #[inline(always)]
    pub(crate) fn list(
        self,
        address: u32,
    ) -> impl DoubleEndedIterator<Item = u32> + ExactSizeIterator + Clone {
        self.list_words(address).iter().copied()
    }

    #[inline(always)]
    pub(super) fn list_words<'s>(self, address: u32) -> &'s [u32] {
        self.slice(within(address, WORD), self.get(address))
    }

    /// So many words of one record, or of one stack below its top.
    #[inline(always)]
    pub(crate) fn slice<'s>(self, address: u32, count: u32) -> &'s [u32] {
        // SAFETY: they lie in the arena, and nothing writes to them until the search backtracks
        // over them.
        unsafe { std::slice::from_raw_parts(self.words(address, count), count as usize) }
    }

    pub(crate) fn sorted_list_has(self, address: u32, word: u32) -> bool {
        self.list_words(address).binary_search(&word).is_ok()
    }

    /// Copies a record of any size to the heap, if it fits.
    pub(crate) fn copy_in(self, words: &[u32]) -> Option<u32> {
        let limit = self.heap_limit();
        if words.len() as u64 * u64::from(WORD) + u64::from(self.get(register::HEAP))
            > u64::from(limit)
        {
            // Records may lie above the limit already, and must not be handed out again.
            self.put(register::HEAP, limit.max(self.get(register::HEAP)));
            return None;
        }
        let address = self.allocate(words.len() as u32);
        (0..).zip(words).for_each(|(index, &word)| self.put(address + index * WORD, word));
        Some(address)
    }

    /// Returns to the state in which `choice` was pushed, and leaves it on top.
    #[inline(always)]
    pub(crate) fn restore(self, choice: u32) {
        let [trail, _, heap] = self.read(within(choice, choice::TOPS));
        // A branch often fails before it has changed anything.
        if trail != self.get(register::TRAIL) {
            self.take_back(trail, heap);
        }
        self.return_to(choice);
    }

    #[inline(never)]
    fn take_back(self, trail: u32, heap: u32) {
        self.undo(trail);
        self.erase_built_rows(heap);
    }

    /// The same for the choice point below all others, at which every word on the trail was zero.
    pub(crate) fn empty(self, bottom: u32) {
        let [trail, _, heap] = self.read(within(bottom, choice::TOPS));
        self.clear_trailed(trail);
        self.erase_built_rows(heap);
        self.return_to(bottom);
    }

    #[inline(always)]
    fn return_to(self, choice: u32) {
        self.write::<3>(register::TRAIL, self.read(within(choice, choice::TOPS)));
        self.put(register::CHOICE, choice);
        self.put(register::FRAME, self.field(choice, choice::FRAME));
    }
}

/// The bytes that each stack may fill: trail, rows, heap and choice points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Capacity([u64; 4]);

impl Capacity {
    /// What a search starts with, if it may have `limit` bytes.
    pub fn initial(limit: u64) -> Self {
        let usual = Self([1 << 19, 1 << 22, 1 << 20, 1 << 18]);
        if usual.bytes() <= limit { usual } else { Self(usual.0.map(|bytes| bytes >> 12)) }
    }

    pub fn bytes(self) -> u64 {
        self.0.iter().sum()
    }

    /// Whether all that fits in these stacks is sure to succeed within `limit` from the initial
    /// ones too. Growth gives no stack more than [`MOST_GROWTH`] times what it needs.
    pub fn is_far_below(self, limit: u64) -> bool {
        self.bytes() * MOST_GROWTH <= limit
    }
}

const MOST_GROWTH: u64 = 8;

/// A store, and the room in it.
pub(crate) struct Arena {
    memory: Memory,
    pub capacity: Capacity,
    /// Where the slack of each stack ends.
    ends: [u64; 4],
    /// The choice point below all others, which restores the empty store.
    pub bottom: u32,
    /// Where the stack of witnesses starts.
    pub witnesses: u32,
}

/// The most that one step of compiled code takes of each stack; a row takes its own size.
const STEP_BYTES: [u64; 4] = [8 * TRAIL_ENTRY as u64, 0, 128, choice::SIZE as u64];
/// Covers what a helper does to one row between two checks.
const HELPER_STEPS: u64 = 512;

impl Arena {
    pub fn new(tables: &Tables, capacity: Capacity) -> Option<Self> {
        let row_size = row::size(tables.direct_attributes);
        let mut step_bytes = STEP_BYTES;
        step_bytes[1] = row_size.into();
        let steps = u64::from(tables.longest_run) + u64::from(tables.frame_slots) + HELPER_STEPS;
        let fixed = u64::from(layout::STATICS) + tables.statics.len() as u64 * u64::from(WORD);
        let sizes = from_fn(|stack| capacity.0[stack] + steps * step_bytes[stack]);
        // A search that has no room for witnesses is only slower, so they grow with the heap alone.
        let witness_limit = fixed + capacity.0[2] / 512 * 64;
        let memory = Memory::new(witness_limit, sizes, Guards::Trap)?;
        let (store, starts) = (memory.store(), memory.starts);
        let limits: [u32; 4] = from_fn(|stack| starts[stack] + capacity.0[stack] as u32);
        let ends = from_fn(|stack| u64::from(starts[stack]) + sizes[stack]);
        store.write(register::TRAIL, starts);
        store.write(register::LIMITS, limits);
        store.put(register::WITNESS_LIMIT, witness_limit as u32);
        store.put(register::ROW_SIZE, row_size);
        store.put(register::FIRST_ROW, starts[1]);
        store.put(register::DIRECT_ATTRIBUTES, tables.direct_attributes);
        store.put(register::FIRST_RESPELLED, tables.atoms.first_respelled.0);
        write_constants(store, &tables.statics);
        store.push_choice(Label::EXHAUSTED, 0, choice::RUNNING);
        Some(Self {
            memory,
            capacity,
            ends,
            bottom: store.get(register::CHOICE),
            witnesses: fixed as u32,
        })
    }

    pub fn store(&self) -> Store {
        self.memory.store()
    }

    /// Tests that the stacks' slack is enough, when a search has ended for want of room.
    pub fn assert_slack_sufficed(&self) {
        let tops = self.store().read::<4>(register::TRAIL);
        let fits = |(top, end)| u64::from(top + choice::SIZE) <= end;
        assert!(tops.into_iter().zip(self.ends).all(fits), "a stack has overrun its slack");
    }

    /// A capacity with more room in the stacks that are filling up, within `limit` bytes.
    pub fn larger_capacity(&self, limit: u64) -> Option<Capacity> {
        let tops = self.store().read::<4>(register::TRAIL);
        let limits = self.store().read::<4>(register::LIMITS);
        let free = |stack: usize| u64::from(limits[stack].saturating_sub(tops[stack]));
        let grown = |eighths: u64| {
            Capacity(from_fn(|stack| {
                let bytes = self.capacity.0[stack];
                bytes.max((bytes - free(stack).min(bytes)) * eighths / 8)
            }))
        };
        [8 * MOST_GROWTH, 32, 16, 10]
            .into_iter()
            .map(grown)
            .find(|capacity| capacity.bytes() <= limit)
    }
}

fn write_constants(store: Store, statics: &[u32]) {
    for set in [layout::ALL_CLOSED, layout::NOTHING_OPEN] {
        store.write(set, [u32::MAX; layout::SET_WORDS as usize]);
    }
    store.put(layout::NONE_CELL, Value::NONE.0);
    for closed in [Row::NONE, Row::ATOM] {
        store.put(closed.field(row::CLOSED), layout::NOTHING_OPEN);
        store.put(closed.field(row::OWNER), layout::NONE_CELL);
    }
    for (index, &word) in (0..).zip(statics) {
        store.put(layout::STATICS + index * WORD, word);
    }
}
