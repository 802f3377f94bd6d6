//! Keeps the features and atoms that are used, and packs them into a reading (sections 5.1 and 5.2).
//!
//! A subtype's features follow its supertype's, so types that do not unify share bits. A feature
//! that a reading's type lacks is all zeros, like one that it leaves open, and passes every check
//! of unification. So a label needs one version of its code, not one for each supertype.

use std::collections::{BTreeMap, BTreeSet};

use fufcc_frontend::patti::tree::{Hierarchy, Program};
use fufcc_runtime::patti::tables::{Atom, Column, Feature, Field, Tables, Vocabulary};
use indexmap::IndexSet;

use super::types::Matrices;
use crate::passes::{Pass, Passes};

pub struct Layout {
    pub tables: Tables,
    pub matrices: Matrices,
    /// The number in the tables of each declared feature that is kept.
    features: BTreeMap<usize, usize>,
    /// For each atom type, the class of each leaf.
    classes: Vec<BTreeMap<usize, u32>>,
}

/// What the labels ask of one feature.
#[derive(Default)]
struct Usage<'p> {
    tested: BTreeSet<&'p BTreeSet<usize>>,
    /// A variable or an output holds its values.
    is_carried: bool,
}

impl Layout {
    pub fn new(program: &Program, passes: Passes) -> Self {
        let keeps_all = !passes.has(Pass::UnusedTypes);
        let labels: BTreeSet<_> = program.patterns.iter().flat_map(|it| it.labels()).collect();
        let outputs: BTreeSet<_> = program.patterns.iter().flat_map(|it| it.outputs()).collect();
        let forced = (0..program.features.len()).filter(|&index| program.features[index].is_forced);
        let mut usages: BTreeMap<_, _> = forced.map(|index| (index, Usage::default())).collect();
        for &label in &labels {
            for value in &program.label(label).values {
                let usage = usages.entry(value.feature).or_default();
                usage.tested.insert(&value.leaves);
                usage.is_carried |= value.variable.is_some() || outputs.contains(&label);
            }
        }

        let declared = &program.types.0;
        let used = (0..declared.len()).filter(|&matrix| keeps_all || declared[matrix].is_forced);
        let used = used.chain(labels.iter().map(|&label| program.label(label).matrix));
        let used = used.chain(usages.keys().map(|&feature| program.features[feature].owner));
        let matrices = Matrices::new(&program.types, used);
        let tagged = declared.iter().zip(&matrices.numbers);
        let tagged =
            tagged.flat_map(|(it, &number)| it.tags.iter().map(move |tag| (tag.clone(), number)));
        let tables = Tables {
            types: matrices.types.clone(),
            type_of_tag: tagged.collect(),
            type_of_other_tags: matrices.numbers[Hierarchy::OTHER],
            ..Tables::default()
        };
        let mut layout = Self { tables, matrices, features: BTreeMap::new(), classes: Vec::new() };

        for (index, hierarchy) in program.atoms.iter().enumerate() {
            let own =
                || usages.iter().filter(|(feature, _)| program.features[**feature].atom == index);
            let is_whole = keeps_all
                || hierarchy.0[Hierarchy::ROOT].is_forced
                || own().any(|(&it, usage)| usage.is_carried || program.features[it].is_forced);
            let tested = own().flat_map(|(_, usage)| usage.tested.iter().copied().cloned());
            layout.add_atom(hierarchy, (!is_whole).then(|| tested.collect()));
        }

        let mut end = 0;
        layout.tables.type_field = number_field(&mut end, layout.tables.types.len());
        for (column, &name) in Column::ALL.iter().enumerate() {
            let tests = labels.iter().flat_map(|&label| &program.label(label).texts);
            let tests: Vec<_> = tests.filter(|test| test.column == column).collect();
            let words: IndexSet<_> = tests.iter().flat_map(|test| &test.words).collect();
            if !tests.is_empty() {
                let field = number_field(&mut end, words.len() + 1);
                let words = words.into_iter().cloned().zip(1..).collect();
                layout.tables.vocabularies.push(Vocabulary { column: name, field, words });
            }
        }
        // A type's features are declared after those that it inherits.
        let mut ends = vec![end; layout.tables.types.len()];
        for (&index, usage) in &usages {
            layout.add_feature(program, index, usage.is_carried, &mut ends);
        }
        layout.tables.stride = ends.into_iter().max().unwrap_or(end).div_ceil(32) as usize;
        layout
    }

    /// Leaves fall in one class if each set of `tested` has both or neither.
    fn add_atom(&mut self, hierarchy: &Hierarchy, mut tested: Option<Vec<BTreeSet<usize>>>) {
        let nodes = &hierarchy.0;
        let forced = (0..nodes.len()).filter(|&node| nodes[node].is_forced);
        tested
            .iter_mut()
            .for_each(|sets| sets.extend(forced.clone().map(|it| hierarchy.leaves(it))));
        let (mut atom, mut signatures, mut class_of) =
            (Atom::default(), IndexSet::new(), BTreeMap::new());
        let mut allowed = vec![BTreeSet::new(); nodes.len()];
        for leaf in hierarchy.leaves(Hierarchy::ROOT) {
            let signature = tested.as_ref().ok_or(leaf);
            let signature =
                signature.map(|sets| Vec::from_iter(sets.iter().map(|set| set.contains(&leaf))));
            let class = signatures.insert_full(signature).0;
            match atom.classes.get_mut(class) {
                Some(name) => name.extend(["|", &nodes[leaf].name]),
                None => atom.classes.push(nodes[leaf].name.clone()),
            }
            class_of.insert(leaf, class as u32);
            hierarchy.lineage(leaf).for_each(|node| _ = allowed[node].insert(class as u32));
        }
        let mut values = IndexSet::new();
        let numbers: Vec<_> =
            allowed.into_iter().map(|set| values.insert_full(set).0 as u32).collect();
        for (node, &value) in nodes.iter().zip(&numbers) {
            atom.value_of_tag.extend(node.tags.iter().map(|tag| (tag.clone(), value)));
        }
        atom.value_of_other_tags = numbers[Hierarchy::OTHER];
        atom.values = values.into_iter().map(Vec::from_iter).collect();
        self.tables.atoms.push(atom);
        self.classes.push(class_of);
    }

    /// `ends` has the first free bit of each type.
    fn add_feature(&mut self, program: &Program, index: usize, is_carried: bool, ends: &mut [u32]) {
        let (declared, tables) = (&program.features[index], &mut self.tables);
        let (atom, types) = (&tables.atoms[declared.atom], self.matrices.below(declared.owner));
        let (is_set, mut end) = (declared.is_disjoinable || is_carried, ends[types.start as usize]);
        let field = match is_set {
            true => reserve(&mut end, atom.classes.len() as u32),
            false => number_field(&mut end, atom.values.len()),
        };
        ends[types.start as usize..types.end as usize].fill(end);
        let number = tables.features.len();
        for tag in IndexSet::<_>::from_iter(&declared.tags) {
            tables.features_named.entry(tag.clone()).or_default().push(number as u32);
        }
        for (tag, &value) in &atom.value_of_tag {
            tables.values_of_tag.entry(tag.clone()).or_default().push((number as u32, value));
        }
        let (path, atom, is_disjoinable) =
            (declared.path.clone(), declared.atom, declared.is_disjoinable);
        tables.features.push(Feature { path, types, atom, field, is_set, is_disjoinable });
        self.features.insert(index, number);
    }

    /// A declared feature as it is kept, and for each class whether it is among `leaves`.
    pub fn feature(&self, declared: usize, leaves: &BTreeSet<usize>) -> (&Feature, Vec<bool>) {
        let feature = &self.tables.features[self.features[&declared]];
        let mut allowed = vec![false; self.tables.atoms[feature.atom].classes.len()];
        leaves.iter().for_each(|leaf| allowed[self.classes[feature.atom][leaf] as usize] = true);
        (feature, allowed)
    }
}

fn number_field(end: &mut u32, values: usize) -> Field {
    reserve(end, values.next_power_of_two().ilog2().max(1))
}

/// A field that can fit in one word does.
fn reserve(end: &mut u32, width: u32) -> Field {
    let offset = if *end % 32 + width > 32 { end.next_multiple_of(32) } else { *end };
    *end = offset + width;
    Field { offset, width }
}
