//! Linearizing one constituent at a time, to learn which words are whose.

use std::ops::Range;

use super::graph::Graph;
use super::tokens::Kind;
use super::{Lexicon, Linearizer, Morphology, Reach};

impl<P: Copy> Linearizer<P> {
    /// The constituents of `position`, the last first; and its own tokens, if it has words.
    pub fn step<G: Graph<Position = P>>(
        &mut self,
        graph: &mut G,
        position: P,
        lexicon: &Lexicon,
        morphology: Morphology,
    ) -> (Vec<P>, Option<Range<usize>>) {
        let first = self.tokens.cut();
        let _ = self.walk(graph, position, lexicon, morphology, Reach::OneVisit);
        let own = self.tokens.list.split_off(first).into_iter();
        let is_word = |kind| !matches!(kind, Kind::Before | Kind::StartTag | Kind::LoneTag);
        self.tokens.list.extend(own.filter(|token| is_word(token.kind)));
        let tokens = first..self.tokens.list.len();
        (std::mem::take(&mut self.agenda), Some(tokens).filter(|tokens| !tokens.is_empty()))
    }

    /// The text of each run of tokens. Whether an article is "a" or "an" is read from `sentence`.
    pub fn spellings(
        &self,
        sentence: &str,
        runs: impl Iterator<Item = Range<usize>>,
    ) -> Vec<String> {
        let sentence = sentence.to_lowercase();
        let mut rest = &sentence[..];
        let mut spell = |index: usize| {
            let token = self.tokens.list[index];
            let text = self.tokens.text_of(token);
            rest = rest.split_once(&text.to_lowercase()).map_or(rest, |(_, after)| after);
            let is_an = token.kind == Kind::Indefinite && rest.starts_with('n');
            format!("{text}{}", if is_an { "n" } else { "" })
        };
        runs.map(|run| run.map(&mut spell).collect::<Vec<_>>().join(" ")).collect()
    }
}
