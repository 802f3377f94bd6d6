//! Runs one shell command and reads what it cost from the kernel.

use std::fs::{self, File};
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

use super::Settings;

const WATCH_INTERVAL: Duration = Duration::from_millis(50);
const ERROR_LINES_SHOWN: usize = 10;

/// What a command cost, with the children that it waited for. Times are in seconds.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    pub cpu: f64,
    pub wall: f64,
    /// Linux counts the parent's memory up to `exec`, so this is never below the runner's own.
    pub peak_bytes: u64,
}

/// Runs `command` from file to file. Exit status 1 is accepted along with some output, since
/// fufcc, like grep, uses it to say that an input had no result.
pub fn run(command: &str, input: &Path, output: &Path, settings: &Settings) -> Result<Usage> {
    let errors = output.with_extension("errors");
    let mut shell = Command::new("sh");
    shell.args(["-c", command]).process_group(0);
    shell.stdin(File::open(input)?).stdout(File::create(output)?).stderr(File::create(&errors)?);

    let start = Instant::now();
    let pid = shell.spawn().context("cannot start sh")?.id().cast_signed();
    let (finished, watched) = mpsc::channel();
    let (waited, wall) = thread::scope(|scope| {
        let watchdog = scope.spawn(move || watch(pid, &watched, settings));
        let waited = wait(pid);
        let wall = start.elapsed().as_secs_f64();
        drop(finished);
        match watchdog.join() {
            Ok(Some(reason)) => bail!("`{command}` {reason}"),
            _ => Ok((waited, wall)),
        }
    })?;

    let (status, usage) = waited.context("cannot wait for the command")?;
    let some_input_failed = status.code() == Some(1) && fs::metadata(output)?.len() > 0;
    if !status.success() && !some_input_failed {
        let errors = fs::read(errors)?;
        let errors = String::from_utf8_lossy(&errors);
        let shown: String =
            errors.lines().take(ERROR_LINES_SHOWN).map(|line| format!("\n{line}")).collect();
        bail!("`{command}` failed ({status}){shown}");
    }
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    let cpu = seconds(usage.ru_utime) + seconds(usage.ru_stime);
    Ok(Usage { cpu, wall, peak_bytes: usage.ru_maxrss as u64 * 1024 })
}

/// Kills the process group, and says why, if it must stop before `finished` is closed.
fn watch(group: libc::pid_t, finished: &Receiver<()>, settings: &Settings) -> Option<String> {
    let start = Instant::now();
    let reason = loop {
        let running = finished.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout);
        let interrupted = settings.interrupted.load(Ordering::Relaxed);
        match (running, interrupted) {
            (false, false) => return None,
            (_, true) => break "was interrupted".to_owned(),
            _ if start.elapsed() > settings.timeout => {
                break format!("did not finish within {:?}", settings.timeout);
            }
            _ => {}
        }
    };
    // SAFETY: `killpg` takes no pointers, and the group is the one made for our own child.
    unsafe { libc::killpg(group, libc::SIGKILL) };
    Some(reason)
}

fn wait(pid: libc::pid_t) -> io::Result<(ExitStatus, libc::rusage)> {
    let mut status = 0;
    // SAFETY: `rusage` holds only integers, for which zero is valid.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    // SAFETY: both pointers are to live locals of the types that `wait4` fills.
    while unsafe { libc::wait4(pid, &mut status, 0, &mut usage) } < 0 {
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    Ok((ExitStatus::from_raw(status), usage))
}
