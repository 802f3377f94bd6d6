//! Frozen alts.
//!
//! FUF asks every frozen alt at every alt. Here a frozen alt puts a watch in the unbound cell that
//! holds it up, and binding that cell moves it to the *ready* list. Only that list is asked, oldest
//! first, so alts thaw in FUF's order. An alt held up by something that no single cell tells of
//! stays in the list.

use super::machine::{Machine, Stop};
use crate::fuf::layout::register;
use crate::fuf::tables::{WaitCondition, WaitSite};
use crate::fuf::value::{AtomId, AttrId, Label, Node, Row, SiteId, Slot, Value};

// A frozen alt's record. Older ones have lower addresses.
const SITE: u32 = 0;
const FRAME: u32 = 4;
const IS_OVER: u32 = 8;
const NEXT_FROZEN: u32 = 12;
const NEXT_READY: u32 = 16;

#[derive(Clone, Copy, PartialEq)]
enum Wait {
    Holds,
    /// It cannot hold until this unbound attribute is bound.
    Until(Row, AttrId),
    NotYet,
    Never,
}

impl<'g> Machine<'g> {
    /// Whether the alt at `site` may run now. If not, it is frozen.
    pub fn wait(&mut self, site: SiteId) -> bool {
        let (store, frame, known) = (self.store, self.frame(), &self.tables.waits[site.index()]);
        let wait = self.check(known, frame);
        if wait == Wait::Holds {
            self.set_slot(known.return_slot, 0);
            return true;
        }
        self.stats.frozen += 1;
        let frozen = store.record([site.0, frame, 0, 0, 0]);
        match store.get(register::OLDEST_FROZEN) {
            0 => store.set(register::OLDEST_FROZEN, frozen),
            _ => store.set(store.get(register::NEWEST_FROZEN) + NEXT_FROZEN, frozen),
        }
        store.set(register::NEWEST_FROZEN, frozen);
        if !self.watch(frozen, wait) {
            self.make_ready(frozen);
        }
        false
    }

    #[inline(always)]
    fn check(&mut self, site: &WaitSite, frame: u32) -> Wait {
        for condition in &site.conditions {
            match self.check_condition(condition, frame) {
                Wait::Holds => {}
                _ if !site.watches => return Wait::NotYet,
                wait => return wait,
            }
        }
        Wait::Holds
    }

    #[inline(always)]
    fn check_condition(&mut self, condition: &WaitCondition, frame: u32) -> Wait {
        let store = self.store;
        let mut row = Row(store.get(frame + condition.access.from.offset()));
        let (&last, way) = condition.access.attrs.split_last().unwrap_or((&AttrId::OWN, &[]));
        for &attr in way {
            row = match store.peek(row, attr).node() {
                Node::Row(below) => below,
                Node::Unbound => return Wait::Until(row, attr),
                Node::Atom(AtomId::ANY) => return Wait::NotYet,
                _ => return Wait::Holds,
            };
        }
        let atom = match store.peek(row, last).node() {
            Node::Unbound => return Wait::Until(row, last),
            Node::Atom(atom) if atom != AtomId::NONE => self.names.canonical(atom),
            Node::Row(row) if self.is_empty(row) => match self.is_given(row) {
                true => AtomId::ANY,
                false => return Wait::NotYet,
            },
            _ => return Wait::Holds,
        };
        let atoms = &self.tables.atoms;
        match condition.bound {
            None => Wait::Holds,
            Some(_) if atom == AtomId::ANY => Wait::NotYet,
            Some((bound, strict)) if atoms.under(atom, bound, strict).is_some() => Wait::Holds,
            Some((bound, _)) if atoms.meet(atom, bound).is_some() => Wait::NotYet,
            Some(_) => Wait::Never,
        }
    }

    /// Arranges for `frozen` to be woken in time. False if it has to be asked at every alt.
    #[inline(always)]
    fn watch(&mut self, frozen: u32, wait: Wait) -> bool {
        let store = self.store;
        if let Wait::Until(row, attr) = wait {
            let (cell, others) = store.follow(store.cell(row, attr));
            store.set(cell.0, Value::watch(store.record([frozen, others.0])).0);
        }
        wait != Wait::NotYet
    }

    #[inline(never)]
    pub(crate) fn wake_watchers(&mut self, mut watch: Value) {
        while watch != Value::UNBOUND && self.store.has_room() && self.in_time() {
            let [frozen, others] = self.store.read(watch.record());
            if self.store.get(frozen + IS_OVER) == 0 {
                self.make_ready(frozen);
            }
            watch = Value(others);
        }
    }

    fn make_ready(&mut self, frozen: u32) {
        let store = self.store;
        let mut pointer = register::READY;
        while store.get(pointer).wrapping_sub(1) < frozen {
            pointer = store.get(pointer) + NEXT_READY;
        }
        store.set(frozen + NEXT_READY, store.get(pointer));
        store.set(pointer, frozen);
    }

    fn site_of(&self, frozen: u32) -> &'g WaitSite {
        &self.tables.waits[self.store.get(frozen + SITE) as usize]
    }

    /// Thaws the oldest alt whose wait holds, to return to `back`. `GO_ON` if there is none.
    pub fn wake(&mut self, back: Label) -> Label {
        let store = self.store;
        let mut pointer = register::READY;
        loop {
            let frozen = store.get(pointer);
            if frozen == 0 {
                return Label::GO_ON;
            }
            if !store.has_room() {
                return Label::FAIL;
            }
            let wait = match store.get(frozen + IS_OVER) {
                0 => self.check(self.site_of(frozen), store.get(frozen + FRAME)),
                _ => Wait::Never,
            };
            if !self.watch(frozen, wait) {
                pointer = frozen + NEXT_READY;
                continue;
            }
            store.set(pointer, store.get(frozen + NEXT_READY));
            if wait == Wait::Holds {
                return self.thaw(frozen, back);
            }
        }
    }

    fn thaw(&mut self, frozen: u32, back: Label) -> Label {
        let (store, site) = (self.store, self.site_of(frozen));
        let frame = store.get(frozen + FRAME);
        store.set(frozen + IS_OVER, 1);
        store.write(frame + site.return_slot.offset(), [self.frame(), back.0]);
        store.put(register::FRAME, frame);
        site.body
    }

    /// Where a waiting alt goes when it is done: `GO_ON` if it never froze.
    pub fn resume(&mut self, return_slot: Slot) -> Label {
        let [frame, back] = self.store.read(self.frame() + return_slot.offset());
        if frame == 0 {
            return Label::GO_ON;
        }
        self.store.put(register::FRAME, frame);
        if self.store.has_room() { Label(back) } else { Label::FAIL }
    }

    pub(crate) fn oldest_frozen(&mut self) -> Option<u32> {
        let store = self.store;
        let first = store.get(register::OLDEST_FROZEN);
        let mut frozen = first;
        while frozen != 0 && store.get(frozen + IS_OVER) != 0 {
            frozen = store.get(frozen + NEXT_FROZEN);
        }
        if frozen != first {
            store.set(register::OLDEST_FROZEN, frozen);
        }
        (frozen != 0).then_some(frozen)
    }

    /// Thaws an alt whose wait holds, or else the oldest.
    pub(crate) fn force(&mut self) -> Option<Label> {
        match self.wake(Label::DONE) {
            Label::GO_ON => self.oldest_frozen().map(|frozen| self.thaw(frozen, Label::DONE)),
            label => Some(label),
        }
    }

    /// Drops the frozen alts whose ignore clause now applies.
    pub(crate) fn drop_ignored(&mut self) -> Result<(), Stop> {
        let store = self.store;
        let mut frozen = self.oldest_frozen().unwrap_or(0);
        while frozen != 0 {
            if let Some(probe) = self.site_of(frozen).ignored
                && store.get(frozen + IS_OVER) == 0
                && self.ask(probe, store.get(frozen + FRAME))?
            {
                store.set(frozen + IS_OVER, 1);
            }
            frozen = store.get(frozen + NEXT_FROZEN);
        }
        Ok(())
    }
}
