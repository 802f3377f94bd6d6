//! The program around the machines: its command line, files, threads and progress display.
//!
//! This is the only part of the runtime that may use them.

#![allow(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

pub(crate) mod arguments;
pub mod batch;
mod feed;
pub(crate) mod jobs;
pub mod progress;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(target_family = "wasm", path = "wasm.rs")]
mod system;
