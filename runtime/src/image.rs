//! What a compiled unification grammar exports, and how its code calls the runtime.

use crate::store::Store;

/// A function of generated code. It starts at the label given, and returns where to go next.
///
/// A panic in a helper unwinds through it, to be caught at the C interface.
type Chunk = unsafe extern "C-unwind" fn(Store, u32) -> u32;

/// The constant that a compiled FUF or ALE grammar exports: its serialised tables, and its code.
#[repr(C)]
pub struct Image {
    tables: *const u8,
    tables_length: usize,
    pub(crate) chunks: Chunks,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Chunks {
    functions: *const Chunk,
    /// For each label, the index of its function.
    chunk_of_label: *const u32,
}

// SAFETY: both point at constants.
unsafe impl Sync for Chunks {}
// SAFETY: as above.
unsafe impl Send for Chunks {}

impl Image {
    pub(crate) fn tables(&self) -> &[u8] {
        // SAFETY: only the compiler makes an image, and it wrote this many bytes there.
        unsafe { std::slice::from_raw_parts(self.tables, self.tables_length) }
    }
}

impl Chunks {
    /// # Safety
    ///
    /// `label` must be an entry of this code, and `store` must point at a machine that has the
    /// same image's tables and is not otherwise in use.
    #[inline(always)]
    pub unsafe fn run(self, store: Store, label: u32) -> u32 {
        // SAFETY: the caller's promise; the table covers every label.
        unsafe {
            let chunk = self.chunk_of_label.add(label as usize).read();
            self.functions.add(chunk as usize).read()(store, label)
        }
    }
}

/// A machine that is lent to generated code.
pub(crate) trait Lent {
    /// Tells it the store that it has already, which spares a helper the wait for two loads.
    #[inline(always)]
    fn uses(&mut self, _: Store) {}
}

/// Defines the functions that generated code calls on a `$state`, and `Helper`, which names them.
///
/// Those in braces get only the store. They do a usual case with no call and no stack frame, and
/// hand any other to one of the rest.
macro_rules! helpers {
    (@names $($(#[$doc:meta])* $variant:ident $name:ident)*) => {
        /// A function for generated code. Each takes the store and some words, and returns a word.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Helper { $($(#[$doc])* $variant),* }

        impl Helper {
            /// Every helper, in order of its discriminant.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The C symbol by which generated code calls it.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => stringify!($name)),* }
            }

            /// Where its function is in this process, for code that is loaded without a linker.
            pub fn address(self) -> usize {
                match self { $(Self::$variant => $name as *const () as usize),* }
            }
        }
    };
    ($state:ty; $(
        $(#[$doc:meta])*
        $variant:ident $name:ident($machine:ident $(, $argument:ident: $type:ty)*) $body:expr;
    )* $({$(
        $(#[$lean_doc:meta])*
        $lean:ident $lean_name:ident($store:ident $(, $word:ident: $word_type:ty)*) $lean_body:expr;
    )*})?) => {
        $(
            #[unsafe(no_mangle)]
            #[inline(never)]
            unsafe extern "C-unwind" fn $name(store: $crate::store::Store $(, $argument: $type)*) -> u32 {
                // SAFETY: the machine has been lent to the code that calls this.
                let $machine = unsafe { &mut *store.machine().read().cast::<$state>() };
                $crate::image::Lent::uses($machine, store);
                $body
            }
        )*
        $($(
            #[unsafe(no_mangle)]
            unsafe extern "C-unwind" fn $lean_name($store: $crate::store::Store $(, $word: $word_type)*) -> u32 {
                #[allow(unused_unsafe)]
                // SAFETY: the other helpers ask no more than this one has been promised.
                unsafe { $lean_body }
            }
        )*)?

        $crate::image::helpers!(@names $($(#[$doc])* $variant $name)* $($($(#[$lean_doc])* $lean $lean_name)*)?);
    };
}
pub(crate) use helpers;
