//! The FUF realizer.

pub mod linearizer;
