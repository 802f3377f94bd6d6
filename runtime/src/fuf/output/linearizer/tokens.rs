//! The pieces of a sentence. Their role is a type, so no text can be mistaken for a marker.
//!
//! Between two plain words, every morphology puts a space and changes nothing. So such words share
//! one token from the start, and joining has few tokens to look at.

#[derive(Default)]
pub struct Tokens {
    pub text: String,
    /// No token is empty.
    pub list: Vec<Token>,
    /// Where the last token ends, if a plain word may be added to it.
    phrase_end: Option<usize>,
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
        (self.phrase_end, self.spaces) = (None, 0);
    }

    /// The bytes of words, punctuation and tags.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.text.len() - self.spaces
    }

    /// The index of the token that the next word will begin.
    pub fn next_index(&mut self) -> usize {
        self.phrase_end = None;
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
        write(&mut self.text);
        Span { start, end: self.text.len() }
    }

    #[inline]
    pub fn push_span(&mut self, kind: Kind, span: Span) {
        if !span.is_empty() {
            self.list.push(Token { span, kind, capital: false });
            self.phrase_end = None;
        }
    }

    #[inline]
    pub fn push_with(&mut self, kind: Kind, write: impl FnOnce(&mut String)) {
        self.text.push(' ');
        let span = self.write(write);
        self.push_written(kind, span);
    }

    /// Takes the text at `span`, which is the last, and has a space before it.
    #[inline(never)]
    fn push_written(&mut self, kind: Kind, span: Span) {
        let text = &self.text.as_bytes()[span.start..];
        if text.is_empty() {
            return self.text.truncate(span.start - 1);
        }
        self.spaces += 1;
        let is_plain = is_plain_word(kind, text);
        match self.list.last_mut() {
            Some(last) if is_plain && self.phrase_end == Some(span.start - 1) => {
                last.span.end = span.end
            }
            _ => self.list.push(Token { span, kind, capital: false }),
        }
        self.phrase_end = is_plain.then_some(span.end);
    }

    #[inline(never)]
    pub fn push(&mut self, kind: Kind, text: &str) {
        self.push_with(kind, |out| out.push_str(text));
    }
}

#[inline(always)]
fn is_plain_word(kind: Kind, text: &[u8]) -> bool {
    static STARTS_WORD: [bool; 256] = {
        let (mut starts, mut byte) = ([false; 256], 0);
        while byte < 128 {
            starts[byte] = (byte as u8).is_ascii_alphanumeric();
            byte += 1;
        }
        starts
    };
    let is_word = matches!(kind, Kind::Text | Kind::Particle | Kind::AfterA | Kind::AfterAn);
    // "n't" is written with no space before it.
    let may_be_clitic = kind == Kind::Particle && text.starts_with(b"n") && text.ends_with(b"t");
    is_word & STARTS_WORD[usize::from(text[0])] & !text.ends_with(b" ") & !may_be_clitic
}
