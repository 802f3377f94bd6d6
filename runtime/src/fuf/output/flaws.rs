//! What a sentence lacks or has lost, in the terms of its input.
//!
//! A sentence keeps the text that FUF gives it, flaws and all, unless a phrase that the input
//! plainly meant to be spoken has vanished from it. Then there is no sentence.

use std::collections::VecDeque;
use std::fmt;

use hashbrown::HashSet;

use super::linearizer::Doubt;
use super::view::Position;
use super::ways::{Ways, owned_path};
use crate::fuf::graph::rows::flag;
use crate::fuf::layout::register;
use crate::fuf::search::machine::{InputEnd, Machine};
use crate::fuf::value::{AtomId, AttrId, Node, Row};

/// The most flaws that are told of one sentence.
const MOST_FLAWS: usize = 10;

/// Something that is wrong with a sentence. It displays as a complete message.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flaw {
    /// Its kind.
    pub doubt: Doubt,
    /// The attributes that lead from the root to the constituent.
    pub path: Vec<String>,
    /// The constituent's category, as an FD writes it.
    pub category: Option<String>,
    /// The way from the root to a phrase within the constituent, if it has no word and the grammar
    /// never came to that phrase. Such a sentence is refused.
    pub lost_phrase: Option<Vec<String>>,
}

impl fmt::Display for Flaw {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let category = self.category.as_deref().unwrap_or("constituent");
        let subject = match self.path.is_empty() {
            true => format!("the {category} at the root"),
            false => format!("the {category} at {}", path_text(&self.path)),
        };
        if let Some(lost) = &self.lost_phrase {
            let lost = path_text(lost);
            return write!(out, "{subject} has no word, so the phrase at {lost} would vanish");
        }
        match self.doubt {
            Doubt::UnknownCategory if self.category.is_none() => {
                write!(out, "{subject} has neither a pattern nor a category")
            }
            Doubt::UnknownCategory => {
                write!(out, "{subject} has no pattern, and is no category of word")
            }
            Doubt::NoNumber => write!(out, "{subject} has no number, and prints a placeholder"),
            Doubt::Placeholder => write!(out, "{subject} has no word, and prints a placeholder"),
            Doubt::NoWord => write!(out, "{subject} has no word, and is left out"),
            Doubt::EmptySentence => out.write_str("the sentence has no word"),
        }
    }
}

/// A path in braces, with `~2` for `cdr car`. A long one is cut short in the middle.
fn path_text(path: &[String]) -> String {
    const SHOWN_AT_EACH_END: usize = 12;
    let (mut names, mut rest) = (Vec::new(), path);
    while let Some(first) = rest.first() {
        let skipped = rest.iter().take_while(|name| *name == "cdr").count();
        if rest.get(skipped).is_some_and(|name| name == "car") {
            names.push(format!("~{}", skipped + 1));
            rest = &rest[skipped + 1..];
        } else {
            names.extend(std::iter::repeat_n(first.clone(), skipped.max(1)));
            rest = &rest[skipped.max(1)..];
        }
    }
    if names.len() > 2 * SHOWN_AT_EACH_END {
        names.drain(SHOWN_AT_EACH_END + 1..names.len() - SHOWN_AT_EACH_END + 1);
        names[SHOWN_AT_EACH_END] = "…".to_owned();
    }
    format!("{{{}}}", names.join(" "))
}

impl Machine<'_> {
    /// The flaws that the linearizer's doubts amount to. A lost phrase is the only one, if any.
    #[cold]
    pub(crate) fn flaws(&mut self, doubts: &[(Position, Doubt)]) -> Vec<Flaw> {
        let has_no_word = doubts.iter().any(|&(_, doubt)| doubt == Doubt::NoWord);
        let named = if has_no_word { self.named_by_input() } else { HashSet::new() };
        let mut ways = None;
        let mut flaw = |row, doubt, lost| self.flaw(&mut ways, row, doubt, lost);
        let mut seen = HashSet::new();
        let mut doubts: Vec<_> = doubts.iter().map(|&((row, _), doubt)| (row, doubt)).collect();
        doubts.retain(|&(row, _)| seen.insert(row));
        seen.clear();
        for &(row, doubt) in doubts.iter().filter(|(_, doubt)| *doubt == Doubt::NoWord) {
            let lost = self.unreached_phrases(row, &mut seen);
            let misspelt = lost.iter().find(|&&phrase| self.has_unknown_category(phrase));
            if let Some(&lost) = misspelt.or(lost.first().filter(|_| named.contains(&row))) {
                return vec![flaw(row, doubt, Some(lost))];
            }
        }
        doubts.into_iter().take(MOST_FLAWS).map(|(row, doubt)| flaw(row, doubt, None)).collect()
    }

    #[inline(never)]
    fn flaw(&self, ways: &mut Option<Ways>, row: Row, doubt: Doubt, lost: Option<Row>) -> Flaw {
        let mut path = |row| {
            owned_path(self, row)
                .unwrap_or_else(|| ways.get_or_insert_with(|| Ways::new(self)).path(self, row))
        };
        Flaw {
            doubt,
            path: path(row),
            category: self.bound_category(row).map(|cat| self.atom_text(cat)),
            lost_phrase: lost.map(path),
        }
    }

    #[inline(never)]
    pub(super) fn bound_category(&self, row: Row) -> Option<AtomId> {
        match self.store.peek(row, AttrId::CAT).node() {
            Node::Atom(cat) if cat != AtomId::NONE && cat != AtomId::ANY => Some(cat),
            _ => None,
        }
    }

    fn has_unknown_category(&self, row: Row) -> bool {
        let known = self.tables.atoms.entries.len();
        self.bound_category(row).is_some_and(|cat| self.names.canonical(cat).index() >= known)
    }

    /// The structures to which the input itself gave a category.
    fn named_by_input(&mut self) -> HashSet<Row> {
        let (store, InputEnd { trail, rows }) = (self.store, self.input_end);
        let size = store.get(register::ROW_SIZE) as usize;
        let rows = (store.get(register::FIRST_ROW)..rows).step_by(size).map(Row::at);
        let named: Vec<_> = self.in_the_past(trail, |past| {
            rows.filter(|&row| past.bound_category(row).is_some()).collect()
        });
        named.into_iter().map(|row| store.live(row)).collect()
    }

    /// The phrases below `row` that never met the grammar, the nearest first. A phrase has a
    /// category that asks for the grammar, or is an item of a list.
    fn unreached_phrases(&self, row: Row, seen: &mut HashSet<Row>) -> Vec<Row> {
        let (store, mut pending, mut phrases) = (self.store, VecDeque::from([row]), Vec::new());
        while let Some(row) = pending.pop_front() {
            let children: Vec<_> = store.children(row).collect();
            for (cell, child) in children.into_iter().rev().filter(|it| seen.insert(it.1)) {
                let is_phrase = match self.bound_category(child) {
                    Some(cat) => !self.names.facts(cat).not_unified,
                    None => self.names.attribute_name(store.attribute_of(cell, row)) == "car",
                };
                if is_phrase && store.flags(child) & flag::DONE == 0 {
                    phrases.push(child);
                }
                pending.push_back(child);
            }
        }
        phrases
    }
}
