//! What a program asks of the script that starts it under Node.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::Path;

/// A count or a descriptor that is negative is an error, which `describe_error` then spells.
mod host {
    #[link(wasm_import_module = "program")]
    unsafe extern "C" {
        pub fn open(path: *const u8, length: usize) -> isize;
        pub fn read(descriptor: usize, buffer: *mut u8, length: usize) -> isize;
        pub fn write(descriptor: usize, bytes: *const u8, length: usize) -> isize;
        pub fn describe_error(buffer: *mut u8, length: usize) -> usize;
        pub safe fn exit(status: i32) -> !;
    }

    pub const BROKEN_PIPE: isize = -2;
}

pub const HAS_THREADS: bool = false;

pub struct File(usize);

fn checked(answer: isize) -> io::Result<usize> {
    usize::try_from(answer).map_err(|_| {
        let mut buffer = [0; 256];
        // SAFETY: the host writes no more than it is told.
        let length = unsafe { host::describe_error(buffer.as_mut_ptr(), buffer.len()) };
        let kind = match answer {
            host::BROKEN_PIPE => io::ErrorKind::BrokenPipe,
            _ => io::ErrorKind::Other,
        };
        io::Error::new(kind, String::from_utf8_lossy(&buffer[..length]))
    })
}

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // SAFETY: the host writes no more than it is told.
        checked(unsafe { host::read(self.0, buffer.as_mut_ptr(), buffer.len()) })
    }
}

impl Write for File {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the host only reads these bytes.
        checked(unsafe { host::write(self.0, bytes.as_ptr(), bytes.len()) })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn stdin() -> File {
    File(0)
}

pub fn stdout() -> File {
    File(1)
}

pub fn stderr() -> File {
    File(2)
}

pub fn argument(bytes: &[u8]) -> OsString {
    String::from_utf8_lossy(bytes).into_owned().into()
}

pub fn open(path: &Path) -> io::Result<File> {
    let path = path.as_os_str().as_encoded_bytes();
    // SAFETY: the host only reads these bytes.
    checked(unsafe { host::open(path.as_ptr(), path.len()) }).map(File)
}

/// Node does so by itself.
pub fn survive_closed_pipes() {}

pub fn is_in_foreground() -> bool {
    false
}

pub fn exit_with(error: &clap::Error) -> ! {
    let _ = write!(if error.use_stderr() { stderr() } else { stdout() }, "{error}");
    host::exit(error.exit_code())
}
