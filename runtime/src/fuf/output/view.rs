//! The unified graph, as the linearizer and the printer see it.

use hashbrown::HashMap;

use super::linearizer::graph::{self, AtomKind, Graph};
use super::linearizer::vocabulary::{Feature, Word};
use crate::fuf::grammar::FufGrammar;
use crate::fuf::graph::arena::Store;
use crate::fuf::layout::{TRAIL_ENTRY, choice, register};
use crate::fuf::search::machine::Machine;
use crate::fuf::search::scope::Scope;
use crate::fuf::value::{AtomId, AttrId, Cell, Node, Row, Value};

/// When each cell was bound. Rows do not record it, but the trail and the templates tell.
pub(crate) struct ArcOrder(HashMap<Cell, u32>);

impl ArcOrder {
    pub fn new(machine: &Machine) -> Self {
        Self::of(machine, &|_| true)
    }

    /// Knows only the cells that are wanted. That is also asked of other words on the trail.
    pub fn of(machine: &Machine, is_wanted: &dyn Fn(Cell) -> bool) -> Self {
        let (store, mut times) = (machine.store, HashMap::with_capacity(256));
        for (row, attrs) in store.built_rows() {
            let cells = attrs.map(|attr| row.cell(attr)).zip(0..);
            times.extend(cells.filter(|&(cell, _)| is_wanted(cell)));
        }
        let trail = store.get(machine.arena.bottom + choice::TOPS)..store.get(register::TRAIL);
        for entry in trail.step_by(TRAIL_ENTRY as usize) {
            let [address, old] = store.read(entry);
            if Value(old).is_unbound() && is_wanted(Cell(address)) {
                times.insert(Cell(address), entry);
            }
        }
        Self(times)
    }

    /// The arcs of `row` that its `fset` allows, in order of creation. A link may lead to one that
    /// is unbound, so those come too, first.
    pub fn arcs(&self, machine: &Machine, row: Row) -> Vec<(AttrId, Cell)> {
        self.some_arcs(machine, row, &|_| true)
    }

    /// The same, for the arcs whose cells are wanted.
    pub fn some_arcs(
        &self,
        machine: &Machine,
        row: Row,
        is_wanted: &dyn Fn(Cell) -> bool,
    ) -> Vec<(AttrId, Cell)> {
        let (store, mut arcs) = (machine.store, Vec::new());
        store.each_cell(row, |attr, cell| {
            if is_wanted(cell) && !store.closes(store.closed_set(row), attr) {
                arcs.push((attr, cell));
            }
        });
        if arcs.len() > 1 {
            crate::sort::by_number(&mut arcs, |(_, cell)| {
                self.0.get(cell).map_or(0, |time| time + 1)
            });
        }
        arcs
    }
}

/// Whether a cell is plainly unbound or `none`. Given the union of several cells, whether all are.
#[inline(always)]
fn is_unbound_or_none(bits: u32) -> bool {
    const { assert!(Value::UNBOUND.0 == 0 && Value::NONE.0.is_power_of_two()) };
    bits & !Value::NONE.0 == 0
}

/// A live row, and the way to it. The way is true only if the view [keeps ways](Tracking::Kept).
pub(crate) type Position = (Row, Scope);

/// Whether a view knows the way to each constituent. Only a pattern that climbs needs it.
#[derive(Clone, Copy, PartialEq)]
enum Tracking {
    Kept,
    /// They are done without, for so many more patterns.
    Spared(usize),
    /// They were needed after all, so what has been said is worthless.
    Missed,
}

/// This bounds the work that may have to be done again.
const PATTERNS_ON_TRIAL: usize = 1000;

pub(crate) struct View<'v, 'g> {
    machine: &'v mut Machine<'g>,
    store: Store,
    grammar: &'g FufGrammar<'g>,
    ways: Tracking,
    order: Option<ArcOrder>,
    /// For so many more rows, it is quicker to find the order of just their own arcs.
    single_orders: u32,
    /// What `arcs` may still list. Tags that share their attributes are far larger than the graph.
    bytes_left: Option<usize>,
}

impl<'v, 'g> View<'v, 'g> {
    pub fn new(machine: &'v mut Machine<'g>) -> Self {
        let (store, grammar) = (machine.store, machine.names.grammar);
        let bytes_left = Some(machine.settings.output_limits.bytes);
        let ways =
            if machine.names.may_climb() { Tracking::Kept } else { Tracking::Spared(usize::MAX) };
        Self { machine, store, grammar, ways, order: None, single_orders: 8, bytes_left }
    }

    /// A view that bets on meeting no pattern that climbs.
    #[inline]
    pub fn on_trial(machine: &'v mut Machine<'g>) -> Self {
        let mut view = Self::new(machine);
        if view.ways == Tracking::Kept {
            view.ways = Tracking::Spared(PATTERNS_ON_TRIAL);
        }
        view
    }

    /// Whether the bet is lost.
    pub fn has_missed_ways(&self) -> bool {
        self.ways == Tracking::Missed
    }

    #[inline(never)]
    fn push_items(&mut self, pattern: u32, position: Position, out: &mut Vec<Position>) {
        match self.ways {
            _ if !self.machine.in_time() => {}
            Tracking::Spared(left @ 1..) => {
                let outcome = self.machine.items(pattern, position, out);
                self.ways = outcome.map_or(Tracking::Missed, |()| Tracking::Spared(left - 1));
            }
            Tracking::Kept => self.machine.items_with_ways(pattern, position, out),
            _ => self.ways = Tracking::Missed,
        }
    }

    /// The value of `feature`, where `none` may be unbound.
    #[inline(always)]
    fn given(&self, row: Row, feature: Feature) -> Value {
        match self.direct_cell(row, feature) {
            Some(cell) => self.store.resolve(self.store.raw(cell)),
            None => self.peek(row, feature),
        }
    }

    #[inline(never)]
    fn is_under_any(&self, atom: AtomId, word: Word) -> bool {
        let (atom, bound) = (self.machine.names.canonical(atom), self.grammar.words[word as usize]);
        self.grammar.tables.atoms.under(atom, bound, false).is_some()
    }

    #[inline(always)]
    fn direct_cell(&self, row: Row, feature: Feature) -> Option<Cell> {
        if feature == Feature::Cat {
            return Some(row.cell(AttrId::CAT));
        }
        let attr = self.grammar.features[feature as usize];
        (attr.0 < self.grammar.tables.direct_attributes).then(|| row.cell(attr))
    }

    pub fn is_overfull(&self) -> bool {
        self.bytes_left.is_none()
    }

    fn ordered_arcs(&mut self, row: Row) -> Vec<(AttrId, Cell)> {
        let machine = &*self.machine;
        let Some(left) = self.single_orders.checked_sub(1) else {
            return self.order.get_or_insert_with(|| ArcOrder::new(machine)).arcs(machine, row);
        };
        self.single_orders = left;
        let (mut first, mut last) = (u32::MAX, 0);
        self.store.each_cell(row, |_, cell| (first, last) = (first.min(cell.0), last.max(cell.0)));
        let order = match first < last {
            true => ArcOrder::of(machine, &|cell| (first..=last).contains(&cell.0)),
            false => ArcOrder(HashMap::new()),
        };
        order.arcs(machine, row)
    }

    #[inline(never)]
    fn peek(&self, row: Row, feature: Feature) -> Value {
        self.store.peek(row, self.grammar.features[feature as usize])
    }

    #[inline(always)]
    fn value(value: Value) -> graph::Value<Self> {
        match value.node() {
            Node::Atom(AtomId::NONE) => graph::Value::None,
            Node::Atom(atom) => graph::Value::Atom(atom),
            Node::Row(row) => graph::Value::Node(row),
            Node::Unbound | Node::Object(_) => graph::Value::Unbound,
        }
    }
}

impl Graph for View<'_, '_> {
    type Node = Row;
    type Position = Position;
    type Atom = AtomId;

    fn root(&mut self) -> Option<Position> {
        let row = self.machine.root_row();
        row.is_real().then_some((row, self.machine.root))
    }

    #[inline(always)]
    fn node(&self, (row, _): Position) -> Row {
        row
    }

    #[inline(always)]
    fn get(&self, node: Row, feature: Feature) -> graph::Value<Self> {
        Self::value(self.peek(node, feature))
    }

    /// This need not ask what an `fset` has closed.
    #[inline(always)]
    fn get_given(&self, node: Row, feature: Feature) -> graph::Value<Self> {
        Self::value(self.given(node, feature))
    }

    #[inline(always)]
    fn word_of(&self, node: Row, feature: Feature) -> Option<Word> {
        self.machine.names.facts_of(self.given(node, feature)).word
    }

    #[inline(always)]
    fn is_unmarked(&self, node: Row) -> bool {
        self.grammar.first_mark.is_some_and(|first| {
            let marks: [u32; Feature::MARKS.len()] = self.store.read(node.cell(first).0);
            is_unbound_or_none(marks.into_iter().fold(0, |all, mark| all | mark))
        })
    }

    fn pattern(&mut self, position: Position, out: &mut Vec<Position>) -> bool {
        let start = out.len();
        let has_pattern = self.reversed_pattern(position, out);
        out[start..].reverse();
        has_pattern
    }

    #[inline(always)]
    fn reversed_pattern(&mut self, position: Position, out: &mut Vec<Position>) -> bool {
        if self.store.raw(position.0.cell(AttrId::PATTERN)) == Value::UNBOUND {
            return false;
        }
        let pattern = self.machine.special(position.0, AttrId::PATTERN);
        pattern.inspect(|&pattern| self.push_items(pattern, position, out)).is_some()
    }

    fn arcs(&mut self, node: Row) -> Vec<(String, graph::Value<Self>)> {
        let Some(left) = self.bytes_left.filter(|_| self.machine.in_time()) else {
            return Vec::new();
        };
        let (arcs, machine) = (self.ordered_arcs(node), &*self.machine);
        let named = arcs.into_iter().map(|(attr, cell)| {
            (
                machine.names.attribute_name(attr).to_owned(),
                Self::value(machine.store.follow(cell).1),
            )
        });
        let arcs: Vec<_> =
            named.filter(|(_, value)| !matches!(value, graph::Value::Unbound)).collect();
        self.bytes_left = arcs.iter().try_fold(left, |left, arc| {
            let text =
                if let graph::Value::Atom(atom) = arc.1 { machine.names.text(atom) } else { "" };
            left.checked_sub(size_of_val(arc) + arc.0.len() + text.len())
        });
        if self.is_overfull() { Vec::new() } else { arcs }
    }

    #[inline(always)]
    fn kind(&self, atom: AtomId) -> AtomKind {
        self.machine.names.kind(atom)
    }

    #[inline(always)]
    fn text(&self, atom: AtomId) -> &str {
        self.machine.names.text(atom)
    }

    #[inline(always)]
    fn word(&self, atom: AtomId) -> Option<Word> {
        self.machine.names.facts(atom).word
    }

    #[inline(always)]
    fn is_under(&self, atom: AtomId, word: Word) -> bool {
        match Word::BOUNDS.iter().position(|&bound| bound == word) {
            Some(bit) => self.machine.names.facts(atom).bounds >> bit & 1 != 0,
            None => self.is_under_any(atom, word),
        }
    }

    #[inline(always)]
    fn category(&self, atom: AtomId) -> Option<Word> {
        self.machine.names.facts(atom).category
    }

    fn is_not_unified(&self, atom: AtomId) -> bool {
        self.machine.names.facts(atom).not_unified
    }
}
