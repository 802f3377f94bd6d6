//! The objects that a C program holds: each admits one call at a time, and keeps its last error.

use std::any::Any;
use std::cell::UnsafeCell;
use std::ffi::c_char;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Error, Failure, Outcome, Status};

/// A mutable object of the interface. Its first two fields are the same in every release.
#[repr(C)]
pub(crate) struct Handle<F: 'static, T> {
    functions: &'static F,
    error: UnsafeCell<Error>,
    is_busy: AtomicBool,
    message: UnsafeCell<String>,
    content: UnsafeCell<T>,
    /// What the content borrows. It is last, so it is dropped last.
    pub(super) owner: Option<Arc<dyn Any>>,
}

impl<F, T> Handle<F, T> {
    pub fn new(functions: &'static F, content: T) -> Self {
        Self {
            functions,
            error: Error::new(Status::OK, c"").into(),
            is_busy: false.into(),
            message: Default::default(),
            content: content.into(),
            owner: None,
        }
    }

    pub fn into_content(self) -> T {
        self.content.into_inner()
    }

    /// Runs `call` alone on the content, and records how it ended.
    pub fn enter(&self, call: impl FnOnce(&mut T) -> Outcome) -> Status {
        if self.is_busy.swap(true, Ordering::Acquire) {
            return Status::BUSY;
        }
        // SAFETY: the flag admits one call at a time.
        let (error, content) = unsafe { (self.error.get().read(), &mut *self.content.get()) };
        let mut status = error.status;
        // A panic may have left the content in any state.
        if status != Status::INTERNAL {
            let outcome =
                catch_unwind(AssertUnwindSafe(|| call(content))).unwrap_or_else(|panic| {
                    let cause = panic.downcast_ref::<String>().map(String::as_str);
                    let cause =
                        cause.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
                    Err(Status::INTERNAL.because(format!("a bug in fufcc: {cause}")))
                });
            let error = match outcome {
                Ok(()) => Error::new(Status::OK, c""),
                Err(Failure { status, message, place }) => {
                    // SAFETY: the flag is still held.
                    let kept = unsafe { &mut *self.message.get() };
                    *kept = message.replace('\0', "\\0") + "\0";
                    Error { status, message: kept.as_ptr().cast(), place }
                }
            };
            status = error.status;
            // SAFETY: as above.
            unsafe { self.error.get().write(error) };
        }
        self.is_busy.store(false, Ordering::Release);
        status
    }

    /// # Safety
    ///
    /// `handle` must be null or live. It may be of another release.
    pub unsafe fn error(handle: *const Self) -> *const Error {
        const NO_HANDLE: &Error = &Error::new(Status::NULL, c"the handle is NULL");
        match handle.is_null() {
            true => NO_HANDLE,
            // SAFETY: the caller's promise.
            false => UnsafeCell::raw_get(unsafe { &raw const (*handle).error }),
        }
    }

    /// # Safety
    ///
    /// `handle` must be a live box, which is not used again unless the result is `BUSY`.
    pub unsafe fn free(handle: *mut Self) -> Status {
        // SAFETY: the caller's promise; and no call is using the handle once the flag is ours.
        unsafe {
            if (*handle).is_busy.swap(true, Ordering::Acquire) {
                return Status::BUSY;
            }
            drop(Box::from_raw(handle));
        }
        Status::OK
    }
}

/// Hands the caller the terminated text that `call` makes, or an empty one.
///
/// # Safety
///
/// `handle` must be live, and the other pointers writable or null.
pub(crate) unsafe fn give<F, T>(
    handle: *mut Handle<F, T>,
    out: *mut *const c_char,
    length: *mut usize,
    call: impl FnOnce(&mut T) -> Outcome<&str>,
) -> Status {
    let mut given: (*const c_char, usize) = (c"".as_ptr(), 0);
    // SAFETY: the caller's promise.
    let (handle, out, length) = unsafe { (&*handle, out.as_mut(), length.as_mut()) };
    let status = handle.enter(|content| match out {
        None => Err(Status::NULL.because("`text` is NULL")),
        Some(_) => call(content).map(|text| given = (text.as_ptr().cast(), text.len() - 1)),
    });
    if let Some(out) = out {
        *out = given.0;
    }
    if let Some(length) = length {
        *length = given.1;
    }
    status
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;

    use super::*;

    #[test]
    fn a_panic_stops_its_handle_and_is_reported() {
        let handle = Handle::new(&(), ());
        assert_eq!(handle.enter(|()| panic!("out of {}", "order")), Status::INTERNAL);
        assert_eq!(handle.enter(|()| Ok(())), Status::INTERNAL);
        // SAFETY: the handle is live, and its message is terminated.
        let message = unsafe { CStr::from_ptr((*Handle::error(&handle)).message) };
        assert_eq!(message, c"a bug in fufcc: out of order");
    }
}
