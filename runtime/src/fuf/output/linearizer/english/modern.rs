//! Standard English spelling, American where usage is divided.

use super::letters::{LowerCase, is_vowel, sounds_vowel, syllables};
use super::tables::{self, DEGREES, NOUNS, STEMS, VERBS};
use super::{Form, heads};
use crate::append::append;
use crate::fuf::linearizer::lexicon::Lexicon;

pub fn inflect(text: &str, form: Form, lexicon: &Lexicon, out: &mut String) {
    if let Some(stored) = lexicon.get(text, form.property()) {
        return out.push_str(stored);
    }
    let is_compared = matches!(form, Form::Comparative { .. } | Form::Superlative { .. });
    match !is_compared && !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_lowercase()) {
        true => inflect_cased(text, text, false, form, out),
        false => inflect_any(text, form, lexicon, out),
    }
}

#[inline(never)]
fn inflect_any(text: &str, form: Form, lexicon: &Lexicon, out: &mut String) {
    if text.trim_ascii().is_empty() {
        return;
    }
    match form {
        Form::Comparative { is_adverb } if !takes_er(text, is_adverb) => {
            out.extend(["more ", text])
        }
        Form::Superlative { is_adverb } if !takes_er(text, is_adverb) => {
            out.extend(["most ", text])
        }
        _ if !text.bytes().any(|byte| matches!(byte, b' ' | b'-')) => inflect_word(text, form, out),
        Form::Plural if let Some(entry) = NOUNS.get(text) => out.push_str(entry.form(0)),
        _ => {
            let head = heads::head(text, form);
            out.push_str(&text[..head.start]);
            let word = &text[head.clone()];
            match lexicon.get(word, form.property()) {
                Some(stored) => out.push_str(stored),
                None => inflect_word(word, form, out),
            }
            out.push_str(&text[head.end..]);
        }
    }
}

fn inflect_word(word: &str, form: Form, out: &mut String) {
    let mut room = LowerCase::new();
    let lower = room.of(word);
    let is_abbreviation = word.ends_with(|last: char| last.is_ascii_uppercase());
    if is_abbreviation {
        let is_sibilant = form.regular_ending() == "s" && word.ends_with(['S', 'X', 'Z']);
        return out.extend([word, if is_sibilant { "e" } else { "" }, form.regular_ending()]);
    }
    let is_capitalized = word.starts_with(char::is_uppercase);
    if is_capitalized
        && form == Form::Plural
        && let Some(name) = NOUNS.get(word)
    {
        return out.push_str(name.form(0));
    }
    inflect_cased(word, lower, is_capitalized, form, out);
}

/// Inflects one word, which is `lower` in lower case.
fn inflect_cased(word: &str, lower: &str, is_capitalized: bool, form: Form, out: &mut String) {
    let start = out.len();
    match irregular(lower, form) {
        Some((kept, end)) => {
            out.push_str(&word[..kept]);
            out.push_str(end);
            if word[kept..].starts_with(char::is_uppercase)
                && let Some(first) = out.get_mut(start + kept..=start + kept)
            {
                first.make_ascii_uppercase();
            }
        }
        None => {
            let ending = form.regular_ending();
            let (dropped, added) = match ending {
                "" => (0, ""),
                "s" if form == Form::Plural && !is_capitalized && looks_plural(lower) => {
                    return out.push_str(word);
                }
                "s" => change_before_s(lower, form),
                _ => change_before_vowel(lower, ending),
            };
            append(out, &word[..word.len() - dropped]);
            // These are too short to be worth a call each.
            added.chars().chain(ending.chars()).for_each(|letter| out.push(letter));
        }
    }
}

/// The length of the beginning that stays, and what replaces the rest.
fn irregular(word: &str, form: Form) -> Option<(usize, &'static str)> {
    match (word, form) {
        ("be", _) if let Some(be) = form.of_be() => return Some((0, be)),
        ("have", Form::ThirdSingular) => return Some((0, "has")),
        ("could" | "might" | "must" | "ought" | "should" | "would", _) if form != Form::Plural => {
            return Some((word.len(), ""));
        }
        _ => {}
    }
    let (table, column) = tables::for_form(form)?;
    let (start, entry) = match form {
        Form::Plural => table.by_end(word)?,
        Form::Comparative { .. } | Form::Superlative { .. } => {
            (0, table.get(word).filter(|entry| entry.form(0) != entry.form(1))?)
        }
        _ => VERBS.longest_end(word, |start, entry| {
            start == 0 || entry.extends() && start >= SHORTEST_WORD || are_prefixes(&word[..start])
        })?,
    };
    Some((start, entry.form(column)))
}

/// "housekeep" is a compound of "keep"; "stake" is not one of "take".
const SHORTEST_WORD: usize = 3;

/// Whether `text` is nothing, or prefixes that keep a verb irregular.
#[inline(never)]
fn are_prefixes(mut text: &str) -> bool {
    const PREFIXES: [&str; 21] = [
        "over", "under", "out", "mis", "re", "un", "up", "with", "fore", "for", "be", "pre",
        "inter", "off", "co", "counter", "in", "back", "down", "cross", "auto",
    ];
    while text.len() > 1
        && let Some(rest) = PREFIXES.iter().find_map(|prefix| text.strip_prefix(prefix))
    {
        text = rest;
    }
    text.is_empty()
}

/// "physics", "jeans" and "savings" take no further ending.
fn looks_plural(noun: &str) -> bool {
    matches!(noun.as_bytes(), [.., before, b's'] if !is_vowel(*before) && *before != b's')
}

/// How many bytes are dropped, and what is added, before the ending -s.
fn change_before_s(word: &str, form: Form) -> (usize, &'static str) {
    const CH_AS_K: [&str; 12] = [
        "stomach", "epoch", "monarch", "riarch", "oligarch", "hierarch", "tech", "psych", "eunuch",
        "loch", "czech", "tych",
    ];
    const VERBS_IN_OS: [&str; 7] = ["solo", "demo", "tango", "disco", "photo", "silo", "memo"];
    match word.as_bytes() {
        _ if ends_in_consonant_y(word) => (1, "ie"),
        [.., b'z'] if doubles(word) => (0, "ze"),
        [.., b's' | b'x' | b'z'] | [.., b's', b'h'] => (0, "e"),
        [.., b'c', b'h'] if !CH_AS_K.iter().any(|end| word.ends_with(end)) => (0, "e"),
        [.., before, b'o'] if form != Form::Plural && !is_vowel(*before) => {
            (0, if VERBS_IN_OS.contains(&word) { "" } else { "e" })
        }
        _ => (0, ""),
    }
}

/// The same before -ed, -ing, -er and -est.
fn change_before_vowel<'a>(word: &'a str, ending: &str) -> (usize, &'a str) {
    let is_ing = ending == "ing";
    match word.as_bytes() {
        [.., b'i', b'e'] if is_ing => (2, "y"),
        [.., b'e' | b'o' | b'y', b'e'] | b"singe" | b"swinge" | b"binge" | b"whinge" if is_ing => {
            (0, "")
        }
        [.., b'e'] => (1, ""),
        _ if !is_ing && ends_in_consonant_y(word) => (1, "i"),
        [_, _, .., b'a' | b'i' | b'o', b'c'] => (0, "k"),
        _ if doubles(word) => (0, &word[word.len() - 1..]),
        _ => (0, ""),
    }
}

fn ends_in_consonant_y(word: &str) -> bool {
    match word.as_bytes() {
        [.., b'q', b'u', b'y'] => true,
        [.., before, b'y'] => before.is_ascii_alphabetic() && !is_vowel(*before),
        _ => false,
    }
}

/// A last consonant doubles after a single stressed vowel.
#[inline(never)]
fn doubles(word: &str) -> bool {
    let letters = word.as_bytes();
    let [.., vowel, last] = *letters else { return false };
    let is_short = last.is_ascii_lowercase()
        && !b"aeiouhwxy".contains(&last)
        && (is_vowel(vowel) || vowel == b'y')
        && (letters.len() == 2 || !sounds_vowel(letters, letters.len() - 3));
    is_short
        && match STEMS.by_end(word) {
            Some((0, entry)) => entry.form(0).len() > word.len(),
            _ if syllables(word) == 1 => true,
            Some((start, entry)) => start + entry.form(0).len() > word.len(),
            None => false,
        }
}

/// Whether an adjective or adverb is compared with an ending, rather than with "more".
fn takes_er(text: &str, is_adverb: bool) -> bool {
    let mut room = LowerCase::new();
    let word = room.of(text);
    if let Some(entry) = DEGREES.get(word) {
        return [entry.form(0), entry.form(1)] != ["more"; 2];
    }
    if !word.bytes().all(|letter| letter.is_ascii_lowercase())
        || word.len() > 3 && ["ed", "ing", "ic", "ish"].iter().any(|end| word.ends_with(end))
    {
        return false;
    }
    match syllables(word) {
        1 => true,
        _ if is_adverb => false,
        2 => {
            ends_in_consonant_y(word)
                || word.ends_with("ow")
                || matches!(word.as_bytes(), [.., b'b' | b'p' | b't' | b'd' | b'k', b'l', b'e'])
                    && !word.ends_with("iable")
        }
        3 => word.starts_with("un") && ends_in_consonant_y(word),
        _ => false,
    }
}
