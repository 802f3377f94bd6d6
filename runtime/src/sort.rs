//! One sort for the paths that are not hot. Each use of the library's own adds its code anew.

use std::collections::BinaryHeap;

/// Stable, as `sort_by_key` is.
pub(crate) fn by_number<T: Copy>(items: &mut [T], key: impl Fn(&T) -> u32) {
    let ranks = (0..).zip(&*items).map(|(at, item): (u64, _)| u64::from(key(item)) << 32 | at);
    let sorted: Vec<_> =
        in_order(ranks.collect()).iter().map(|&rank| items[rank as u32 as usize]).collect();
    items.copy_from_slice(&sorted);
}

#[inline(never)]
pub(crate) fn in_order<T: Ord>(items: Vec<T>) -> Vec<T> {
    BinaryHeap::from(items).into_sorted_vec()
}
