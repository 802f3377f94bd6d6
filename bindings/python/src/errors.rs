//! Failures as Python's exceptions. Their classes are in `errors.py`.

use fufcc_driver::Error;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::ffi::Status;

pub enum Place<'p> {
    Nowhere,
    Text {
        line: usize,
        column: usize,
    },
    /// The keys that lead to it in a dict.
    Keys(Vec<Bound<'p, PyAny>>),
    /// A line of JSON for each.
    Diagnostics(String),
}

/// `kind` is one of those of the driver's errors, or `argument`.
pub fn new(kind: &str, message: &str, place: Place) -> PyErr {
    Python::attach(|py| {
        let details = PyDict::new(py);
        match place {
            Place::Nowhere => {}
            Place::Text { line, column } => {
                details.set_item("line", line)?;
                details.set_item("column", column)?;
            }
            Place::Keys(keys) => details.set_item("path", keys)?,
            Place::Diagnostics(lines) => details.set_item("diagnostics", lines)?,
        }
        let error = py.import("fufcc.errors")?.call_method("make", (kind, message), Some(&details));
        error.map(PyErr::from_value)
    })
    .unwrap_or_else(|other| other)
}

pub fn of_driver(error: Error) -> PyErr {
    let (message, place) = match &error {
        Error::Diagnostics(found) => (error.to_string(), Place::Diagnostics(found.to_json_lines())),
        Error::Input { message, place } => {
            (message.clone(), Place::Text { line: place.line, column: place.column })
        }
        _ => (error.to_string(), Place::Nowhere),
    };
    new(error.kind(), &message, place)
}

/// How a call of the C interface went wrong. Making one needs no GIL.
pub struct Failure {
    pub status: Status,
    pub message: String,
    pub offset: usize,
    /// 0 if it has no place.
    pub line: usize,
    pub column: usize,
    /// What a callback or a signal's handler raised.
    pub raised: Option<Box<PyErr>>,
}

impl Failure {
    pub fn limit(message: &str) -> Self {
        let (status, message) = (Status::LIMIT, message.to_owned());
        Self { status, message, offset: 0, line: 0, column: 0, raised: None }
    }

    /// Whether it ends more than this one input, as Ctrl-C does.
    pub fn is_interruption(&self) -> bool {
        self.status == Status::STOPPED
    }

    pub fn at(self, place: Place) -> PyErr {
        let kind = match self.status {
            Status::NO_RESULT => "no-result",
            Status::BAD_INPUT => "input",
            Status::LIMIT | Status::STOPPED => "limit",
            Status::GRAMMAR_ERROR => "grammar",
            Status::BAD_ARGUMENT | Status::BAD_VERSION => "argument",
            _ => "system",
        };
        match (self.is_interruption(), self.raised.map(|raised| *raised)) {
            (true, Some(raised)) => raised,
            (_, cause) => {
                let error = new(kind, &self.message, place);
                if cause.is_some() {
                    Python::attach(|py| error.set_cause(py, cause));
                }
                error
            }
        }
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        let place = match (failure.line, failure.column) {
            (0, _) => Place::Nowhere,
            (line, column) => Place::Text { line, column },
        };
        failure.at(place)
    }
}
