//! WebAssembly has no page protection, and no clock but its host's. Its memory never shrinks.

use std::arch::wasm32::memory_grow;
use std::ptr::NonNull;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::PAGE_BYTES;
use super::free_pages::FreePages;

const PAGE: usize = PAGE_BYTES as usize;

/// Memory that is all zeros at first. It is not the allocator's, which would clear every page, and
/// so make the host supply them all.
pub(crate) struct Block {
    pub start: NonNull<u8>,
    pages: usize,
}

fn free_pages() -> MutexGuard<'static, FreePages> {
    static FREE: Mutex<FreePages> = Mutex::new(FreePages::new());
    FREE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Block {
    pub fn new(bytes: usize) -> Option<Self> {
        let pages = bytes.div_ceil(PAGE).max(1);
        let used = free_pages().take(pages);
        let first =
            used.or_else(|| Some(memory_grow::<0>(pages)).filter(|&it| it != usize::MAX))?;
        let start = NonNull::new(std::ptr::with_exposed_provenance_mut(first * PAGE))?;
        if used.is_some() {
            // SAFETY: these pages were a block's, and are now this one's.
            unsafe { start.write_bytes(0, bytes) };
        }
        Some(Self { start, pages })
    }

    /// The page stays as it is: an unused gap.
    pub fn guard(&mut self, _offset: u32) -> Option<()> {
        Some(())
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        let first = self.start.addr().get() / PAGE;
        free_pages().give(first..first + self.pages);
    }
}

/// Without a host to ask, time stands still, so only the other limits end a search.
pub(crate) fn processor_time() -> Duration {
    #[cfg(feature = "javascript")]
    return crate::javascript::time();
    #[cfg(not(feature = "javascript"))]
    Duration::ZERO
}
