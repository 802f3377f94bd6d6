//! Plans how each alt chooses its branches.
//!
//! An `:index` becomes a switch on the key. Automatic indexing goes on from there: while the first
//! candidate starts with a test and has an alternative, switch on that test's place, and keep the
//! candidates that could pass. A choice point is pushed only when two are left, and a branch is
//! entered after the leading tests that the switches have already answered. A `control` that follows
//! them is asked before the choice point too.
//!
//! A switch changes nothing, and drops only branches that would have failed. A wide alt gets a
//! [`table`] instead.

use fufcc_runtime::fuf::atoms::AtomTable;
use fufcc_runtime::fuf::value::AtomId;
use hashbrown::{DefaultHashBuilder, HashMap, HashSet};
use indexmap::{IndexMap, IndexSet};

use super::goal::{Alt, Branch, Expansion, Goal, GoalKind, Leaf, OTHER_ATOM, Outcome};
use super::index::IndexValue;
use super::place::Place;
use super::table::{self, Keys};
use crate::types::TypeGraph;

/// A graph of steps, which starts at the first.
#[derive(Clone, Default)]
pub struct Decision(pub Vec<Step>);

#[derive(Clone)]
pub enum Step {
    Fail,
    Take(Entry),
    /// Takes a branch, with a choice point for the step at this index.
    Try(Entry, usize),
    /// Asks the `control` with which a branch goes on, and so spares a choice point if it fails.
    Control {
        goal: Goal,
        then: usize,
        otherwise: usize,
    },
    Switch {
        place: Place,
        cases: Vec<(Vec<AtomId>, usize)>,
        default: usize,
    },
    Shuffle(Vec<Entry>),
}

/// A branch, and how many of its first goals are known to hold.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Entry {
    pub branch: usize,
    pub skip: usize,
}

/// Whether a leaf would succeed, as the key of its place tells.
#[derive(Clone)]
pub struct KeyTest {
    pub place: Place,
    /// The answer for every key but the exceptions.
    pub holds: bool,
    pub exceptions: Vec<AtomId>,
}

/// How many of a branch's leading tests may be asked before it is taken.
const MAX_TESTS: usize = 4;
/// What a copy of a `control` takes of an alt's budget.
const CONTROL_COST: usize = 20;

pub fn plan(grammar: &mut Expansion, is_automatic: bool, makes_tables: bool) {
    let atoms = &grammar.constants.tables.atoms;
    let mut duals: HashMap<AtomId, AtomId> = HashMap::new();
    for (readings, dual) in atoms.duals.iter().zip(AtomId::FIRST_ORDINARY.0..) {
        duals.extend(readings.map(|reading| (reading, AtomId(dual))));
    }
    Context { atoms, types: &grammar.types, duals, is_automatic, makes_tables }
        .conjunction(&mut grammar.goals);
}

struct Context<'a> {
    atoms: &'a AtomTable,
    types: &'a TypeGraph,
    duals: HashMap<AtomId, AtomId>,
    is_automatic: bool,
    makes_tables: bool,
}

impl Context<'_> {
    fn conjunction(&self, goals: &mut [Goal]) {
        for goal in goals {
            if let GoalKind::Alt(alt) = &mut goal.kind {
                if self.makes_tables {
                    let of_leaf = &|leaf| self.keys(leaf).collect();
                    table::tabulate(alt, &Keys { atoms: self.atoms, of_leaf }, self.is_automatic);
                }
                alt.conjunctions().for_each(|goals| self.conjunction(goals));
                let clauses = [&alt.ignore.unless, &alt.ignore.when];
                alt.ignore.tests = clauses.map(|goals| self.key_test(goals.as_ref()?));
                if alt.table.is_none() {
                    alt.decision = Planner::new(self, alt).plan();
                }
            }
        }
    }

    /// The test that `goals` come to, if they are one leaf.
    fn key_test(&self, goals: &[Goal]) -> Option<KeyTest> {
        let &[Goal { kind: GoalKind::Leaf(place, leaf), .. }] = goals else { return None };
        let passes = |key| leaf.outcome(key, self.atoms) != Outcome::Fails;
        let holds = passes(OTHER_ATOM);
        let keys: IndexSet<_> =
            (0..AtomId::FIRST_ORDINARY.0).map(AtomId).chain(self.keys(leaf)).collect();
        let exceptions = keys.into_iter().filter(|&key| passes(key) != holds).collect();
        self.is_automatic.then_some(KeyTest { place, holds, exceptions })
    }

    /// The keys that `leaf` may treat otherwise than an atom that it has never heard of.
    fn keys(&self, leaf: Leaf) -> impl Iterator<Item = AtomId> {
        let atom = leaf.atom(self.atoms).filter(|&atom| atom != AtomId::NONE);
        let related = self.types.compatible(atom.map(|atom| atom.0)).into_iter().map(AtomId);
        related.flat_map(|key| [key].into_iter().chain(self.duals.get(&key).copied()))
    }
}

/// A branch that may still be taken, with a bit for each of its tests that is unasked, or holds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Candidate {
    branch: usize,
    unasked: u8,
    holding: u8,
}

impl Candidate {
    fn entry(self) -> Entry {
        Entry { branch: self.branch, skip: self.holding.trailing_ones() as usize }
    }
}

/// A list of candidates. Lists share their tails, and so their steps.
type List = Option<usize>;

struct Planner<'p> {
    context: &'p Context<'p>,
    alt: &'p Alt,
    tests: Vec<Vec<(Place, Leaf)>>,
    cells: IndexSet<(Candidate, List), DefaultHashBuilder>,
    /// The list that each step after the index stands for.
    lists: IndexSet<List, DefaultHashBuilder>,
    /// The lists in which no candidate has a test left.
    plain: HashSet<usize>,
    first_step: usize,
    /// What automatic switches may still cost, so that code stays linear in the branches.
    budget: usize,
}

/// The leaves at the head of a branch whose failure can be told before the branch starts.
pub fn leading_tests(branch: &Branch) -> Vec<(Place, Leaf)> {
    let mut has_given = false;
    let tests = branch.goals.iter().map_while(|goal| match goal.kind {
        GoalKind::Leaf(place, leaf) if leaf.fails_for_good() || !has_given => {
            has_given |= !leaf.gives_nothing();
            Some((place, leaf))
        }
        _ => None,
    });
    tests.take(MAX_TESTS).collect()
}

impl<'p> Planner<'p> {
    fn new(context: &'p Context<'p>, alt: &'p Alt) -> Self {
        let is_automatic = context.is_automatic && !alt.is_random;
        let tests = alt
            .branches
            .iter()
            .map(|branch| if is_automatic { leading_tests(branch) } else { Vec::new() });
        let (cells, lists, plain) = Default::default();
        let budget = 200 + 40 * alt.branches.len();
        Self { context, alt, tests: tests.collect(), cells, lists, plain, first_step: 0, budget }
    }

    fn plan(mut self) -> Decision {
        let all = self.tests.iter().enumerate();
        let all: Vec<_> = all
            .map(|(branch, tests)| Candidate {
                branch,
                unasked: (1 << tests.len()) - 1,
                holding: 0,
            })
            .collect();
        let mut steps = Vec::new();
        match self.alt.index {
            Some(key)
                if self
                    .alt
                    .branches
                    .iter()
                    .any(|branch| branch.index_value != IndexValue::Open) =>
            {
                self.first_step = 1;
                steps.push(self.switch(key, &all, true));
            }
            _ => _ = self.step_for(&all),
        }
        while let Some(&list) = self.lists.get_index(steps.len() - self.first_step) {
            steps.push(self.step(list));
        }
        Decision(steps)
    }

    fn step_for(&mut self, candidates: &[Candidate]) -> usize {
        let list = candidates
            .iter()
            .rfold(None, |tail, &head| Some(self.cells.insert_full((head, tail)).0));
        self.first_step + self.lists.insert_full(list).0
    }

    fn candidates(&self, list: List) -> Vec<Candidate> {
        let cells = std::iter::successors(list, |&cell| self.cells[cell].1);
        cells.map(|cell| self.cells[cell].0).collect()
    }

    fn step(&mut self, list: List) -> Step {
        let Some((first, rest)) = list.map(|cell| self.cells[cell]) else { return Step::Fail };
        if rest.is_none() {
            return Step::Take(first.entry());
        }
        if self.alt.is_random {
            return Step::Shuffle(
                self.candidates(list).into_iter().map(Candidate::entry).collect(),
            );
        }
        if first.unasked != 0 && self.budget > 0 {
            let (place, _) = self.tests[first.branch][first.unasked.trailing_zeros() as usize];
            return self.switch(place, &self.candidates(list), false);
        }
        if let Some(goal) = self.next_control(first) {
            self.budget -= CONTROL_COST;
            // The bit after its tests stands for the `control`.
            let passed = Candidate { holding: first.holding << 1 | 1, ..first };
            let passed = Some(self.cells.insert_full((passed, rest)).0);
            let [then, otherwise] =
                [passed, rest].map(|list| self.first_step + self.lists.insert_full(list).0);
            return Step::Control { goal, then, otherwise };
        }
        let rest = self.without_tests(rest);
        Step::Try(first.entry(), self.first_step + self.lists.insert_full(rest).0)
    }

    /// The `control` that comes straight after the candidate's tests, if those all hold.
    fn next_control(&self, candidate: Candidate) -> Option<Goal> {
        let Entry { branch, skip } = candidate.entry();
        let is_due = skip == self.tests[branch].len() && self.budget >= CONTROL_COST;
        let goal = self.alt.branches[branch].goals.get(skip)?;
        (is_due && self.context.is_automatic && matches!(goal.kind, GoalKind::Control(..)))
            .then(|| goal.clone())
    }

    /// The same branches, to be tried as they stand. Backtracking is too rare to deserve switches
    /// of its own, and such lists are shared by many.
    fn without_tests(&mut self, list: List) -> List {
        let plain = |candidate: Candidate| Candidate { unasked: 0, holding: 0, ..candidate };
        if list.is_none_or(|cell| self.plain.contains(&cell)) {
            return list;
        }
        self.candidates(list).into_iter().rfold(None, |tail, head| {
            let cell = self.cells.insert_full((plain(head), tail)).0;
            self.plain.insert(cell);
            Some(cell)
        })
    }

    /// What is left of `candidate` once the key at `place` is known.
    fn narrow(
        &self,
        mut candidate: Candidate,
        place: Place,
        key: AtomId,
        is_index: bool,
    ) -> Option<Candidate> {
        let atoms = self.context.atoms;
        if is_index && !self.alt.branches[candidate.branch].index_value.keeps(key, atoms) {
            return None;
        }
        for (bit, &(_, leaf)) in
            self.tests[candidate.branch].iter().enumerate().filter(|(_, test)| test.0 == place)
        {
            candidate.unasked &= !(1 << bit);
            match leaf.outcome(key, atoms) {
                Outcome::Fails => return None,
                Outcome::Holds => candidate.holding |= 1 << bit,
                Outcome::Changes => {}
            }
        }
        Some(candidate)
    }

    fn switch(&mut self, place: Place, candidates: &[Candidate], is_index: bool) -> Step {
        // For each key, the candidates that need asking: those that mention it, and those that
        // take any atom.
        let mut mentions: IndexMap<AtomId, Vec<usize>, DefaultHashBuilder> = IndexMap::default();
        let everyone: Vec<_> = (0..candidates.len()).collect();
        mentions.extend((0..AtomId::FIRST_ORDINARY.0).map(|key| (AtomId(key), everyone.clone())));
        for (at, candidate) in candidates.iter().enumerate() {
            let tests = self.tests[candidate.branch]
                .iter()
                .filter(|test| test.0 == place)
                .map(|test| test.1);
            let indexed = match self.alt.branches[candidate.branch].index_value {
                IndexValue::Leaf(leaf) if is_index => Some(leaf),
                _ => None,
            };
            for key in tests.chain(indexed).flat_map(|leaf| self.context.keys(leaf)) {
                mentions.entry(key).or_default().push(at);
            }
        }
        let left = |planner: &Self, asked: &[usize], key| -> Vec<_> {
            asked
                .iter()
                .filter_map(|&at| planner.narrow(candidates[at], place, key, is_index))
                .collect()
        };
        let takes_any =
            |&at: &usize| self.narrow(candidates[at], place, OTHER_ATOM, is_index).is_some();
        let general: Vec<_> = everyone.iter().copied().filter(takes_any).collect();
        let default = self.step_for(&left(self, &general, OTHER_ATOM));
        let mut cases: IndexMap<usize, Vec<AtomId>, DefaultHashBuilder> = IndexMap::default();
        let cells = self.cells.len();
        for (key, mut asked) in mentions {
            asked.extend(&general);
            asked.sort_unstable();
            asked.dedup();
            let step = self.step_for(&left(self, &asked, key));
            if step != default {
                cases.entry(step).or_default().push(key);
            }
        }
        self.budget = self
            .budget
            .saturating_sub(candidates.len() + 4 * cases.len() + self.cells.len() - cells);
        Step::Switch {
            place,
            cases: cases.into_iter().map(|(step, keys)| (keys, step)).collect(),
            default,
        }
    }
}
