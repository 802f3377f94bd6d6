//! The names and values that a grammar has, and which go with which.

use fufcc_frontend::letters::fold;
use fufcc_runtime::fuf::linearizer::graph::AtomKind;
use fufcc_runtime::fuf::pattern;
use fufcc_runtime::fuf::tables::Tables;
use fufcc_runtime::fuf::value::{AtomId, AttrId};
use hashbrown::{HashMap, HashSet};
use indexmap::{IndexMap, IndexSet};

use super::notes::{Demand, Note};
use crate::fuf::m3::Module;

/// The attributes whose values the linearizer prints.
const PRINTED: [&str; 4] = ["lex", "value", "num", "den"];

/// No more types above a symbol are looked at.
const MOST_SUPERTYPES: usize = 64;

/// Spellings of one meaning. `1` is in two rows, and the attribute's values tell which is meant.
const SYNONYMS: [&[&str]; 6] = [
    &["yes", "true", "t", "+", "y", "on", "1"],
    &["no", "false", "f", "-", "n", "off", "0", "nil", "none", "null"],
    &["first", "1", "1st"],
    &["second", "2", "2nd"],
    &["third", "3", "3rd"],
    &["none", "null", "nothing"],
];

pub struct Vocabulary<'m> {
    pub tables: &'m Tables,
    pub attributes: IndexSet<&'m str>,
    pub symbols: IndexMap<&'m str, AtomId>,
    pub strings: HashSet<String>,
    /// The attributes that hold words: those that are printed, or conflated with one that is.
    pub word_holders: IndexSet<&'m str>,
    /// The attributes that the grammar gives a value, tests or conflates.
    pub used: HashSet<&'m str>,
    /// Those that a pattern lists, or that a conflation may give another name.
    pub spoken: HashSet<&'m str>,
    /// The symbols that the grammar gives each attribute, or tests it for, with their subtypes.
    values: IndexMap<&'m str, IndexSet<&'m str>>,
    /// The same without subtypes, for an attribute below another.
    values_below: HashMap<[&'m str; 2], IndexSet<&'m str>>,
    /// The strings and numbers that it gives each attribute, or tests it for.
    literals: HashMap<&'m str, IndexSet<AtomId>>,
}

/// The grammar's symbols.
pub fn symbols(tables: &Tables) -> impl Iterator<Item = (AtomId, &str)> {
    let atoms = &tables.atoms;
    let first = AtomId::FIRST_ORDINARY.index() + atoms.duals.len();
    let ordinary = (0..).map(AtomId).zip(&atoms.entries).skip(first);
    ordinary.filter(|(_, atom)| atom.kind == AtomKind::Symbol).map(|(id, atom)| (id, &*atom.text))
}

/// Other spellings of what `word` means, the commonest first.
pub fn synonyms<'s>(word: &str) -> impl Iterator<Item = &'s str> {
    let rows = SYNONYMS.iter().filter(move |row| row.contains(&word));
    rows.flat_map(|row| row.iter().copied()).filter(move |&other| other != word)
}

impl<'m> Vocabulary<'m> {
    pub fn new(module: &'m Module) -> Self {
        let tables = &module.tables;
        let strings = tables.atoms.entries.iter().filter(|atom| atom.kind == AtomKind::String);
        let mut vocabulary = Self {
            tables,
            attributes: tables.attributes.iter().map(String::as_str).chain(["fset"]).collect(),
            symbols: symbols(tables).map(|(id, name)| (name, id)).collect(),
            strings: strings.map(|atom| fold(&atom.text)).collect(),
            word_holders: PRINTED.into_iter().collect(),
            used: HashSet::new(),
            spoken: HashSet::new(),
            values: IndexMap::new(),
            values_below: HashMap::new(),
            literals: HashMap::new(),
        };
        let mut seen = HashSet::new();
        for (note, _) in &module.notes.list {
            match note {
                Note::Goal(Demand::Leaf(route, leaf)) => {
                    let atom = leaf.atom(&tables.atoms);
                    if seen.insert((&route.attrs, atom)) {
                        vocabulary.add_leaf(&route.attrs, atom);
                    }
                }
                Note::Goal(Demand::Conflate(left, right)) => {
                    vocabulary.add_conflation([&left.attrs, &right.attrs]);
                }
                Note::Goal(Demand::Object(route, record)) => {
                    vocabulary.add_use(&route.attrs);
                    if route.attrs.last() == Some(&AttrId::PATTERN) {
                        vocabulary.add_pattern(*record);
                    }
                }
                Note::Goal(Demand::Fset(route, _)) => vocabulary.add_use(&route.attrs),
                Note::Goal(Demand::Condition { reads, .. }) => {
                    reads.iter().for_each(|route| vocabulary.add_use(&route.attrs));
                }
                _ => {}
            }
        }
        vocabulary
    }

    fn name(&self, attr: AttrId) -> &'m str {
        &self.tables.attributes[attr.index()]
    }

    fn add_use(&mut self, way: &[AttrId]) {
        way.iter().for_each(|&attr| _ = self.used.insert(self.name(attr)));
    }

    fn add_leaf(&mut self, way: &[AttrId], atom: Option<AtomId>) {
        self.add_use(way);
        let atoms = &self.tables.atoms;
        let (Some(&attr), Some(atom)) = (way.last(), atom.filter(|&it| it != AtomId::NONE)) else {
            return;
        };
        let (name, entry) = (self.name(attr), &atoms.entries[atom.index()]);
        if entry.kind != AtomKind::Symbol {
            self.literals.entry(name).or_default().insert(atom);
            return;
        }
        let kinds = [atom.0].into_iter().chain(atoms.hierarchy.subtypes(atom.0));
        let kinds = kinds.map(|kind| &*atoms.entries[kind as usize].text);
        self.values.entry(name).or_default().extend(kinds);
        if let [.., parent, _] = *way {
            self.values_below.entry([self.name(parent), name]).or_default().insert(&entry.text);
        }
    }

    fn add_pattern(&mut self, record: u32) {
        let tables = self.tables;
        for route in pattern::items(tables.static_at(record)).filter_map(pattern::Item::route) {
            let attrs = &tables.routes[route.index()].attrs;
            attrs.iter().for_each(|&attr| _ = self.spoken.insert(self.name(attr)));
        }
    }

    fn add_conflation(&mut self, ways: [&[AttrId]; 2]) {
        for way in ways {
            self.add_use(way);
            self.spoken.extend(way.last().map(|&attr| self.name(attr)));
        }
        if let [[.., left], [.., right]] = ways {
            let names = [self.name(*left), self.name(*right)];
            if names.iter().any(|name| PRINTED.contains(name)) {
                self.word_holders.extend(names);
            }
        }
    }

    /// The attribute that holds a category.
    pub fn cat(&self) -> &'m str {
        self.name(AttrId::CAT)
    }

    pub fn is_symbol(&self, word: &str) -> bool {
        self.symbols.contains_key(word) || matches!(word, "none" | "any" | "given" | "nil")
    }

    /// Whether the grammar compares `attribute` with symbols.
    pub fn takes_symbols(&self, attribute: &str) -> bool {
        self.values.contains_key(attribute)
    }

    pub fn takes(&self, attribute: &str, symbol: &str) -> bool {
        self.values.get(attribute).is_some_and(|values| values.contains(symbol))
    }

    pub fn values(&self, attribute: &str) -> impl Iterator<Item = &'m str> + Clone {
        self.values.get(attribute).into_iter().flatten().copied()
    }

    pub fn values_below(&self, parent: &str, attribute: &str) -> Vec<&'m str> {
        let key = self.attributes.get(parent).zip(self.attributes.get(attribute));
        let values =
            key.and_then(|(parent, attribute)| self.values_below.get(&[*parent, *attribute]));
        values.into_iter().flatten().copied().collect()
    }

    pub fn literals(&self, attribute: &str) -> impl Iterator<Item = AtomId> + Clone {
        self.literals.get(attribute).into_iter().flatten().copied()
    }

    /// The attributes that take this symbol. The shortest name, as the plainest, comes first.
    pub fn takers(&self, symbol: &str) -> Vec<&'m str> {
        let takers = self.values.iter().filter(|it| it.1.contains(symbol));
        let mut takers: Vec<_> = takers.map(|it| *it.0).collect();
        takers.sort_by_key(|name| name.len());
        takers
    }

    /// Puts first the symbols that unify with the smallest type above `symbol`, and last those types
    /// themselves. Ties keep their order.
    pub fn sort_by_kinship(&self, symbol: &str, others: &mut [&str]) {
        let Some(&id) = self.symbols.get(symbol) else { return };
        let atoms = &self.tables.atoms;
        let above = self.symbols.values().copied().filter(|&general| atoms.subsumes(general, id));
        let mut above: Vec<_> = above.take(MOST_SUPERTYPES).collect();
        above.sort_by_cached_key(|general| atoms.hierarchy.subtypes(general.0).count());
        others.sort_by_cached_key(|other| {
            let other = self.symbols.get(other);
            let meets = |general| other.is_some_and(|&other| atoms.meet(general, other).is_some());
            let is_vaguer = other.is_some_and(|other| above.contains(other));
            (is_vaguer, above.iter().copied().position(meets).unwrap_or(usize::MAX))
        });
    }

    /// Whether one symbol is the other, or a type above it.
    pub fn subsumes(&self, general: &str, specific: &str) -> bool {
        let ids = self.symbols.get(general).zip(self.symbols.get(specific));
        ids.is_some_and(|(&general, &specific)| self.tables.atoms.subsumes(general, specific))
    }
}
