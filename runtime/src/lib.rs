//! What a compiled grammar links.

mod bits;
pub mod capi;
pub mod decode;
pub mod fuf;
pub mod hierarchy;
mod sorted_map;
pub mod stream;
