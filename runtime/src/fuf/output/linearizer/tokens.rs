//! The pieces of a sentence. Their role is a type, so no text can be mistaken for a marker.

#[derive(Default)]
pub struct Tokens {
    pub text: String,
    /// No token is empty.
    pub list: Vec<Token>,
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
        }
    }

    #[inline]
    pub fn push_with(&mut self, kind: Kind, write: impl FnOnce(&mut String)) {
        let span = self.write(write);
        self.push_span(kind, span);
    }

    #[inline]
    pub fn push(&mut self, kind: Kind, text: &str) {
        self.push_with(kind, |out| out.push_str(text));
    }
}
