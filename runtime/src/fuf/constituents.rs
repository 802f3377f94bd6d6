//! Finding a node's constituents, and queueing them.

use super::cset::List;
use super::layout::{register, row};
use super::machine::Machine;
use super::scope::{self, Scope};
use super::value::{AttrId, Node, RouteId, Row};

#[derive(Default)]
pub(super) struct CsetScratch {
    found: Vec<(Row, Way)>,
    items: Vec<u32>,
}

#[derive(Clone, Copy)]
enum Way {
    Arc(AttrId),
    Route(RouteId),
}

impl Machine<'_> {
    /// The object at `attr`, which is `pattern` or `cset`.
    #[inline(always)]
    pub(super) fn special(&self, row: Row, attr: AttrId) -> Option<u32> {
        match self.store.follow(row.cell(attr)).1.node() {
            Node::Object(record) => Some(record),
            _ => None,
        }
    }

    /// Appends the constituents of `parent` to the queue.
    pub(super) fn queue_constituents(&mut self, parent: Scope) {
        let store = self.store;
        let row = store.live(parent.row(store));
        if !row.is_real() {
            return;
        }
        let cset = self.special(row, AttrId::CSET);
        let has = |list: List| cset.filter(|&cset| store.cset_lists(cset) & list.bit() != 0);
        self.cset_scratch.found.clear();
        let mut removed = None;
        if let Some(cset) = has(List::Exactly) {
            self.find_listed(parent, cset, List::Exactly);
        } else {
            match has(List::Basis) {
                Some(cset) => self.find_listed(parent, cset, List::Basis),
                None => self.find_implicit(parent, row),
            }
            if let Some(cset) = has(List::Added) {
                self.find_listed(parent, cset, List::Added);
            }
            removed = has(List::Removed);
        }
        if self.cset_scratch.found.is_empty() {
            return;
        }
        // Of two items that reach one node the last is kept, and `-` items reverse the list first.
        // So in both cases the list is sifted from its far end, and then read backwards.
        let mark = self.next_epoch();
        match removed {
            Some(cset) => store.cset_items(cset, List::Removed).for_each(|item| {
                let row = self.route_row(parent, self.names.route(RouteId(item)));
                store.put(row.field(row::MARK), mark);
            }),
            None => self.cset_scratch.found.reverse(),
        }
        self.cset_scratch.found.retain(|(row, _)| {
            let is_new = store.get(row.field(row::MARK)) != mark;
            store.put(row.field(row::MARK), mark);
            is_new
        });
        while let Some((row, way)) = self.cset_scratch.found.pop().filter(|_| store.has_room()) {
            if !self.is_blank(row) {
                self.enqueue(match way {
                    Way::Arc(attr) => self.descend(parent, attr, row),
                    Way::Route(route) => self.route_scope(parent, self.names.route(route)),
                });
            }
        }
    }

    #[inline(always)]
    fn find_route(&mut self, parent: Scope, route: RouteId) {
        let row = self.route_row(parent, self.names.route(route));
        if row.is_real() {
            self.cset_scratch.found.push((row, Way::Route(route)));
        }
    }

    fn find_listed(&mut self, parent: Scope, cset: u32, list: List) {
        self.store.ordered_items(cset, list, &mut self.cset_scratch.items);
        for index in 0..self.cset_scratch.items.len() {
            self.find_route(parent, RouteId(self.cset_scratch.items[index]));
        }
    }

    /// The pattern's items, then the arcs that are not links and lead to a bound `cat`.
    fn find_implicit(&mut self, parent: Scope, row: Row) {
        let store = self.store;
        if let Some(pattern) = self.special(row, AttrId::PATTERN) {
            for route in store.pattern_items(pattern).filter_map(|item| item.route()) {
                self.find_route(parent, route);
            }
        }
        let found = &mut self.cset_scratch.found;
        let first_arc = found.len();
        store.each_cell(row, |attr, cell| {
            if let Node::Row(below) = store.raw(cell).node()
                && !store.follow(below.cell(AttrId::CAT)).1.is_unbound()
                && !store.closes(store.closed_set(below), AttrId::CAT)
            {
                found.push((below, Way::Arc(attr)));
            }
        });
        found[first_arc..]
            .sort_unstable_by_key(|(row, _)| (store.get(row.field(row::STAMP)), row.0));
    }

    #[inline]
    pub(super) fn enqueue(&mut self, scope: Scope) {
        let store = self.store;
        match store.get(register::QUEUE_FIRST) {
            0 => store.set(register::QUEUE_FIRST, scope.0),
            _ => store.set(store.get(register::QUEUE_LAST) + scope::NEXT, scope.0),
        }
        store.set(register::QUEUE_LAST, scope.0);
    }

    #[inline]
    pub(super) fn dequeue(&mut self) -> Option<Scope> {
        let store = self.store;
        let first = Some(store.get(register::QUEUE_FIRST)).filter(|&first| first != 0)?;
        store.set(register::QUEUE_FIRST, store.get(first + scope::NEXT));
        Some(Scope(first))
    }
}
