//! Looks over a solution: what its patterns list and leave out, and where its parts came from.

use std::collections::VecDeque;

use fufcc_frontend::letters::fold;
use fufcc_frontend::source::Span;
use fufcc_runtime::fuf::Machine;
use fufcc_runtime::fuf::inspect::Content;
use fufcc_runtime::fuf::tables::{Climb, Origin, Route};
use fufcc_runtime::fuf::value::{AtomId, AttrId, Row};
use hashbrown::{HashMap, HashSet};

use super::conflict::{Side, path_text};
use super::notes::{Demand, Note};
use super::observer::{Event, Journal, Listener};
use super::origin::InputCells;
use super::outline::Outline;

/// No more constituents, or patterns, are looked at.
const MOST_PARTS: usize = 1_000;
/// The most strings in place of constituents that are traced back to the input.
const MOST_BARE_WORDS: usize = 20;

/// A constituent that is spoken.
pub struct Part {
    /// `{subject head}`
    pub path: String,
    /// The feature of the input that is this FD, or else the nearest one around it.
    pub feature: usize,
    /// The grammar's branch for its category. `None` if it has none, or never met the grammar.
    pub branch: Option<Span>,
    /// The grammar's patterns for it, each with its text.
    pub patterns: Vec<(Span, String)>,
    /// The items of its pattern that have no value.
    pub unfilled: Vec<String>,
    /// The features of the input that fill an item with a string, which no pattern can speak.
    pub bare_words: Vec<usize>,
    /// Its attributes that have a category or a word, and that no pattern lists.
    pub unspoken: Vec<String>,
    /// The `lex` of each of those that has one, in lower case.
    pub words: HashMap<String, String>,
}

/// Waits for the last pause of a search that is known to succeed.
pub struct Survey {
    outline: Outline,
    cells: InputCells,
    clock: u64,
    /// The paths that [`marked`](Self::marked) is to describe.
    marks: Vec<Vec<String>>,
    pub marked: Vec<Part>,
    /// Those that have a pattern.
    pub phrases: Vec<Part>,
}

impl Listener for Survey {
    fn hear(&mut self, event: Event, journal: &Journal, machine: &mut Machine) {
        match event {
            Event::Started => self.cells = InputCells::new(&self.outline, machine),
            Event::Paused if journal.clock == self.clock => self.look(journal, machine),
            _ => {}
        }
    }
}

impl Survey {
    pub fn new(outline: Outline, clock: u64, marks: Vec<Vec<String>>) -> Self {
        let (cells, marked, phrases) = Default::default();
        Self { outline, cells, clock, marks, marked, phrases }
    }

    fn look(&mut self, journal: &Journal, machine: &mut Machine) {
        let (phrases, spoken) = walk(machine);
        let mut view = View::new(&self.cells, journal, spoken, machine);
        let marked = self.marks.iter().map(|names| {
            let path = names.iter().map(|name| machine.attribute_named(name.trim_matches('|')));
            let path = path.collect();
            view.part(&Side::along(machine, path), machine)
        });
        self.marked = marked.collect();
        self.phrases = phrases.iter().map(|side| view.part(side, machine)).collect();
    }
}

/// The spoken constituents that have a pattern, and the rows of all that patterns list.
fn walk(machine: &mut Machine) -> (Vec<Side>, HashSet<Row>) {
    let mut pending = VecDeque::from([Side::along(machine, Vec::new())]);
    let (mut phrases, mut spoken) = (Vec::new(), HashSet::new());
    while let Some(side) = pending.pop_front() {
        let Content::Structure(row) = side.content() else { continue };
        if spoken.insert(row)
            && phrases.len() < MOST_PARTS
            && !has(machine, row, "gap")
            && let Some(routes) = machine.pattern_routes(row)
        {
            pending.extend(routes.iter().map(|route| follow(&side, route, machine)));
            phrases.push(side);
        }
    }
    (phrases, spoken)
}

fn has(machine: &mut Machine, row: Row, attribute: &str) -> bool {
    let attr = machine.attribute_named(attribute);
    matches!(machine.spot(row, attr).content, Content::Atom(atom) if atom != AtomId::NONE)
}

fn follow(from: &Side, route: &Route, machine: &Machine) -> Side {
    let Origin::Climb(climbs) = &route.origin else {
        return Side::along(machine, route.attrs.clone());
    };
    let mut path = from.path.clone();
    let is = |attr: &AttrId, name| machine.attribute_text(*attr) == name;
    for &climb in climbs {
        let leaves_car = climb == Climb::OutOfList && path.pop_if(|it| is(it, "car")).is_some();
        if leaves_car || climb == Climb::OutOfCdrs {
            while path.pop_if(|it| is(it, "cdr")).is_some() {}
        }
        path.pop();
    }
    Side::along(machine, [&path[..], &route.attrs].concat())
}

/// What the input and the journal tell of each row.
struct View<'v> {
    cells: &'v InputCells,
    journal: &'v Journal<'v>,
    spoken: HashSet<Row>,
    features: HashMap<Row, usize>,
    branches: HashMap<Row, Span>,
    patterns: HashMap<Row, Vec<(Span, String)>>,
    bare_words: usize,
}

impl<'v> View<'v> {
    fn new(
        cells: &'v InputCells,
        journal: &'v Journal,
        spoken: HashSet<Row>,
        machine: &Machine,
    ) -> Self {
        let (features, branches, patterns, bare_words) = Default::default();
        let mut view = Self { cells, journal, spoken, features, branches, patterns, bare_words };
        for (at, spot) in cells.spots(machine).into_iter().enumerate() {
            if let Some(Content::Structure(row)) = spot.map(|spot| spot.content) {
                view.features.entry(row).or_insert(at);
            }
        }
        let mut left = 4 * MOST_PARTS;
        for entry in 0..journal.entries.len() {
            left -= usize::from(view.read(entry, machine));
            if left == 0 {
                break;
            }
        }
        view
    }

    /// Whether the entry is a pattern, or a branch of an outermost alt.
    fn read(&mut self, entry: usize, machine: &Machine) -> bool {
        let journal = self.journal;
        let side = |route| Side::at(machine, journal.entries[entry].scope, route);
        match (journal.note(entry), journal.branch(entry)) {
            (Note::Goal(Demand::Object(route, record)), _)
                if route.attrs.last() == Some(&AttrId::PATTERN) =>
            {
                let patterns = self.patterns.entry(side(route).spot.arc.0).or_default();
                patterns.push((journal.span(entry), machine.object_text(*record)));
            }
            (_, Some((alt, index))) if journal.branches(entry - 1).next().is_none() => {
                if let Content::Structure(row) = side(&Route::default()).content() {
                    self.branches.entry(row).or_insert(alt.branches[index].0);
                }
            }
            _ => return false,
        }
        true
    }

    fn part(&mut self, side: &Side, machine: &mut Machine) -> Part {
        let row_of = |content| if let Content::Structure(row) = content { Some(row) } else { None };
        let rows = side.path.iter().scan(row_of(machine.root_spot().content), |row, &attr| {
            *row = row_of(machine.spot((*row)?, attr).content);
            *row
        });
        let feature = rows.filter_map(|row| self.features.get(&row)).last();
        let mut part = Part {
            path: path_text(machine, side.path.iter().rev().copied()),
            feature: feature.copied().unwrap_or(0),
            branch: None,
            patterns: Vec::new(),
            unfilled: Vec::new(),
            bare_words: Vec::new(),
            unspoken: Vec::new(),
            words: HashMap::new(),
        };
        let Some(row) = row_of(side.content()) else { return part };
        part.branch = self.branches.get(&row).copied();
        part.patterns = self.patterns.get(&row).cloned().unwrap_or_default();
        for route in machine.pattern_routes(row).unwrap_or_default() {
            let item = follow(side, &route, machine);
            match item.content() {
                Content::Atom(atom) if machine.atom_text(atom).starts_with('"') => {
                    self.bare_words += 1;
                    if self.bare_words <= MOST_BARE_WORDS {
                        let origin = self.cells.origin(item.spot, self.journal, machine);
                        part.bare_words.extend(origin.feature);
                    }
                }
                Content::Unbound | Content::Closed if route.origin == Origin::default() => {
                    part.unfilled.extend(route.attrs.first().map(|&it| machine.attribute_text(it)));
                }
                _ => {}
            }
        }
        let cat = machine.attribute_text(AttrId::CAT);
        for attr in machine.attributes(row) {
            if let Content::Structure(child) = machine.spot(row, attr).content
                && !self.spoken.contains(&child)
                && (has(machine, child, &cat) || has(machine, child, "lex"))
            {
                let (name, lex) = (machine.attribute_text(attr), machine.attribute_named("lex"));
                if let Content::Atom(word) = machine.spot(child, lex).content {
                    let word = fold(machine.atom_text(word).trim_matches('"'));
                    part.words.insert(name.clone(), word);
                }
                part.unspoken.push(name);
            }
        }
        part
    }
}
