//! Small random grammars and inputs.
//!
//! Most attributes keep to one sort of value, and there are few values, so that unification often
//! succeeds, in several ways, and paths often meet.

mod lexicon;

use std::ops::{Range, RangeInclusive};

use fastrand::Rng;

pub const INPUTS_PER_GRAMMAR: usize = 10;

const STRUCTURES: &[&str] = &["a", "a", "b", "b", "c"];
const FEATURES: &[&str] = &["f", "g", "h", "k"];
const SYMBOLS: &[&str] = &["top", "top", "left", "left", "right", "both", "both", "also", "other"];
/// `left` and `right` have two greatest common subtypes, in a different order below each.
const TYPES: &str = "(define-feature-type top (left right other))
(define-feature-type left (both also))
(define-feature-type right (also both))
(define-feature-type np (name))\n";

#[derive(Clone)]
pub struct Case {
    pub grammar: String,
    pub inputs: Vec<String>,
}

/// `count` cases' seeds. `FUFCC_SCALE` multiplies the count, and `FUFCC_SEED` is the first seed.
pub fn seeds(count: u64) -> Range<u64> {
    let number = |name, default| {
        std::env::var(name).map_or(default, |text| text.parse().expect("a whole number"))
    };
    let first = number("FUFCC_SEED", 0);
    first..first + count * number("FUFCC_SCALE", 1)
}

pub fn case(seed: u64) -> Case {
    let mut random = Rng::with_seed(seed);
    let weights = PAIRS.map(|(weight, _)| weight * [0, 1, 1, 1, 3][random.usize(..5)]);
    let has_ralt = random.u8(..6) == 0;
    let mut generator = Generator { random, weights, has_ralt, has_lexicon: seed % 4 == 1 };
    let grammar = generator.grammar();
    Case { grammar, inputs: (0..INPUTS_PER_GRAMMAR).map(|_| generator.input()).collect() }
}

/// Writes one or more pairs, nested no deeper than its argument.
type Pair = fn(&mut Generator, u32) -> String;

const PAIRS: [(u32, Pair); 16] = [
    (10, |this, _| this.feature()),
    (2, |this, _| this.check()),
    (6, |this, _| this.conflation()),
    (6, Generator::nested),
    (2, Generator::left_path),
    (9, Generator::alt),
    (5, |this, depth| format!("(opt {})", this.branch(depth))),
    (3, |this, _| this.pattern()),
    (2, |this, _| this.cset()),
    (1, |this, _| this.fset()),
    (4, |this, _| this.constituent()),
    (3, |this, _| this.run()),
    (1, |this, _| this.control()),
    (1, |this, _| this.list()),
    (3, Generator::merge),
    (3, Generator::thaw),
];

struct Generator {
    random: Rng,
    /// Each grammar favours some sorts of pair and lacks others.
    weights: [u32; PAIRS.len()],
    has_ralt: bool,
    has_lexicon: bool,
}

impl Generator {
    fn one_in(&mut self, count: u32) -> bool {
        self.random.u32(..count) == 0
    }

    fn pick(&mut self, words: &[&'static str]) -> &'static str {
        words[self.random.usize(..words.len())]
    }

    fn some(&mut self, count: RangeInclusive<usize>, words: &[&'static str]) -> Vec<&'static str> {
        let mut words = words.to_vec();
        self.random.shuffle(&mut words);
        words.truncate(self.random.usize(count));
        words
    }

    fn many(
        &mut self,
        count: RangeInclusive<u32>,
        mut one: impl FnMut(&mut Self) -> String,
    ) -> String {
        (0..self.random.u32(count)).map(|_| one(self)).collect::<Vec<_>>().join(" ")
    }

    fn grammar(&mut self) -> String {
        let mut text = TYPES.to_owned();
        if !self.one_in(3) {
            text += "(setq *any-at-unification* nil)\n";
        }
        let mut branches = String::new();
        for (cat, count) in [("s", 2..=6), ("np", 1..=3), ("s", 1..=3), ("name", 0..=2)] {
            let mut pairs = vec![self.many(count, |this| this.pair(3))];
            if self.has_lexicon && branches.is_empty() {
                pairs.push(self.lexicon());
                self.random.shuffle(&mut pairs);
            }
            branches += &format!("\n  ((cat {cat}) {})", pairs.join(" "));
        }
        if self.one_in(12) {
            // These crowd some of the attributes that are in use out of a row's direct cells.
            let crowd: String = (0..400).map(|number| format!("(x{number} nil)")).collect();
            text += &format!("(def-conj crowd {crowd})\n");
            branches +=
                &format!("\n  ((cat crowd) {})", self.many(2..=12, |_| "(:& crowd)".into()));
        }
        let after = if self.one_in(4) { self.pair(2) } else { String::new() };
        text + &format!("(setq *u-grammar* '((alt ({branches}))\n  {after}))\n")
    }

    fn input(&mut self) -> String {
        let cat = self.pick(&["(cat s)", "(cat s)", "(cat s)", "(cat np)", "(lex \"root\")"]);
        let word = if self.has_lexicon { self.look_up() } else { String::new() };
        format!("({cat}{word} {})", self.many(0..=4, |this| this.input_pair(2)))
    }

    fn input_pair(&mut self, depth: u32) -> String {
        match self.random.u32(..if depth == 0 { 20 } else { 32 }) {
            0..12 => self.feature(),
            12..14 => self.conflation(),
            14 => self.pattern(),
            15 => self.fset(),
            16 => self.list(),
            17 => format!("(alt (({}) ({})))", self.feature(), self.feature()),
            18 => format!("(cat {})", self.pick(&["s", "np", "name", "noun"])),
            19 => "(extra unheard-of)".to_owned(),
            _ => {
                let pairs = self.many(1..=3, |this| this.input_pair(depth - 1));
                format!("({} ({pairs}))", self.pick(STRUCTURES))
            }
        }
    }

    fn pair(&mut self, depth: u32) -> String {
        let total: u32 = self.weights.iter().sum();
        let mut draw = self.random.u32(..=total);
        for (weight, (_, write)) in self.weights.into_iter().zip(PAIRS) {
            match draw.checked_sub(weight) {
                Some(rest) => draw = rest,
                None if depth > 0 => return write(self, depth - 1),
                None => break,
            }
        }
        if self.one_in(3) { self.conflation() } else { self.feature() }
    }

    fn fd(&mut self, depth: u32) -> String {
        format!("({})", self.many(1..=3, |this| this.pair(depth)))
    }

    fn attribute(&mut self) -> &'static str {
        let sort = if self.one_in(3) { STRUCTURES } else { FEATURES };
        self.pick(sort)
    }

    fn feature(&mut self) -> String {
        match self.random.u32(..24) {
            0..2 => format!("({} none)", self.attribute()),
            2 => format!("({} any)", self.attribute()),
            3 => format!("({} {})", self.attribute(), self.pick(SYMBOLS)),
            4..6 => format!("(n {})", self.pick(&["1", "1", "2", "1/2"])),
            6..8 => format!("(lex {})", self.pick(&["\"cat\"", "\"Cat\"", "\"dog\""])),
            _ => format!("({} {})", self.pick(FEATURES), self.pick(SYMBOLS)),
        }
    }

    fn check(&mut self) -> String {
        match self.random.u32(..9) {
            0..3 => format!("({} given)", self.attribute()),
            3..5 => format!("({} none)", self.attribute()),
            5 => format!("({} #(sunder {}))", self.pick(FEATURES), self.pick(SYMBOLS)),
            6 if self.one_in(2) => "(pattern given)".to_owned(),
            _ => format!("({} #(under {}))", self.pick(FEATURES), self.pick(SYMBOLS)),
        }
    }

    /// A path to one of `ends`, as written on the right of a pair.
    fn path(&mut self, ends: &[&'static str]) -> String {
        let start = self.pick(&["^", "^", "^", "^", "^2", "^2", "^ ^ ^", "", "^~", "^2~"]);
        let way = self.pick(&["", "", "", "", "", "a", "a", "b", "c", "a b", "l car", "l ~2"]);
        format!("{{{start} {way} {}}}", self.pick(ends))
    }

    fn conflation(&mut self) -> String {
        let (left, right) = match self.random.u32(..24) {
            0 => (STRUCTURES, FEATURES),
            1 => (FEATURES, STRUCTURES),
            2 => (STRUCTURES, &[""][..]),
            3 => (&["lex"][..], &["lex"][..]),
            4..14 => (STRUCTURES, STRUCTURES),
            _ => (FEATURES, FEATURES),
        };
        let left = if self.one_in(6) { self.path(left) } else { self.pick(left).to_owned() };
        format!("({left} {})", self.path(right))
    }

    fn nested(&mut self, depth: u32) -> String {
        format!("({} {})", self.pick(STRUCTURES), self.fd(depth))
    }

    /// Two structures, and a conflation of them.
    fn merge(&mut self, depth: u32) -> String {
        let names = self.some(2..=2, &["a", "b", "c", "d"]);
        let (left, right) = (names[0], names[1]);
        format!("({left} {}) ({right} {}) ({left} {{^ {right}}})", self.fd(depth), self.fd(depth))
    }

    /// Alts that wait, what one of them waits for, and an alt at which it can thaw.
    fn thaw(&mut self, depth: u32) -> String {
        let keys = self.some(1..=2, FEATURES);
        let mut text = String::new();
        for key in &keys {
            text += &format!("(alt (:wait {key}) ({} {}))", self.branch(depth), self.fd(0));
        }
        let value = self.pick(&["top", "left", "none", "{^ g}"]);
        format!("{text} ({} {value}) (alt ({} {}))", self.pick(&keys), self.fd(0), self.fd(0))
    }

    fn left_path(&mut self, depth: u32) -> String {
        match self.one_in(2) {
            true => format!("({} {})", self.path(STRUCTURES), self.fd(depth)),
            false => format!("({} {})", self.path(FEATURES), self.pick(SYMBOLS)),
        }
    }

    fn branch(&mut self, depth: u32) -> String {
        let guard = if self.one_in(2) { self.check() } else { String::new() };
        format!("({guard} {})", self.many(1..=3, |this| this.pair(depth)))
    }

    fn alt(&mut self, depth: u32) -> String {
        if self.one_in(10) {
            let leaves = self.some(2..=3, &["left", "right", "other", "none", "given", "{^ g}"]);
            return format!("({} ((alt ({}))))", self.pick(FEATURES), leaves.join(" "));
        }
        let (key, is_keyed) = (self.attribute(), self.one_in(2));
        let mut notes = String::new();
        if self.one_in(3) {
            notes += &format!(" (:index {})", if self.one_in(5) { "(a f)" } else { key });
        }
        if self.one_in(3) {
            let waits = self.many(1..=2, |this| match this.random.u32(..6) {
                0 => this.path(FEATURES),
                1 => format!("({} #(under {}))", this.path(FEATURES), this.pick(SYMBOLS)),
                2 => this.attribute().to_owned(),
                _ => key.to_owned(),
            });
            notes += &format!(" (:wait ({waits}))");
        }
        for clause in ["when", "unless"] {
            if self.one_in(10) {
                notes += &format!(" (:ignore-{clause} {})", self.branch(depth.min(1)));
            }
        }
        let branches = self.many(2..=4, |this| {
            let branch = this.branch(depth);
            let value = match this.random.u32(..12) {
                _ if !is_keyed => return branch,
                0..2 => this.pick(&["none", "given", "any", "#(under left)"]),
                _ if STRUCTURES.contains(&key) => this.pick(&["none", "given", "((f left))"]),
                _ => this.pick(SYMBOLS),
            };
            format!("(({key} {value}) {}", &branch[1..])
        });
        let head = if self.has_ralt && self.one_in(2) { "ralt" } else { "alt" };
        format!("({head}{notes} ({branches}))")
    }

    fn pattern(&mut self) -> String {
        let mut items = Vec::new();
        for item in self.some(1..=3, &["a", "b", "c", "a", "b", "{^ a c}", "pound"]) {
            if items.iter().any(|had: &String| had == item || *had == format!("(* {item})")) {
                continue;
            }
            items.extend((!self.one_in(4)).then(|| "dots".to_owned()));
            let is_mergeable = item != "pound" && self.one_in(6);
            items.push(if is_mergeable { format!("(* {item})") } else { item.to_owned() });
        }
        format!("(pattern ({} {}))", items.join(" "), self.pick(&["dots", "dots", "dots", ""]))
    }

    fn cset(&mut self) -> String {
        let lists = self.some(1..=2, &["=", "==", "+", "+", "-"]);
        let mut list = |sign| {
            let items = self.some(1..=2, &["a", "b", "c", "{^ a b}", "{^2 b}", "{^ l car}"]);
            format!("({sign} {})", items.join(" "))
        };
        match lists[..] {
            [first, second] if first != second => {
                format!("(cset ({} {}))", list(first), list(second))
            }
            _ => format!("(cset ({}))", list(lists[0])),
        }
    }

    fn fset(&mut self) -> String {
        let open = self.some(6..=10, &["a", "b", "c", "f", "g", "h", "k", "n", "l", "lex"]);
        let usual = if self.one_in(4) { self.pick(&["", "cat"]) } else { "cat pattern cset" };
        format!("(fset ({usual} {}))", open.join(" "))
    }

    fn constituent(&mut self) -> String {
        let name = self.pick(STRUCTURES);
        match self.random.u32(..6) {
            0..2 => format!("(opt (({name} given) ({name} ((cat {})))))", self.pick(&["s", "np"])),
            2 => format!("({name} ((cat np) {}))", self.conflation()),
            3 => format!("({name} ((cat name)))"),
            _ => format!("({name} ((cat noun) (lex \"{name}\"))) (pattern (dots {name} dots))"),
        }
    }

    /// Many cells under one attribute, of which a template can be made.
    fn run(&mut self) -> String {
        let mut pairs = String::new();
        for name in self.some(4..=6, &["f", "g", "h", "k", "a", "b", "n", "fset"]) {
            pairs += &match name {
                "fset" => self.fset(),
                "n" => "(n 1)".to_owned(),
                "a" | "b" if self.one_in(2) => format!("({name} ((f left) (g {{^2 g}})))"),
                "a" | "b" => format!("({name} {{^2 {}}})", self.pick(STRUCTURES)),
                _ if self.one_in(3) => format!("({name} {{^2 {}}})", self.pick(FEATURES)),
                _ if self.one_in(6) => format!("({name} none)"),
                _ => format!("({name} {})", self.pick(SYMBOLS)),
            };
        }
        format!("({} ({pairs}))", self.pick(&["a", "b", "c", "c", "d"]))
    }

    fn control(&mut self) -> String {
        let (read, symbol) = (format!("#@{}", self.path(FEATURES)), self.pick(SYMBOLS));
        let form = match self.random.u32(..6) {
            0 => format!("(eq {read} '{symbol})"),
            1 => format!("(member {read} '({symbol} none any))"),
            2 => format!("(subsume '{symbol} {read})"),
            3 => format!("(consp #@{})", self.path(STRUCTURES)),
            4 => "(and (integerp #@{^ n}) (< (+ #@{^ n} 1) 3))".to_owned(),
            _ => format!("(or (stringp #@{{^ lex}}) {read})"),
        };
        let form = if self.one_in(2) { format!("(not {form})") } else { form };
        format!("({} {form})", self.pick(&["control", "test"]))
    }

    fn list(&mut self) -> String {
        let items = self.many(1..=2, |this| match this.random.u32(..3) {
            0 => format!("((f {{^ ^~ {}}}))", this.pick(FEATURES)),
            1 => "((cat np))".to_owned(),
            _ => format!("({})", this.feature()),
        });
        format!("(l ~({items}))")
    }
}
