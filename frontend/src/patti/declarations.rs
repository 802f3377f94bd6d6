//! Resolves items in order: the names, and the type hierarchy with its appropriateness conditions.

use std::collections::HashMap;
use std::rc::Rc;

use super::automata::Regex;
use super::syntax::{self, Atom, Declared, Item, Name};
use super::tree::{COLUMNS, Feature, Hierarchy, Program, Type};
use crate::diagnostic::Diagnostic;
use crate::source::{Sources, Span};

pub type Resolved<T> = Result<T, Diagnostic>;

/// For the types of a hierarchy, and for the features, with those of embedded matrices.
const MAX_DECLARATIONS: usize = 10_000;

#[derive(Clone)]
pub enum Meaning {
    Matrix(usize),
    Atom(usize),
    Regex(Rc<Regex>),
    /// A pattern of the current level, which becomes this type at the next.
    Pattern(usize),
    /// Its declaration has had an error.
    Broken,
}

pub struct Resolver {
    pub program: Program,
    pub errors: Vec<Diagnostic>,
    pub level: usize,
    pub names: HashMap<String, (Meaning, Span)>,
    /// Each feature whose value is a matrix: its owner, its path, and that matrix.
    pub embedded: Vec<(usize, String, usize)>,
    /// A file is missing or malformed, so that the names it declares are not known.
    is_incomplete: bool,
}

pub fn error(title: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::error(title).label(span, "here")
}

/// Stands for an error that has been reported at a declaration.
pub fn follow_up() -> Diagnostic {
    Diagnostic::error("")
}

impl Resolver {
    pub fn new() -> Self {
        let program = Program {
            types: Hierarchy::new("_"),
            atoms: Vec::new(),
            features: Vec::new(),
            labels: Default::default(),
            patterns: Vec::new(),
            tests: Vec::new(),
        };
        let (errors, names, embedded) = Default::default();
        Self { program, errors, level: 0, names, embedded, is_incomplete: false }
    }

    pub fn give_up(&mut self, errors: Vec<Diagnostic>) {
        self.errors.extend(errors);
        self.is_incomplete = true;
    }

    pub fn report<T>(&mut self, outcome: Resolved<T>) -> Option<T> {
        outcome.map_err(|error| self.errors.extend((error != follow_up()).then_some(error))).ok()
    }

    pub fn item(&mut self, item: Item, sources: &Sources) {
        let (name, outcome) = match item {
            _ if self.is_incomplete => return,
            Item::Use(_) => return,
            Item::Test(test) => return self.program.tests.push(test),
            Item::Level => return self.next_level(),
            Item::Type { names, parent, features } => {
                for declared in names {
                    let outcome = self.matrix(&declared, parent.as_ref(), &features);
                    self.settle(&declared.name, outcome);
                }
                return;
            }
            Item::Atom(atom) => (atom.0.name.clone(), self.atom(&atom)),
            Item::Let(name, body) => {
                let body = Meaning::Regex(self.regex(&body, sources));
                let outcome = self.declare(&name, body);
                (name, outcome)
            }
            Item::Pattern(name, branches) => (name.clone(), self.pattern(name, &branches, sources)),
            Item::Automaton(name, states) => (name.clone(), self.automaton(name, &states, sources)),
        };
        self.settle(&name, outcome);
    }

    fn settle(&mut self, name: &Name, outcome: Resolved<()>) {
        if self.report(outcome).is_none() {
            self.names.entry(name.text.clone()).or_insert((Meaning::Broken, name.span));
        }
    }

    fn next_level(&mut self) {
        self.level = self.program.patterns.last().map_or(0, |pattern| pattern.level + 1);
        for (meaning, _) in self.names.values_mut() {
            if let Meaning::Pattern(matrix) = *meaning {
                *meaning = Meaning::Matrix(matrix);
            }
        }
    }

    pub fn declare(&mut self, name: &Name, meaning: Meaning) -> Resolved<()> {
        match self.names.get(&name.text) {
            Some((_, first)) => Err(twice(name).label(*first, "first declared here")),
            None if name.text == "_" => Err(error("`_` is the type of any token", name.span)),
            None => {
                self.names.insert(name.text.clone(), (meaning, name.span));
                Ok(())
            }
        }
    }

    pub fn meaning(&self, name: &Name) -> Resolved<Meaning> {
        match self.names.get(&name.text) {
            _ if name.text == "_" => Ok(Meaning::Matrix(Hierarchy::ROOT)),
            Some((Meaning::Broken, _)) => Err(follow_up()),
            Some((meaning, _)) => Ok(meaning.clone()),
            None => {
                let similar = self.names.keys().filter(|key| key.eq_ignore_ascii_case(&name.text));
                let hint = similar.min().map_or(
                    "declare it before this, or `use \"std:ud\"` for Universal Dependencies".into(),
                    |key| format!("there is a `{key}`"),
                );
                Err(error(format!("`{}` is not declared", name.text), name.span).hint(hint))
            }
        }
    }

    pub fn matrix_named(&self, name: &Name) -> Resolved<usize> {
        match self.meaning(name)? {
            Meaning::Matrix(matrix) => Ok(matrix),
            Meaning::Pattern(_) => {
                Err(error(format!("`{}` is a pattern of this level", name.text), name.span).hint(
                    "write `level` first to take its matches as tokens, or define it by `let`",
                ))
            }
            _ => Err(error(format!("`{}` is not a matrix type", name.text), name.span)),
        }
    }

    /// The type of a pattern's matches: the declared one of its name, or else a new one.
    pub fn pattern_type(&mut self, name: &Name) -> Resolved<usize> {
        if let Some(first) = self.program.patterns.iter().find(|first| first.name == name.text) {
            return Err(twice(name).label(first.span, "first declared here"));
        }
        if let Some((Meaning::Matrix(matrix), _)) = self.names.get(&name.text) {
            return Ok(*matrix);
        }
        self.declare(name, Meaning::Pattern(self.program.types.0.len()))?;
        let declared = Declared { name: name.clone(), tags: Vec::new(), is_forced: false };
        add(&mut self.program.types, &declared, Hierarchy::ROOT)
    }

    fn atom(&mut self, Atom(declared, below): &Atom) -> Resolved<()> {
        if below.is_empty() {
            let hint = "list them as in `atom Number { Sing, Plur }`";
            return Err(error("this atom type has no values", declared.name.span).hint(hint));
        }
        let mut hierarchy = Hierarchy::new(&declared.name.text);
        hierarchy.0[Hierarchy::ROOT].is_forced = declared.is_forced;
        let mut pending: Vec<_> = below.iter().rev().map(|atom| (atom, Hierarchy::ROOT)).collect();
        while let Some((Atom(declared, below), parent)) = pending.pop() {
            let node = add(&mut hierarchy, declared, parent)?;
            pending.extend(below.iter().rev().map(|atom| (atom, node)));
        }
        self.declare(&declared.name, Meaning::Atom(self.program.atoms.len()))?;
        self.program.atoms.push(hierarchy);
        Ok(())
    }

    fn matrix(
        &mut self,
        declared: &Declared,
        parent: Option<&Name>,
        features: &[syntax::Feature],
    ) -> Resolved<()> {
        let above = parent.map_or(Ok(Hierarchy::ROOT), |name| self.matrix_named(name))?;
        if let Some(name) = parent
            && let Some((_, path, _)) = self.embedded.iter().find(|(.., sort)| *sort == above)
        {
            let title =
                format!("`{}` is the value of `{path}`, so it can have no subtypes", name.text);
            return Err(error(title, name.span));
        }
        self.declare(&declared.name, Meaning::Matrix(self.program.types.0.len()))?;
        let added = add(&mut self.program.types, declared, above);
        let owner = added.inspect_err(|_| drop(self.names.remove(&declared.name.text)))?;
        for feature in features {
            let outcome = self.feature(owner, feature);
            self.report(outcome);
        }
        Ok(())
    }

    fn feature(&mut self, owner: usize, feature: &syntax::Feature) -> Resolved<()> {
        let syntax::Feature { declared: Declared { name, tags, is_forced }, sort, .. } = feature;
        if COLUMNS.contains(&&*name.text) {
            return Err(error(format!("every reading has a `{}` already", name.text), name.span));
        }
        if self.paths(owner).any(|path| path.split('.').next() == Some(&name.text)) {
            return Err(twice(name).hint("a subtype inherits features, and cannot narrow them"));
        }
        if self.program.features.len() + self.embedded.len() > MAX_DECLARATIONS {
            return Err(error(format!("there are over {MAX_DECLARATIONS} features"), name.span));
        }
        if let Meaning::Atom(atom) = self.meaning(sort)? {
            self.program.features.push(Feature {
                owner,
                path: name.text.clone(),
                tags: tags.iter().map(|tag| tag.text.clone()).collect(),
                atom,
                is_disjoinable: feature.is_disjoinable,
                is_forced: *is_forced,
            });
            return Ok(());
        }
        let matrix = self.matrix_named(sort)?;
        let fault = match () {
            _ if matrix == owner => "a matrix cannot contain itself",
            _ if self.program.types.0.iter().any(|other| other.parent == Some(matrix)) => {
                "a matrix that has subtypes cannot be a feature's value"
            }
            _ if feature.is_disjoinable => "only atoms can form a `set`",
            _ => "",
        };
        if !fault.is_empty() {
            return Err(error(fault, sort.span));
        }
        let under = |path: &str| format!("{}.{path}", name.text);
        let inner = self.features(matrix).map(|(_, inner)| Feature {
            owner,
            path: under(&inner.path),
            is_forced: *is_forced || inner.is_forced,
            ..inner.clone()
        });
        let inner: Vec<_> = inner.collect();
        let nested: Vec<_> =
            self.matrices(matrix).map(|(path, sort)| (owner, under(path), sort)).collect();
        self.program.features.extend(inner);
        self.embedded.extend(nested.into_iter().chain([(owner, name.text.clone(), matrix)]));
        Ok(())
    }

    fn inherits(&self, matrix: usize, owner: usize) -> bool {
        self.program.types.lineage(matrix).any(|above| above == owner)
    }

    /// The atomic features that are appropriate for `matrix`.
    pub fn features(&self, matrix: usize) -> impl Iterator<Item = (usize, &Feature)> {
        let all = self.program.features.iter().enumerate();
        all.filter(move |(_, feature)| self.inherits(matrix, feature.owner))
    }

    /// The paths to the matrices that are embedded in `matrix`, with their types.
    pub fn matrices(&self, matrix: usize) -> impl Iterator<Item = (&str, usize)> {
        let own = self.embedded.iter().filter(move |(owner, ..)| self.inherits(matrix, *owner));
        own.map(|(_, path, sort)| (path.as_str(), *sort))
    }

    pub fn paths(&self, matrix: usize) -> impl Iterator<Item = &str> {
        let atomic = self.features(matrix).map(|(_, feature)| feature.path.as_str());
        atomic.chain(self.matrices(matrix).map(|(path, _)| path))
    }
}

pub fn twice(name: &Name) -> Diagnostic {
    error(format!("`{}` is declared twice", name.text), name.span)
}

fn add(hierarchy: &mut Hierarchy, declared: &Declared, parent: usize) -> Resolved<usize> {
    let (name, types) = (&declared.name, &mut hierarchy.0);
    if types.len() > MAX_DECLARATIONS {
        return Err(error(format!("there are over {MAX_DECLARATIONS} types"), name.span));
    }
    if types.iter().any(|other| other.name == name.text) {
        return Err(twice(name));
    }
    for Name { text, span } in &declared.tags {
        if let Some(other) = types.iter().find(|other| other.tags.contains(text)) {
            return Err(error(format!("the tag `{text}` already means `{}`", other.name), *span));
        }
    }
    types.push(Type {
        name: name.text.clone(),
        tags: declared.tags.iter().map(|tag| tag.text.clone()).collect(),
        parent: Some(parent),
        is_forced: declared.is_forced,
    });
    Ok(types.len() - 1)
}
