//! What the files of a build are called, and which files it must spare.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{is_stream, wasm};
use fufcc_driver::{LibraryName, standard_name};

use super::arguments::{Build, Product};
use super::outcome::{Failure, Outcome};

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
        self.sparing_sources(self.output.as_deref().unwrap_or(default.as_ref()))
    }

    /// As [`destination`](Self::destination). A name with no extension gets `.wasm`.
    pub fn wasm_destination(&self) -> Outcome<PathBuf> {
        match self.output_file().filter(|output| output.extension().is_none()) {
            Some(output) => self.sparing_sources(&output.with_extension("wasm")),
            None => self.destination(self.after_source(".wasm")),
        }
    }

    fn sparing_sources(&self, path: &Path) -> Outcome<PathBuf> {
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
    let path = library.with_file_name(format!("{name}.h"));
    if path == library || is_foreign(&path, LibraryName::HEADER_MARK) {
        return Err(Failure::Message(format!(
            "the header would overwrite {}; name the library otherwise, with --name",
            path.display()
        )));
    }
    Ok(Some(path))
}

/// The ES module and its types, beside the `.wasm` file, on the same terms as a header.
pub fn script_paths(binary: &Path) -> Outcome<Option<[PathBuf; 2]>> {
    if is_stream(binary) {
        return Ok(None);
    }
    if binary.extension().is_some_and(|it| it == "js" || it == "mjs") {
        let message = "-o names the .wasm file, and the ES module is written beside it";
        return Err(Failure::Message(message.to_owned()));
    }
    let paths = ["mjs", "d.mts"].map(|extension| binary.with_extension(extension));
    match paths.iter().find(|path| is_foreign(path, wasm::SCRIPT_MARK)) {
        Some(path) => Err(Failure::Message(format!(
            "the ES module would overwrite {}; name the .wasm file otherwise, with -o",
            path.display()
        ))),
        None => Ok(Some(paths)),
    }
}

fn is_foreign(path: &Path, our_mark: &str) -> bool {
    fs::read(path).is_ok_and(|old| !old.starts_with(our_mark.as_bytes()))
}
