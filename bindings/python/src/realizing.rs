//! The calls of a FUF grammar, for one input or for a batch. None of them needs the GIL.

use std::ffi::CStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use fufcc_driver::fuf::Settings;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::PyIterator;

use crate::errors::Failure;
use crate::ffi::{self, Status};
use crate::input::Input;
use crate::worker::Worker;

/// A sentence, and its warnings.
pub type Sentence = (String, Vec<String>);

/// The handle of a worker that is given here must be a realizer.
pub struct Realizer<'w>(pub &'w Worker);

impl Realizer<'_> {
    /// Finds the first solution. With the seed, `number` decides the random choices.
    fn solve(&self, input: &str, number: u64) -> Result<(), Failure> {
        let worker = self.0;
        // SAFETY: the handle is a realizer, and the input is copied.
        unsafe {
            if worker.is_current {
                worker.check(ffi::fuf_set(worker.handle, ffi::FUF_INPUT_NUMBER, number))?;
            }
            worker.check(ffi::fuf_read(worker.handle, input.as_ptr().cast(), input.len()))?;
            worker.check(ffi::fuf_next(worker.handle))
        }
    }

    fn sentence(&self) -> Result<Sentence, Failure> {
        let (worker, handle) = (self.0, self.0.handle);
        // SAFETY: the handle is a realizer.
        unsafe {
            let sentence = worker.text(|text, length| ffi::fuf_sentence(handle, text, length))?;
            let warning = |index, text, length| match ffi::fuf_warning(handle, index, text, length)
            {
                Status::BAD_VERSION => Status::END,
                status => status,
            };
            Ok((sentence, worker.texts(warning)?))
        }
    }

    pub fn realize(&self, input: &str, number: u64) -> Result<Sentence, Failure> {
        self.solve(input, number).and_then(|()| self.sentence())
    }

    /// Solutions may be endless, so the limits on time and output hold for all of them together.
    pub fn realize_all(
        &self,
        input: &str,
        number: u64,
        limit: usize,
    ) -> Result<Vec<Sentence>, Failure> {
        let (began, usual) = (Instant::now(), Settings::DEFAULT);
        let most_time =
            self.0.setting(ffi::FUF_TIME_LIMIT).map_or(usual.time_limit, Duration::from_millis);
        let most_bytes = self
            .0
            .setting(ffi::FUF_OUTPUT_LIMIT)
            .map_or(usual.output_limits.bytes, |it| it as usize);
        let (mut sentences, mut bytes) = (vec![self.realize(input, number)?], 0);
        while sentences.len() < limit {
            self.0.check_interruption()?;
            // SAFETY: the handle is a realizer.
            match unsafe { ffi::fuf_next(self.0.handle) } {
                Status::NO_RESULT => break,
                status => self.0.check(status)?,
            }
            let sentence = self.sentence()?;
            bytes += sentence.0.len();
            if bytes > most_bytes || began.elapsed() > most_time {
                let option = if bytes > most_bytes { "max_output" } else { "max_time" };
                return Err(Failure::limit(&format!(
                    "the solutions go on past {option}: ask for the first few, with `limit`"
                )));
            }
            sentences.push(sentence);
        }
        Ok(sentences)
    }

    pub fn unify(
        &self,
        input: &str,
        number: u64,
        select: Option<&CStr>,
    ) -> Result<String, Failure> {
        self.solve(input, number)?;
        // SAFETY: the handle is a realizer.
        unsafe {
            self.0.text(|text, length| match select {
                Some(path) => ffi::fuf_select(self.0.handle, path.as_ptr(), text, length),
                None => ffi::fuf_unified_fd(self.0.handle, text, length),
            })
        }
    }

    /// An outcome for each input that could be read. An interruption is the last, and so is any
    /// failure unless it `goes_on`.
    pub fn batch(
        &self,
        batch: &Batch,
        stop: &Stop,
        goes_on: bool,
    ) -> Vec<Result<Sentence, Failure>> {
        self.0.obey(Some(stop.0.clone()));
        let mut outcomes = Vec::with_capacity(batch.inputs.len());
        for (number, input) in (batch.start..).zip(&batch.inputs) {
            let Ok(input) = input else { continue };
            let outcome =
                self.0.check_interruption().and_then(|()| self.realize(&input.text, number));
            let is_last = outcome.as_ref().is_err_and(|it| !goes_on || it.is_interruption());
            outcomes.push(outcome);
            if is_last {
                break;
            }
        }
        self.0.obey(None);
        outcomes
    }
}

/// Ends the searches of other threads.
#[derive(Default)]
#[pyclass(frozen, module = "fufcc._native")]
pub struct Stop(Arc<AtomicBool>);

#[pymethods]
impl Stop {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn set(&self) {
        self.0.store(true, Relaxed);
    }
}

/// A slow source must not hold back the results of what it has already given.
const LONGEST_WAIT: Duration = Duration::from_millis(10);

/// Some inputs of an iterator. Each is made text at once, as a generator may reuse its dict.
#[pyclass(frozen, module = "fufcc._native")]
pub struct Batch {
    /// The number of the first.
    #[pyo3(get)]
    pub start: u64,
    pub inputs: Vec<PyResult<Input>>,
    #[pyo3(get)]
    is_last: bool,
    /// What the iterator raised after them.
    #[pyo3(get)]
    raised: Option<Py<PyAny>>,
}

#[pymethods]
impl Batch {
    #[new]
    fn new(mut iterator: Bound<PyIterator>, start: u64, most: usize) -> PyResult<Self> {
        let (py, began) = (iterator.py(), Instant::now());
        let mut this = Self { start, inputs: Vec::new(), is_last: false, raised: None };
        while !this.is_last && this.inputs.len() < most {
            match iterator.next() {
                Some(Ok(input)) => this.inputs.push(Input::new(&input)),
                Some(Err(error)) if !error.is_instance_of::<PyException>(py) => return Err(error),
                Some(Err(error)) => {
                    (this.raised, this.is_last) = (Some(error.into_value(py).into_any()), true)
                }
                None => this.is_last = true,
            }
            if began.elapsed() > LONGEST_WAIT {
                break;
            }
        }
        Ok(this)
    }

    fn __len__(&self) -> usize {
        self.inputs.len()
    }
}
