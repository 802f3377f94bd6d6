//! The pattern matcher: tagged text in, spans out.
//!
//! A [`Matcher`] has `input` pack each sentence into the tokens of `graph`. For each level, the
//! code of the `grammar` scans them, or `search` runs the automata that have no code. Then `output`
//! prints the matches.

pub mod capi;
mod grammar;
mod graph;
pub mod input;
mod matcher;
pub mod options;
mod output;
#[cfg(feature = "program")]
pub mod program;
mod search;

pub use grammar::{Code, PattiGrammar, PattiGrammar as Grammar, native, tables};
pub use graph::tokens;
pub use matcher::{Match, Matcher};
pub use output::write_reading;
pub use search::simulate::Details;
