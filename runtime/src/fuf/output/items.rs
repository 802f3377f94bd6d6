//! Finding the constituents that a pattern names, to speak them.

use super::view::{Position, is_unbound_or_none};
use crate::fuf::pattern::Item;
use crate::fuf::search::machine::Machine;
use crate::fuf::tables::{Origin, Tables};
use crate::fuf::value::{AttrId, RouteId, Row};

/// The direct attributes by which an item of a pattern leads down: nearly always one or two.
#[derive(Clone, Copy)]
pub(crate) struct ItemSteps([u16; 2]);

impl ItemSteps {
    const NO_STEP: u16 = u16::MAX;
    /// For a route of any other kind.
    const OTHER: Self = Self([Self::NO_STEP; 2]);

    /// The steps of each of the grammar's routes.
    pub fn table(tables: &Tables) -> Vec<Self> {
        let is_direct = |attr: &AttrId| attr.0 < tables.direct_attributes.min(Self::NO_STEP.into());
        let routes = tables.routes.iter().map(|route| match route.attrs[..] {
            _ if route.origin != Origin::default() || !route.attrs.iter().all(is_direct) => {
                Self::OTHER
            }
            [only] => Self([only.0 as u16, Self::NO_STEP]),
            [first, second] => Self([first.0 as u16, second.0 as u16]),
            _ => Self::OTHER,
        });
        routes.collect()
    }
}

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
        let (store, table) = (self.store, &self.names.grammar.item_steps[..]);
        let child = |row: Row, attr: u16| {
            let cell = row.cell(AttrId(attr.into()));
            if is_unbound_or_none(store.raw(cell).0) {
                return None;
            }
            let value = store.follow(cell).1;
            value.is_row().then_some(Row(value.0))
        };
        for route in store.pattern_items(pattern).rev().filter_map(Item::route) {
            let below = match table.get(route.index()) {
                Some(&ItemSteps([first, second])) if first != ItemSteps::NO_STEP => {
                    let Some(below) = child(row, first) else { continue };
                    if second == ItemSteps::NO_STEP { Some(below) } else { child(below, second) }
                }
                _ => self.other_item((row, scope), route)?,
            };
            if let Some(below) = below.filter(|&below| !self.is_blank(below)) {
                out.push((below, scope));
            }
        }
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn other_item(&self, (row, scope): Position, route: RouteId) -> Result<Option<Row>, WayLost> {
        match self.names.route(route).climbs() {
            true => Err(WayLost),
            false => Ok(self.route_row(scope, row, route)),
        }
    }
}
