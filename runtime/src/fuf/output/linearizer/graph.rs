//! What the linearizer needs to know of a unified graph.

use super::vocabulary::{Feature, Word};

pub trait Graph {
    /// A structure.
    type Node: Copy;
    /// A structure, with the way by which it was reached.
    type Position: Copy;
    type Atom: Copy;

    /// `None` if the root is not a structure.
    fn root(&mut self) -> Option<Self::Position>;

    fn node(&self, position: Self::Position) -> Self::Node;

    fn get(&self, node: Self::Node, feature: Feature) -> Value<Self>;

    /// Appends, in order, the structures that the pattern at `position` names. False if it has
    /// no pattern.
    fn pattern(&mut self, position: Self::Position, out: &mut Vec<Self::Position>) -> bool;

    /// The bound arcs in order of creation, with their names in lower case. Slow: for `html`.
    fn arcs(&mut self, node: Self::Node) -> Vec<(String, Value<Self>)>;

    fn kind(&self, atom: Self::Atom) -> AtomKind;

    /// A string as it was spelled, a symbol in lower case, a number as Lisp prints it.
    fn text(&self, atom: Self::Atom) -> &str;

    /// The symbol of the vocabulary that `atom` is, if any.
    fn word(&self, atom: Self::Atom) -> Option<Word>;

    /// Whether `atom` is `word` or one of its subtypes.
    fn is_under(&self, atom: Self::Atom, word: Word) -> bool;

    /// The first of [`Word::CATEGORIES`] that `atom` is under.
    fn category(&self, atom: Self::Atom) -> Option<Word>;

    /// Whether `atom` is registered as a category that is not unified.
    fn is_not_unified(&self, atom: Self::Atom) -> bool;
}

pub enum Value<G: Graph + ?Sized> {
    Unbound,
    None,
    Atom(G::Atom),
    Node(G::Node),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum AtomKind {
    Symbol,
    String,
    Integer,
    /// A ratio or a floating-point number.
    Real,
    Character,
}
