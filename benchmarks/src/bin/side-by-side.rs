//! The command line of [`fufcc_benchmarks::runner`].

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use fufcc_benchmarks::runner::{Settings, Subject, compare};
use signal_hook::consts::{SIGINT, SIGTERM};

/// Times our command beside its peers, text in to text out, and prints a Markdown table.
///
/// Each command is run by `sh`, reads inputs on standard input and prints results.
#[derive(Parser)]
struct Arguments {
    /// The file of inputs
    input: PathBuf,
    /// Our command
    #[arg(long, value_name = "COMMAND")]
    ours: String,
    /// The name of our row
    #[arg(long, default_value = "fufcc")]
    name: String,
    /// A command to compare with; may be repeated
    #[arg(long, value_name = "NAME=COMMAND", value_parser = named)]
    peer: Vec<(String, String)>,
    /// The same inputs in that peer's own notation; may be repeated
    #[arg(long, value_name = "NAME=FILE", value_parser = named)]
    peer_input: Vec<(String, String)>,
    /// How many inputs each file holds [default: its lines that are not blank]
    #[arg(long, value_name = "N")]
    inputs: Option<u64>,
    /// How many times each command is timed
    #[arg(long, value_name = "N", default_value_t = 5)]
    rounds: usize,
    /// Repeat the inputs until a run takes this much CPU time
    #[arg(long, value_name = "SECONDS", default_value = "1", value_parser = seconds)]
    min_time: Duration,
    /// Give up if one run takes longer than this
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    timeout: Duration,
}

fn main() -> ExitCode {
    match run(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

fn run(arguments: Arguments) -> Result<()> {
    let peers = peers(&arguments)?;
    let Arguments { input, ours, name, inputs, rounds, min_time, timeout, .. } = arguments;
    let settings = Settings { rounds, min_time, timeout, inputs, interrupted: Arc::default() };
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&settings.interrupted))?;
    }
    let report = compare(&Subject { name, command: ours, input }, &peers, &settings)?;
    Ok(write!(std::io::stdout(), "{report}")?)
}

fn peers(arguments: &Arguments) -> Result<Vec<Subject>> {
    let mut peers: Vec<Subject> = Vec::new();
    for (name, command) in arguments.peer.iter().cloned() {
        ensure!(peers.iter().all(|peer| peer.name != name), "two peers are named `{name}`");
        peers.push(Subject { name, command, input: arguments.input.clone() });
    }
    for (name, file) in &arguments.peer_input {
        let peer = peers.iter_mut().find(|peer| peer.name == *name);
        peer.with_context(|| format!("--peer-input: no peer is named `{name}`"))?.input =
            file.into();
    }
    Ok(peers)
}

fn named(text: &str) -> Result<(String, String)> {
    let parts = text.split_once('=').filter(|(name, value)| !name.is_empty() && !value.is_empty());
    let (name, value) = parts.context("expected a name, `=` and a value")?;
    Ok((name.to_owned(), value.to_owned()))
}

fn seconds(text: &str) -> Result<Duration> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}
