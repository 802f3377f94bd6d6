//! The ALE parser: sentences in, typed feature structures out.
//!
//! A [`Parser`] keeps the chart. It has `search` run the rules of the `grammar`, by the operations
//! of `graph`. Then `output` prints the parses.

pub mod capi;
mod grammar;
mod graph;
mod input;
pub mod options;
mod output;
mod parser;
#[cfg(feature = "program")]
pub mod program;
mod search;

pub use grammar::{AleGrammar, AleGrammar as Grammar, Code, native, tables};
pub use graph::copy::Graph;
pub use graph::layout;
pub use parser::Parser;
pub use search::limits::{Settings, Stop};
pub use search::machine::Machine;
pub use search::query::{Outcome, Start};
