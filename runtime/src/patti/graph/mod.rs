//! The feature structures of a sentence. They are flat and never change, so each is a few words.

pub mod tokens;
