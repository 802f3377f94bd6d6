//! Where a value came from. The trail tells when a cell was written, and the journal by which goal.

use fufcc_runtime::fuf::Machine;
use fufcc_runtime::fuf::inspect::{Content, Spot};
use fufcc_runtime::fuf::value::{AtomId, AttrId, Cell};
use hashbrown::HashMap;

use super::conflict::{Side, pairs};
use super::notes::{Demand, Note};
use super::observer::Journal;
use super::outline::Outline;

/// A value is followed back through no more goals, or up no more attributes, than this.
const LONGEST_HISTORY: usize = 32;

#[derive(Default)]
pub struct Origin {
    /// The feature of the input that gave the value, or a more general one.
    pub feature: Option<usize>,
    /// The journal's entry for the goal that gave the value, or narrowed it.
    pub goal: Option<usize>,
}

/// The input's features, in the graph.
#[derive(Default)]
pub struct InputCells {
    /// The parent and attribute of each.
    arcs: Vec<(usize, AttrId)>,
    /// As they were before the grammar ran.
    first: Vec<Option<Spot>>,
    by_cell: HashMap<Cell, usize>,
}

impl InputCells {
    /// The graph must be just the input.
    pub fn new(outline: &Outline, machine: &mut Machine) -> Self {
        let features = &outline.features;
        let arcs = features.iter().map(|it| (it.parent, machine.attribute_named(&it.name)));
        let mut cells = Self { arcs: arcs.collect(), ..Self::default() };
        cells.first = cells.spots(machine);
        // Of the features that share a cell, the one that spells its value has the best claim.
        let mut claims: Vec<_> = (0..features.len()).collect();
        claims.sort_by_cached_key(|&at| {
            let is_other = match (cells.first[at].map(|spot| spot.content), &features[at].symbol) {
                (Some(Content::Atom(atom)), Some(symbol)) => machine.atom_text(atom) != *symbol,
                _ => false,
            };
            (features[at].is_path, is_other)
        });
        for at in claims {
            if let Some(cell) = cells.first[at].and_then(|spot| spot.cell) {
                cells.by_cell.entry(cell).or_insert(at);
            }
        }
        cells
    }

    /// Where each feature is now.
    pub fn spots(&self, machine: &Machine) -> Vec<Option<Spot>> {
        let mut spots = vec![Some(machine.root_spot())];
        for &(parent, attr) in &self.arcs[1..] {
            spots.push(match spots[parent].map(|spot| spot.content) {
                Some(Content::Structure(row)) => Some(machine.spot(row, attr)),
                _ => None,
            });
        }
        spots
    }

    pub fn path(&self, feature: usize) -> Vec<AttrId> {
        let above = std::iter::successors(Some(feature), |&at| Some(self.arcs[at].0));
        let mut path: Vec<_> = above.take_while(|&at| at != 0).map(|at| self.arcs[at].1).collect();
        path.reverse();
        path
    }

    /// The FD of the input in which the missing value at `side` could be given, and the path there.
    pub fn home(&self, side: &Side, machine: &Machine) -> Option<(usize, Vec<AttrId>)> {
        let spots = self.spots(machine);
        let rows = || {
            spots.iter().enumerate().filter_map(|(at, spot)| match (*spot)?.content {
                Content::Structure(row) => Some((at, row)),
                _ => None,
            })
        };
        for length in (0..=side.reached).rev().take(LONGEST_HISTORY) {
            let spot = Side::along(machine, side.path[..length].to_vec()).spot;
            let leads_there =
                |row, attr| spot.cell.is_some() && machine.spot(row, attr).cell == spot.cell;
            // The grammar's name for the node may be the input's too. If not, a link may lead there.
            let own = rows().find(|&(_, row)| spot.content == Content::Structure(row));
            let direct =
                || rows().find(|&(_, row)| row == spot.arc.0).map(|(at, _)| (at, spot.arc.1));
            let linked = || {
                rows().rev().find_map(|(at, row)| {
                    let mut attrs = machine.attributes(row).into_iter();
                    Some((at, attrs.find(|&attr| leads_there(row, attr))?))
                })
            };
            let rest = &side.path[length..];
            if let Some((at, _)) = own {
                return Some((at, rest.to_vec()));
            }
            if let Some((at, attr)) = direct().or_else(linked) {
                return Some((at, [&[attr], rest].concat()));
            }
        }
        None
    }

    pub fn origin(&self, spot: Spot, journal: &Journal, machine: &mut Machine) -> Origin {
        let mut origin = Origin::default();
        self.follow(spot, journal, machine, &mut origin, LONGEST_HISTORY);
        // The grammar may have made the structure, and merged the input's into it.
        if let (Content::Structure(_), None) = (spot.content, origin.feature) {
            let is_here = |now: &Option<Spot>| now.is_some_and(|now| now.content == spot.content);
            let was_given =
                |at: usize| self.first[at].is_some_and(|it| it.content != Content::Unbound);
            let now = self.spots(machine);
            if let Some(feature) = (0..now.len()).find(|&at| is_here(&now[at]) && was_given(at)) {
                return Origin { feature: Some(feature), ..Origin::default() };
            }
        }
        origin
    }

    fn follow(
        &self,
        spot: Spot,
        journal: &Journal,
        machine: &mut Machine,
        origin: &mut Origin,
        fuel: usize,
    ) {
        let Some(height) = machine.written_at(spot).filter(|_| fuel > 0) else { return };
        let later = journal.entries.partition_point(|entry| entry.trail <= height);
        let Some(entry) = later.checked_sub(1) else {
            origin.feature = match spot.content {
                Content::Closed => self.first.iter().position(|first| {
                    first.is_some_and(|first| first.content == Content::Structure(spot.arc.0))
                }),
                _ => spot.cell.and_then(|cell| self.by_cell.get(&cell).copied()),
            };
            return;
        };
        machine.in_the_past(journal.entries[entry].trail, |machine| {
            let earlier = match source(spot, journal, entry, machine) {
                Some(source) => Some(source),
                None => {
                    origin.goal.get_or_insert(entry);
                    let (row, attr) = spot.arc;
                    let before = (attr != AttrId::OWN).then(|| machine.spot(row, attr));
                    before.filter(
                        |it| matches!(it.content, Content::Atom(atom) if atom != AtomId::ANY),
                    )
                }
            };
            if let Some(earlier) = earlier {
                self.follow(earlier, journal, machine, origin, fuel - 1);
            }
        })
    }
}

/// The entry of the conflation that brought `side` its content, if one did.
pub fn carrier(side: &Side, journal: &Journal, machine: &mut Machine) -> Option<usize> {
    let later = journal.entries.partition_point(|entry| {
        machine.in_the_past(entry.trail, |machine| {
            Side::along(machine, side.path.clone()).spot.content != side.spot.content
        })
    });
    let is_conflation =
        |&entry: &usize| matches!(journal.note(entry), Note::Goal(Demand::Conflate(..)));
    later.checked_sub(1).filter(is_conflation)
}

/// Where the conflation at `entry`, if it is one, is about to take the content of `spot` from.
fn source(spot: Spot, journal: &Journal, entry: usize, machine: &Machine) -> Option<Spot> {
    let Note::Goal(Demand::Conflate(left, right)) = journal.note(entry) else { return None };
    let top = [left, right].map(|route| Side::at(machine, journal.entries[entry].scope, route));
    let pairs = pairs(machine, top, Some(spot.arc.1).filter(|&attr| attr != AttrId::OWN));
    let none =
        |content| if content == Content::Closed { Content::Atom(AtomId::NONE) } else { content };
    let ways = pairs.iter().flat_map(|[left, right]| [(left, right), (right, left)]);
    let scored = ways.filter(|(_, from)| from.content() != Content::Unbound).map(|(to, from)| {
        let is_place =
            to.spot.arc == spot.arc || (spot.cell.is_some() && to.spot.cell == spot.cell);
        let is_copy = none(from.content()) == none(spot.content) && to.content() != from.content();
        ((is_place, is_copy), from.spot)
    });
    let best = scored.filter(|(score, _)| *score != (false, false)).rev().max_by_key(|it| it.0);
    best.map(|(_, from)| from)
}
