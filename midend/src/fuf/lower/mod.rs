//! Goals to M3 code.
//!
//! The row of a place is saved in a slot when it is first entered. A saved row stays good, since
//! one that is merged away leads on to its survivor, so later goals start from the nearest slot.

mod alts;
mod expr;
mod notes;
mod table;

use std::path::Path;

use fufcc_frontend::fuf::tree::Name;
use fufcc_frontend::source::{FileId, Sources, Span};
use fufcc_runtime::fuf::tables::{
    Access, CallbackSite, PatternSite, Route, Template, TemplateLinks, TemplateRow,
};
use fufcc_runtime::fuf::template::used_set;
use fufcc_runtime::fuf::value::{AtomId, AttrId, Label, SiteId, Slot};
use indexmap::IndexMap;

use super::constants::Constants;
use super::debug::notes::{Note, Notes};
use super::goal::{Expansion, Fresh, Goal, GoalKind, Leaf};
use super::m3::{Block, Exit, Instruction, Module, Op, RowAttr};
use super::place::{Place, Places};
use super::slots::Scopes;
use crate::passes::{Pass, Passes};
use crate::scoped::{self, Changes, Scoped};

/// The code, its labels in the order of the text, and its provisional slots.
pub fn lower(
    grammar: Expansion,
    sources: &Sources,
    passes: Passes,
) -> (Module, Vec<Label>, Scopes) {
    let mut lowering = Lowering {
        places: grammar.places,
        constants: grammar.constants,
        sources,
        passes,
        blocks: Vec::new(),
        order: Vec::new(),
        current: Label::FAIL,
        saved: Scoped::default(),
        scopes: Scopes::default(),
        scope: 0,
        span: grammar.goals.first().map(|goal| goal.span),
        alt: None,
        notes: grammar.is_observed.then(Notes::default),
        alt_site: 0,
        cursor: Slot::CONSTITUENT,
    };
    lowering.saved.set(Place::CONSTITUENT, Slot::CONSTITUENT);
    let entry = lowering.label();
    lowering.begin(entry);
    lowering.note(Note::Constituent);
    lowering.conjunction(grammar.goals);
    lowering.end(Exit::Goto(Label::DONE));
    let notes = lowering.notes.take().unwrap_or_default();
    let Lowering { constants: Constants { mut tables, .. }, blocks, order, scopes, .. } = lowering;
    tables.entry = entry;
    (
        Module { tables, blocks, outer_branches: scopes.outer_conjunctions(), passes, notes },
        order,
        scopes,
    )
}

struct Lowering<'a> {
    places: Places,
    constants: Constants,
    sources: &'a Sources,
    passes: Passes,
    blocks: Vec<Block>,
    order: Vec<Label>,
    current: Label,
    saved: Scoped<Place, Slot>,
    scopes: Scopes,
    scope: usize,
    span: Option<Span>,
    alt: Option<Name>,
    notes: Option<Notes>,
    /// The innermost alt, among those of `notes`.
    alt_site: usize,
    /// The slots of the innermost table.
    cursor: Slot,
}

/// Adds a site to one of the tables.
fn add_site<T>(sites: &mut Vec<T>, site: T) -> SiteId {
    sites.push(site);
    SiteId(sites.len() as u32 - 1)
}

impl Lowering<'_> {
    fn label(&mut self) -> Label {
        self.blocks.push(Block {
            instructions: Vec::new(),
            exit: Exit::Goto(Label::FAIL),
            alt: None,
            line: 0,
            branch: 0,
        });
        Label(self.blocks.len() as u32 - 1)
    }

    fn begin(&mut self, label: Label) {
        self.order.push(label);
        self.current = label;
        let block = &mut self.blocks[label.index()];
        block.branch = self.scope;
        (block.alt, block.line) =
            (self.alt.clone(), self.span.map_or(0, |span| self.sources.line(span) as u32));
    }

    fn emit(&mut self, op: Op) {
        let instruction = Instruction { op, span: self.span.unwrap_or_default() };
        self.blocks[self.current.index()].instructions.push(instruction);
    }

    fn end(&mut self, exit: Exit) {
        self.blocks[self.current.index()].exit = exit;
    }

    /// Ends the block with an exit that goes on at a new one.
    fn go_on(&mut self, exit: impl FnOnce(Label) -> Exit) {
        let next = self.label();
        self.end(exit(next));
        self.begin(next);
    }

    fn fall_into(&mut self, label: Label) {
        self.end(Exit::Goto(label));
        self.begin(label);
    }

    fn slot(&mut self) -> Slot {
        self.scopes.add_slot(self.scope, 1)
    }

    /// For a message at run time. An absolute path would tie the program to where it was built,
    /// so it is given from the first source's folder, or else as the file's name alone.
    fn source_place(&self) -> String {
        self.span.map_or_else(String::new, |span| {
            let [first, mut file] =
                [FileId(0), span.file].map(|id| Path::new(self.sources.name(id)));
            if file.has_root() {
                let folder = first.parent().filter(|folder| folder.has_root());
                let below = folder.and_then(|folder| file.strip_prefix(folder).ok());
                let below = below.filter(|below| !below.starts_with(".."));
                file = below.or(file.file_name().map(Path::new)).unwrap_or(file);
            }
            format!("{}:{}", file.display(), self.sources.line(span))
        })
    }

    /// The nearest saved row at or above `place`, and the places below it, from the top down.
    fn nearest(&mut self, place: Place) -> (Slot, Vec<Place>) {
        let (mut below, mut above) = (Vec::new(), place);
        let slot = loop {
            match (self.saved.get(above), self.places.arc(above)) {
                (Some(&slot), _) => break slot,
                (None, Some((parent, _))) => below.push(std::mem::replace(&mut above, parent)),
                (None, None) => {
                    let (to, route) = (self.slot(), self.constants.route(self.places.route(above)));
                    self.emit(Op::Origin { to, route });
                    self.saved.set(above, to);
                    break to;
                }
            }
        };
        below.reverse();
        (slot, below)
    }

    /// For a test, which makes no rows.
    fn access(&mut self, place: Place) -> Access {
        let (row, attr) = self.places.cell(place);
        let (from, below) = self.nearest(row);
        let attrs = below.into_iter().map(|place| self.places.cell(place).1);
        Access { from, attrs: attrs.chain((attr != AttrId::OWN).then_some(attr)).collect() }
    }

    fn row(&mut self, place: Place) -> Slot {
        let (from, below) = self.nearest(place);
        let mut steps = Vec::new();
        for place in below {
            let slot = self.slot();
            steps.push((self.places.cell(place).1, slot));
            if self.passes.has(Pass::Prefixes) {
                self.saved.set(place, slot);
            }
        }
        let Some(&(_, last)) = steps.last() else { return from };
        self.emit(Op::Enter { from, steps });
        last
    }

    fn arc(&mut self, place: Place) -> RowAttr {
        let (row, attr) = self.places.cell(place);
        RowAttr { row: self.row(row), attr }
    }

    fn classify(&mut self, places: &[Place]) {
        if let Some(op) = self.classification(places) {
            self.emit(op);
        }
    }

    /// Says which bk-classes a failure at these places has: for each, those of its last classified
    /// attribute. If the text shows none, they are inherited from above the last place.
    fn classification(&mut self, places: &[Place]) -> Option<Op> {
        let classes = &self.constants.tables.bk_classes;
        if classes.is_empty() {
            return None;
        }
        let of = |&place: &Place| {
            let arcs = self.places.upwards(place).filter_map(|above| self.places.arc(above));
            arcs.map(|(_, attr)| classes[attr.index()]).find(|&bits| bits != 0)
        };
        let op =
            match (places.iter().filter_map(of).reduce(|one, other| one | other), places.last()) {
                (None, Some(&place)) => Op::InheritClasses(
                    self.constants.route(Route { attrs: Vec::new(), ..self.places.route(place) }),
                ),
                (bits, _) => Op::Classes(bits.unwrap_or(0)),
            };
        Some(op)
    }

    /// False if the end of the goals cannot be reached.
    fn conjunction(&mut self, goals: impl IntoIterator<Item = Goal>) -> bool {
        goals.into_iter().all(|goal| self.goal(goal))
    }

    fn goal(&mut self, goal: Goal) -> bool {
        self.span = Some(goal.span);
        self.note_goal(&goal.kind);
        match goal.kind {
            GoalKind::Leaf(place, leaf) => {
                self.classify(&[place]);
                let op = match leaf {
                    Leaf::Atom(atom) => Op::Unify(self.arc(place), atom),
                    Leaf::Any => Op::Unify(self.arc(place), AtomId::ANY),
                    Leaf::Admits(atom) => Op::Admits(self.access(place), atom),
                    Leaf::Given => Op::Given(self.access(place)),
                    Leaf::Under(bound, strict) => Op::Under(self.access(place), bound, strict),
                };
                self.emit(op);
            }
            GoalKind::Conflate(left, right) => {
                self.classify(&[left, right]);
                let op = Op::Conflate(self.arc(left), self.arc(right));
                self.emit(op);
            }
            GoalKind::Fset(place, set) => {
                self.classify(&[place]);
                let row = self.row(place);
                self.emit(Op::Close(row, set));
            }
            GoalKind::Object(place, object) => {
                self.classify(&[place]);
                let arc = self.arc(place);
                self.emit(Op::Object(arc, object));
            }
            GoalKind::Pattern(fd, pattern) => {
                self.classify(&[fd]);
                let (row, route) = (self.row(fd), self.places.route(fd));
                let site =
                    add_site(&mut self.constants.tables.patterns, PatternSite { pattern, route });
                self.go_on(|next| Exit::Pattern { row, site, next });
            }
            GoalKind::External(place, function) => {
                self.classify(&[place]);
                let (function, route) = (function.to_string(), self.places.route(place));
                let site = CallbackSite { function, route, place: self.source_place() };
                let site = add_site(&mut self.constants.tables.callbacks, site);
                self.go_on(|next| Exit::External { site, next });
            }
            GoalKind::Control(place, expr) => {
                self.classify(&[place]);
                self.control(expr);
            }
            GoalKind::Test(place, expr) => {
                self.classify(&[place]);
                self.deferred_test(expr);
            }
            GoalKind::Flag(_) => {}
            GoalKind::Wake => {
                self.go_on(Exit::Goto);
                self.go_on(|next| Exit::Wake { next });
            }
            GoalKind::Alt(alt) => return self.alt(*alt),
            GoalKind::Fresh(fresh) => self.fresh(*fresh),
            GoalKind::Facts(run) => self.emit(Op::Facts { cursor: self.cursor, run }),
            GoalKind::Fail => {
                self.classify(&[]);
                self.go_on(|_| Exit::Goto(Label::FAIL));
                return false;
            }
        }
        true
    }

    /// Lowers code that is only sometimes run, and returns the rows that it saved.
    fn apart<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> (T, Changes<Place, Slot>) {
        let mark = self.saved.mark();
        (lower(self), self.saved.rewind(mark))
    }

    /// Keeps the rows that every way here has saved.
    fn join(&mut self, ways: &[Changes<Place, Slot>]) {
        for (place, slots) in scoped::common(ways) {
            let joined = self.scopes.join(self.scope, slots.into_iter().copied());
            self.saved.set(place, joined);
        }
    }

    fn fresh(&mut self, fresh: Fresh) {
        let at = self.arc(fresh.place);
        let mut rows = Vec::new();
        for row in fresh.rows {
            let mut pairs: IndexMap<Slot, Vec<_>> = IndexMap::new();
            for (attr, place) in row.links {
                let target = self.arc(place);
                pairs.entry(target.row).or_default().push((attr, target.attr));
            }
            let links = pairs.into_iter().map(|(to, pairs)| {
                let targets: Vec<_> = pairs.iter().map(|pair| pair.1).collect();
                TemplateLinks { to, targets: self.constants.record(used_set(&targets)), pairs }
            });
            let (links, used) = (links.collect(), self.constants.record(used_set(&row.attrs)));
            rows.push(TemplateRow {
                parent: row.parent,
                closed: row.closed,
                used,
                atoms: row.atoms,
                links,
            });
        }
        let site = add_site(&mut self.constants.tables.templates, Template { rows });
        let (to, then) = (self.slot(), self.label());
        self.go_on(|otherwise| Exit::Build { at, site, to, then, otherwise });
        let (_, saved) = self.apart(|lowering| lowering.conjunction(fresh.otherwise));
        self.fall_into(then);
        self.join(&[[(fresh.place, to)].into_iter().collect(), saved]);
    }
}
