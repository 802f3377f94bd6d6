//! Times `std:noun-groups` against a dense DFA and other peers, on shuffled sentences.

mod library;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use fufcc_benchmarks::runner::{Settings, Spread, Subject, compare};
use regex_automata::Anchored;
use regex_automata::dfa::Automaton;
use regex_automata::dfa::regex::Regex;

/// Times std:noun-groups: matching alone beside its peers, and from file to output.
#[derive(Parser)]
struct Arguments {
    /// A CoNLL-U file, whose sentences are drawn at random
    corpus: PathBuf,
    /// The compiler
    #[arg(long, default_value = "fufcc")]
    fufcc: PathBuf,
    /// A shell command that reads CoNLL-U, and prints its number of spans and its seconds of matching
    #[arg(long = "peer", value_name = "NAME=COMMAND")]
    peers: Vec<String>,
    #[arg(long, default_value_t = 5_000_000)]
    tokens: usize,
    /// How many of the tokens a peer command gets
    #[arg(long, default_value_t = 500_000)]
    peer_tokens: usize,
    #[arg(long, default_value_t = 11, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
}

/// Sentences as text, and as a letter for each word and one for each end.
#[derive(Default)]
struct Sample {
    text: String,
    letters: Vec<u8>,
    tokens: usize,
}

impl Sample {
    /// A smaller sample is the start of a larger.
    fn draw(corpus: &str, tokens: usize) -> Result<Self> {
        let letter = |line: &str| {
            line.split('\t').next()?.parse::<u32>().ok()?;
            Some(match line.split('\t').nth(3)? {
                "ADJ" => b'A',
                "CCONJ" => b'C',
                "NOUN" | "PROPN" => b'N',
                _ => b'x',
            })
        };
        let sentences =
            corpus.split("\n\n").map(|it| (it, Vec::from_iter(it.lines().filter_map(letter))));
        let mut sentences: Vec<_> = sentences.filter(|(_, letters)| !letters.is_empty()).collect();
        ensure!(!sentences.is_empty(), "the corpus has no CoNLL-U sentence");
        let (mut sample, mut rng) = (Self::default(), fastrand::Rng::with_seed(1));
        loop {
            rng.shuffle(&mut sentences);
            for (text, letters) in &sentences {
                sample.text.extend([text.trim_end(), "\n\n"]);
                sample.letters.extend(letters.iter().chain(b"\n"));
                sample.tokens += letters.len();
                if sample.tokens >= tokens {
                    return Ok(sample);
                }
            }
        }
    }
}

fn main() -> Result<()> {
    let (arguments, folder) = (Arguments::parse(), tempfile::tempdir()?);
    let corpus = fs::read_to_string(&arguments.corpus).context("cannot read the corpus")?;
    let [program, library, input] =
        ["groups", "libgroups.so", "input"].map(|it| folder.path().join(it));
    for (kind, path) in [("--emit=exe", &program), ("--emit=cdylib", &library)] {
        let mut fufcc = Command::new(&arguments.fufcc);
        let status = fufcc.args(["std:noun-groups", kind, "-o"]).arg(path).status();
        ensure!(status.context("cannot run fufcc")?.success(), "fufcc failed");
    }
    // This comes first, while the benchmark's own memory is small.
    let streaming = stream(&program, &arguments.corpus)?;

    let (sample, regex) =
        (Sample::draw(&corpus, arguments.tokens)?, Regex::new("(?:A(?:C?A)*)?N+")?);
    let (mut matcher, mut spans) = (library::Matcher::new(&library, &sample.text)?, Vec::new());
    let mut rounds = Vec::new();
    for _ in 0..=arguments.rounds {
        let (start, ours, middle) = (cpu_seconds(), matcher.find()?, cpu_seconds());
        spans.clear();
        spans.extend(
            regex.find_iter(&sample.letters).map(|it| [it.start() as u32, it.end() as u32, 0]),
        );
        let searched = cpu_seconds();
        ensure!(ours == spans, "the search finds other spans");
        spans.clear();
        let compared = cpu_seconds();
        step(&regex, &sample.letters, &mut spans)?;
        rounds.push([middle - start, searched - middle, cpu_seconds() - compared]);
        ensure!(ours == spans, "stepping finds other spans");
    }
    // The first round touches the memory for the spans.
    let spread = |of: &dyn Fn(&[f64; 3]) -> f64| {
        Spread::of(rounds[1..].iter().map(of)).expect("there is a round")
    };
    let show = |it: Spread| format!("{:.1} ({:.1} to {:.1})", it.median, it.min, it.max);
    let speed = |index: usize| spread(&|times| sample.tokens as f64 / 1e6 / times[index]);
    println!("| Matching alone | Tokens | Spans | Million tokens a second | Its time over ours |");
    println!("| --- | --- | --- | --- | --- |");
    for (index, name) in ["fufcc", "dense DFA, find_iter", "dense DFA, stepped"].iter().enumerate()
    {
        let [speed, ratio] = [speed(index), spread(&|times| times[index] / times[0])].map(show);
        println!("| {name} | {} | {} | {speed} | {ratio} |", sample.tokens, spans.len());
    }
    let ours = speed(0);

    let part = Sample::draw(&corpus, arguments.peer_tokens.min(arguments.tokens))?;
    fs::write(&input, &part.text)?;
    let expected = regex.find_iter(&part.letters).count();
    for peer in &arguments.peers {
        let (name, command) = peer.split_once('=').context("a peer is NAME=COMMAND")?;
        let (count, seconds) = run_peer(command, &input).with_context(|| name.to_owned())?;
        ensure!(count == expected, "{name} finds {count} spans, and not {expected}");
        let speed = part.tokens as f64 / 1e6 / seconds;
        println!(
            "| {name} | {} | {count} | {speed:.3} | {:.0} |",
            part.tokens,
            ours.median / speed
        );
    }
    println!("\n{streaming}");
    Ok(())
}

/// Follows the forward DFA from each start, which spares the search its set-up and its reverse pass.
fn step(regex: &Regex, letters: &[u8], spans: &mut Vec<[u32; 3]>) -> Result<()> {
    let dfa = regex.forward();
    let first =
        dfa.universal_start_state(Anchored::Yes).context("the DFA has no anchored start")?;
    let mut start = 0;
    while start < letters.len() {
        let (mut state, mut end) = (first, start);
        for (at, &letter) in (start..).zip(&letters[start..]) {
            state = dfa.next_state(state, letter);
            if dfa.is_dead_state(state) {
                break;
            }
            // A match shows one letter late.
            if dfa.is_match_state(state) {
                end = at;
            }
        }
        if end > start {
            spans.push([start as u32, end as u32, 0]);
        }
        start = end.max(start + 1);
    }
    Ok(())
}

/// Runs the program on copies of the corpus.
fn stream(program: &Path, corpus: &Path) -> Result<String> {
    let command = format!("'{}' --output=json", program.display());
    let subject = Subject { name: "fufcc".to_owned(), command, input: corpus.to_owned() };
    let settings = Settings {
        rounds: 5,
        min_time: Duration::from_millis(300),
        timeout: Duration::from_secs(120),
        inputs: Some(fs::metadata(corpus)?.len()),
        interrupted: Default::default(),
    };
    let ours = compare(&subject, &[], &settings)?.ours;
    let speeds = Spread::of(ours.cpu_per_input.iter().map(|seconds| 1e-6 / seconds));
    let Spread { median, min, max } = speeds.context("no round was run")?;
    Ok(format!(
        "From file to JSON on one core: {median:.0} MB/s ({min:.0} to {max:.0}) over {} MB, in at most {:.0} MiB.",
        ours.inputs / 1_000_000,
        ours.peak_bytes as f64 / f64::from(1 << 20)
    ))
}

fn run_peer(command: &str, input: &Path) -> Result<(usize, f64)> {
    let ended = Command::new("sh").args(["-c", command]).stdin(File::open(input)?).output()?;
    ensure!(ended.status.success(), "{}", String::from_utf8_lossy(&ended.stderr));
    let output = String::from_utf8(ended.stdout)?;
    let (count, seconds) = output.trim().split_once(' ').context("it did not print two numbers")?;
    Ok((count.parse()?, seconds.parse()?))
}

fn cpu_seconds() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a live local.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}
