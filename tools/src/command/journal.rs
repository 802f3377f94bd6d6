//! Lets `fufcc run` skip the whole compiler when no source has changed.
//!
//! A compilation keeps a journal of the files that it read, or looked for, and of the warnings
//! that it printed. The journal is cached with the object files, under the command line.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::{Cache, Key};
use fufcc_driver::{Disk, FileSystem, Grammar, Language};
use serde::{Deserialize, Serialize};

use super::arguments::Compilation;
use super::codegen::with_codegen;
use super::outcome::{Outcome, complain, uses_colour};

#[derive(Serialize, Deserialize)]
struct Journal {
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

/// The grammar as native code: that of last time, if all that it read is the same.
pub fn native_grammar(compilation: &Compilation) -> Outcome<Grammar> {
    let (cache, folder) = (Cache::from_environment(), std::env::current_dir().ok());
    let key = Key::new("journal").with(format!("{compilation:?} {folder:?} {}", uses_colour()));
    let sources = &compilation.sources;
    let disk = Disk::new(sources.limits.get().source_size).encoding(sources.encoding);
    let language = Language::of(&sources.files[0]);
    if let Some(mut objects) = cache.get_list(&key)
        && let Some(Ok(journal)) =
            objects.pop().map(|last| serde_json::from_slice::<Journal>(&last))
        && journal.reads.iter().all(|reading| reading.still_holds(disk))
    {
        complain(&journal.warnings);
        // SAFETY: this build put them in the cache, below, for these same files.
        return Ok(unsafe { Grammar::from_objects(language, &objects) }?);
    }

    let recorder = Recorder { disk, reads: Mutex::default() };
    let program = sources.compiler().file_system(&recorder).load(&sources.files)?;
    let warnings = program.warnings().render(uses_colour());
    complain(&warnings);
    let module = program.compile(compilation.passes())?;
    let objects = with_codegen(compilation, |codegen| module.objects_to_load(codegen))?;
    let reads = recorder.reads.into_inner().unwrap_or_else(PoisonError::into_inner);
    // A path that is not Unicode cannot be written down, and costs only the short cut.
    if let Ok(journal) = serde_json::to_vec(&Journal { reads, warnings }) {
        cache.put_list(&key, &[&objects[..], &[journal]].concat());
    }
    // SAFETY: the driver has just made them, from files that are all of this language.
    Ok(unsafe { Grammar::from_objects(language, &objects) }?)
}
