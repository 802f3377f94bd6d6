//! A solution as a sentence, as an FD, or as a picture.

pub(super) mod flaws;
mod items;
pub mod linearizer;
mod picture;
mod print;
pub(super) mod view;
mod ways;
mod written;
