//! One line on the terminal that tells how far long work has come.

use std::io::{self, IsTerminal, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

// 32-bit PowerPC has no atomic of this width.
use portable_atomic::AtomicU64;

/// Work that ends sooner shows nothing.
const DELAY: Duration = Duration::from_secs(1);
const INTERVAL: Duration = Duration::from_millis(200);
const ERASE: &str = "\r\x1b[K";

/// Counts the work done. As a writer, it is standard error with the line kept out of the way.
#[derive(Default)]
pub struct Progress {
    /// The work done so far, in the unit of the `total` that [`show`](Self::show) is given.
    pub done: AtomicU64,
    is_drawn: AtomicBool,
}

impl Progress {
    /// A count of zero, or `None` unless standard error is a terminal that can erase a line.
    pub fn new() -> Option<Self> {
        let is_capable = std::env::var_os("TERM").is_some_and(|name| name != "dumb");
        (is_capable && io::stderr().is_terminal()).then(Self::default)
    }

    /// Runs `work`. The line has a bar for `done` out of `total`, if that is known, and `label`.
    pub fn show<T>(
        &self,
        total: Option<u64>,
        label: impl Fn() -> String + Send,
        work: impl FnOnce() -> T,
    ) -> T {
        let (running, finished) = channel::<()>();
        let draw = move || {
            let (start, mut wait) = (Instant::now(), DELAY);
            while finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                let bar =
                    total.map(|total| bar(self.done.load(Relaxed), total)).unwrap_or_default();
                self.draw(&format!("{bar}{}, {} s", label(), start.elapsed().as_secs()));
                wait = INTERVAL;
            }
            let _ = self.erased();
        };
        std::thread::scope(|scope| {
            // The work goes on without a display if there is no thread for it.
            let _ = std::thread::Builder::new().spawn_scoped(scope, draw);
            let _running = running;
            work()
        })
    }

    fn draw(&self, line: &str) {
        if super::system::is_in_foreground() {
            let mut terminal = io::stderr().lock();
            self.is_drawn.store(true, Relaxed);
            // With wrapping off, a narrow terminal cuts the line short.
            let _ = terminal.write_all(format!("{ERASE}\x1b[?7l{line}\x1b[?7h").as_bytes());
        }
    }

    fn erased(&self) -> io::Result<io::StderrLock<'static>> {
        let mut terminal = io::stderr().lock();
        if self.is_drawn.swap(false, Relaxed) {
            terminal.write_all(ERASE.as_bytes())?;
        }
        Ok(terminal)
    }
}

impl Write for &Progress {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.erased()?.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn bar(done: u64, total: u64) -> String {
    let percent = (done.saturating_mul(100) / total.max(1)).min(100) as usize;
    format!("[{:20}] {percent:3}%  ", "#".repeat(percent / 5))
}

/// A reader or a writer that adds to a counter: the bytes that are read, or the lines written.
pub struct Metered<'m, T>(pub T, pub &'m AtomicU64);

impl<T: Read> Read for Metered<'_, T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.fetch_add(count as u64, Relaxed);
        Ok(count)
    }
}

impl<T: Write> Write for Metered<'_, T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.0.write(bytes)?;
        self.1.fetch_add(memchr::memchr_iter(b'\n', &bytes[..count]).count() as u64, Relaxed);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
