//! Finding the constituents that a pattern names, to speak them.

use super::view::Position;
use crate::fuf::pattern::{self, Item};
use crate::fuf::search::machine::Machine;

/// An item climbs, and the way to its pattern is not known.
pub(super) struct WayLost;

impl Machine<'_> {
    /// Appends the constituents of `pattern`, the last first, each with the way to it.
    #[inline(never)]
    pub(super) fn items_with_ways(
        &mut self,
        pattern: u32,
        (row, scope): Position,
        out: &mut Vec<Position>,
    ) {
        for route in self.store.pattern_items(pattern).rev().filter_map(Item::route) {
            if let Some(below) = self.route_row(scope, row, route)
                && !self.is_blank(below)
                && self.store.has_room()
            {
                out.push((below, self.route_scope(scope, route, below)));
            }
        }
    }

    /// The same, with no true way to any.
    #[inline(always)]
    pub(super) fn items(
        &mut self,
        pattern: u32,
        (row, scope): Position,
        out: &mut Vec<Position>,
    ) -> Result<(), WayLost> {
        let store = self.store;
        let Some(routes) = store.short_routes(pattern::item_list(pattern)) else {
            return self.unusual_items(pattern, (row, scope), out);
        };
        for route in routes.iter().rev() {
            // A walk has come to nearly all, and it leaves out those that are blank.
            if let Some(below) = route.end(store, row)
                && (store.last_walk(below) != 0 || !self.is_blank(below))
            {
                out.push((below, scope));
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn unusual_items(
        &mut self,
        pattern: u32,
        (row, scope): Position,
        out: &mut Vec<Position>,
    ) -> Result<(), WayLost> {
        for route in self.store.pattern_items(pattern).rev().filter_map(Item::route) {
            if self.names.route(route).climbs() {
                return Err(WayLost);
            }
            let below = self.route_row(scope, row, route).filter(|&below| !self.is_blank(below));
            out.extend(below.map(|below| (below, scope)));
        }
        Ok(())
    }
}
