//! A solution as a sentence, as an FD, or as a picture.

pub mod linearizer;
mod picture;
mod print;
pub(super) mod view;
