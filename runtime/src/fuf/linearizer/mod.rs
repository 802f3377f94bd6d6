//! From a unified graph to a sentence.

pub mod graph;
pub mod vocabulary;
