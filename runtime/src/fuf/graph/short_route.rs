//! Routes of one or two direct attributes down from a node, as nearly all are.
//!
//! In a pattern or a cset, a list of routes is followed by the same in this form, if it has one.

use super::arena::Store;
use super::layout::{WORD, tag};
use super::value::{AttrId, RouteId, Row};
use crate::fuf::tables::{Origin, Route, Tables};

/// The low half is the first attribute, and the high half is one more than the second, or zero.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct ShortRoute(u32);

/// In place of a list of short routes.
pub(super) const HAS_LONG_ROUTE: u32 = u32::MAX;

impl ShortRoute {
    pub fn new(route: &Route, tables: &Tables) -> Option<Self> {
        Self::down(&route.attrs, tables).filter(|_| route.origin == Origin::default())
    }

    pub fn down(attrs: &[AttrId], tables: &Tables) -> Option<Self> {
        match *attrs {
            _ if attrs.iter().any(|attr| attr.0 >= tables.direct_attributes) => None,
            [only] => Some(Self(only.0)),
            [first, second] => Some(Self(first.0 | (second.0 + 1) << 16)),
            _ => None,
        }
    }

    /// What follows a constant list of these routes.
    pub fn list(routes: impl Iterator<Item = RouteId>, tables: &Tables) -> Vec<u32> {
        let mut words = Vec::new();
        Self::append_list(
            routes.map(|route| Self::new(&tables.routes[route.index()], tables)),
            &mut words,
        );
        words
    }

    /// Appends the count of the routes and then each, or just a mark if one is not short.
    pub fn append_list(routes: impl Iterator<Item = Option<Self>>, words: &mut Vec<u32>) {
        let start = words.len();
        words.push(HAS_LONG_ROUTE);
        for route in routes {
            let Some(route) = route else { return words.truncate(start + 1) };
            words.push(route.0);
        }
        words[start] = (words.len() - start - 1) as u32;
    }

    #[inline(always)]
    pub fn attrs(self) -> (AttrId, Option<AttrId>) {
        (AttrId(self.0 & 0xffff), (self.0 >> 16).checked_sub(1).map(AttrId))
    }

    /// The structure that it leads to from a live row.
    #[inline(always)]
    pub fn end(self, store: Store, row: Row) -> Option<Row> {
        let (first, second) = self.attrs();
        let row = store.structure(row, first)?;
        second.map_or(Some(row), |second| store.structure(row, second))
    }
}

impl Store {
    /// The structure at a direct attribute of a live row.
    #[inline(always)]
    pub(crate) fn structure(self, row: Row, attr: AttrId) -> Option<Row> {
        let value = self.raw_at(row, attr);
        // One test is enough for most cells, which are unbound or `none`.
        if value.0 & (tag::ROW | tag::LINK) == 0 {
            return None;
        }
        Some(self.resolve(value)).filter(|value| value.is_row()).map(|value| Row(value.0))
    }

    /// The routes of the list at `address`, if they are all short.
    #[inline(always)]
    pub(crate) fn short_routes<'s>(self, address: u32) -> Option<&'s [ShortRoute]> {
        self.short_list(address + (1 + self.get(address)) * WORD)
    }

    /// The routes of a list that [`ShortRoute::list`] has made.
    #[inline(always)]
    pub(super) fn short_list<'s>(self, address: u32) -> Option<&'s [ShortRoute]> {
        (self.get(address) != HAS_LONG_ROUTE).then(|| {
            let words = self.list_words(address);
            // SAFETY: a route is a word.
            unsafe { std::slice::from_raw_parts(words.as_ptr().cast(), words.len()) }
        })
    }
}
