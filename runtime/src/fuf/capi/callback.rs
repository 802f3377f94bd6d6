//! A C function as one of the machine's callbacks.

use std::ffi::{CString, c_char, c_void};

use super::functions::{FUNCTIONS, Functions};
use crate::capi::{Handle, Outcome, Status};
use crate::fuf::callbacks::Callback;

/// `FufReply`
pub(super) type ReplyHandle = Handle<Functions, Outcome<String>>;

/// `FufCallback`
pub(super) type HostFunction =
    unsafe extern "C" fn(*mut c_void, *const c_char, *const c_char, *mut ReplyHandle) -> Status;

/// # Safety
///
/// `function` must accept `data` for as long as the callback lives, on any thread that calls it.
pub(super) unsafe fn new(function: HostFunction, data: *mut c_void) -> Callback {
    let data = data.expose_provenance();
    Box::new(move |first, second| {
        let terminated = |text| CString::new(text).map_err(|_| "its argument has a NUL character");
        let (first, second) = (terminated(first)?, terminated(second)?);
        let silence = Status::BAD_ORDER.because("it returned without calling `fuf_reply`");
        let mut reply = Handle::new(&FUNCTIONS, Err(silence));
        let data = std::ptr::with_exposed_provenance_mut(data);
        // SAFETY: the promise of `new`; the other arguments outlive the call.
        let status = unsafe { function(data, first.as_ptr(), second.as_ptr(), &mut reply) };
        match (status, reply.into_content()) {
            (Status::NO_RESULT, _) => Ok(None),
            (Status::OK, Ok(answer)) => Ok(Some(answer)),
            (Status::OK, Err(failure)) => Err(failure.message),
            (_, Ok(message)) => Err(message),
            (Status(code), Err(_)) => Err(format!("it returned status {code}")),
        }
    })
}
