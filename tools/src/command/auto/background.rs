//! A grammar that another thread makes, once it is asked to.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use fufcc_driver::Grammar;

static AT_WORK: AtomicUsize = AtomicUsize::new(0);

/// Whether some thread may still be inside LLVM. Nothing can stop it there, and an ordinary exit
/// would destroy LLVM's globals under it.
pub fn is_compiling() -> bool {
    AT_WORK.load(SeqCst) > 0
}

type Make = Box<dyn FnOnce() -> Option<Grammar> + Send>;

pub struct Background {
    make: Mutex<Option<Make>>,
    /// Spares each input the lock.
    has_started: AtomicBool,
    made: Arc<OnceLock<Option<Grammar>>>,
}

impl Background {
    pub fn new(make: impl FnOnce() -> Option<Grammar> + Send + 'static) -> Self {
        let make = Mutex::new(Some(Box::new(make) as Make));
        Self { make, has_started: false.into(), made: Arc::default() }
    }

    pub fn has_started(&self) -> bool {
        self.has_started.load(SeqCst)
    }

    /// Only the first call does anything.
    pub fn start(&self) {
        let make = self.make.lock().unwrap_or_else(PoisonError::into_inner).take();
        let Some(make) = make else { return };
        self.has_started.store(true, SeqCst);
        AT_WORK.fetch_add(1, SeqCst);
        let made = self.made.clone();
        let work = move || {
            let _ = made.set(catch_unwind(AssertUnwindSafe(make)).ok().flatten());
            // If the run is over, this unloads the code, which is LLVM's work too.
            drop(made);
            AT_WORK.fetch_sub(1, SeqCst);
        };
        if std::thread::Builder::new().spawn(work).is_err() {
            let _ = self.made.set(None);
            AT_WORK.fetch_sub(1, SeqCst);
        }
    }

    /// The grammar, if it is ready.
    pub fn get(&self) -> Option<&Grammar> {
        self.made.get()?.as_ref()
    }

    /// The grammar, unless it cannot be made. The work must have been started.
    pub fn wait(&self) -> Option<&Grammar> {
        self.made.wait().as_ref()
    }
}
