//! From a unified graph to a sentence.
//!
//! The walk follows the patterns and turns each leaf into typed tokens. Joining then chooses
//! a or an, merges punctuation, and adds the spaces, the capital and the final stop.
//! `docs/morphology.md` is the reference.

mod doubt;
mod english;
mod features;
pub mod graph;
mod html;
mod join;
mod leaf;
mod lexicon;
mod numbers;
mod pronouns;
mod steps;
#[cfg(test)]
mod tests;
mod tokens;
pub mod vocabulary;

use std::fmt;
use std::str::FromStr;

pub use doubt::Doubt;
use features::Features;
use graph::{AtomKind, Graph};
use leaf::Leaf;
pub use lexicon::{Lexicon, UnknownProperty};
use tokens::{Kind, Span, Tokens};
use vocabulary::{Feature, Word};

/// Turns graphs into sentences, and reuses its buffers. `P` is the [`Graph::Position`].
pub struct Linearizer<P> {
    /// The bounds on each sentence, which may be changed between two.
    pub limits: Limits,
    /// The constituents still to visit, the next one last.
    agenda: Vec<P>,
    open: Vec<Wrapper>,
    tokens: Tokens,
    doubts: Vec<(P, Doubt)>,
    html_fault: Option<String>,
}

/// What is left to do after the last word of a constituent with `punctuation` or `html`.
struct Wrapper {
    /// The length of the agenda once the constituent is done.
    agenda: usize,
    /// The index of its first token, if that takes a capital.
    capital: Option<usize>,
    after: Span,
    end_tags: Span,
}

/// How far a walk goes.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Sentence,
    /// This leaves the constituents on the agenda, and meets no limit.
    OneVisit,
}

/// What is said for a constituent.
#[derive(PartialEq)]
enum Speech {
    Nothing,
    /// A pronoun, as its `binding` asks.
    Pronoun,
    /// Its constituents, or else its word.
    Itself,
}

impl<P> Default for Linearizer<P> {
    fn default() -> Self {
        Self {
            limits: Limits::default(),
            agenda: Vec::new(),
            open: Vec::new(),
            tokens: Tokens::default(),
            doubts: Vec::new(),
            html_fault: None,
        }
    }
}

impl<P: Copy> Linearizer<P> {
    /// Appends the sentence to `out`, or `<fail>` if the root is not a structure. An error leaves
    /// `out` as it was.
    pub fn linearize<G: Graph<Position = P>>(
        &mut self,
        graph: &mut G,
        lexicon: &Lexicon,
        morphology: Morphology,
        out: &mut String,
    ) -> Result<(), LinearizeError> {
        self.doubts.clear();
        self.html_fault = None;
        let Some(root) = graph.root() else {
            out.push_str("<fail>");
            return Ok(());
        };
        self.agenda.clear();
        self.open.clear();
        self.tokens.clear();
        self.walk(graph, root, lexicon, morphology, Reach::Sentence)?;
        if self.tokens.list.is_empty() && !Features::new(graph, graph.node(root)).has(Feature::Gap)
        {
            self.doubts.push((root, Doubt::EmptySentence));
        }
        let root = Features::new(graph, graph.node(root));
        let style = join::Style {
            question: root.is_under(Feature::Mood, Word::Interrogative),
            capital: !root.is(Feature::Capitalize, Word::No),
        };
        join::join(&mut self.tokens, style, morphology, out);
        Ok(())
    }

    /// The constituents of the last sentence whose words are in doubt, in the order spoken.
    pub fn doubts(&self) -> &[(P, Doubt)] {
        &self.doubts
    }

    /// Why tags were left out of the last sentence, if any were: one has a name that HTML forbids.
    pub fn html_fault(&self) -> Option<&str> {
        self.html_fault.as_deref()
    }

    /// Makes the tokens.
    #[inline(never)]
    fn walk<G: Graph<Position = P>>(
        &mut self,
        graph: &mut G,
        root: P,
        lexicon: &Lexicon,
        morphology: Morphology,
        reach: Reach,
    ) -> Result<(), LinearizeError> {
        self.agenda.push(root);
        let mut visited = 0;
        while let Some(position) = self.agenda.pop() {
            self.visit(graph, position, lexicon, morphology);
            if reach == Reach::OneVisit {
                break;
            }
            while let Some(done) = self.open.pop_if(|open| open.agenda == self.agenda.len()) {
                self.close(done, morphology);
            }
            visited += 1;
            if visited + self.agenda.len() > self.limits.constituents {
                return Err(LinearizeError::TooManyConstituents(self.limits.constituents));
            }
            if self.tokens.bytes() > self.limits.bytes {
                return Err(LinearizeError::TooLong(self.limits.bytes));
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn visit<G: Graph<Position = P>>(
        &mut self,
        graph: &mut G,
        position: P,
        lexicon: &Lexicon,
        morphology: Morphology,
    ) {
        let node = graph.node(position);
        let speech = match graph.is_unmarked(node) {
            true => Speech::Itself,
            false => self.read_marks(graph, node, morphology),
        };
        match speech {
            Speech::Nothing => return,
            Speech::Itself if graph.reversed_pattern(position, &mut self.agenda) => return,
            _ => {}
        }
        let (features, tokens) = (Features::new(graph, node), &mut self.tokens);
        let mut leaf = Leaf { features, lexicon, morphology, tokens, doubt: None };
        match speech {
            Speech::Pronoun => leaf.bound_pronoun(),
            _ => leaf.inflect(),
        }
        if let Some(doubt) = leaf.doubt {
            self.doubts.push((position, doubt));
        }
    }

    /// Opens the tags and the punctuation of a constituent, and reads its `gap` and `binding`.
    #[inline(never)]
    fn read_marks<G: Graph>(
        &mut self,
        graph: &mut G,
        node: G::Node,
        morphology: Morphology,
    ) -> Speech {
        let end_tags = match Features::new(graph, node).structure(Feature::Html) {
            Some(tags) => {
                html::open(graph, tags, morphology, &mut self.tokens).unwrap_or_else(|fault| {
                    self.html_fault.get_or_insert(fault);
                    Span::EMPTY
                })
            }
            None => Span::EMPTY,
        };
        let features = Features::new(graph, node);
        let is_gap = features.has(Feature::Gap);
        let mut wrapper =
            Wrapper { agenda: self.agenda.len(), capital: None, after: Span::EMPTY, end_tags };
        if !is_gap && let Some(punctuation) = features.structure(Feature::Punctuation) {
            self.punctuate(Features::new(graph, punctuation), &mut wrapper);
        }
        if wrapper.capital.is_some() || !wrapper.after.is_empty() || !end_tags.is_empty() {
            self.open.push(wrapper);
        }
        match is_gap {
            true => Speech::Nothing,
            false if features.is_under(Feature::Binding, Word::Pro) => Speech::Pronoun,
            false => Speech::Itself,
        }
    }

    #[inline(never)]
    fn punctuate<G: Graph>(&mut self, punctuation: Features<G>, wrapper: &mut Wrapper) {
        if let Some(before) = punctuation.text(Feature::Before, AtomKind::String) {
            self.tokens.push(Kind::Before, before);
        }
        if let Some(after) = punctuation.text(Feature::After, AtomKind::String) {
            wrapper.after = self.tokens.write(|text| text.push_str(after));
        }
        if punctuation.has(Feature::Capitalize) && !punctuation.is(Feature::Capitalize, Word::No) {
            wrapper.capital = Some(self.tokens.cut());
        }
    }

    #[inline(never)]
    fn close(&mut self, wrapper: Wrapper, morphology: Morphology) {
        if let Some(first) = wrapper.capital {
            match self.tokens.list.get_mut(first) {
                Some(token) => token.capital = true,
                None if morphology == Morphology::Fuf => self.tokens.push(Kind::Text, "NIL"),
                None => {}
            }
        }
        self.tokens.push_span(Kind::After, wrapper.after);
        self.tokens.push_span(Kind::EndTag, wrapper.end_tags);
    }
}

/// The rules of spelling and punctuation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Morphology {
    /// What FUF 5.4 prints, faults included.
    #[default]
    Fuf,
    /// Standard English.
    Modern,
}

impl FromStr for Morphology {
    type Err = UnknownMorphology;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name.to_ascii_lowercase().as_str() {
            "fuf" => Ok(Self::Fuf),
            "modern" => Ok(Self::Modern),
            _ => Err(UnknownMorphology(name.to_owned())),
        }
    }
}

/// The error for a name that is neither `fuf` nor `modern`, with that name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownMorphology(pub String);

impl fmt::Display for UnknownMorphology {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "unknown morphology `{}`: expected `fuf` or `modern`", self.0)
    }
}

impl std::error::Error for UnknownMorphology {}

/// Bounds on one sentence, which stop patterns that are cyclic or exponential.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Constituents reached through patterns; a shared one counts each time.
    pub constituents: usize,
    /// Bytes of words, punctuation and tags.
    pub bytes: usize,
}

impl Limits {
    /// The defaults of `--max-constituents` and `--max-output`.
    pub const DEFAULT: Self = Self { constituents: 2_000_000, bytes: 64 << 20 };
}

impl Default for Limits {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// The limit that a sentence went over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinearizeError {
    /// The patterns reach more constituents than this, the value of [`Limits::constituents`].
    TooManyConstituents(usize),
    /// The text has more bytes than this, the value of [`Limits::bytes`].
    TooLong(usize),
}

impl fmt::Display for LinearizeError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (limit, unit) = match self {
            Self::TooManyConstituents(limit) => (limit, "constituents"),
            Self::TooLong(limit) => (limit, "bytes"),
        };
        write!(
            f,
            "the sentence has more than {limit} {unit}: a pattern may lead back to its own \
             constituent, or repeat a shared one"
        )
    }
}

impl std::error::Error for LinearizeError {}
