//! A table: its records among the statics, and the code that chooses an entry.

use fufcc_runtime::fuf::layout::WORD;
use fufcc_runtime::fuf::table::{SECTION, bucket, cursor, entry, step, way};
use fufcc_runtime::fuf::value::{AtomId, Label, Value};
use hashbrown::HashMap;

use super::Lowering;
use super::alts::Entries;
use crate::fuf::decide;
use crate::fuf::m3::{Exit, Op};
use crate::fuf::place::Place;
use crate::fuf::table::{Column, Fact, Table};

impl Lowering<'_> {
    /// Returns the label at which the table enters each of its `shapes`.
    pub(super) fn table(&mut self, table: &Table, shapes: usize, classes: u32) -> Entries {
        let first_row = table.columns.first().map(|column| self.places.cell(column.place).0);
        let first_row = first_row.unwrap_or(Place::CONSTITUENT);
        let (base, below) = self.nearest(first_row);
        let base_place = self.places.upwards(first_row).nth(below.len()).expect("it is above");
        let mut writer =
            Writer { lowering: self, base: base_place, ways: HashMap::new(), most_steps: 0 };
        let (address, most_steps) = (writer.table(table), writer.most_steps);

        let shapes: Vec<_> = (0..shapes).map(|_| self.label()).collect();
        let entries = shapes.iter().enumerate();
        let entries = entries.map(|(branch, &label)| (decide::Entry { branch, skip: 0 }, label));
        let (entries, choose) = (entries.collect(), self.label());
        let section = table.section.map(|number| (self.cursor, entry::SECTIONS + number * SECTION));
        let cursor = self.scopes.add_slot(self.scope, cursor::SLOTS);
        self.cursor = cursor;
        self.emit(Op::Constant(cursor, Value::UNBOUND));
        self.emit(Op::Try(choose, classes));
        self.fall_into(choose);
        self.go_on(|otherwise| Exit::Table {
            address,
            section,
            cursor,
            base,
            most_steps,
            shapes,
            otherwise,
        });
        self.classify(&[]);
        self.end(Exit::Goto(Label::FAIL));
        entries
    }
}

/// Writes the records of one table. The runtime's `table` describes them.
struct Writer<'w, 'l> {
    lowering: &'w mut Lowering<'l>,
    base: Place,
    /// The address of the way to each row, and its length.
    ways: HashMap<Place, (u32, u32)>,
    /// The most steps that an entry's facts take, each of which may make a row.
    most_steps: u32,
}

/// What the facts of one entry have come to so far.
struct Draft {
    /// Its sections, and then its atoms.
    own: Vec<u32>,
    steps_taken: u32,
    /// The words of the present run.
    run: Vec<u32>,
    /// The row that the run is in, unless it has only looked at it.
    row: Option<Place>,
}

fn list(words: impl ExactSizeIterator<Item = u32>) -> impl Iterator<Item = u32> {
    [words.len() as u32].into_iter().chain(words)
}

impl Writer<'_, '_> {
    fn add(&mut self, words: &[u32]) -> u32 {
        self.lowering.constants.tables.add_static(words)
    }

    /// As `add`, for a record that may well be there already.
    fn share(&mut self, words: impl IntoIterator<Item = u32>) -> u32 {
        self.lowering.constants.record(words.into_iter().collect())
    }

    fn table(&mut self, table: &Table) -> u32 {
        let columns: Vec<_> = table.columns.iter().map(|column| self.column(column)).collect();
        let mut addresses = Vec::new();
        for alike in table.entries.chunk_by(|one, next| one.columns == next.columns) {
            let tested = self.share(list(alike[0].columns.iter().map(|&column| columns[column])));
            let alike_until = (addresses.len() + alike.len()) as u32;
            for entry in alike {
                let own = entry.sections.concat();
                let mut draft = Draft { own, steps_taken: 0, run: Vec::new(), row: None };
                let mut form = vec![entry.shape as u32, tested];
                form.extend(entry.runs.iter().map(|facts| self.run(facts, &mut draft)));
                let form = self.share(form);
                self.most_steps = self.most_steps.max(draft.steps_taken);
                addresses.push(self.add(&[&[form, alike_until], &draft.own[..]].concat()));
            }
        }
        let header = [0, addresses.len() as u32, table.is_exact.into()];
        self.add(&[&header, &addresses[..]].concat())
    }

    fn column(&mut self, column: &Column) -> u32 {
        let size = 2 * column.sets.len() as u32;
        let (mut addresses, mut buckets) = (Vec::new(), vec![0; size as usize + 1]);
        for set in &column.sets {
            let rest = set.rest.map_or(0, |rest| addresses[rest]);
            let header = [set.key.unwrap_or_default().0, rest, set.bounds.len() as u32 / 2];
            let address = self.add(&[&header, &set.bounds[..]].concat());
            addresses.push(address);
            if let Some(key) = set.key {
                file(&mut buckets, bucket(key, size) as usize, address);
            }
        }
        let (row, attr) = self.lowering.places.cell(column.place);
        let header = [
            self.way(row).0,
            attr.0,
            column.may_be_unbound.into(),
            column.suffices.into(),
            addresses[0],
            size,
        ];
        self.add(&[&header, &buckets[..]].concat())
    }

    fn way(&mut self, row: Place) -> (u32, u32) {
        if row == self.base {
            return (0, 0);
        }
        if let Some(&known) = self.ways.get(&row) {
            return known;
        }
        let Lowering { places, constants, .. } = &mut *self.lowering;
        let mut route = places.route(row);
        let mut attrs = std::mem::take(&mut route.attrs);
        let start = match places.upwards(row).position(|above| above == self.base) {
            Some(depth) => {
                attrs.drain(..attrs.len() - depth);
                way::FROM_BASE
            }
            None => constants.route(route).0,
        };
        let address = self.share([start].into_iter().chain(list(attrs.iter().map(|attr| attr.0))));
        *self.ways.entry(row).or_insert((address, attrs.len() as u32))
    }

    fn run(&mut self, facts: &[Fact], draft: &mut Draft) -> u32 {
        draft.run.push(entry::SECTIONS + draft.own.len() as u32 * WORD);
        draft.row = Some(self.base);
        for &fact in facts {
            match fact {
                Fact::Unify(place, atom) => self.leaf(step::UNIFY, place, atom, draft),
                Fact::Under(place, bound, false) => self.leaf(step::UNDER, place, bound, draft),
                Fact::Under(place, bound, true) => self.leaf(step::SUNDER, place, bound, draft),
                Fact::Conflate(left, right) => {
                    self.classify(&[left, right], draft);
                    self.step(step::HOLD, left, draft);
                    self.step(step::CONFLATE, right, draft);
                }
            }
        }
        draft.run.extend([step::END, 0]);
        self.lowering.constants.record(std::mem::take(&mut draft.run))
    }

    fn leaf(&mut self, kind: u32, place: Place, atom: AtomId, draft: &mut Draft) {
        self.classify(&[place], draft);
        self.step(kind, place, draft);
        draft.own.push(atom.0);
    }

    /// Moves to the row of `place`, and does a step on its attribute.
    fn step(&mut self, kind: u32, place: Place, draft: &mut Draft) {
        let (row, attr) = self.lowering.places.cell(place);
        if draft.row != Some(row) {
            let (way, length) = self.way(row);
            let is_test = matches!(kind, step::UNDER | step::SUNDER);
            draft.run.extend([if is_test { step::LOOK } else { step::ENTER }, way]);
            draft.row = (!is_test).then_some(row);
            draft.steps_taken += length;
        }
        draft.run.extend([kind, attr.0]);
        draft.steps_taken += 1;
    }

    fn classify(&mut self, places: &[Place], draft: &mut Draft) {
        match self.lowering.classification(places) {
            Some(Op::Classes(classes)) => draft.run.extend([step::CLASSES, classes]),
            Some(Op::InheritClasses(route)) => draft.run.extend([step::INHERIT_CLASSES, route.0]),
            _ => {}
        }
    }
}

/// Puts a set in the first free bucket from `home` on, and keeps a free one at the end.
fn file(buckets: &mut Vec<u32>, home: usize, set: u32) {
    let free = home + buckets[home..].iter().take_while(|&&bucket| bucket != 0).count();
    buckets[free] = set;
    if free + 1 == buckets.len() {
        buckets.push(0);
    }
}
