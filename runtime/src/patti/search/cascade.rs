//! Makes one level's matches the next level's tokens.

use super::simulate::Simulator;
use crate::patti::matcher::Match;
use crate::patti::tables::Tables;
use crate::patti::tokens::Tokens;

pub struct Layer {
    pub tokens: Tokens,
    /// The first word of each token.
    words: Vec<u32>,
}

/// Of matches in order, the leftmost longest ones that do not overlap.
pub fn chunks<'m>(matches: impl IntoIterator<Item = &'m Match>) -> impl Iterator<Item = Match> {
    let mut free = 0;
    matches.into_iter().copied().filter(move |found| {
        let is_free = found.start >= free;
        if is_free {
            free = found.end;
        }
        is_free
    })
}

impl Layer {
    pub fn new(stride: usize) -> Self {
        Self { tokens: Tokens::new(stride), words: Vec::new() }
    }

    /// Each chunk of the level below becomes one token, and its other tokens stay as they are.
    pub fn fill(
        &mut self,
        tables: &Tables,
        (tokens, below): (&Tokens, Option<&Self>),
        matches: &[Match],
        simulators: &mut [Simulator],
    ) {
        self.tokens.clear();
        self.words.clear();
        let (mut chunks, mut at) = (chunks(matches).peekable(), 0);
        while (at as usize) < tokens.oracles().len() {
            self.words.push(below.map_or(at, |below| below.words[at as usize]));
            self.tokens.push_token();
            let mut add = |reading: &[u32]| {
                self.tokens.push_reading(tables.type_of(reading).oracle).copy_from_slice(reading)
            };
            if let Some(Match { start, end, pattern }) = chunks.next_if(|next| next.start == at) {
                add(simulators[pattern as usize].output(tokens, start..end));
                at = end;
            } else {
                tokens.readings(at as usize).for_each(add);
                at += 1;
            }
        }
    }

    pub fn to_words(&self, start: &mut u32, end: &mut u32) {
        (*start, *end) = (self.words[*start as usize], self.words[*end as usize]);
    }

    pub fn token_at(&self, word: u32) -> u32 {
        self.words.partition_point(|&first| first < word) as u32
    }
}
