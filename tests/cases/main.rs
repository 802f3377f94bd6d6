//! Runs each grammar in `fuf/` and `ale/` on every engine. Its comments hold its transcripts:
//!
//! ```text
//! #| run OPTION...
//! ; a remark
//! > a line of input
//! a line of output
//! ! a part of a line on standard error
//! |#
//! ```
//!
//! In ALE they lie between `/* run` and `*/`. The output must be exactly the lines given. The exit
//! status must be 1 if one of them is `<fail>` or a `!` line has `error:`, and else 0; but ALE's
//! status is 1 just if a line is in angle brackets.

use std::fs;
use std::path::Path;

use fufcc_tests::sandbox::{ENGINES, Ended, Feed, POWERPC, Sandbox};
use libtest_mimic::{Arguments, Failed, Trial};

fn main() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases");
    let entries = ["fuf", "ale"].into_iter().flat_map(|name| cases.join(name).read_dir().unwrap());
    let mut files: Vec<_> = entries.map(|it| it.unwrap().path()).collect();
    files.sort();
    let mut trials = Vec::new();
    for file in files {
        for (engine, options) in ENGINES {
            let name = format!("{}::{engine}", file.file_name().unwrap().display());
            let is_ale = file.extension().unwrap() == "ale";
            let text = fs::read_to_string(&file).unwrap();
            trials.push(Trial::test(name, move || run(&text, is_ale, options)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn run(text: &str, is_ale: bool, engine: &[&str]) -> Result<(), Failed> {
    let (file, start, end) =
        if is_ale { ("g.ale", "/* run", "\n*/") } else { ("g.fuf", "#| run", "\n|#") };
    let sandbox = Sandbox::new(env!("CARGO_BIN_EXE_fufcc")).with(file, text);
    let is_foreign = engine == [POWERPC];
    if is_foreign {
        sandbox.fufcc("-o program").arg(file).args(engine).feed("").expect(0);
    }
    let transcripts: Vec<_> =
        text.split(start).skip(1).map(|text| Transcript::parse(text, end)).collect();
    assert!(!transcripts.is_empty(), "this file has no transcript");
    let problems = transcripts.iter().filter_map(|transcript| {
        let mut command = match is_foreign {
            true => sandbox.command("qemu-ppc", "./program"),
            false => sandbox.fufcc(&format!("run {file} {}", engine.join(" "))),
        };
        let ended = command.args(transcript.options.split_whitespace()).feed(&transcript.input);
        transcript
            .check(&ended, is_ale)
            .err()
            .map(|it| format!("run{}: {it}\n", transcript.options))
    });
    let problems: String = problems.collect();
    if problems.is_empty() { Ok(()) } else { Err(problems.into()) }
}

#[derive(Default)]
struct Transcript<'t> {
    options: &'t str,
    input: String,
    /// Each line, with the line of input before it.
    output: Vec<(&'t str, &'t str)>,
    errors: Vec<&'t str>,
}

impl<'t> Transcript<'t> {
    fn parse(text: &'t str, end: &str) -> Self {
        let mut lines = text.split_once(end).expect("a transcript's comment ends").0.split('\n');
        let (mut this, mut input) =
            (Self { options: lines.next().unwrap(), ..Self::default() }, "");
        for line in lines {
            match line.split_at_checked(2) {
                Some(("> ", rest)) => {
                    input = rest;
                    this.input.extend([rest, "\n"]);
                }
                Some(("! ", message)) => this.errors.push(message),
                Some(("; ", _)) => {}
                _ => this.output.push((line, input)),
            }
        }
        this
    }

    fn check(&self, ended: &Ended, is_ale: bool) -> Result<(), String> {
        let mut problems = String::new();
        let mut actual = ended.output.lines();
        for &(expected, input) in &self.output {
            let actual = actual.next().unwrap_or("(nothing)");
            if actual != expected {
                problems +=
                    &format!("\n   input: {input}\nexpected: {expected}\n  actual: {actual}");
            }
        }
        problems.extend(actual.map(|line| format!("\n   extra: {line}")));
        let missing = self.errors.iter().filter(|message| !ended.errors.contains(**message));
        problems.extend(missing.map(|message| format!("\nnot on standard error: {message}")));
        let has_failure = match is_ale {
            true => self.output.iter().any(|line| line.0.starts_with('<')),
            false => {
                self.output.iter().any(|line| line.0 == "<fail>")
                    || self.errors.iter().any(|message| message.contains("error:"))
            }
        };
        if ended.status != Some(has_failure.into()) {
            problems += &format!("\nexit status {:?}", ended.status);
        }
        if problems.is_empty() { Ok(()) } else { Err(format!("{problems}\n{}", ended.errors)) }
    }
}
