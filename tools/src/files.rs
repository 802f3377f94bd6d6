//! Source files on disk, and those that the compiler carries.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::source::{FileSystem, Sources};
use fufcc_runtime::decode::decode;

use crate::outcome::{Failure, Outcome};

pub struct Disk {
    /// Reading stops a little past this, so an endless file is refused like a large one.
    pub max_bytes: u64,
}

pub fn standard_name(path: &Path) -> Option<&str> {
    path.to_str()?.strip_prefix("std:")
}

/// The files for `fufcc test`. A `std:` grammar brings its own tests only when it stands alone.
pub fn with_tests(files: &[PathBuf]) -> Vec<PathBuf> {
    let tests = match files {
        [only] => standard_name(only).and_then(fufcc_stdlib_grammars::tests_of),
        _ => None,
    };
    files.iter().cloned().chain(tests.map(|name| format!("std:{name}").into())).collect()
}

impl FileSystem for Disk {
    fn read(&self, path: &Path) -> io::Result<String> {
        let text = self.text(path);
        crate::journal::note_reading(self, path, &text);
        text
    }
}

impl Disk {
    fn text(&self, path: &Path) -> io::Result<String> {
        if let Some(name) = standard_name(path) {
            return fufcc_stdlib_grammars::find(name).map(|file| file.text.to_owned()).ok_or_else(
                || {
                    let names: Vec<_> =
                        fufcc_stdlib_grammars::names().map(|name| format!("std:{name}")).collect();
                    io::Error::new(
                        io::ErrorKind::NotFound,
                        format!("fufcc comes with {}", names.join(", ")),
                    )
                },
            );
        }
        let mut bytes = Vec::new();
        File::open(path)?.take(self.max_bytes + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > self.max_bytes {
            return Err(io::Error::other(format!(
                "it is larger than the limit of {} MiB (--max-source raises it)",
                self.max_bytes >> 20
            )));
        }
        Ok(decode(&bytes))
    }
}

/// Prints the diagnostics, and fails if one is an error.
pub fn report(diagnostics: &[Diagnostic], sources: &Sources) -> Outcome<()> {
    crate::warnings::report(diagnostics, sources, uses_colour())
}

/// Prints the errors that stopped a compilation.
pub fn refuse(errors: &[Diagnostic], sources: &Sources) -> Failure {
    report(errors, sources).err().unwrap_or(Failure::Reported)
}

pub fn uses_colour() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none()
}

/// `requested`, or else a file in the current folder named after the first source. Never a source.
pub fn output_path(
    requested: Option<&Path>,
    files: &[PathBuf],
    extension: &str,
) -> Outcome<PathBuf> {
    let first = standard_name(&files[0]).map_or(&*files[0], Path::new);
    let mut default = first.file_stem().unwrap_or("a".as_ref()).to_owned();
    default.push(extension);
    let path = requested.map_or_else(|| default.into(), Path::to_owned);
    let existing = path.canonicalize().ok();
    if existing.is_some() && files.iter().any(|file| file.canonicalize().ok() == existing) {
        return Err(Failure::Message(format!(
            "the output would overwrite the source {}; name another with -o",
            path.display()
        )));
    }
    Ok(path)
}
