//! The constituents of the usual node, found in one pass and with no list of candidates.
//!
//! Such a node has a pattern and csets from the grammar, with short routes, and no two csets that
//! both add. For any other, or where a glance is not enough, the answer here is that
//! [`constituents`](super::constituents) must decide.

use super::constituents::Parent;
use super::scope::{self, QUEUED_SIZE};
use super::witness::Witness;
use crate::fuf::cset::List;
use crate::fuf::graph::arena::Store;
use crate::fuf::graph::short_route::ShortRoute;
use crate::fuf::layout::{register, row, tag};
use crate::fuf::pattern;
use crate::fuf::value::{AttrId, Row, Value, object};
use crate::store::within;

/// Where the constituents of a node come from, in order.
#[derive(Clone, Copy)]
struct Sources<'s> {
    first: &'s [ShortRoute],
    has_arcs: bool,
    added: &'s [ShortRoute],
}

/// Appends the constituents of `parent` to the queue. `mark` is one that no row has yet.
#[inline(never)]
pub(super) fn queue_children(store: Store, parent: Parent, mark: u32) -> Option<()> {
    let [_, pattern, cset] = store.outline(parent.row).map(Value);
    if let Some(list) = store.exact_list(cset) {
        return queue_exactly(store, parent, mark, store.short_routes(list)?);
    }
    let mut first: &[_] = &[];
    if pattern != Value::UNBOUND {
        // An outline does not tell what a link leads to, so one is left alone.
        (pattern.is_object() && store.get(pattern.record()) == object::PATTERN).then_some(())?;
        first = store.short_routes(pattern::item_list(pattern.record()))?;
    }
    match cset {
        Value::UNBOUND => queue_implicit::<false>(store, parent, mark, first),
        _ if store.only_removes(cset) => {
            mark_removed(store, parent.row, cset.record(), mark)?;
            queue_implicit::<true>(store, parent, mark, first)
        }
        _ => queue_listed(store, parent, mark, first),
    }
}

#[inline(always)]
fn queue_implicit<const HAS_REMOVALS: bool>(
    store: Store,
    parent: Parent,
    mark: u32,
    first: &[ShortRoute],
) -> Option<()> {
    Sifter::new(store, parent, mark)
        .queue(Sources { first, has_arcs: true, added: &[] }, HAS_REMOVALS)
}

#[inline(never)]
fn queue_exactly(store: Store, parent: Parent, mark: u32, first: &[ShortRoute]) -> Option<()> {
    Sifter::new(store, parent, mark).queue(Sources { first, has_arcs: false, added: &[] }, false)
}

/// The same for a node with any other cset.
#[inline(never)]
fn queue_listed(store: Store, parent: Parent, mark: u32, first: &[ShortRoute]) -> Option<()> {
    store.raw_at(parent.row, AttrId::CSET).is_object().then_some(())?;
    let (cset, mut sources) =
        (store.cset(parent.row), Sources { first, has_arcs: true, added: &[] });
    if cset.has(List::Exactly) || cset.has(List::Basis) {
        let list = if cset.has(List::Exactly) { List::Exactly } else { List::Basis };
        (sources.first, sources.has_arcs) = (only_list(store, cset.record, list)?, false);
    }
    if cset.has(List::Added) {
        sources.added = only_list(store, cset.record, List::Added)?;
    }
    if cset.has(List::Removed) {
        mark_removed(store, parent.row, cset.record, mark)?;
    }
    Sifter::new(store, parent, mark).queue(sources, cset.has(List::Removed))
}

/// The routes of `list` in the one step of `cset` that has items there, if there is just one.
#[inline(always)]
fn only_list<'s>(store: Store, cset: u32, list: List) -> Option<&'s [ShortRoute]> {
    let mut only = None;
    store.each_step_list(cset, list, |at| only.replace(at).is_none().then_some(()))?;
    store.short_routes(only?)
}

#[inline(never)]
fn mark_removed(store: Store, parent: Row, cset: u32, mark: u32) -> Option<()> {
    store.each_short_removal(cset, |route| {
        if let Some(row) = route.end(store, parent) {
            store.put(row.field(row::MARK), mark);
        }
    })
}

/// Scopes for the constituents of one node, which are not yet part of the heap or of the queue.
struct Sifter {
    store: Store,
    parent: Parent,
    /// That of the rows which have been taken or removed.
    mark: u32,
    heap: u32,
    first: u32,
    witnesses: u32,
}

impl Sifter {
    #[inline(always)]
    fn new(store: Store, parent: Parent, mark: u32) -> Self {
        let [heap, witnesses] = [register::HEAP, register::WITNESSES].map(|top| store.get(top));
        Self { store, parent, mark, heap, first: 0, witnesses }
    }

    /// Of two ways to one node the last is kept, and `-` items reverse the order first. So in both
    /// cases the sources are sifted from their far end, and the list of scopes grows at its front.
    #[inline(always)]
    fn queue(mut self, sources: Sources, has_removals: bool) -> Option<()> {
        let (store, Sources { first, has_arcs, added }) = (self.store, sources);
        let [far, near] = if has_removals { [first, added] } else { [added, first] };
        self.take_routes(far, has_removals)?;
        let is_first = self.first == 0;
        if has_arcs {
            self.take_arcs(has_removals)?;
        }
        let is_last_arc = has_removals && is_first && self.first != 0;
        let last = if is_last_arc { self.heap - QUEUED_SIZE } else { store.get(register::HEAP) };
        self.take_routes(near, has_removals)?;
        store.set(register::WITNESSES, self.witnesses);
        if self.first != 0 {
            store.put(register::HEAP, self.heap);
            store.enqueue(self.first, last);
        }
        Some(())
    }

    #[inline(always)]
    fn is_marked(&self, row: Row) -> bool {
        self.store.get(row.field(row::MARK)) == self.mark
    }

    /// Marks `row` as taken. A blank one is no constituent, yet nothing would tell when it is filled.
    #[inline(always)]
    fn claim(&self, row: Row) -> Option<()> {
        let is_constituent = self.store.has_cat(row) || !self.store.is_plainly_blank(row)?;
        is_constituent.then(|| self.store.put(row.field(row::MARK), self.mark))
    }

    /// A scope for `row`, at the attribute `attr` below the scope `above`, before the scope `next`.
    #[inline(always)]
    fn scope(&mut self, above: u32, attr: AttrId, row: Row, next: u32) -> Option<u32> {
        let scope = self.heap;
        self.store.write(scope, [above, attr.0, row.0, next]);
        self.heap += QUEUED_SIZE;
        (self.heap < self.store.heap_limit()).then_some(scope)
    }

    #[inline(always)]
    fn may_witness(&self, count: u32) -> Option<()> {
        (self.witnesses + count * Witness::SIZE <= self.store.get(register::WITNESS_LIMIT))
            .then_some(())
    }

    #[inline(always)]
    fn witness(&mut self, witness: Witness) {
        self.witnesses = witness.put(self.store, self.witnesses);
    }

    #[inline(always)]
    fn take_routes(&mut self, routes: &[ShortRoute], is_forward: bool) -> Option<()> {
        if !routes.is_empty() {
            self.may_witness(2 * routes.len() as u32)?;
        }
        let mut routes = routes.iter();
        while let Some(&route) = if is_forward { routes.next() } else { routes.next_back() } {
            self.take_route(route)?;
        }
        Some(())
    }

    /// The structure at `attr`. If there is none, the cell that could get one becomes a witness.
    #[inline(always)]
    fn structure(&mut self, row: Row, attr: AttrId) -> Option<Row> {
        let (mut cell, mut value) = (row.cell(attr), self.store.raw_at(row, attr));
        if value.0 & (tag::ROW | tag::LINK) != 0 {
            if value.is_link() {
                (cell, value) = self.store.follow(value.target());
            }
            if value.is_row() {
                return Some(Row(value.0));
            }
        }
        self.witness(Witness::leaf(cell));
        None
    }

    #[inline(always)]
    fn take_route(&mut self, route: ShortRoute) -> Option<()> {
        let (Parent { scope, row }, first) = (self.parent, route.attrs().0);
        let Some(near) = self.structure(row, first) else { return Some(()) };
        let Some(second) = route.attrs().1 else {
            if !self.is_marked(near) {
                self.claim(near)?;
                self.first = self.scope(scope.0, first, near, self.first)?;
            }
            return Some(());
        };
        self.witness(Witness::live(near));
        if let Some(end) = self.structure(near, second).filter(|&end| !self.is_marked(end)) {
            self.claim(end)?;
            // The scope in between comes second, so that the first of all is in the queue.
            self.first = self.scope(self.heap + QUEUED_SIZE, second, end, self.first)?;
            self.scope(scope.0, first, near, 0)?;
        }
        Some(())
    }

    /// Puts the arcs in front of what has been taken, with the latest first or last.
    #[inline(always)]
    fn take_arcs(&mut self, is_latest_first: bool) -> Option<()> {
        let (store, start, rest) = (self.store, self.heap, self.first);
        for (cell, child) in store.children(self.parent.row) {
            let cat = child.cell(AttrId::CAT);
            if store.raw(cat) == Value::UNBOUND {
                self.may_witness(1)?;
                self.witness(Witness::unbound(cat));
            } else if !self.is_marked(child) {
                store.has_bound_cat(child).then_some(())?;
                self.claim(child)?;
                let next = if is_latest_first { self.heap + QUEUED_SIZE } else { self.first };
                let attr = store.attribute_of(cell, self.parent.row);
                self.first = self.scope(self.parent.scope.0, attr, child, next)?;
            }
        }
        if is_latest_first && self.heap != start {
            store.put(within(self.first, scope::NEXT), rest);
            self.first = start;
        }
        Some(())
    }
}
