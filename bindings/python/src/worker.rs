//! A handle of the C interface, and the ways in which its search comes back to Python.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, CString, c_void};
use std::ptr::{from_ref, null, null_mut};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use fufcc_driver::Language;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use crate::compiled::Compiled;
use crate::errors::{self, Failure, Place};
use crate::ffi::{self, Common, Handle, Status, Text};
use crate::input::Input;

/// Looking for signals takes the GIL, which another thread may keep for some milliseconds.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// What every worker of a grammar is given.
pub struct Setup {
    /// The arguments of `fuf_set` or `ale_set`.
    pub settings: Vec<(u32, u64)>,
    pub words: Vec<[CString; 3]>,
    pub callbacks: Vec<(CString, Py<PyAny>)>,
}

/// What the search's own calls reach.
struct Host {
    setup: Arc<Setup>,
    stop: RefCell<Option<Arc<AtomicBool>>>,
    signals_seen: Cell<Instant>,
    raised: RefCell<Option<PyErr>>,
}

/// A callback's `data`: the host, and the callback's index there.
type Registration = (*const Host, usize);

/// A realizer, a matcher or a parser.
pub struct Worker {
    pub handle: Handle,
    pub is_current: bool,
    functions: &'static Common,
    host: Box<Host>,
    registrations: Box<[Registration]>,
}

// SAFETY: a handle serves one thread at a time, and its pointers lead into this same worker.
unsafe impl Send for Worker {}

impl Worker {
    pub fn new(compiled: &Compiled, setup: &Arc<Setup>) -> PyResult<Self> {
        let (functions, mut handle) = (compiled.functions(), null_mut());
        // SAFETY: the grammar is live, and of these functions' language.
        if unsafe { (functions.new)(compiled.grammar, &mut handle) } != Status::OK {
            return Err(errors::new("limit", "there is no memory for a search", Place::Nowhere));
        }
        let (stop, raised) = Default::default();
        let signals_seen = Instant::now().into();
        let host = Box::new(Host { setup: setup.clone(), stop, signals_seen, raised });
        let registrations = (0..setup.callbacks.len()).map(|it| (from_ref(&*host), it)).collect();
        let this =
            Self { handle, is_current: compiled.is_current(), functions, host, registrations };
        this.configure(compiled.language).map_err(|failure| failure.at(Place::Nowhere))?;
        Ok(this)
    }

    fn configure(&self, language: Language) -> Result<(), Failure> {
        let (handle, setup) = (self.handle, &self.host.setup);
        let (set, set_poll) = match language {
            Language::Fuf => (
                ffi::fuf_set as unsafe extern "C" fn(_, _, _) -> _,
                ffi::fuf_poll as unsafe extern "C" fn(_, _, _) -> _,
            ),
            Language::Ale => (ffi::ale_set as _, ffi::ale_poll as _),
            _ => return Ok(()),
        };
        // SAFETY: the handle is of this language, and is freed before the host and the registrations.
        unsafe {
            for &(option, value) in &setup.settings {
                self.check(set(handle, option, value))?;
            }
            if self.is_current {
                self.check(set_poll(
                    handle,
                    poll as ffi::Poll,
                    from_ref(&*self.host).cast_mut().cast(),
                ))?;
            }
            if language == Language::Ale {
                return Ok(());
            }
            for [word, property, form] in &setup.words {
                self.check(ffi::fuf_add_word(
                    handle,
                    word.as_ptr(),
                    property.as_ptr(),
                    form.as_ptr(),
                ))?;
            }
            for ((name, _), data) in setup.callbacks.iter().zip(&self.registrations) {
                let data = from_ref(data).cast_mut().cast();
                self.check(ffi::fuf_register(handle, name.as_ptr(), call_back, data))?;
            }
        }
        Ok(())
    }

    /// The value that an option of the C interface has been given.
    pub fn setting(&self, option: u32) -> Option<u64> {
        self.host.setup.settings.iter().find(|setting| setting.0 == option).map(|it| it.1)
    }

    /// Lets another thread end this worker's searches, or no longer.
    pub fn obey(&self, stop: Option<Arc<AtomicBool>>) {
        self.host.stop.replace(stop);
    }

    /// Asks between two searches what a search asks as it goes.
    pub fn check_interruption(&self) -> Result<(), Failure> {
        self.check(if self.host.must_stop() { Status::STOPPED } else { Status::OK })
    }

    pub fn check(&self, status: Status) -> Result<(), Failure> {
        if status == Status::OK { Ok(()) } else { Err(self.failure(status)) }
    }

    #[cold]
    fn failure(&self, status: Status) -> Failure {
        // SAFETY: the handle is live, and its error always has a message.
        let error = unsafe { &*(self.functions.error)(self.handle) };
        let message = match status {
            Status::BAD_VERSION => "the library is too old for this: compile it again".into(),
            // SAFETY: as above.
            _ => unsafe { CStr::from_ptr(error.message) }.to_string_lossy().into_owned(),
        };
        let raised = self.host.raised.take();
        let ends_all = |it: &PyErr| Python::attach(|py| !it.is_instance_of::<PyException>(py));
        let status = if raised.as_ref().is_some_and(ends_all) { Status::STOPPED } else { status };
        Failure {
            status,
            message,
            offset: error.offset,
            line: error.line,
            column: error.column,
            raised: raised.map(Box::new),
        }
    }

    /// Whether it may be used again.
    pub fn is_sound(&self) -> bool {
        // SAFETY: the handle is live.
        unsafe { (*(self.functions.error)(self.handle)).status != Status::INTERNAL }
    }

    /// The text of a call that is given places for its start and its length.
    ///
    /// # Safety
    ///
    /// `call` must fill them as the interface's functions do.
    pub unsafe fn text(
        &self,
        call: impl FnOnce(*mut Text, *mut usize) -> Status,
    ) -> Result<String, Failure> {
        // SAFETY: the caller's promise.
        unsafe { self.text_or_end(call) }?.ok_or_else(|| self.failure(Status::END))
    }

    /// The texts of a call that also takes an index, until there is no further one.
    ///
    /// # Safety
    ///
    /// As for [`text`](Self::text).
    pub unsafe fn texts(
        &self,
        call: impl Fn(usize, *mut Text, *mut usize) -> Status,
    ) -> Result<Vec<String>, Failure> {
        // SAFETY: the caller's promise.
        let at = |index| unsafe { self.text_or_end(|text, length| call(index, text, length)) };
        (0..).map_while(|index| at(index).transpose()).collect()
    }

    unsafe fn text_or_end(
        &self,
        call: impl FnOnce(*mut Text, *mut usize) -> Status,
    ) -> Result<Option<String>, Failure> {
        let (mut text, mut length) = (null(), 0);
        match call(&mut text, &mut length) {
            Status::END => return Ok(None),
            status => self.check(status)?,
        }
        // SAFETY: the call has given so many bytes of UTF-8.
        Ok(Some(
            unsafe { str::from_utf8_unchecked(std::slice::from_raw_parts(text.cast(), length)) }
                .to_owned(),
        ))
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // SAFETY: the handle is this worker's own.
        unsafe { (self.functions.free)(self.handle) };
    }
}

impl Host {
    fn must_stop(&self) -> bool {
        if self.stop.borrow().as_ref().is_some_and(|stop| stop.load(Relaxed)) {
            return true;
        }
        if self.signals_seen.get().elapsed() < SIGNAL_INTERVAL {
            return false;
        }
        let raised = Python::try_attach(|py| py.check_signals().err()).flatten();
        self.signals_seen.set(Instant::now());
        raised.map(|error| self.raised.replace(Some(error))).is_some()
    }
}

unsafe extern "C" fn poll(host: *mut c_void) -> u32 {
    // SAFETY: `configure` gave this pointer.
    unsafe { &*host.cast::<Host>() }.must_stop().into()
}

unsafe extern "C" fn call_back(
    data: *mut c_void,
    first: Text,
    second: Text,
    reply: Handle,
) -> Status {
    // SAFETY: `configure` gave this pointer, and the header says what the texts are.
    let (host, index, [first, second]) = unsafe {
        let (host, index) = *data.cast::<Registration>();
        (&*host, index, [first, second].map(|text| CStr::from_ptr(text).to_string_lossy()))
    };
    let answer = Python::attach(|py| {
        let answer = host.setup.callbacks[index].1.bind(py).call1((first, second))?;
        (!answer.is_none()).then(|| Input::of_answer(&answer)).transpose()
    });
    let (status, text) = match answer {
        Ok(None) => return Status::NO_RESULT,
        Ok(Some(text)) => (Status::OK, text),
        Err(error) => {
            let message = error.to_string();
            host.raised.replace(Some(error));
            (Status::GRAMMAR_ERROR, message)
        }
    };
    // SAFETY: `reply` is this call's, and the text is copied.
    unsafe { ffi::fuf_reply(reply, text.as_ptr().cast(), text.len()) };
    status
}
