//! Keeps the matrix types that are used, numbers them in pre-order, and gives each its oracle word
//! (sections 5.1.3 and 5.3).
//!
//! A reading may have a type that is dropped. It then gets a leaf that stands for all the dropped
//! types below the nearest one that is kept, and so unifies with the same labels as before.

use std::ops::Range;

use fufcc_frontend::patti::tree::Hierarchy;
use fufcc_runtime::patti::tables::{Oracle, Type};

use crate::types::TypeGraph;

pub struct Matrices {
    pub types: Vec<Type>,
    /// For each declared type, the number that a reading of it has.
    pub numbers: Vec<u32>,
}

impl Matrices {
    pub fn new(Hierarchy(declared): &Hierarchy, used: impl IntoIterator<Item = usize>) -> Self {
        let count = declared.len();
        let mut is_kept = vec![false; count];
        used.into_iter().chain([Hierarchy::ROOT]).for_each(|matrix| is_kept[matrix] = true);
        let edges = || declared.iter().enumerate().filter_map(|(own, it)| Some((it.parent?, own)));
        edges().rev().for_each(|(parent, own)| is_kept[parent] |= is_kept[own]);

        // The leaf for what is dropped below type `t` is node `count + t`.
        let (mut graph, mut nodes) = (TypeGraph::new(count * 2), Vec::from_iter(0..count));
        for (parent, own) in edges().filter(|&(_, own)| is_kept[own]) {
            graph.add_subtype(parent as u32, own as u32);
        }
        let mut has_rest = vec![false; count];
        for (parent, own) in edges().filter(|&(_, own)| !is_kept[own]) {
            nodes[own] = nodes[parent];
            if graph.has_subtypes(parent as u32) {
                nodes[own] = count + parent;
                if !std::mem::replace(&mut has_rest[parent], true) {
                    graph.add_subtype(parent as u32, nodes[own] as u32);
                }
            }
        }

        // The root's tree comes first, before the nodes that belong to none.
        let mut order = graph.top_down();
        order.truncate(graph.descendants([Hierarchy::ROOT as u32]).len());
        let (mut types, mut number_of, mut leaves) = (Vec::new(), vec![0; count * 2], 0);
        for (number, &node) in (0..).zip(&order) {
            number_of[node as usize] = number;
            let is_leaf = u32::from(!graph.has_subtypes(node));
            let name = &declared.get(node as usize).unwrap_or(&declared[Hierarchy::OTHER]).name;
            types.push(Type {
                name: name.clone(),
                end: number + 1,
                oracle: is_leaf << (leaves % 32),
            });
            leaves += is_leaf;
        }
        for (number, &node) in order.iter().enumerate().rev() {
            let parent = declared
                .get(node as usize)
                .map_or_else(|| Some(node as usize - count), |it| it.parent);
            let Type { end, oracle, .. } = types[number];
            if let Some(parent) = parent.map(|parent| &mut types[number_of[parent] as usize]) {
                (parent.end, parent.oracle) = (parent.end.max(end), parent.oracle | oracle);
            }
        }
        Self { types, numbers: nodes.into_iter().map(|node| number_of[node]).collect() }
    }

    /// The numbers of a kept type and its subtypes.
    pub fn below(&self, matrix: usize) -> Range<u32> {
        self.numbers[matrix]..self.types[self.numbers[matrix] as usize].end
    }

    /// For each number, whether its type unifies with `matrix`.
    pub fn compatible(&self, matrix: usize) -> Vec<bool> {
        let below = self.below(matrix);
        let meets = |(number, own): (u32, &Type)| number < below.end && below.start < own.end;
        (0..).zip(&self.types).map(meets).collect()
    }

    /// It is certain if no type that fails shares one of its bits.
    pub fn oracle(&self, matrix: usize) -> Oracle {
        let bits = self.types[self.numbers[matrix] as usize].oracle;
        let mut all = self.types.iter().zip(self.compatible(matrix));
        Oracle { bits, is_certain: all.all(|(other, unifies)| unifies || other.oracle & bits == 0) }
    }
}
