//! The block of memory in which a unification machine keeps its graph, trail and choice points.
//!
//! It is made of 32-bit words, addressed by byte offset, so that every target shares one layout.
//! Reads and writes are not checked, except in debug builds. Every address comes from a language's
//! layout, from the compiler's tables, or from an allocation here; and each stack has enough slack
//! above its limit for all that can happen between two calls of `has_room`.

use std::ptr::NonNull;

pub const WORD: u32 = 4;
/// A trail entry is the address of a word, then its old value.
pub const TRAIL_ENTRY: u32 = 8;

/// The registers of every machine. The other words below 256 are the language's.
pub mod register {
    /// A pointer to the machine, for the runtime's helpers.
    pub const MACHINE: u32 = 128;
    /// The tops of four stacks start here. The second is the language's own.
    pub const TRAIL: u32 = 136;
    pub const HEAP: u32 = 144;
    pub const CHOICE: u32 = 148;
    /// The environment of the running code.
    pub const FRAME: u32 = 152;
    /// Where each of the four stacks counts as full.
    pub const LIMITS: u32 = 176;
    pub const STORE_SIZE: u32 = 192;
}

/// Offsets in a choice point.
pub mod choice {
    pub const LABEL: u32 = 0;
    pub const FRAME: u32 = 4;
    /// The tops of the first three stacks.
    pub const TOPS: u32 = 8;
    /// A word for the language.
    pub const NOTE: u32 = 20;
    pub const SIZE: u32 = 24;
}

/// A view of a [`Memory`], which must outlive it.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Store(NonNull<u8>);

impl Store {
    #[inline(always)]
    pub(crate) fn word(self, address: u32) -> *mut u32 {
        // SAFETY: the address lies in the arena, for the reasons at the top of this file.
        unsafe {
            let size = self.0.add(register::STORE_SIZE as usize).cast::<u32>();
            debug_assert!(address.is_multiple_of(WORD) && address < size.read());
            self.0.as_ptr().add(address as usize).cast()
        }
    }

    #[inline(always)]
    pub(crate) fn get(self, address: u32) -> u32 {
        // SAFETY: `word` is in the arena, which is initialised and belongs to this thread.
        unsafe { self.word(address).read() }
    }

    /// Writes without the trail: for registers, and for records newer than every choice point.
    #[inline(always)]
    pub(crate) fn put(self, address: u32, word: u32) {
        // SAFETY: as in `get`.
        unsafe { self.word(address).write(word) }
    }

    /// Writes so that backtracking undoes it.
    #[inline(always)]
    pub(crate) fn set(self, address: u32, word: u32) {
        let (top, old) = (self.get(register::TRAIL), self.get(address));
        self.write(top, [address, old]);
        self.put(register::TRAIL, top + TRAIL_ENTRY);
        self.put(address, word);
    }

    #[inline(always)]
    pub(crate) fn read<const N: usize>(self, address: u32) -> [u32; N] {
        // SAFETY: as in `get`; a record lies in the arena whole.
        unsafe { self.word(address).cast::<[u32; N]>().read() }
    }

    #[inline(always)]
    pub(crate) fn write<const N: usize>(self, address: u32, words: [u32; N]) {
        // SAFETY: as in `read`.
        unsafe { self.word(address).cast::<[u32; N]>().write(words) }
    }

    #[inline(always)]
    pub(crate) fn allocate(self, words: u32) -> u32 {
        let address = self.get(register::HEAP);
        self.put(register::HEAP, address + words * WORD);
        address
    }

    #[inline(always)]
    pub(crate) fn record<const N: usize>(self, words: [u32; N]) -> u32 {
        let address = self.allocate(N as u32);
        self.write(address, words);
        address
    }

    #[inline(always)]
    pub(crate) fn has_room(self) -> bool {
        let (tops, limits) = (self.read::<4>(register::TRAIL), self.read::<4>(register::LIMITS));
        (0..4).fold(true, |room, stack| room & (tops[stack] < limits[stack]))
    }

    #[inline(always)]
    pub(crate) fn push_choice(self, label: impl Into<u32>, frame: u32, note: u32) {
        let top = self.get(register::CHOICE) + choice::SIZE;
        let [trail, own, heap] = self.read(register::TRAIL);
        self.write(top, [label.into(), frame, trail, own, heap, note]);
        self.put(register::CHOICE, top);
    }

    #[inline(always)]
    pub(crate) fn pop_choice(self) {
        self.put(register::CHOICE, self.get(register::CHOICE) - choice::SIZE);
    }

    /// Undoes the writes since the trail's top was `trail`, and leaves the registers as they are.
    #[inline(always)]
    pub(crate) fn undo(self, trail: u32) {
        let entries = (self.get(register::TRAIL) - trail) / TRAIL_ENTRY;
        let first = self.word(trail).cast::<[u32; 2]>();
        for entry in (0..entries as usize).rev() {
            // SAFETY: the entries lie between two tops of the trail.
            let [address, old] = unsafe { first.add(entry).read() };
            self.put(address, old);
        }
    }

    pub(crate) fn machine(self) -> *mut *mut () {
        self.word(register::MACHINE).cast()
    }
}

/// Owns the memory of a [`Store`], all zeros at first. Pages that are never touched cost nothing.
pub(crate) struct Memory {
    bytes: usize,
    pub store: Store,
}

impl Memory {
    /// An address has 31 bits.
    const MAX_BYTES: u64 = 1 << 31;

    /// `bytes` must cover the registers.
    pub fn new(bytes: u64) -> Option<Self> {
        if bytes + 64 >= Self::MAX_BYTES {
            return None;
        }
        let (size, bytes) = (bytes as u32, bytes as usize + 64);
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // Not `calloc`, which clears every page of a block that it reuses.
        // SAFETY: this maps new memory, aligned to a page, and writes within it.
        unsafe {
            let block = libc::mmap(std::ptr::null_mut(), bytes, access, flags, -1, 0);
            let base = NonNull::new(block.cast::<u8>()).filter(|_| block != libc::MAP_FAILED)?;
            base.add(register::STORE_SIZE as usize).cast::<u32>().write(size);
            Some(Self { bytes, store: Store(base) })
        }
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        // SAFETY: the block was mapped with this size.
        unsafe { libc::munmap(self.store.0.as_ptr().cast(), self.bytes) };
    }
}

// SAFETY: this is plain memory with one owner, and its views live in that same owner.
unsafe impl Send for Memory {}
// SAFETY: a view moves between threads only together with its memory.
unsafe impl Send for Store {}
