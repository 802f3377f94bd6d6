//! Finds runs of goals that only fill in one new structure.
//!
//! If its place turns out to be unbound, every cell below it is known to be missing, so the run
//! cannot fail and needs no look-ups: a template builds it. Otherwise the goals run one by one.
//! A template makes the same rows, arcs and links as its goals would, in the same order.

use fufcc_runtime::fuf::layout::NOTHING_CLOSED;
use fufcc_runtime::fuf::tables::Tables;
use fufcc_runtime::fuf::value::AttrId;
use hashbrown::HashMap;

use super::goal::{Expansion, Fresh, FreshRow, Goal, GoalKind, Leaf, closes};
use super::place::{Place, Places};
use crate::scoped::{self, Scoped};

/// Below this many cells, inline code is quicker.
const MIN_CELLS: usize = 4;

pub fn find(grammar: &mut Expansion) {
    let tables = &grammar.constants.tables;
    Finder { places: &grammar.places, tables, entered: Scoped::default() }
        .conjunction(&mut grammar.goals);
}

struct Finder<'a> {
    places: &'a Places,
    tables: &'a Tables,
    /// The places that earlier goals have made rows of, if they can be rows.
    entered: Scoped<Place, ()>,
}

impl Finder<'_> {
    fn conjunction(&mut self, goals: &mut Vec<Goal>) {
        let mut rest = std::collections::VecDeque::from(std::mem::take(goals));
        while !rest.is_empty() {
            if let Some((place, rows, length)) = self.template(rest.make_contiguous()) {
                let otherwise: Vec<_> = rest.drain(..length).collect();
                otherwise.iter().for_each(|goal| self.note(&goal.kind));
                let span = otherwise[0].span;
                goals.push(Goal {
                    kind: GoalKind::Fresh(Box::new(Fresh { place, rows, otherwise })),
                    span,
                });
            } else if let Some(mut goal) = rest.pop_front() {
                self.visit(&mut goal.kind);
                goals.push(goal);
            }
        }
    }

    fn visit(&mut self, goal: &mut GoalKind) {
        let GoalKind::Alt(alt) = goal else { return self.note(goal) };
        let mut ends = Vec::new();
        for branch in &mut alt.branches {
            let mark = self.entered.mark();
            self.conjunction(&mut branch.goals);
            ends.push(self.entered.rewind(mark));
        }
        if alt.always_runs() {
            scoped::common(&ends).for_each(|(place, _)| self.entered.set(place, ()));
        }
    }

    /// The row that a goal writes in.
    fn row(&self, goal: &GoalKind) -> Option<Place> {
        match *goal {
            GoalKind::Leaf(_, Leaf::Admits(_)) => None,
            GoalKind::Leaf(place, _)
            | GoalKind::Conflate(place, _)
            | GoalKind::Object(place, _) => Some(self.places.cell(place).0),
            GoalKind::Fset(place, _) | GoalKind::Pattern(place, _) => Some(place),
            _ => None,
        }
    }

    fn note(&mut self, goal: &GoalKind) {
        let other = match *goal {
            GoalKind::Conflate(_, right) => Some(self.places.cell(right).0),
            _ => None,
        };
        for row in self.row(goal).into_iter().chain(other) {
            for place in self.places.upwards(row) {
                if self.exists(place) {
                    break;
                }
                self.entered.set(place, ());
            }
        }
    }

    fn exists(&self, place: Place) -> bool {
        self.places.arc(place).is_none() || self.entered.get(place).is_some()
    }

    /// The place, the rows and the number of goals of the longest template that starts `goals`.
    fn template(&self, goals: &[Goal]) -> Option<(Place, Vec<FreshRow>, usize)> {
        let above = self.places.upwards(self.row(&goals.first()?.kind)?);
        let top = above.take_while(|&place| !self.exists(place)).last()?;
        let mut draft = Draft {
            finder: self,
            top,
            rows: vec![FreshRow::default()],
            row_of: [(top, 0)].into_iter().collect(),
        };
        let length = goals.iter().take_while(|goal| draft.add(&goal.kind).is_some()).count();
        let cells: usize = draft.rows.iter().map(|row| row.attrs.len()).sum();
        (cells >= MIN_CELLS).then_some((top, draft.rows, length))
    }
}

struct Draft<'d> {
    finder: &'d Finder<'d>,
    top: Place,
    rows: Vec<FreshRow>,
    row_of: HashMap<Place, usize>,
}

impl Draft<'_> {
    /// Changes nothing if the goal does not fit.
    fn add(&mut self, goal: &GoalKind) -> Option<()> {
        let Finder { places, tables, .. } = *self.finder;
        match *goal {
            GoalKind::Leaf(place, Leaf::Atom(atom)) => {
                let (row, attr) = self.cell(place)?;
                self.rows[row].atoms.push((attr, atom));
            }
            GoalKind::Conflate(left, right) => {
                let (to, target) = places.cell(right);
                if !self.finder.exists(to) || target.0 >= tables.direct_attributes {
                    return None;
                }
                let (row, attr) = self.cell(left)?;
                self.rows[row].links.push((attr, right));
            }
            GoalKind::Fset(place, set) => {
                let row = match self.row_of.get(&place) {
                    Some(&row) => row,
                    None => self.cell(place).map(|parent| self.new_row(place, parent))?,
                };
                let row = &mut self.rows[row];
                if row.closed != NOTHING_CLOSED
                    || row.attrs.iter().any(|&attr| closes(tables, set, attr))
                {
                    return None;
                }
                row.closed = set;
            }
            _ => return None,
        }
        Some(())
    }

    /// Claims the cell of `place`, which must be new, and makes the rows on the way.
    fn cell(&mut self, place: Place) -> Option<(usize, AttrId)> {
        let Finder { places, tables, .. } = *self.finder;
        if !places.is_below(place, self.top) {
            return None;
        }
        let mut way: Vec<_> =
            places.upwards(place).take_while(|above| !self.row_of.contains_key(above)).collect();
        let (parent, first) = places.arc(*way.last()?)?;
        let mut row = self.row_of[&parent];
        let FreshRow { closed, attrs, .. } = &self.rows[row];
        let is_direct = |&place: &Place| places.cell(place).1.0 < tables.direct_attributes;
        if attrs.contains(&first)
            || (*closed != NOTHING_CLOSED && closes(tables, *closed, first))
            || !way.iter().all(is_direct)
        {
            return None;
        }
        loop {
            let next = way.pop()?;
            let attr = places.cell(next).1;
            self.rows[row].attrs.push(attr);
            if way.is_empty() {
                return Some((row, attr));
            }
            row = self.new_row(next, (row, attr));
        }
    }

    fn new_row(&mut self, place: Place, (parent, attr): (usize, AttrId)) -> usize {
        self.rows.push(FreshRow { parent: (parent as u32, attr), ..FreshRow::default() });
        self.row_of.insert(place, self.rows.len() - 1);
        self.rows.len() - 1
    }
}
