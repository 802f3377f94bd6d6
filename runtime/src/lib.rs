//! What a compiled grammar links.

pub mod batch;
mod bits;
pub mod capi;
pub mod decode;
pub mod dot;
pub mod fuf;
pub mod hierarchy;
pub mod patti;
pub mod progress;
mod sorted_map;
pub mod stream;
