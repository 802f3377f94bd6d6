//! Random alts.
//!
//! The generator's state is on the trail, so a draw depends only on the seed and on the choices
//! that led to it, not on how many dead ends were tried or optimised away.

use super::machine::Machine;
use crate::fuf::layout::{choice, register};
use crate::fuf::value::{Label, SiteId};

/// The finaliser of SplitMix64.
fn mix(mut bits: u64) -> u64 {
    bits = bits.wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

/// The state for the input with this number.
pub(crate) fn initial_state(seed: u64, input: u64) -> u32 {
    mix(mix(seed) ^ input) as u32
}

impl Machine<'_> {
    /// Pushes a choice point for each branch, in random order, and returns the top one's label.
    pub fn shuffle(&mut self, site: SiteId) -> Label {
        let (store, shuffle) = (self.store, &self.tables.shuffles[site.index()]);
        let mut bits = mix(store.get(register::RANDOM).into());
        store.set(register::RANDOM, bits as u32);
        let first = self.choice() + choice::SIZE;
        for (count, &branch) in (1..).zip(&shuffle.branches) {
            self.push_choice(branch, shuffle.classes);
            bits = mix(bits);
            let other =
                first + (((bits >> 32) * count) >> 32) as u32 * choice::SIZE + choice::LABEL;
            store.put(self.choice() + choice::LABEL, store.get(other));
            store.put(other, branch.0);
        }
        Label(store.get(self.choice() + choice::LABEL))
    }
}
