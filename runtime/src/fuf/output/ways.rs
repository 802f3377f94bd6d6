//! Where each structure of a solution lies.

use std::collections::VecDeque;

use hashbrown::HashMap;

use super::view::ArcOrder;
use crate::fuf::layout::row;
use crate::fuf::search::machine::Machine;
use crate::fuf::tables::Climb;
use crate::fuf::value::{AttrId, Cell, Node, Row};

/// The arc by which each structure is reached. Links come last, so that a structure from the input
/// has the path that it has there.
pub(super) struct Ways(HashMap<Row, Option<(Row, AttrId)>>);

/// The deepest that [`owned_path`] looks. Owners may form a cycle.
const MAX_OWNERS: usize = 64;

/// What [`Ways::path`] would give, without a search of the graph, if the way to `row` has no link.
pub(super) fn owned_path(machine: &Machine, mut row: Row) -> Option<Vec<String>> {
    let (store, root, mut attrs) = (machine.store, machine.root_row(), Vec::new());
    while row != root {
        let (cell, _) = store.follow(Cell(store.get(row.field(row::OWNER))));
        row = store.row_of(cell, Row::UNBOUND);
        (row.is_real() && store.live(row) == row && attrs.len() < MAX_OWNERS).then_some(())?;
        attrs.push(store.attribute_of(cell, row));
    }
    Some(attrs.into_iter().rev().map(|attr| machine.attribute_text(attr)).collect())
}

impl Ways {
    pub fn new(machine: &Machine) -> Self {
        let store = machine.store;
        // Most cells are plainly leaves, and their order does not matter here.
        let may_lead_down = |cell| store.raw(cell).is_row() || store.raw(cell).is_link();
        let order = ArcOrder::of(machine, &may_lead_down);
        let (mut ways, mut linked) = (HashMap::with_capacity(64), VecDeque::new());
        let mut owned = VecDeque::from([(machine.root_row(), None)]);
        while let Some((row, arc)) = owned.pop_front().or_else(|| linked.pop_front()) {
            if ways.contains_key(&row) {
                continue;
            }
            ways.insert(row, arc);
            for (attr, cell) in order.some_arcs(machine, row, &|cell| store.follow(cell).1.is_row())
            {
                if let Node::Row(child) = store.follow(cell).1.node() {
                    let queue = if store.raw(cell).is_link() { &mut linked } else { &mut owned };
                    queue.push_back((child, Some((row, attr))));
                }
            }
        }
        Self(ways)
    }

    pub fn path(&self, machine: &Machine, row: Row) -> Vec<String> {
        let arc_to = |row| self.0.get(&row).copied().flatten();
        let arcs = std::iter::successors(arc_to(row), |&(parent, _)| arc_to(parent));
        let mut path: Vec<_> = arcs.map(|(_, attr)| machine.attribute_text(attr)).collect();
        path.reverse();
        path
    }

    /// The structure that a path's `^` or `^~` leads to from `row`.
    pub fn climb(&self, machine: &Machine, mut row: Row, climb: Climb) -> Row {
        let arc_to = |row| self.0.get(&row).copied().flatten();
        let above = |row, name| {
            let (parent, attr) = arc_to(row)?;
            (machine.names.attribute_name(attr) == name).then_some(parent)
        };
        let list = above(row, "car").filter(|_| climb == Climb::OutOfList);
        if list.is_some() || climb == Climb::OutOfCdrs {
            row = list.unwrap_or(row);
            while let Some(longer) = above(row, "cdr") {
                row = longer;
            }
        }
        arc_to(row).map_or(row, |(parent, _)| parent)
    }
}
