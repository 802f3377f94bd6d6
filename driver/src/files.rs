//! Where sources come from: the disk, the compiler's own grammars, or the caller.

use std::cell::RefCell;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use fufcc_runtime::decode::{CodePage, decode_with_guess};
use fufcc_stdlib_grammars as standard;

use crate::{Diagnostic, FileSystem, Sources, Span};

/// The name of the warning about a source that is not UTF-8.
pub(crate) const GUESSED_ENCODING: &str = "guessed-encoding";

/// A text; and if its encoding was guessed, the offset at which that began, with a warning.
pub(crate) type Decoded = (String, Option<(usize, String)>);

/// The machine's own files, decoded from the encoding that each was saved in.
///
/// ```
/// use fufcc_driver::{Disk, FileSystem};
///
/// assert!(Disk::new(1 << 20).read("Cargo.toml".as_ref())?.contains("[package]"));
/// assert!(Disk::new(10).read("Cargo.toml".as_ref()).is_err());
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Disk {
    max_bytes: usize,
    encoding: Option<CodePage>,
}

impl Disk {
    /// Reading stops just past `max_bytes`, so an endless file is refused like a large one.
    pub fn new(max_bytes: usize) -> Self {
        Self { max_bytes, encoding: None }
    }

    /// Reads a file that is not Unicode in this encoding, where it would guess Windows-1252.
    #[must_use]
    pub fn encoding(self, encoding: impl Into<Option<CodePage>>) -> Self {
        Self { encoding: encoding.into(), ..self }
    }

    /// A file's bytes, up to one more than `max_bytes`.
    #[allow(clippy::disallowed_types)]
    pub fn read_bytes(path: &Path, max_bytes: usize) -> io::Result<Vec<u8>> {
        let (mut bytes, most) = (Vec::new(), (max_bytes as u64).saturating_add(1));
        std::fs::File::open(path)?.take(most).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    pub(crate) fn decode(self, mut bytes: Vec<u8>) -> io::Result<Decoded> {
        check_size(bytes.len(), self.max_bytes)?;
        if let Some(encoding) = self.encoding {
            bytes = encoding.to_unicode(bytes)?;
        }
        let (text, guess) = decode_with_guess(&bytes);
        Ok((text, guess.map(|guess| (guess.at, guess.to_string()))))
    }
}

impl FileSystem for Disk {
    fn read(&self, path: &Path) -> io::Result<String> {
        self.read_with_guess(path).map(|(text, _)| text)
    }

    fn read_with_guess(&self, path: &Path) -> io::Result<Decoded> {
        self.decode(Self::read_bytes(path, self.max_bytes)?)
    }
}

fn check_size(bytes: usize, max_bytes: usize) -> io::Result<()> {
    if bytes <= max_bytes {
        return Ok(());
    }
    let mebibytes = max_bytes >> 20;
    Err(io::Error::other(format!(
        "it is larger than the limit of {mebibytes} MiB (--max-source raises it)"
    )))
}

/// The `NAME` of `std:NAME`, which stands for a grammar that comes with fufcc.
pub fn standard_name(path: &Path) -> Option<&str> {
    path.to_str()?.strip_prefix("std:")
}

/// The files to load for testing. A `std:` grammar brings its own tests only when it stands alone.
pub fn with_standard_tests(files: &[PathBuf]) -> Vec<PathBuf> {
    let tests = match files {
        [only] => standard_name(only).and_then(standard::tests_of),
        _ => None,
    };
    files.iter().cloned().chain(tests.map(|name| format!("std:{name}").into())).collect()
}

/// What the front end reads: `std:` grammars, and the files of `others` that are not too large.
pub(crate) struct WithStandard<'f> {
    others: &'f dyn FileSystem,
    max_bytes: usize,
    /// Each file whose encoding was guessed, with the line at which that began and the warning.
    guesses: RefCell<Vec<(PathBuf, usize, String)>>,
}

impl<'f> WithStandard<'f> {
    pub fn new(others: &'f dyn FileSystem, max_bytes: usize) -> Self {
        Self { others, max_bytes, guesses: RefCell::default() }
    }

    /// One warning for each file whose encoding was guessed.
    pub fn warnings(self, sources: &Sources) -> Vec<Diagnostic> {
        let warn = |(path, line, message): (PathBuf, usize, String)| {
            let name = path.display().to_string();
            let Some(file) = sources.find(&name) else {
                return Diagnostic::warning(GUESSED_ENCODING, format!("{name}: {message}"));
            };
            let mut lines = sources.text(file).split_inclusive('\n');
            let start = lines.by_ref().take(line).map(str::len).sum::<usize>();
            let end = start + lines.next().unwrap_or_default().trim_end().len();
            let span = Span { file, start: start as u32, end: end as u32 };
            Diagnostic::warning(GUESSED_ENCODING, message).label(span, "from this line on")
        };
        self.guesses.into_inner().into_iter().map(warn).collect()
    }
}

impl FileSystem for WithStandard<'_> {
    fn read(&self, path: &Path) -> io::Result<String> {
        let Some(name) = standard_name(path) else {
            let (text, guess) = self.others.read_with_guess(path)?;
            let mut guesses = self.guesses.borrow_mut();
            if let Some((at, message)) = guess.filter(|_| guesses.iter().all(|it| it.0 != path)) {
                let line = text.bytes().take(at).filter(|&byte| byte == b'\n').count();
                guesses.push((path.to_owned(), line, message));
            }
            return check_size(text.len(), self.max_bytes).map(|()| text);
        };
        standard::find(name).map(|file| file.text.to_owned()).ok_or_else(|| {
            let names: Vec<_> = standard::names().map(|name| format!("std:{name}")).collect();
            let message = format!("fufcc comes with {}", names.join(", "));
            io::Error::new(io::ErrorKind::NotFound, message)
        })
    }
}
