//! `--allow` and `--deny`, and diagnostics as JSON.

use std::sync::OnceLock;

use clap::Args;
use clap::builder::PossibleValuesParser;
use fufcc_frontend::diagnostic::{Diagnostic, Severity};
use fufcc_frontend::source::{Sources, Span};
use serde_json::{Value, json};

use crate::outcome::{Failure, Outcome, complain, print};

const ALL: &str = "all";

#[derive(Args, Clone, Debug, Default)]
pub struct Warnings {
    /// Say nothing of these warnings, or of `all`
    #[arg(long, value_name = "WARNING,...", value_delimiter = ',', value_parser = names(), hide_possible_values = true)]
    allow: Vec<String>,

    /// Make errors of these warnings, or of `all`
    #[arg(long, value_name = "WARNING,...", value_delimiter = ',', value_parser = names(), hide_possible_values = true)]
    deny: Vec<String>,
}

fn names() -> PossibleValuesParser {
    let lists = [
        &[ALL],
        fufcc_frontend::fuf::WARNINGS,
        fufcc_midend::fuf::lint::WARNINGS,
        fufcc_frontend::patti::WARNINGS,
        fufcc_frontend::ale::WARNINGS,
    ];
    PossibleValuesParser::new(lists.concat())
}

impl Warnings {
    /// `None` if it is allowed. A name overrides `all`, and then `--deny` overrides `--allow`.
    fn severity(&self, name: &'static str) -> Option<Severity> {
        for key in [name, ALL] {
            if self.deny.iter().any(|denied| denied == key) {
                return Some(Severity::Denied(name));
            }
            if self.allow.iter().any(|allowed| allowed == key) {
                return None;
            }
        }
        Some(Severity::Warning(name))
    }

    pub fn denies(&self, name: &'static str) -> bool {
        self.severity(name) == Some(Severity::Denied(name))
    }

    fn apply(&self, diagnostics: &[Diagnostic]) -> Vec<Diagnostic> {
        let judge = |diagnostic: Diagnostic| match diagnostic.severity {
            Severity::Warning(name) => {
                Some(Diagnostic { severity: self.severity(name)?, ..diagnostic })
            }
            _ => Some(diagnostic),
        };
        diagnostics.iter().cloned().filter_map(judge).collect()
    }
}

/// The command line's choice of warnings, and whether they are to be JSON.
static CHOSEN: OnceLock<(Warnings, bool)> = OnceLock::new();

pub fn choose(warnings: &Warnings, as_json: bool) {
    CHOSEN.get_or_init(|| (warnings.clone(), as_json));
}

/// Drawing a diagnostic costs a pass over its file, and nobody reads this many.
const MOST_DRAWN: usize = 300;

pub fn report(diagnostics: &[Diagnostic], sources: &Sources, colour: bool) -> Outcome<()> {
    let (warnings, as_json) = CHOSEN.get_or_init(Default::default);
    let mut diagnostics = warnings.apply(diagnostics);
    if *as_json {
        print(diagnostics.iter().map(|found| to_json(found, sources)).collect::<String>())?;
    } else {
        let undrawn = diagnostics.len().saturating_sub(MOST_DRAWN);
        diagnostics.sort_by_key(|found| undrawn > 0 && !found.is_error());
        let drawn = diagnostics.iter().take(MOST_DRAWN);
        let mut text: String = drawn.map(|found| found.render(sources, colour)).collect();
        if undrawn > 0 {
            text += &format!("… and {undrawn} more; `fufcc check --json` lists them all\n");
        }
        crate::journal::note_warnings(&text);
        complain(&text);
    }
    if diagnostics.iter().any(Diagnostic::is_error) { Err(Failure::Reported) } else { Ok(()) }
}

/// One object, on one line.
fn to_json(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let position = |span| json!({"line": sources.line(span), "column": sources.column(span)});
    let label = |(span, message): &(Span, String)| {
        json!({
            "file": sources.name(span.file),
            "start": position(*span),
            "end": position(Span { start: span.end, ..*span }),
            "message": message,
        })
    };
    let name = match diagnostic.severity {
        Severity::Error => None,
        Severity::Warning(name) | Severity::Denied(name) => Some(name),
    };
    let object = json!({
        "severity": if diagnostic.is_error() { "error" } else { "warning" },
        "name": name,
        "message": diagnostic.title,
        "labels": diagnostic.labels.iter().map(label).collect::<Vec<Value>>(),
        "hint": diagnostic.hint,
    });
    format!("{object}\n")
}
