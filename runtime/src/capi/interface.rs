//! The glue that every language's C interface has: a grammar that is opened and shared, handles
//! that work with it, and the table through which their functions are called.

use std::any::Any;
use std::ffi::{CStr, c_char};
use std::sync::Arc;

use super::{ABI_VERSION, Handle, RELEASE, Status, guard};

pub(crate) type Text = *const c_char;

/// What a realizer's, a matcher's or a parser's handle holds.
pub(crate) trait Worker: Sized {
    type Image: 'static;
    type Grammar: Sync + 'static;

    /// # Safety
    ///
    /// The image must be of this language, and of this release.
    unsafe fn load(image: &'static Self::Image) -> Self::Grammar;

    /// `None` for want of memory. The grammar lasts as long as the worker, and no longer.
    fn new(grammar: &'static Self::Grammar) -> Option<Self>;
}

/// `FufGrammar`, `PattiGrammar` or `AleGrammar`.
#[repr(C)]
pub(crate) struct Opened<F: 'static, W: Worker> {
    functions: &'static F,
    /// It lasts as long as `owner`.
    grammar: *const W::Grammar,
    owner: Arc<dyn Any>,
}

impl<F, W: Worker> Opened<F, W> {
    pub fn new(functions: &'static F, grammar: *const W::Grammar, owner: Arc<dyn Any>) -> Self {
        Self { functions, grammar, owner }
    }

    /// The body of a grammar's entry point. The image is read only if the versions fit.
    ///
    /// # Safety
    ///
    /// `image` must be a constant that the compiler of `release` generated, and `out` null or
    /// writable.
    pub unsafe fn open(
        functions: &'static F,
        (image, release): (*const W::Image, Text),
        abi_version: u32,
        out: *mut *mut Self,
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
            // SAFETY: the caller's promise, and the release is ours.
            let grammar = Arc::new(unsafe { W::load(&*image) });
            *out = Box::into_raw(Box::new(Self::new(functions, Arc::as_ptr(&grammar), grammar)));
            Status::OK
        })
    }

    pub fn new_handle(&self, out: Option<&mut *mut Handle<F, W>>) -> Status {
        let Some(out) = out else { return Status::NULL };
        *out = std::ptr::null_mut();
        // SAFETY: the handle keeps the grammar until its worker has been dropped.
        let Some(worker) = W::new(unsafe { &*self.grammar }) else {
            return Status::LIMIT;
        };
        let mut handle = Handle::new(self.functions, worker);
        handle.owner = Some(self.owner.clone());
        *out = Box::into_raw(Box::new(handle));
        Status::OK
    }
}

/// Defines a language's exported functions, `exports`, which names them, and the table `FUNCTIONS`
/// of type `Functions`. It takes the handle's, worker's and grammar's types, the names of the functions that
/// every language has, and then its own. Their order is part of the ABI: add only at the end.
macro_rules! interface {
    (
        $handle:ident holds $worker:ty, of $grammar:ty;
        $open:ident, $grammar_free:ident, $new:ident, $free:ident, $error:ident;
        $($own:tt)*
    ) => {
        type $handle = $crate::capi::Handle<Functions, $worker>;
        type GrammarHandle = $crate::capi::interface::Opened<Functions, $worker>;

        /// The functions that a library exports, beside its grammar's own.
        pub fn exports() -> impl Iterator<Item = &'static str> {
            $crate::capi::EXPORTS.iter().chain(FORWARDED).copied().chain([stringify!($error)])
        }

        /// Gives a grammar that is in no library, such as an interpreted one, to the C interface.
        /// The result is what a library's entry gives, and is freed in the same way.
        ///
        /// # Safety
        ///
        /// `grammar` must stay valid and unchanged, in its place, until `owner` is dropped.
        pub unsafe fn share(
            grammar: *const $grammar,
            owner: std::sync::Arc<dyn std::any::Any + Send + Sync>,
        ) -> *mut std::ffi::c_void {
            Box::into_raw(Box::new(GrammarHandle::new(&FUNCTIONS, grammar, owner))).cast()
        }

        /// Its signature is the same in every release, since a static link may join a grammar with
        /// another release's runtime.
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $open(
            image: *const <$worker as $crate::capi::Worker>::Image,
            release: $crate::capi::Text,
            abi_version: u32,
            out: *mut *mut GrammarHandle,
        ) -> Status {
            // SAFETY: generated code passes its constants, and the header binds the caller to `out`.
            unsafe { GrammarHandle::open(&FUNCTIONS, (image, release), abi_version, out) }
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $error(handle: *const $handle) -> *const $crate::capi::Error {
            // SAFETY: the header asks for a live handle or null.
            unsafe { $handle::error(handle) }
        }

        $crate::capi::interface::forwarded! {
            fn $grammar_free(grammar: GrammarHandle) {
                drop(Box::from_raw(grammar));
                Status::OK
            }

            fn $new(grammar: GrammarHandle, out: *mut *mut $handle) {
                (*grammar).new_handle(out.as_mut())
            }

            fn $free(handle: $handle) {
                $handle::free(handle)
            }

            $($own)*
        }
    };
}
pub(crate) use interface;

/// Exports each function as a call through the table of the runtime that made its handle.
macro_rules! forwarded {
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

        const FORWARDED: &[&str] = &[$(stringify!($name)),*];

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
pub(crate) use forwarded;
