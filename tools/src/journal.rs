//! Lets `fufcc run` skip the whole compiler when no source has changed.
//!
//! A compilation keeps a journal of the files that it read, or looked for, and of the warnings
//! that it printed. The journal is cached with the object files, under the command line.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};

use fufcc::{Cache, Key};
use fufcc_frontend::source::FileSystem;
use serde::{Deserialize, Serialize};

use crate::arguments::Compilation;
use crate::files::{Disk, uses_colour};
use crate::outcome::{Outcome, complain};

#[derive(Default, Serialize, Deserialize)]
struct Journal {
    reads: Vec<Reading>,
    warnings: String,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Reading {
    path: PathBuf,
    max_bytes: u64,
    /// `None` if the file could not be read.
    hash: Option<[u8; 32]>,
}

impl Reading {
    fn new(disk: &Disk, path: &Path, text: &io::Result<String>) -> Self {
        let hash = text.as_ref().ok().map(|text| blake3::hash(text.as_bytes()).into());
        Self { path: path.to_owned(), max_bytes: disk.max_bytes, hash }
    }

    /// Asking would use up a pipe, so a source that is one never holds.
    fn still_holds(&self) -> bool {
        let disk = Disk { max_bytes: self.max_bytes };
        let is_pipe = self.path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir());
        !is_pipe && *self == Self::new(&disk, &self.path, &disk.read(&self.path))
    }
}

thread_local! {
    /// That of the compilation under way, if it keeps one.
    static JOURNAL: RefCell<Option<Journal>> = const { RefCell::new(None) };
}

pub fn note_reading(disk: &Disk, path: &Path, text: &io::Result<String>) {
    JOURNAL.with_borrow_mut(|journal| {
        journal.iter_mut().for_each(|journal| journal.reads.push(Reading::new(disk, path, text)));
    });
}

pub fn note_warnings(text: &str) {
    JOURNAL
        .with_borrow_mut(|journal| journal.iter_mut().for_each(|journal| journal.warnings += text));
}

/// The object files that `compile` gave last time, if all that it read is the same; else its new ones.
pub fn unless_unchanged(
    compilation: &Compilation,
    compile: impl FnOnce() -> Outcome<Vec<Vec<u8>>>,
) -> Outcome<Vec<Vec<u8>>> {
    let (cache, folder) = (Cache::from_environment(), std::env::current_dir().ok());
    let key = Key::new("journal").with(format!("{compilation:?} {folder:?} {}", uses_colour()));
    if let Some(mut entry) = cache.get_list(&key)
        && let Some(Ok(journal)) = entry.pop().map(|last| serde_json::from_slice::<Journal>(&last))
        && journal.reads.iter().all(Reading::still_holds)
    {
        complain(&journal.warnings);
        return Ok(entry);
    }
    JOURNAL.set(Some(Journal::default()));
    let mut entry = compile()?;
    // A path that is not Unicode cannot be written down, and costs only the short cut.
    if let Ok(journal) = serde_json::to_vec(&JOURNAL.take()) {
        entry.push(journal);
        cache.put_list(&key, &entry);
        entry.pop();
    }
    Ok(entry)
}
