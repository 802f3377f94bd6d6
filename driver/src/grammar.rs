//! A grammar that is ready to run, together with the code that it borrows.

use std::ffi::c_void;
use std::ptr::from_ref;
use std::sync::Arc;

use fufcc_midend as midend;
use fufcc_runtime::ale::{self, AleGrammar};
use fufcc_runtime::fuf::{self, FufGrammar};
use fufcc_runtime::patti::{self, PattiGrammar};
use self_cell::self_cell;

use crate::module::Code;
use crate::native::Loaded;
use crate::{Diagnostics, Language};

/// A sealed grammar, interpreted or native. It makes [realizers](Self::realizer),
/// [matchers](Self::matcher) or [parsers](Self::parser), one for each thread, which keep it alive.
///
/// ```
/// use fufcc_driver::{Compiler, Engine};
///
/// let grammar = Compiler::new().compile(["std:tiny"], Engine::Interpreter)?;
/// let threads = ["cat", "dog"].map(|noun| {
///     let (grammar, input) = (grammar.clone(), format!("((cat np) (lex {noun:?}))"));
///     std::thread::spawn(move || grammar.realizer()?.realize(&input))
/// });
/// assert_eq!(threads.map(|thread| thread.join().unwrap().unwrap()), ["The cat.", "The dog."]);
/// # Ok::<(), fufcc_driver::Error>(())
/// ```
#[derive(Clone)]
pub struct Grammar {
    sealed: Arc<Sealed>,
    warnings: Arc<Diagnostics>,
}

enum Owner {
    Interpreted(Arc<Code>),
    Native(Loaded),
}

#[allow(clippy::large_enum_variant)]
pub(crate) enum Runnable<'c> {
    Fuf(FufGrammar<'c>),
    Patti(PattiGrammar<'c>),
    Ale(AleGrammar<'c>),
}

// SAFETY: its code is an interpreter or an image, either of which only points at what is `Sync`.
unsafe impl Send for Runnable<'_> {}

self_cell!(
    struct Sealed {
        owner: Owner,
        #[covariant]
        dependent: Runnable,
    }
);

impl Owner {
    fn runnable(&self) -> Runnable<'_> {
        let code = match self {
            Self::Native(loaded) => return loaded.runnable(),
            Self::Interpreted(code) => &**code,
        };
        // SAFETY: the driver lets nothing change a module, or the tables of its grammar.
        unsafe {
            match code {
                Code::Fuf(it) => Runnable::Fuf(midend::fuf::Interpreter::grammar_unchecked(it)),
                Code::Patti(it) => Runnable::Patti(midend::patti::Interpreter::grammar(it)),
                Code::Ale(it) => Runnable::Ale(midend::ale::Interpreter::grammar_unchecked(it)),
            }
        }
    }
}

impl Grammar {
    pub(crate) fn interpreted(code: Arc<Code>, warnings: Arc<Diagnostics>) -> Self {
        Self::new(Owner::Interpreted(code), warnings)
    }

    pub(crate) fn native(loaded: Loaded, warnings: Arc<Diagnostics>) -> Self {
        Self::new(Owner::Native(loaded), warnings)
    }

    fn new(owner: Owner, warnings: Arc<Diagnostics>) -> Self {
        Self { sealed: Arc::new(Sealed::new(owner, Owner::runnable)), warnings }
    }

    /// The language of its sources, which decides what it can make.
    pub fn language(&self) -> Language {
        match self.runnable() {
            Runnable::Fuf(_) => Language::Fuf,
            Runnable::Patti(_) => Language::Patti,
            Runnable::Ale(_) => Language::Ale,
        }
    }

    /// The warnings that reading its sources gave.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }

    /// The grammar for the C interface: a `FufGrammar`, a `PattiGrammar` or an `AleGrammar`, by its
    /// language, as a library's entry gives one. The caller frees it, as `fuf.h` says.
    ///
    /// A host that also loads compiled libraries then runs both kinds in one way.
    pub fn to_c(&self) -> *mut c_void {
        let owner = self.sealed.clone();
        // SAFETY: the grammar lies in `owner`, where nothing changes it.
        unsafe {
            match self.runnable() {
                Runnable::Fuf(grammar) => fuf::capi::share(from_ref(grammar).cast(), owner),
                Runnable::Patti(grammar) => patti::capi::share(from_ref(grammar).cast(), owner),
                Runnable::Ale(grammar) => ale::capi::share(from_ref(grammar).cast(), owner),
            }
        }
    }

    pub(crate) fn runnable(&self) -> &Runnable<'_> {
        self.sealed.borrow_dependent()
    }
}
