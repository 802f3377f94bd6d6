//! A pattern file as it is written.

use super::tree::Test;
use crate::source::Span;

/// A name, or the content of a string.
#[derive(Clone)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

pub enum Item {
    Use(Name),
    Atom(Atom),
    Type {
        names: Vec<Declared>,
        parent: Option<Name>,
        features: Vec<Feature>,
    },
    Let(Name, Regex),
    /// Alternatives, each with its output.
    Pattern(Name, Vec<(Regex, Option<Label>)>),
    Automaton(Name, Vec<State>),
    Level,
    Test(Test),
}

/// `forced NAME as "tag" "tag"`
pub struct Declared {
    pub name: Name,
    pub tags: Vec<Name>,
    pub is_forced: bool,
}

pub struct Atom(pub Declared, pub Vec<Atom>);

pub struct Feature {
    pub declared: Declared,
    pub is_disjoinable: bool,
    pub sort: Name,
}

pub enum Regex {
    /// A bare name may turn out to be a sub-pattern.
    Label(Label),
    Sequence(Vec<Regex>),
    Either(Vec<Regex>),
    Repeat {
        body: Box<Regex>,
        least: usize,
        most: Option<usize>,
        span: Span,
    },
    Capture(Name, Box<Regex>),
}

pub struct Label {
    pub matrix: Name,
    pub pairs: Vec<Pair>,
    pub span: Span,
}

pub struct Pair {
    pub path: Name,
    pub is_strict: bool,
    pub value: Value,
    pub span: Span,
}

pub enum Value {
    Atom(Name),
    Text(Name),
    Variable(Name),
    Matrix(Vec<Pair>),
    Not(Box<Value>),
    All(Vec<Value>),
    Any(Vec<Value>),
}

pub struct State {
    pub name: Name,
    pub is_final: bool,
    pub output: Option<Label>,
    /// Each with its capture and its target.
    pub transitions: Vec<((Option<Name>, Label), Name)>,
}
