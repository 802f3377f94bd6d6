//! What is known, at compile time, of the structures that the code will meet.
//!
//! A mode is itself a totally well-typed structure, which subsumes the one at run time. Unification
//! only makes structures more specific, so a mode stays true whatever other code runs. An operation
//! that leaves the mode as it was is redundant, and one that fails on the mode will always fail.

use fufcc_runtime::ale::layout::{FeatureId, TypeId};
use hashbrown::HashMap;

use super::m3::Slot;
use super::signature::Types;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mode(usize);

/// Two types that have no meet.
pub type Clash = [TypeId; 2];

/// A slot that holds a node as a record, which has at least the features of a type.
pub type Record = (Slot, TypeId);

#[derive(Clone, Default)]
struct Node {
    merged_into: Option<Mode>,
    type_id: TypeId,
    /// The other features have their most general values.
    values: Vec<(FeatureId, Mode)>,
    record: Option<Record>,
}

#[derive(Clone)]
pub struct Modes<'t> {
    types: &'t Types,
    /// When modes are off, every node is `bot`, and nothing is learnt.
    is_on: bool,
    nodes: Vec<Node>,
}

impl<'t> Modes<'t> {
    pub fn new(types: &'t Types, is_on: bool) -> Self {
        Self { types, is_on, nodes: Vec::new() }
    }

    pub fn add(&mut self, id: TypeId) -> Mode {
        let type_id = if self.is_on { id } else { TypeId::BOT };
        self.nodes.push(Node { type_id, ..Node::default() });
        Mode(self.nodes.len() - 1)
    }

    fn find(&self, mut mode: Mode) -> Mode {
        while let Some(next) = self.nodes[mode.0].merged_into {
            mode = next;
        }
        mode
    }

    fn node(&self, mode: Mode) -> &Node {
        &self.nodes[self.find(mode).0]
    }

    fn node_mut(&mut self, mode: Mode) -> &mut Node {
        let Mode(index) = self.find(mode);
        &mut self.nodes[index]
    }

    pub fn type_of(&self, mode: Mode) -> TypeId {
        self.node(mode).type_id
    }

    pub fn are_same(&self, left: Mode, right: Mode) -> bool {
        self.is_on && self.find(left) == self.find(right)
    }

    pub fn record(&self, mode: Mode) -> Option<Record> {
        self.node(mode).record
    }

    pub fn set_record(&mut self, mode: Mode, record: Record) {
        self.node_mut(mode).record = self.is_on.then_some(record);
    }

    /// The mode must have the feature.
    pub fn value(&mut self, mode: Mode, feature: FeatureId) -> Mode {
        if !self.is_on {
            return mode;
        }
        self.node(mode).value(feature).unwrap_or_else(|| {
            let value = self.add(self.types.signature.restriction(self.type_of(mode), feature));
            self.node_mut(mode).values.push((feature, value));
            value
        })
    }

    pub fn narrow(&mut self, mode: Mode, wanted: TypeId) -> Result<(), Clash> {
        let (signature, known) = (&self.types.signature, self.type_of(mode));
        let meet = signature.meet(known, wanted).ok_or([known, wanted])?;
        if self.is_on && meet != known {
            self.node_mut(mode).type_id = meet;
            for (feature, value) in self.node(mode).values.clone() {
                self.narrow(value, signature.restriction(meet, feature))?;
            }
        }
        Ok(())
    }

    pub fn unify(&mut self, left: Mode, right: Mode) -> Result<(), Clash> {
        let (kept, lost) = (self.find(left), self.find(right));
        if !self.is_on || kept == lost {
            return Ok(());
        }
        let merged = Node { merged_into: Some(kept), ..Node::default() };
        let lost = std::mem::replace(&mut self.nodes[lost.0], merged);
        let records = self.record(kept).into_iter().chain(lost.record);
        self.node_mut(kept).record = records.max_by_key(|&(_, type_id)| type_id);
        self.narrow(kept, lost.type_id)?;
        for (feature, value) in lost.values {
            // Making no new node here is what lets cycles end.
            match self.node(kept).value(feature) {
                Some(own) => self.unify(own, value)?,
                None => {
                    self.node_mut(kept).values.push((feature, value));
                    self.narrow(
                        value,
                        self.types.signature.restriction(self.type_of(kept), feature),
                    )?;
                }
            }
        }
        Ok(())
    }

    /// What holds after either of two branches that both began in the state `before`: their
    /// intersection as automata, with each pair of types generalised.
    pub fn generalise(&self, other: &Self, before: &Self) -> Self {
        let mut result = Self { nodes: vec![Node::default(); before.nodes.len()], ..*self };
        let (mut pairs, mut pending) = (HashMap::new(), Vec::new());
        for mode in (0..before.nodes.len()).map(Mode) {
            let pair = (self.find(mode), other.find(mode));
            match *pairs.entry(pair).or_insert(mode) {
                first if first == mode => pending.push((pair, mode)),
                first => result.nodes[mode.0].merged_into = Some(first),
            }
        }
        while let Some(((left, right), mode)) = pending.pop() {
            let (left, right) = (self.node(left), other.node(right));
            let common = left.values.iter().filter_map(|&(feature, value)| {
                let pair = (self.find(value), other.find(right.value(feature)?));
                let value = *pairs.entry(pair).or_insert_with(|| {
                    let value = result.add(TypeId::BOT);
                    pending.push((pair, value));
                    value
                });
                Some((feature, value))
            });
            let values = common.collect();
            let type_id = match left.type_id == right.type_id {
                true => left.type_id,
                false => self.types.generalise(left.type_id, right.type_id),
            };
            let record = left.record.filter(|_| left.record == right.record);
            result.nodes[mode.0] = Node { merged_into: None, type_id, values, record };
        }
        result
    }
}

impl Node {
    fn value(&self, feature: FeatureId) -> Option<Mode> {
        self.values.iter().find(|&&(own, _)| own == feature).map(|&(_, value)| value)
    }
}
