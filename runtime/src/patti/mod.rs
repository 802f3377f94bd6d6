//! Matches compiled patterns against tagged text.
//!
//! `input` packs a sentence into [`tokens::Tokens`]. For each level, the [`Matcher`] has compiled
//! code scan them, or `simulate` run the automata that were not determinised.

pub mod capi;
mod cascade;
pub mod input;
mod matcher;
pub mod native;
pub mod options;
mod output;
pub mod program;
mod simulate;
pub mod tables;
pub mod tokens;

pub use matcher::{Code, Grammar, Match, Matcher};
