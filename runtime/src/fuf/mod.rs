//! The FUF realizer: functional descriptions in, sentences out.
//!
//! A [`Realizer`] has `input` read an FD, and `search` unify it with the `grammar`, by the
//! operations of `graph`. Then `output` spells the result.

pub mod capi;
mod grammar;
mod graph;
mod input;
pub mod options;
mod output;
#[cfg(feature = "program")]
pub mod program;
mod realizer;
mod search;

pub use grammar::{Code, FufGrammar, FufGrammar as Grammar, atoms, native, number, tables};
pub use graph::{cset, fset, layout, pattern, template, tpattern, value};
pub use input::{InputError, Selection, printed_fd_to_json};
pub use output::flaws::Flaw;
pub use output::linearizer;
pub use realizer::Realizer;
pub use search::machine::{Machine, Settings, Stats, Stop};
pub use search::{callbacks, control, inspect, table};
