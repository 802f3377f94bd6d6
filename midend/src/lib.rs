//! And-or trees to machine code, one pass a file; and the interpreter of that code. This crate
//! knows no LLVM.

#![warn(missing_docs)]
#![deny(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

pub mod ale;
mod dag;
pub mod fuf;
pub mod passes;
pub mod patti;
pub mod scoped;
mod seal;
pub mod target;
pub mod types;
