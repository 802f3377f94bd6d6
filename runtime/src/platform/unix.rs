//! Mapped memory, and the thread's own clock.

#![allow(clippy::disallowed_methods)]

use std::ptr::NonNull;
use std::time::Duration;

use super::PAGE_BYTES;

/// Memory that is all zeros at first. Pages that are never touched cost nothing.
pub(crate) struct Block {
    pub start: NonNull<u8>,
    bytes: usize,
}

impl Block {
    pub fn new(bytes: usize) -> Option<Self> {
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // Not `calloc`, which clears every page of a block that it reuses.
        // SAFETY: this maps new memory, and disturbs none.
        let start = unsafe { libc::mmap(std::ptr::null_mut(), bytes, access, flags, -1, 0) };
        NonNull::new(start.cast())
            .filter(|_| start != libc::MAP_FAILED)
            .map(|start| Self { start, bytes })
    }

    /// Makes any access to the page at `offset` end the process. `None` if the system refuses.
    pub fn guard(&mut self, offset: u32) -> Option<()> {
        let (offset, bytes) = (offset as usize, PAGE_BYTES as usize);
        assert!(offset + bytes <= self.bytes);
        // SAFETY: the page lies in this block.
        let status = unsafe {
            libc::mprotect(self.start.add(offset).as_ptr().cast(), bytes, libc::PROT_NONE)
        };
        (status == 0).then_some(())
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        // SAFETY: the block was mapped with this size.
        unsafe { libc::munmap(self.start.as_ptr().cast(), self.bytes) };
    }
}

/// Unlike the time of day, this does not depend on what else the computer is doing.
pub(crate) fn processor_time() -> Duration {
    // SAFETY: all zeros is a `timespec`, and the call writes only to that.
    let time = unsafe {
        let mut time = std::mem::zeroed();
        libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time);
        time
    };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}
