//! Which blocks go in which function, and which functions in which module.
//!
//! Going from one function to another costs two indirect jumps. So a small branch stays with its
//! alt, and a large one is set apart, which keeps the way past it short.

use std::ops::Range;

use fufcc_midend::fuf::m3::{Block, Exit, Module};
use fufcc_runtime::fuf::value::Label;

use super::choice::alternatives;
use super::pattern::{Outcomes, plain_outcomes};

/// Sizes, in instructions: of a branch that is set apart, of a function, and of a module.
const LARGE_BRANCH: usize = 200;
const CHUNK_SIZE: usize = 700;
const PART_SIZE: usize = 1_000;
const MAX_PARTS: usize = 32;
/// How many times as much IR an instruction is when its fast paths are inline.
const HOT_WEIGHT: usize = 3;
/// In a grammar of more instructions, LLVM spends no effort on functions that have no hot block.
const HUGE_GRAMMAR: usize = 30_000;
/// Below this heat, code is better small than quick.
const RARE: f32 = 0.1;
/// From this heat on, an alternative is reached without leaving its function.
const RETREAT: f32 = 0.002;

pub struct Plan {
    pub chunks: Vec<Vec<Label>>,
    /// Ranges of chunks.
    pub parts: Vec<Range<usize>>,
    pub chunk_of_label: Vec<usize>,
    /// Whether the runtime may start a function at this label.
    pub is_entry: Vec<bool>,
    /// How often code from another function jumps to each block, or the search starts there.
    arrivals: Vec<f32>,
    pub is_hot: Vec<bool>,
    /// How many blocks lead to each.
    pub ways_in: Vec<u32>,
    pub outcomes: Outcomes,
    /// For each block, the alternative of the choice point that is likely to be on top at its start.
    pub alternatives: Vec<Option<Label>>,
    heat: Vec<f32>,
    is_huge: bool,
}

pub fn size(block: &Block) -> usize {
    block.instructions.len() + usize::from(!matches!(block.exit, Exit::Goto(_)))
}

/// Whether `block` only ends the code, so that each function may have a copy of it.
pub fn is_last(block: &Block) -> bool {
    block.instructions.is_empty() && matches!(block.exit, Exit::Resume { next: Label::DONE, .. })
}

impl Plan {
    pub fn new(module: &Module) -> Self {
        let heat = super::heat::heat(module);
        let is_hot = super::heat::hot_blocks(module, &heat);
        let weights: Vec<_> = module
            .blocks
            .iter()
            .zip(&is_hot)
            .map(|(block, &is_hot)| size(block) * if is_hot { HOT_WEIGHT } else { 1 })
            .collect();
        let chunks = pack(&weights, groups(module));
        let mut chunk_of_label = vec![0; module.blocks.len()];
        for (chunk, labels) in chunks.iter().enumerate() {
            labels.iter().for_each(|label| chunk_of_label[label.index()] = chunk);
        }

        let mut is_entry = vec![false; module.blocks.len()];
        let mut enter =
            |label: Label| is_entry.get_mut(label.index()).map(|is_entry| *is_entry = true);
        enter(module.tables.entry);
        let mut arrivals = vec![0.0; module.blocks.len()];
        if let Some(entry) = arrivals.get_mut(module.tables.entry.index()) {
            *entry = 1.0;
        }
        let mut ways_in = vec![0; module.blocks.len()];
        for (label, block) in (0..).map(Label).zip(&module.blocks) {
            let is_elsewhere = |next: &Label| {
                chunk_of_label.get(next.index()) != chunk_of_label.get(label.index())
            };
            let mut successors = block.exit.successors();
            successors.sort_unstable();
            successors.dedup();
            successors.retain(|next| next.is_block());
            successors.iter().for_each(|next| ways_in[next.index()] += 1);
            successors.retain(is_elsewhere);
            for next in &successors {
                arrivals[next.index()] += heat[label.index()].min(heat[next.index()]);
            }
            successors.into_iter().chain(module.reentries(label)).for_each(|next| _ = enter(next));
        }

        let count = (weights.iter().sum::<usize>() / PART_SIZE).clamp(1, MAX_PARTS);
        let boundary = |part| chunks.len() * part / count;
        let parts = (0..count).map(|part| boundary(part)..boundary(part + 1)).collect();
        let is_huge = module.blocks.iter().map(size).sum::<usize>() > HUGE_GRAMMAR;
        let (outcomes, alternatives) = (plain_outcomes(&module.tables), alternatives(module));
        Self {
            chunks,
            parts,
            chunk_of_label,
            is_entry,
            arrivals,
            is_hot,
            ways_in,
            outcomes,
            alternatives,
            heat,
            is_huge,
        }
    }

    /// How often the block `from` goes to `to`, on a scale that only compares its ways.
    pub fn weight(&self, from: Label, to: Label) -> u32 {
        let share = self.heat.get(to.index()).map_or(0.02, |heat| heat / self.heat[from.index()]);
        1 + (share.min(1.0) * 1_000.0) as u32
    }

    /// How often a function is started at `label`, on a scale that only compares its entries.
    pub fn entry_weight(&self, label: Label) -> u32 {
        1 + (self.arrivals[label.index()] * 10_000.0) as u32
    }

    /// Whether a failure at `from` is worth a short cut to `alternative`.
    pub fn may_retreat(&self, from: Label, alternative: Label) -> bool {
        self.chunk_of_label[from.index()] == self.chunk_of_label[alternative.index()]
            && self.heat[alternative.index()] >= RETREAT
    }

    /// The attributes of a chunk's function, which tell LLVM what the code there can gain.
    pub fn effort(&self, chunk: usize) -> &'static [&'static str] {
        let labels = || self.chunks[chunk].iter().map(|label| label.index());
        if self.is_huge && !labels().any(|label| self.is_hot[label]) {
            return &["optnone", "noinline"];
        }
        if labels().all(|label| self.heat[label] < RARE) { &["optsize"] } else { &[] }
    }
}

/// The blocks of the grammar's top level, and of each large branch, without their large branches.
fn groups(module: &Module) -> Vec<Vec<Label>> {
    let outer = &module.outer_branches;
    let mut sizes = vec![0; outer.len()];
    module.blocks.iter().for_each(|block| sizes[block.branch] += size(block));
    for branch in (1..outer.len()).rev() {
        if sizes[branch] < LARGE_BRANCH {
            sizes[outer[branch]] += sizes[branch];
        }
    }
    let mut leaders: Vec<_> = (0..outer.len()).collect();
    for branch in (1..outer.len()).filter(|&branch| sizes[branch] < LARGE_BRANCH) {
        leaders[branch] = leaders[outer[branch]];
    }
    let mut groups = vec![Vec::new(); outer.len()];
    for (label, block) in (0..).map(Label).zip(&module.blocks) {
        groups[leaders[block.branch]].push(label);
    }
    groups
}

/// Puts neighbouring groups together while they fit, and cuts those that are too large.
fn pack(weights: &[usize], groups: Vec<Vec<Label>>) -> Vec<Vec<Label>> {
    let size = |label: &Label| weights[label.index()];
    let (mut chunks, mut filled) = (Vec::<Vec<_>>::new(), usize::MAX / 2);
    for group in groups {
        let mut needs: usize = group.iter().map(size).sum();
        for label in group {
            if filled + std::mem::take(&mut needs).max(size(&label)) > CHUNK_SIZE {
                chunks.push(Vec::new());
                filled = 0;
            }
            filled += size(&label);
            chunks.last_mut().expect("one has been begun").push(label);
        }
    }
    chunks
}
