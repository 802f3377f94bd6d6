//! Unifying the graph with the facts of a table's entry, by the operations that code would call.

use super::{cursor, entry, entry_slot, form, step};
use crate::fuf::Machine;
use crate::fuf::layout::WORD;
use crate::fuf::value::{AtomId, AttrId, RouteId, Row, Slot};

impl Machine<'_> {
    /// Does the run of facts with this number, of the entry at `cursor`. False on a clash.
    pub fn unify_facts(&mut self, cursor: Slot, run: u32) -> bool {
        let store = self.store;
        let entry = self.slot(entry_slot(cursor));
        let base = Row(self.slot(Slot(cursor.0 + cursor::BASE)));
        let run = store.get(store.get(entry + entry::FORM) + form::RUNS + run * WORD);
        let (mut next_atom, mut next_step) = (entry + store.get(run), run + WORD);
        let mut atom = || {
            next_atom += WORD;
            AtomId(store.get(next_atom - WORD))
        };
        let (mut row, mut held) = (base, (base, AttrId::OWN));
        loop {
            let [kind, operand] = store.read(next_step);
            next_step += 2 * WORD;
            let attr = AttrId(operand);
            let mut holds = true;
            match kind {
                step::UNIFY => holds = self.unify_atom(row, attr, atom()),
                step::ENTER | step::LOOK => {
                    row = self.follow_way(base, operand, kind == step::ENTER)
                }
                step::UNDER | step::SUNDER => {
                    holds = self.under(row, attr, atom(), kind == step::SUNDER)
                }
                step::HOLD => held = (row, attr),
                step::CONFLATE => holds = self.conflate(held.0, held.1, row, attr),
                step::CLASSES => self.set_failure_classes(operand),
                step::INHERIT_CLASSES => self.inherit_failure_classes(RouteId(operand)),
                _ => return true,
            }
            if !holds {
                return false;
            }
        }
    }
}
