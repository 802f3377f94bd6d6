//! Questions about the features of one node.

use super::graph::{AtomKind, Graph, Value};
use super::vocabulary::{Feature, Word};

pub struct Features<'a, G: Graph> {
    pub graph: &'a G,
    node: G::Node,
}

impl<'a, G: Graph> Features<'a, G> {
    pub fn new(graph: &'a G, node: G::Node) -> Self {
        Self { graph, node }
    }

    #[inline]
    pub fn get(&self, feature: Feature) -> Value<G> {
        self.graph.get(self.node, feature)
    }

    /// Whether the feature has any value, `none` included.
    #[inline]
    pub fn is_bound(&self, feature: Feature) -> bool {
        !matches!(self.get(feature), Value::Unbound)
    }

    /// Whether the feature has a value other than `none`.
    #[inline]
    pub fn has(&self, feature: Feature) -> bool {
        matches!(self.graph.get_given(self.node, feature), Value::Atom(_) | Value::Node(_))
    }

    #[inline]
    pub fn structure(&self, feature: Feature) -> Option<G::Node> {
        match self.graph.get_given(self.node, feature) {
            Value::Node(node) => Some(node),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn atom(&self, feature: Feature) -> Option<G::Atom> {
        match self.graph.get_given(self.node, feature) {
            Value::Atom(atom) => Some(atom),
            _ => None,
        }
    }

    #[inline]
    pub fn word(&self, feature: Feature) -> Option<Word> {
        self.graph.word_of(self.node, feature)
    }

    #[inline]
    pub fn is(&self, feature: Feature, word: Word) -> bool {
        self.word(feature) == Some(word)
    }

    #[inline(always)]
    pub fn is_under(&self, feature: Feature, word: Word) -> bool {
        self.atom(feature).is_some_and(|atom| self.graph.is_under(atom, word))
    }

    /// The text of the feature, if it is an atom of this kind.
    #[inline]
    pub fn text(&self, feature: Feature, kind: AtomKind) -> Option<&'a str> {
        let atom = self.atom(feature).filter(|&atom| self.graph.kind(atom) == kind)?;
        Some(self.graph.text(atom))
    }
}

/// Appends a value in the notation of a grammar, symbols in upper case and strings in quotes.
pub fn write_value<G: Graph>(graph: &G, value: &Value<G>, out: &mut String) {
    let atom = match *value {
        Value::Unbound => return out.push_str("NIL"),
        Value::None => return out.push_str("NONE"),
        Value::Node(_) => return out.push_str(STRUCTURE),
        Value::Atom(atom) => atom,
    };
    let text = graph.text(atom);
    match graph.kind(atom) {
        AtomKind::Symbol => write_symbol(text, out),
        AtomKind::Integer | AtomKind::Real => out.push_str(text),
        AtomKind::Character => out.extend(["#\\", text]),
        AtomKind::String => {
            out.push('"');
            for next in text.chars() {
                if matches!(next, '"' | '\\') {
                    out.push('\\');
                }
                out.push(next);
            }
            out.push('"');
        }
    }
}

/// Stands for a structure where a word was expected.
pub const STRUCTURE: &str = "(...)";

pub fn write_symbol(name: &str, out: &mut String) {
    out.extend(name.chars().flat_map(char::to_uppercase));
}
