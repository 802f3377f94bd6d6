//! The pieces of a sentence. Their role is a type, so no text can be mistaken for a marker.
//!
//! Between two plain words, every morphology puts a space and changes nothing. So such words share
//! one token from the start, and joining has few tokens to look at.

use crate::append::append;

#[derive(Default)]
pub struct Tokens {
    pub text: String,
    /// No token is empty.
    pub list: Vec<Token>,
    /// The last token is of plain words and ends the text, so another may be added to it.
    is_open: bool,
    /// How many bytes of the text are spaces put before words.
    spaces: usize,
}

#[derive(Clone, Copy)]
pub struct Token {
    pub span: Span,
    pub kind: Kind,
    pub capital: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Text,
    /// The `lex` of a category that is not inflected, where grammars also put punctuation.
    Particle,
    /// The `lex` of a `punctuation` leaf.
    Mark,
    /// "a" or "an", as the next word decides.
    Indefinite,
    /// A noun whose `a-an` feature decides the article before it.
    AfterA,
    AfterAn,
    /// The `before` and `after` of a `punctuation` feature.
    Before,
    After,
    StartTag,
    EndTag,
    /// Start tags with no end, such as that of an image.
    LoneTag,
}

/// A range of [`Tokens::text`].
#[derive(Clone, Copy)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub const EMPTY: Self = Self { start: 0, end: 0 };

    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

impl Tokens {
    #[inline]
    pub fn clear(&mut self) {
        self.text.clear();
        self.list.clear();
        (self.is_open, self.spaces) = (false, 0);
    }

    /// The bytes of words, punctuation and tags.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.text.len() - self.spaces
    }

    /// Makes the next word begin a token, and returns the index of that.
    pub fn cut(&mut self) -> usize {
        self.is_open = false;
        self.list.len()
    }

    #[inline]
    pub fn text_of(&self, token: Token) -> &str {
        &self.text[token.span.start..token.span.end]
    }

    /// Keeps the text that `write` appends, for a token to come.
    #[inline]
    pub fn write(&mut self, write: impl FnOnce(&mut String)) -> Span {
        let start = self.text.len();
        self.is_open = false;
        write(&mut self.text);
        Span { start, end: self.text.len() }
    }

    #[inline]
    pub fn push_span(&mut self, kind: Kind, span: Span) {
        if !span.is_empty() {
            self.list.push(Token { span, kind, capital: false });
            self.is_open = false;
        }
    }

    #[inline]
    pub fn push_with(&mut self, kind: Kind, write: impl FnOnce(&mut String)) {
        self.text.push(' ');
        let start = self.text.len();
        write(&mut self.text);
        self.push_written(kind, start);
    }

    /// Takes the text from `start` on, which has a space before it.
    #[inline(never)]
    fn push_written(&mut self, kind: Kind, start: usize) {
        match &self.text.as_bytes()[start..] {
            [] => self.text.truncate(start - 1),
            text => self.list_last(kind, text.len(), is_plain_word(kind, text)),
        }
    }

    #[inline(never)]
    pub fn push(&mut self, kind: Kind, text: &str) {
        self.push_inline(kind, text);
    }

    /// For the one place that pushes most words.
    #[inline(always)]
    pub fn push_inline(&mut self, kind: Kind, text: &str) {
        if !text.is_empty() {
            self.text.push(' ');
            append(&mut self.text, text);
            self.list_last(kind, text.len(), is_plain_word(kind, text.as_bytes()));
        }
    }

    /// Makes a token, or the end of one, of the last `length` bytes of the text.
    #[inline(always)]
    fn list_last(&mut self, kind: Kind, length: usize, is_plain: bool) {
        let span = Span { start: self.text.len() - length, end: self.text.len() };
        self.spaces += 1;
        if is_plain
            && self.is_open
            && let Some(last) = self.list.last_mut()
        {
            last.span.end = span.end;
        } else {
            self.list.push(Token { span, kind, capital: false });
            self.is_open = is_plain;
        }
    }

    /// Whether the last token is of plain words, and ends in a letter or a digit.
    #[inline]
    pub fn ends_plainly(&self) -> bool {
        self.is_open
            && self.text.as_bytes().last().is_some_and(|&last| IS_ALPHANUMERIC[usize::from(last)])
    }
}

static IS_ALPHANUMERIC: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < 128 {
        table[byte] = (byte as u8).is_ascii_alphanumeric();
        byte += 1;
    }
    table
};

#[inline(always)]
fn is_plain_word(kind: Kind, text: &[u8]) -> bool {
    let is_word = matches!(kind, Kind::Text | Kind::Particle | Kind::AfterA | Kind::AfterAn);
    // Modern English puts no space before "n't".
    is_word
        && IS_ALPHANUMERIC[usize::from(text[0])]
        && !text.ends_with(b" ")
        && !matches!(text, [b'n', b'\'' | 0x80.., ..])
}
