//! One command's part in a benchmark: its calibration and its rounds.
//!
//! Inputs and outputs stay on disk until the last run is over, because the runner's own memory
//! is a floor under the peak that it can see in a child.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use super::process::{self, Usage};
use super::{Measurement, Settings, Spread, Subject};

const NO_INPUT: &str = "/dev/null";
const MAX_INPUT_BYTES: u64 = 256 << 20;
/// A run that is lost in the noise says little about how many copies are enough.
const MAX_GROWTH: f64 = 20.0;
/// Aiming past the goal saves a further calibration run.
const OVERSHOOT: f64 = 1.3;

pub struct Contender<'a> {
    subject: &'a Subject,
    settings: &'a Settings,
    folder: TempDir,
    inputs_per_copy: u64,
    copies: u64,
    lines_when_idle: u64,
    lines_per_copy: u64,
    idle: Vec<Usage>,
    loaded: Vec<Usage>,
}

impl<'a> Contender<'a> {
    pub fn prepare(subject: &'a Subject, settings: &'a Settings) -> Result<Self> {
        let path = subject.input.display();
        let filled_lines = count_lines(&subject.input, |line| !line.trim_ascii().is_empty())
            .with_context(|| format!("cannot read {path}"))?;
        let inputs_per_copy = settings.inputs.unwrap_or(filled_lines);
        ensure!(filled_lines > 0 && inputs_per_copy > 0, "{path} holds no inputs");
        let mut contender = Self {
            subject,
            settings,
            folder: TempDir::new()?,
            inputs_per_copy,
            copies: 0,
            lines_when_idle: 0,
            lines_per_copy: 0,
            idle: Vec::new(),
            loaded: Vec::new(),
        };
        contender.calibrate()?;
        Ok(contender)
    }

    pub fn name(&self) -> &str {
        &self.subject.name
    }

    pub fn run_round(&mut self) -> Result<()> {
        self.idle.push(self.run(Path::new(NO_INPUT))?.0);
        self.loaded.push(self.run_copies()?);
        Ok(())
    }

    pub fn measurement(&self) -> Result<Measurement> {
        let idle = |time: fn(&Usage) -> f64| {
            Spread::of(self.idle.iter().map(time)).context("no round was run")
        };
        let (start_up_cpu, start_up_wall) = (idle(|usage| usage.cpu)?, idle(|usage| usage.wall)?);
        let inputs = self.inputs_per_copy * self.copies;
        let per_input = |time: fn(&Usage) -> f64, start_up: Spread| {
            self.loaded.iter().map(|run| (time(run) - start_up.median) / inputs as f64).collect()
        };
        Ok(Measurement {
            name: self.subject.name.clone(),
            inputs,
            cpu_per_input: per_input(|usage| usage.cpu, start_up_cpu),
            wall_per_input: per_input(|usage| usage.wall, start_up_wall),
            start_up_cpu: start_up_cpu.median,
            start_up_wall: start_up_wall.median,
            peak_bytes: self.loaded.iter().map(|usage| usage.peak_bytes).max().unwrap_or(0),
            output: fs::read(self.file("first-output"))?,
        })
    }

    fn calibrate(&mut self) -> Result<()> {
        // The first start may fill a cache.
        self.run(Path::new(NO_INPUT))?;
        let (idle, lines_when_idle) = self.run(Path::new(NO_INPUT))?;
        self.write_copies(1)?;
        let (mut usage, lines) = self.run(&self.file("input"))?;
        fs::rename(self.file("output"), self.file("first-output"))?;
        self.lines_when_idle = lines_when_idle;
        self.lines_per_copy = lines.saturating_sub(lines_when_idle);

        let goal = self.settings.min_time.as_secs_f64().max(idle.cpu);
        let max_copies = MAX_INPUT_BYTES / fs::metadata(self.file("input"))?.len().max(1);
        // A command that mostly sleeps must not be fed until it times out.
        let max_wall = self.settings.timeout.as_secs_f64() / 2.0;
        while usage.cpu - idle.cpu < goal {
            let wanted = OVERSHOOT * goal / (usage.cpu - idle.cpu).max(f64::EPSILON);
            let growth = wanted.min(MAX_GROWTH).min(max_wall / usage.wall);
            let copies = ((self.copies as f64 * growth).ceil() as u64).min(max_copies);
            if growth < OVERSHOOT || copies <= self.copies {
                break;
            }
            self.write_copies(copies)?;
            usage = self.run_copies()?;
        }
        Ok(())
    }

    fn write_copies(&mut self, copies: u64) -> io::Result<()> {
        let mut file = BufWriter::new(File::create(self.file("input"))?);
        let mut source = BufReader::new(File::open(&self.subject.input)?);
        let mut line = Vec::new();
        for _ in 0..copies {
            while source.read_until(b'\n', &mut line)? > 0 {
                if !line.ends_with(b"\n") {
                    line.push(b'\n');
                }
                file.write_all(&line)?;
                line.clear();
            }
            io::Seek::rewind(&mut source)?;
        }
        self.copies = copies;
        file.flush()
    }

    /// A command that gave up part of the way would look fast, so its lines are counted.
    fn run_copies(&self) -> Result<Usage> {
        let (usage, lines) = self.run(&self.file("input"))?;
        let (copies, expected) =
            (self.copies, self.lines_when_idle + self.copies * self.lines_per_copy);
        ensure!(
            lines == expected,
            "printed {lines} lines for {copies} copies of its input, where {expected} were expected"
        );
        Ok(usage)
    }

    /// Returns the cost of a run and the number of lines that it printed.
    fn run(&self, input: &Path) -> Result<(Usage, u64)> {
        let output = self.file("output");
        let usage = process::run(&self.subject.command, input, &output, self.settings)?;
        Ok((usage, count_lines(&output, |_| true)?))
    }

    fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }
}

fn count_lines(path: &Path, counts: impl Fn(&[u8]) -> bool) -> io::Result<u64> {
    let mut lines = BufReader::new(File::open(path)?).split(b'\n');
    lines.try_fold(0, |total, line| Ok(total + u64::from(counts(&line?))))
}
