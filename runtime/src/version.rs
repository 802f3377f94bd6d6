//! Lets a C program ask which runtime it has linked.

use std::ffi::c_char;

/// The version of fufcc, as a static C string.
#[unsafe(no_mangle)]
pub extern "C" fn fufcc_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
