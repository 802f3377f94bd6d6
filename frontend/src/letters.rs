//! Letters beyond ASCII, as all three languages read them.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// `text` in lower case, with accents composed and each Greek sigma in the form for its place.
///
/// The runtime folds the words of an input in the same way.
pub fn fold(text: &str) -> String {
    match text.is_ascii() {
        true => text.to_ascii_lowercase(),
        false => text.replace(['σ', 'ς'], "Σ").to_lowercase().nfc().collect(),
    }
}

/// `text` with accents composed, as some systems save them apart from their letters.
pub(crate) fn composed(text: String) -> String {
    if text.is_ascii() { text } else { text.nfc().collect() }
}

/// Whether `c` may stand in a name. Many scripts spell with marks and joiners, which are no letters.
pub(crate) fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || is_combining_mark(c) || matches!(c, '_' | '\u{200c}' | '\u{200d}')
}
