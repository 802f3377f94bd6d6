//! How a command ends, and how it writes.

use std::io::{self, Write};

/// Wrong usage, or a grammar that did not compile.
pub enum Failure {
    Message(String),
    /// The diagnostics have been printed.
    Reported,
    /// Nobody is reading the output any more, which is no fault.
    ClosedPipe,
}

pub type Outcome<T> = Result<T, Failure>;

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Message(error.to_string())
    }
}

impl Failure {
    /// Returns the exit status.
    pub fn report(self) -> u8 {
        match self {
            Self::Message(message) => complain(&format!("error: {message}\n")),
            Self::Reported => {}
            Self::ClosedPipe => return 0,
        }
        2
    }
}

pub fn print(bytes: impl AsRef<[u8]>) -> Outcome<()> {
    let mut out = io::stdout();
    out.write_all(bytes.as_ref()).and_then(|()| out.flush()).map_err(|cause| match cause.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Message(format!("cannot write the output: {cause}")),
    })
}

/// Writes to standard error. There is nowhere to report that this failed.
pub fn complain(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
