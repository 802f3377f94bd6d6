//! One input's way through a program: its results, or why it has none.

use std::fmt::Write as _;

use indexmap::IndexSet;
use serde_json::json;

use super::Watcher;
use crate::fuf::input::escapes::join_lines;
use crate::fuf::options::{Options, Output};
use crate::fuf::{FufGrammar, Realizer, Stop};
use crate::stream::{Piece, Report};

/// Why an input has no result, or no further one.
struct Problem {
    /// Printed in angle brackets in place of a result.
    kind: &'static str,
    line: u64,
    message: String,
}

/// The one problem that the result, `<fail>`, says all about.
const NO_UNIFICATION: &str = "the input does not unify with the grammar";

pub struct Worker<'w> {
    pub realizer: Result<Realizer<'w>, Stop>,
    options: &'w Options,
    /// The sentences of this input, if they are to become JSON.
    solutions: Vec<String>,
    /// What is wrong with its sentences, each thing once.
    warnings: IndexSet<String>,
}

impl<'w> Worker<'w> {
    pub fn new(grammar: &'w FufGrammar<'w>, options: &'w Options) -> Self {
        let mut realizer = Realizer::new(grammar, options.settings());
        if let Ok(realizer) = &mut realizer {
            realizer.morphology = options.morphology.unwrap_or(realizer.morphology);
            realizer.is_strict = options.strict;
        }
        Self { realizer, options, solutions: Vec::new(), warnings: IndexSet::new() }
    }

    /// False if the piece turned out not to be an input.
    pub fn process(
        &mut self,
        piece: &Piece,
        watcher: Option<&dyn Watcher>,
        report: &mut Report,
    ) -> bool {
        watcher.inspect(|watcher| watcher.before(piece));
        if !self.warnings.is_empty() {
            self.warnings.clear();
        }
        let problem = match self.realize(piece, &mut report.output) {
            Ok(false) if self.options.lines => {
                self.keep_place(piece, &mut report.output);
                return false;
            }
            Ok(false) => return false,
            Ok(true) => None,
            Err(problem) => Some(problem),
        };
        for warning in &self.warnings {
            let _ = writeln!(report.errors, "{}:{}: warning: {warning}", piece.source, piece.line);
        }
        if let Some(Problem { line, message, .. }) = &problem {
            report.has_failure = true;
            if message != NO_UNIFICATION {
                let _ = writeln!(report.errors, "{}:{line}: error: {message}", piece.source);
            }
        }
        // A bracket too many belongs to the input before it, which has had its line.
        let is_stray = piece.text == Some(")") && !self.options.lines;
        if is_stray || piece.fault.is_some_and(|fault| !fault.is_input) {
            return false;
        }
        if let Some(watcher) = watcher {
            watcher.after(piece, problem.as_ref().map(|problem| problem.kind), &mut report.errors);
        }
        match problem {
            Some(Problem { kind, .. })
                if matches!(self.options.output, Output::Dot | Output::DotTree) =>
            {
                report.output.extend(["// <", kind, ">\n"])
            }
            _ if self.options.output == Output::Json => {
                self.write_json(piece, problem, &mut report.output)
            }
            Some(Problem { kind, .. }) => report.output.extend(["<", kind, ">\n"]),
            None => {}
        }
        true
    }

    /// A line with no FD gets a line with no text.
    fn keep_place(&mut self, piece: &Piece, out: &mut String) {
        match self.options.output {
            Output::Json => {
                self.solutions.push(String::new());
                self.write_json(piece, None, out);
            }
            _ => out.push('\n'),
        }
    }

    fn realize(&mut self, piece: &Piece, out: &mut String) -> Result<bool, Problem> {
        let problem = |kind, message| Problem { kind, line: piece.line, message };
        let stopped =
            |stop: Stop| problem(if stop.is_limit() { "limit" } else { "error" }, stop.to_string());
        let realizer = self.realizer.as_mut().map_err(|stop| stopped(stop.clone()))?;
        if let Some(fault) = piece.fault {
            return Err(problem("error", fault.message.to_owned()));
        }
        let Some(text) = piece.text else {
            let limit = self.options.max_input;
            return Err(problem(
                "limit",
                format!("this input is larger than {limit} MiB (--max-input raises the limit)"),
            ));
        };
        // An error at the end of a line belongs to that line.
        let text = if self.options.lines { text.trim_end_matches('\n') } else { text };
        realizer.input_number = piece.number;
        match realizer.read(text) {
            Ok(true) => {}
            Ok(false) => return Ok(false),
            Err(error) => {
                return Err(Problem {
                    kind: "error",
                    line: piece.line_at(error.at),
                    message: error.message,
                });
            }
        }
        let (most_bytes, mut bytes) = (realizer.settings().output_limits.bytes, 0);
        let mut count = 0;
        while count < self.options.all.unwrap_or(1) {
            match realizer.solve().map_err(stopped)? {
                false if count == 0 => return Err(problem("fail", NO_UNIFICATION.to_owned())),
                false => break,
                true => {}
            }
            let start = out.len();
            let refusal = write_solution(realizer, self.options, out).map_err(stopped)?;
            if let Some(message) = refusal {
                out.truncate(start);
                match count {
                    0 => return Err(problem("fail", message)),
                    _ => continue,
                }
            }
            for flaw in realizer.flaws() {
                self.warnings.insert(flaw.to_string());
            }
            count += 1;
            bytes += out.len() - start + 1;
            if bytes > most_bytes {
                out.truncate(start);
                return Err(stopped(Stop::Output(most_bytes)));
            }
            match self.options.output {
                Output::Json => self.solutions.push(out.split_off(start)),
                _ => out.push('\n'),
            }
        }
        Ok(true)
    }

    #[inline(never)]
    fn write_json(&mut self, piece: &Piece, problem: Option<Problem>, out: &mut String) {
        let _ = write!(
            out,
            "{{\"line\":{}",
            problem.as_ref().map_or(piece.line, |problem| problem.line)
        );
        if let Some(text) = self.solutions.first() {
            let key = if self.options.select.is_some() { "fd" } else { "text" };
            let _ = write!(out, ",\"{key}\":{}", json!(text));
            if self.options.all.is_some() {
                let _ = write!(out, ",\"solutions\":{}", json!(self.solutions));
            }
        }
        if !self.warnings.is_empty() {
            let _ = write!(out, ",\"warnings\":{}", json!(self.warnings));
        }
        if let Some(Problem { kind, message, .. }) = problem {
            let _ = write!(out, ",\"error\":{},\"kind\":\"{kind}\"", json!(message));
        }
        out.push_str("}\n");
        self.solutions.clear();
    }
}

/// Appends the current solution in the form that is asked for, or tells why it is no result.
fn write_solution(
    realizer: &mut Realizer,
    options: &Options,
    out: &mut String,
) -> Result<Option<String>, Stop> {
    let start = out.len();
    match (options.output, &options.select) {
        (Output::Dot | Output::DotTree, Some(_)) => {
            return Err(Stop::Error(
                "--select gives an FD, and no picture: leave out --output".into(),
            ));
        }
        (Output::Dot, _) => realizer.draw_graph(out),
        (Output::DotTree, _) => realizer.draw_tree(out)?,
        (_, Some(path)) => {
            let is_there = realizer.write_part(path, out)?;
            return Ok((!is_there).then(|| path.missing()));
        }
        (Output::Fd, _) => realizer.write_fd(out)?,
        (Output::Text | Output::Json, _) => {
            realizer.write_sentence(out)?;
            if options.output == Output::Text {
                join_lines(out, start);
            }
            return Ok(realizer.refusal().map(ToString::to_string));
        }
    }
    Ok(None)
}
