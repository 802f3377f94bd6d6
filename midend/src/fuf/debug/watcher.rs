//! Runs an input under the observer, once for each question about its search.

use fufcc_frontend::source::Sources;
use fufcc_runtime::fuf::FufGrammar;
use hashbrown::{HashMap, HashSet};

use super::advice::Advice;
use super::case::{Case, TRIAL_STEPS, input_span};
use super::observer::Observer;
use super::outline::Outline;
use super::rank::{Failure, Focus, Moment, Ranking};
use super::report::{Account, Reporter};
use super::survey::Survey;
use crate::fuf::m3::Module;

/// The most steps that are watched for an explanation.
pub const WATCHED_STEPS: u64 = 50_000;

/// At most one is there at a time.
type Listeners<'m> = (Option<Ranking>, (Option<Reporter<'m>>, Option<Survey>));

pub struct Watcher<'m> {
    sources: &'m Sources,
    observer: Observer<'m, Listeners<'m>>,
    observed: FufGrammar<'m>,
}

/// What a search ran into.
pub struct DeadEnds {
    /// The likeliest first.
    failures: Vec<Failure>,
    accounts: HashMap<Moment, Account>,
    /// It ended with no solution, and not at a limit.
    pub is_exhausted: bool,
    /// It came as far as the grammar.
    pub has_run: bool,
}

impl<'m> Watcher<'m> {
    pub fn new(module: &'m Module, sources: &'m Sources) -> Self {
        let observer = Observer::new(module, Default::default());
        Self { sources, observed: observer.to_grammar(true), observer }
    }

    pub fn dead_ends(&self, case: &Case, focus: Option<Focus>) -> DeadEnds {
        self.observer.reset();
        self.observer.with(|listeners, _| listeners.0 = Some(Ranking::new(focus)));
        let is_exhausted = case.solve(&self.observed, [], WATCHED_STEPS) == Ok(false);
        let (failures, has_run) = self.observer.with(|(ranking, _), journal| {
            let mut ranking = ranking.take().unwrap_or_default();
            (ranking.finish(journal, is_exhausted), journal.clock > 0)
        });
        DeadEnds { accounts: self.accounts(case, &failures), failures, is_exhausted, has_run }
    }

    fn accounts(&self, case: &Case, failures: &[Failure]) -> HashMap<Moment, Account> {
        let moments = failures.iter().flat_map(|it| it.rivals.iter().chain([&it.moment]).copied());
        let reporter =
            Reporter::new(self.sources, Outline::new(case.text), &Vec::from_iter(moments));
        self.observer.with(|listeners, _| listeners.1.0 = Some(reporter));
        let _ = case.solve(&self.observed, [], WATCHED_STEPS);
        let reporter = self.observer.with(|listeners, _| listeners.1.0.take());
        let accounts = reporter.into_iter().flat_map(|reporter| reporter.accounts);
        accounts.filter_map(|(moment, account)| Some((moment, account?))).collect()
    }

    /// Describes the first solution, and the constituents at the paths in `marks`.
    pub fn survey(&self, case: &Case, marks: Vec<Vec<String>>) -> Option<Survey> {
        self.observer.reset();
        case.solve(&self.observed, [], WATCHED_STEPS).ok().filter(|&is_solved| is_solved)?;
        self.observer.with(|listeners, journal| {
            listeners.1.1 = Some(Survey::new(Outline::new(case.text), journal.clock, marks));
        });
        let _ = case.solve(&self.observed, [], WATCHED_STEPS);
        self.observer.with(|listeners, _| listeners.1.1.take())
    }

    /// The input failed before the grammar was asked. Bisection finds the features at fault.
    pub fn contradiction(&self, case: &Case) -> Account {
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
            case.solve(&self.observed, edits, TRIAL_STEPS) == Ok(false)
                && self.observer.with(|_, journal| journal.clock == 0)
        };
        let counts: Vec<_> = (0..leaves.len()).collect();
        let second = counts.partition_point(|&last| !fails(&|at| at <= last));
        let account = |title, labels: &[(usize, &str)]| {
            let culprits: Vec<_> =
                labels.iter().map(|it| *leaves.get(it.0).unwrap_or(&0)).collect();
            let spans = culprits.iter().map(|&at| input_span(features[at].whole()));
            let labels = spans.zip(labels.iter().map(|it| it.1.to_owned())).collect();
            Account { title, labels, culprits, ..Account::default() }
        };
        if second == leaves.len() || fails(&|at| at == second) {
            let title = "the input is empty, or asks for what it does not give".to_owned();
            return account(title, &[(second, "it fails here, before the grammar is tried")]);
        }
        let first =
            counts[..second].partition_point(|&last| !fails(&|at| at <= last || at == second));
        let path = case.outline.path(leaves[second]);
        let title = format!("the input contradicts itself at {path}");
        account(title, &[(second, "this cannot hold"), (first, "given this")])
    }
}

impl DeadEnds {
    fn told(&self) -> impl Iterator<Item = (&Failure, &Account)> {
        self.failures.iter().filter_map(|it| Some((it, self.accounts.get(&it.moment)?)))
    }

    /// The likeliest first.
    pub fn accounts(&self) -> Vec<&Account> {
        self.told().map(|it| it.1).collect()
    }

    pub fn removed_by(&self, advice: &Advice, outline: &Outline) -> Option<&Account> {
        let removed = self.told().map(|it| it.1).filter(|it| advice.removes(it, outline));
        removed.min_by_key(|account| account.is_absence())
    }

    /// The same conflict is clearest where it first came up, before any unlikely choice. With it
    /// come the failures of the other branches there.
    pub fn earliest_like(&self, chosen: &Account) -> Option<(&Account, Vec<&Account>)> {
        let alike = self.told().filter(|(_, other)| {
            (other.goal, &other.culprits, &other.lack)
                == (chosen.goal, &chosen.culprits, &chosen.lack)
        });
        let (failure, account) = alike.min_by_key(|it| it.0.moment)?;
        Some((account, failure.rivals.iter().filter_map(|it| self.accounts.get(it)).collect()))
    }
}
