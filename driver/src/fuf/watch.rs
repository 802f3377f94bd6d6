//! A debugger's runs of streams and of suites: explanations, traces, profiles and coverage.

use std::io::Write;
use std::sync::Mutex;

use fufcc_frontend::letters::fold;
use fufcc_midend::fuf::debug::{Explainer, Observer, Tally, Trace};
use fufcc_runtime::fuf::FufGrammar;
use fufcc_runtime::fuf::options::Output;
use fufcc_runtime::fuf::program::{Watcher, realize_with};
use fufcc_runtime::stream::Piece;

use super::debugger::piece;
use super::{Debugger, RunOptions};
use crate::program::Tree;
use crate::suite::Test;
use crate::{Error, Report, Result, Streams, Suite, Transcript};

/// What a [`Debugger`] reports of a run.
///
/// ```
/// use fufcc_driver::{Compiler, fuf::Watch};
///
/// let (program, mut trace) = (Compiler::new().load(["std:tiny"])?, Vec::new());
/// let watch = Watch::new().trace(&["category".into()], &[], &mut trace).coverage(true);
/// let report = program.debugger()?.test(&program.suite()?, &Default::default(), watch)?;
/// assert!(report.coverage.contains("branches"));
/// assert!(String::from_utf8_lossy(&trace).contains("alt category"));
/// # Ok::<(), fufcc_driver::Error>(())
/// ```
#[derive(Default)]
pub struct Watch<'w> {
    explains: bool,
    colour: bool,
    profiles: bool,
    covers: bool,
    traced_names: Vec<String>,
    traced_categories: Vec<String>,
    trace: Option<Box<dyn Write + Send + 'w>>,
}

impl<'w> Watch<'w> {
    /// Reports nothing but the results.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says why an input fails, and warns of words in it that the grammar does not know.
    #[must_use]
    pub fn explain(self, explains: bool) -> Self {
        Self { explains, ..self }
    }

    /// Draws the explanations in colour, for a terminal.
    #[must_use]
    pub fn colour(self, colour: bool) -> Self {
        Self { colour, ..self }
    }

    /// Ends the run's errors with a list of the alts that backtrack most.
    #[must_use]
    pub fn profile(self, profiles: bool) -> Self {
        Self { profiles, ..self }
    }

    /// Has a suite's report list the branches that no test reaches.
    #[must_use]
    pub fn coverage(self, covers: bool) -> Self {
        Self { covers, ..self }
    }

    /// Writes each step of the search to `out`: within the alts and flags with these `names`, in
    /// constituents of these `categories`. An empty list stands for all.
    #[must_use]
    pub fn trace(
        self,
        names: &[String],
        categories: &[String],
        out: impl Write + Send + 'w,
    ) -> Self {
        let [traced_names, traced_categories] =
            [names, categories].map(|list| list.iter().map(|name| fold(name)).collect());
        Self { traced_names, traced_categories, trace: Some(Box::new(out)), ..self }
    }
}

impl Debugger {
    /// As [`Grammar::run`](crate::Grammar::run), on one thread, with what `watch` asks for.
    pub fn run(&self, options: &RunOptions, mut watch: Watch, streams: Streams) -> Result<bool> {
        self.program.with_tree(|_| {
            let trace = watch.trace.take();
            // A selected part is written as an FD, so there is no sentence to warn of.
            let mut explained = options.clone();
            if options.select.is_some() {
                explained.output = Output::Fd;
            }
            Observation::new(self, &explained, (&watch, trace), &[])?.run(options, streams)
        })
    }

    /// As [`Suite::run`], with what `watch` asks for.
    pub fn test(&self, suite: &Suite, options: &RunOptions, mut watch: Watch) -> Result<Report> {
        self.program.with_tree(|tree| {
            let trace = watch.trace.take();
            let observation = Observation::new(self, options, (&watch, trace), &suite.tests)?;
            let given = crate::RunOptions::Fuf(options.clone());
            let mut report = suite.run_with(&given, |_, input| {
                let options = super::suite::options(options);
                Transcript::record(input, |streams| observation.run(&options, streams))
            })?;
            for (number, verdict) in report.verdicts.iter_mut().enumerate() {
                if !verdict.has_passed {
                    verdict.explanation = observation.explain_test(number);
                }
            }
            if let (true, Tree::Fuf(tree)) = (watch.covers, tree) {
                let (observer, sources) = (&observation.observer, self.program.sources());
                report.coverage =
                    observer.with(|(_, tally), _| tally.coverage(&tree.grammar, sources));
            }
            Ok(report)
        })
    }
}

/// One run, with its listeners.
struct Observation<'o> {
    debugger: &'o Debugger,
    grammar: FufGrammar<'o>,
    observer: Observer<'o, (Option<Trace<'o>>, Tally)>,
    explainer: Option<Explainer<'o>>,
    profiles: bool,
    /// The tests that the inputs are, in order, if they are a suite's.
    tests: &'o [Test],
    /// For each test so far, whether it had a sentence; or `None` after an error.
    outcomes: Mutex<Vec<Option<bool>>>,
}

impl<'o> Observation<'o> {
    fn new<'w: 'o>(
        debugger: &'o Debugger,
        options: &'o RunOptions,
        (watch, trace): (&'o Watch, Option<Box<dyn Write + Send + 'w>>),
        tests: &'o [Test],
    ) -> Result<Self> {
        let (module, sources) = (&*debugger.module, debugger.program.sources());
        let (names, categories) = (&watch.traced_names, &watch.traced_categories);
        let trace = trace.map(|out| Trace::new(module, sources, names, categories, out));
        let trace = trace.transpose().map_err(Error::Usage)?;
        let is_observed = trace.is_some() || watch.profiles || !tests.is_empty();
        let observer = Observer::new(module, (trace, Tally::default()));
        Ok(Self {
            debugger,
            grammar: if is_observed { observer.grammar() } else { debugger.unobserved() },
            observer,
            explainer: watch
                .explains
                .then(|| Explainer::new(module, sources, options, watch.colour)),
            profiles: watch.profiles,
            tests,
            outcomes: Default::default(),
        })
    }

    fn run(&self, options: &RunOptions, streams: Streams) -> Result<bool> {
        let Streams { sources, output, errors } = streams;
        let mut options = options.clone();
        options.jobs = 1;
        let streams = Streams { sources, output, errors: &mut *errors };
        let all_well = realize_with(&self.grammar, &options, Some(self), streams)?;
        if self.profiles {
            let sources = self.debugger.program.sources();
            let profile = self.observer.with(|(_, tally), _| tally.profile(sources));
            // There is nowhere to report a failure to report.
            let _ = errors.write_all(profile.as_bytes());
        }
        Ok(all_well)
    }

    fn explain_test(&self, number: usize) -> String {
        let outcome = self.outcomes.lock().ok().and_then(|outcomes| *outcomes.get(number)?);
        let Some((explainer, has_result)) = self.explainer.as_ref().zip(outcome) else {
            return String::new();
        };
        let Test { name, input, .. } = &self.tests[number];
        let source = format!("<test {}>", name.as_deref().unwrap_or_default());
        explainer.explain(&piece(input, &source, number as u64), has_result)
    }
}

impl Watcher for Observation<'_> {
    fn before(&self, piece: &Piece) {
        let name = self.tests.get(piece.number as usize).and_then(|test| test.name.clone());
        let name = name.unwrap_or_else(|| format!("{}:{}", piece.source, piece.line));
        self.observer.reset();
        self.observer.with(|(trace, _), _| trace.iter_mut().for_each(|trace| trace.begin(&name)));
    }

    fn after(&self, piece: &Piece, problem: Option<&str>, errors: &mut String) {
        self.observer.with(|(trace, tally), journal| {
            trace.iter_mut().for_each(|trace| trace.end(problem));
            if problem.is_none() {
                tally.add_result(journal);
            }
        });
        let outcome = (problem != Some("error")).then_some(problem.is_none());
        if !self.tests.is_empty() {
            self.outcomes.lock().iter_mut().for_each(|outcomes| outcomes.push(outcome));
        } else if let Some((explainer, has_result)) = self.explainer.as_ref().zip(outcome) {
            errors.push_str(&explainer.explain(piece, has_result));
        }
    }
}
