//! Every order that satisfies two patterns, in FUF's order.
//!
//! The search keeps a position in each pattern, and at each step places the next item of both
//! (which conflates them, if they differ), of the left, of the right, or of neither (a `pound`).

use hashbrown::HashSet;

use super::Item;
use crate::fuf::value::RouteId;

/// A search for the orders that satisfy two patterns. It keeps its buffers from pair to pair.
#[derive(Default)]
pub struct Orders {
    patterns: [Vec<Item>; 2],
    path: Vec<Step>,
    items: Vec<Item>,
    conflations: Vec<(RouteId, RouteId)>,
    /// Positions from which no order follows. Without them the search is exponential.
    dead_ends: HashSet<[usize; 2]>,
    found: usize,
    /// Items compared since the start, and the most that may be.
    effort: u64,
    max_effort: u64,
}

/// The effort of a step, which is also what the step limit allows for each of its own.
pub const STEP_EFFORT: u64 = 64;

/// One order, and the conflations that it needs.
pub struct Order<'o> {
    /// The unified pattern, which may still have `dots` and `pound`.
    pub items: &'o [Item],
    /// The pairs of different items that share a position. The first of each is in `items`.
    pub conflations: &'o [(RouteId, RouteId)],
}

struct Step {
    at: [usize; 2],
    next_move: usize,
    items: usize,
    conflations: usize,
    found: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Head {
    End,
    /// Only `dots` is left.
    Open,
    Pound,
    Next(Item),
    AfterDots(Item),
}

impl Head {
    fn item(self) -> Option<Item> {
        match self {
            Self::Next(item) | Self::AfterDots(item) => Some(item),
            _ => None,
        }
    }

    fn allows_others(self) -> bool {
        matches!(self, Self::Open | Self::AfterDots(_))
    }
}

/// Which of the two patterns give their item.
const MOVES: [[bool; 2]; 4] = [[true, true], [true, false], [false, true], [false, false]];

impl Orders {
    /// Starts on two patterns in the form that [`record`](super::record) gives them.
    pub fn start(
        &mut self,
        left: impl Iterator<Item = Item>,
        right: impl Iterator<Item = Item>,
        max_effort: u64,
    ) {
        (self.effort, self.max_effort) = (0, max_effort);
        self.patterns.iter_mut().for_each(Vec::clear);
        self.patterns[0].extend(left);
        self.patterns[1].extend(right);
        for side in 0..2 {
            for at in 0..self.patterns[side].len() {
                let marked = self.patterns[side][at];
                if marked.is_mergeable() && !self.has_given_up() {
                    self.effort += self.patterns[1 - side].len() as u64;
                    let same = self.patterns[1 - side].iter_mut();
                    same.filter(|item| item.route() == marked.route())
                        .for_each(|item| *item = marked);
                }
            }
        }
        self.dead_ends.clear();
        self.path.clear();
        self.path.push(Step { at: [0, 0], next_move: 0, items: 0, conflations: 0, found: 0 });
        self.found = 0;
    }

    /// The work done since [`start`](Self::start), in the unit of its `max_effort`: items compared.
    pub fn effort(&self) -> u64 {
        self.effort
    }

    /// Whether the effort has passed its limit, so that there may be more orders than were found.
    pub fn has_given_up(&self) -> bool {
        self.effort > self.max_effort
    }

    /// Finds another order. `None` if there is none left, or the search has given up.
    pub fn next_order(&mut self) -> Option<Order<'_>> {
        loop {
            self.effort += STEP_EFFORT;
            if self.has_given_up() {
                return None;
            }
            let step = self.path.last_mut()?;
            let (at, chosen, found) = (step.at, step.next_move, step.found);
            step.next_move += 1;
            self.items.truncate(step.items);
            self.conflations.truncate(step.conflations);
            let heads = [0, 1].map(|side| self.head(side, at[side]));
            if heads.iter().all(|head| matches!(head, Head::End | Head::Open)) {
                self.path.pop();
                self.found += 1;
                if heads == [Head::Open; 2] {
                    self.items.push(Item::DOTS);
                }
                return Some(Order { items: &self.items, conflations: &self.conflations });
            }
            let Some(&gives) = MOVES.get(chosen) else {
                self.path.pop();
                if found == self.found {
                    self.dead_ends.insert(at);
                }
                continue;
            };
            if let Some(at) = self.place(at, heads, gives).filter(|at| !self.dead_ends.contains(at))
            {
                let (items, conflations) = (self.items.len(), self.conflations.len());
                self.path.push(Step { at, next_move: 0, items, conflations, found: self.found });
            }
        }
    }

    fn head(&self, side: usize, at: usize) -> Head {
        match self.patterns[side][at..] {
            [] => Head::End,
            [Item::DOTS] => Head::Open,
            [Item::POUND, ..] => Head::Pound,
            [Item::DOTS, item, ..] => Head::AfterDots(item),
            [item, ..] => Head::Next(item),
        }
    }

    /// Places one item, if the move is allowed, and returns the new positions.
    fn place(&mut self, at: [usize; 2], heads: [Head; 2], gives: [bool; 2]) -> Option<[usize; 2]> {
        let (mut given, mut next) = ([None; 2], at);
        for side in 0..2 {
            if gives[side] {
                given[side] = Some(heads[side].item()?);
                next[side] += 1 + usize::from(heads[side].allows_others());
            } else if heads[side] == Head::Pound {
                next[side] += 1;
            } else if !heads[side].allows_others() {
                return None;
            }
        }
        let mut comes_later = |side: usize| {
            given[side].is_some_and(|item| {
                let rest = &self.patterns[1 - side][next[1 - side]..];
                self.effort += rest.len() as u64 / 8;
                rest.contains(&item)
            })
        };
        let is_same = matches!(given, [Some(left), Some(right)] if left == right);
        if !is_same && (comes_later(0) || comes_later(1)) {
            return None;
        }
        let item = match given {
            [Some(left), Some(_)] if is_same => left,
            [Some(left), Some(right)] => {
                let right_leads = heads[0].allows_others() && !heads[1].allows_others();
                let (first, second) = if right_leads { (right, left) } else { (left, right) };
                if !first.is_mergeable() && !second.is_mergeable() {
                    return None;
                }
                self.conflations.push((first.route()?, second.route()?));
                Item::new(first.route()?, true)
            }
            [Some(item), None] | [None, Some(item)] => item,
            [None, None] if next == at => return None,
            [None, None] => Item::POUND,
        };
        if heads.iter().all(|head| head.allows_others()) {
            self.items.push(Item::DOTS);
        }
        self.items.push(item);
        Some(next)
    }
}
