//! The short cuts against the general readers and splitters, on seeded texts.

use super::either::InputSplitter;
use super::{Input, InputError};
use crate::dice::Dice;
use crate::fuf::atoms::AtomEntry;
use crate::fuf::graph::arena::{Arena, Capacity};
use crate::fuf::graph::names::Names;
use crate::fuf::linearizer::graph::AtomKind;
use crate::fuf::linearizer::vocabulary::{Feature, Word};
use crate::fuf::tables::Tables;
use crate::fuf::value::{AtomId, Label};
use crate::fuf::{Code, FufGrammar, Machine, Settings};
use crate::stream::{Cut, Splitter};

#[rustfmt::skip]
const NAMES: &[&str] = &[
    "cat", "lex", "number", "head", "car", "sixteen-letters!", "sixteen-letters-", "seventeen-letters",
    "noun", "plural", "personal-pronoun", "present-participle", "none", "any", "dog", "the",
];
#[rustfmt::skip]
const ODD_NAMES: &[&str] = &[
    "pattern", "cset", "fset", "alt", "opt", "test", "nil", "given", "new", "The", "NOUN", "Rex", "rex",
    "1", "07", "12", "1.5", "12345678901234567", "", "café", "fifteen-lettersé", "a b", "a\\\"b", "(", "$ref",
];
#[rustfmt::skip]
const NOISE: &[&str] = &[
    " ", "\n", "\t", "(", ")", "{", "}", "[", "]", "\"", "\\", ";", "#", "|", ",", ":", "\0", "é", "^", "~",
];

struct NoCode;

// SAFETY: it does nothing with the machine.
unsafe impl Code for NoCode {
    fn run(&self, _: &mut Machine, _: Label) -> Label {
        Label::FAIL
    }
}

fn grammar() -> FufGrammar<'static> {
    let mut tables = Tables::default();
    let features = Feature::ALL.iter().map(|feature| feature.name());
    let others =
        ["head", "car", "cdr", "sixteen-letters-", "seventeen-letters", "alt", "test", "1"];
    tables.attributes =
        ["pattern", "cset"].into_iter().chain(features).chain(others).map(str::to_owned).collect();
    // `sixteen-letters-` and those after it hang below the row.
    tables.direct_attributes = tables.attributes.len() as u32 - 5;
    let words = Word::ALL.iter().map(|word| word.name());
    let symbols = ["none", "any", "", "", "", "t", "nil"].into_iter().chain(words);
    let strings = ["the", "Rex", "noun", "café", "a b", ""].map(|text| (AtomKind::String, text));
    let atoms = symbols.map(|text| (AtomKind::Symbol, text)).chain(strings);
    for (id, (kind, text)) in (0..).zip(atoms.chain([(AtomKind::Integer, "12")])) {
        tables.atoms.entries.push(AtomEntry { kind, text: text.into(), canonical: AtomId(id) });
        tables.atoms.first_respelled = AtomId(id + 1);
    }
    FufGrammar::new(tables, Box::new(NoCode))
}

fn name(dice: &mut Dice) -> &'static str {
    let names = if dice.below(6) == 0 { ODD_NAMES } else { NAMES };
    dice.pick(names)
}

fn several(dice: &mut Dice, between: &str, item: impl Fn(&mut Dice) -> String) -> String {
    (0..dice.below(4) + usize::from(dice.below(8) > 0))
        .map(|_| item(dice))
        .collect::<Vec<_>>()
        .join(between)
}

fn fd(dice: &mut Dice, depth: usize) -> String {
    let pair = |dice: &mut Dice| {
        let value = match dice.below(if depth == 0 { 7 } else { 11 }) {
            0..3 => name(dice).to_owned(),
            3 | 4 => format!("\"{}\"", name(dice)),
            5 => format!("=== {0}{1}{0}", dice.pick(&["", "\""]), name(dice)),
            6 => {
                let climb = dice.pick(&["", "^ ", "^3 ", "^0 ", "^ ^ ", "^~ "]);
                format!("{{{climb}{}}}", several(dice, " ", |dice| name(dice).into()))
            }
            7 => format!("~({})", several(dice, " ", |dice| fd(dice, depth - 1))),
            _ => fd(dice, depth - 1),
        };
        format!("({} {value})", name(dice))
    };
    let between = dice.pick(&[" ", " ", " ", " ", "", "\n  "]);
    format!("({})", several(dice, between, pair))
}

fn object(dice: &mut Dice, depth: usize) -> String {
    let space = dice.pick(&["", "", " ", " ", "\n  "]);
    let member = |dice: &mut Dice| {
        let value = match dice.below(if depth == 0 { 6 } else { 10 }) {
            0..5 => format!("\"{}\"", name(dice)),
            5 => dice.pick(&["true", "null", "12", "{\"$ref\":\"^ cat\"}"]).to_owned(),
            6 => format!("[{}]", several(dice, ",", |dice| object(dice, depth - 1))),
            _ => object(dice, depth - 1),
        };
        format!("\"{}\":{space}{value}", name(dice))
    };
    format!("{{{}}}", several(dice, &format!(",{space}"), member))
}

/// An FD or an object, now and then with a fault.
fn input(dice: &mut Dice) -> String {
    let depth = dice.below(3);
    let mut text = if dice.below(2) == 0 { fd(dice, depth) } else { object(dice, depth) };
    if dice.below(3) == 0 {
        let start = text.floor_char_boundary(dice.below(text.len()));
        let end = text.ceil_char_boundary(start + dice.below(2));
        text.replace_range(start..end, if dice.below(4) == 0 { "" } else { dice.pick(NOISE) });
    }
    text
}

fn contents(input: &Input, names: &Names) -> String {
    let first = names.grammar.tables.atoms.entries.len();
    let atoms = (first as u32..).map(AtomId).take(names.new_atoms());
    let atoms: Vec<_> =
        atoms.map(|it| (names.kind(it), names.text(it), names.canonical(it))).collect();
    format!("{:?}", (&input.ops, &input.steps, &input.records, atoms, names.size()))
}

#[test]
fn the_short_cuts_read_what_the_readers_do() {
    let (grammar, mut dice, mut sound) = (grammar(), Dice(1), 0);
    let (mut input, mut names) = (Input::default(), Names::new(&grammar));
    for _ in 0..10_000 {
        let text = self::input(&mut dice);
        let quick = input.read(&text, &mut names).map(|_| contents(&input, &names));
        let general: Result<_, InputError> =
            input.read_padded(&text, "", &mut names).map_err(|error| *error);
        assert_eq!(quick, general.map(|_| contents(&input, &names)), "{text}");
        sound += usize::from(quick.is_ok());
    }
    assert!(sound > 3000, "only {sound} inputs were sound");
}

/// What `text` builds before any backtracking, either while it is read or from a list.
fn built(machine: &mut Machine, text: &str, is_drafted: bool) -> Option<(usize, String)> {
    let has_fd = machine.read_input(if is_drafted { text } else { "()" }).ok()?;
    let scope = machine.input.end_of_draft()?;
    let has_fd =
        if is_drafted { has_fd } else { machine.input.read(text, &mut machine.names).ok()? };
    (has_fd && machine.build(0, scope, Label::DONE) == Label::DONE).then(|| {
        let mut fd = String::new();
        machine.write_fd(&mut fd);
        (machine.input.size(), fd)
    })
}

#[test]
fn an_input_that_is_built_as_it_is_read_has_the_graph_of_its_list() {
    let (grammar, mut dice, mut sound) = (grammar(), Dice(3), 0);
    let arena = Arena::new(&grammar.tables, Capacity::initial(u64::MAX)).unwrap();
    let mut machine = Machine::new(&grammar, arena, Settings::DEFAULT);
    let deep =
        |depth| format!("({}(lex dog){})", "(head (".repeat(depth), ")) (cat noun)".repeat(depth));
    let random = std::iter::repeat_with(|| input(&mut dice)).take(10_000);
    for text in random.chain([130, 133, 134, 200, 500].map(deep)) {
        let drafted = built(&mut machine, &text, true);
        assert_eq!(drafted, built(&mut machine, &text, false), "{text}");
        sound += usize::from(drafted.is_some());
    }
    assert!(sound > 2000, "only {sound} inputs were sound");
}

/// The cuts that are not skips, each with where it starts.
fn cuts(grammar: &FufGrammar, text: &str, takes_short_cuts: bool) -> Vec<(usize, Cut)> {
    let (mut splitter, mut cuts, mut at) = (InputSplitter::new(grammar), Vec::new(), 0);
    while at < text.len() {
        if takes_short_cuts && let Some(length) = splitter.whole_line(&text[at..]) {
            cuts.push((at, Cut::Input(length)));
            at += length + 1;
            continue;
        }
        let cut = splitter.split(&text[at..], true);
        let (Cut::Input(length) | Cut::Skip(length) | Cut::Fault(length, _)) = cut else { break };
        cuts.extend((cut != Cut::Skip(length)).then_some((at, cut)));
        at += length;
    }
    cuts
}

#[test]
fn whole_lines_are_cut_as_the_splitters_cut_them() {
    let (grammar, mut dice) = (grammar(), Dice(2));
    for round in 0..1500 {
        let mut text = match round {
            120..136 => format!("{}\"{}\"\n", "(".repeat(round), ")".repeat(round)),
            _ => String::new(),
        };
        for _ in 0..6 {
            text += &input(&mut dice);
            text += dice.pick(&["\n", "\n", "\n", "\n", "\n\n", "\n  ", " ", ",\n", "\n[", "]\n"]);
        }
        assert_eq!(cuts(&grammar, &text, true), cuts(&grammar, &text, false), "{text}");
    }
}
