//! Writes output files whole or not at all.

use std::{
    fs::{self, File, Metadata, OpenOptions, Permissions},
    io::{self, Write},
    os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown},
    path::{Path, PathBuf},
};

use crate::{Context, Result, Scratch};

/// What a file is, which decides its permissions.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    Data,
    SharedLibrary,
    Program,
}

/// As many as Linux follows.
const MAX_SYMBOLIC_LINKS: usize = 40;

/// Replaces the file at `path` in one step; on failure it is left as it was. It keeps its
/// permissions, a symbolic link is followed, and a [stream](is_stream) is simply written to.
pub fn write_output(path: &Path, bytes: &[u8]) -> Result<()> {
    write_with_mode(path, bytes, Mode::Data)
}

/// Whether `path` names no file to replace, but a device, a FIFO, an open descriptor such as
/// `/dev/stdout`, or `-`, which is standard output.
pub fn is_stream(path: &Path) -> bool {
    matches!(destination(path), Ok(Destination::Stream | Destination::StandardOutput))
}

pub(crate) fn write_with_mode(path: &Path, bytes: &[u8], mode: Mode) -> Result<()> {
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
    if path.as_os_str() == "-" {
        return Ok(Destination::StandardOutput);
    }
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

fn replace(path: &Path, bytes: &[u8], mode: Mode) -> io::Result<()> {
    let beside = Scratch::inside(parent(path))?;
    let draft = beside.path().join("draft");
    let before_umask = if mode == Mode::Data { 0o666 } else { 0o777 };
    let mut file =
        OpenOptions::new().write(true).create_new(true).mode(before_umask).open(&draft)?;
    if let Ok(old) = path.metadata() {
        inherit(&file, &old, mode);
    }
    file.write_all(bytes)?;
    // Some file systems report a full disk only now.
    file.sync_data()?;
    drop(file);
    fs::rename(draft, path)
}

/// Does what the file system allows. A program must be executable, whatever it replaces.
fn inherit(file: &File, old: &Metadata, mode: Mode) {
    let _ = fchown(file, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(file, None, Some(old.gid())));
    let mut bits = old.mode() & 0o777;
    if mode == Mode::Program && bits & 0o111 == 0 {
        bits |= (bits & 0o444) >> 2;
    }
    let _ = file.set_permissions(Permissions::from_mode(bits));
}

fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
