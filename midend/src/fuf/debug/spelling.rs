//! Words of an input that mean nothing to the grammar, and what may have been meant.

use std::ops::Range;

use fufcc_runtime::fuf::linearizer::graph::AtomKind;
use fufcc_runtime::fuf::tables::Tables;
use fufcc_runtime::fuf::value::AtomId;
use hashbrown::{HashMap, HashSet};
use indexmap::IndexSet;

use super::notes::{Demand, Note};
use super::outline::Outline;
use crate::fuf::m3::Module;

/// No more are reported for one input.
const MOST_STRANGERS: usize = 20;

pub struct Stranger {
    pub feature: usize,
    pub is_attribute: bool,
    pub word: String,
    pub range: Range<usize>,
    pub suggestion: Option<String>,
}

pub struct Vocabulary<'m> {
    attributes: IndexSet<&'m str>,
    symbols: IndexSet<&'m str>,
    strings: HashSet<String>,
    /// The symbols that the grammar gives each attribute, or tests it for, with their subtypes.
    values: HashMap<&'m str, IndexSet<&'m str>>,
}

/// The first of the candidates that are closest to `word`, if it could be a slip for one.
fn closest<'c>(word: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    let length = word.chars().count();
    let most = (length / 3).clamp(1, 3).min(length.saturating_sub(1));
    let near =
        candidates.into_iter().filter(|other| other.chars().count().abs_diff(length) <= most);
    let scored = near.map(|other| (strsim::osa_distance(word, other), other));
    scored.filter(|&(distance, _)| distance <= most).min_by_key(|it| it.0).map(|it| it.1)
}

/// The message for a name on the command line that is none of `known`.
pub fn unknown<'k>(what: &str, name: &str, known: impl IntoIterator<Item = &'k str>) -> String {
    let advice = closest(name, known).map(|near| format!("; did you mean `{near}`?"));
    format!("there is no {what} named `{name}`{}", advice.unwrap_or_default())
}

/// The grammar's symbols.
pub fn symbols(tables: &Tables) -> impl Iterator<Item = (AtomId, &str)> {
    let atoms = &tables.atoms;
    let first = AtomId::FIRST_ORDINARY.index() + atoms.duals.len();
    let ordinary = (0..).map(AtomId).zip(&atoms.entries).skip(first);
    ordinary.filter(|(_, atom)| atom.kind == AtomKind::Symbol).map(|(id, atom)| (id, &*atom.text))
}

impl<'m> Vocabulary<'m> {
    pub fn new(module: &'m Module) -> Self {
        let (tables, atoms) = (&module.tables, &module.tables.atoms);
        let (mut values, mut seen) = (HashMap::<_, IndexSet<_>>::new(), HashSet::new());
        for (note, _) in &module.notes.list {
            if let Note::Goal(Demand::Leaf(route, leaf)) = note
                && let (Some(attr), Some(atom)) = (route.attrs.last(), leaf.atom(atoms))
                && atom != AtomId::NONE
                && atoms.entries[atom.index()].kind == AtomKind::Symbol
                && seen.insert((attr, atom))
            {
                let kinds = [atom.0].into_iter().chain(atoms.hierarchy.subtypes(atom.0));
                let known = values.entry(&*tables.attributes[attr.index()]).or_default();
                known.extend(kinds.map(|kind| &*atoms.entries[kind as usize].text));
            }
        }
        let symbols = symbols(tables).map(|symbol| symbol.1).chain(["none", "any", "given", "nil"]);
        let strings = atoms.entries.iter().filter(|atom| atom.kind == AtomKind::String);
        Self {
            attributes: tables.attributes.iter().map(String::as_str).chain(["fset"]).collect(),
            symbols: symbols.collect(),
            strings: strings.map(|atom| atom.text.to_lowercase()).collect(),
            values,
        }
    }

    pub fn strangers(&self, outline: &Outline) -> Vec<Stranger> {
        let mentions: HashSet<_> = outline.mentions.iter().collect();
        // Below `html`, an attribute that nobody reads, or one of the input's own, anything goes.
        let (mut is_free, mut strangers) = (vec![false], Vec::new());
        for (at, feature) in outline.features.iter().enumerate().skip(1) {
            let name = &*feature.name;
            let is_known = self.attributes.contains(name);
            is_free.push(is_free[feature.parent] || !is_known || name == "html");
            if is_free[feature.parent] || strangers.len() == MOST_STRANGERS {
                continue;
            }
            let (word, range, suggestion) = match &feature.symbol {
                _ if !is_known && (feature.key.is_empty() || mentions.contains(&feature.name)) => {
                    continue;
                }
                _ if !is_known => {
                    (name, &feature.key, closest(name, self.attributes.iter().copied()))
                }
                Some(word) if name != "lex" && !self.knows(word, outline.is_json) => {
                    let usual = self.values.get(name);
                    let suggestion = closest(word, usual.into_iter().flatten().copied())
                        .or_else(|| closest(word, self.symbols.iter().copied()));
                    // Free text, as far as the grammar shows.
                    if usual.is_none() && (suggestion.is_none() || outline.is_json) {
                        continue;
                    }
                    (&**word, &feature.value, suggestion)
                }
                _ => continue,
            };
            strangers.push(Stranger {
                feature: at,
                is_attribute: !is_known,
                word: word.to_owned(),
                range: range.clone(),
                suggestion: suggestion.map(str::to_owned),
            });
        }
        strangers.sort_by_key(|stranger| stranger.range.start);
        strangers
    }

    fn knows(&self, word: &str, may_be_string: bool) -> bool {
        self.symbols.contains(word) || (may_be_string && self.strings.contains(word))
    }
}
