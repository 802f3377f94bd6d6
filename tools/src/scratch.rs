//! Temporary directories that an interrupt does not leave behind.

use std::{
    env,
    fs::{self, DirBuilder},
    io::{self, Write},
    os::unix::fs::DirBuilderExt,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, Once, PoisonError},
    thread,
};

use libc::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ, c_int};
use signal_hook::{iterator::Signals, low_level::emulate_default_handler};

use crate::{Context, Result};

/// A directory that is removed when this is dropped, or when a signal ends the process.
pub struct Scratch(PathBuf);

impl Scratch {
    /// A new directory in `$TMPDIR`.
    pub fn new() -> Result<Self> {
        let parent = env::temp_dir();
        Self::inside(&parent).context(format_args!("make a directory in {}", parent.display()))
    }

    pub(crate) fn inside(parent: &Path) -> io::Result<Self> {
        static WATCHING: Once = Once::new();
        WATCHING.call_once(watch_signals);
        let mut live = live_directories();
        // `tempdir_in` would add the random path, which means nothing to the user, to an error.
        let create = |path: &Path| DirBuilder::new().mode(0o700).create(path);
        let mut names = tempfile::Builder::new();
        let made = names.prefix(".fufcc-").disable_cleanup(true).make_in(parent, create)?;
        let path = made.path().to_owned();
        live.push(path.clone());
        Ok(Self(path))
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let mut live = live_directories();
        remove(&self.0);
        live.retain(|path| *path != self.0);
    }
}

/// Ends the process under its other threads, as a signal would, and runs no destructor.
pub(crate) fn exit_at_once(status: u8) -> ! {
    let _ = io::stdout().flush();
    let _held = remove_all();
    // SAFETY: ending the process is always sound.
    unsafe { libc::_exit(status.into()) }
}

/// The caller holds the lock to the end, so that no other thread makes a new directory.
fn remove_all() -> MutexGuard<'static, Vec<PathBuf>> {
    let live = live_directories();
    live.iter().for_each(|directory| remove(directory));
    live
}

fn live_directories() -> MutexGuard<'static, Vec<PathBuf>> {
    static LIVE: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Tries more than once, as a linker may still be adding files.
fn remove(directory: &Path) {
    let _ = (0..5).any(|_| fs::remove_dir_all(directory).is_ok());
}

fn watch_signals() {
    let wanted = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ];
    let Ok(mut signals) = Signals::new::<_, c_int>([]) else { return };
    let handle = signals.handle();
    let watcher = thread::Builder::new().spawn(move || {
        // Once it is caught, a file size limit is an ordinary error of the write that met it.
        for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            let _held = remove_all();
            let _ = emulate_default_handler(signal);
        }
    });
    if watcher.is_ok() {
        for signal in wanted.into_iter().filter(|&signal| !is_ignored(signal)) {
            let _ = handle.add_signal(signal);
        }
    }
}

/// Whether the parent asked for the signal to be ignored, as `nohup` does.
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0
            && current.sa_sigaction == libc::SIG_IGN
    }
}
