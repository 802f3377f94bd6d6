//! When two texts are the same word: accents and letter case.
//!
//! Accents are compared in Unicode's normal form C, in which they are composed with their letters.
//! The crate's own iterator for that would also link the compatibility tables, which would add some
//! 60 KiB to every library.

use std::borrow::Cow;

use unicode_normalization::char::{canonical_combining_class, compose, decompose_canonical};
use unicode_normalization::{IsNormalized, is_nfc_quick};

/// `text` in lower case, with accents composed, as some systems save them apart from their letters.
///
/// A Greek sigma takes the form that its place in the word asks for, however it was written.
pub fn fold(text: &str) -> Cow<'_, str> {
    match text.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        true => text.into(),
        false if text.is_ascii() => text.to_ascii_lowercase().into(),
        false => {
            let lower = match text.contains(SMALL_SIGMAS) {
                true => text.replace(SMALL_SIGMAS, "Σ").to_lowercase(),
                false => text.to_lowercase(),
            };
            if is_composed(&lower) { lower.into() } else { compose_all(&lower).into() }
        }
    }
}

const SMALL_SIGMAS: [char; 2] = ['σ', 'ς'];

/// `text` with accents composed, and its letter case kept.
#[inline]
pub fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_composed(text) { text.into() } else { compose_all(text).into() }
}

pub(crate) fn is_composed(text: &str) -> bool {
    is_nfc_quick(text.chars()) == IsNormalized::Yes
}

fn compose_all(text: &str) -> String {
    let mut parts = Vec::with_capacity(text.len());
    for whole in text.chars() {
        decompose_canonical(whole, |part| parts.push((canonical_combining_class(part), part)));
    }
    for marks in parts.split_mut(|&(class, _)| class == 0).filter(|marks| marks.len() > 1) {
        crate::sort::by_number(marks, |&(class, _)| class.into());
    }
    // The last letter, and the class of the last mark that stayed apart from it.
    let (mut done, mut letter, mut last_class) = (Vec::new(), None::<usize>, None);
    for (class, part) in parts {
        let is_blocked = last_class.is_some_and(|last| last >= class);
        if let Some(at) = letter.filter(|_| !is_blocked)
            && let Some(joined) = compose(done[at], part)
        {
            done[at] = joined;
            continue;
        }
        match class {
            0 => (letter, last_class) = (Some(done.len()), None),
            _ => last_class = Some(class),
        }
        done.push(part);
    }
    done.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use unicode_normalization::UnicodeNormalization;

    use super::*;

    #[test]
    fn every_spelling_of_a_word_folds_alike() {
        for spellings in [["οδος", "ΟΔΟΣ", "οδοσ"], ["σοφός", "ΣΟΦΌΣ", "ςοφο\u{301}σ"]]
        {
            assert_eq!(spellings.map(fold), [spellings[0]; 3]);
        }
    }

    #[test]
    fn composing_agrees_with_the_crate() {
        let agrees = |text: String| assert_eq!(composed(&text), String::from_iter(text.nfc()));
        let alphabet = "ae\u{301}\u{323}\u{308}\u{304}\u{344}\u{345}ᾴ\u{1100}\u{1161}\u{11a8}\u{9c7}\u{9be}\u{f73}";
        let letters: Vec<_> = alphabet.chars().collect();
        for number in 0..letters.len().pow(4) {
            let digit = |place| letters[number / letters.len().pow(place) % letters.len()];
            agrees((0..4).map(digit).collect());
        }
        agrees(('\0'..'\u{30000}').collect());
        agrees(('\0'..'\u{30000}').nfd().collect());
    }
}
