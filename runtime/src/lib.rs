//! What a compiled grammar links.

pub mod fuf;
