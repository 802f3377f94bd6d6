//! Knowing that another walk of the constituents would find nothing new, without making one.
//!
//! The constituents of a node follow from its pattern, its cset and its list of children, which its
//! scope keeps; and from the cells in which the [`sifter`](super::sifter) found no constituent,
//! which are its *witnesses*. While all those stay as they were, the node has no other.

use super::machine::Machine;
use super::scope::{self, Scope};
use crate::fuf::graph::arena::Store;
use crate::fuf::graph::rows::flag;
use crate::fuf::layout::{WORD, register, row, tag};
use crate::fuf::value::{AttrId, Cell, Row, Value};
use crate::store::within;

/// The address of a word, and the bits in it that may mean a new constituent.
#[derive(Clone, Copy)]
pub(super) struct Witness([u32; 2]);

impl Witness {
    pub const SIZE: u32 = 2 * WORD;

    /// A cell at the end of a route, or on its way, that holds no structure.
    #[inline(always)]
    pub fn leaf(cell: Cell) -> Self {
        Self([cell.0, tag::ROW | tag::LINK])
    }

    /// The unbound `cat` of a child.
    #[inline(always)]
    pub fn unbound(cell: Cell) -> Self {
        Self([cell.0, u32::MAX])
    }

    /// A row on the way of a route, which has not been merged away.
    #[inline(always)]
    pub fn live(row: Row) -> Self {
        Self([row.field(row::FLAGS), flag::DEAD])
    }

    /// Writes it at `top`, and returns the next place.
    #[inline(always)]
    pub fn put(self, store: Store, top: u32) -> u32 {
        store.write(top, self.0);
        top + Self::SIZE
    }
}

impl Store {
    /// The list of children, the pattern and the cset of a live row, as its cells have them.
    #[inline(always)]
    pub(super) fn outline(self, row: Row) -> [u32; 3] {
        let [pattern, cset] = self.read(row.cell(AttrId::PATTERN).0);
        [self.get(row.field(row::CHILDREN)), pattern, cset]
    }

    #[inline(always)]
    pub(super) fn keep_outline(self, scope: Scope, outline: [u32; 3]) {
        self.write(within(scope.0, scope::OUTLINE), outline);
    }

    /// Notes that `scope` has no witnesses, by an outline that no row has.
    #[inline(always)]
    pub(super) fn put_in_doubt(self, scope: Scope) {
        self.put(within(scope.0, scope::OUTLINE), u32::MAX);
    }
}

impl Machine<'_> {
    /// Whether another walk is sure to find nothing that the latest one did not.
    ///
    /// The answer does not depend on which nodes have witnesses, and so not on the store's size.
    #[inline(never)]
    pub(crate) fn is_every_constituent_seen(&mut self) -> bool {
        let store = self.store;
        let (first, mut has_merged) = (Scope(store.get(register::QUEUE_FIRST)), false);
        let queue = std::iter::successors(Some(first), |scope| {
            Some(scope.next(store)).filter(|next| next.0 != 0)
        });
        for scope in queue.clone() {
            let row = store.live(scope.row(store));
            // Whatever has taken the place of a row may not have been visited.
            has_merged |= row != scope.row(store);
            let [children, pattern, cset] = store.read(within(scope.0, scope::OUTLINE));
            let now = store.outline(row);
            let is_in_doubt =
                children != now[0] || cset != now[2] && !store.only_removes(Value(now[2]));
            // A new pattern nearly always brings a new constituent.
            if pattern != now[1] || is_in_doubt && self.has_unseen_constituent(scope) {
                return false;
            }
        }
        !(has_merged || self.has_a_witness_changed())
            || queue.into_iter().all(|scope| !self.has_unseen_constituent(scope))
    }

    #[inline(always)]
    fn has_a_witness_changed(&self) -> bool {
        let store = self.store;
        let [first, end] = [register::FIRST_WITNESS, register::WITNESSES].map(|it| store.get(it));
        let witnesses = store.slice(first, (end - first) / WORD).as_chunks().0;
        witnesses.iter().fold(0, |changes, &[word, bits]| changes | store.get(word) & bits) != 0
    }
}
