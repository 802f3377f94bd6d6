//! Lets `fufcc run` skip the whole compiler when no source has changed.
//!
//! A compilation keeps a journal of the files that it read, or looked for, and of the warnings
//! that it printed. The journal is cached with the object files, under the command line.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::{Cache, Key};
use fufcc_driver::{Disk, FileSystem, Grammar, Language, Module, ObjectFile};
use serde::{Deserialize, Serialize};

use super::arguments::Compilation;
use super::outcome::{Outcome, complain, uses_colour};

#[derive(Serialize, Deserialize)]
struct Record {
    reads: Vec<Reading>,
    warnings: String,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Reading {
    path: PathBuf,
    /// `None` if the file could not be read.
    hash: Option<[u8; 32]>,
}

/// A text, and the guess at its encoding, on which the warnings depend.
type Decoded = (String, Option<(usize, String)>);

impl Reading {
    fn new(path: &Path, read: &io::Result<Decoded>) -> Self {
        let hash = read.as_ref().ok().map(|(text, guess)| {
            let mut hasher = blake3::Hasher::new();
            hasher.update(format!("{guess:?}").as_bytes()).update(text.as_bytes()).finalize().into()
        });
        Self { path: path.to_owned(), hash }
    }

    /// Asking would use up a pipe, so a source that is one never holds.
    fn still_holds(&self, disk: Disk) -> bool {
        let is_pipe = self.path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir());
        !is_pipe && *self == Self::new(&self.path, &disk.read_with_guess(&self.path))
    }
}

struct Recorder {
    disk: Disk,
    reads: Mutex<Vec<Reading>>,
}

impl FileSystem for Recorder {
    fn read(&self, path: &Path) -> io::Result<String> {
        self.read_with_guess(path).map(|(text, _)| text)
    }

    fn read_with_guess(&self, path: &Path) -> io::Result<Decoded> {
        let text = self.disk.read_with_guess(path);
        self.reads.lock().unwrap_or_else(PoisonError::into_inner).push(Reading::new(path, &text));
        text
    }
}

/// The native code of last time, if all that it was made from is the same. It repeats the warnings.
pub fn recall(compilation: &Compilation) -> Option<Grammar> {
    let mut objects = Cache::from_environment().get_list(&key(compilation))?;
    let Record { reads, warnings } = serde_json::from_slice(&objects.pop()?).ok()?;
    if !reads.iter().all(|reading| reading.still_holds(disk(compilation))) {
        return None;
    }
    let language = Language::of(&compilation.sources.files[0]);
    // SAFETY: this build put them in the cache, in `keep`, for these same files.
    let grammar = unsafe { Grammar::from_objects(language, &objects) }.ok()?;
    complain(&warnings);
    Some(grammar)
}

/// Compiles the files, and shows their warnings.
pub fn compile(compilation: &Compilation) -> Outcome<(Module, Journal)> {
    let sources = &compilation.sources;
    let recorder = Recorder { disk: disk(compilation), reads: Mutex::default() };
    let program = sources.compiler().file_system(&recorder).load(&sources.files)?;
    let warnings = program.warnings().render(uses_colour());
    complain(&warnings);
    let module = program.compile(compilation.passes())?;
    let reads = recorder.reads.into_inner().unwrap_or_else(PoisonError::into_inner);
    Ok((module, Journal { key: key(compilation), record: Record { reads, warnings } }))
}

/// What one compilation read and printed, until there are objects to keep it with.
pub struct Journal {
    key: Key,
    record: Record,
}

impl Journal {
    /// The objects must be those to load for the module that came with this journal.
    pub fn keep(&self, objects: &[ObjectFile]) {
        // A path that is not Unicode cannot be written down, and costs only the short cut.
        if let Ok(record) = serde_json::to_vec(&self.record) {
            Cache::from_environment().put_list(&self.key, &[objects, &[record]].concat());
        }
    }
}

fn key(compilation: &Compilation) -> Key {
    let folder = std::env::current_dir().ok();
    Key::new("journal").with(format!("{compilation:?} {folder:?} {}", uses_colour()))
}

fn disk(Compilation { sources, .. }: &Compilation) -> Disk {
    Disk::new(sources.limits.get().source_size).encoding(sources.encoding)
}
