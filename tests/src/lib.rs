//! Generated FUF grammars, and a naive unifier that says what they mean.

pub mod generate;
pub mod naive;
