//! A graph of types, compiled to a [`Hierarchy`] with constant-time subsumption and meet.

use fufcc_runtime::hierarchy::Hierarchy;
use hashbrown::{HashMap, HashSet};

use crate::dag::{reach, top_down};

/// Types, numbered from 0, with the edges to their direct subtypes and supertypes.
///
/// It must have no [cycle](Self::cycle) by the time that it is ordered or compiled.
#[derive(Clone, Debug, Default)]
pub struct TypeGraph {
    subtypes: Vec<Vec<u32>>,
    supertypes: Vec<Vec<u32>>,
}

impl TypeGraph {
    /// A graph of so many types, none of them related yet.
    pub fn new(types: usize) -> Self {
        Self { subtypes: vec![Vec::new(); types], supertypes: vec![Vec::new(); types] }
    }

    /// Puts `specific` directly below `general`. It checks for neither a repeat nor a cycle.
    pub fn add_subtype(&mut self, general: u32, specific: u32) {
        self.subtypes[general as usize].push(specific);
        self.supertypes[specific as usize].push(general);
    }

    /// Whether any type lies below `general`, which is then no leaf.
    pub fn has_subtypes(&self, general: u32) -> bool {
        !self.subtypes[general as usize].is_empty()
    }

    /// The types directly above `specific`, in the order in which they were added.
    pub fn supertypes(&self, specific: u32) -> &[u32] {
        &self.supertypes[specific as usize]
    }

    /// These types and all below them, breadth first.
    pub fn descendants(&self, types: impl IntoIterator<Item = u32>) -> Vec<u32> {
        reach(&self.subtypes, types)
    }

    /// These types and all above them.
    pub fn ancestors(&self, types: impl IntoIterator<Item = u32>) -> Vec<u32> {
        reach(&self.supertypes, types)
    }

    /// The types that have a meet with one of these.
    pub fn compatible(&self, types: impl IntoIterator<Item = u32>) -> Vec<u32> {
        self.ancestors(self.descendants(types))
    }

    /// Every type, after all those above it, and otherwise depth first. In a tree this is
    /// pre-order, in which the subtypes of a type are a range.
    pub fn top_down(&self) -> Vec<u32> {
        top_down(&self.subtypes)
    }

    /// Builds the tables of subsumption and meets.
    ///
    /// Of several greatest common subtypes, `meet(left, right)` is the first in breadth-first order
    /// below `right`. The table is smallest if the types that have subtypes are numbered first.
    pub fn compile(&self) -> Hierarchy {
        let types = 0..self.subtypes.len() as u32;
        let generals = types.clone().rfind(|&id| self.has_subtypes(id)).map_or(0, |last| last + 1);
        let related = self.subtypes.iter().flatten().max().map_or(0, |last| last + 1);
        let mut hierarchy = Hierarchy::new(generals, related);
        for general in self.top_down().into_iter().rev() {
            for &specific in &self.subtypes[general as usize] {
                hierarchy.add_subtype(general, specific);
            }
        }
        let joins = types.filter(|&id| self.is_join(id));
        for right in self.ancestors(joins) {
            let below = self.descendants([right]);
            let mut seen: HashSet<u32> = below.iter().copied().collect();
            for meet in below {
                let mut pending = vec![meet];
                while let Some(lower) = pending.pop() {
                    for &left in &self.supertypes[lower as usize] {
                        if !hierarchy.subsumes(left, right) && seen.insert(left) {
                            hierarchy.set_meet(left, right, meet);
                            pending.push(left);
                        }
                    }
                }
            }
        }
        hierarchy
    }

    /// As [`Self::compile`], for types that are numbered top down and must have unique meets.
    /// Fails with two types, and two of their most general common subtypes.
    pub fn compile_lattice(&self) -> Result<Hierarchy, [[u32; 2]; 2]> {
        let mut hierarchy = self.compile();
        let mut meets = HashMap::new();
        for join in (0..self.subtypes.len() as u32).filter(|&id| self.is_join(id)) {
            let above = self.ancestors([join]);
            for &left in &above {
                for &right in &above {
                    if hierarchy.subsumes(left, right) || hierarchy.subsumes(right, left) {
                        continue;
                    }
                    let meet = *meets.entry((left, right)).or_insert(join);
                    if !hierarchy.subsumes(meet, join) {
                        return Err([[left, right], [meet, join]]);
                    }
                    hierarchy.set_meet(left, right, meet);
                }
            }
        }
        Ok(hierarchy)
    }

    /// Whether a type has several direct supertypes. Only such a one lets two unrelated types meet.
    pub fn is_join(&self, id: u32) -> bool {
        self.supertypes(id).len() > 1
    }

    /// Types that lead each to the next, and the last to the first, if there are any.
    pub fn cycle(&self) -> Option<Vec<u32>> {
        let ordered: HashSet<u32> = self.top_down().into_iter().collect();
        let is_stuck = |id: &u32| !ordered.contains(id);
        let mut path = indexmap::IndexSet::new();
        let mut next = (0..self.subtypes.len() as u32).find(is_stuck)?;
        while path.insert(next) {
            next = self.supertypes(next).iter().copied().find(is_stuck)?;
        }
        let first = path.get_index_of(&next)?;
        Some([next].into_iter().chain(path.drain(first + 1..).rev()).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hierarchy(edges: &[(u32, u32)]) -> Hierarchy {
        let mut graph = TypeGraph::new(8);
        edges.iter().for_each(|&(general, specific)| graph.add_subtype(general, specific));
        graph.compile()
    }

    #[test]
    fn subsumption_is_transitive_and_one_way() {
        let types = hierarchy(&[(0, 1), (1, 2), (0, 3)]);
        assert!(types.subsumes(0, 2) && !types.subsumes(2, 0) && !types.subsumes(1, 3));
        assert_eq!([types.meet(0, 2), types.meet(2, 0)], [Some(2); 2]);
        assert_eq!([types.meet(1, 3), types.meet(0, 99)], [None; 2]);
        assert_eq!(types.subtypes(0).collect::<Vec<_>>(), [1, 2, 3]);
    }

    #[test]
    fn an_ambiguous_meet_is_the_first_below_the_right_type() {
        let types = hierarchy(&[(0, 4), (0, 5), (1, 5), (1, 4), (2, 0)]);
        assert_eq!(types.meet(0, 1), Some(5));
        assert_eq!(types.meet(1, 0), Some(4));
        assert_eq!(types.meet(2, 1), Some(5));
    }
}
