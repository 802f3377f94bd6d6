//! Which blocks go in which function, and which functions in which module.

use std::ops::Range;

use fufcc_midend::fuf::m3::{Exit, Module};
use fufcc_runtime::fuf::value::Label;

/// The size of a function, in instructions. It may end early, where few jumps would cross.
const CHUNK_SIZE: Range<usize> = 100..300;
/// The least size of a module, and the most modules.
const PART_SIZE: usize = 1_000;
const MAX_PARTS: usize = 32;

pub struct Plan {
    /// Ranges of labels.
    pub chunks: Vec<Range<usize>>,
    /// Ranges of chunks.
    pub parts: Vec<Range<usize>>,
    pub chunk_of_label: Vec<usize>,
    /// Whether the runtime may start a function at this label.
    pub is_entry: Vec<bool>,
}

impl Plan {
    pub fn new(module: &Module) -> Self {
        let size = |label: usize| {
            let block = &module.blocks[label];
            block.instructions.len() + usize::from(!matches!(block.exit, Exit::Goto(_)))
        };
        let jumps: Vec<Vec<_>> = module
            .blocks
            .iter()
            .map(|block| {
                block
                    .exit
                    .successors()
                    .into_iter()
                    .filter(|next| next.is_block())
                    .map(Label::index)
                    .collect()
            })
            .collect();
        let chunks = cut(&(0..jumps.len()).map(size).collect::<Vec<_>>(), &crossings(&jumps));
        let chunk_of_label: Vec<_> = chunks
            .iter()
            .enumerate()
            .flat_map(|(chunk, labels)| labels.clone().map(move |_| chunk))
            .collect();

        let mut is_entry = vec![false; jumps.len()];
        let reentries = (0..jumps.len() as u32).flat_map(|label| module.reentries(Label(label)));
        for label in reentries.chain([module.tables.entry]).filter(|label| label.is_block()) {
            is_entry[label.index()] = true;
        }
        for (label, targets) in jumps.iter().enumerate() {
            targets
                .iter()
                .for_each(|&next| is_entry[next] |= chunk_of_label[next] != chunk_of_label[label]);
        }

        let total: usize = (0..jumps.len()).map(size).sum();
        let count = (total / PART_SIZE).clamp(1, MAX_PARTS);
        let parts = (0..count)
            .map(|part| chunks.len() * part / count..chunks.len() * (part + 1) / count)
            .collect();
        Self { chunks, parts, chunk_of_label, is_entry }
    }
}

/// For each label, how many labels from it on are jumped to from before it.
fn crossings(jumps: &[Vec<usize>]) -> Vec<usize> {
    let (mut is_awaited, mut awaited) = (vec![false; jumps.len()], 0);
    let mut counts = Vec::new();
    for (label, targets) in jumps.iter().enumerate() {
        counts.push(awaited);
        awaited -= usize::from(is_awaited[label]);
        awaited +=
            targets.iter().filter(|&&next| !std::mem::replace(&mut is_awaited[next], true)).count();
    }
    counts
}

fn cut(sizes: &[usize], crossings: &[usize]) -> Vec<Range<usize>> {
    let (mut chunks, mut start) = (Vec::new(), 0);
    while start < sizes.len() {
        let (mut end, mut size, mut best) = (start, 0, None);
        while end < sizes.len() && size < CHUNK_SIZE.end {
            size += sizes[end];
            end += 1;
            let crossing = crossings.get(end).copied().unwrap_or(0);
            if size >= CHUNK_SIZE.start && best.is_none_or(|(least, _)| crossing <= least) {
                best = Some((crossing, end));
            }
        }
        let end = best.map_or(end, |(_, end)| end);
        chunks.push(start..end);
        start = end;
    }
    chunks
}
