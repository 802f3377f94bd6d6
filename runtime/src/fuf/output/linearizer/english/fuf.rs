//! Spelling as FUF 5.4 does it, from the last three letters and a few irregular words.

use super::letters::is_vowel;
use super::{Form, tables};
use crate::append::append;
use crate::fuf::linearizer::lexicon::{Lexicon, Property};
use crate::fuf::linearizer::pronouns;

pub fn inflect(word: &str, form: Form, lexicon: &Lexicon, out: &mut String) {
    let known = (form.of_be().filter(|_| word == "be"))
        .or_else(|| lexicon.get(word, form.property()))
        .or_else(|| irregular(word, form));
    match known {
        Some(known) => append(out, known),
        None if word.is_empty() => {}
        None => add_ending(word, form.regular_ending(), out),
    }
}

/// What FUF's own lexicon has: the irregular forms, and all four forms of an irregular verb.
pub fn stored_form(word: &str, property: Property) -> Option<String> {
    use Form::{
        Comparative, Past, PastParticiple, Plural, PresentParticiple, Superlative, ThirdSingular,
    };
    let of_verb = [ThirdSingular, Past, PresentParticiple, PastParticiple];
    let others = [Plural, Comparative { is_adverb: false }, Superlative { is_adverb: false }];
    let Some(form) = of_verb.into_iter().chain(others).find(|form| form.property() == property)
    else {
        return pronouns::built_in(word, property).map(str::to_owned);
    };
    irregular(word, if of_verb.contains(&form) { Past } else { form }).filter(|_| word != "be")?;
    let mut text = String::new();
    inflect(word, form, &Lexicon::default(), &mut text);
    Some(text)
}

fn irregular(word: &str, form: Form) -> Option<&'static str> {
    match (word, form) {
        ("have", Form::ThirdSingular) => Some("has"),
        ("run", Form::PastParticiple) => Some("ran"),
        ("see", Form::PresentParticiple) => Some("seeing"),
        ("happen", Form::PresentParticiple) => Some("happening"),
        ("happen", Form::Past | Form::PastSingular | Form::PastParticiple) => Some("happened"),
        ("I" | "he" | "she" | "it" | "they", Form::Plural) => {
            pronouns::built_in(word, form.property())
        }
        _ => {
            let (table, column) = tables::for_form(form)?;
            table.get(word).filter(|entry| entry.is_in_fuf()).map(|entry| entry.form(column))
        }
    }
}

fn add_ending(word: &str, ending: &str, out: &mut String) {
    append(out, word);
    let mut letters = word.bytes().rev();
    let (last, before, third) = (letters.next().unwrap_or(0), letters.next(), letters.next());
    let after_consonant = before.is_some_and(|letter| !is_vowel(letter));
    let after_one_vowel = before.is_some_and(is_vowel) && !third.is_some_and(is_vowel);
    match (ending, last) {
        ("", _) | ("ing", b'y') => {}
        (_, b'y') if after_consonant => {
            out.pop();
            out.push_str(if ending == "s" { "ie" } else { "i" });
        }
        ("s", b's' | b'x' | b'z') => out.push('e'),
        ("s", b'h') if matches!(before, Some(b'c' | b's')) => out.push('e'),
        ("s", b'o') if after_consonant => out.push('e'),
        ("s", _) => {}
        (_, b'e') => out.truncate(out.len() - 1),
        ("ed" | "ing", b'r') if matches!(before, Some(b'a' | b'A')) => out.push('r'),
        (_, b'b' | b'd' | b'g' | b'm' | b'n' | b'p' | b't') if after_one_vowel => {
            out.push(last.into());
        }
        _ => {}
    }
    ending.chars().for_each(|letter| out.push(letter));
}
