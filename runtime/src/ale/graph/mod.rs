//! Typed feature structures in the store: how they lie there, unify, and are copied out.

pub(super) mod copy;
mod inequations;
pub mod layout;
pub(super) mod unify;
