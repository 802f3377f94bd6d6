//! Rules out most daughters with one `and`, before any unification (after Malouf, Carroll and
//! Copestake, 2000).
//!
//! Each bit stands for a *witness*: a type at a path. An edge has the bits of the witnesses that
//! subsume it. A rule excludes the bits of those that cannot unify with the daughter it wants.

use super::state::State;
use crate::ale::layout::TypeId;
use crate::ale::tables::{Probe, Tables};

pub(crate) struct QuickCheck {
    /// For each probe, that which it follows, and the offset of its feature.
    steps: [(u32, u32); 32],
    /// A row for each probe, with an entry for each type.
    entries: Vec<Entry>,
    types: usize,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    has: u64,
    excludes: u64,
    /// The probes that go on from here, by features of this type.
    next: u32,
}

const _: () = assert!(Probe::MAX <= 32);

impl QuickCheck {
    pub fn new(tables: &Tables) -> Self {
        let (signature, types) = (&tables.signature, tables.signature.types.len());
        let mut entries = vec![Entry::default(); tables.probes.len() * types];
        let mut steps = [(0, 0); 32];
        for (index, probe) in tables.probes.iter().enumerate() {
            for id in (0..types as u32).map(TypeId) {
                for &(witness, bit) in &probe.witnesses {
                    let entry = &mut entries[index * types + id.index()];
                    let meet = signature.meet(witness, id);
                    entry.has |= u64::from(meet == Some(id)) << bit;
                    entry.excludes |= u64::from(meet.is_none()) << bit;
                }
                if let Some((before, feature)) = probe.step {
                    let feature = signature.feature(feature);
                    steps[index] = (before, feature.offset);
                    entries[before as usize * types + id.index()].next |=
                        u32::from(signature.subsumes(feature.introducer, id)) << index;
                }
            }
        }
        Self { steps, entries, types }
    }

    /// The bits of the edge whose root is `cell`.
    pub fn has(&self, machine: &State, cell: u32) -> u64 {
        self.gather(machine, cell, |entry| entry.has)
    }

    /// The bits that nothing has which unifies with `cell`.
    pub fn excludes(&self, machine: &State, cell: u32) -> u64 {
        self.gather(machine, cell, |entry| entry.excludes)
    }

    #[inline(always)]
    fn gather(&self, machine: &State, cell: u32, bits_of: impl Fn(&Entry) -> u64) -> u64 {
        let (mut nodes, mut bits) = ([0; 32], 0);
        nodes[0] = cell;
        let mut pending = u32::from(!self.entries.is_empty());
        while pending != 0 {
            let index = pending.trailing_zeros() as usize;
            pending &= pending - 1;
            let (before, offset) = self.steps[index];
            let (node, header) = machine.node(nodes[before as usize % 32] + offset);
            let entry = &self.entries[index * self.types + header.type_id().index()];
            nodes[index] = node;
            bits |= bits_of(entry);
            pending |= if header.is_record() { entry.next } else { 0 };
        }
        bits
    }
}
