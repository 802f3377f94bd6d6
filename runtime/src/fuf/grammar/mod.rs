//! A grammar, ready to run: its tables, its code, and indexes over them.

pub mod atoms;
pub mod native;
pub mod number;
mod spellings;
pub mod tables;

use hashbrown::HashMap;

pub(crate) use spellings::Spelling;
use spellings::Spellings;

use super::grammar::atoms::Family;
use super::grammar::tables::{Route, Tables};
use super::graph::value::{AtomId, AttrId, Label, RouteId};
use super::input::ShortWords;
use super::output::linearizer::vocabulary::{Feature, Word};
use super::search::agenda::PlainWait;
use super::search::machine::Machine;
use super::search::scope::ShortRoute;
use crate::image::Chunks;

/// Runs M3 code: natively, or by interpreting it.
///
/// # Safety
///
/// Only `run` is ever lent a [`Machine`], which does not check the rows, slots and sites that it is
/// handed. They must be those of the code that was compiled together with the machine's tables, and
/// this code must never be given to a grammar with tables that it wrongly [fits](Self::fits).
pub unsafe trait Code: Sync {
    /// Runs from `label` in the machine's current frame, and returns where to go next.
    fn run(&self, machine: &mut Machine, label: Label) -> Label;

    /// Whether this code was compiled together with `tables`. Code that safe callers can come by
    /// must check, since they can change a grammar's tables.
    fn fits(&self, _tables: &Tables) -> bool {
        true
    }
}

/// A compiled FUF grammar. Running it changes nothing, so any number of threads may share one.
pub struct FufGrammar<'c> {
    /// The data that the code refers to. Only its lexicon and morphology may be changed.
    pub tables: Tables,
    pub(super) code: Box<dyn Code + 'c>,
    /// The same code, if it is native, for the search to call directly.
    pub(super) native: Option<Chunks>,
    spellings: Spellings,
    pub(super) routes: HashMap<Route, RouteId>,
    pub(super) short_routes: Vec<Option<ShortRoute>>,
    pub(super) plain_waits: Vec<Option<PlainWait>>,
    /// Some route leaves the constituent that names it.
    pub(super) has_long_routes: bool,
    pub(super) short_words: ShortWords,
    pub(super) facts: Vec<AtomFacts>,
    pub(super) features: [AttrId; Feature::ALL.len()],
    /// The first of [`Feature::MARKS`], if their cells lie side by side, as the compiler sees to.
    pub(super) first_mark: Option<AttrId>,
    pub(super) list_attributes: Option<[AttrId; 2]>,
    pub(super) words: Vec<AtomId>,
    pub(super) truth: AtomId,
}

/// What the linearizer and the search ask of an atom, worked out once.
#[derive(Clone, Copy, Default)]
#[repr(align(4))]
pub(crate) struct AtomFacts {
    pub word: Option<Word>,
    pub category: Option<Word>,
    pub not_unified: bool,
    /// A bit for each of [`Word::BOUNDS`] that it is under.
    pub bounds: u8,
}

impl<'c> FufGrammar<'c> {
    /// Joins code to the tables that were compiled with it, and indexes their names.
    ///
    /// # Panics
    ///
    /// If the tables lack a name of the linearizer's vocabulary, which the compiler always adds.
    pub fn new(tables: Tables, code: Box<dyn Code + 'c>) -> Self {
        let spellings = Spellings::new(&tables);
        let find = |text: &str| spellings.find(text);
        let missing = "the compiler numbers the linearizer's vocabulary";
        let symbol = |text| find(text).and_then(|found| found.atom(Family::Symbol)).expect(missing);
        let attribute = |text| find(text).and_then(|found| found.attr);
        let mut features = [AttrId::CAT; Feature::ALL.len()];
        for (attr, feature) in features.iter_mut().zip(Feature::ALL) {
            if *feature != Feature::Cat {
                *attr = attribute(feature.name()).expect(missing);
            }
        }
        let marks = Feature::MARKS.map(|mark| features[mark as usize].0);
        let are_adjacent = marks.windows(2).all(|pair| pair[1] == pair[0] + 1);
        let first_mark =
            (are_adjacent && marks[3] < tables.direct_attributes).then_some(AttrId(marks[0]));
        let list_attributes = attribute("car").zip(attribute("cdr")).map(Into::into);
        let words: Vec<_> = Word::ALL.iter().map(|word| symbol(word.name())).collect();
        let truth = symbol("t");
        let facts = atom_facts(&tables, &words);
        let routes = tables.routes.iter().cloned().zip((0..).map(RouteId)).collect();
        let short_routes =
            tables.routes.iter().map(|route| ShortRoute::new(route, &tables)).collect();
        let plain_waits = tables.waits.iter().map(|site| PlainWait::new(site, &tables)).collect();
        let has_long_routes = tables.routes.iter().any(|route| route.climbs());
        let short_words = spellings.short_words(&tables);
        Self {
            tables,
            code,
            native: None,
            spellings,
            routes,
            short_routes,
            plain_waits,
            has_long_routes,
            short_words,
            facts,
            features,
            first_mark,
            list_attributes,
            words,
            truth,
        }
    }

    #[inline(always)]
    pub(super) fn spelling(&self, folded: &str) -> Option<&Spelling> {
        self.spellings.find(folded)
    }
}

fn atom_facts(tables: &Tables, words: &[AtomId]) -> Vec<AtomFacts> {
    let atoms = &tables.atoms;
    let mut facts = vec![AtomFacts::default(); atoms.entries.len()];
    for (&word, atom) in Word::ALL.iter().zip(words) {
        facts[atom.index()].word = Some(word);
    }
    for &category in Word::CATEGORIES.iter().rev() {
        let general = words[category as usize].0;
        for atom in atoms.hierarchy.subtypes(general).chain([general]) {
            facts[atom as usize].category = Some(category);
        }
    }
    for (bit, &bound) in Word::BOUNDS.iter().enumerate() {
        let general = words[bound as usize].0;
        for atom in atoms.hierarchy.subtypes(general).chain([general]) {
            facts[atom as usize].bounds |= 1 << bit;
        }
    }
    for atom in &tables.categories_not_unified {
        facts[atom.index()].not_unified = true;
    }
    for (dual, [symbol, _]) in (AtomId::FIRST_ORDINARY.index()..).zip(&atoms.duals) {
        facts[dual] = facts[symbol.index()];
    }
    for (index, entry) in atoms.entries.iter().enumerate().skip(atoms.first_respelled.index()) {
        facts[index] = facts[entry.canonical.index()];
    }
    facts
}
