//! Knowing that another walk of the constituents would find nothing new, without making one.
//!
//! The constituents of a node follow from its pattern, its cset and its list of children, which its
//! scope keeps; and from the cells in which the [`sifter`](super::sifter) found no constituent,
//! which are its *witnesses*. While all those stay as they were, the node has no other.

use super::constituents::Parent;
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

    #[inline(always)]
    fn kept_outline(self, scope: Scope) -> [u32; 3] {
        self.read(within(scope.0, scope::OUTLINE))
    }

    /// Whether a live node still has the outline that its scope keeps, but for more removals.
    #[inline(always)]
    fn has_kept_outline(self, scope: Scope) -> bool {
        let [then, now] = [self.kept_outline(scope), self.outline(scope.row(self))];
        (then[0] ^ now[0]) | (then[1] ^ now[1]) == 0
            && (then[2] == now[2] || self.only_removes(Value(now[2])))
    }

    /// For a row that the walk has visited already. The first visit answers for its children, but
    /// an item that climbs leads elsewhere from here, and another walk may come this way first.
    #[inline(never)]
    pub(super) fn note_later_visit(self, scope: Scope, row: Row) {
        let outline @ [_, pattern, cset] = self.outline(row);
        self.keep_outline(scope, outline);
        if pattern | cset != 0 {
            self.put_in_doubt(scope);
        }
    }

    /// Notes that `scope` has no witnesses, by an outline that no row has.
    #[inline(always)]
    pub(super) fn put_in_doubt(self, scope: Scope) {
        self.put(within(scope.0, scope::OUTLINE), u32::MAX);
    }
}

/// So many witnesses are asked before each so many nodes. A change near the start of a long queue is
/// then found soon, wherever it shows.
const WITNESSES_A_ROUND: usize = 256;
const NODES_A_ROUND: usize = 32;

impl Machine<'_> {
    /// Whether another walk is sure to find nothing that the latest one did not.
    ///
    /// The answer does not depend on which nodes have witnesses, and so not on the store's size.
    #[inline(never)]
    pub(crate) fn is_every_constituent_seen(&mut self) -> bool {
        let store = self.store;
        let [first, end] = [register::FIRST_WITNESS, register::WITNESSES].map(|it| store.get(it));
        let mut witnesses = store.slice(first, (end - first) / WORD).as_chunks().0;
        let mut scope = Scope(store.get(register::QUEUE_FIRST));
        while scope.0 != 0 || !witnesses.is_empty() {
            let asked;
            (asked, witnesses) = witnesses.split_at(witnesses.len().min(WITNESSES_A_ROUND));
            if asked.iter().fold(0, |changes, &[word, bits]| changes | store.get(word) & bits) != 0
            {
                return self.has_no_node_anything_new();
            }
            for _ in 0..NODES_A_ROUND {
                if scope.0 == 0 {
                    break;
                }
                // Whatever has taken the place of a row may not have been visited.
                if store.flags(scope.row(store)) & flag::DEAD != 0 {
                    return self.has_no_node_anything_new();
                }
                if !store.has_kept_outline(scope) && self.may_have_new_constituent(scope) {
                    return false;
                }
                scope = scope.next(store);
            }
        }
        debug_assert!(self.has_no_node_anything_new(), "a constituent has come with no witness");
        true
    }

    #[inline(never)]
    fn has_no_node_anything_new(&mut self) -> bool {
        let mut scope = Scope(self.store.get(register::QUEUE_FIRST));
        while scope.0 != 0 && !self.may_have_new_constituent(scope) {
            scope = scope.next(self.store);
        }
        scope.0 == 0
    }

    /// A new pattern nearly always brings a new constituent, so that is not checked.
    #[inline(never)]
    fn may_have_new_constituent(&mut self, scope: Scope) -> bool {
        let store = self.store;
        let parent = Parent { scope, row: store.live(scope.row(store)) };
        let outline @ [_, pattern, _] = store.outline(parent.row);
        pattern != store.kept_outline(scope)[1]
            || outline != [0; 3] && self.has_unseen_constituent(parent)
    }
}
