//! A pattern file, ready to run: its tables and its code.

pub mod native;
pub mod tables;

use tables::Tables;

use super::Match;
use super::tokens::Tokens;

/// A pattern file's code, native or interpreted.
pub trait Code: Send + Sync {
    /// Whether a reading unifies with `label`, which is an index into [`Tables::labels`].
    fn unifies(&self, label: usize, reading: &[u32]) -> bool;

    /// Appends, in the order of their ends, at most one range for each end and each of the
    /// scanner's `patterns`. Among them is every match that no other of its pattern contains.
    fn scan(&self, scanner: usize, patterns: usize, tokens: &Tokens, found: &mut Vec<Match>);
}

/// A compiled pattern file. Any number of threads may share one.
pub struct PattiGrammar<'g> {
    pub(super) tables: Tables,
    pub(super) code: Box<dyn Code + 'g>,
}

impl<'g> PattiGrammar<'g> {
    /// Joins code to the tables that were compiled with it.
    pub fn new(tables: Tables, code: Box<dyn Code + 'g>) -> Self {
        Self { tables, code }
    }

    /// The patterns, and the types and features that they use.
    pub fn tables(&self) -> &Tables {
        &self.tables
    }
}
