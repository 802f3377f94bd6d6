//! Finding a node's constituents, and queueing them, whatever its `cset` and `pattern` say.
//!
//! [`sifter`](super::sifter) does the same more quickly for the usual node.

use super::machine::Machine;
use super::scope::{self, Scope};
use super::sifter;
use crate::fuf::cset::List;
use crate::fuf::graph::arena::Store;
use crate::fuf::layout::{WORD, register, row};
use crate::fuf::value::{AttrId, Cell, RouteId, Row, Value, object};
use crate::store::within;

#[derive(Default)]
pub(crate) struct CsetScratch {
    found: Vec<(Row, Way)>,
    items: Vec<u32>,
}

#[derive(Clone, Copy)]
enum Way {
    Arc(Cell),
    Route(RouteId),
}

/// A constituent, with its live row.
#[derive(Clone, Copy)]
pub(super) struct Parent {
    pub scope: Scope,
    pub row: Row,
}

/// A cset that has items in some lists, or else no cset.
#[derive(Clone, Copy)]
pub(super) struct Cset {
    pub record: u32,
    pub lists: u32,
}

impl Cset {
    pub fn has(self, list: List) -> bool {
        self.lists & list.bit() != 0
    }
}

impl Store {
    /// The object at `attr`, which is `pattern` or `cset`.
    #[inline(always)]
    pub(super) fn special(self, row: Row, attr: AttrId) -> Option<u32> {
        // A path can bring a value of another kind here.
        let kind = if attr == AttrId::CSET { object::CSET } else { object::PATTERN };
        let record = Some(self.direct(row, attr)).filter(|value| value.is_object())?.record();
        (self.get(record) == kind).then_some(record)
    }

    /// What decides the constituents of `row`. Beside `=`, the other lists do not count.
    #[inline(always)]
    pub(super) fn cset(self, row: Row) -> Cset {
        let Some(record) = self.special(row, AttrId::CSET) else {
            return Cset { record: 0, lists: 0 };
        };
        let cset = Cset { record, lists: self.cset_lists(record) };
        if cset.has(List::Exactly) { Cset { record, lists: List::Exactly.bit() } } else { cset }
    }

    /// Whether a child that is not a link counts as a constituent by itself.
    #[inline(always)]
    pub(super) fn has_bound_cat(self, child: Row) -> bool {
        match self.raw_at(child, AttrId::CAT) {
            Value::UNBOUND => false,
            cat if cat.is_something() => true,
            cat => {
                !self.resolve(cat).is_unbound()
                    && !self.closes_direct(self.closed_set(child), AttrId::CAT)
            }
        }
    }

    /// Joins the scopes from `first` to `last` to the queue.
    #[inline(always)]
    pub(super) fn enqueue(self, first: u32, last: u32) {
        let before = self.get(register::QUEUE_LAST);
        self.replace_all([
            (within(before, scope::NEXT), 0, first),
            (register::QUEUE_LAST, before, last),
        ]);
    }
}

impl Machine<'_> {
    #[inline(always)]
    pub(crate) fn special(&self, row: Row, attr: AttrId) -> Option<u32> {
        self.store.special(row, attr)
    }

    /// Appends the constituents of `scope` to the queue.
    #[inline(always)]
    pub(crate) fn queue_constituents(&mut self, scope: Scope) {
        let store = self.store;
        let row = store.live(scope.row(store));
        let outline = store.outline(row);
        store.keep_outline(scope, outline);
        // A word has no constituents, and nor has a stand-in.
        if outline[0] | outline[1] | outline[2] != 0 {
            let (parent, mark) = (Parent { scope, row }, self.next_epoch());
            if sifter::queue_children(store, parent, mark).is_none() {
                self.queue_children(parent);
            }
        }
    }

    #[inline(never)]
    fn queue_children(&mut self, parent: Parent) {
        let (store, cset) = (self.store, self.store.cset(parent.row));
        let mark = self.mark_removed(parent, cset);
        store.put_in_doubt(parent.scope);
        self.find_candidates(parent, cset);
        // Of two items that reach one node the last is kept, and `-` items reverse the list first.
        // So in both cases the list is sifted from its far end, and the queue grows at its front.
        if cset.has(List::Removed) {
            self.cset_scratch.found.reverse();
        }
        let (mut first, mut last) = (0, 0);
        while let Some((row, way)) = self.cset_scratch.found.pop() {
            if store.get(row.field(row::MARK)) == mark || self.is_blank(row) {
                continue;
            }
            store.put(row.field(row::MARK), mark);
            let scope = match way {
                Way::Arc(cell) => {
                    self.descend(parent.scope, store.attribute_of(cell, parent.row), row)
                }
                Way::Route(route) => self.route_scope(parent.scope, route, row),
            };
            if !self.make_queueable(scope, first) {
                return;
            }
            (first, last) = (scope.0, if first == 0 { scope.0 } else { last });
        }
        if first != 0 {
            store.enqueue(first, last);
        }
    }

    /// Extends `scope`, the latest record, for a place in the queue. False if the heap is full.
    #[inline(always)]
    pub(super) fn make_queueable(&mut self, scope: Scope, next: u32) -> bool {
        self.store.put(within(scope.0, scope::NEXT), next);
        self.store.allocate((scope::QUEUED_SIZE - scope::OUTLINE) / WORD);
        self.store.get(register::HEAP) < self.store.heap_limit()
    }

    /// Whether a node in the queue now has a constituent that the latest walk has not seen.
    #[inline(never)]
    pub(super) fn has_unseen_constituent(&mut self, parent: Parent) -> bool {
        let (store, cset, mut mark) = (self.store, self.store.cset(parent.row), None);
        self.find_candidates(parent, cset);
        while let Some((row, _)) = self.cset_scratch.found.pop() {
            if store.last_walk(row) != store.get(register::WALK) && !self.is_blank(row) {
                let mark = *mark.get_or_insert_with(|| self.mark_removed(parent, cset));
                if store.get(row.field(row::MARK)) != mark {
                    return true;
                }
            }
        }
        false
    }

    /// Lists the rows that may be constituents.
    fn find_candidates(&mut self, parent: Parent, cset: Cset) {
        self.cset_scratch.found.clear();
        if cset.has(List::Exactly) {
            self.find_listed(parent, cset, List::Exactly);
        } else if cset.has(List::Basis) {
            self.find_listed(parent, cset, List::Basis);
        } else {
            self.find_implicit(parent);
        }
        if cset.has(List::Added) {
            self.find_listed(parent, cset, List::Added);
        }
    }

    /// Gives a new mark to the rows that the `-` items reach.
    fn mark_removed(&mut self, parent: Parent, cset: Cset) -> u32 {
        let (store, mark) = (self.store, self.next_epoch());
        if cset.has(List::Removed) {
            store.each_cset_item(cset.record, List::Removed, |route| {
                if let Some(row) = self.route_row(parent.scope, parent.row, route) {
                    store.put(row.field(row::MARK), mark);
                }
            });
        }
        mark
    }

    #[inline(always)]
    fn find_route(&mut self, parent: Parent, route: RouteId) {
        if let Some(row) = self.route_row(parent.scope, parent.row, route) {
            self.cset_scratch.found.push((row, Way::Route(route)));
        }
    }

    #[inline(never)]
    fn find_listed(&mut self, parent: Parent, cset: Cset, list: List) {
        self.store.ordered_items(cset.record, list, &mut self.cset_scratch.items);
        for index in 0..self.cset_scratch.items.len() {
            self.find_route(parent, RouteId(self.cset_scratch.items[index]));
        }
    }

    /// The pattern's items, then the arcs that are not links and lead to a bound `cat`.
    fn find_implicit(&mut self, parent: Parent) {
        let store = self.store;
        if let Some(pattern) = store.special(parent.row, AttrId::PATTERN) {
            for route in store.pattern_items(pattern).filter_map(|item| item.route()) {
                self.find_route(parent, route);
            }
        }
        let found = &mut self.cset_scratch.found;
        let first_arc = found.len();
        for (cell, child) in store.children(parent.row) {
            if store.has_bound_cat(child) {
                found.push((child, Way::Arc(cell)));
            }
        }
        found[first_arc..].reverse();
    }
}
