//! The constituents of the usual node, found in one pass and with no list of candidates.
//!
//! Such a node has the grammar's own pattern and csets, with short routes, and no two csets that
//! both add. For any other, or where a glance is not enough, the answer here is that
//! [`constituents`](super::constituents) must decide.

use super::constituents::{Cset, NO_MARK, Parent};
use super::scope::{self, Scope};
use crate::fuf::cset::List;
use crate::fuf::graph::arena::Store;
use crate::fuf::graph::short_route::ShortRoute;
use crate::fuf::layout::{WORD, register, row};
use crate::fuf::pattern;
use crate::fuf::value::{AttrId, Row};
use crate::store::within;

/// The bytes of a scope in the queue.
const SCOPE_BYTES: u32 = scope::SIFTED + WORD;

/// Where the constituents of a node come from, in order. Zero stands for no list of routes.
#[derive(Clone, Copy)]
struct Sources {
    first: u32,
    has_arcs: bool,
    added: u32,
}

impl Sources {
    #[inline(always)]
    fn new(store: Store, row: Row, cset: Cset) -> Option<Self> {
        let first = store.special(row, AttrId::PATTERN).map_or(0, pattern::item_list);
        let implicit = Self { first, has_arcs: true, added: 0 };
        match cset.lists & !List::Removed.bit() {
            0 => Some(implicit),
            lists if lists == List::Exactly.bit() && store.is_one_step(cset.record) => Some(Self {
                first: store.step_list(cset.record, List::Exactly),
                has_arcs: false,
                added: 0,
            }),
            _ => implicit.with_lists(store, cset),
        }
    }

    #[inline(always)]
    fn with_lists(mut self, store: Store, cset: Cset) -> Option<Self> {
        for list in [List::Exactly, List::Basis, List::Added].into_iter().filter(|&it| cset.has(it))
        {
            let only = only_list(store, cset.record, list)?;
            match list {
                List::Added => self.added = only,
                _ => (self.first, self.has_arcs) = (only, false),
            }
        }
        Some(self)
    }
}

/// The address of `list` in the one step of `cset` that has items there, if there is just one.
#[inline(never)]
fn only_list(store: Store, cset: u32, list: List) -> Option<u32> {
    let mut only = None;
    store.each_step_list(cset, list, |at| only.replace(at).is_none().then_some(()))?;
    only
}

/// Scopes for the constituents of one node, which are not yet part of the heap or of the queue.
struct Sifter {
    store: Store,
    parent: Parent,
    /// That of the rows which have been taken or removed.
    mark: u32,
    heap: u32,
    first: u32,
}

/// Appends the constituents of `parent` to the queue. `mark` is one that no row has yet.
///
/// Of two ways to one node the last is kept, and `-` items reverse the order first. So in both
/// cases the sources are sifted from their far end, and the list of scopes grows at its front.
#[inline(never)]
pub(super) fn queue_children(store: Store, parent: Parent, mark: u32) -> Option<()> {
    let (cset, start) = (store.cset(parent.row), store.get(register::HEAP));
    let sources = Sources::new(store, parent.row, cset)?;
    let mut sifter = Sifter { store, parent, mark, heap: start, first: 0 };
    let mut last = start;
    if cset.has(List::Removed) {
        mark_removed(store, parent.row, cset.record, mark)?;
        sifter.take_list::<true>(sources.first)?;
        let is_first = sifter.first == 0;
        if sources.has_arcs {
            sifter.take_arcs::<true>()?;
        }
        if is_first && sifter.first != 0 {
            last = sifter.heap - SCOPE_BYTES;
        }
        sifter.take_list::<true>(sources.added)?;
    } else {
        sifter.take_list::<false>(sources.added)?;
        if sources.has_arcs {
            sifter.take_arcs::<false>()?;
        }
        sifter.take_list::<false>(sources.first)?;
    }
    store.put(within(parent.scope.0, scope::SIFTED), mark);
    if sifter.first != 0 {
        store.put(register::HEAP, sifter.heap);
        store.enqueue(sifter.first, last);
    }
    Some(())
}

#[inline(never)]
fn mark_removed(store: Store, parent: Row, cset: u32, mark: u32) -> Option<()> {
    store.each_step_list(cset, List::Removed, |list| {
        for route in store.short_routes(list)? {
            if let Some(row) = route.end(store, parent) {
                store.put(row.field(row::MARK), mark);
            }
        }
        Some(())
    })
}

impl Sifter {
    /// Marks `row` as taken, unless it is blank and so no constituent.
    #[inline(always)]
    fn claim(&self, row: Row) -> Option<bool> {
        let is_constituent = self.store.has_cat(row) || !self.store.is_plainly_blank(row)?;
        if is_constituent {
            self.store.put(row.field(row::MARK), self.mark);
        }
        Some(is_constituent)
    }

    /// A scope for `row`, at the attribute `attr` below the scope `above`, before the scope `next`.
    #[inline(always)]
    fn scope(&mut self, above: u32, attr: AttrId, row: Row, next: u32) -> Option<u32> {
        let scope = self.heap;
        self.store.write(scope, [above, attr.0, row.0, next]);
        self.heap += SCOPE_BYTES;
        (self.heap < self.store.heap_limit()).then_some(scope)
    }

    #[inline(always)]
    fn take_list<const IS_FORWARD: bool>(&mut self, list: u32) -> Option<()> {
        if list == 0 { Some(()) } else { self.take_routes::<IS_FORWARD>(list) }
    }

    #[inline(never)]
    fn take_routes<const IS_FORWARD: bool>(&mut self, list: u32) -> Option<()> {
        let (store, row, mark) = (self.store, self.parent.row, self.mark);
        let mut routes = store.short_routes(list)?;
        while let Some(route) = if IS_FORWARD { routes.next() } else { routes.next_back() } {
            let end = route.end(store, row);
            if let Some(end) = end.filter(|end| store.get(end.field(row::MARK)) != mark) {
                self.take_route(route, end)?;
            }
        }
        Some(())
    }

    #[inline(always)]
    fn take_route(&mut self, route: ShortRoute, end: Row) -> Option<()> {
        if !self.claim(end)? {
            return Some(());
        }
        let parent = self.parent;
        let (first, Some(second)) = route.attrs() else {
            self.first = self.scope(parent.scope.0, route.attrs().0, end, self.first)?;
            return Some(());
        };
        // The scope in between comes second, so that the first of all is in the queue.
        self.first = self.scope(self.heap + SCOPE_BYTES, second, end, self.first)?;
        self.scope(parent.scope.0, first, self.store.structure(parent.row, first)?, 0).map(drop)
    }

    /// Puts the arcs in front of what has been taken, with the latest first or last.
    #[inline(always)]
    fn take_arcs<const IS_LATEST_FIRST: bool>(&mut self) -> Option<()> {
        let (store, start, rest) = (self.store, self.heap, self.first);
        for (cell, child) in store.children(self.parent.row) {
            if store.has_bound_cat(child)
                && store.get(child.field(row::MARK)) != self.mark
                && self.claim(child)?
            {
                let next = if IS_LATEST_FIRST { self.heap + SCOPE_BYTES } else { self.first };
                let attr = store.attribute_of(cell, self.parent.row);
                self.first = self.scope(self.parent.scope.0, attr, child, next)?;
            }
        }
        if IS_LATEST_FIRST && self.heap != start {
            store.put(within(self.first, scope::NEXT), rest);
            self.first = start;
        }
        Some(())
    }
}

/// The first node in the queue from `scope` on that may have a constituent which the latest walk
/// has not seen.
#[inline(never)]
pub(super) fn first_in_doubt(store: Store, mut scope: Scope) -> Option<Parent> {
    let walk = store.get(register::WALK);
    while scope.0 != 0 {
        if let Some(parent) = store.parent(scope)
            && has_nothing_new(store, parent, walk).is_none()
        {
            return Some(parent);
        }
        scope = Scope(store.field(scope.0, scope::NEXT));
    }
    None
}

#[inline(always)]
fn has_nothing_new(store: Store, parent: Parent, walk: u32) -> Option<()> {
    let cset = store.cset(parent.row);
    let sources = Sources::new(store, parent.row, cset)?;
    // A row that was removed when the node was sifted stays so, unless an `=` has come since.
    let sifted = match cset.has(List::Removed) {
        true => store.field(parent.scope.0, scope::SIFTED),
        false => NO_MARK,
    };
    let is_new = |row| store.last_walk(row) != walk && store.get(row.field(row::MARK)) != sifted;
    let (mut list, mut added) = (sources.first, sources.added);
    while list | added != 0 {
        if list != 0 {
            for route in store.short_routes(list)? {
                if route.end(store, parent.row).is_some_and(is_new) {
                    return None;
                }
            }
        }
        list = std::mem::take(&mut added);
    }
    if sources.has_arcs {
        for (_, child) in store.children(parent.row) {
            if store.has_bound_cat(child) && is_new(child) {
                return None;
            }
        }
    }
    Some(())
}
