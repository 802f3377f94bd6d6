//! The machine that runs ALE grammars, and the chart parser on top of it.
//!
//! `layout` says how typed feature structures lie in the store, `unify` makes them more specific,
//! `machine` runs compiled code, `graph` copies its results out, and `parser` keeps the chart.

pub mod capi;
mod graph;
mod inequations;
pub mod layout;
mod machine;
pub mod native;
pub mod options;
mod parser;
mod print;
pub mod program;
mod quick_check;
mod search;
pub mod tables;
mod unify;

pub use graph::Graph;
pub use machine::{Code, Grammar, Machine, Settings, Stop};
pub use parser::Parser;
pub use search::{Outcome, Start};
