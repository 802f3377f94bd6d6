//! Repairs that give a value to another attribute, or a pair to another FD.

use fufcc_frontend::letters::fold;
use indexmap::IndexSet;

use super::{Kind, MOST_CHOICES, Repair, Repairs};
use crate::fuf::debug::vocabulary::synonyms;
use crate::fuf::spelling::{is_abbreviation, share_stem, slips};

/// The most attributes, or FDs, of one sort that are offered for a feature.
const MOST_PLACES: usize = 8;

impl Repairs<'_> {
    pub(super) fn rename(&self, kind: Kind, at: usize, new: &str) -> Option<Repair> {
        let Self { case, .. } = *self;
        let edit = (case.outline.features[at].key.clone(), case.symbol(new));
        let mut wording = format!("`{new}` for `{}`", self.name(at));
        if kind == Kind::Relocate && self.parent(at) != 0 {
            wording += &format!(" in {}", case.outline.path(self.parent(at)));
        }
        (self.has_key(at) && new != self.name(at))
            .then(|| Repair::new(kind, at, edit, wording).supplying(self.parent(at), new))
    }

    /// Whether the attribute is unknown, or its value is one that only other attributes take.
    pub fn seems_misplaced(&self, at: usize) -> bool {
        let Self { case, vocabulary, .. } = *self;
        let (name, value) = (self.name(at), fold(case.leaf(at).unwrap_or_default()));
        let belongs_elsewhere = vocabulary.takes_symbols(name)
            && !vocabulary.takes(name, &value)
            && synonyms(&value).next().is_none()
            && !vocabulary.takers(&value).is_empty();
        belongs_elsewhere || !vocabulary.attributes.contains(name)
    }

    /// Other attributes for the value: those of a like name, those that take it, and, if a sentence
    /// will show whether it is heard there, those that the grammar misses or allows.
    pub fn renamings(&self, at: usize, has_words: bool) -> Vec<Repair> {
        let Self { case, vocabulary, .. } = *self;
        let (name, fd) = (self.name(at), self.parent(at));
        if name == vocabulary.cat() || !self.has_key(at) {
            return Vec::new();
        }
        let all = vocabulary.attributes.iter().copied();
        let mut names: IndexSet<_> = slips(name, all.clone()).into_iter().collect();
        names.extend(
            all.filter(|it| share_stem(name, it) || is_abbreviation(name, it)).take(MOST_PLACES),
        );
        let value = case.leaf(at).map(fold).unwrap_or_default();
        if synonyms(&value).next().is_none() {
            names.extend(vocabulary.takers(&value).into_iter().take(MOST_PLACES));
        }
        if has_words {
            names.extend(case.leaf(at).map(|_| "lex"));
            names.extend(self.lacks(fd).map(|lack| lack.0));
            names.extend(self.blaming(at).flat_map(|it| &it.wanted.attributes).map(String::as_str));
        }
        names.retain(|new| case.outline.child(fd, new).is_none());
        let renamed = names.into_iter().filter_map(|new| self.rename(Kind::Relocate, at, new));
        self.flag_as_value(at, &value).into_iter().chain(renamed).take(MOST_CHOICES).collect()
    }

    /// `(number plural)` for `(plural yes)`.
    fn flag_as_value(&self, at: usize, value: &str) -> Vec<Repair> {
        let (case, name) = (self.case, self.name(at));
        if value != "yes" && synonyms(value).next() != Some("yes") {
            return Vec::new();
        }
        let takers = self.vocabulary.takers(name).into_iter().take(MOST_PLACES);
        let repairs = takers.filter_map(|taker| {
            let (new, old) =
                (case.pair(taker, &case.symbol(name)), case.pair(name, case.value(at)));
            let mut repair = self.rename(Kind::Relocate, at, taker)?;
            repair.edits.push((case.outline.features[at].value.clone(), case.symbol(name)));
            Some(Repair { wording: format!("`{new}` for `{old}`"), ..repair })
        });
        repairs.collect()
    }

    /// The pair in the FD around its own, or in one beside it.
    pub fn moves(&self, at: usize) -> Vec<Repair> {
        let Self { case, .. } = *self;
        let (name, fd) = (self.name(at), self.parent(at));
        if name == self.vocabulary.cat() || !self.has_key(at) || case.outline.features[at].is_path {
            return Vec::new();
        }
        let above = case.outline.upwards(fd).take(2).map(|at| self.parent(at));
        let beside = case.outline.features[fd].children.iter().copied().filter(|&it| it != at);
        let homes = above.chain(beside.take(MOST_PLACES));
        let moves =
            homes.filter(|&home| case.outline.child(home, name).is_none()).filter_map(|home| {
                let edit = case.addition(home, &case.pair(name, case.value(at)))?;
                let place = if home == 0 { "the top".to_owned() } else { case.outline.path(home) };
                let wording = format!("{} moved to {place}", case.outline.path(at));
                let mut repair =
                    Repair::new(Kind::Relocate, at, edit, wording).supplying(home, name);
                repair.edits.push(case.removal(at));
                Some(repair)
            });
        moves.collect()
    }
}
