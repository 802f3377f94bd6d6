//! The `fufcc` command, and what it adds to the driver: its dealings with files and processes. That
//! is the cache, the linkers, the runtime's archives, and output that appears whole or not at all.

#![warn(missing_docs)]

mod cache;
pub mod command;
mod link;
mod output;
mod runtime;
mod scratch;
mod toolchain;
mod wasm;

use std::{fmt, io};

pub use cache::{Cache, Key};
pub use link::{LinkKind, link, link_as};
pub use output::{is_stream, write_output};
pub use runtime::archive as runtime_archive;
pub use scratch::Scratch;
pub use toolchain::Runner;

/// A complete message for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

/// The result of any call here.
pub type Result<T> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

trait Context<T> {
    /// Turns a failure into "cannot `action`: cause".
    fn context(self, action: impl fmt::Display) -> Result<T>;
}

impl<T> Context<T> for io::Result<T> {
    fn context(self, action: impl fmt::Display) -> Result<T> {
        self.map_err(|cause| Error(format!("cannot {action}: {cause}")))
    }
}
