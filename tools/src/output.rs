//! Writes output files whole or not at all.

use std::{
    fs::{self, OpenOptions},
    io::{self, Write},
    os::unix::fs::OpenOptionsExt,
    path::{Path, PathBuf},
};

use crate::{Context, Result, Scratch};

/// Permissions before the umask.
pub(crate) const DATA_MODE: u32 = 0o666;
pub(crate) const PROGRAM_MODE: u32 = 0o777;

/// As many as Linux follows.
const MAX_SYMBOLIC_LINKS: usize = 40;

/// Replaces the file at `path` in one step; on failure it is left as it was. A symbolic link is
/// followed, and a device, a FIFO or `/dev/stdout` is written to as a stream.
pub fn write_output(path: &Path, bytes: &[u8]) -> Result<()> {
    write_with_mode(path, bytes, DATA_MODE)
}

pub(crate) fn write_with_mode(path: &Path, bytes: &[u8], mode: u32) -> Result<()> {
    let written = destination(path).and_then(|destination| match destination {
        Destination::File(file) => replace(&file, bytes, mode),
        Destination::Stream => OpenOptions::new().append(true).open(path)?.write_all(bytes),
        Destination::StandardOutput => {
            io::stdout().write_all(bytes).and_then(|()| io::stdout().flush())
        }
    });
    written.context(format_args!("write {}", path.display()))
}

enum Destination {
    File(PathBuf),
    Stream,
    /// Opening it anew would lose its position, and fails if it is a socket.
    StandardOutput,
}

fn destination(path: &Path) -> io::Result<Destination> {
    let mut path = path.to_owned();
    for _ in 0..MAX_SYMBOLIC_LINKS {
        let directory = parent(&path).canonicalize()?;
        // The links in here stand for open descriptors, even where they lead to a regular file.
        if directory.starts_with("/proc") {
            let ours = directory == fs::canonicalize("/proc/self/fd")? && path.ends_with("1");
            return Ok(if ours { Destination::StandardOutput } else { Destination::Stream });
        }
        match path.symlink_metadata() {
            Ok(found) if found.is_symlink() => path = directory.join(path.read_link()?),
            Ok(found) if !found.is_file() => return Ok(Destination::Stream),
            _ => return Ok(Destination::File(path)),
        }
    }
    Err(io::Error::from_raw_os_error(libc::ELOOP))
}

fn replace(path: &Path, bytes: &[u8], mode: u32) -> io::Result<()> {
    let beside = Scratch::inside(parent(path))?;
    let draft = beside.path().join("draft");
    let mut file = OpenOptions::new().write(true).create_new(true).mode(mode).open(&draft)?;
    file.write_all(bytes)?;
    // Some file systems report a full disk only now.
    file.sync_data()?;
    drop(file);
    fs::rename(draft, path)
}

fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
