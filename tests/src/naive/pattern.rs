//! The orders that satisfy two patterns, by plain recursion.

use fufcc_frontend::fuf::tree::Item;
use fufcc_frontend::fuf::tree::PatternItem::{self, Dots, Pound};

#[derive(Clone, Default)]
pub struct Order {
    pub items: Vec<PatternItem>,
    pub conflations: Vec<[Item; 2]>,
}

/// In each run of `dots` and `pound`s, the `pound`s and then one `dots`.
pub fn tidy(items: &[PatternItem]) -> Vec<PatternItem> {
    let runs = items.chunk_by(|one, next| named(one).is_none() && named(next).is_none());
    let tidy_run = |run: &[PatternItem]| {
        let dots = run.contains(&Dots).then_some(Dots);
        run.iter().filter(|item| **item != Dots).cloned().chain(dots).collect::<Vec<_>>()
    };
    runs.flat_map(tidy_run).collect()
}

pub fn named(item: &PatternItem) -> Option<&Item> {
    if let PatternItem::Item { item, .. } = item { Some(item) } else { None }
}

fn starred(item: &Item) -> PatternItem {
    PatternItem::Item { item: item.clone(), mergeable: true }
}

pub fn orders(old: &[PatternItem], new: &[PatternItem]) -> Vec<Order> {
    if old == new {
        return vec![Order { items: old.to_vec(), conflations: Vec::new() }];
    }
    let share_stars = |items: &[PatternItem]| -> Vec<_> {
        let star =
            |item| named(item).map(starred).filter(|it| old.contains(it) || new.contains(it));
        items.iter().map(|item| star(item).unwrap_or(item.clone())).collect()
    };
    let mut found = Vec::new();
    extend(&share_stars(old), &share_stars(new), &Order::default(), &mut found);
    found
}

type Step<'p> = Option<(Option<&'p PatternItem>, &'p [PatternItem])>;

/// The next place goes to the pattern's own next item.
fn lead(pattern: &[PatternItem]) -> Step<'_> {
    let (item, rest) = pattern.strip_prefix(&[Dots]).unwrap_or(pattern).split_first()?;
    named(item).map(|_| (Some(item), rest))
}

/// The next place goes to something that the pattern does not name.
fn give_way(pattern: &[PatternItem]) -> Step<'_> {
    match pattern {
        [Pound, rest @ ..] => Some((None, rest)),
        [Dots, ..] => Some((None, pattern)),
        _ => None,
    }
}

fn extend(old: &[PatternItem], new: &[PatternItem], before: &Order, found: &mut Vec<Order>) {
    let mut before = before.clone();
    let is_loose = [old, new].map(|pattern| pattern.first() == Some(&Dots));
    if is_loose == [true; 2] {
        before.items.push(Dots);
    }
    if old.iter().chain(new).all(|item| *item == Dots) {
        return found.push(before);
    }
    let steps = [lead(old), give_way(old)];
    for (left, old_rest) in steps.into_iter().flatten() {
        for (right, new_rest) in [lead(new), give_way(new)].into_iter().flatten() {
            let mut order = before.clone();
            let is_early = left.is_some_and(|item| new_rest.contains(item))
                || right.is_some_and(|item| old_rest.contains(item));
            order.items.push(match (left, right) {
                (Some(left), Some(right)) if left == right => left.clone(),
                _ if is_early => continue,
                (Some(left), Some(right)) => {
                    let mut both = [left, right].map(|item| named(item).unwrap().clone());
                    if starred(&both[0]) != *left && starred(&both[1]) != *right {
                        continue;
                    }
                    if is_loose == [true, false] {
                        both.reverse();
                    }
                    order.conflations.push(both.clone());
                    starred(&both[0])
                }
                (Some(item), None) | (None, Some(item)) => item.clone(),
                (None, None) if is_loose == [true; 2] => continue,
                (None, None) => Pound,
            });
            extend(old_rest, new_rest, &order, found);
        }
    }
}
