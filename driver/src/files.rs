//! Where sources come from: the disk, the compiler's own grammars, or the caller.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use fufcc_runtime::decode::decode;
use fufcc_stdlib_grammars as standard;

use crate::FileSystem;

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
}

impl Disk {
    /// Reading stops just past `max_bytes`, so an endless file is refused like a large one.
    pub fn new(max_bytes: usize) -> Self {
        Self { max_bytes }
    }
}

impl FileSystem for Disk {
    #[allow(clippy::disallowed_types)]
    fn read(&self, path: &Path) -> io::Result<String> {
        let (mut bytes, most) = (Vec::new(), (self.max_bytes as u64).saturating_add(1));
        std::fs::File::open(path)?.take(most).read_to_end(&mut bytes)?;
        check_size(bytes.len(), self.max_bytes).map(|()| decode(&bytes))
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
    pub others: &'f dyn FileSystem,
    pub max_bytes: usize,
}

impl FileSystem for WithStandard<'_> {
    fn read(&self, path: &Path) -> io::Result<String> {
        let Some(name) = standard_name(path) else {
            let text = self.others.read(path)?;
            return check_size(text.len(), self.max_bytes).map(|()| text);
        };
        standard::find(name).map(|file| file.text.to_owned()).ok_or_else(|| {
            let names: Vec<_> = standard::names().map(|name| format!("std:{name}")).collect();
            let message = format!("fufcc comes with {}", names.join(", "));
            io::Error::new(io::ErrorKind::NotFound, message)
        })
    }
}
