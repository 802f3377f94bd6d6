//! What a compiled grammar links.

pub mod decode;
pub mod fuf;
pub mod version;
