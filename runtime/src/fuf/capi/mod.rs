//! The C interface of realizers, which `include/fuf.h` documents.

mod builder;
mod callback;
mod functions;
mod session;

pub use functions::{exports, share};
