//! A program's dealings with its files and its terminal.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;

// 32-bit PowerPC has no atomic of this width.
use portable_atomic::AtomicU64;

pub use super::arguments::start;
use super::progress::{Metered, Progress};
use crate::stream::{Source, StreamError};

/// Where a program reads and writes.
pub struct Streams<'s> {
    /// The texts to take inputs from, in order.
    pub sources: Vec<Source<'s>>,
    /// Takes the results, as standard output does.
    pub output: &'s mut (dyn Write + Send),
    /// Takes the messages and statistics, as standard error does.
    pub errors: &'s mut (dyn Write + Send),
}

/// Runs `work` from the files, or standard input, to standard output and standard error.
///
/// Returns the exit status: 0 if `work` gives true or the output's pipe is closed, 1 if it gives
/// false, and 2 for any other error.
pub fn run(files: &[PathBuf], work: impl FnOnce(Streams) -> Result<bool, StreamError>) -> u8 {
    let standard_input = [PathBuf::from("-")];
    let files = if files.is_empty() { &standard_input } else { files };
    // Results on the terminal are progress enough, and a line would get in the way of typing.
    let is_typed = files.contains(&standard_input[0]) && io::stdin().is_terminal();
    let progress = Progress::new().filter(|_| !is_typed && !io::stdout().is_terminal());
    let outcome = files.iter().map(open).collect::<Result<Vec<_>, _>>().and_then(|sources| {
        let Some(progress) = &progress else {
            return work(Streams { sources, output: &mut io::stdout(), errors: &mut io::stderr() });
        };
        let results = AtomicU64::new(0);
        let metered = |Source { name, reader }| Source {
            name,
            reader: Box::new(Metered(reader, &progress.done)),
        };
        let sources = sources.into_iter().map(metered).collect();
        progress.show(
            files.iter().map(size).sum(),
            || format!("{} results", results.load(Relaxed)),
            || {
                work(Streams {
                    sources,
                    output: &mut Metered(io::stdout(), &results),
                    errors: &mut &*progress,
                })
            },
        )
    });
    match outcome {
        Ok(all_well) => u8::from(!all_well),
        Err(StreamError::Write(error)) if error.kind() == io::ErrorKind::BrokenPipe => 0,
        Err(error) => {
            let _ = writeln!(io::stderr(), "error: {error}");
            2
        }
    }
}

fn open(path: &PathBuf) -> Result<Source<'static>, StreamError> {
    match path.display().to_string() {
        name if name == "-" => Ok(Source { name: "<stdin>".into(), reader: Box::new(io::stdin()) }),
        name => match File::open(path) {
            Ok(file) => Ok(Source { name, reader: Box::new(file) }),
            Err(error) => Err(StreamError::Read(name, error)),
        },
    }
}

fn size(path: &PathBuf) -> Option<u64> {
    let found =
        if path.as_os_str() == "-" { fs::metadata("/dev/stdin") } else { fs::metadata(path) };
    found.ok().filter(|found| found.is_file()).map(|found| found.len())
}
