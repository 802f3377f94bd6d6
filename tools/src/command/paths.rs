//! What the files of a build are called, and which files it must spare.

use std::fs;
use std::path::{Path, PathBuf};

use fufcc::is_stream;
use fufcc_driver::{LibraryName, standard_name};

use crate::arguments::{Build, Product};
use crate::outcome::{Failure, Outcome};

impl Build {
    fn first_source(&self) -> &Path {
        &self.compilation.sources.files[0]
    }

    /// `-o`, unless it names a stream.
    pub fn output_file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|output| !is_stream(output))
    }

    /// IR and assembly are the same text wherever they go, so `-o` does not name their library.
    pub fn library_name(&self) -> LibraryName {
        let is_text = matches!(self.emit, Product::LlvmIr | Product::Asm);
        let of_output = self.output_file().filter(|_| !is_text).map(LibraryName::of_output);
        let given = self.name.clone().or(of_output);
        given.unwrap_or_else(|| LibraryName::of_source(self.first_source()))
    }

    /// A file in the current folder, named after the first source.
    pub fn after_source(&self, extension: &str) -> PathBuf {
        let first = standard_name(self.first_source()).map_or(self.first_source(), Path::new);
        let mut name = first.file_stem().unwrap_or("a".as_ref()).to_owned();
        name.push(extension);
        name.into()
    }

    /// `-o`, or else `default`. It is never a source.
    pub fn destination(&self, default: impl AsRef<Path>) -> Outcome<PathBuf> {
        let path = self.output.as_deref().unwrap_or(default.as_ref());
        let existing = path.canonicalize().ok().filter(|_| !is_stream(path));
        let mut sources = self.compilation.sources.files.iter();
        if existing.is_some() && sources.any(|file| file.canonicalize().ok() == existing) {
            return Err(Failure::Message(format!(
                "the output would overwrite the source {}; name another with -o",
                path.display()
            )));
        }
        Ok(path.to_owned())
    }
}

/// Beside the library, unless that goes to a stream. It replaces only a header of our own.
pub fn header_path(library: &Path, name: &LibraryName) -> Outcome<Option<PathBuf>> {
    if is_stream(library) {
        return Ok(None);
    }
    let (path, mark) = (library.with_file_name(format!("{name}.h")), LibraryName::HEADER_MARK);
    if path == library || fs::read(&path).is_ok_and(|old| !old.starts_with(mark.as_bytes())) {
        return Err(Failure::Message(format!(
            "the header would overwrite {}; name the library otherwise, with --name",
            path.display()
        )));
    }
    Ok(Some(path))
}
