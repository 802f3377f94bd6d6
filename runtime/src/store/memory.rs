//! The memory behind a store: what is fixed, then four stacks, each followed by a guard.

use super::{Store, register};
use crate::platform::{Block, PAGE_BYTES};

/// Owns the memory of a [`Store`], which is all zeros at first.
pub(crate) struct Memory {
    block: Block,
    /// Where each stack starts.
    pub starts: [u32; 4],
}

/// Whether a stack that overruns its slack ends the process, and so cannot damage the next.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Guards {
    Trap,
    /// For a checked store, whose every address must be safe to use.
    None,
}

impl Memory {
    /// An address has 31 bits.
    const MAX_BYTES: u64 = 1 << 31;

    /// `fixed` bytes, which must cover the registers, and then stacks of these sizes.
    pub fn new(fixed: u64, stacks: [u64; 4], guards: Guards) -> Option<Self> {
        let page = u64::from(PAGE_BYTES);
        let (mut starts, mut ends, mut size) = ([0; 4], [0; 4], fixed);
        for (stack, bytes) in stacks.into_iter().enumerate() {
            // A stack starts on a cache line, and ends at its guard.
            let bytes = bytes.checked_next_multiple_of(64)?;
            let end = size.checked_add(bytes)?.checked_next_multiple_of(page)?;
            (starts[stack], ends[stack]) = ((end - bytes) as u32, end as u32);
            size = end.checked_add(page).filter(|&size| size < Self::MAX_BYTES)?;
        }
        let mut block = Block::new(size as usize)?;
        if guards == Guards::Trap {
            ends.into_iter().try_for_each(|end| block.guard(end))?;
        }
        // SAFETY: the block covers the registers.
        unsafe { block.start.add(register::STORE_SIZE as usize).cast::<u32>().write(size as u32) };
        Some(Self { block, starts })
    }

    pub fn store<const CHECKED: bool>(&self) -> Store<CHECKED> {
        Store(self.block.start)
    }
}

// SAFETY: this is plain memory with one owner, and its views live in that same owner.
unsafe impl Send for Memory {}

#[cfg(test)]
mod tests {
    use super::*;

    const STACKS: [u64; 4] = [64, 1 << 16, 4032, 3 << 20];

    /// The kernel reports a bad address where a read of our own would end the process.
    #[cfg(unix)]
    fn is_readable(memory: &Memory, address: u64) -> bool {
        let (word, mut pipe) = (memory.store::<true>().words(address as u32, 1), [0; 2]);
        // SAFETY: the calls use only the pipe that the first one makes.
        unsafe {
            assert_eq!(libc::pipe(pipe.as_mut_ptr()), 0);
            let written = libc::write(pipe[1], word.cast(), 4);
            pipe.into_iter().for_each(|end| _ = libc::close(end));
            written == 4
        }
    }

    #[test]
    #[cfg(unix)]
    fn the_word_after_each_stack_is_guarded() {
        for guards in [Guards::Trap, Guards::None] {
            let memory = Memory::new(256, STACKS, guards).unwrap();
            for (start, bytes) in memory.starts.map(u64::from).into_iter().zip(STACKS) {
                assert!(is_readable(&memory, start) && is_readable(&memory, start + bytes - 4));
                assert_eq!(is_readable(&memory, start + bytes), guards == Guards::None);
            }
        }
    }

    #[test]
    fn a_size_beyond_the_addresses_is_refused() {
        for bytes in [1 << 29, u64::MAX / 4, u64::MAX - 64, u64::MAX] {
            assert!(Memory::new(256, [bytes; 4], Guards::Trap).is_none(), "{bytes}");
        }
    }
}
