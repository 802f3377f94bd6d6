//! `--explain`: why an input has no result, and what would give it one.

use std::fmt::Write;

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::source::Sources;
use fufcc_runtime::fuf::FufGrammar;
use fufcc_runtime::fuf::options::RunOptions;
use fufcc_runtime::stream::Piece;
use hashbrown::{HashMap, HashSet};

use super::advice::advise;
use super::case::{Case, Finding, INPUT, TRIAL_STEPS, input_span};
use super::line_of;
use super::observer::Observer;
use super::outline::Outline;
use super::rank::{Failure, Moment, Ranking};
use super::report::{Account, Reporter};
use super::spelling::{Stranger, Vocabulary};
use crate::fuf::Interpreter;
use crate::fuf::m3::Module;

/// The most steps that are watched for an explanation.
const WATCHED_STEPS: u64 = 50_000;
const MOST_RIVALS: usize = 4;

/// Finds what is wrong with an input by running it again, as it is and with changes.
pub struct Explainer<'m> {
    sources: &'m Sources,
    options: &'m RunOptions,
    colour: bool,
    vocabulary: Vocabulary<'m>,
    plain: FufGrammar<'m>,
    observer: Observer<'m, (Option<Ranking>, Option<Reporter<'m>>)>,
    observed: FufGrammar<'m>,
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
        let observer = Observer::new(module, (None, None));
        // SAFETY: the observer has checked the module, and the grammars are private.
        let plain = unsafe { Interpreter::grammar_unchecked(module) };
        let (vocabulary, observed) = (Vocabulary::new(module), observer.to_grammar(true));
        Self { sources, options, colour, vocabulary, plain, observed, observer }
    }

    /// The [findings](Self::findings), rendered.
    pub fn explain(&self, piece: &Piece, has_result: bool) -> String {
        self.findings(piece, has_result).iter().map(|it| it.render(self.colour)).collect()
    }

    /// Warnings about a well-formed input; and if it has no result, the reason.
    pub fn findings(&self, piece: &Piece, has_result: bool) -> Vec<Finding> {
        let Some(text) = piece.text else { return Vec::new() };
        let case = &Case { piece, text, outline: Outline::new(text), options: self.options };
        let strangers = self.vocabulary.strangers(&case.outline);
        let warnings = strangers.iter().map(|it| case.finding(warning(it), self.sources));
        warnings.chain((!has_result).then(|| self.failure(case, &strangers)).flatten()).collect()
    }

    fn failure(&self, case: &Case, strangers: &[Stranger]) -> Option<Finding> {
        self.observer.reset();
        self.observer.with(|listeners, _| *listeners = (Some(Ranking::default()), None));
        let is_exhausted = case.realize(&self.observed, [], WATCHED_STEPS) == Ok(None);
        let (failures, has_run) = self.observer.with(|(ranking, _), journal| {
            let mut ranking = ranking.take().unwrap_or_default();
            (ranking.finish(journal, is_exhausted), journal.clock > 0)
        });
        if is_exhausted && !has_run {
            return Some(case.finding(self.contradiction(case), self.sources));
        }
        let accounts = self.accounts(case, &failures);
        let (failures, told): (Vec<_>, Vec<_>) =
            failures.iter().filter_map(|it| Some((it, accounts.get(&it.moment)?))).unzip();
        if told.is_empty() {
            return None;
        }
        let advice = advise(case, &self.plain, strangers, &told);
        let chosen = told[advice.as_ref().and_then(|advice| advice.account).unwrap_or(0)];
        // The same conflict is clearest where it first came up, before any unlikely choice.
        let alike = failures.into_iter().zip(told).filter(|(_, other)| {
            (other.goal, &other.culprits, &other.lack)
                == (chosen.goal, &chosen.culprits, &chosen.lack)
        });
        let (failure, account) = alike.min_by_key(|it| it.0.moment).expect("it is like itself");
        let rivals: Vec<_> = failure.rivals.iter().filter_map(|it| accounts.get(it)).collect();
        let mut finding = self.present(case, account, &rivals, advice.map(|advice| advice.text));
        if !is_exhausted {
            finding.notes +=
                "  note: the search was cut short; this is a dead end that it had met by then\n";
        }
        Some(finding)
    }

    fn accounts(&self, case: &Case, failures: &[Failure]) -> HashMap<Moment, Account> {
        let moments = failures.iter().flat_map(|it| it.rivals.iter().chain([&it.moment]).copied());
        let reporter =
            Reporter::new(self.sources, Outline::new(case.text), &Vec::from_iter(moments));
        self.observer.with(|listeners, _| listeners.1 = Some(reporter));
        let _ = case.realize(&self.observed, [], WATCHED_STEPS);
        let reporter = self.observer.with(|listeners, _| listeners.1.take());
        let accounts = reporter.into_iter().flat_map(|reporter| reporter.accounts);
        accounts.filter_map(|(moment, account)| Some((moment, account?))).collect()
    }

    fn present(
        &self,
        case: &Case,
        account: &Account,
        rivals: &[&Account],
        advice: Option<String>,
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
            guess.map(|lack| format!("try giving {} {}", lack.owner(&case.outline), lack.name()));
        diagnostic.hint = guess
            .into_iter()
            .chain(advice)
            .reduce(|guess, advice| format!("{guess}; or, {advice}"));

        let mut out = String::new();
        if let Some(choices) = &account.choices {
            let _ = writeln!(out, "  note: {choices}");
        }
        list(&mut out, "on the way", account.way.iter().cloned());
        let rivals = rivals.iter().take(MOST_RIVALS).map(|rival| match rival.goal {
            Some(goal) => format!("{} ({})", rival.title, line_of(goal, self.sources)),
            None => rival.title.clone(),
        });
        list(&mut out, "other branches fail too", rivals);
        Finding { notes: out, ..case.finding(diagnostic, self.sources) }
    }

    /// The input failed before the grammar was asked. Bisection finds the features at fault.
    fn contradiction(&self, case: &Case) -> Diagnostic {
        let features = &case.outline.features;
        let parents: HashSet<_> = features.iter().map(|feature| feature.parent).collect();
        let mut leaves: Vec<_> = (1..features.len()).filter(|at| !parents.contains(at)).collect();
        leaves.retain(|&at| !matches!(&case.text[features[at].value.clone()], "nil" | "()" | "{}"));
        leaves.sort_by_key(|&at| features[at].value.start);
        // Whether the input still fails by itself with only these leaves.
        let fails = |kept: &dyn Fn(usize) -> bool| {
            let dropped = (0..leaves.len()).filter(|&at| !kept(at));
            let edits = dropped.map(|at| case.removal(leaves[at]));
            self.observer.reset();
            case.realize(&self.observed, edits, TRIAL_STEPS) == Ok(None)
                && self.observer.with(|_, journal| journal.clock == 0)
        };
        let counts: Vec<_> = (0..leaves.len()).collect();
        let second = counts.partition_point(|&last| !fails(&|at| at <= last));
        let label = |at: usize| input_span(features[*leaves.get(at).unwrap_or(&0)].whole());
        if second == leaves.len() || fails(&|at| at == second) {
            return Diagnostic::error("the input is empty, or asks for what it does not give")
                .label(label(second), "it fails here, before the grammar is tried");
        }
        let first =
            counts[..second].partition_point(|&last| !fails(&|at| at <= last || at == second));
        let path = case.outline.path(leaves[second]);
        Diagnostic::error(format!("the input contradicts itself at {path}"))
            .label(label(second), "this cannot hold")
            .label(label(first), "given this")
    }
}

fn warning(stranger: &Stranger) -> Diagnostic {
    let word = &stranger.word;
    let warning = match stranger.is_attribute {
        true => {
            Diagnostic::warning("unread-attribute", format!("the grammar never reads `{word}`"))
        }
        false => Diagnostic::warning("unknown-value", format!("the grammar has no value `{word}`")),
    };
    let label = match &stranger.suggestion {
        Some(suggestion) => format!("did you mean `{suggestion}`?"),
        None => "nothing in the grammar is spelt like this".to_owned(),
    };
    warning.label(input_span(stranger.range.clone()), label)
}

fn list(out: &mut String, heading: &str, lines: impl Iterator<Item = String>) {
    for (at, line) in lines.enumerate() {
        if at == 0 {
            let _ = writeln!(out, "  {heading}:");
        }
        let _ = writeln!(out, "    {line}");
    }
}
