//! How a command ends, and how it writes.

use std::io::{self, IsTerminal, Write};

use fufcc_driver::{Diagnostics, Error};

/// Wrong usage, or a grammar that did not compile.
pub enum Failure {
    Message(String),
    Diagnostics(Diagnostics),
    /// The diagnostics have been printed.
    Reported,
    /// Nobody is reading the output any more, which is no fault.
    ClosedPipe,
}

pub type Outcome<T> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Diagnostics(found) => Self::Diagnostics(found),
            error => Self::Message(error.to_string()),
        }
    }
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        Self::Message(error.to_string())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Message(error.to_string())
    }
}

impl Failure {
    /// Returns the exit status.
    pub fn report(self) -> u8 {
        match self {
            Self::Message(message) => complain(&format!("error: {message}\n")),
            Self::Diagnostics(found) => show(&found),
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

pub fn show(diagnostics: &Diagnostics) {
    complain(&diagnostics.render(uses_colour()));
}

pub fn uses_colour() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none()
}
