//! Building structure where there was none.
//!
//! Nothing can clash in a fresh row, and backtracking discards it whole, so its cells are written
//! with no checks and no trail. One record for the row lets backtracking clear them.

use super::arena::Store;
use super::layout::{self, SET_WORDS, WORD, register, row};
use super::value::{AttrId, Cell, Row, SiteId};
use crate::fuf::search::machine::Machine;
use crate::fuf::tables::TemplateLinks;
use crate::store::within;

/// The size of a built row's record: the record before it, the row, and its [`used_set`].
pub const RECORD_BYTES: u32 = 3 * WORD;

/// The record of the cells that a template fills in a row: their set, then their list.
pub fn used_set(attrs: &[AttrId]) -> Vec<u32> {
    let mut words = vec![0; SET_WORDS as usize];
    attrs.iter().for_each(|attr| words[attr.index() / 32] |= attr.bit().1);
    words.push(attrs.len() as u32);
    words.extend(attrs.iter().map(|attr| attr.0));
    words
}

impl Store {
    /// The rows that templates built, the latest first, each with what it was given.
    #[inline(always)]
    pub(crate) fn built_rows(self) -> impl Iterator<Item = (Row, impl Iterator<Item = AttrId>)> {
        let records = std::iter::successors(Some(self.get(register::BUILT)), move |&record| {
            Some(self.get(record))
        });
        records.take_while(|&record| record != 0).map(move |record| {
            let [_, row, used] = self.read(record);
            (Row(row), self.list(within(used, SET_WORDS * WORD)).map(AttrId))
        })
    }

    #[inline(always)]
    fn link_all(self, row: Row, to: Row, links: &TemplateLinks) {
        let link = |attr: AttrId, target: Cell| {
            let onward = self.raw(target);
            let link = if onward.is_link() { onward } else { target.link() };
            self.put_element(row.field(row::CELLS), attr.0, link.0);
        };
        if self.sets_meet(self.closed_set(to), links.targets) {
            return links
                .pairs
                .iter()
                .for_each(|&(attr, target)| link(attr, self.cell(to, target)));
        }
        let [used, targets] = [to.field(row::USED), links.targets].map(|set| self.bits(set));
        self.write::<{ SET_WORDS as usize }>(
            to.field(row::USED),
            std::array::from_fn(|word| used[word] | targets[word]),
        );
        links.pairs.iter().for_each(|&(attr, target)| link(attr, to.cell(target)));
    }

    /// Clears the rows whose records lie in the heap from `heap` on.
    #[inline(always)]
    pub(crate) fn erase_built_rows(self, heap: u32) {
        let mut record = self.get(register::BUILT);
        while record >= heap {
            let [earlier, row, used] = self.read(record);
            let row = Row(row);
            for attr in self.list(within(used, SET_WORDS * WORD)) {
                self.put_element(row.field(row::CELLS), attr, 0);
            }
            self.put(row.field(row::CLOSED), layout::NOTHING_CLOSED);
            self.put(row.field(row::CHILDREN), 0);
            record = earlier;
        }
        self.put(register::BUILT, record);
    }
}

impl Machine<'_> {
    /// Builds the template at `attr` and returns its row, if `attr` is unbound.
    pub fn build_template(&mut self, parent: Row, attr: AttrId, site: SiteId) -> Option<Row> {
        let store = self.store;
        let (owner, old) = store.follow(store.cell(parent, attr));
        if !old.is_unbound() {
            return None;
        }
        let (first, size) = (store.get(register::ROWS), store.get(register::ROW_SIZE));
        let frame = self.frame();
        for (index, built) in self.tables.templates[site.index()].rows.iter().enumerate() {
            let above = Row::at(first + built.parent.0 * size);
            let cell = if index == 0 { owner } else { above.cell(built.parent.1) };
            let row = store.new_row(cell);
            if index == 0 {
                self.bind(cell, old, row.value());
                store.add_child(store.row_of(cell, parent), row);
            } else {
                let children = above.field(row::CHILDREN);
                store.put(cell.0, row.0);
                store.put(row.field(row::OLDER_SIBLING), store.get(children));
                store.put(children, row.field(row::OLDER_SIBLING));
            }
            let record = store.record([store.get(register::BUILT), row.0, built.used]);
            store.put(register::BUILT, record);
            store.write(row.field(row::USED), store.bits(built.used));
            store.put(row.field(row::CLOSED), built.closed);
            for &(attr, atom) in &built.atoms {
                store.put(row.cell(attr).0, atom.value().0);
            }
            for links in &built.links {
                store.link_all(row, Row(store.get(frame + links.to.offset())), links);
            }
        }
        Some(Row::at(first))
    }
}
