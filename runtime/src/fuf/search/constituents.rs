//! Finding a node's constituents, and queueing them.

use super::machine::Machine;
use super::scope::{self, Scope};
use crate::fuf::cset::List;
use crate::fuf::layout::{register, row};
use crate::fuf::value::{AttrId, Cell, Node, RouteId, Row, object};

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
struct Parent {
    scope: Scope,
    row: Row,
}

impl Machine<'_> {
    /// The object at `attr`, which is `pattern` or `cset`.
    #[inline(always)]
    pub(crate) fn special(&self, row: Row, attr: AttrId) -> Option<u32> {
        // A path can bring a value of another kind here.
        let kind = if attr == AttrId::CSET { object::CSET } else { object::PATTERN };
        match self.store.follow(row.cell(attr)).1.node() {
            Node::Object(record) if self.store.get(record) == kind => Some(record),
            _ => None,
        }
    }

    /// `None` if the node plainly has no constituents, as a word has not.
    #[inline(always)]
    fn parent(&self, scope: Scope) -> Option<Parent> {
        let store = self.store;
        let row = store.live(scope.row(store));
        let [pattern, cset] = store.read(row.cell(AttrId::PATTERN).0);
        (row.is_real() && pattern | cset | store.get(row.field(row::CHILDREN)) != 0)
            .then_some(Parent { scope, row })
    }

    /// Appends the constituents of `scope` to the queue.
    #[inline]
    pub(crate) fn queue_constituents(&mut self, scope: Scope) {
        let Some(parent) = self.parent(scope) else { return };
        let store = self.store;
        let removed = self.find_candidates(parent, |_| true);
        if self.cset_scratch.found.is_empty() {
            return;
        }
        // Of two items that reach one node the last is kept, and `-` items reverse the list first.
        // So in both cases the list is sifted from its far end, and then read backwards.
        let mark = self.mark_removed(parent, removed);
        if removed.is_none() {
            self.cset_scratch.found.reverse();
        }
        self.cset_scratch.found.retain(|(row, _)| {
            let is_new = store.get(row.field(row::MARK)) != mark;
            store.put(row.field(row::MARK), mark);
            is_new
        });
        while let Some((row, way)) = self.cset_scratch.found.pop().filter(|_| store.has_room()) {
            if !self.is_blank(row) {
                self.enqueue(match way {
                    Way::Arc(cell) => {
                        self.descend(scope, store.attribute_of(cell, parent.row), row)
                    }
                    Way::Route(route) => self.route_scope(scope, route, row),
                });
            }
        }
    }

    /// Whether another walk would find nothing that the latest one did not. That is nearly always
    /// so, and is much cheaper to ask than to walk, as order does not come into it.
    pub(crate) fn is_every_constituent_seen(&mut self) -> bool {
        let store = self.store;
        let walk = store.get(register::WALK);
        let mut scope = Scope(store.get(register::WALK_START));
        while scope.0 != 0 {
            if let Some(parent) = self.parent(scope) {
                let removed = self.find_candidates(parent, |row| store.last_walk(row) != walk);
                if !self.cset_scratch.found.is_empty() {
                    let mark = self.mark_removed(parent, removed);
                    while let Some((row, _)) = self.cset_scratch.found.pop() {
                        if store.get(row.field(row::MARK)) != mark && !self.is_blank(row) {
                            return false;
                        }
                    }
                }
            }
            scope = Scope(store.get(scope.0 + scope::NEXT));
        }
        true
    }

    /// Lists the rows that may be constituents, and returns the cset whose `-` items apply.
    #[inline(always)]
    fn find_candidates(
        &mut self,
        parent: Parent,
        is_wanted: impl Fn(Row) -> bool + Copy,
    ) -> Option<u32> {
        let store = self.store;
        let cset = self.special(parent.row, AttrId::CSET);
        let lists = cset.map_or(0, |cset| store.cset_lists(cset));
        let has = |list: List| cset.filter(|_| lists & list.bit() != 0);
        self.cset_scratch.found.clear();
        if let Some(cset) = has(List::Exactly) {
            self.find_listed(parent, cset, List::Exactly, &is_wanted);
            return None;
        }
        match has(List::Basis) {
            Some(cset) => self.find_listed(parent, cset, List::Basis, &is_wanted),
            None => self.find_implicit(parent, is_wanted),
        }
        if let Some(cset) = has(List::Added) {
            self.find_listed(parent, cset, List::Added, &is_wanted);
        }
        has(List::Removed)
    }

    /// Gives a new mark to the rows that the `-` items reach.
    #[inline(always)]
    fn mark_removed(&mut self, parent: Parent, cset: Option<u32>) -> u32 {
        let mark = self.next_epoch();
        if let Some(cset) = cset {
            self.mark_items(parent, cset, mark);
        }
        mark
    }

    #[inline(never)]
    fn mark_items(&self, parent: Parent, cset: u32, mark: u32) {
        self.store.each_cset_item(cset, List::Removed, |route| {
            if let Some(row) = self.route_row(parent.scope, parent.row, route) {
                self.store.put(row.field(row::MARK), mark);
            }
        });
    }

    #[inline(always)]
    fn find_route(&mut self, parent: Parent, route: RouteId, is_wanted: impl Fn(Row) -> bool) {
        if let Some(row) =
            self.route_row(parent.scope, parent.row, route).filter(|&row| is_wanted(row))
        {
            self.cset_scratch.found.push((row, Way::Route(route)));
        }
    }

    #[inline(never)]
    fn find_listed(
        &mut self,
        parent: Parent,
        cset: u32,
        list: List,
        is_wanted: &dyn Fn(Row) -> bool,
    ) {
        self.store.ordered_items(cset, list, &mut self.cset_scratch.items);
        for index in 0..self.cset_scratch.items.len() {
            self.find_route(parent, RouteId(self.cset_scratch.items[index]), is_wanted);
        }
    }

    /// The pattern's items, then the arcs that are not links and lead to a bound `cat`.
    #[inline(always)]
    fn find_implicit(&mut self, parent: Parent, is_wanted: impl Fn(Row) -> bool + Copy) {
        let store = self.store;
        if let Some(pattern) = self.special(parent.row, AttrId::PATTERN) {
            for route in store.pattern_items(pattern).filter_map(|item| item.route()) {
                self.find_route(parent, route, is_wanted);
            }
        }
        let found = &mut self.cset_scratch.found;
        let first_arc = found.len();
        for (cell, child) in store.children(parent.row) {
            if !store.follow(child.cell(AttrId::CAT)).1.is_unbound()
                && is_wanted(child)
                && !store.closes(store.closed_set(child), AttrId::CAT)
            {
                found.push((child, Way::Arc(cell)));
            }
        }
        found[first_arc..].reverse();
    }

    #[inline]
    pub(crate) fn enqueue(&mut self, scope: Scope) {
        let store = self.store;
        if store.get(register::QUEUE_FIRST) == 0 {
            store.set(register::QUEUE_FIRST, scope.0);
        }
        if store.get(register::WALK_START) != scope.0 {
            store.set(store.get(register::QUEUE_LAST) + scope::NEXT, scope.0);
        }
        store.set(register::QUEUE_LAST, scope.0);
    }

    #[inline]
    pub(crate) fn dequeue(&mut self) -> Option<Scope> {
        let store = self.store;
        let first = Some(store.get(register::QUEUE_FIRST)).filter(|&first| first != 0)?;
        store.set(register::QUEUE_FIRST, store.get(first + scope::NEXT));
        Some(Scope(first))
    }
}
