//! Random hierarchies, automata and ambiguous sentences, as data and as text.

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;

/// The parent of each node but the first, which is the root.
pub struct Tree(pub Vec<usize>);

impl Tree {
    fn new(rng: &mut Rng, size: usize) -> Self {
        let inner = rng.usize(1..6);
        Self((0..size).map(|node| rng.usize(..node.clamp(1, inner))).collect())
    }

    pub fn subsumes(&self, general: usize, specific: usize) -> bool {
        general == specific || (specific > 0 && self.subsumes(general, self.0[specific]))
    }

    fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        (1..self.0.len()).filter(move |&child| self.0[child] == node)
    }

    pub fn leaves(&self, node: usize) -> BTreeSet<usize> {
        let below = (0..self.0.len()).filter(|&it| self.subsumes(node, it));
        below.filter(|&it| self.children(it).next().is_none()).collect()
    }

    fn declare(&self, node: usize) -> String {
        let below =
            Vec::from_iter(self.children(node).map(|it| format!("v{it} {}", self.declare(it))));
        if below.is_empty() { String::new() } else { format!("{{ {} }}", below.join(", ")) }
    }
}

pub struct Feature {
    pub owner: usize,
    pub atom: usize,
    is_set: bool,
}

/// A union of atoms, or its complement.
#[derive(Clone)]
pub struct Value {
    pub feature: usize,
    pub atoms: Vec<usize>,
    pub is_negated: bool,
    pub is_strict: bool,
    /// Each atom type has one variable.
    pub is_linked: bool,
}

/// A label, or a reading.
#[derive(Clone)]
pub struct Structure {
    pub matrix: usize,
    pub values: Vec<Value>,
    pub lemma: Option<(usize, bool)>,
}

pub enum Regex {
    Label(Structure),
    Sequence(Box<Regex>, Box<Regex>),
    Either(Box<Regex>, Box<Regex>),
    Repeat(Box<Regex>, usize, Option<usize>),
}

pub enum Pattern {
    Regex(Regex),
    /// Whether each state is final, and its transitions.
    States(Vec<(bool, Vec<(Structure, usize)>)>),
}

pub struct Case {
    pub types: Tree,
    pub atoms: Vec<Tree>,
    pub features: Vec<Feature>,
    pub patterns: Vec<Pattern>,
    /// Sentences of tokens of readings.
    pub sentences: Vec<Vec<Vec<Structure>>>,
    /// A few types, so that labels and readings meet.
    favourites: Vec<usize>,
    is_plain: bool,
    has_variables: bool,
    is_forced: bool,
}

impl Case {
    pub fn new(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let size =
            |rng: &mut Rng| if rng.u8(..3) == 0 { rng.usize(72..90) } else { rng.usize(3..8) };
        let [types, first, second] = [size(rng), size(rng), 4].map(|size| Tree::new(rng, size));
        let mut favourites = Vec::from_iter((0..4).map(|_| rng.usize(1..types.0.len())));
        favourites
            .extend(favourites.clone().into_iter().map(|it| types.0[it]).filter(|&it| it > 0));
        let feature = |_| Feature {
            owner: favourites[rng.usize(..favourites.len())],
            atom: rng.usize(..2),
            is_set: rng.bool(),
        };
        let mut case = Self {
            features: (0..5).map(feature).collect(),
            types,
            atoms: vec![first, second],
            patterns: Vec::new(),
            sentences: Vec::new(),
            favourites,
            is_plain: seed.is_multiple_of(4),
            has_variables: seed % 4 == 1,
            is_forced: rng.bool(),
        };
        case.patterns = (0..rng.usize(1..4)).map(|_| case.pattern(rng)).collect();
        let token = |rng: &mut Rng| Vec::from_iter((0..rng.usize(1..4)).map(|_| case.reading(rng)));
        case.sentences =
            (0..6).map(|_| (0..rng.usize(1..10)).map(|_| token(rng)).collect()).collect();
        case
    }

    /// The leaves that a value allows. A negation allows the undeclared ones too, as `usize::MAX`.
    pub fn leaves(&self, value: &Value) -> BTreeSet<usize> {
        let atom = &self.atoms[self.features[value.feature].atom];
        let named = value.atoms.iter().flat_map(|&it| atom.leaves(it)).collect();
        if value.is_negated { &(&atom.leaves(0) - &named) | &[usize::MAX].into() } else { named }
    }

    fn structure(&self, rng: &mut Rng, matrix: usize, is_label: bool) -> Structure {
        let mut values = Vec::new();
        for (index, feature) in self.features.iter().enumerate() {
            let most = if is_label || feature.is_set { 3 } else { 1 };
            let size = self.atoms[feature.atom].0.len();
            let value = Value {
                feature: index,
                atoms: (0..rng.usize(1..=most)).map(|_| rng.usize(1..size)).collect(),
                is_negated: is_label && rng.bool(),
                is_strict: is_label && rng.u8(..5) == 0,
                is_linked: is_label && self.has_variables && rng.bool(),
            };
            let is_taken = |other: &Value| {
                other.is_linked && self.features[other.feature].atom == feature.atom
            };
            let is_satisfiable = self.leaves(&value) != [usize::MAX].into()
                && !(value.is_linked && values.iter().any(is_taken));
            if self.types.subsumes(feature.owner, matrix) && is_satisfiable && rng.bool() {
                values.push(value);
            }
        }
        Structure {
            matrix,
            values,
            lemma: (rng.u8(..4) == 0).then(|| (rng.usize(..3), rng.bool())),
        }
    }

    fn reading(&self, rng: &mut Rng) -> Structure {
        let any = rng.usize(1..self.types.0.len());
        let matrix = self.favourites.get(rng.usize(..self.favourites.len() + 3)).unwrap_or(&any);
        self.structure(rng, *matrix, false)
    }

    fn label(&self, rng: &mut Rng) -> Structure {
        let matrix = *self.favourites.get(rng.usize(..=self.favourites.len())).unwrap_or(&0);
        match self.is_plain {
            true => Structure { matrix, values: Vec::new(), lemma: None },
            false => self.structure(rng, matrix, true),
        }
    }

    fn regex(&self, rng: &mut Rng, depth: usize) -> Regex {
        let (kind, least, more) = (rng.u8(..6), rng.usize(..3), rng.usize(..4));
        let mut part = || Box::new(self.regex(rng, depth - 1));
        match if depth == 0 { 0 } else { kind } {
            0 => Regex::Label(self.label(rng)),
            1 | 2 => Regex::Sequence(part(), part()),
            3 => Regex::Either(part(), part()),
            _ => Regex::Repeat(part(), least, (more < 2).then_some((least + more).max(1))),
        }
    }

    fn pattern(&self, rng: &mut Rng) -> Pattern {
        if rng.bool() {
            return Pattern::Regex(self.regex(rng, 3));
        }
        let count = rng.usize(2..5);
        let state = |state| {
            // The first transitions lead on to the last state, which is final.
            let mut targets = vec![(state + 1) % count];
            targets.extend((0..rng.usize(..3)).map(|_| rng.usize(..count)));
            let is_final = state + 1 == count || rng.u8(..4) == 0;
            (is_final, targets.into_iter().map(|target| (self.label(rng), target)).collect())
        };
        Pattern::States((0..count).map(state).collect())
    }

    pub fn source(&self) -> String {
        let (mut out, forced) = (String::new(), if self.is_forced { "forced " } else { "" });
        for (index, atom) in self.atoms.iter().enumerate() {
            writeln!(out, "atom {forced}A{index} {}", atom.declare(0)).unwrap();
        }
        let name = |matrix| if matrix == 0 { "_".to_owned() } else { format!("T{matrix}") };
        for (matrix, &parent) in self.types.0.iter().enumerate().skip(1) {
            let own = self.features.iter().enumerate().filter(|(_, it)| it.owner == matrix);
            let set = |it: &Feature| if it.is_set { "set " } else { "" };
            let own =
                Vec::from_iter(own.map(|(index, it)| format!("f{index}: {}A{}", set(it), it.atom)));
            writeln!(out, "type {forced}T{matrix} : {} {{ {} }}", name(parent), own.join(", "))
                .unwrap();
        }
        let label = |label: &Structure| {
            let pairs = label.values.iter().map(|it| {
                let [sign, not] = [(it.is_strict, "="), (it.is_negated, "!")]
                    .map(|(on, text)| text.repeat(on.into()));
                let link =
                    format!("$x{} & ", self.features[it.feature].atom).repeat(it.is_linked.into());
                format!("f{} ={sign} {link}{not}({})", it.feature, atoms(it, " | "))
            });
            let lemma = label
                .lemma
                .map(|(word, not)| format!("lemma {}= \"l{word}\"", "!".repeat(not.into())));
            format!("{}[{}]", name(label.matrix), Vec::from_iter(pairs.chain(lemma)).join(", "))
        };
        for (index, pattern) in self.patterns.iter().enumerate() {
            match pattern {
                Pattern::Regex(regex) => {
                    writeln!(out, "pattern P{index} = {}", regex.text(&label)).unwrap()
                }
                Pattern::States(states) => {
                    writeln!(out, "automaton P{index} {{").unwrap();
                    for (state, (is_final, transitions)) in states.iter().enumerate() {
                        let all = transitions
                            .iter()
                            .map(|(it, target)| format!("{} -> s{target}", label(it)));
                        let kind = "final ".repeat((*is_final).into());
                        writeln!(
                            out,
                            "  {kind}state s{state} {{ {} }}",
                            Vec::from_iter(all).join(", ")
                        )
                        .unwrap();
                    }
                    out.push_str("}\n");
                }
            }
        }
        out
    }

    /// Each sentence in the tagged format.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        let reading = |it: &Structure| {
            let values =
                it.values.iter().map(|value| format!("+f{}={}", value.feature, atoms(value, ",")));
            let lemma = it.lemma.map(|(word, _)| format!("+lemma=l{word}"));
            format!("T{}{}", it.matrix, String::from_iter(values.chain(lemma)))
        };
        let token =
            move |all: &Vec<_>| format!("w/{} ", Vec::from_iter(all.iter().map(reading)).join("|"));
        self.sentences.iter().map(move |tokens| tokens.iter().map(token).collect())
    }
}

fn atoms(value: &Value, separator: &str) -> String {
    Vec::from_iter(value.atoms.iter().map(|atom| format!("v{atom}"))).join(separator)
}

impl Regex {
    fn text(&self, label: &dyn Fn(&Structure) -> String) -> String {
        match self {
            Self::Label(it) => label(it),
            Self::Sequence(first, second) => {
                format!("({} {})", first.text(label), second.text(label))
            }
            Self::Either(first, second) => {
                format!("({} | {})", first.text(label), second.text(label))
            }
            Self::Repeat(body, least, most) => {
                let most = most.map(|most| most.to_string()).unwrap_or_default();
                format!("({}{{{least},{most}}})", body.text(label))
            }
        }
    }
}
