//! Keeps `std`'s backtraces out of the runtime's archive, whose build alone sets `fufcc_archive`.
//!
//! Their reader of debug information would be a fifth of every library, and the archive has no
//! debug information to read. A panic's message still names its file and line.

use std::ffi::{c_int, c_void};

/// The unwinder's `_URC_END_OF_STACK`.
const END_OF_STACK: c_int = 5;

/// Stands in for the unwinder's function, and visits no frame. Link-time optimisation then finds
/// that `std`'s visitor is dead. The symbol is made local, so a host program keeps its backtraces.
#[unsafe(no_mangle)]
extern "C" fn _Unwind_Backtrace(_visit: *const c_void, _data: *mut c_void) -> c_int {
    END_OF_STACK
}
