//! Lays out the error of an input that has no sentence.

use std::fmt::Write;

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::source::Sources;

use super::advice::Advice;
use super::case::{Case, Finding, INPUT, input_span};
use super::line_of;
use super::report::Account;

const MOST_RIVALS: usize = 4;

/// `rivals` are the failures of the other branches.
pub fn conflict(
    case: &Case,
    sources: &Sources,
    account: &Account,
    rivals: &[&Account],
    advice: Option<Advice>,
) -> Finding {
    let mut diagnostic = Diagnostic::error(&account.title);
    diagnostic.labels.clone_from(&account.labels);
    if account.labels.iter().all(|label| label.0.file != INPUT) {
        let start = case.outline.features[0].value.start;
        diagnostic = diagnostic.label(input_span(start..start + 1), "in this input");
    }
    diagnostic.labels.sort_by_key(|label| label.0.file != INPUT);
    // Most of what other branches lack is only their guard.
    let mut lacks = rivals.iter().chain([&account]).filter_map(|it| it.lack.as_ref());
    let denied = lacks.find(|lack| lack.is_denied);
    let guess = denied.or(account.lack.as_ref().filter(|_| advice.is_none()));
    let guess =
        guess.map(|lack| format!("try giving {} {}", case.outline.title(lack.fd), lack.name()));
    let (advice, alternatives) = advice.map(|it| (it.text, it.alternatives)).unzip();
    diagnostic.hint =
        guess.into_iter().chain(advice).reduce(|guess, advice| format!("{guess}; or, {advice}"));

    let mut out = String::new();
    for note in alternatives.flatten().iter().chain(&account.choices) {
        let _ = writeln!(out, "  note: {note}");
    }
    list(&mut out, "on the way", account.way.iter().cloned());
    let rivals = rivals.iter().take(MOST_RIVALS).map(|rival| match rival.goal {
        Some(goal) => format!("{} ({})", rival.title, line_of(goal, sources)),
        None => rival.title.clone(),
    });
    list(&mut out, "other branches fail too", rivals);
    Finding { notes: out, ..case.finding(diagnostic, sources) }
}

/// `wordless` tells which constituent has no word, and `cause` what made the grammar give up on it.
pub fn loss(
    case: &Case,
    sources: &Sources,
    wordless: Account,
    cause: Option<(&Account, Vec<&Account>)>,
    advice: Option<Advice>,
) -> Finding {
    let Some((cause, rivals)) = cause else {
        return conflict(case, sources, &wordless, &[], advice);
    };
    let account = Account {
        labels: [&wordless.labels[..], &cause.labels].concat(),
        choices: cause.choices.clone(),
        way: cause.way.clone(),
        ..wordless
    };
    let mut finding = conflict(case, sources, &account, &rivals, advice);
    finding.notes.insert_str(0, &format!("  because: {}\n", cause.title));
    finding
}

fn list(out: &mut String, heading: &str, lines: impl Iterator<Item = String>) {
    for (at, line) in lines.enumerate() {
        if at == 0 {
            let _ = writeln!(out, "  {heading}:");
        }
        let _ = writeln!(out, "    {line}");
    }
}
