//! The C interface of realizers, which `include/fuf.h` documents.

mod builder;
mod callback;
mod functions;
mod session;

use std::ffi::c_char;
use std::sync::Arc;

use functions::{FORWARDED, FUNCTIONS, Functions};
use session::Session;

use super::grammar::Grammar;
use super::native::Image;
use crate::capi::{self, Error, Handle, Status};

/// The functions that a library exports, beside its grammar's own.
pub fn exports() -> impl Iterator<Item = &'static str> {
    capi::EXPORTS.iter().chain(FORWARDED).copied().chain(["fuf_error"])
}

/// `FufGrammar`
#[repr(C)]
struct GrammarHandle {
    functions: &'static Functions,
    compiled: Arc<Compiled>,
}

struct Compiled(Grammar<'static>);

// SAFETY: the code of an image is only pointers to constants.
unsafe impl Send for Compiled {}

/// `FufRealizer`
type RealizerHandle = Handle<Functions, Session>;

/// The body of a grammar's entry point. Its signature is the same in every release, since a static
/// link may join a grammar with another release's runtime.
#[unsafe(no_mangle)]
unsafe extern "C" fn fufcc_fuf_open(
    image: *const Image,
    release: *const c_char,
    abi_version: u32,
    out: *mut *mut GrammarHandle,
) -> Status {
    // SAFETY: generated code passes constants, and the image is read only if it is of this release.
    unsafe {
        capi::open(release, abi_version, out, || GrammarHandle {
            functions: &FUNCTIONS,
            compiled: Arc::new(Compiled((*image).load())),
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn fuf_error(realizer: *const RealizerHandle) -> *const Error {
    // SAFETY: the header asks for a live handle or null.
    unsafe { Handle::error(realizer) }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_header_declares_what_is_exported() {
        let declarations = capi::HEADER.lines().filter(|line| line.starts_with(['F', 'c']));
        let names =
            declarations.filter_map(|line| line.split('(').next()?.rsplit([' ', '*']).next());
        assert_eq!(
            names.collect::<BTreeSet<_>>(),
            exports()
                .chain(crate::patti::capi::exports())
                .chain(crate::ale::capi::exports())
                .collect()
        );
    }

    #[test]
    fn a_grammar_of_another_release_is_refused_unread() {
        let mut grammar = std::ptr::dangling_mut();
        // SAFETY: the image is not read.
        let status =
            unsafe { fufcc_fuf_open(std::ptr::null(), c"0.0.0".as_ptr(), 1, &mut grammar) };
        assert_eq!((status, grammar.is_null()), (Status::BAD_VERSION, true));
    }
}
