//! The built-in procedural type `tpattern`: relations between the times of a clause.
//!
//! A value is a table with a word for each time, and in it four bits for its relation to each time.

use super::layout::WORD;
use super::value::object;
use crate::fuf::search::machine::Machine;

const TIMES: [&str; 7] = [":et", ":st", ":rt0", ":rt1", ":rt2", ":rt3", ":rt4"];
type Table = [u32; TIMES.len()];
/// Its kind, and then its table.
pub(super) const RECORD_WORDS: u32 = 1 + TIMES.len() as u32;

struct Relation {
    name: &'static str,
    /// The code of the relation directly above it.
    parent: u32,
    /// Whether stating it of two times also states it of them in the other order.
    is_mutual: bool,
}

/// Each relation, by its code.
const RELATIONS: [Relation; 12] = [
    Relation { name: "", parent: UNRELATED, is_mutual: false },
    Relation { name: ":none", parent: UNRELATED, is_mutual: false },
    Relation { name: ":given", parent: UNRELATED, is_mutual: false },
    Relation { name: ":any", parent: UNRELATED, is_mutual: false },
    Relation { name: ":precedes", parent: ANY, is_mutual: false },
    Relation { name: ":overlaps", parent: PRECEDES, is_mutual: false },
    Relation { name: ":meets", parent: PRECEDES, is_mutual: false },
    Relation { name: ":before", parent: PRECEDES, is_mutual: false },
    Relation { name: ":includes", parent: ANY, is_mutual: true },
    Relation { name: ":during", parent: INCLUDES, is_mutual: false },
    Relation { name: ":in", parent: INCLUDES, is_mutual: false },
    Relation { name: ":equals", parent: INCLUDES, is_mutual: true },
];
const UNRELATED: u32 = 0;
const GIVEN: u32 = 2;
const ANY: u32 = 3;
const PRECEDES: u32 = 4;
const INCLUDES: u32 = 8;

fn is_mutual(relation: u32) -> bool {
    RELATIONS[relation as usize].is_mutual
}

const fn is_below(lower: u32, upper: u32) -> bool {
    let parent = RELATIONS[lower as usize].parent;
    parent == upper || RELATIONS[parent as usize].parent == upper
}

/// What stating a relation makes of the known one, by their codes in that order. It is `UNRELATED`
/// where the two conflict.
static MEETS: [[u8; RELATIONS.len()]; RELATIONS.len()] = {
    let mut meets = [[0; RELATIONS.len()]; RELATIONS.len()];
    let mut cell = 0;
    while cell < RELATIONS.len() * RELATIONS.len() {
        let (new, old) = ((cell / RELATIONS.len()) as u32, (cell % RELATIONS.len()) as u32);
        meets[new as usize][old as usize] = match (old, new) {
            (UNRELATED | ANY, GIVEN) | (GIVEN, ANY) => UNRELATED,
            (UNRELATED | GIVEN, _) => new,
            _ if new == GIVEN || new == old || is_below(old, new) => old,
            _ if is_below(new, old) => new,
            _ => UNRELATED,
        } as u8;
        cell += 1;
    }
    meets
};

fn meet(old: u32, new: u32) -> Option<u32> {
    Some(MEETS[new as usize][old as usize].into()).filter(|&meet| meet != UNRELATED)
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

/// Adds one relation to the table, or gives `None` if the table rules it out.
///
/// A mutual relation is in the table in both directions or in neither.
#[inline]
fn relate(table: &mut Table, from: usize, relation: u32, to: usize) -> Option<()> {
    let known = get(table, from, to);
    let forward = meet(known, relation)?;
    if is_mutual(relation) {
        if meet(get(table, to, from), relation)? != forward {
            // One direction has something narrower, which says all that this does.
            return Some(());
        }
        put(table, to, from, forward);
    } else if forward == known {
        return Some(());
    } else if is_mutual(known) {
        // Narrowed to a one-way relation, it no longer holds the other way.
        put(table, to, from, UNRELATED);
    }
    // Last, since a time's relation to itself has one place for both directions.
    put(table, from, to, forward);
    Some(())
}

/// The parentheses of `text`, and the words between them.
fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let word = text.find(|next: char| matches!(next, '(' | ')') || next.is_whitespace());
        let (token, rest) = text.split_at_checked(word.unwrap_or(text.len()).max(1))?;
        text = rest;
        Some(token)
    })
}

fn time_named(name: &str) -> Result<usize, String> {
    let time = TIMES.iter().position(|time| time.eq_ignore_ascii_case(name));
    time.ok_or_else(|| format!("`{name}` is not a time; the times are {}", TIMES.join(" ")))
}

fn relation_named(name: &str) -> Result<u32, String> {
    let code = RELATIONS.iter().position(|relation| relation.name.eq_ignore_ascii_case(name));
    code.map(|code| code as u32).ok_or_else(|| format!("`{name}` is not a relation between times"))
}

/// The record of a `tpattern` written as `((:rt0 :precedes :st) …)`, or `None` if it contradicts
/// itself.
pub fn parse(text: &str) -> Result<Option<Vec<u32>>, String> {
    const EXPECTED: &str = "a tpattern is a list of relations, such as ((:rt0 :precedes :st))";
    let list = match text.trim() {
        "nil" => "",
        text => text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).ok_or(EXPECTED)?,
    };
    let (mut table, mut is_consistent) = (Table::default(), true);
    let mut tokens = tokens(list);
    while let Some(first) = tokens.next() {
        let ("(", [Some(from), Some(relation), Some(to), Some(")")]) =
            (first, std::array::from_fn(|_| tokens.next()))
        else {
            return Err(EXPECTED.into());
        };
        let (relation, from, to) = (relation_named(relation)?, time_named(from)?, time_named(to)?);
        if relation == GIVEN && get(&table, from, to) == UNRELATED {
            // The test is kept for the value that this one is unified with.
            put(&mut table, from, to, GIVEN);
        } else {
            // Reading goes on, so that a contradiction does not hide a mistake after it.
            is_consistent &= relate(&mut table, from, relation, to).is_some();
        }
    }
    Ok(is_consistent.then(|| [&[object::TPATTERN], &table[..]].concat()))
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
            format!("({} {} {})", TIMES[from], RELATIONS[relation as usize].name, TIMES[to])
        });
        format!("({})", relations.collect::<Vec<_>>().join(" "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A letter for each relation, by its code.
    const LETTERS: &str = "-ngapombIdiE";

    fn code(letter: char) -> u32 {
        LETTERS.find(letter).unwrap() as u32
    }

    fn pair(letters: &str) -> [u32; 2] {
        [0, 1].map(|index| code(letters.as_bytes()[index].into()))
    }

    /// Two times' relations to each other, then what becomes of them when each relation is stated
    /// of the first and the second. `..` is a failure.
    const OUTCOMES: &str = "
        __  n  g  a  p  o  m  b  I  d  i  E
        --  n- .. a- p- o- m- b- II d- i- EE
        n-  n- n- .. .. .. .. .. .. .. .. ..
        g-  n- g- .. p- o- m- b- II d- i- EE
        a-  .. .. a- p- o- m- b- II d- i- EE
        p-  .. p- p- p- o- m- b- .. .. .. ..
        o-  .. o- o- o- o- .. .. .. .. .. ..
        m-  .. m- m- m- .. m- .. .. .. .. ..
        b-  .. b- b- b- .. .. b- .. .. .. ..
        II  .. II II .. .. .. .. II d- i- EE
        d-  .. d- d- .. .. .. .. d- d- .. ..
        i-  .. i- i- .. .. .. .. i- .. i- ..
        EE  .. EE EE .. .. .. .. EE .. .. EE
        -n  nn .. an pn on mn bn .. dn in ..
        -g  ng .. ag pg og mg bg II dg ig EE
        -a  na .. aa pa oa ma ba II da ia EE
        -p  np .. ap pp op mp bp .. dp ip ..
        -d  nd .. ad pd od md bd -d dd id ..
        ai  .. .. ai pi oi mi bi ai di ii ..
        dp  .. dp dp .. .. .. .. .. dp .. ..
        di  .. di di .. .. .. .. di di .. ..";

    /// Each cell of `OUTCOMES`: the pair before, the relation stated, and the pair after.
    fn outcomes() -> impl Iterator<Item = ([u32; 2], u32, Option<[u32; 2]>)> {
        let mut rows = OUTCOMES.trim().lines().map(str::split_whitespace);
        let stated = rows.next().unwrap().skip(1).map(|letter| code(letter.parse().unwrap()));
        rows.flat_map(move |mut row| {
            let before = pair(row.next().unwrap());
            let cells = stated.clone().zip(row);
            cells.map(move |(stated, after)| (before, stated, (after != "..").then(|| pair(after))))
        })
    }

    fn table_of(from: usize, to: usize, [forward, backward]: [u32; 2]) -> Table {
        let mut table = Table::default();
        put(&mut table, to, from, backward);
        put(&mut table, from, to, forward);
        table
    }

    #[test]
    fn stating_a_relation_changes_only_its_pair_of_times() {
        for (before, stated, after) in outcomes() {
            for (from, to) in (0..TIMES.len()).flat_map(|a| (0..TIMES.len()).map(move |b| (a, b))) {
                // A time has one relation to itself, so only the rows without a second one apply.
                if from == to && before[1] != UNRELATED && !is_mutual(before[1]) {
                    continue;
                }
                let mut table = table_of(from, to, before);
                let result = relate(&mut table, from, stated, to).map(|()| table);
                let expected = after.map(|after| table_of(from, to, after));
                assert_eq!(result, expected, "{before:?} and {stated}, from {from} to {to}");
            }
        }
    }

    #[test]
    fn a_text_states_its_relations_in_order() {
        for (text, letters) in [
            ("nil", Some("--")),
            ("( )", Some("--")),
            ("((:et :precedes :st)(:ET :Meets\n:st) )", Some("m-")),
            ("((:et :includes :st) (:st :in :et))", Some("-i")),
            ("((:et :given :st))", Some("g-")),
            ("((:et :given :st) (:st :equals :et))", Some("EE")),
            ("((:et :before :st) (:et :given :st))", Some("b-")),
            ("((:et :any :st) (:et :given :st))", None),
            ("((:et :in :st) (:et :before :st) (:et :in :st))", None),
        ] {
            let expected =
                letters.map(|it| [&[object::TPATTERN], &table_of(0, 1, pair(it))[..]].concat());
            assert_eq!(parse(text), Ok(expected), "{text}");
        }
    }

    #[test]
    fn the_first_mistake_in_a_text_is_reported() {
        let shape = "a tpattern is a list of relations, such as ((:rt0 :precedes :st))";
        let relation = "`:After` is not a relation between times";
        let time = "`:x` is not a time; the times are :et :st :rt0 :rt1 :rt2 :rt3 :rt4";
        for (text, message) in [
            ("", shape),
            ("none", shape),
            ("(())", shape),
            ("(:et :in :st)", shape),
            ("((:et :in))", shape),
            ("((:x :After :st :rt0))", shape),
            ("((:x :in :st)) y", shape),
            ("((:x :After :y))", relation),
            ("((:x :in :y))", time),
            ("((:et :in :x) (:et))", time),
            ("((:et :in :st) (:et :before :st) (:x :in :st))", time),
        ] {
            assert_eq!(parse(text), Err(message.to_owned()), "{text}");
        }
    }
}
