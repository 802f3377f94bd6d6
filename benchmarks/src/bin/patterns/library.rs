//! A compiled pattern file, through its C interface.

use std::ffi::c_void;
use std::path::Path;
use std::ptr::{null, null_mut};

use anyhow::{Result, ensure};
use libloading::Library;

type Handle = *mut c_void;
/// Its start, its end and its pattern.
type Match = [u32; 3];
type Find = unsafe extern "C" fn(Handle, *mut *const Match, *mut usize) -> u32;

const ABI_VERSION: u32 = 1;
const CONLLU: u32 = 1;

/// It lasts as long as the process.
pub struct Matcher {
    handle: Handle,
    find: Find,
}

impl Matcher {
    /// Loads a library that was built with `--name=groups`, and has it read `text`.
    pub fn new(path: &Path, text: &str) -> Result<Self> {
        let (mut grammar, mut handle) = (null_mut(), null_mut());
        // SAFETY: fufcc has just built the library, and these are the signatures in its header.
        unsafe {
            let library = Box::leak(Box::new(Library::new(path)?));
            let open =
                library.get::<unsafe extern "C" fn(u32, *mut Handle) -> u32>(b"groups_grammar")?;
            let new =
                library.get::<unsafe extern "C" fn(Handle, *mut Handle) -> u32>(b"patti_new")?;
            let read = library
                .get::<unsafe extern "C" fn(Handle, u32, *const u8, usize) -> u32>(b"patti_read")?;
            let statuses = [
                open(ABI_VERSION, &mut grammar),
                new(grammar, &mut handle),
                read(handle, CONLLU, text.as_ptr(), text.len()),
            ];
            ensure!(statuses == [0; 3], "the library gave the statuses {statuses:?}");
            Ok(Self { handle, find: *library.get(b"patti_match")? })
        }
    }

    pub fn find(&mut self) -> Result<&[Match]> {
        let (mut matches, mut count) = (null(), 0);
        // SAFETY: the handle is live, and its array lasts until the next call.
        unsafe {
            ensure!((self.find)(self.handle, &mut matches, &mut count) == 0, "matching failed");
            Ok(std::slice::from_raw_parts(matches, count))
        }
    }
}
