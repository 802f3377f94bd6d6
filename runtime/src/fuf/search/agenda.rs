//! Frozen alts.
//!
//! FUF asks every frozen alt at every alt. Here a frozen alt puts a watch in the unbound cell that
//! holds it up, and binding that cell moves it to the *ready* list. Only that list is asked, oldest
//! first, so alts thaw in FUF's order. An alt held up by something that no single cell tells of
//! stays in the list.

use super::machine::{Machine, Stop};
use super::scope::{Scope, ShortRoute};
use crate::fuf::graph::arena::Store;
use crate::fuf::layout::{frame, register};
use crate::fuf::tables::{Tables, WaitCondition, WaitSite};
use crate::fuf::value::{AtomId, AttrId, Cell, Label, Row, SiteId, Slot, Value};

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

/// A wait for one node that a short route leads to, as nearly all are.
#[derive(Clone, Copy)]
pub(crate) struct PlainWait {
    from: Slot,
    route: ShortRoute,
    /// Any atom will do.
    is_untyped: bool,
}

impl PlainWait {
    pub fn new(site: &WaitSite, tables: &Tables) -> Option<Self> {
        let ([only], true) = (&site.conditions[..], site.watches) else { return None };
        let route = ShortRoute::down(&only.access.attrs, tables)?;
        Some(Self { from: only.access.from, route, is_untyped: only.bound.is_none() })
    }

    /// `None` if it takes more than a glance.
    #[inline(always)]
    fn check(self, store: Store, frame: u32) -> Option<Wait> {
        let (mut row, (mut attr, second)) =
            (Row(store.field(frame, self.from.offset())), self.route.attrs());
        let mut value = store.quick_peek(row, attr)?;
        let mut is_last = second.is_none();
        if let Some(second) = second.filter(|_| value.is_row()) {
            (row, attr, is_last) = (Row(value.0), second, true);
            value = store.quick_peek(row, attr)?;
        }
        match value {
            _ if value.is_unbound() => Some(Wait::Until(row, attr)),
            Value::NONE => Some(Wait::Holds),
            _ => (is_last && self.is_untyped && value.is_atom()).then_some(Wait::Holds),
        }
    }
}

impl<'g> Machine<'g> {
    /// Whether the alt at `site` may run now. If not, it is frozen.
    pub fn wait(&mut self, site: SiteId) -> bool {
        let (frame, known) = (self.frame(), &self.tables.waits[site.index()]);
        let wait = self.check(site, frame);
        if wait == Wait::Holds {
            self.set_slot(known.return_slot, 0);
            return true;
        }
        let frozen = self.freeze(site);
        if !self.watch(frozen, wait) {
            self.make_ready(frozen);
        }
        false
    }

    /// Freezes the alt at `site`, which waits for `cell`, an unbound one.
    #[inline(always)]
    pub(crate) fn freeze_on(&mut self, site: SiteId, cell: Cell) {
        let watch = self.store.record([self.freeze(site), Value::UNBOUND.0]);
        self.store.replace(cell.0, Value::UNBOUND.0, Value::watch(watch).0);
    }

    #[inline(always)]
    fn freeze(&mut self, site: SiteId) -> u32 {
        let store = self.store;
        self.stats.frozen += 1;
        let frozen = store.record([site.0, self.frame(), 0, 0, 0]);
        let (oldest, newest) = (register::OLDEST_FROZEN, store.get(register::NEWEST_FROZEN));
        store.replace(
            if store.get(oldest) == 0 { oldest } else { newest + NEXT_FROZEN },
            0,
            frozen,
        );
        store.replace(register::NEWEST_FROZEN, newest, frozen);
        frozen
    }

    #[inline(always)]
    fn check(&mut self, site: SiteId, frame: u32) -> Wait {
        let plain = self.names.grammar.plain_waits[site.index()];
        let wait = plain.and_then(|plain| plain.check(self.store, frame));
        wait.unwrap_or_else(|| self.check_all(&self.tables.waits[site.index()], frame))
    }

    #[inline(never)]
    fn check_all(&mut self, site: &WaitSite, frame: u32) -> Wait {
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
        let mut row = Row(store.field(frame, condition.access.from.offset()));
        let mut attrs = condition.access.attrs.iter().copied();
        let mut attr = attrs.next().unwrap_or(AttrId::OWN);
        loop {
            let value = store.peek(row, attr);
            match attrs.next() {
                _ if value.is_unbound() => return Wait::Until(row, attr),
                _ if value == Value::NONE => return Wait::Holds,
                None => return self.check_value(condition, value),
                Some(next) if value.is_row() => (row, attr) = (Row(value.0), next),
                Some(_) if value == Value::ANY => return Wait::NotYet,
                Some(_) => return Wait::Holds,
            }
        }
    }

    /// Whether `value`, which is neither unbound nor `none`, is what `condition` waits for.
    #[inline(never)]
    fn check_value(&mut self, condition: &WaitCondition, value: Value) -> Wait {
        let (atoms, key) = (&self.tables.atoms, self.key_of(value));
        match (key, condition.bound) {
            (AtomId::KEY_UNBOUND | AtomId::KEY_EMPTY, _) | (AtomId::ANY, Some(_)) => Wait::NotYet,
            (AtomId::KEY_STRUCTURE, _) | (_, None) => Wait::Holds,
            (_, Some((bound, strict))) if atoms.under(key, bound, strict).is_some() => Wait::Holds,
            (_, Some((bound, _))) if atoms.meet(key, bound).is_some() => Wait::NotYet,
            _ => Wait::Never,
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
            if self.store.field(frozen, IS_OVER) == 0 {
                self.make_ready(frozen);
            }
            watch = Value(others);
        }
    }

    /// The alts in a list of watchers that are still frozen.
    pub(crate) fn watchers(&self, watch: Value) -> impl Iterator<Item = u32> + use<> {
        let store = self.store;
        let next =
            move |watch: Value| (watch != Value::UNBOUND).then(|| store.read(watch.record()));
        let records = std::iter::successors(next(watch), move |&[_, others]| next(Value(others)));
        records.map(|[frozen, _]| frozen).filter(move |&frozen| store.field(frozen, IS_OVER) == 0)
    }

    pub(crate) fn site_and_frame(&self, frozen: u32) -> (SiteId, u32) {
        (SiteId(self.store.field(frozen, SITE)), self.store.field(frozen, FRAME))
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
        &self.tables.waits[self.store.field(frozen, SITE) as usize]
    }

    /// Thaws the oldest alt whose wait holds, to return to `back`. `GO_ON` if there is none.
    #[inline(never)]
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
            let wait = match store.field(frozen, IS_OVER) {
                0 => {
                    let (site, frame) = self.site_and_frame(frozen);
                    if self.is_recalling() {
                        let [scope, knows_more] = store.read(frame + frame::SCOPE);
                        self.recall.wake(site, Scope(scope), knows_more == 0);
                    }
                    self.check(site, frame)
                }
                _ => Wait::Never,
            };
            if !self.watch(frozen, wait) {
                pointer = frozen + NEXT_READY;
                continue;
            }
            store.set(pointer, store.field(frozen, NEXT_READY));
            if wait == Wait::Holds {
                return self.thaw(frozen, back);
            }
        }
    }

    #[inline(always)]
    fn thaw(&mut self, frozen: u32, back: Label) -> Label {
        let (store, site) = (self.store, self.site_of(frozen));
        let frame = store.field(frozen, FRAME);
        store.replace(frozen + IS_OVER, 0, 1);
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

    #[inline(always)]
    pub(crate) fn oldest_frozen(&mut self) -> Option<u32> {
        let store = self.store;
        let first = store.get(register::OLDEST_FROZEN);
        let mut frozen = first;
        while frozen != 0 && store.field(frozen, IS_OVER) != 0 {
            frozen = store.field(frozen, NEXT_FROZEN);
        }
        if frozen != first {
            store.set(register::OLDEST_FROZEN, frozen);
        }
        (frozen != 0).then_some(frozen)
    }

    /// Thaws an alt whose wait holds, or else the oldest.
    #[inline(always)]
    pub(crate) fn force(&mut self) -> Option<Label> {
        let is_quiet = self.store.get(register::READY) == 0;
        match if is_quiet { Label::GO_ON } else { self.wake(Label::DONE) } {
            Label::GO_ON => self.oldest_frozen().map(|frozen| self.thaw(frozen, Label::DONE)),
            label => Some(label),
        }
    }

    /// Drops the frozen alts whose ignore clause now applies, and tells whether any is left.
    #[inline(never)]
    pub(crate) fn has_frozen_after_dropping(&mut self) -> Result<bool, Stop> {
        let store = self.store;
        let mut frozen = self.oldest_frozen().unwrap_or(0);
        while frozen != 0 {
            if let Some(probe) = self.site_of(frozen).ignored
                && store.field(frozen, IS_OVER) == 0
                && self.ask(probe, store.field(frozen, FRAME))?
            {
                store.set(frozen + IS_OVER, 1);
            }
            frozen = store.field(frozen, NEXT_FROZEN);
        }
        Ok(self.oldest_frozen().is_some())
    }
}
