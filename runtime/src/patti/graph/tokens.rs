//! Tokens as compiled code sees them.

/// The tokens of some sentences. Each sentence is followed by a token with no reading, which no
/// label matches.
#[derive(Debug)]
pub struct Tokens {
    /// For each token, the union of its readings' oracle words.
    oracles: Vec<u32>,
    /// Where each token's readings start in `words`, and where the last one's end.
    starts: Vec<u32>,
    words: Vec<u32>,
    stride: usize,
}

impl Tokens {
    pub(crate) fn new(stride: usize) -> Self {
        Self { oracles: Vec::new(), starts: vec![0], words: Vec::new(), stride }
    }

    /// For each token, the union of its readings' oracle words. That of a sentence's end is zero.
    pub fn oracles(&self) -> &[u32] {
        &self.oracles
    }

    /// The words of each reading of the token at this index.
    pub fn readings(&self, token: usize) -> std::slice::ChunksExact<'_, u32> {
        let range = self.starts[token] as usize..self.starts[token + 1] as usize;
        self.words[range].chunks_exact(self.stride)
    }

    pub(crate) fn parts(&self) -> [&[u32]; 3] {
        [&self.oracles, &self.starts, &self.words]
    }

    pub(crate) fn clear(&mut self) {
        self.oracles.clear();
        self.starts.truncate(1);
        self.words.clear();
    }

    #[inline]
    pub(crate) fn push_token(&mut self) {
        self.oracles.push(0);
        self.starts.push(self.words.len() as u32);
    }

    /// Gives the last token another reading, of zeros.
    #[inline]
    pub(crate) fn push_reading(&mut self, oracle: u32) -> &mut [u32] {
        self.words.push(0);
        // Most readings are one word, which needs no call of `memset`.
        if self.stride > 1 {
            self.words.extend(std::iter::repeat_n(0, self.stride - 1));
        }
        let count = self.oracles.len();
        self.oracles[count - 1] |= oracle;
        self.starts[count] = self.words.len() as u32;
        self.last_reading()
    }

    #[inline]
    pub(crate) fn last_reading(&mut self) -> &mut [u32] {
        let start = self.words.len() - self.stride;
        &mut self.words[start..]
    }
}
