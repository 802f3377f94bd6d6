//! What a compiled grammar links.

pub mod ale;
pub mod batch;
mod bits;
pub mod capi;
pub mod decode;
pub mod dot;
pub mod fuf;
pub mod hierarchy;
mod id;
pub mod image;
pub mod patti;
pub mod progress;
mod sorted_map;
pub mod store;
pub mod stream;
