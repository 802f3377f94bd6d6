//! Branching on the key of a node.

use fufcc_midend::fuf::m3::Op;
use fufcc_runtime::fuf::layout::tag;
use fufcc_runtime::fuf::native::Helper;
use fufcc_runtime::fuf::tables::Access;
use fufcc_runtime::fuf::value::{AtomId, AttrId, Label, Value};
use inkwell::basic_block::BasicBlock;

use super::chunk::Chunk;
use crate::ir::Odds;

impl<'c> Chunk<'_, 'c> {
    pub(super) fn switch(
        &mut self,
        here: Label,
        access: &Access,
        cases: &[(Vec<AtomId>, Label)],
        default: Label,
    ) {
        let label_of = |key| cases.iter().find(|case| case.0.contains(&key)).map(|case| case.1);
        let [unbound, none] =
            [AtomId::KEY_UNBOUND, AtomId::NONE].map(|key| label_of(key).unwrap_or(default));
        let exits = [unbound, none].map(|label| self.target(label));
        let (row, attr) = self.look_or_leave(access, Some(exits));
        let cell = self.cell(row, attr);
        let binding = cell.and_then(|_| self.first_binding(here, access, unbound));
        let weight = |label| self.plan.weight(here, label);
        let each_key = cases
            .iter()
            .flat_map(|(keys, to)| keys.iter().map(|_| weight(*to) / keys.len() as u32 + 1));
        let weights: Vec<_> = [weight(default)].into_iter().chain(each_key).collect();
        let others = cases.iter().map(|case| case.1).chain([default]).filter(|&to| to != unbound);
        let odds = match attr {
            AttrId::CAT => Odds::Even,
            _ => Odds::Of(weight(unbound), others.map(weight).fold(1, u32::saturating_add)),
        };
        let structure = label_of(AtomId::KEY_STRUCTURE).unwrap_or(default);
        let tells_atoms =
            cases.iter().flat_map(|case| &case.0).any(|&key| key >= AtomId::FIRST_ORDINARY);
        let ([unbound, none], [structure, default]) =
            (exits, [structure, default].map(|label| self.target(label)));
        let targets: Vec<_> = cases.iter().map(|case| self.target(case.1)).collect();
        let cases = |offset| {
            let each = cases.iter().zip(&targets);
            each.flat_map(move |((keys, _), &to)| keys.iter().map(move |key| (key.0 + offset, to)))
        };
        let helper = if self.is_direct(attr) { Helper::KeyDirect } else { Helper::Key };
        let (ir, ask) = (&self.ir, || self.call_on(helper, row, &[attr.0]));
        let Some(cell) = cell else {
            return ir.weigh(ir.switch(ask(), cases(0), default), &weights);
        };

        let [dispatch, unusual, stale, closed] =
            ["switch", "key", "stale", "closed"].map(|name| ir.next_block(name));
        let end = self.follow(cell, odds, || match binding {
            Some(_) => self.claim(cell, closed),
            None => self.require_open(cell, closed),
        });
        binding.inspect(|(atom, _)| self.bind(end.unbound, ir.word(atom.value().0)));
        ir.jump(binding.map_or(unbound, |(_, tail)| tail));
        ir.at(closed);
        self.if_none(cell, none, stale);
        ir.at(end.bound);
        // One more than an atom's number, and larger than any for another value.
        let number = ir.rotate_right(end.value, tag::BITS);
        let last =
            if tells_atoms { self.tables.atoms.first_respelled.0 } else { u32::MAX >> tag::BITS };
        let other = ir.next_block("");
        ir.branch(ir.is_below(number, last + 1), Odds::Of(4, 1), dispatch, other);
        ir.at(other);
        // A node that is only asked whether it is there is often a constituent.
        if !tells_atoms {
            ir.require(self.is_row(end.value), Odds::Likely, unusual);
            let cat =
                self.cell(end.value, AttrId::CAT).map(|cat| self.value(cat)).expect("it is direct");
            ir.require(ir.is(ir.and(cat, tag::MASK), tag::ATOM), Odds::Likely, unusual);
            ir.leave_if(ir.is_below(cat, Value::NONE.0 + 1), Odds::Even, unusual);
            ir.jump(structure);
        } else {
            ir.jump(unusual);
        }
        let answer = |block, key: &dyn Fn() -> _| {
            ir.at(block);
            let number = ir.add(key(), 1);
            ir.jump(dispatch);
            (number, block)
        };
        let key_of = || self.call(Helper::KeyOf, &[end.value]);
        let ways = [(number, end.bound), answer(unusual, &key_of), answer(stale, &ask)];
        ir.weigh(ir.switch(ir.merge(dispatch, &ways), cases(1), default), &weights);
    }

    /// The atom that the block at `label` first gives to the node just found unbound, as a default
    /// does, and where the block goes on from there.
    fn first_binding(
        &mut self,
        here: Label,
        access: &Access,
        label: Label,
    ) -> Option<(AtomId, BasicBlock<'c>)> {
        let first = self.code.blocks.get(label.index())?.instructions.first()?;
        let Op::Unify(arc, atom) = first.op else { return None };
        let [own, other] = [here, label].map(|label| self.plan.chunk_of_label[label.index()]);
        let is_same_node = access.from == arc.row && access.attrs == [arc.attr];
        // A chunk's groups are not in the order of the text, so the block may be made already.
        let is_to_come = own == other && self.target(label).get_first_instruction().is_none();
        (is_same_node && atom != AtomId::ANY && is_to_come)
            .then(|| (atom, *self.tails.entry(label).or_insert_with(|| self.ir.block("bound"))))
    }
}
