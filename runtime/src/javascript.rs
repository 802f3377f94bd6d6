//! What a WebAssembly module offers fufcc's JavaScript beside the C interface, and what it imports.

use std::ffi::{CString, c_char, c_void};
use std::time::Duration;

use crate::capi::{Status, Text};
use crate::fuf::printed_fd_to_json;

#[link(wasm_import_module = "fufcc")]
unsafe extern "C" {
    /// Since any fixed moment.
    safe fn milliseconds() -> f64;
    /// Every `FufCallback` of the host's. `data` tells which.
    fn callback(data: *mut c_void, first: Text, second: Text, reply: *mut c_void) -> Status;
    /// Is told the message of a panic, after which the instance traps.
    fn panicked(message: *const u8, length: usize);
}

pub(crate) fn time() -> Duration {
    Duration::from_micros((milliseconds() * 1000.0) as u64)
}

/// Is called once, before anything else.
#[unsafe(no_mangle)]
extern "C" fn fufcc_js_start() {
    std::panic::set_hook(Box::new(|panic| {
        let message = panic.to_string();
        // SAFETY: the host only reads these bytes.
        unsafe { panicked(message.as_ptr(), message.len()) }
    }));
}

/// Room for the host's texts, aligned for any value. Null if there is none.
#[unsafe(no_mangle)]
extern "C" fn fufcc_js_allocate(bytes: usize) -> *mut u64 {
    let mut words = std::mem::ManuallyDrop::new(Vec::new());
    match words.try_reserve_exact(bytes.div_ceil(8)) {
        Ok(()) => words.as_mut_ptr(),
        Err(_) => std::ptr::null_mut(),
    }
}

/// # Safety
///
/// [`fufcc_js_allocate`] must have given `start` for this many bytes.
#[unsafe(no_mangle)]
unsafe extern "C" fn fufcc_js_release(start: *mut u64, bytes: usize) {
    // SAFETY: the caller's promise.
    drop(unsafe { Vec::from_raw_parts(start, 0, bytes.div_ceil(8)) });
}

/// JavaScript cannot take the address of a function of its own.
#[unsafe(no_mangle)]
extern "C" fn fufcc_js_callback()
-> unsafe extern "C" fn(*mut c_void, Text, Text, *mut c_void) -> Status {
    callback
}

/// The JSON of a printed FD, or else the error's message, which never starts with `{`. The host
/// gives it to [`fufcc_js_release_text`].
///
/// # Safety
///
/// `text` must point at so many bytes.
#[unsafe(no_mangle)]
unsafe extern "C" fn fufcc_js_fd_to_json(text: *const u8, length: usize) -> *mut c_char {
    // SAFETY: the caller's promise.
    let text = String::from_utf8_lossy(unsafe { std::slice::from_raw_parts(text, length) });
    let answer = printed_fd_to_json(&text).unwrap_or_else(|error| error.message);
    CString::new(answer).unwrap_or_default().into_raw()
}

/// # Safety
///
/// `text` must be a `CString` that this module gave away.
#[unsafe(no_mangle)]
unsafe extern "C" fn fufcc_js_release_text(text: *mut c_char) {
    // SAFETY: the caller's promise.
    drop(unsafe { CString::from_raw(text) });
}
