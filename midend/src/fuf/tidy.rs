//! Threads jumps through empty blocks, drops the blocks that nothing reaches, and numbers the rest
//! in the order of the text.

use fufcc_runtime::fuf::value::Label;

use super::m3::{Exit, Module, Op};
use crate::passes::Pass;

/// `order` lists the labels as their blocks were begun.
pub fn tidy(module: &mut Module, order: &[Label]) {
    let mut targets: Vec<_> = (0..module.blocks.len() as u32).map(Label).collect();
    // Every jump goes forward.
    for &label in order.iter().rev() {
        if let (Exit::Goto(next), []) =
            (&module.blocks[label.index()].exit, &module.blocks[label.index()].instructions[..])
        {
            targets[label.index()] = targets.get(next.index()).copied().unwrap_or(*next);
        }
    }
    relabel(module, &targets);
    if module.passes.has(Pass::Decide) {
        super::thread::join_switches(&mut module.blocks, order);
    }

    let mut is_reached = vec![false; module.blocks.len()];
    let mut pending = vec![module.tables.entry];
    while let Some(label) = pending.pop() {
        if label.is_block() && !std::mem::replace(&mut is_reached[label.index()], true) {
            pending.extend(module.blocks[label.index()].exit.successors());
            pending.extend(module.reentries(label));
        }
    }
    let mut blocks: Vec<_> = std::mem::take(&mut module.blocks).into_iter().map(Some).collect();
    let mut numbers = vec![Label::FAIL; blocks.len()];
    for label in order.iter().filter(|label| is_reached[label.index()]) {
        numbers[label.index()] = Label(module.blocks.len() as u32);
        module.blocks.extend(blocks[label.index()].take());
    }
    relabel(module, &numbers);
    module.tables.longest_run = longest_run(module);
}

fn relabel(module: &mut Module, new: &[Label]) {
    let change = |label: &mut Label| *label = new.get(label.index()).copied().unwrap_or(*label);
    for block in &mut module.blocks {
        let later =
            block.instructions.iter_mut().filter_map(|instruction| instruction.op.later_label());
        later.chain(block.exit.labels()).for_each(change);
    }
    let tables = &mut module.tables;
    change(&mut tables.entry);
    tables.shuffles.iter_mut().flat_map(|shuffle| &mut shuffle.branches).for_each(change);
    for site in &mut tables.waits {
        [&mut site.body].into_iter().chain(&mut site.ignored).for_each(change);
    }
}

/// The most steps that code can take between two of the runtime's checks for room.
fn longest_run(module: &Module) -> u32 {
    let tables = &module.tables;
    let mut longest = vec![0; module.blocks.len()];
    for (index, block) in module.blocks.iter().enumerate().rev() {
        let steps = block.instructions.iter().map(|instruction| match &instruction.op {
            Op::Enter { steps, .. } => steps.len(),
            _ => 1,
        });
        let exit = match block.exit {
            Exit::Build { site, .. } => {
                tables.templates[site.index()].rows.iter().map(|row| 1 + row.links.len()).sum()
            }
            Exit::Shuffle(site) => tables.shuffles[site.index()].branches.len(),
            Exit::Pattern { site, .. } => 2 + tables.patterns[site.index()].route.attrs.len(),
            Exit::External { site, .. } => 2 + tables.callbacks[site.index()].route.attrs.len(),
            Exit::Wait { .. } => 2,
            Exit::Table { most_steps, .. } => most_steps as usize,
            _ => 0,
        };
        let successors =
            block.exit.successors().into_iter().chain(module.reentries(Label(index as u32)));
        let rest = successors.filter_map(|next| longest.get(next.index()).copied()).max();
        longest[index] = steps.sum::<usize>() + exit + rest.unwrap_or(0);
    }
    longest.into_iter().max().unwrap_or(0) as u32
}
