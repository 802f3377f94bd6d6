//! What the linearizer could not say.

/// Why the words of a constituent, or of a sentence, are not to be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Doubt {
    /// It has no pattern, and its category has no morphology: it prints as `<unknown cat …>`.
    UnknownCategory,
    /// It is a numeral or a fraction without its numbers, and a placeholder is printed.
    NoNumber,
    /// It has no `lex`, or a structure there, and a placeholder such as "nil" is printed.
    Placeholder,
    /// It is to be spoken, but nothing gives it a word, and it is left out.
    NoWord,
    /// The patterns reach no word at all. This is said of the root.
    EmptySentence,
}
