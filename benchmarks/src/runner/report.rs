//! The results of a benchmark, and their Markdown form.

use std::fmt;

use super::Spread;

const DIFFERENCES_SHOWN: usize = 3;
const CHARACTERS_SHOWN: usize = 200;
const UNMEASURABLE: &str = "lost in noise";

/// Displays as a Markdown table, followed by the first lines that differ.
#[derive(Clone, Debug)]
pub struct Report {
    pub ours: Measurement,
    pub peers: Vec<Measurement>,
}

/// What one command cost. Times are in seconds.
#[derive(Clone, Debug)]
pub struct Measurement {
    pub name: String,
    /// The number of inputs in one timed run.
    pub inputs: u64,
    /// One figure a round, start-up subtracted.
    pub cpu_per_input: Vec<f64>,
    pub wall_per_input: Vec<f64>,
    pub start_up_cpu: f64,
    pub start_up_wall: f64,
    pub peak_bytes: u64,
    /// What it printed for one copy of its inputs.
    pub output: Vec<u8>,
}

/// A line, counted from 1, on which two outputs disagree. `None` is past an output's end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    pub line: usize,
    pub ours: Option<String>,
    pub peer: Option<String>,
}

impl Report {
    /// How many times our CPU time the peer takes, round by round; `None` if either time could
    /// not be told from start-up.
    pub fn ratio(&self, peer: &Measurement) -> Option<Spread> {
        measurable(&self.ours.cpu_per_input).and(measurable(&peer.cpu_per_input))?;
        let rounds = peer.cpu_per_input.iter().zip(&self.ours.cpu_per_input);
        Spread::of(rounds.map(|(peer, ours)| peer / ours))
    }

    pub fn differences(&self, peer: &Measurement) -> Vec<Difference> {
        let (ours, peer) = (self.ours.lines(), peer.lines());
        let text = |line: Option<&&[u8]>| line.map(|line| String::from_utf8_lossy(line).into());
        (0..ours.len().max(peer.len()))
            .filter(|&at| ours.get(at) != peer.get(at))
            .map(|at| Difference {
                line: at + 1,
                ours: text(ours.get(at)),
                peer: text(peer.get(at)),
            })
            .collect()
    }

    fn write_row(&self, f: &mut fmt::Formatter, row: &Measurement, is_peer: bool) -> fmt::Result {
        let (ratio, differing) = if is_peer {
            let lines = row.lines().len().max(self.ours.lines().len());
            let differing = format!("{} of {lines}", self.differences(row).len());
            (with_range(self.ratio(row), three_digits), differing)
        } else {
            ("1".to_owned(), String::new())
        };
        let cells = [
            row.name.replace('|', "\\|"),
            with_range(measurable(&row.cpu_per_input), time),
            ratio,
            measurable(&row.wall_per_input).map_or(UNMEASURABLE.into(), |wall| time(wall.median)),
            format!("{} / {}", time(row.start_up_cpu), time(row.start_up_wall)),
            format!("{} MiB", three_digits(row.peak_bytes as f64 / f64::from(1 << 20))),
            row.inputs.to_string(),
            differing,
        ];
        writeln!(f, "| {} |", cells.join(" | "))
    }
}

impl Measurement {
    fn lines(&self) -> Vec<&[u8]> {
        let lines = self.output.split_inclusive(|&byte| byte == b'\n');
        lines.map(|line| line.strip_suffix(b"\n").unwrap_or(line)).collect()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(
            f,
            "| Command | CPU per input | Ratio | Wall per input | Start-up, CPU / wall \
             | Peak memory | Inputs a run | Lines that differ |\n| --- |{}",
            " ---: |".repeat(7)
        )?;
        self.write_row(f, &self.ours, false)?;
        for peer in &self.peers {
            self.write_row(f, peer, true)?;
        }
        let rounds = self.ours.cpu_per_input.len();
        writeln!(f, "\nMedians (and ranges) over the rounds, of which there were {rounds}.")?;
        for peer in &self.peers {
            for difference in self.differences(peer).iter().take(DIFFERENCES_SHOWN) {
                writeln!(f, "\nLine {} differs:\n", difference.line)?;
                writeln!(f, "    {}: {}", self.ours.name, excerpt(difference.ours.as_deref()))?;
                writeln!(f, "    {}: {}", peer.name, excerpt(difference.peer.as_deref()))?;
            }
        }
        Ok(())
    }
}

fn excerpt(line: Option<&str>) -> String {
    let line = line.unwrap_or("(no such line)");
    match line.char_indices().nth(CHARACTERS_SHOWN) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line.to_owned(),
    }
}

fn measurable(times: &[f64]) -> Option<Spread> {
    Spread::of(times.iter().copied()).filter(|spread| spread.min > 0.0)
}

fn with_range(spread: Option<Spread>, show: fn(f64) -> String) -> String {
    spread.map_or(UNMEASURABLE.into(), |Spread { median, min, max }| {
        format!("{} ({} to {})", show(median), show(min), show(max))
    })
}

fn time(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (scale, unit) = units.into_iter().find(|unit| seconds >= unit.0).unwrap_or((1e-9, "ns"));
    format!("{} {unit}", three_digits(seconds / scale))
}

fn three_digits(value: f64) -> String {
    let decimals = if value > 0.0 { (2.0 - value.log10().floor()) as usize } else { 0 };
    format!("{value:.decimals$}")
}

#[cfg(test)]
mod tests {
    use super::{Measurement, Report};

    fn measurement(name: &str, times: &[f64], output: &str) -> Measurement {
        Measurement {
            name: name.into(),
            inputs: 100,
            cpu_per_input: times.into(),
            wall_per_input: times.into(),
            start_up_cpu: 0.002,
            start_up_wall: 1.5,
            peak_bytes: 3 << 20,
            output: output.into(),
        }
    }

    #[test]
    fn shows_medians_ranges_ratios_and_differences() {
        let report = Report {
            ours: measurement("ours", &[2e-5, 1e-5, 4e-5], "a\nb\n"),
            peers: vec![measurement("peer", &[8e-3, 8e-3, 8e-3], "a")],
        };
        let text = report.to_string();
        let lines: Vec<_> = text.lines().collect();
        assert_eq!(
            lines[2..4],
            [
                "| ours | 20.0 µs (10.0 µs to 40.0 µs) | 1 | 20.0 µs | 2.00 ms / 1.50 s \
                 | 3.00 MiB | 100 |  |",
                "| peer | 8.00 ms (8.00 ms to 8.00 ms) | 400 (200 to 800) | 8.00 ms \
                 | 2.00 ms / 1.50 s | 3.00 MiB | 100 | 1 of 2 |",
            ]
        );
        assert!(text.ends_with("Line 2 differs:\n\n    ours: b\n    peer: (no such line)\n"));
    }

    #[test]
    fn gives_no_ratio_for_a_time_below_start_up() {
        let report = Report {
            ours: measurement("ours", &[1e-9, -1e-9], ""),
            peers: vec![measurement("peer", &[1.0, 1.0], "")],
        };
        assert_eq!(report.ratio(&report.peers[0]), None);
        assert!(report.to_string().contains("| ours | lost in noise |"));
    }
}
