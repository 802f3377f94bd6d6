//! What the C interfaces of all languages share: statuses, errors, texts and handles.
//!
//! Each shared library carries a runtime, and the loader gives a program the first one's
//! functions. So a handle starts with the table of functions of the runtime that made it, and an
//! exported function only forwards to that table. Libraries of different releases can then share
//! a process, and a panic is caught by the runtime that raised it.

mod handle;
pub(crate) mod interface;

use std::ffi::{CStr, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub(crate) use handle::{Handle, give};
pub(crate) use interface::{Text, Worker, interface};

/// The text of `fuf.h`, the C header that declares the interface.
pub const HEADER: &str = include_str!("../../include/fuf.h");
/// The header's `FUFCC_ABI_VERSION`. A grammar opens for a caller of this or an earlier version.
pub const ABI_VERSION: u32 = 3;
/// The version of this crate. Generated code fits only the runtime of its own release.
pub const RELEASE: &str = env!("CARGO_PKG_VERSION");
/// The exported functions that belong to no language.
pub const EXPORTS: &[&str] = &["fufcc_version", "fufcc_status_text"];

/// How a call of the C interface ended. The header has the same codes, named `FUFCC_OK` and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Status(pub u32);

macro_rules! statuses {
    ($($(#[$doc:meta])* $name:ident = $code:literal $text:literal;)*) => {
        impl Status {
            $($(#[$doc])* pub const $name: Self = Self($code);)*
            #[cfg(test)]
            const NAMED: &[(&str, u32)] = &[$((stringify!($name), $code)),*];

            const fn text(self) -> &'static CStr {
                match self.0 { $($code => $text,)* _ => c"an unknown status" }
            }
        }
    };
}

statuses! {
    /// The call did what was asked.
    OK = 0 c"success";
    /// There is no solution, or no further one.
    NO_RESULT = 1 c"there is no result";
    /// A batch has no further input.
    END = 2 c"there is no further input";
    /// The input is malformed. The handle's error has the place.
    BAD_INPUT = 3 c"the input is malformed";
    /// A limit on steps, time, memory or size was reached.
    LIMIT = 4 c"a limit was reached";
    /// A test of the grammar or a callback went wrong, or a callback is not registered.
    GRAMMAR_ERROR = 5 c"the grammar or a callback went wrong";
    /// A pointer that the call needs is null.
    NULL = 6 c"a pointer is NULL";
    /// A text is not UTF-8. The handle's error has the place.
    BAD_UTF8 = 7 c"a text is not UTF-8";
    /// An option or a name is unknown, or a value is out of range.
    BAD_ARGUMENT = 8 c"an argument is unknown or out of range";
    /// The call makes no sense in the handle's present state.
    BAD_ORDER = 9 c"the call makes no sense in the handle's present state";
    /// The handle is in another call. Its error is left as it was.
    BUSY = 10 c"the handle is in another call";
    /// The header, the grammar and the runtime are of versions that do not fit together.
    BAD_VERSION = 11 c"the header, the grammar and the runtime are of versions that do not fit";
    /// The runtime panicked. The handle can now only be freed.
    INTERNAL = 12 c"a bug in fufcc has stopped this handle";
    /// The handle's poll function asked for the search to end.
    STOPPED = 13 c"the host has stopped the search";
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

    /// A failure about which there is no more to say.
    pub(crate) fn alone(self) -> Failure {
        self.because(self.text().to_str().unwrap_or_default())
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

/// Runs a call that has no handle to keep its error.
pub(crate) fn guard(call: impl FnOnce() -> Status) -> Status {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or(Status::INTERNAL)
}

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
}
