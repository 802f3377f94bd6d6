//! Source text to and-or trees. This crate knows no machine and does no I/O of its own.

#![warn(missing_docs)]
#![deny(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

pub mod ale;
pub mod diagnostic;
pub mod fuf;
pub mod letters;
pub mod patti;
pub mod source;
