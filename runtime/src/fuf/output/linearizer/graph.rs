//! What the linearizer needs to know of a unified graph.

use super::vocabulary::{Feature, Word};

/// A solution as the linearizer reads it, with its links already followed.
pub trait Graph {
    /// A structure.
    type Node: Copy;
    /// A structure, with the way by which it was reached.
    type Position: Copy;
    /// A leaf other than `none`.
    type Atom: Copy;

    /// The position of the whole FD. `None` if it is not a structure.
    fn root(&mut self) -> Option<Self::Position>;

    /// The structure at `position`, without the way to it.
    fn node(&self, position: Self::Position) -> Self::Node;

    /// The value of one of the attributes that the linearizer knows.
    fn get(&self, node: Self::Node, feature: Feature) -> Value<Self>;

    /// As [`get`](Self::get), but it may call `none` unbound, if that is quicker.
    fn get_given(&self, node: Self::Node, feature: Feature) -> Value<Self> {
        self.get(node, feature)
    }

    /// The symbol of the vocabulary that is the value of `feature`, if any is.
    fn word_of(&self, node: Self::Node, feature: Feature) -> Option<Word> {
        match self.get_given(node, feature) {
            Value::Atom(atom) => self.word(atom),
            _ => None,
        }
    }

    /// True only if `node` has no `gap`, `punctuation`, `html` or `binding`, or has `none` there.
    /// It is a short cut, and may always be false.
    fn is_unmarked(&self, _node: Self::Node) -> bool {
        false
    }

    /// Appends, in order, the structures that the pattern at `position` names. False if it has
    /// no pattern.
    fn pattern(&mut self, position: Self::Position, out: &mut Vec<Self::Position>) -> bool;

    /// As [`pattern`](Self::pattern), but the last first.
    fn reversed_pattern(
        &mut self,
        position: Self::Position,
        out: &mut Vec<Self::Position>,
    ) -> bool {
        let start = out.len();
        let has_pattern = self.pattern(position, out);
        out[start..].reverse();
        has_pattern
    }

    /// The bound arcs in order of creation, with their names in lower case. Slow: for `html`.
    fn arcs(&mut self, node: Self::Node) -> Vec<(String, Value<Self>)>;

    /// The Lisp type of `atom`, which tells how to read its [`text`](Self::text).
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

/// What an attribute of a [`Graph`] leads to.
pub enum Value<G: Graph + ?Sized> {
    /// The attribute is missing, or has no value that the linearizer can read.
    Unbound,
    /// `none`, whether it is written or an `fset` rules the attribute out.
    None,
    /// A symbol, a string, a number or a character.
    Atom(G::Atom),
    /// A structure, which may be empty.
    Node(G::Node),
}

/// The Lisp type of an atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum AtomKind {
    /// A bare name, such as `noun`.
    Symbol,
    /// Text in double quotes, such as `"dog"`.
    String,
    /// A whole number, such as `21`, but not `21.0`.
    Integer,
    /// A ratio or a floating-point number.
    Real,
    /// One character, such as `#\a`.
    Character,
}
