//! The instructions that read and write the graph.
//!
//! Each does its common cases inline, and leaves the rest (watches, closed attributes,
//! merges) to the runtime's helper, which does the whole instruction. In a cold block it is just
//! the call.

use fufcc_midend::fuf::m3::RowAttr;
use fufcc_runtime::fuf::cset;
use fufcc_runtime::fuf::layout::{register, tag};
use fufcc_runtime::fuf::native::Helper;
use fufcc_runtime::fuf::tables::Access;
use fufcc_runtime::fuf::value::{AtomId, AttrId, Label, Row, SiteId, Slot, Value};
use inkwell::basic_block::BasicBlock;
use inkwell::values::IntValue;

use super::cell::End;
use super::chunk::Chunk;
use crate::ir::Odds;

/// The most types that a value is compared with inline.
const MAX_INLINE_SUBTYPES: usize = 16;
/// The most types among which those above an atom are looked for.
const MAX_SEARCHED_TYPES: usize = 1_000;

impl<'c> Chunk<'_, 'c> {
    /// Runs `fast`, which ends by going to its first block if it has succeeded, or to its second
    /// for `slow` to decide.
    fn attempt(
        &mut self,
        fast: impl FnOnce(&mut Self, [BasicBlock<'c>; 2]),
        slow: impl FnOnce(&Self) -> IntValue<'c>,
    ) {
        let blocks @ [done, helper] = [self.ir.next_block(""), self.ir.block("slow")];
        let fail = self.target(Label::FAIL);
        fast(self, blocks);
        self.ir.at(helper);
        self.ir.branch(self.ir.is_not(slow(self), 0), Odds::Certain, done, fail);
        self.ir.at(done);
    }

    /// The row below an attribute. If there is none, that is for `helper` to say, which is `Look`
    /// or `Enter`. A look goes straight to one of `exits`, if it has them, where the node is plainly
    /// unbound or `none`.
    fn row_below(
        &self,
        row: IntValue<'c>,
        attr: AttrId,
        helper: Helper,
        exits: Option<[BasicBlock<'c>; 2]>,
    ) -> IntValue<'c> {
        let Some(cell) = self.cell(row, attr) else {
            let is_lean = helper == Helper::Enter && self.is_direct(attr);
            return self.call_on(
                if is_lean { Helper::EnterDirect } else { helper },
                row,
                &[attr.0],
            );
        };
        let (ir, value) = (&self.ir, self.value(cell));
        let [done, slow, link, bound] = ["", "slow", "link", "bound"].map(|it| ir.next_block(it));
        let mut ways = vec![(value, bound)];
        let mut arrive = |row| {
            ways.push((row, ir.current()));
            ir.jump(done);
        };
        ir.require(ir.is(value, Value::UNBOUND.0), Odds::Even, bound);
        match (helper, exits) {
            (Helper::Enter, _) => {
                self.claim(cell, slow);
                arrive(self.call(Helper::MakeRow, &[row, self.address(cell)]));
            }
            (_, Some([unbound, none])) => {
                let closed = ir.next_block("closed");
                self.require_open_at(cell, Odds::Likely, closed);
                ir.jump(unbound);
                ir.at(closed);
                self.if_none(cell, none, slow);
            }
            _ => {
                self.require_open(cell, slow);
                arrive(ir.word(Row::UNBOUND.0));
            }
        }
        ir.at(bound);
        ir.branch(self.is_row(value), Odds::Even, done, link);
        ir.at(link);
        if let Some([_, none]) = exits {
            ir.leave_if(ir.is(value, Value::NONE.0), Odds::Of(1, 3), none);
        }
        ir.require(self.is_link(value), Odds::Likely, slow);
        let linked = ir.load(ir.index(self.store, value), -i64::from(tag::LINK));
        ways.push((linked, ir.current()));
        ir.branch(self.is_row(linked), Odds::Likely, done, slow);
        ir.at(slow);
        ways.push((self.call_on(helper, row, &[attr.0]), slow));
        ir.jump(done);
        ir.merge(done, &ways)
    }

    pub(super) fn look(&mut self, access: &Access) -> (IntValue<'c>, AttrId) {
        self.look_or_leave(access, None)
    }

    /// The same, with `exits` for a node on the way that is unbound, and for one that is `none`.
    pub(super) fn look_or_leave(
        &mut self,
        access: &Access,
        exits: Option<[BasicBlock<'c>; 2]>,
    ) -> (IntValue<'c>, AttrId) {
        let (&last, way) = access.attrs.split_last().unwrap_or((&AttrId::OWN, &[]));
        let from = self.slot(access.from);
        (way.iter().fold(from, |row, &attr| self.row_below(row, attr, Helper::Look, exits)), last)
    }

    pub(super) fn enter(&mut self, from: Slot, steps: &[(AttrId, Slot)]) {
        let mut row = self.slot(from);
        for &(attr, slot) in steps {
            row = self.row_below(row, attr, Helper::Enter, None);
            self.set_slot(slot, row);
        }
    }

    /// The value of `#@{path}`.
    pub(super) fn read(&mut self, access: &Access) -> IntValue<'c> {
        let (row, attr) = self.look(access);
        let ask = || self.call_on(Helper::Read, row, &[attr.0]);
        let Some(cell) = self.cell(row, attr) else { return ask() };
        let (ir, value) = (&self.ir, self.value(cell));
        let [done, slow] = ["", "slow"].map(|name| ir.next_block(name));
        ir.require(ir.is(ir.and(value, tag::MASK), tag::ATOM), Odds::Of(2, 1), slow);
        let atom = (value, ir.current());
        ir.branch(ir.is_not(value, Value::UNBOUND.0), Odds::Of(2, 1), done, slow);
        ir.at(slow);
        let other = (ask(), slow);
        ir.jump(done);
        ir.merge(done, &[atom, other])
    }

    pub(super) fn unify(&mut self, arc: RowAttr, atom: AtomId) {
        let row = self.slot(arc.row);
        let slow = |this: &Self| match this.is_direct(arc.attr) && atom != AtomId::ANY {
            true => this.call_on(Helper::UnifyDirect, row, &[arc.attr.0, atom.value().0]),
            false => this.call_on(Helper::UnifyAtom, row, &[arc.attr.0, atom.0]),
        };
        let Some(cell) = self.cell(row, arc.attr).filter(|_| atom != AtomId::ANY) else {
            return self.check(slow(self));
        };
        let fast = |this: &mut Self, [done, helper]: [BasicBlock<'c>; 2]| {
            let (fail, closed) = (this.target(Label::FAIL), this.ir.block("closed"));
            let (ir, end) =
                (&this.ir, this.follow(cell, Odds::Of(3, 1), || this.claim(cell, closed)));
            this.bind(end.unbound, ir.word(atom.value().0));
            ir.jump(done);
            ir.at(closed);
            this.if_none(cell, if atom == AtomId::NONE { done } else { fail }, helper);
            ir.at(end.bound);
            ir.leave_if(ir.is(end.value, atom.value().0), Odds::Even, done);
            this.meet_types(&end, atom, done);
            let unified = this.call(Helper::UnifyCell, &[end.address, end.value, ir.word(atom.0)]);
            ir.branch(ir.is_not(unified, 0), Odds::Likely, done, fail);
        };
        self.attempt(fast, slow);
    }

    /// Goes to `done` if the bound cell has a type near `atom`, above or below it, which it leaves
    /// as the lower. Otherwise it goes on in a new block.
    fn meet_types(&self, end: &End<'c>, atom: AtomId, done: BasicBlock<'c>) {
        let (ir, atoms) = (&self.ir, &self.tables.atoms);
        let generals = (AtomId::FIRST_ORDINARY.0..atoms.first_final.0).take(MAX_SEARCHED_TYPES);
        let above = generals.filter(|&it| it != atom.0 && atoms.hierarchy.subsumes(it, atom.0));
        let [refine, other] = ["refine", ""].map(|name| ir.next_block(name));
        let below = atoms.hierarchy.subtypes(atom.0).map(|it| (it, done));
        let cases = above.map(|it| (it, refine)).chain(below).take(MAX_INLINE_SUBTYPES);
        ir.switch(end.value, cases.map(|(it, to)| (AtomId(it).value().0, to)), other);
        ir.at(refine);
        self.replace(end.address, end.value, ir.word(atom.value().0));
        ir.jump(done);
        ir.at(other);
    }

    /// Freezes the alt at `site` and goes to `next`, if its only wait is plainly held up by an
    /// unbound cell. Otherwise it goes on in a new block.
    pub(super) fn try_freeze(&mut self, site: SiteId, next: Label) {
        let known = &self.tables.waits[site.index()];
        let ([only], true) = (&known.conditions[..], known.watches) else { return };
        let (mut row, next) = (self.slot(only.access.from), self.target(next));
        let (ir, slow) = (&self.ir, self.ir.next_block("slow"));
        for &attr in &only.access.attrs {
            let Some(cell) = self.cell(row, attr) else { break };
            let bound = ir.next_block("");
            row = self.value(cell);
            ir.require(ir.is(row, Value::UNBOUND.0), Odds::Even, bound);
            self.claim(cell, slow);
            self.call(Helper::Freeze, &[ir.word(site.0), self.address(cell)]);
            ir.jump(next);
            ir.at(bound);
            ir.require(self.is_row(row), Odds::Even, slow);
        }
        ir.jump(slow);
        ir.at(slow);
    }

    /// Goes to `done` if it can bind a cell to an object, as the cell is unbound.
    /// Otherwise it goes on in a new block.
    pub(super) fn try_object(&mut self, arc: RowAttr, object: u32, done: BasicBlock<'c>) {
        let row = self.slot(arc.row);
        let Some(cell) = self.cell(row, arc.attr) else { return };
        let (ir, slow) = (&self.ir, self.ir.next_block("slow"));
        ir.require(ir.is(self.value(cell), Value::UNBOUND.0), Odds::Even, slow);
        self.claim(cell, slow);
        self.bind(self.address(cell), ir.word(Value::object(object).0));
        ir.jump(done);
        ir.at(slow);
    }

    pub(super) fn object(&mut self, arc: RowAttr, object: u32) {
        let row = self.slot(arc.row);
        if arc.attr == AttrId::CSET && cset::only_removes(self.tables.static_at(object)) {
            return self.check(self.call_on(Helper::Remove, row, &[object]));
        }
        let done = self.ir.next_block("");
        let slow = self.ir.next_block("slow");
        if cset::may_add(self.tables.static_at(object)) {
            // The runtime notes the first such cset.
            let has_grown = self.ir.is_not(self.ir.load(self.store, register::CSET_GREW), 0);
            self.ir.require(has_grown, Odds::Even, slow);
        }
        self.try_object(arc, object, done);
        self.ir.jump(slow);
        self.ir.at(slow);
        self.check(self.call_on(Helper::UnifyObject, row, &[arc.attr.0, object]));
        self.ir.jump(done);
        self.ir.at(done);
    }

    /// Tests the cell at `access` inline, if it is direct. A missing value fails.
    fn test(
        &mut self,
        access: &Access,
        helper: Helper,
        constants: &[u32],
        fast: impl FnOnce(&Self, IntValue<'c>, [BasicBlock<'c>; 2]),
    ) {
        let (row, attr) = self.look(access);
        let slow = |this: &Self| this.call_on(helper, row, &[&[attr.0], constants].concat());
        match self.cell(row, attr) {
            Some(cell) => self.attempt(|this, blocks| fast(this, this.value(cell), blocks), slow),
            None => self.check(slow(self)),
        }
    }

    pub(super) fn given(&mut self, access: &Access) {
        self.test(access, Helper::Given, &[], |this, value, [done, helper]| {
            let ir = &this.ir;
            ir.require(ir.is(ir.and(value, tag::MASK), tag::ATOM), Odds::Even, helper);
            ir.branch(ir.is_below(value, Value::NONE.0 + 1), Odds::Even, helper, done);
        });
    }

    pub(super) fn under(&mut self, access: &Access, bound: AtomId, strict: bool) {
        let subtypes = self.tables.atoms.hierarchy.subtypes(bound.0);
        let atoms =
            (!strict).then_some(bound.0).into_iter().chain(subtypes).take(MAX_INLINE_SUBTYPES);
        self.test(
            access,
            Helper::Under,
            &[bound.0, strict.into()],
            |this, value, [done, helper]| {
                this.ir.switch(value, atoms.map(|atom| (AtomId(atom).value().0, done)), helper);
            },
        );
    }
}
