//! "a" or "an", by the first sound of what follows.

use super::letters::{LowerCase, is_vowel, sounds_vowel};
use super::tables::ONSETS;

pub fn starts_with_vowel_sound(text: &str) -> bool {
    let text = text.trim_start_matches(|first: char| !first.is_alphanumeric());
    let run = |belongs: fn(char) -> bool| &text[..text.find(|c| !belongs(c)).unwrap_or(text.len())];
    match text.as_bytes() {
        [] => false,
        [b'0'..=b'9', ..] => number(run(|c| c.is_ascii_digit())),
        [b'A'..=b'Z', b'A'..=b'Z', ..] => capitals(run(|c| c.is_ascii_uppercase())),
        // "mRNA"
        [first @ b'a'..=b'z', b'A'..=b'Z', ..] => letter_name(*first),
        [first, ..] if first.is_ascii() => word(run(char::is_alphabetic)),
        _ => text
            .chars()
            .flat_map(char::to_lowercase)
            .next()
            .is_some_and(|first| "àáâãäåāæèéêëēìíîïīòóôõöøōœùúûüūαεηιοω".contains(first)),
    }
}

/// Eight, eighty, eleven thousand, and years such as eighteen hundred.
fn number(digits: &str) -> bool {
    let is_teen = digits.starts_with("11") || digits.starts_with("18");
    digits.starts_with('8') || is_teen && (digits.len() % 3 == 2 || digits.len() == 4)
}

fn letter_name(letter: u8) -> bool {
    b"aefhilmnorsx".contains(&letter.to_ascii_lowercase())
}

/// An abbreviation is spelled out, unless it is long enough and can be pronounced.
fn capitals(text: &str) -> bool {
    if let Some(entry) = ONSETS.get(text) {
        return entry.form(0) == "an";
    }
    let mut room = LowerCase::new();
    let lower = room.of(text);
    if lower.len() > 3 && is_pronounceable(lower) {
        word(lower)
    } else {
        letter_name(text.as_bytes()[0])
    }
}

fn is_pronounceable(word: &str) -> bool {
    const BEGINNINGS: &str = "fl fr rh sc sch scr sh shr sk sl sm sn sp sph spl spr squ st str sw";
    const ENDS: &str = "ch ck ct ff ft ght ld lf ll lt mb mp nch nd ng nk nt nth pt rd rg rk rm rn rst rt rth sh \
         sk ss st tch th wn";
    let vowels = || (0..word.len()).filter(|&index| sounds_vowel(word.as_bytes(), index));
    let (Some(first), Some(last)) = (vowels().next(), vowels().next_back()) else { return false };
    let is_among =
        |cluster: &str, all: &str| cluster.len() < 2 || all.split(' ').any(|it| it == cluster);
    let end = &word[last + 1..];
    is_among(&word[..first], BEGINNINGS)
        && (is_among(end, ENDS) || end.strip_suffix('s').is_some_and(|end| is_among(end, ENDS)))
}

fn word(text: &str) -> bool {
    let mut room = LowerCase::new();
    let word = room.of(text);
    match *word.as_bytes() {
        [] => false,
        [letter] => letter_name(letter),
        // Only these letters can mislead, as can a word with no vowel.
        [first, second, ..] if !b"ehouxy".contains(&first) && is_vowel(second) => is_vowel(first),
        _ if let Some(entry) = ONSETS.by_beginning(word) => entry.form(0) == "an",
        // "usual" and "utopia", but "ugly".
        [b'u', consonant, vowel, ..] if !is_vowel(consonant) && is_vowel(vowel) => false,
        [b'x' | b'y', second, ..] => second.is_ascii() && !is_vowel(second) && second != b'y',
        [first, ..] if word.is_ascii() && !word.contains(['a', 'e', 'i', 'o', 'u', 'y']) => {
            letter_name(first)
        }
        [first, ..] => is_vowel(first),
    }
}
