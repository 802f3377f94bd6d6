//! A program's dealings with its files and its terminal.

use std::ffi::OsString;
use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;

// 32-bit PowerPC has no atomic of this width.
use portable_atomic::AtomicU64;

use super::arguments::Arguments;
pub use super::arguments::start;
use super::progress::{Metered, Progress};
use super::system::{self, stderr, stdin, stdout};
use crate::decode::CodePage;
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

/// How a program of any language reads its files, and how it ends.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
#[command(next_help_heading = "Run options")]
#[non_exhaustive]
pub struct FileOptions {
    /// Read text that is not Unicode in this encoding, such as windows-1251 or shift_jis
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<CodePage>,

    /// Exit with 0 even if some inputs have no result
    #[arg(long)]
    pub exit_zero: bool,
}

impl FileOptions {
    /// The command line that gives a compiled program these options.
    pub fn to_arguments(&self) -> Vec<OsString> {
        let arguments = Arguments::default().optional("encoding", self.encoding);
        arguments.switch("exit-zero", self.exit_zero).with_inputs(&[])
    }
}

/// Runs `work` from the files, or standard input, to standard output and standard error.
///
/// Returns the exit status: 0 if `work` gives true or the output's pipe is closed, 1 if it gives
/// false, and 2 for any other error.
pub fn run(files: &[PathBuf], work: impl FnOnce(Streams) -> Result<bool, StreamError>) -> u8 {
    run_with(files, &FileOptions::default(), work)
}

/// As [`run`], with options.
pub fn run_with(
    files: &[PathBuf],
    options: &FileOptions,
    work: impl FnOnce(Streams) -> Result<bool, StreamError>,
) -> u8 {
    let work = |mut streams: Streams| {
        if let Some(page) = options.encoding {
            let recoded =
                |Source { name, reader }| Source { name, reader: Box::new(page.reader(reader)) };
            streams.sources = streams.sources.into_iter().map(recoded).collect();
        }
        work(streams).map(|all_well| all_well || options.exit_zero)
    };
    let standard_input = [PathBuf::from("-")];
    let files = if files.is_empty() { &standard_input } else { files };
    // Results on the terminal are progress enough, and a line would get in the way of typing.
    let is_typed = files.contains(&standard_input[0]) && io::stdin().is_terminal();
    let progress = Progress::new().filter(|_| !is_typed && !io::stdout().is_terminal());
    let outcome =
        files.iter().map(|file| open(file)).collect::<Result<Vec<_>, _>>().and_then(|sources| {
            let Some(progress) = &progress else {
                return work(Streams { sources, output: &mut stdout(), errors: &mut stderr() });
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
                        output: &mut Metered(stdout(), &results),
                        errors: &mut &*progress,
                    })
                },
            )
        });
    match outcome {
        Ok(all_well) => u8::from(!all_well),
        Err(StreamError::Write(error)) if error.kind() == io::ErrorKind::BrokenPipe => 0,
        Err(error) => {
            let _ = writeln!(stderr(), "error: {error}");
            2
        }
    }
}

fn open(path: &Path) -> Result<Source<'static>, StreamError> {
    match path.display().to_string() {
        name if name == "-" => Ok(Source { name: "<stdin>".into(), reader: Box::new(stdin()) }),
        name => match system::open(path) {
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
