//! What a compiled grammar links. It has three layers.
//!
//! - *The machines*, [`fuf`], [`patti`] and [`ale`], are portable. They touch no file, thread or
//!   signal, and get their memory and the time from `platform`.
//! - *The C interface*, [`capi`], wraps them for libraries.
//! - *The program* wraps them for executables, with options, files, threads and progress. It is the
//!   cargo feature `program`, which is on by default.
//!
//! The three languages have the same rooms: `grammar` is what the compiler hands over, `graph` the
//! feature structures, `search` the control, and `input` and `output` the text.

#![warn(missing_docs)]
#![deny(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

pub mod ale;
mod append;
mod bits;
pub mod capi;
pub mod decode;
#[cfg(test)]
mod dice;
pub mod dot;
pub mod fuf;
pub mod hierarchy;
mod id;
pub mod image;
#[cfg(all(target_family = "wasm", feature = "javascript"))]
mod javascript;
pub mod letters;
mod options;
pub mod patti;
mod platform;
mod poll;
#[cfg(feature = "program")]
mod program;
mod sort;
mod sorted_map;
pub mod store;
pub mod stream;

#[cfg(feature = "program")]
pub use program::{batch, progress};
