//! What the end-to-end and differential tests share: a way to run the `fufcc` command, generated
//! FUF grammars, and a naive unifier that says what they mean.

pub mod generate;
pub mod naive;
pub mod process;
pub mod sandbox;
