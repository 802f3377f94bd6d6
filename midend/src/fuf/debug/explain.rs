//! `--explain`: why an input has no result, and what would give it one.

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::letters::fold;
use fufcc_frontend::source::Sources;
use fufcc_runtime::fuf::linearizer::Doubt;
use fufcc_runtime::fuf::options::{Output, RunOptions};
use fufcc_runtime::fuf::{Flaw, FufGrammar};
use fufcc_runtime::stream::Piece;
use indexmap::IndexSet;

use super::advice::Advice;
use super::case::{Case, Finding, sentence};
use super::outline::Outline;
use super::rank::Focus;
use super::repair::Repairs;
use super::report::Account;
use super::search::advise;
use super::strangers::{Stranger, strangers};
use super::survey::Part;
use super::trial::Trials;
use super::vocabulary::Vocabulary;
use super::watcher::{DeadEnds, WATCHED_STEPS, Watcher};
use super::{omissions, present};
use crate::fuf::Interpreter;
use crate::fuf::m3::Module;

/// No more are reported for one sentence.
const MOST_OMISSIONS: usize = 10;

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

    /// Warnings about a well-formed input and its sentence; and if it has none, the reason.
    pub fn findings(&self, piece: &Piece, has_result: bool) -> Vec<Finding> {
        let Some(text) = piece.text else { return Vec::new() };
        let case = &Case { piece, text, outline: Outline::new(text), options: self.options };
        let strangers = strangers(case, &self.vocabulary);
        let warnings = strangers.iter().map(|it| case.finding(it.warning(), self.sources));
        let mut findings: Vec<_> = warnings.collect();
        // A result that is not to be spoken needs no words.
        let is_spoken = !matches!(self.options.output, Output::Fd | Output::Dot);
        match self.speak(case) {
            Some((sentence, flaws)) if is_spoken => {
                findings.extend(self.omissions(case, &strangers, &sentence, &flaws))
            }
            None if !has_result => findings.extend(self.failure(case, &strangers)),
            _ => {}
        }
        findings
    }

    /// The first solution's sentence in lower case, and its flaws.
    fn speak(&self, case: &Case) -> Option<(String, Vec<Flaw>)> {
        let mut realizer = case.realizer(&self.plain, WATCHED_STEPS).ok()?;
        let sentence = sentence(&mut realizer, case.text).ok()??;
        Some((fold(&sentence), realizer.flaws().to_vec()))
    }

    /// What a solution leaves unsaid. If that is a whole phrase, the last finding is an error.
    fn omissions(
        &self,
        case: &Case,
        strangers: &[Stranger],
        sentence: &str,
        flaws: &[Flaw],
    ) -> Vec<Finding> {
        let marks = flaws.iter().map(|flaw| flaw.path.clone()).collect();
        let Some(survey) = self.watcher.survey(case, marks) else { return Vec::new() };
        let (mut warnings, mut bare_words) = (IndexSet::new(), IndexSet::new());
        for phrase in &survey.phrases {
            warnings.extend(omissions::unfilled_items(case, phrase, sentence, &self.vocabulary));
            bare_words.extend(phrase.bare_words.iter().copied());
        }
        // Advice costs many trials, so only the first fault of the input gets it.
        let mut is_advised = false;
        let mut advised = |warning: Diagnostic, suspect| {
            let advice = (!std::mem::replace(&mut is_advised, true))
                .then(|| self.advice(case, strangers, &[], Some(suspect)));
            let advice = advice.flatten().filter(|advice| advice.is_sound && !advice.is_flawed);
            Diagnostic { hint: advice.map(|advice| advice.text), ..warning }
        };
        warnings.extend(bare_words.iter().map(|&it| advised(omissions::bare_word(case, it), it)));
        let flawed = flaws.iter().zip(&survey.marked);
        for (flaw, part) in flawed.clone().filter(|it| it.0.lost_phrase.is_none()) {
            let warning = omissions::flaw(case, flaw, part);
            match flaw.doubt {
                Doubt::UnknownCategory => _ = warnings.insert(warning),
                Doubt::EmptySentence if !warnings.is_empty() => {}
                _ => _ = warnings.insert(advised(warning, part.feature)),
            }
        }
        let loss = flawed.filter_map(|(flaw, part)| {
            Some(self.loss(case, strangers, part, flaw.lost_phrase.as_ref()?))
        });
        let warnings = warnings.into_iter().take(MOST_OMISSIONS);
        warnings.map(|warning| case.finding(warning, self.sources)).chain(loss).collect()
    }

    /// The grammar has given up on a phrase, and taken the FD around it for one that has no word.
    fn loss(&self, case: &Case, strangers: &[Stranger], part: &Part, lost: &[String]) -> Finding {
        let all = self.watcher.dead_ends(case, None);
        let lost = case.outline.nearest(lost);
        let advice = self.advice(case, strangers, &all.accounts(), Some(lost));
        let feature = advice.as_ref().map_or(lost, |advice| advice.repair.features[0]);
        let focus = Focus { path: case.outline.names(feature), forgets_nothing: true };
        let focused = self.watcher.dead_ends(case, Some(focus));
        let cause = advice.as_ref().and_then(|advice| cause(case, advice, &all, Some(&focused)));
        let cause = cause.or_else(|| Some((&all, *all.accounts().first()?)));
        let cause = cause.and_then(|(ends, account)| ends.earliest_like(account));
        let wordless = omissions::lost_phrase(case, part);
        present::loss(case, self.sources, wordless, cause, advice)
    }

    fn failure(&self, case: &Case, strangers: &[Stranger]) -> Option<Finding> {
        let all = self.watcher.dead_ends(case, None);
        if all.is_exhausted && !all.has_run {
            let account = self.watcher.contradiction(case);
            let advice = self.advice(case, strangers, &[&account], None);
            return Some(present::conflict(case, self.sources, &account, &[], advice));
        }
        let furthest = *all.accounts().first()?;
        let advice = self.advice(case, strangers, &all.accounts(), None);
        let focused = self.focus(case, &all, advice.as_ref());
        let cause = advice.as_ref().and_then(|advice| cause(case, advice, &all, focused.as_ref()));
        let (ends, account) = cause.unwrap_or((&all, furthest));
        let (account, rivals) = ends.earliest_like(account)?;
        let mut finding = present::conflict(case, self.sources, account, &rivals, advice);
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
        let focus =
            Focus { path: case.outline.names(advice.repair.features[0]), forgets_nothing: false };
        (!is_known).then(|| self.watcher.dead_ends(case, Some(focus)))
    }

    fn advice(
        &self,
        case: &Case,
        strangers: &[Stranger],
        accounts: &[&Account],
        suspect: Option<usize>,
    ) -> Option<Advice> {
        let trials = Trials::new(case, &self.plain, &self.vocabulary, strangers)?;
        let repairs = Repairs { case, vocabulary: &self.vocabulary, accounts };
        advise(&repairs, trials, strangers, suspect)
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
