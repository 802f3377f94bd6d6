//! For a system with neither page protection nor a clock.

use std::alloc::{Layout, alloc_zeroed, dealloc};
use std::ptr::NonNull;
use std::time::Duration;

/// Memory that is all zeros at first.
pub(crate) struct Block {
    pub start: NonNull<u8>,
    layout: Layout,
}

impl Block {
    pub fn new(bytes: usize) -> Option<Self> {
        let layout = Layout::from_size_align(bytes.max(1), 64).ok()?;
        // SAFETY: the size is not zero.
        NonNull::new(unsafe { alloc_zeroed(layout) }).map(|start| Self { start, layout })
    }

    /// The page stays as it is: an unused gap.
    pub fn guard(&mut self, _offset: u32) -> Option<()> {
        Some(())
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        // SAFETY: the block was allocated with this layout.
        unsafe { dealloc(self.start.as_ptr(), self.layout) };
    }
}

/// Time stands still, so only the limits on steps and memory end a search.
pub(crate) fn processor_time() -> Duration {
    Duration::ZERO
}
