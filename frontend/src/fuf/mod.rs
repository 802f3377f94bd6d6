//! The FUF language: its reader, its compile-time Lisp, and the and-or tree they produce.

pub mod tree;
