//! Walks of a graph with no cycle, given as each node's successors.

use std::collections::VecDeque;

use hashbrown::HashSet;

/// `starts`, and all that they lead to, breadth first.
pub fn reach(edges: &[Vec<u32>], starts: impl IntoIterator<Item = u32>) -> Vec<u32> {
    let (mut seen, mut order) = (HashSet::new(), Vec::new());
    let mut pending: VecDeque<_> = starts.into_iter().collect();
    while let Some(next) = pending.pop_front() {
        if seen.insert(next) {
            order.push(next);
            pending.extend(edges.get(next as usize).into_iter().flatten());
        }
    }
    order
}

/// Every node, after all that lead to it, and otherwise depth first.
pub fn top_down(edges: &[Vec<u32>]) -> Vec<u32> {
    let mut waiting = vec![0; edges.len()];
    edges.iter().flatten().for_each(|&next| waiting[next as usize] += 1);
    let roots = (0..edges.len() as u32).filter(|&node| waiting[node as usize] == 0);
    let (mut pending, mut order): (Vec<_>, _) = (roots.rev().collect(), Vec::new());
    while let Some(node) = pending.pop() {
        order.push(node);
        for &next in edges[node as usize].iter().rev() {
            waiting[next as usize] -= 1;
            if waiting[next as usize] == 0 {
                pending.push(next);
            }
        }
    }
    order
}
