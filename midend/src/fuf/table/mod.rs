//! Turns a wide alt, such as a lexicon, into a table, so that its code does not grow with it.
//!
//! Each branch becomes an entry, whose facts are data. What is left of a branch is its shape, and
//! the alt keeps one branch of code for each. An entry does its goals in the order of the text.
//!
//! The table's columns ask all that [`decide`](super::decide)'s switches could, so it takes no more
//! steps than they would. Where failures can be observed, they ask only the `:index`.

mod columns;
mod shapes;
mod signature;

pub use columns::{Column, Keys};
pub use shapes::Fact;

use super::goal::{Alt, Branch};

/// Below this many branches, code is quicker to run and quick enough to compile.
const MIN_ENTRIES: usize = 64;
/// Below this many, a table must also save half of the branches' code.
const MANY_ENTRIES: usize = 512;

#[derive(Clone, Default)]
pub struct Table {
    pub entries: Vec<Entry>,
    /// The index comes first, and then those that tell most entries apart.
    pub columns: Vec<Column>,
    /// If the alt pools those of an outer table's entries: which of their sections is of this one.
    pub section: Option<u32>,
    /// It must fail, and leave choice points, just where code would.
    pub is_exact: bool,
}

#[derive(Clone)]
pub struct Entry {
    /// The branch of the alt that has its code.
    pub shape: usize,
    /// The facts for each `Facts` goal of that branch.
    pub runs: Vec<Vec<Fact>>,
    /// The start and the end of its own branches, in each alt of that branch that is a pool.
    pub sections: Vec<[u32; 2]>,
    /// The columns that it tests, in order.
    pub columns: Vec<usize>,
}

/// Gives `alt` a table if it is worth one. Without `asks_tests`, only the index prunes entries.
pub fn tabulate(alt: &mut Alt, keys: &Keys, asks_tests: bool) {
    if alt.table.is_some() || alt.is_random || alt.branches.len() < MIN_ENTRIES {
        return;
    }
    let (shapes, entries) = shapes::split(&alt.branches);
    if entries.len() >= MANY_ENTRIES.min(2 * shapes.len()) {
        fill(alt, (shapes, entries), keys, asks_tests);
    }
}

fn fill(
    alt: &mut Alt,
    (shapes, mut entries): (Vec<Branch>, Vec<Entry>),
    keys: &Keys,
    asks_tests: bool,
) {
    let columns = columns::index(alt, &mut entries, keys, asks_tests);
    let section = alt.table.take().and_then(|table| table.section);
    (alt.branches, alt.table) =
        (shapes, Some(Table { entries, columns, section, is_exact: !asks_tests }));
    for pool in alt.branches.iter_mut().flat_map(shapes::pools) {
        fill(pool, shapes::split(&pool.branches), keys, asks_tests);
    }
}
