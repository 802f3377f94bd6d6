//! Mode analysis, after Penn's description compiler for ALE.
//!
//! It tracks what is known of each place through conjunctions, and generalises across branches. A
//! goal that must hold is dropped, and so is a branch that cannot succeed.
//!
//! Every fact here stays true however the graph grows, so none is lost to sharing that the text
//! does not show, or to an alt that thaws. Whether a place is still missing is not such a fact:
//! [`templates`](super::templates) asks that at run time.

use std::rc::Rc;

use fufcc_frontend::source::Span;
use fufcc_runtime::fuf::tables::Tables;
use fufcc_runtime::fuf::value::{AtomId, AttrId};
use hashbrown::{HashMap, HashSet};

use super::goal::{Alt, Expansion, Goal, GoalKind, Leaf, OTHER_ATOM, Outcome, Wait, closes};
use super::index::IndexValue;
use super::place::{Place, Places};
use crate::scoped::{self, Scoped};
use crate::types::TypeGraph;

pub fn simplify(grammar: &mut Expansion) {
    let Expansion { goals, places, types, constants, .. } = grammar;
    Analysis::new(places, types, &constants.tables, ()).conjunction(goals);
}

/// Follows the analysis, goal by goal.
pub trait Observer: Sized {
    fn before(_: &mut Analysis<Self>, _: &Goal) {}
    fn after(_: &mut Analysis<Self>, _: &Goal, _: Outcome) {}
    /// A branch has been analysed, and what it taught is forgotten.
    fn branch(_: &mut Analysis<Self>, _: Span, _is_possible: bool) {}
}

impl Observer for () {}

#[derive(Clone, Debug, PartialEq)]
pub enum Mode {
    Unknown,
    /// Satisfies `given`.
    Present,
    /// Is, and will stay, one of these keys: `none`, atoms, or a structure that is not empty.
    /// They are sorted, and shared, since after a lexicon they are as many as its words.
    OneOf(Rc<[AtomId]>),
}

impl Mode {
    fn just(key: AtomId) -> Self {
        Self::OneOf([key].into())
    }

    pub fn is_leaf(&self) -> bool {
        matches!(self, Self::OneOf(keys) if keys.binary_search(&AtomId::KEY_STRUCTURE).is_err())
    }

    fn is_present(&self) -> bool {
        match self {
            Self::Unknown => false,
            Self::Present => true,
            Self::OneOf(keys) => keys.binary_search(&AtomId::NONE).is_err(),
        }
    }

    fn is_same(&self, other: &Self) -> bool {
        matches!((self, other), (Self::OneOf(keys), Self::OneOf(others)) if Rc::ptr_eq(keys, others))
            || self == other
    }

    fn either(modes: &[&Self]) -> Self {
        let (mut all, mut seen) = (Vec::new(), HashSet::new());
        for mode in modes {
            match mode {
                Self::OneOf(keys) if !seen.insert(keys.as_ptr()) => {}
                Self::OneOf(keys) => all.extend_from_slice(keys),
                _ if modes.iter().all(|mode| mode.is_present()) => return Self::Present,
                _ => return Self::Unknown,
            }
        }
        all.sort_unstable();
        all.dedup();
        Self::OneOf(all.into())
    }

    /// `None` if nothing is both.
    fn both(&self, other: &Self) -> Option<Self> {
        let keys: Rc<[_]> = match (self, other) {
            (Self::Unknown, mode) | (mode, Self::Unknown) => return Some(mode.clone()),
            (Self::Present, Self::Present) => return Some(Self::Present),
            (Self::Present, mode) | (mode, Self::Present) if mode.is_present() => {
                return Some(mode.clone());
            }
            (Self::OneOf(keys), Self::OneOf(others)) if Rc::ptr_eq(keys, others) => {
                return Some(self.clone());
            }
            (Self::OneOf(keys), Self::Present) | (Self::Present, Self::OneOf(keys)) => {
                keys.iter().copied().filter(|&key| key != AtomId::NONE).collect()
            }
            (Self::OneOf(keys), Self::OneOf(others)) => {
                let (keys, others) =
                    if keys.len() < others.len() { (keys, others) } else { (others, keys) };
                keys.iter().copied().filter(|key| others.binary_search(key).is_ok()).collect()
            }
        };
        (!keys.is_empty()).then_some(Self::OneOf(keys))
    }
}

pub struct Analysis<'a, O> {
    pub places: &'a Places,
    pub types: &'a TypeGraph,
    pub tables: &'a Tables,
    pub observer: O,
    pub modes: Scoped<Place, Mode>,
    /// The latest `fset` of each place.
    pub fsets: Scoped<Place, u32>,
    /// The mode that each atom gives a place: itself, or any subtype.
    modes_of_atoms: HashMap<AtomId, Mode>,
    /// Nothing has changed since the frozen alts were last asked.
    is_settled: bool,
}

/// What is known at the end of a branch.
struct Taught {
    modes: scoped::Changes<Place, Mode>,
    fsets: scoped::Changes<Place, u32>,
    is_settled: bool,
}

impl<'a, O: Observer> Analysis<'a, O> {
    pub fn new(places: &'a Places, types: &'a TypeGraph, tables: &'a Tables, observer: O) -> Self {
        let (modes, fsets, modes_of_atoms) = Default::default();
        Self { places, types, tables, observer, modes, fsets, modes_of_atoms, is_settled: false }
    }

    /// False if the goals cannot succeed.
    pub fn conjunction(&mut self, goals: &mut Vec<Goal>) -> bool {
        for mut goal in std::mem::take(goals) {
            O::before(self, &goal);
            let outcome = self.goal(&mut goal.kind);
            O::after(self, &goal, outcome);
            match outcome {
                Outcome::Holds => {}
                Outcome::Changes => match goal.kind {
                    GoalKind::Alt(mut alt) if is_plain_conjunction(&alt) => {
                        goals.append(&mut alt.branches[0].goals)
                    }
                    _ => goals.push(goal),
                },
                Outcome::Fails => {
                    *goals = vec![Goal { kind: GoalKind::Fail, span: goal.span }];
                    return false;
                }
            }
        }
        true
    }

    /// `Changes` here means only that the goal must stay.
    fn goal(&mut self, goal: &mut GoalKind) -> Outcome {
        let is_possible = match goal {
            GoalKind::Fail => return Outcome::Fails,
            GoalKind::Alt(alt) => return self.alt(alt),
            GoalKind::Wake if std::mem::replace(&mut self.is_settled, true) => {
                return Outcome::Holds;
            }
            GoalKind::Wake | GoalKind::Flag(_) | GoalKind::Control(..) | GoalKind::Test(..) => {
                return Outcome::Changes;
            }
            &mut GoalKind::Leaf(place, leaf) => return self.leaf(place, leaf),
            &mut GoalKind::Fset(place, set) if self.fsets.get(place) == Some(&set) => {
                return Outcome::Holds;
            }
            &mut GoalKind::Fset(place, set) => {
                self.fsets.set(place, set);
                true
            }
            &mut GoalKind::Conflate(left, right) => {
                let both = self.mode(left).both(&self.mode(right));
                both.is_some_and(|mode| self.learn(left, mode.clone()) && self.learn(right, mode))
            }
            GoalKind::Object(..)
            | GoalKind::Pattern(..)
            | GoalKind::External(..)
            | GoalKind::Fresh(_)
            | GoalKind::Facts(_) => true,
        };
        self.is_settled = false;
        if is_possible { Outcome::Changes } else { Outcome::Fails }
    }

    pub fn mode(&self, place: Place) -> Mode {
        let mut arcs = self.places.upwards(place).filter_map(|below| self.places.arc(below));
        let reads_as_none = arcs.any(|(parent, attr)| {
            self.modes.get(parent).is_some_and(Mode::is_leaf)
                || self.fsets.get(parent).is_some_and(|&set| closes(self.tables, set, attr))
        });
        match self.modes.get(place) {
            _ if reads_as_none => Mode::just(AtomId::NONE),
            known => known.cloned().unwrap_or(Mode::Unknown),
        }
    }

    /// False if `place` cannot have this mode. Above what is present, all are structures.
    fn learn(&mut self, mut place: Place, mut mode: Mode) -> bool {
        loop {
            let old = self.modes.get(place).cloned().unwrap_or(Mode::Unknown);
            let Some(new) = old.both(&mode) else { return false };
            if !new.is_same(&old) {
                self.modes.set(place, new.clone());
            }
            match self.places.arc(place) {
                Some((parent, attr))
                    if new.is_present() && !old.is_present() && attr > AttrId::CSET =>
                {
                    (place, mode) = (parent, Mode::just(AtomId::KEY_STRUCTURE));
                }
                _ => return true,
            }
        }
    }

    fn leaf(&mut self, place: Place, leaf: Leaf) -> Outcome {
        let (known, atoms) = (self.mode(place), &self.tables.atoms);
        let keys = match &known {
            Mode::Unknown => &[AtomId::KEY_UNBOUND, AtomId::NONE, AtomId::ANY],
            Mode::Present => &[AtomId::ANY, AtomId::KEY_STRUCTURE, OTHER_ATOM],
            Mode::OneOf(keys) => &keys[..],
        };
        let is_always = |outcome| keys.iter().all(|&key| leaf.outcome(key, atoms) == outcome);
        if is_always(Outcome::Holds) {
            return Outcome::Holds;
        }
        let result = leaf.atom(atoms).map_or(Mode::Present, |atom| {
            let mode = self.modes_of_atoms.entry(atom).or_insert_with(|| {
                let mut keys: Vec<_> =
                    self.types.descendants([atom.0]).into_iter().map(AtomId).collect();
                keys.sort_unstable();
                Mode::OneOf(keys.into())
            });
            mode.clone()
        });
        self.is_settled &= leaf == Leaf::Given;
        match known.both(&result) {
            Some(mode) if self.learn(place, mode.clone()) => Outcome::Changes,
            _ => Outcome::Fails,
        }
    }

    fn holds(&self, wait: &Wait) -> bool {
        match (self.mode(wait.place), wait.bound) {
            (Mode::Unknown, _) | (Mode::Present, Some(_)) => false,
            (_, None) => true,
            (Mode::OneOf(keys), Some((bound, strict))) => keys.iter().all(|&key| {
                key < AtomId::FIRST_ORDINARY
                    || self.tables.atoms.under(key, bound, strict).is_some()
            }),
        }
    }

    /// Simplifies goals on their own. Returns what they would teach, if they can succeed.
    fn apart(&mut self, goals: &mut Vec<Goal>) -> Option<Taught> {
        let (marks, was_settled) = ((self.modes.mark(), self.fsets.mark()), self.is_settled);
        let is_possible = self.conjunction(goals);
        let is_settled = std::mem::replace(&mut self.is_settled, was_settled);
        let taught = Taught {
            modes: self.modes.rewind(marks.0),
            fsets: self.fsets.rewind(marks.1),
            is_settled,
        };
        is_possible.then_some(taught)
    }

    fn alt(&mut self, alt: &mut Alt) -> Outcome {
        alt.wait.retain(|wait| !self.holds(wait));
        alt.ignore.when.take_if(|goals| self.apart(goals).is_none());
        let was_settled = self.is_settled;
        self.is_settled &= alt.wait.is_empty();
        let (mut modes, mut fsets, mut ends_settled) = (Vec::new(), Vec::new(), true);
        // A random alt keeps its dead branches, as their number decides the draw.
        let keeps_all = alt.is_random;
        alt.branches.retain_mut(|branch| {
            let taught = self.apart(&mut branch.goals);
            O::branch(self, branch.span, taught.is_some());
            let Some(taught) = taught else { return keeps_all };
            modes.push(taught.modes);
            fsets.push(taught.fsets);
            ends_settled &= taught.is_settled;
            true
        });
        self.is_settled = ends_settled && (was_settled || alt.always_runs());
        if !alt.always_runs() {
            return Outcome::Changes;
        }
        if modes.is_empty() {
            return Outcome::Fails;
        }
        for (place, each) in scoped::common(&modes) {
            self.modes.set(place, Mode::either(&each));
        }
        for (place, each) in scoped::common(&fsets) {
            if each.iter().all(|&set| set == each[0]) {
                self.fsets.set(place, *each[0]);
            }
        }
        Outcome::Changes
    }
}

fn is_plain_conjunction(alt: &Alt) -> bool {
    let is_unindexed = |index_value| index_value == IndexValue::Open;
    alt.always_runs()
        && !alt.is_random
        && matches!(&alt.branches[..], [only] if is_unindexed(only.index_value))
}
