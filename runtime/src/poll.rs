//! How a host stops a long search: by a function that the search asks now and then.

use std::cell::Cell;
use std::ffi::c_void;

/// `FufccPoll`
pub(crate) type PollFunction = unsafe extern "C" fn(*mut c_void) -> u32;

#[derive(Default)]
pub(crate) struct Poll {
    function: Option<PollFunction>,
    data: usize,
    has_stopped: Cell<bool>,
}

impl Poll {
    /// # Safety
    ///
    /// `function` must accept `data` for as long as this lives, on any thread that asks it.
    pub unsafe fn new(function: Option<PollFunction>, data: *mut c_void) -> Self {
        Self { function, data: data.expose_provenance(), has_stopped: false.into() }
    }

    pub fn asks_to_stop(&self) -> bool {
        let data = std::ptr::with_exposed_provenance_mut(self.data);
        // SAFETY: the promise of `new`.
        let stops = self.function.is_some_and(|function| unsafe { function(data) } != 0);
        self.has_stopped.set(stops);
        stops
    }

    /// A search reports such a stop as a limit. This tells the two apart, once.
    pub fn take_stop(&self) -> bool {
        self.has_stopped.take()
    }
}
