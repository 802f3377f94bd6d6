//! Times commands side by side, text in to text out.
//!
//! A command reads inputs on standard input and prints results on standard output. It is run once
//! to warm its caches, once on its inputs to collect its output, and then on more and more copies
//! of its inputs until the work outweighs both [`Settings::min_time`] and its start-up. In each
//! round every command then runs on no input and on those copies. The time per input is the
//! second run less the median of the first, divided by the number of inputs.

mod contender;
mod process;
mod report;
mod spread;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use contender::Contender;
pub use report::{Difference, Measurement, Report};
pub use spread::Spread;

/// A named shell command, and the file that it gets on standard input.
#[derive(Clone, Debug)]
pub struct Subject {
    pub name: String,
    pub command: String,
    pub input: PathBuf,
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub rounds: usize,
    /// The least CPU time, start-up aside, that a timed run should take.
    pub min_time: Duration,
    /// The wall time after which one run is stopped, and the benchmark with it.
    pub timeout: Duration,
    /// How many inputs each file holds, if not one on each line that is not blank.
    pub inputs: Option<u64>,
    /// Setting this stops the running command, and the benchmark with it.
    pub interrupted: Arc<AtomicBool>,
}

/// Measures `ours` and each peer, and compares each peer's output with ours.
pub fn compare(ours: &Subject, peers: &[Subject], settings: &Settings) -> Result<Report> {
    ensure!(settings.rounds > 0, "at least one round is needed");
    let mut contenders = std::iter::once(ours)
        .chain(peers)
        .map(|subject| Contender::prepare(subject, settings).with_context(|| subject.name.clone()))
        .collect::<Result<Vec<_>>>()?;
    for _ in 0..settings.rounds {
        for contender in &mut contenders {
            contender.run_round().with_context(|| contender.name().to_owned())?;
        }
    }
    let ours = contenders[0].measurement()?;
    let peers = contenders[1..].iter().map(Contender::measurement).collect::<Result<_>>()?;
    Ok(Report { ours, peers })
}
