//! A cache of byte strings, found by a hash of all that they were made from.
//!
//! Entries appear by renaming, so concurrent runs need no lock. Each begins with a checksum. The
//! cache never fails: whatever goes wrong is a miss.

use std::{
    env,
    fs::{self, File},
    io,
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
    time::SystemTime,
};

use blake3::{Hash, Hasher};
use fufcc_driver::ObjectCache;

use crate::{Scratch, write_output};

const DEFAULT_CAPACITY_BYTES: u64 = 512 << 20;
const ENTRIES: &str = "entries";

/// The name of an entry: a hash of a sequence of byte strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key(Hash);

impl Key {
    /// A key for one kind of entry, which no other build of the compiler shares.
    pub fn new(kind: &str) -> Self {
        // Hashing the executable itself would take longer than a cached run.
        let build = match fs::metadata("/proc/self/exe").or_else(|_| env::current_exe()?.metadata())
        {
            Ok(exe) => format!("{:?}", (exe.ino(), exe.size(), exe.mtime(), exe.mtime_nsec())),
            // An unknown build must match no other.
            Err(_) => format!("{:?}", (std::process::id(), SystemTime::now())),
        };
        Self::for_every_build(kind).with(build)
    }

    pub(crate) fn for_every_build(kind: &str) -> Self {
        Self(blake3::hash(kind.as_bytes()))
    }

    /// Adds something that the entry depends on. Boundaries count: `ab`, `c` is not `a`, `bc`.
    #[must_use]
    pub fn with(self, input: impl AsRef<[u8]>) -> Self {
        Self(Hasher::new_keyed(self.0.as_bytes()).update(input.as_ref()).finalize())
    }

    /// Depends on the key too, so an entry under the wrong name counts as damaged.
    fn checksum(&self, contents: &[u8]) -> [u8; blake3::OUT_LEN] {
        self.with(contents).0.into()
    }
}

/// A directory of entries, of which those used longest ago make room for new ones.
pub struct Cache {
    root: Option<PathBuf>,
    capacity_bytes: u64,
}

impl Cache {
    /// The cache in `$FUFCC_CACHE`, else `$XDG_CACHE_HOME/fufcc`, else `~/.cache/fufcc`.
    pub fn from_environment() -> Self {
        let variable =
            |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let root = variable("FUFCC_CACHE").or_else(|| {
            let base = variable("XDG_CACHE_HOME").filter(|base| base.is_absolute());
            Some(base.or_else(|| Some(env::home_dir()?.join(".cache")))?.join("fufcc"))
        });
        Self { root, capacity_bytes: DEFAULT_CAPACITY_BYTES }
    }

    /// The cache in `root`, whatever the environment says.
    pub fn at(root: &Path, capacity_bytes: u64) -> Self {
        Self { root: Some(root.into()), capacity_bytes }
    }

    /// What [`put`](Self::put) stored, if it is still there and whole.
    pub fn get(&self, key: &Key) -> Option<Vec<u8>> {
        let path = self.entries()?.join(key.0.to_string());
        let entry = fs::read(&path).ok()?;
        let (checksum, contents) = entry.split_first_chunk()?;
        (*checksum == key.checksum(contents)).then(|| {
            // Eviction goes by this date.
            let _ = File::open(path).and_then(|file| file.set_modified(SystemTime::now()));
            contents.to_vec()
        })
    }

    /// Stores an entry, if the cache can be written.
    pub fn put(&self, key: &Key, contents: &[u8]) {
        let Some(entries) = self.entries() else { return };
        let entry = [&key.checksum(contents), contents].concat();
        if fs::create_dir_all(&entries).is_ok() {
            let _ = self.make_room(&entries, entry.len() as u64);
            let _ = write_output(&entries.join(key.0.to_string()), &entry);
        }
    }

    /// What [`put_list`](Self::put_list) stored.
    pub fn get_list(&self, key: &Key) -> Option<Vec<Vec<u8>>> {
        let entry = self.get(key)?;
        let (mut items, mut rest) = (Vec::new(), &entry[..]);
        while !rest.is_empty() {
            let (length, tail) = rest.split_first_chunk()?;
            let (item, tail) = tail.split_at_checked(usize::from_le_bytes(*length))?;
            items.push(item.to_vec());
            rest = tail;
        }
        Some(items)
    }

    /// Stores several byte strings, such as a program's object files, as one entry.
    pub fn put_list(&self, key: &Key, items: &[Vec<u8>]) {
        let mut entry = Vec::new();
        for item in items {
            entry.extend_from_slice(&item.len().to_le_bytes());
            entry.extend_from_slice(item);
        }
        self.put(key, &entry);
    }

    pub(crate) fn is_writable(&self) -> bool {
        self.work_directory(ENTRIES).is_some()
    }

    /// A lasting directory for another tool's own files, if the cache can be written.
    pub(crate) fn work_directory(&self, name: &str) -> Option<PathBuf> {
        let directory = self.root.as_ref()?.join(name);
        fs::create_dir_all(&directory).and_then(|()| Scratch::inside(&directory)).ok()?;
        Some(directory)
    }

    fn entries(&self) -> Option<PathBuf> {
        Some(self.root.as_ref()?.join(ENTRIES))
    }

    /// Evicts the entries that were used longest ago. Files of any other name are not ours.
    fn make_room(&self, entries: &Path, needed_bytes: u64) -> io::Result<()> {
        let describe = |file: fs::DirEntry| {
            Hash::from_hex(file.file_name().as_encoded_bytes()).ok()?;
            let metadata = file.metadata().ok()?;
            Some((metadata.modified().ok()?, metadata.len(), file.path()))
        };
        let mut files: Vec<_> = fs::read_dir(entries)?.flatten().filter_map(describe).collect();
        files.sort();
        let mut total_bytes = needed_bytes;
        for (_, bytes, path) in files.into_iter().rev() {
            total_bytes += bytes;
            if total_bytes > self.capacity_bytes {
                let _ = fs::remove_file(path);
            }
        }
        Ok(())
    }
}

// SAFETY: a key names this build, and an entry's checksum covers its key and its contents.
unsafe impl ObjectCache for Cache {
    fn get(&self, key: &[u8]) -> Option<Vec<Vec<u8>>> {
        self.get_list(&Key::new("objects").with(key))
    }

    fn put(&self, key: &[u8], entry: &[Vec<u8>]) {
        self.put_list(&Key::new("objects").with(key), entry);
    }
}
