//! A safe interface to realizers compiled with `fufcc --emit=staticlib`.

mod sys;

use std::ffi::{CStr, CString, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};
use std::{fmt, ptr, slice};

/// Opens the linked grammar whose function has this name: `grammar!(english_grammar)`.
#[macro_export]
macro_rules! grammar {
    ($entry:ident) => {{
        unsafe extern "C" {
            fn $entry(abi_version: u32, grammar: *mut *mut ::std::ffi::c_void) -> u32;
        }
        // SAFETY: a grammar's function is a `FufEntry`.
        unsafe { $crate::Grammar::open($entry) }
    }};
}

/// A status of `fuf.h` other than `FUFCC_OK`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub status: u32,
    pub message: String,
    /// The line and the column in the input.
    pub place: Option<(usize, usize)>,
}

pub type Result<T> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.place {
            Some((line, column)) => write!(out, "{line}:{column}: {}", self.message),
            None => out.write_str(&self.message),
        }
    }
}

impl std::error::Error for Error {}

#[derive(Clone, Copy, Debug)]
pub enum Setting {
    StepLimit = 1,
    MemoryLimit,
    InputLimit,
    Seed,
    /// 0 is `fuf`, and 1 `modern`.
    Morphology,
    BkClasses,
}

/// What a callback gives: a value, `None` to fail, or a message that ends the search.
pub type Answer = std::result::Result<Option<String>, String>;

pub struct Grammar(sys::Handle);

// SAFETY: the header lets any number of threads share a grammar.
unsafe impl Send for Grammar {}
// SAFETY: as above.
unsafe impl Sync for Grammar {}

impl Grammar {
    /// # Safety
    ///
    /// `entry` must be the function of a compiled grammar. [`grammar!`] calls this.
    pub unsafe fn open(entry: unsafe extern "C" fn(u32, *mut *mut c_void) -> u32) -> Result<Self> {
        // SAFETY: the caller's promise.
        create(|out| unsafe { entry(sys::ABI_VERSION, out) }).map(Self)
    }

    pub fn realizer(&self) -> Result<Realizer> {
        // SAFETY: the grammar is live, and the realizer keeps it so.
        let handle = create(|out| unsafe { sys::fuf_new(self.0, out) })?;
        Ok(Realizer { handle, callbacks: Vec::new() })
    }
}

impl Drop for Grammar {
    fn drop(&mut self) {
        // SAFETY: this is the handle's only owner.
        unsafe { sys::fuf_grammar_free(self.0) };
    }
}

pub struct Realizer {
    handle: sys::Handle,
    /// What the registered callbacks' data point at.
    callbacks: Vec<Arc<dyn Send + Sync>>,
}

// SAFETY: a realizer may serve any one thread at a time.
unsafe impl Send for Realizer {}

impl Realizer {
    /// The first sentence of an FD, in FUF's syntax or in JSON.
    pub fn realize(&mut self, input: &str) -> Result<&str> {
        self.read(input)?;
        // SAFETY: the handle is live.
        self.check(unsafe { sys::fuf_next(self.handle) })?;
        self.sentence()
    }

    pub fn read(&mut self, input: &str) -> Result<()> {
        // SAFETY: the handle is live, and the text has this length.
        self.check(unsafe { sys::fuf_read(self.handle, input.as_ptr().cast(), input.len()) })
    }

    /// Finds the input's first solution, or its next. False if there is none.
    pub fn solve(&mut self) -> Result<bool> {
        // SAFETY: the handle is live.
        match unsafe { sys::fuf_next(self.handle) } {
            sys::NO_RESULT => Ok(false),
            status => self.check(status).map(|()| true),
        }
    }

    pub fn sentence(&mut self) -> Result<&str> {
        self.text(sys::fuf_sentence)
    }

    pub fn unified_fd(&mut self) -> Result<&str> {
        self.text(sys::fuf_unified_fd)
    }

    pub fn set(&mut self, setting: Setting, value: u64) -> Result<()> {
        // SAFETY: the handle is live.
        self.check(unsafe { sys::fuf_set(self.handle, setting as u32, value) })
    }

    pub fn add_word(&mut self, word: &str, property: &str, form: &str) -> Result<()> {
        let texts = [terminated(word)?, terminated(property)?, terminated(form)?];
        let [word, property, form] = texts.each_ref().map(|text| text.as_ptr());
        // SAFETY: the handle is live, and the texts are terminated.
        self.check(unsafe { sys::fuf_add_word(self.handle, word, property, form) })
    }

    /// Binds an external function, or a procedural type's unifier. Its panic ends the search.
    pub fn register<F>(&mut self, name: &str, callback: F) -> Result<()>
    where
        F: FnMut(&str, &str) -> Answer + Send + 'static,
    {
        let (name, callback) = (terminated(name)?, Arc::new(Mutex::new(callback)));
        let data = Arc::as_ptr(&callback).cast_mut().cast();
        self.callbacks.push(callback);
        // SAFETY: `data` is what `call` expects, and lives as long as the handle.
        self.check(unsafe { sys::fuf_register(self.handle, name.as_ptr(), call::<F>, data) })
    }

    fn text(&mut self, output: sys::Output) -> Result<&str> {
        let (mut text, mut length) = (ptr::null(), 0);
        // SAFETY: the text is UTF-8, and lasts until the next call, which the borrow prevents.
        unsafe {
            self.check(output(self.handle, &mut text, &mut length))?;
            Ok(str::from_utf8_unchecked(slice::from_raw_parts(text.cast(), length)))
        }
    }

    fn check(&self, status: u32) -> Result<()> {
        if status == sys::OK {
            return Ok(());
        }
        // SAFETY: a live handle always has an error, with a message.
        let (error, message) = unsafe {
            let error = &*sys::fuf_error(self.handle);
            (error, CStr::from_ptr(error.message).to_string_lossy().into())
        };
        Err(Error {
            status,
            message,
            place: (error.line > 0).then_some((error.line, error.column)),
        })
    }
}

impl Drop for Realizer {
    fn drop(&mut self) {
        // SAFETY: this is the handle's only owner.
        unsafe { sys::fuf_free(self.handle) };
    }
}

fn create(call: impl FnOnce(*mut sys::Handle) -> u32) -> Result<sys::Handle> {
    let mut handle = ptr::null_mut();
    match call(&mut handle) {
        sys::OK => Ok(handle),
        status => {
            // SAFETY: the text is static and terminated.
            let text = unsafe { CStr::from_ptr(sys::fufcc_status_text(status)) };
            Err(Error { status, message: text.to_string_lossy().into(), place: None })
        }
    }
}

fn terminated(text: &str) -> Result<CString> {
    CString::new(text).map_err(|cause| Error {
        status: sys::BAD_ARGUMENT,
        message: cause.to_string(),
        place: None,
    })
}

unsafe extern "C" fn call<F: FnMut(&str, &str) -> Answer>(
    data: *mut c_void,
    first: sys::Text,
    second: sys::Text,
    reply: sys::Handle,
) -> u32 {
    // SAFETY: `register` made `data`, and the library passes terminated texts.
    let (callback, [first, second]) = unsafe {
        (
            &*data.cast::<Mutex<F>>(),
            [first, second].map(|text| CStr::from_ptr(text).to_string_lossy()),
        )
    };
    let answer =
        catch_unwind(AssertUnwindSafe(|| callback.lock().ok().map(|mut f| f(&first, &second))));
    let (status, text) = match answer.ok().flatten() {
        Some(Ok(None)) => return sys::NO_RESULT,
        Some(Ok(Some(value))) => (sys::OK, value),
        Some(Err(message)) => (sys::GRAMMAR_ERROR, message),
        None => (sys::GRAMMAR_ERROR, "it panicked".to_owned()),
    };
    // SAFETY: the reply is live during the callback, and the text has this length.
    unsafe { sys::fuf_reply(reply, text.as_ptr().cast(), text.len()) };
    status
}
