//! Guesses which blocks run most often.
//!
//! Inline code is quicker than a call only while it stays in the cache, and takes LLVM several
//! times as long. So a grammar gets a fixed amount of it: all of a small one, and the likeliest
//! paths of a large one.

use std::collections::HashMap;

use fufcc_midend::fuf::m3::{Exit, Module, Op, RowAttr};
use fufcc_runtime::fuf::value::{AtomId, AttrId, Label, Slot};

use super::plan::size;

const HOT_INSTRUCTIONS: usize = 2_500;

/// Most features are missing from most constituents.
const UNBOUND: f32 = 0.8;
/// Each category is some constituent's, so a switch on its `cat` does not divide the flow. A case
/// has this share, and as much again for each place that gives its category to a constituent.
const CATEGORY: f32 = 0.06;
/// The shares that come back to a choice point for the first time, and again.
const BACKTRACK: [f32; 2] = [0.3, 0.6];

pub fn hot_blocks(module: &Module, heat: &[f32]) -> Vec<bool> {
    let mut order: Vec<_> = (0..heat.len()).collect();
    order.sort_by(|&one, &other| heat[other].total_cmp(&heat[one]));
    let (mut is_hot, mut total) = (vec![false; heat.len()], 0);
    for label in order {
        total += size(&module.blocks[label]);
        is_hot[label] = total <= HOT_INSTRUCTIONS;
    }
    is_hot
}

/// How often each block runs, for each time that the entry does. Every jump goes forward.
pub fn heat(module: &Module) -> Vec<f32> {
    let mut heat = vec![0.0_f32; module.blocks.len()];
    let uses = uses_of_categories(module);
    if let Some(entry) = heat.get_mut(module.tables.entry.index()) {
        *entry = 1.0;
    }
    for (index, block) in module.blocks.iter().enumerate() {
        heat[index] = heat[index].min(1.0);
        let own = heat[index];
        let alternatives =
            block.instructions.iter().filter_map(|instruction| match instruction.op {
                Op::Try(alternative, _) => Some((alternative, BACKTRACK[0])),
                Op::Retry(alternative) => Some((alternative, BACKTRACK[1])),
                _ => None,
            });
        for (next, share) in alternatives.chain(shares(&block.exit, module, &uses)) {
            if let Some(next) = heat.get_mut(next.index()) {
                *next += own * share;
            }
        }
    }
    heat
}

fn uses_of_categories(module: &Module) -> HashMap<AtomId, u32> {
    let mut uses = HashMap::new();
    for instruction in module.blocks.iter().flat_map(|block| &block.instructions) {
        if let Op::Unify(RowAttr { row, attr: AttrId::CAT }, category) = instruction.op
            && row != Slot::CONSTITUENT
        {
            *uses.entry(category).or_default() += 1;
        }
    }
    uses
}

fn shares(exit: &Exit, module: &Module, uses: &HashMap<AtomId, u32>) -> Vec<(Label, f32)> {
    let mut ways = match exit {
        Exit::Shuffle(site) => module.tables.shuffles[site.index()].branches.clone(),
        _ => exit.successors(),
    };
    ways.retain(|way| way.is_block());
    let each = |whole: f32, count: usize| whole / count.max(1) as f32;
    let share = |way: Label| match exit {
        Exit::Switch { key, cases, .. }
            if key.from == Slot::CONSTITUENT && key.attrs == [AttrId::CAT] =>
        {
            let keys = cases.iter().filter(|case| case.1 == way).flat_map(|case| &case.0);
            (CATEGORY * (1 + keys.filter_map(|key| uses.get(key)).sum::<u32>()) as f32).min(1.0)
        }
        Exit::Switch { cases, default, .. } => {
            let case = cases.iter().find(|(keys, _)| keys.contains(&AtomId::KEY_UNBOUND));
            match case.map_or(*default, |case| case.1) {
                unbound if !unbound.is_block() || ways.len() == 1 => each(1.0, ways.len()),
                unbound if unbound == way => UNBOUND,
                _ => each(1.0 - UNBOUND, ways.len() - 1),
            }
        }
        &Exit::Wait { body, .. } => f32::from(way == body),
        _ => each(1.0, ways.len()),
    };
    ways.iter().map(|&way| (way, share(way))).collect()
}
