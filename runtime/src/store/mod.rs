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
///
/// The busiest lie below 128, where x86 needs one byte for an address and not four.
pub mod register {
    /// A pointer to the machine, for the runtime's helpers.
    pub const MACHINE: u32 = 56;
    /// The top of the trail. The tops of the language's own stack and of the next two follow it.
    pub const TRAIL: u32 = 64;
    /// The first free address of the heap.
    pub const HEAP: u32 = 72;
    /// The address of the latest choice point.
    pub const CHOICE: u32 = 76;
    /// The environment of the running code.
    pub const FRAME: u32 = 80;
    /// Four words, in the order of the tops: the address at which each stack counts as full.
    pub const LIMITS: u32 = 96;
    /// The size of the whole store in bytes, against which a checked store tests each address.
    pub const STORE_SIZE: u32 = 128;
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

    /// The word at `offset` in the record at `address`.
    #[inline(always)]
    pub(crate) fn field(self, address: u32, offset: u32) -> u32 {
        self.get(within(address, offset))
    }

    /// The word whose address is `tag` less than `tagged`.
    #[inline(always)]
    pub(crate) fn get_before(self, tagged: u32, tag: u32) -> u32 {
        if CHECKED || cfg!(debug_assertions) {
            return self.get(tagged - tag);
        }
        // SAFETY: as in `get`.
        unsafe { self.0.add(tagged as usize - tag as usize).cast().read() }
    }

    /// The word at `index` in the array at `address`.
    #[inline(always)]
    pub(crate) fn element(self, address: u32, index: u32) -> u32 {
        // SAFETY: as in `read`.
        unsafe { self.words(address, index + 1).add(index as usize).read() }
    }

    /// Writes such a word, without the trail.
    #[inline(always)]
    pub(crate) fn put_element(self, address: u32, index: u32, word: u32) {
        // SAFETY: as in `read`.
        unsafe { self.words_mut(address, index + 1).add(index as usize).write(word) }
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
        self.replace(address, self.get(address), word);
    }

    /// The same, for a word that is known to hold `old`.
    #[inline(always)]
    pub(crate) fn replace(self, address: u32, old: u32, word: u32) {
        self.replace_all([(address, old, word)]);
    }

    /// The same for several words, with one move of the trail's top.
    #[inline(always)]
    pub(crate) fn replace_all<const N: usize>(self, changes: [(u32, u32, u32); N]) {
        let top = self.get(register::TRAIL);
        self.put(register::TRAIL, top + N as u32 * TRAIL_ENTRY);
        for (index, (address, old, word)) in changes.into_iter().enumerate() {
            self.write(within(top, index as u32 * TRAIL_ENTRY), [address, old]);
            self.put(address, word);
        }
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

    /// A register, read on its own. A wider load would stall on the narrow writes just before it.
    #[inline(always)]
    fn top(self, register: u32) -> u32 {
        // SAFETY: as in `get`.
        unsafe { self.words(register, 1).read_volatile() }
    }

    /// The tops of the trail, the language's own stack and the heap.
    #[inline(always)]
    fn tops(self) -> [u32; 3] {
        std::array::from_fn(|stack| self.top(register::TRAIL + stack as u32 * WORD))
    }

    #[inline(always)]
    pub(crate) fn has_room(self) -> bool {
        (0..4).all(|stack| {
            self.top(register::TRAIL + stack * WORD) < self.get(register::LIMITS + stack * WORD)
        })
    }

    #[inline(always)]
    pub(crate) fn heap_limit(self) -> u32 {
        self.get(register::LIMITS + (register::HEAP - register::TRAIL))
    }

    #[inline(always)]
    pub(crate) fn push_choice(self, label: impl Into<u32>, frame: u32, note: u32) {
        let top = self.get(register::CHOICE) + choice::SIZE;
        let [trail, own, heap] = self.tops();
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

    /// Writes zero in the words that have been written since the trail's top was `trail`.
    #[inline(always)]
    pub(crate) fn clear_trailed(self, trail: u32) {
        let entries = (self.get(register::TRAIL) - trail) / TRAIL_ENTRY;
        // SAFETY: the entries lie between two tops of the trail, and none is about the trail.
        let entries: &[[u32; 2]] = unsafe {
            std::slice::from_raw_parts(self.words(trail, entries * 2).cast(), entries as usize)
        };
        let (batches, rest) = entries.as_chunks::<8>();
        let clear = |&[address, _]: &[u32; 2]| self.put(address, 0);
        batches.iter().for_each(|batch| batch.iter().for_each(clear));
        rest.iter().for_each(clear);
    }

    pub(crate) fn machine(self) -> *mut *mut () {
        self.words_mut(register::MACHINE, 2).cast()
    }
}

/// The address at `offset` in a record. Told that it cannot wrap, the compiler folds it in a load.
#[inline(always)]
pub(crate) const fn within(address: u32, offset: u32) -> u32 {
    match cfg!(debug_assertions) {
        true => address + offset,
        // SAFETY: a record lies in the store, whose addresses have 31 bits.
        false => unsafe { address.unchecked_add(offset) },
    }
}

#[cold]
fn refuse(address: u32) -> ! {
    panic!("the address {address} is not that of a word which the machine may use")
}

// SAFETY: a view moves between threads only together with its memory.
unsafe impl<const CHECKED: bool> Send for Store<CHECKED> {}
