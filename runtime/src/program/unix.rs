//! What a program asks of a Unix system.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
pub use std::io::{stderr, stdin, stdout};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

pub const HAS_THREADS: bool = true;

pub fn argument(bytes: &[u8]) -> OsString {
    OsStr::from_bytes(bytes).into()
}

pub fn open(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// Makes a closed pipe an error to `write`, where it would end the process.
pub fn survive_closed_pipes() {
    // SAFETY: ignoring a signal is always sound.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
}

/// False if standard error is a terminal that belongs to another job.
pub fn is_in_foreground() -> bool {
    // SAFETY: these only ask the kernel.
    let (foreground, ours) = unsafe { (libc::tcgetpgrp(libc::STDERR_FILENO), libc::getpgrp()) };
    foreground == ours || foreground < 0
}

pub fn exit_with(error: &clap::Error) -> ! {
    error.exit()
}
