//! The built-in procedural type `tpattern`: relations between the times of a clause.
//!
//! A value is a table with a word for each time, and in it four bits for its relation to each time.

use super::layout::WORD;
use super::value::object;
use crate::fuf::search::machine::Machine;

const TIMES: [&str; 7] = [":et", ":st", ":rt0", ":rt1", ":rt2", ":rt3", ":rt4"];
type Table = [u32; TIMES.len()];

/// Each relation, by its code, with the one directly above it.
const RELATIONS: [(&str, u32); 12] = [
    ("", 0),
    (":none", 0),
    (":given", 0),
    (":any", 0),
    (":precedes", ANY),
    (":overlaps", PRECEDES),
    (":meets", PRECEDES),
    (":before", PRECEDES),
    (":includes", ANY),
    (":during", INCLUDES),
    (":in", INCLUDES),
    (":equals", INCLUDES),
];
const GIVEN: u32 = 2;
const ANY: u32 = 3;
const PRECEDES: u32 = 4;
const INCLUDES: u32 = 8;
const EQUALS: u32 = 11;

fn meet(old: u32, new: u32) -> Option<u32> {
    let parent = |relation: u32| RELATIONS[relation as usize].1;
    let is_below = |lower, upper| parent(lower) == upper || parent(parent(lower)) == upper;
    match (old, new) {
        (0 | ANY, GIVEN) | (GIVEN, ANY) => None,
        (0 | GIVEN, _) => Some(new),
        _ if new == GIVEN || new == old || is_below(old, new) => Some(old),
        _ => is_below(new, old).then_some(new),
    }
}

fn get(table: &Table, from: usize, to: usize) -> u32 {
    table[from] >> (4 * to) & 15
}

fn put(table: &mut Table, from: usize, to: usize, relation: u32) {
    table[from] = table[from] & !(15 << (4 * to)) | relation << (4 * to);
}

fn relations(table: Table) -> impl Iterator<Item = (usize, u32, usize)> {
    (0..TIMES.len()).flat_map(move |from| {
        let word = table[from];
        let occupied = (word | word >> 1 | word >> 2 | word >> 3) & 0x1111_1111;
        crate::bits::Ones(occupied.into())
            .map(move |bit| (from, word >> bit & 15, bit as usize / 4))
    })
}

#[inline]
fn relate(table: &mut Table, from: usize, relation: u32, to: usize) -> Option<()> {
    let old = get(table, from, to);
    let result = meet(old, relation)?;
    let holds_both_ways = |relation| matches!(relation, INCLUDES | EQUALS);
    // Once one way has been narrowed to `:during` or `:in`, the other way no longer holds.
    let reverse = get(table, to, from);
    if result == INCLUDES && RELATIONS[reverse as usize].1 == INCLUDES && reverse != EQUALS {
        return Some(());
    }
    if holds_both_ways(old) && !holds_both_ways(result) {
        put(table, to, from, 0);
    }
    put(table, from, to, result);
    Some(())
}

/// The record of a `tpattern` written as `((:rt0 :precedes :st) …)`, or `None` if it contradicts
/// itself.
pub fn parse(text: &str) -> Result<Option<Vec<u32>>, String> {
    let spaced = text.replace('(', " ( ").replace(')', " ) ");
    let tokens: Vec<_> = spaced.split_whitespace().collect();
    let shape = || "a tpattern is a list of relations, such as ((:rt0 :precedes :st))".to_owned();
    let triples = match tokens[..] {
        ["nil"] => &[],
        ["(", ref triples @ .., ")"] => triples,
        _ => return Err(shape()),
    };
    let time = |name: &str| {
        let known = TIMES.iter().position(|time| time.eq_ignore_ascii_case(name));
        known.ok_or_else(|| format!("`{name}` is not a time; the times are {}", TIMES.join(" ")))
    };
    let mut table = Some(Table::default());
    for triple in triples.chunks(5) {
        let ["(", from, name, to, ")"] = *triple else { return Err(shape()) };
        let code = RELATIONS.iter().position(|(known, _)| known.eq_ignore_ascii_case(name));
        let code = code.ok_or_else(|| format!("`{name}` is not a relation between times"))? as u32;
        let (from, to) = (time(from)?, time(to)?);
        table = table.and_then(|mut table| {
            match code {
                GIVEN if get(&table, from, to) == 0 => put(&mut table, from, to, GIVEN),
                _ => relate(&mut table, from, code, to)?,
            }
            if matches!(code, INCLUDES | EQUALS) {
                relate(&mut table, to, code, from)?;
            }
            Some(table)
        });
    }
    Ok(table.map(|table| [&[object::TPATTERN][..], &table].concat()))
}

impl Machine<'_> {
    pub(crate) fn merge_tpatterns(&mut self, old: u32, new: u32) -> Option<u32> {
        let store = self.store;
        let mut table = store.read(old + WORD);
        for (from, relation, to) in relations(store.read(new + WORD)) {
            relate(&mut table, from, relation, to)?;
        }
        let record = store.record([object::TPATTERN]);
        store.record(table);
        Some(record)
    }

    pub(crate) fn tpattern_text(&self, record: u32) -> String {
        let relations = relations(self.store.read(record + WORD)).map(|(from, relation, to)| {
            format!("({} {} {})", TIMES[from], RELATIONS[relation as usize].0, TIMES[to])
        });
        format!("({})", relations.collect::<Vec<_>>().join(" "))
    }
}
