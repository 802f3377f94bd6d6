//! The matching that generated code leaves to the runtime.

pub(super) mod cascade;
pub(super) mod simulate;
