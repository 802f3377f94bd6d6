//! And-or trees to machine code, one pass a file; and the interpreter of that code. This crate
//! knows no LLVM.

pub mod ale;
mod dag;
pub mod fuf;
pub mod passes;
pub mod patti;
pub mod scoped;
pub mod types;
