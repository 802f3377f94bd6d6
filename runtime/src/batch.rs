//! A program's dealings with its arguments, its files and its terminal.

use std::ffi::{CStr, OsStr, c_char, c_int};
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;

// 32-bit PowerPC has no atomic of this width.
use portable_atomic::AtomicU64;

use clap::error::{ContextKind, ContextValue};

use crate::progress::{Metered, Progress};
use crate::stream::{Source, StreamError};

/// Where a program reads and writes.
pub struct Streams<'s> {
    pub sources: Vec<Source<'s>>,
    pub output: &'s mut (dyn Write + Send),
    pub errors: &'s mut (dyn Write + Send),
}

/// Begins a compiled program: parses its command line, or exits.
///
/// # Safety
///
/// The arguments must be those of `main`.
pub unsafe fn start<P: clap::Parser>(count: c_int, arguments: *const *const c_char) -> P {
    // SAFETY: `main` has this many arguments, each a C string.
    let argument =
        |index| OsStr::from_bytes(unsafe { CStr::from_ptr(*arguments.add(index)) }.to_bytes());
    // SAFETY: ignoring a signal is always sound. A closed pipe is then an error to `write`.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
    P::try_parse_from((0..count as usize).map(argument)).unwrap_or_else(|error| refuse(error))
}

/// Ends a compiled program whose command line is wrong, or asks for help.
fn refuse(error: clap::Error) -> ! {
    if let Some(ContextValue::String(option)) = error.get(ContextKind::InvalidArg)
        && ["--explain", "--trace", "--trace-cat", "--profile", "--root", "--query"]
            .contains(&option.as_str())
    {
        let advice =
            format!("{option} needs the grammar's source: use `fufcc run FILE... {option}`\n");
        clap::Error::raw(error.kind(), advice).exit()
    }
    error.exit()
}

/// Runs `work` from the files, or standard input, to standard output and standard error. It tells
/// whether all went well; this returns the exit status.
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

/// Spells run options out again, for a compiled program.
#[derive(Default)]
pub(crate) struct Arguments(Vec<std::ffi::OsString>);

impl Arguments {
    pub fn value(self, name: &str, value: impl std::fmt::Display) -> Self {
        self.optional(name, Some(value))
    }

    pub fn optional(mut self, name: &str, value: Option<impl std::fmt::Display>) -> Self {
        self.0.extend(value.map(|value| format!("--{name}={value}").into()));
        self
    }

    pub fn choice(self, name: &str, choice: Option<impl clap::ValueEnum>) -> Self {
        let choice = choice.and_then(|choice| choice.to_possible_value());
        self.optional(name, choice.as_ref().map(|choice| choice.get_name()))
    }

    pub fn switch(mut self, name: &str, is_on: bool) -> Self {
        self.0.extend(is_on.then(|| format!("--{name}").into()));
        self
    }

    pub fn with_inputs(mut self, inputs: &[PathBuf]) -> Vec<std::ffi::OsString> {
        self.0.extend(inputs.iter().flat_map(|path| ["-i".into(), path.into()]));
        self.0
    }
}
