//! `--explain`: why an input has no result, and what would give it one.

use std::fmt::Write;

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::source::Sources;
use fufcc_runtime::fuf::FufGrammar;
use fufcc_runtime::fuf::options::RunOptions;
use fufcc_runtime::stream::Piece;

use super::advice::Advice;
use super::case::{Case, Finding, INPUT, input_span};
use super::line_of;
use super::outline::Outline;
use super::repair::Repairs;
use super::report::Account;
use super::search::advise;
use super::strangers::{Stranger, strangers};
use super::trial::Trials;
use super::vocabulary::Vocabulary;
use super::watcher::{DeadEnds, Watcher};
use crate::fuf::Interpreter;
use crate::fuf::m3::Module;

const MOST_RIVALS: usize = 4;

/// Finds what is wrong with an input by running it again, as it is and with changes.
pub struct Explainer<'m> {
    sources: &'m Sources,
    options: &'m RunOptions,
    colour: bool,
    vocabulary: Vocabulary<'m>,
    plain: FufGrammar<'m>,
    watcher: Watcher<'m>,
}

impl<'m> Explainer<'m> {
    /// An explainer for code from [`compile_observed`](crate::fuf::compile_observed). `colour` is
    /// for [`explain`](Self::explain).
    ///
    /// # Panics
    ///
    /// Unless the module [is intact](Module::is_intact).
    pub fn new(
        module: &'m Module,
        sources: &'m Sources,
        options: &'m RunOptions,
        colour: bool,
    ) -> Self {
        let watcher = Watcher::new(module, sources);
        // SAFETY: the watcher has checked the module, and the grammars are private.
        let plain = unsafe { Interpreter::grammar_unchecked(module) };
        Self { sources, options, colour, vocabulary: Vocabulary::new(module), plain, watcher }
    }

    /// The [findings](Self::findings), rendered.
    pub fn explain(&self, piece: &Piece, has_result: bool) -> String {
        self.findings(piece, has_result).iter().map(|it| it.render(self.colour)).collect()
    }

    /// Warnings about a well-formed input; and if it has no result, the reason.
    pub fn findings(&self, piece: &Piece, has_result: bool) -> Vec<Finding> {
        let Some(text) = piece.text else { return Vec::new() };
        let case = &Case { piece, text, outline: Outline::new(text), options: self.options };
        let strangers = strangers(case, &self.vocabulary);
        let warnings = strangers.iter().map(|it| case.finding(it.warning(), self.sources));
        warnings.chain((!has_result).then(|| self.failure(case, &strangers)).flatten()).collect()
    }

    fn failure(&self, case: &Case, strangers: &[Stranger]) -> Option<Finding> {
        let all = self.watcher.dead_ends(case, None);
        if all.is_exhausted && !all.has_run {
            return Some(case.finding(self.watcher.contradiction(case), self.sources));
        }
        let furthest = *all.accounts().first()?;
        let advice = self.advice(case, strangers, &all, None);
        let focused = self.focus(case, &all, advice.as_ref());
        let cause = advice.as_ref().and_then(|advice| cause(case, advice, &all, focused.as_ref()));
        let (ends, account) = cause.unwrap_or((&all, furthest));
        let (account, rivals) = ends.earliest_like(account)?;
        let mut finding = self.present(case, account, &rivals, advice);
        if !all.is_exhausted {
            finding.notes +=
                "  note: the search was cut short; this is a dead end that it had met by then\n";
        }
        Some(finding)
    }

    /// The dead end that the advice removes may be too early to be among the furthest.
    fn focus(&self, case: &Case, all: &DeadEnds, advice: Option<&Advice>) -> Option<DeadEnds> {
        let advice = advice.filter(|advice| advice.is_sound)?;
        let is_known = all.removed_by(advice, &case.outline).is_some_and(|it| !it.is_absence());
        (!is_known).then(|| self.watcher.dead_ends(case, Some(advice.repair.features[0])))
    }

    fn advice(
        &self,
        case: &Case,
        strangers: &[Stranger],
        ends: &DeadEnds,
        suspect: Option<usize>,
    ) -> Option<Advice> {
        let trials = Trials::new(case, &self.plain, &self.vocabulary, strangers)?;
        let repairs = Repairs { case, vocabulary: &self.vocabulary, accounts: &ends.accounts() };
        advise(&repairs, trials, strangers, suspect)
    }

    fn present(
        &self,
        case: &Case,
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
        diagnostic.hint = guess
            .into_iter()
            .chain(advice)
            .reduce(|guess, advice| format!("{guess}; or, {advice}"));

        let mut out = String::new();
        for note in alternatives.flatten().iter().chain(&account.choices) {
            let _ = writeln!(out, "  note: {note}");
        }
        list(&mut out, "on the way", account.way.iter().cloned());
        let rivals = rivals.iter().take(MOST_RIVALS).map(|rival| match rival.goal {
            Some(goal) => format!("{} ({})", rival.title, line_of(goal, self.sources)),
            None => rival.title.clone(),
        });
        list(&mut out, "other branches fail too", rivals);
        Finding { notes: out, ..case.finding(diagnostic, self.sources) }
    }
}

/// The conflict that the advice removes, or else one in a branch that the changed feature chose.
fn cause<'e>(
    case: &Case,
    advice: &Advice,
    all: &'e DeadEnds,
    focused: Option<&'e DeadEnds>,
) -> Option<(&'e DeadEnds, &'e Account)> {
    let removed = |ends: &'e DeadEnds| Some((ends, ends.removed_by(advice, &case.outline)?));
    let was_chosen =
        |account: &&Account| account.chooser.is_some_and(|it| advice.repair.features.contains(&it));
    let chosen = all.accounts().into_iter().find(was_chosen).map(|account| (all, account));
    let causes = [removed(all), chosen, focused.and_then(removed)];
    causes.into_iter().flatten().min_by_key(|cause| cause.1.is_absence())
}

fn list(out: &mut String, heading: &str, lines: impl Iterator<Item = String>) {
    for (at, line) in lines.enumerate() {
        if at == 0 {
            let _ = writeln!(out, "  {heading}:");
        }
        let _ = writeln!(out, "    {line}");
    }
}
