//! What a compiled grammar links.

mod bits;
pub mod decode;
pub mod fuf;
pub mod hierarchy;
mod sorted_map;
pub mod stream;
pub mod version;
