//! Chains of ancestors. A relative path climbs the way by which a node was reached, not the
//! graph's own parents, so each constituent remembers that way.

use super::machine::Machine;
use crate::fuf::graph::arena::Store;
pub(crate) use crate::fuf::graph::short_route::ShortRoute;
use crate::fuf::layout::{frame, register};
use crate::fuf::tables::{Climb, Origin, Route};
use crate::fuf::value::{AttrId, Cell, RouteId, Row};

/// A record of a row, and of the attribute and scope above it. The root is its own parent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Scope(pub(crate) u32);

const PARENT: u32 = 0;
const ATTR: u32 = 4;
const ROW: u32 = 8;
/// The next constituent in the queue; or, in an input, the scope to return to.
pub(crate) const NEXT: u32 = 12;
/// Only in the queue: three words, the outline that the node had when its constituents were found.
pub(super) const OUTLINE: u32 = 16;
/// The bytes of a scope in the queue.
pub(super) const QUEUED_SIZE: u32 = 28;

impl Scope {
    pub(crate) fn parent(self, store: Store) -> Self {
        Self(store.field(self.0, PARENT))
    }

    /// A new scope below this one in an input, from which `next` leads back.
    #[inline(always)]
    pub(crate) fn entered(self, store: Store, attr: AttrId, row: Row) -> Self {
        Self(store.record([self.0, attr.0, row.0, self.0]))
    }

    pub(crate) fn next(self, store: Store) -> Self {
        Self(store.field(self.0, NEXT))
    }

    pub(crate) fn attr(self, store: Store) -> AttrId {
        AttrId(store.field(self.0, ATTR))
    }

    pub(crate) fn row(self, store: Store) -> Row {
        Row(store.field(self.0, ROW))
    }
}

impl Machine<'_> {
    pub(crate) fn root_scope(&mut self, row: Row) -> Scope {
        Scope(self.store.record([self.store.get(register::HEAP), AttrId::OWN.0, row.0, 0]))
    }

    #[inline(always)]
    pub(crate) fn descend(&self, parent: Scope, attr: AttrId, row: Row) -> Scope {
        Scope(self.store.record([parent.0, attr.0, row.0, 0]))
    }

    /// A new record of the same scope, with a `NEXT` of its own.
    pub(crate) fn copy_scope(&self, scope: Scope) -> Scope {
        self.descend(scope.parent(self.store), scope.attr(self.store), scope.row(self.store))
    }

    pub(crate) fn climb(&self, mut scope: Scope, climb: Climb) -> Scope {
        let store = self.store;
        let is = |scope: Scope, name| {
            scope.attr(store) != AttrId::OWN && self.names.attribute_name(scope.attr(store)) == name
        };
        let leaves_car = climb == Climb::OutOfList && is(scope, "car");
        if leaves_car {
            scope = scope.parent(store);
        }
        while (leaves_car || climb == Climb::OutOfCdrs) && is(scope, "cdr") {
            scope = scope.parent(store);
        }
        scope.parent(store)
    }

    #[inline(always)]
    pub(crate) fn origin_scope(&self, from: Scope, origin: &Origin) -> Scope {
        match origin {
            Origin::Climb(climbs) if climbs.is_empty() => from,
            _ => self.distant_origin(from, origin),
        }
    }

    fn distant_origin(&self, from: Scope, origin: &Origin) -> Scope {
        let scope = match origin {
            Origin::Root => self.root,
            Origin::Climb(climbs) => climbs.iter().fold(from, |at, &climb| self.climb(at, climb)),
        };
        if self.is_recalling() {
            self.recall.climb_to(scope);
        }
        scope
    }

    fn constituent(&self) -> Scope {
        Scope(self.store.get(self.frame() + frame::SCOPE))
    }

    /// The row at which `route` starts, for the running constituent.
    pub fn origin(&self, route: RouteId) -> Row {
        self.store.put(self.frame() + frame::KNOWS_MORE, 1);
        self.origin_scope(self.constituent(), &self.names.route(route).origin).row(self.store)
    }

    #[inline(always)]
    fn short_route(&self, route: RouteId) -> Option<ShortRoute> {
        *self.names.grammar.short_routes.get(route.index())?
    }

    /// The structure that `route` leads to from `row`, which is the live row of `scope`.
    #[inline(always)]
    pub(crate) fn route_row(&self, scope: Scope, row: Row, route: RouteId) -> Option<Row> {
        match self.short_route(route) {
            Some(short) => short.end(self.store, row),
            None => Some(self.long_route_row(scope, row, route)).filter(|row| row.is_real()),
        }
    }

    #[inline(never)]
    fn long_route_row(&self, scope: Scope, row: Row, route: RouteId) -> Row {
        if !self.in_time() {
            return Row::NONE;
        }
        let route = self.names.route(route);
        let start = match route.origin == Origin::default() {
            true => row,
            false => self.store.live(self.origin_scope(scope, &route.origin).row(self.store)),
        };
        route.attrs.iter().fold(start, |row, &attr| self.look(row, attr))
    }

    /// A new scope for `end`, the row that `route` leads to. Changes nothing in the graph.
    #[inline(always)]
    pub(crate) fn route_scope(&self, from: Scope, route: RouteId, end: Row) -> Scope {
        match self.short_route(route) {
            Some(short) => self.short_route_scope(from, short, end),
            None => self.long_route_scope(from, route),
        }
    }

    #[inline(always)]
    pub(crate) fn short_route_scope(&self, from: Scope, route: ShortRoute, end: Row) -> Scope {
        let (above, last) = match route.attrs() {
            (only, None) => (from, only),
            (first, Some(second)) => {
                (self.descend(from, first, self.look(from.row(self.store), first)), second)
            }
        };
        self.descend(above, last, end)
    }

    #[inline(never)]
    fn long_route_scope(&self, from: Scope, route: RouteId) -> Scope {
        let route = self.names.route(route);
        let start = self.origin_scope(from, &route.origin);
        if route.attrs.is_empty() {
            return self.copy_scope(start);
        }
        route.attrs.iter().fold(start, |scope, &attr| match self.store.has_room() {
            true => self.descend(scope, attr, self.look(scope.row(self.store), attr)),
            false => scope,
        })
    }

    /// The scope at the end of `route` from the running constituent, with its rows made.
    pub(crate) fn site_scope(&mut self, route: &Route) -> Scope {
        let start = self.origin_scope(self.constituent(), &route.origin);
        route.attrs.iter().fold(start, |scope, &attr| {
            let below = self.enter(scope.row(self.store), attr);
            self.descend(scope, attr, below)
        })
    }

    /// The cell at the end of `route`, with the rows on the way made.
    pub(crate) fn route_cell(&mut self, from: Scope, route: RouteId) -> Cell {
        if let Some((only, None)) = self.short_route(route).map(ShortRoute::attrs) {
            return self.store.cell(from.row(self.store), only);
        }
        let route = self.names.route(route).clone();
        let mut row = self.origin_scope(from, &route.origin).row(self.store);
        let (&last, way) = route.attrs.split_last().unwrap_or((&AttrId::OWN, &[]));
        for &attr in way {
            row = if self.store.has_room() { self.enter(row, attr) } else { Row::NONE };
        }
        self.store.cell(row, last)
    }

    /// The attributes above `scope`, the nearest first.
    pub(crate) fn ancestry(&self, scope: Scope) -> impl Iterator<Item = AttrId> {
        let store = self.store;
        let scopes = std::iter::successors(Some(scope), move |scope| Some(scope.parent(store)));
        scopes.map(move |scope| scope.attr(store)).take_while(|&attr| attr != AttrId::OWN)
    }

    /// Sets the classes of the failures that follow.
    pub fn set_failure_classes(&mut self, classes: u32) {
        self.store.put(register::FAILURE_CLASSES, classes);
    }

    /// Sets the classes of the failures that follow to those of the nearest attribute that has any,
    /// on the way up from where `route` starts.
    pub fn inherit_failure_classes(&mut self, route: RouteId) {
        let of = |attr: AttrId| self.tables.bk_classes.get(attr.index()).copied().unwrap_or(0);
        let scope = self.origin_scope(self.constituent(), &self.names.route(route).origin);
        let classes = self.ancestry(scope).map(of).find(|&classes| classes != 0);
        self.set_failure_classes(classes.unwrap_or(0));
    }
}
