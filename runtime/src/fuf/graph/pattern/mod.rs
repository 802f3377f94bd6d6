//! Patterns, and their unification as a choice point.

mod orders;

use orders::STEP_EFFORT;
pub use orders::{Order, Orders};

use super::arena::Store;
use super::layout::{WORD, register};
use super::short_route::{HAS_LONG_ROUTE, ShortRoute};
use super::value::{AttrId, Cell, Label, Node, RouteId, Row, SiteId, Value, object};
use crate::fuf::search::machine::{Machine, Stop};
use crate::fuf::search::scope::Scope;
use crate::fuf::tables::{FirstOrder, Tables};

/// One word of a pattern's record: `dots`, `pound`, or the route to a constituent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Item(pub u32);

impl Item {
    /// `dots`, which stands for any number of constituents.
    pub const DOTS: Self = Self(0);
    /// `pound`, which stands for exactly one constituent.
    pub const POUND: Self = Self(2);

    /// The item for the constituent at `route`. A mergeable one is written `(* x)`.
    pub const fn new(route: RouteId, mergeable: bool) -> Self {
        Self((route.0 + 2) << 1 | mergeable as u32)
    }

    /// The route to its constituent. `None` for `dots` and `pound`.
    #[inline(always)]
    pub fn route(self) -> Option<RouteId> {
        (self.0 >> 1).checked_sub(2).map(RouteId)
    }

    /// Whether it may share a position with a different item, by being conflated with it.
    pub const fn is_mergeable(self) -> bool {
        self.0 & 1 != 0
    }
}

/// The record of a pattern: its kind, then a list in which no `dots` or `pound` follows a `dots`,
/// and then a word which says that its routes are not to be had in a shorter form.
pub fn record(items: impl IntoIterator<Item = Item>) -> Vec<u32> {
    let mut words = vec![object::PATTERN, 0];
    for item in items {
        match item {
            _ if words.len() == 2 || words.last() != Some(&Item::DOTS.0) => words.push(item.0),
            Item::DOTS => {}
            Item::POUND => words.insert(words.len() - 1, item.0),
            _ => words.push(item.0),
        }
    }
    words[1] = words.len() as u32 - 2;
    words.push(HAS_LONG_ROUTE);
    words
}

/// The record of one of a grammar's own patterns: a [`record`] that ends with a list of its routes in
/// a form that is quick to follow, with no `dots` between them.
pub fn constant_record(items: impl IntoIterator<Item = Item>, tables: &Tables) -> Vec<u32> {
    let mut words = record(items);
    let short = ShortRoute::list(self::items(&words).filter_map(Item::route), tables);
    words.pop();
    words.extend(short);
    words
}

/// The address of the list in the record at `pattern`.
pub(crate) const fn item_list(pattern: u32) -> u32 {
    pattern + WORD
}

/// The items of the record that `words` starts with.
pub fn items(words: &[u32]) -> impl Iterator<Item = Item> + '_ {
    words[2..][..words[1] as usize].iter().copied().map(Item)
}

impl Store {
    #[inline(always)]
    pub(crate) fn pattern_items(
        self,
        pattern: u32,
    ) -> impl DoubleEndedIterator<Item = Item> + Clone {
        self.list(item_list(pattern)).map(Item)
    }
}

/// A unification of two patterns, as its choice point remembers it.
#[derive(Clone, Copy)]
struct Attempt {
    cell: Cell,
    old: u32,
    new: u32,
    /// How many orders have been tried.
    tried: u32,
    site: SiteId,
    frame: u32,
    next: Label,
}

/// The steps that unifying two patterns may take whatever the limit, and without the clock.
const LEAST_STEPS: u64 = 2_000;

/// The site of a unification that a merge put off.
const NO_SITE: SiteId = SiteId(u32::MAX);

impl Machine<'_> {
    /// Unifies the pattern of `row` with that of `site`. False if no order suits both.
    ///
    /// It may leave a choice point for other orders, from which the search goes on at `next`.
    #[inline(always)]
    pub fn unify_pattern(&mut self, row: Row, site: SiteId, next: Label) -> bool {
        let new = self.tables.patterns[site.index()].pattern;
        let (mut cell, mut value) =
            (row.cell(AttrId::PATTERN), self.store.raw_at(row, AttrId::PATTERN));
        if !value.is_object() {
            (cell, value) = self.store.follow(self.store.cell(row, AttrId::PATTERN));
        }
        let Node::Object(old) = value.node() else {
            return self.unify_unusual_object(row, AttrId::PATTERN, new);
        };
        match self.tables.foreseen.get(&(old, new)) {
            _ if old == new => true,
            Some(Some(only)) if !only.has_others && only.conflations.is_empty() => {
                self.store.replace(cell.0, value.0, Value::object(only.pattern).0);
                true
            }
            outcome => {
                let attempt = Attempt { cell, old, new, tried: 0, site, frame: self.frame(), next };
                self.take_outcome(attempt, outcome)
            }
        }
    }

    /// Goes on with a unification, whose outcome the compiler may have foreseen.
    #[inline(never)]
    fn take_outcome(&mut self, attempt: Attempt, outcome: Option<&Option<FirstOrder>>) -> bool {
        match outcome {
            Some(None) => false,
            Some(Some(first)) => {
                if first.has_others {
                    self.keep_choice(attempt);
                }
                self.take_order(attempt, first.pattern, &first.conflations)
            }
            None => self.try_order(attempt),
        }
    }

    fn keep_choice(&mut self, attempt: Attempt) {
        let Attempt { cell, old, new, tried, site, frame, next } = attempt;
        let record = self.store.record([cell.0, old, new, tried + 1, site.0, frame, next.0]);
        self.store.push_choice(Label::NEXT_PATTERN, record, 0);
    }

    /// Resumes the choice point that `keep_choice` pushed.
    pub(crate) fn next_pattern(&mut self) -> Label {
        let [cell, old, new, tried, site, frame, next] = self.store.read(self.frame());
        let (cell, site, next) = (Cell(cell), SiteId(site), Label(next));
        self.store.pop_choice();
        self.store.put(register::FRAME, frame);
        self.stats.steps += u64::from(tried);
        let found = self.try_order(Attempt { cell, old, new, tried, site, frame, next });
        if found { next } else { Label::FAIL }
    }

    /// The order after the first `skip`, as a record, and its conflations.
    fn order(&mut self, old: u32, new: u32, skip: u32) -> Option<(u32, Vec<(RouteId, RouteId)>)> {
        let (store, orders) = (self.store, &mut self.orders);
        let max_effort = self.settings.step_limit.max(LEAST_STEPS).saturating_mul(STEP_EFFORT);
        orders.start(store.pattern_items(old), store.pattern_items(new), max_effort);
        let is_skipped = (0..skip).all(|_| orders.next_order().is_some());
        let found = orders.next_order().filter(|_| is_skipped).and_then(|order| {
            self.words.clear();
            self.words.extend([object::PATTERN, order.items.len() as u32]);
            self.words.extend(order.items.iter().map(|item| item.0));
            let short = |route: RouteId| *self.names.grammar.short_routes.get(route.index())?;
            let routes = order.items.iter().filter_map(|item| item.route());
            ShortRoute::append_list(routes.map(short), &mut self.words);
            Some((store.copy_in(&self.words)?, order.conflations.to_vec()))
        });
        self.account_for_orders().and(found)
    }

    /// `None` if the search for orders has reached a limit.
    fn account_for_orders(&mut self) -> Option<()> {
        if self.orders.has_given_up() {
            self.stop = Some(Stop::Steps(self.settings.step_limit));
            return None;
        }
        (self.orders.effort() < LEAST_STEPS * STEP_EFFORT || self.read_clock()).then_some(())
    }

    fn are_same_pattern(&self, old: u32, new: u32) -> bool {
        self.store.pattern_items(old).eq(self.store.pattern_items(new))
    }

    #[inline(never)]
    fn try_order(&mut self, attempt: Attempt) -> bool {
        if self.are_same_pattern(attempt.old, attempt.new) {
            return true;
        }
        let Some((pattern, conflations)) = self.order(attempt.old, attempt.new, attempt.tried)
        else {
            return false;
        };
        // Finding out whether there is another order costs more than the choice point.
        self.keep_choice(attempt);
        self.take_order(attempt, pattern, &conflations)
    }

    #[inline(always)]
    fn take_order(
        &mut self,
        attempt: Attempt,
        pattern: u32,
        conflations: &[(RouteId, RouteId)],
    ) -> bool {
        self.store.set(attempt.cell.0, Value::object(pattern).0);
        conflations.is_empty() || self.share_positions(attempt, conflations)
    }

    #[inline(never)]
    fn share_positions(&mut self, attempt: Attempt, conflations: &[(RouteId, RouteId)]) -> bool {
        let scope = match attempt.site {
            NO_SITE => self.scope_around(attempt.cell),
            site => self.site_scope(&self.tables.patterns[site.index()].route),
        };
        conflations.iter().rev().all(|&(left, right)| {
            let (left, right) = (self.route_cell(scope, left), self.route_cell(scope, right));
            self.store.has_room() && self.in_time() && self.conflate_cells(left, right)
        })
    }

    /// A merge cannot leave a choice point, so it puts off patterns that need one.
    pub(crate) fn merge_patterns(&mut self, cell: Cell, old: u32, new: u32) -> Option<u32> {
        if self.are_same_pattern(old, new) {
            return Some(old);
        }
        let (pattern, conflations) = self.order(old, new, 0)?;
        if conflations.is_empty() && self.orders.next_order().is_none() {
            return self.account_for_orders().map(|()| pattern);
        }
        let store = self.store;
        let pending = store.record([cell.0, new, store.get(register::PENDING_PATTERNS)]);
        store.set(register::PENDING_PATTERNS, pending);
        Some(old)
    }

    /// Takes up a unification that a merge put off, if there is one.
    #[inline(always)]
    pub(crate) fn pending_pattern(&mut self) -> Option<Label> {
        let pending = self.store.get(register::PENDING_PATTERNS);
        (pending != 0).then(|| self.take_up_pattern(pending))
    }

    #[cold]
    fn take_up_pattern(&mut self, pending: u32) -> Label {
        let store = self.store;
        let [cell, new, older] = store.read(pending);
        store.set(register::PENDING_PATTERNS, older);
        let (cell, value) = store.follow(Cell(cell));
        let Node::Object(old) = value.node() else { return Label::DONE };
        let attempt =
            Attempt { cell, old, new, tried: 0, site: NO_SITE, frame: 0, next: Label::DONE };
        if self.try_order(attempt) { Label::DONE } else { Label::FAIL }
    }

    /// A scope for the row that has the pattern in `cell`. How it was reached is not known.
    fn scope_around(&mut self, cell: Cell) -> Scope {
        let row = self.store.row_of(cell, Row::UNBOUND);
        self.descend(self.root, AttrId::PATTERN, row)
    }
}
