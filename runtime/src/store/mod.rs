//! The block of memory in which a unification machine keeps its graph, trail and choice points.
//!
//! It is made of 32-bit words, addressed by byte offset, so that every target shares one layout.
//! Every address comes from a language's layout, from the compiler's tables, or from an allocation
//! here; and each stack has enough slack above its limit for all that can happen between two calls
//! of `has_room`. So reads and writes need no check. A store that safe code can hand any address
//! has `CHECKED` set, and debug builds check every store.

mod memory;

use std::ptr::NonNull;

pub(crate) use memory::{Guards, Memory};

/// The bytes in a word. Every address is a multiple of it.
pub const WORD: u32 = 4;
/// The bytes in an entry of the trail: the address of a word, then its old value.
pub const TRAIL_ENTRY: u32 = 8;

/// The addresses of the registers of every machine. The other words below 256 are the language's.
pub mod register {
    /// A pointer to the machine, for the runtime's helpers.
    pub const MACHINE: u32 = 128;
    /// The top of the trail. The tops of the language's own stack and of the next two follow it.
    pub const TRAIL: u32 = 136;
    /// The first free address of the heap.
    pub const HEAP: u32 = 144;
    /// The address of the latest choice point.
    pub const CHOICE: u32 = 148;
    /// The environment of the running code.
    pub const FRAME: u32 = 152;
    /// Four words, in the order of the tops: the address at which each stack counts as full.
    pub const LIMITS: u32 = 176;
    /// The size of the whole store in bytes, against which a checked store tests each address.
    pub const STORE_SIZE: u32 = 192;
}

/// Offsets in a choice point, in bytes.
pub mod choice {
    /// The label at which the search goes on when it backtracks to here.
    pub const LABEL: u32 = 0;
    /// The environment in which it goes on.
    pub const FRAME: u32 = 4;
    /// Three words: the tops of the trail, the language's own stack and the heap, at the push.
    pub const TOPS: u32 = 8;
    /// A word for the language.
    pub const NOTE: u32 = 20;
    /// The bytes in a choice point, and so the distance from one to the next.
    pub const SIZE: u32 = 24;
}

/// A view of a machine's memory, which must outlive it.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Store<const CHECKED: bool = false>(NonNull<u8>);

impl<const CHECKED: bool> Store<CHECKED> {
    /// The same memory, with a panic for any access outside it.
    #[inline(always)]
    pub(crate) fn checked(self) -> Store<true> {
        Store(self.0)
    }

    /// The place of `count` words that are to be read.
    #[inline(always)]
    pub(crate) fn words(self, address: u32, count: u32) -> *const u32 {
        if CHECKED || cfg!(debug_assertions) {
            // SAFETY: every store has its registers, and no checked write changes this one.
            let size = unsafe { self.0.add(register::STORE_SIZE as usize).cast::<u32>().read() };
            let end = u64::from(address) + u64::from(count) * u64::from(WORD);
            if !address.is_multiple_of(WORD) || end > size.into() {
                refuse(address);
            }
        }
        // SAFETY: the address lies in the store, for the reasons at the top of this file.
        unsafe { self.0.as_ptr().add(address as usize).cast() }
    }

    /// The place of `count` words that are to be written.
    #[inline(always)]
    pub(crate) fn words_mut(self, address: u32, count: u32) -> *mut u32 {
        let words = self.words(address, count);
        if CHECKED && register::STORE_SIZE.wrapping_sub(address) / WORD < count {
            refuse(address);
        }
        words.cast_mut()
    }

    #[inline(always)]
    pub(crate) fn get(self, address: u32) -> u32 {
        // SAFETY: the word is in the store, which is initialised and belongs to this thread.
        unsafe { self.words(address, 1).read() }
    }

    /// Writes without the trail: for registers, and for records newer than every choice point.
    #[inline(always)]
    pub(crate) fn put(self, address: u32, word: u32) {
        // SAFETY: as in `get`.
        unsafe { self.words_mut(address, 1).write(word) }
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
        // SAFETY: as in `get`; a record lies in the store whole.
        unsafe { self.words(address, N as u32).cast::<[u32; N]>().read() }
    }

    #[inline(always)]
    pub(crate) fn write<const N: usize>(self, address: u32, words: [u32; N]) {
        // SAFETY: as in `read`.
        unsafe { self.words_mut(address, N as u32).cast::<[u32; N]>().write(words) }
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
        let first = self.words(trail, entries * 2).cast::<[u32; 2]>();
        for entry in (0..entries as usize).rev() {
            // SAFETY: the entries lie between two tops of the trail.
            let [address, old] = unsafe { first.add(entry).read() };
            self.put(address, old);
        }
    }

    pub(crate) fn machine(self) -> *mut *mut () {
        self.words_mut(register::MACHINE, 2).cast()
    }
}

#[cold]
fn refuse(address: u32) -> ! {
    panic!("the address {address} is not that of a word which the machine may use")
}

// SAFETY: a view moves between threads only together with its memory.
unsafe impl<const CHECKED: bool> Send for Store<CHECKED> {}
