//! The block of memory that holds a graph, its trail and its choice points.
//!
//! Reads and writes are not checked, except in debug builds. Every address comes from
//! [`layout`](super::layout), from the compiler's tables, or from an allocation here; and each
//! stack has enough slack above its limit for all that can happen between two calls of
//! [`Store::has_room`].

use std::ptr::NonNull;

use super::layout::{self, TRAIL_ENTRY, WORD, choice, register, row};
use super::tables::Tables;
use super::value::{Label, Row, Value};

/// A view of an [`Arena`], which must outlive it.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Store(NonNull<u8>);

impl Store {
    #[inline(always)]
    fn word(self, address: u32) -> *mut u32 {
        // SAFETY: the address lies in the arena, for the reasons at the top of this file.
        unsafe {
            let size = self.0.add(register::STORE_SIZE as usize).cast::<u32>();
            debug_assert!(address.is_multiple_of(WORD) && address < size.read());
            self.0.as_ptr().add(address as usize).cast()
        }
    }

    #[inline(always)]
    pub(super) fn get(self, address: u32) -> u32 {
        // SAFETY: `word` is in the arena, which is initialised and belongs to this thread.
        unsafe { self.word(address).read() }
    }

    /// Writes without the trail: for registers, and for records newer than every choice point.
    #[inline(always)]
    pub(super) fn put(self, address: u32, word: u32) {
        // SAFETY: as in `get`.
        unsafe { self.word(address).write(word) }
    }

    /// Writes so that backtracking undoes it.
    #[inline(always)]
    pub(super) fn set(self, address: u32, word: u32) {
        let (top, old) = (self.get(register::TRAIL), self.get(address));
        self.write(top, [address, old]);
        self.put(register::TRAIL, top + TRAIL_ENTRY);
        self.put(address, word);
    }

    #[inline(always)]
    pub(super) fn read<const N: usize>(self, address: u32) -> [u32; N] {
        // SAFETY: as in `get`; a record lies in the arena whole.
        unsafe { self.word(address).cast::<[u32; N]>().read() }
    }

    #[inline(always)]
    pub(super) fn write<const N: usize>(self, address: u32, words: [u32; N]) {
        // SAFETY: as in `read`.
        unsafe { self.word(address).cast::<[u32; N]>().write(words) }
    }

    /// The words that follow a count at `address`.
    #[inline(always)]
    pub(super) fn list(
        self,
        address: u32,
    ) -> impl DoubleEndedIterator<Item = u32> + ExactSizeIterator + Clone {
        let count = self.word(address);
        // SAFETY: a list lies in the arena whole.
        (1..self.get(address) as usize + 1).map(move |index| unsafe { count.add(index).read() })
    }

    pub(super) fn sorted_list_has(self, address: u32, word: u32) -> bool {
        // SAFETY: a list lies in the arena whole, and nothing writes to it during the search.
        let words = unsafe {
            std::slice::from_raw_parts(self.word(address).add(1), self.get(address) as usize)
        };
        words.binary_search(&word).is_ok()
    }

    #[inline(always)]
    pub(super) fn allocate(self, words: u32) -> u32 {
        let address = self.get(register::HEAP);
        self.put(register::HEAP, address + words * WORD);
        address
    }

    #[inline(always)]
    pub(super) fn record<const N: usize>(self, words: [u32; N]) -> u32 {
        let address = self.allocate(N as u32);
        self.write(address, words);
        address
    }

    /// Copies a record of any size to the heap, if it fits.
    pub(super) fn copy_in(self, words: &[u32]) -> Option<u32> {
        let limit = self.get(register::LIMITS + (register::HEAP - register::TRAIL));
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

    #[inline(always)]
    pub(super) fn has_room(self) -> bool {
        let (tops, limits) = (self.read::<4>(register::TRAIL), self.read::<4>(register::LIMITS));
        (0..4).fold(true, |room, stack| room & (tops[stack] < limits[stack]))
    }

    #[inline(always)]
    pub(super) fn push_choice(self, label: Label, frame: u32, classes: u32) {
        let top = self.get(register::CHOICE) + choice::SIZE;
        let [trail, rows, heap] = self.read(register::TRAIL);
        self.write(top, [label.0, frame, trail, rows, heap, classes]);
        self.put(register::CHOICE, top);
    }

    #[inline(always)]
    pub(super) fn pop_choice(self) {
        self.put(register::CHOICE, self.get(register::CHOICE) - choice::SIZE);
    }

    /// Returns to the state in which `choice` was pushed, and leaves it on top.
    #[inline]
    pub(super) fn restore(self, choice: u32) {
        let tops @ [trail, _, heap] = self.read(choice + choice::TOPS);
        let entries = (self.get(register::TRAIL) - trail) / TRAIL_ENTRY;
        let first = self.word(trail).cast::<[u32; 2]>();
        for entry in (0..entries as usize).rev() {
            // SAFETY: the entries lie between two tops of the trail.
            let [address, old] = unsafe { first.add(entry).read() };
            self.put(address, old);
        }
        self.erase_built_rows(heap);
        self.write(register::TRAIL, tops);
        self.put(register::CHOICE, choice);
        self.put(register::FRAME, self.get(choice + choice::FRAME));
    }

    pub(super) fn machine(self) -> *mut *mut () {
        self.word(register::MACHINE).cast()
    }
}

/// The bytes that each stack may fill: trail, rows, heap and choice points.
#[derive(Clone, Copy, Debug)]
pub(super) struct Capacity([u64; 4]);

impl Capacity {
    /// What a search starts with, if it may have `limit` bytes.
    pub fn initial(limit: u64) -> Self {
        let usual = Self([1 << 19, 1 << 22, 1 << 20, 1 << 18]);
        if usual.bytes() <= limit { usual } else { Self(usual.0.map(|bytes| bytes >> 12)) }
    }

    pub fn bytes(self) -> u64 {
        self.0.iter().sum()
    }
}

/// Owns the memory of a [`Store`]. Pages that are never touched cost nothing.
pub(super) struct Arena {
    bytes: usize,
    store: Store,
    capacity: Capacity,
    /// Where the slack of each stack ends.
    ends: [u64; 4],
    /// The choice point below all others, which restores the empty store.
    pub bottom: u32,
}

/// The most that one step of compiled code takes of each stack; a row takes its own size.
const STEP_BYTES: [u64; 4] = [8 * TRAIL_ENTRY as u64, 0, 128, choice::SIZE as u64];
/// Covers what a helper does to one row between two checks.
const HELPER_STEPS: u64 = 512;
/// An object's value holds its address in 31 bits.
const MAX_BYTES: u64 = 1 << 31;

impl Arena {
    pub fn new(tables: &Tables, capacity: Capacity) -> Option<Self> {
        let row_size = row::size(tables.direct_attributes);
        let mut step_bytes = STEP_BYTES;
        step_bytes[1] = row_size.into();
        let steps = u64::from(tables.longest_run) + u64::from(tables.frame_slots) + HELPER_STEPS;
        let (mut starts, mut limits, mut ends) = ([0; 4], [0; 4], [0; 4]);
        let mut end = u64::from(layout::STATICS) + tables.statics.len() as u64 * u64::from(WORD);
        for stack in 0..4 {
            let start = end.next_multiple_of(64);
            end = start + capacity.0[stack] + steps * step_bytes[stack];
            ends[stack] = end;
            (starts[stack], limits[stack]) = (start as u32, (start + capacity.0[stack]) as u32);
        }
        if end + 64 >= MAX_BYTES {
            return None;
        }
        let bytes = end as usize + 64;
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // Not `calloc`, which clears every page of a block that it reuses.
        // SAFETY: this maps new memory, aligned to a page, and writes within it.
        let base = unsafe {
            let block = libc::mmap(std::ptr::null_mut(), bytes, access, flags, -1, 0);
            let base = NonNull::new(block.cast::<u8>()).filter(|_| block != libc::MAP_FAILED)?;
            base.add(register::STORE_SIZE as usize).cast::<u32>().write(end as u32);
            base
        };
        let store = Store(base);
        store.write(register::TRAIL, starts);
        store.write(register::LIMITS, limits);
        store.put(register::ROW_SIZE, row_size);
        store.put(register::FIRST_ROW, starts[1]);
        store.put(register::DIRECT_ATTRIBUTES, tables.direct_attributes);
        write_constants(store, &tables.statics);
        store.push_choice(Label::EXHAUSTED, 0, choice::RUNNING);
        Some(Self { bytes, store, capacity, ends, bottom: store.get(register::CHOICE) })
    }

    pub fn store(&self) -> Store {
        self.store
    }

    /// Tests the argument at the top of this file, when a search has ended for want of room.
    pub fn assert_slack_sufficed(&self) {
        let tops = self.store.read::<4>(register::TRAIL);
        let fits = |(top, end)| u64::from(top + choice::SIZE) <= end;
        assert!(tops.into_iter().zip(self.ends).all(fits), "a stack has overrun its slack");
    }

    /// A capacity with more room in the stacks that are filling up, within `limit` bytes.
    pub fn larger_capacity(&self, limit: u64) -> Option<Capacity> {
        let tops = self.store.read::<4>(register::TRAIL);
        let limits = self.store.read::<4>(register::LIMITS);
        let free = |stack: usize| u64::from(limits[stack].saturating_sub(tops[stack]));
        let grown = |eighths: u64| {
            Capacity(std::array::from_fn(|stack| {
                let bytes = self.capacity.0[stack];
                bytes.max((bytes - free(stack).min(bytes)) * eighths / 8)
            }))
        };
        [64, 32, 16, 10].into_iter().map(grown).find(|capacity| capacity.bytes() <= limit)
    }
}

fn write_constants(store: Store, statics: &[u32]) {
    store.write(layout::ALL_CLOSED, [u32::MAX; layout::SET_WORDS as usize]);
    store.put(layout::NONE_CELL, Value::NONE.0);
    for closed in [Row::NONE, Row::ATOM] {
        store.put(closed.field(row::CLOSED), layout::ALL_CLOSED);
        store.put(closed.field(row::OWNER), layout::NONE_CELL);
    }
    for (index, &word) in (0..).zip(statics) {
        store.put(layout::STATICS + index * WORD, word);
    }
}

impl Drop for Arena {
    fn drop(&mut self) {
        // SAFETY: the block was mapped with this size.
        unsafe { libc::munmap(self.store.0.as_ptr().cast(), self.bytes) };
    }
}

// SAFETY: an arena is plain memory with one owner, and its views live in that same owner.
unsafe impl Send for Arena {}
// SAFETY: a view moves between threads only together with its arena.
unsafe impl Send for Store {}
