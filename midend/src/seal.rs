//! Tells whether a module is still what the compiler made.
//!
//! A module's parts are public, and the machines run them unchecked. So a safe function that runs a
//! module first compares it with its seal.

use std::hash::Hasher;

/// The bytes of all that memory safety depends on.
#[derive(Default, PartialEq)]
pub(crate) struct Seal {
    pub code: Vec<u8>,
    pub tables: Vec<u8>,
}

pub(crate) const BROKEN: &str = "the module has been changed since it was compiled";

/// Keeps all that is hashed, so that unequal values never compare as equal.
#[derive(Default)]
pub(crate) struct Bytes(pub Vec<u8>);

impl Hasher for Bytes {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend(bytes);
    }

    fn finish(&self) -> u64 {
        self.0.len() as u64
    }
}
