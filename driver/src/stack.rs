//! Room to recurse. The front and mid ends go as deep as a source is nested, and so does dropping
//! its tree, which is further than the caller's stack may allow.

use std::ops::Deref;

use crate::Result;

/// A stack of so many bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stack(pub usize);

impl Stack {
    /// Runs `work` on a thread of its own, and waits for it.
    #[cfg(not(target_family = "wasm"))]
    #[allow(clippy::disallowed_methods, clippy::disallowed_types)]
    pub fn run<T: Send>(self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(self.0).spawn_scoped(scope, work);
            let refused = |cause| crate::Error::System(format!("cannot start a thread: {cause}"));
            thread.map_err(refused)?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    /// There is only one stack here, which the default limits on nesting suit.
    #[cfg(target_family = "wasm")]
    pub fn run<T: Send>(self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let Self(_bytes) = self;
        work()
    }
}

/// A value that is dropped on a deep stack.
pub(crate) struct Deep<T: Send> {
    value: Option<T>,
    pub stack: Stack,
}

impl<T: Send> Deep<T> {
    pub fn new(value: T, stack: Stack) -> Self {
        Self { value: Some(value), stack }
    }
}

impl<T: Send> Deref for Deep<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.value.as_ref().expect("only `drop` takes it")
    }
}

impl<T: Send> Drop for Deep<T> {
    fn drop(&mut self) {
        let _ = self.stack.run(|| {
            self.value = None;
            Ok(())
        });
        // If there was no thread to be had, a leak is better than an overflow.
        std::mem::forget(self.value.take());
    }
}
