//! All that the machines ask of the system: blocks of memory, and the processor's clock.

#[cfg(all(unix, fufcc_archive))]
mod archive;
#[cfg(any(target_arch = "wasm32", test))]
mod free_pages;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(target_arch = "wasm32", path = "wasm.rs")]
#[cfg_attr(not(any(unix, target_arch = "wasm32")), path = "portable.rs")]
mod system;

pub(crate) use system::{Block, processor_time};

/// A multiple of every system's page size.
pub(crate) const PAGE_BYTES: u32 = 64 << 10;
