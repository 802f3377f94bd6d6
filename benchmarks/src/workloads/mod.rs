//! Generated grammars, with inputs and the sentences that they must give. FUF 5.4 runs them too,
//! given a high enough limit on backtracking points.

pub mod scaling;
pub mod thesis;

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::Path;
use std::{fmt, fs};

use clap::ValueEnum;
use tempfile::NamedTempFile;

/// A kind of workload, which comes in any size n.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Family {
    /// A chain of n constituents
    Thesis1,
    /// The chain, with a large FD in every branch
    Thesis2,
    /// The chain, with many paths in every constituent
    Thesis3,
    /// Exhaustive backtracking through 10 n failures
    Thesis4,
    /// The backtracking, with a large FD before each failure
    Thesis5,
    /// The backtracking, with many paths before each failure
    Thesis6,
    /// The backtracking, deep in the graph
    Thesis7,
    /// A balanced binary tree of n words
    Balanced,
    /// One constituent with n children
    Flat,
    /// A list of n words
    List,
    /// A grammar of n alts in a row
    Alts,
    /// A lexicon of n words in one alt
    Words,
    /// A grammar of n attributes on one node
    Attributes,
    /// An alt whose branches each link n paths before the fact that tells them apart
    LateTest,
}

impl Family {
    pub fn generate(self, size: NonZeroUsize) -> Workload {
        let size = size.get();
        match self {
            Self::Thesis1 => thesis::chain(size, "", ""),
            Self::Thesis2 => thesis::chain(size, &thesis::large_fd(), ""),
            Self::Thesis3 => thesis::chain(size, "", &thesis::many_paths()),
            Self::Thesis4 => thesis::backtracking(size, ""),
            Self::Thesis5 => thesis::backtracking(size, &thesis::large_fd()),
            Self::Thesis6 => thesis::backtracking(size, &thesis::many_paths()),
            Self::Thesis7 => thesis::deep_backtracking(size),
            Self::Balanced => scaling::balanced(size),
            Self::Flat => scaling::flat(size),
            Self::List => scaling::list(size),
            Self::Alts => scaling::alts(size),
            Self::Words => scaling::words(size),
            Self::Attributes => scaling::attributes(size),
            Self::LateTest => scaling::late_test(size),
        }
    }

    /// The sizes at which the family is usually measured.
    pub fn sizes(self) -> Vec<NonZeroUsize> {
        use Family::{Alts, Attributes, Balanced, Flat, List, Words};
        let sizes: Vec<usize> = match self {
            Balanced | Flat | List | Alts | Words | Attributes => vec![10, 100, 1_000, 10_000],
            _ => (10..=100).step_by(10).collect(),
        };
        sizes.into_iter().filter_map(NonZeroUsize::new).collect()
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

#[derive(Clone, Debug)]
pub struct Workload {
    /// A Lisp file that sets `*u-grammar*`.
    pub grammar: String,
    /// One FD a line.
    pub inputs: String,
    /// The sentence for each input, known from how the workload was built.
    pub sentences: String,
}

impl Workload {
    /// The grammar is one `alt` of `branches`. A case is an input and its words.
    fn new(branches: &[String], cases: impl IntoIterator<Item = (String, String)>) -> Self {
        let grammar = format!("(in-package \"FUG5\")\n\n(setq *u-grammar* '({}))\n", alt(branches));
        let lines = |(input, words): (String, String)| {
            let mut letters = words.chars();
            let capital: String = letters.next().into_iter().flat_map(char::to_uppercase).collect();
            (input + "\n", format!("{capital}{}.\n", letters.as_str()))
        };
        let (inputs, sentences) = cases.into_iter().map(lines).unzip();
        Self { grammar, inputs, sentences }
    }

    /// Writes `name.lisp`, `name.fd` and `name.out`, each whole or not at all.
    pub fn write(&self, folder: &Path, name: &str) -> io::Result<()> {
        fs::create_dir_all(folder)?;
        let files = [("lisp", &self.grammar), ("fd", &self.inputs), ("out", &self.sentences)];
        for (extension, text) in files {
            let mut file = NamedTempFile::new_in(folder)?;
            file.write_all(text.as_bytes())?;
            file.persist(folder.join(format!("{name}.{extension}")))?;
        }
        Ok(())
    }
}

/// An `alt` pair. Each branch is given as its pairs.
fn alt(branches: &[String]) -> String {
    format!("(alt (\n{}))", joined(branches, "\n", |pairs| format!("({pairs})")))
}

/// The pairs that make a constituent print `lex`, which is a string, a path or `nil`.
fn says(lex: &str) -> String {
    format!("(pattern (word)) (word ((cat phrase) (lex {lex})))")
}

fn joined<T>(
    items: impl IntoIterator<Item = T>,
    separator: &str,
    show: impl FnMut(T) -> String,
) -> String {
    items.into_iter().map(show).collect::<Vec<_>>().join(separator)
}
