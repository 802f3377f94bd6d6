//! What the C interfaces of all languages share: statuses, errors, texts and handles.
//!
//! Each shared library carries a runtime, and the loader gives a program the first one's
//! functions. So a handle starts with the table of functions of the runtime that made it, and an
//! exported function only forwards to that table. Libraries of different releases can then share
//! a process, and a panic is caught by the runtime that raised it.

use std::cell::UnsafeCell;
use std::ffi::{CStr, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};

pub const HEADER: &str = include_str!("../include/fuf.h");
pub const ABI_VERSION: u32 = 1;
/// Generated code fits only the runtime of its own release.
pub const RELEASE: &str = env!("CARGO_PKG_VERSION");
/// The exported functions that belong to no language.
pub const EXPORTS: &[&str] = &["fufcc_version", "fufcc_status_text"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Status(pub u32);

macro_rules! statuses {
    ($($name:ident = $code:literal $text:literal;)*) => {
        impl Status {
            $(pub const $name: Self = Self($code);)*
            #[cfg(test)]
            const NAMED: &[(&str, u32)] = &[$((stringify!($name), $code)),*];

            const fn text(self) -> &'static CStr {
                match self.0 { $($code => $text,)* _ => c"an unknown status" }
            }
        }
    };
}

statuses! {
    OK = 0 c"success";
    NO_RESULT = 1 c"there is no result";
    END = 2 c"there is no further input";
    BAD_INPUT = 3 c"the input is malformed";
    LIMIT = 4 c"a limit was reached";
    GRAMMAR_ERROR = 5 c"the grammar or a callback went wrong";
    NULL = 6 c"a pointer is NULL";
    BAD_UTF8 = 7 c"a text is not UTF-8";
    BAD_ARGUMENT = 8 c"an argument is unknown or out of range";
    BAD_ORDER = 9 c"the call makes no sense in the handle's present state";
    BUSY = 10 c"the handle is in another call";
    BAD_VERSION = 11 c"the header, the grammar and the runtime are of versions that do not fit";
    INTERNAL = 12 c"a bug in fufcc has stopped this handle";
}

#[unsafe(no_mangle)]
extern "C" fn fufcc_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[unsafe(no_mangle)]
extern "C" fn fufcc_status_text(status: Status) -> *const c_char {
    status.text().as_ptr()
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(crate) struct Place {
    offset: usize,
    line: usize,
    column: usize,
}

impl Place {
    pub const START: Self = Self { offset: 0, line: 1, column: 1 };

    /// The place after `text`, which starts here.
    pub fn after(self, text: &[u8]) -> Self {
        let last_line = memchr::memrchr(b'\n', text).map_or(0, |at| at + 1);
        let characters = text[last_line..].iter().filter(|&&byte| byte & 0xc0 != 0x80).count();
        Self {
            offset: self.offset + text.len(),
            line: self.line + memchr::memchr_iter(b'\n', text).count(),
            column: characters + if last_line == 0 { self.column } else { 1 },
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub status: Status,
    pub message: String,
    pub place: Place,
}

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

impl Status {
    pub(crate) fn because(self, message: impl ToString) -> Failure {
        Failure { status: self, message: message.to_string(), place: Place::default() }
    }
}

/// `FufccError`
#[repr(C)]
pub(crate) struct Error {
    pub status: Status,
    pub message: *const c_char,
    place: Place,
}

impl Error {
    const fn new(status: Status, message: &'static CStr) -> Self {
        Self { status, message: message.as_ptr(), place: Place { offset: 0, line: 0, column: 0 } }
    }
}

/// Reads the argument called `name`, of `length` bytes or else terminated.
///
/// # Safety
///
/// `pointer` must be null, or point at such a text for as long as the result is used.
pub(crate) unsafe fn text<'t>(
    pointer: *const c_char,
    length: usize,
    name: &str,
) -> Outcome<&'t str> {
    let bytes = match length {
        _ if pointer.is_null() => return Err(Status::NULL.because(format!("`{name}` is NULL"))),
        // SAFETY: the caller's promise.
        TERMINATED => unsafe { CStr::from_ptr(pointer) }.to_bytes(),
        _ if length > isize::MAX as usize => {
            return Err(Status::BAD_ARGUMENT.because(format!("the length of `{name}` is negative")));
        }
        // SAFETY: the caller's promise.
        _ => unsafe { std::slice::from_raw_parts(pointer.cast(), length) },
    };
    str::from_utf8(bytes).map_err(|error| Failure {
        place: Place::START.after(&bytes[..error.valid_up_to()]),
        ..Status::BAD_UTF8.because(format!("`{name}` is not UTF-8"))
    })
}

pub(crate) const TERMINATED: usize = usize::MAX;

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

/// The body of a grammar's entry point: `load` is called only if the versions fit.
///
/// # Safety
///
/// `release` must be a C string, and `out` null or writable.
pub(crate) unsafe fn open<G>(
    release: *const c_char,
    abi_version: u32,
    out: *mut *mut G,
    load: impl FnOnce() -> G,
) -> Status {
    // SAFETY: the caller's promise.
    let (release, Some(out)) = (unsafe { (CStr::from_ptr(release), out.as_mut()) }) else {
        return Status::NULL;
    };
    *out = std::ptr::null_mut();
    if release.to_bytes() != RELEASE.as_bytes() || !(1..=ABI_VERSION).contains(&abi_version) {
        return Status::BAD_VERSION;
    }
    guard(|| {
        *out = Box::into_raw(Box::new(load()));
        Status::OK
    })
}

/// Runs a call that has no handle to keep its error.
pub(crate) fn guard(call: impl FnOnce() -> Status) -> Status {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or(Status::INTERNAL)
}

/// A mutable object of the interface. Its first two fields are the same in every release.
#[repr(C)]
pub(crate) struct Handle<F: 'static, T> {
    functions: &'static F,
    error: UnsafeCell<Error>,
    is_busy: AtomicBool,
    message: UnsafeCell<String>,
    content: UnsafeCell<T>,
}

impl<F, T> Handle<F, T> {
    pub fn new(functions: &'static F, content: T) -> Self {
        Self {
            functions,
            error: Error::new(Status::OK, c"").into(),
            is_busy: false.into(),
            message: Default::default(),
            content: content.into(),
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

/// Defines a language's exported functions, their names in `FORWARDED`, and the table `FUNCTIONS`
/// of type `Functions`. The order is part of the ABI: add only at the end.
macro_rules! functions {
    ($(fn $name:ident($handle:ident: $kind:ty $(, $argument:ident: $type:ty)*) $body:block)*) => {
        #[repr(C)]
        pub(super) struct Functions {
            size: usize,
            $($name: unsafe extern "C" fn(*mut $kind $(, $type)*) -> Status,)*
        }

        pub(super) static FUNCTIONS: Functions = Functions {
            size: size_of::<Functions>(),
            $($name: {
                unsafe extern "C" fn own($handle: *mut $kind $(, $argument: $type)*) -> Status {
                    // SAFETY: the handle is not null, and the header binds the caller to the rest.
                    $crate::capi::guard(|| unsafe { $body })
                }
                own
            },)*
        };

        pub(super) const FORWARDED: &[&str] = &[$(stringify!($name)),*];

        $(
            #[unsafe(no_mangle)]
            unsafe extern "C" fn $name($handle: *mut $kind $(, $argument: $type)*) -> Status {
                if $handle.is_null() {
                    return Status::NULL;
                }
                // SAFETY: every handle starts with its table, and every table with its size.
                unsafe {
                    let table = $handle.cast::<*const Functions>().read();
                    match std::mem::offset_of!(Functions, $name) < (*table).size {
                        true => ((*table).$name)($handle $(, $argument)*),
                        false => Status::BAD_VERSION,
                    }
                }
            }
        )*
    };
}
pub(crate) use functions;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_header_has_the_same_numbers() {
        for (name, code) in Status::NAMED {
            assert!(HEADER.contains(&format!("FUFCC_{name} = {code}")), "{name}");
        }
        assert!(HEADER.contains(&format!("FUFCC_ABI_VERSION {ABI_VERSION}u")));
    }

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
