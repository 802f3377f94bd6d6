//! `likely-typo`: a symbol used once that is one slip away from a common one.

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_runtime::fuf::linearizer::vocabulary::{Feature, Word};
use hashbrown::HashMap;

use super::Findings;
use super::text::Text;

const COMMON_MENTIONS: usize = 3;
/// Shorter words are all close to each other.
const LENGTHS: std::ops::RangeInclusive<usize> = 4..=64;

pub fn check(text: &Text, findings: &mut Findings) {
    let symbols = || text.mentions.iter().filter(|(name, _)| LENGTHS.contains(&name.len()));
    let mut common: HashMap<String, Vec<&str>> = HashMap::new();
    for (name, _) in symbols().filter(|(_, spans)| spans.len() >= COMMON_MENTIONS) {
        stems(name).for_each(|stem| common.entry(stem).or_default().push(name));
    }
    for (name, spans) in symbols().filter(|(name, _)| text.is_lone(name) && !is_built_in(name)) {
        let near = stems(name).filter_map(|stem| common.get(&stem)).flatten();
        let slips = near.filter(|other| is_slip(name, other));
        let Some(meant) = slips.max_by_key(|&&other| text.mentions[other].len()) else { continue };
        let uses = &text.mentions[meant];
        findings.add(
            Diagnostic::warning("likely-typo", format!("`{name}` is used only once"))
                .label(spans[0], format!("did you mean `{meant}`?"))
                .label(uses[0], format!("one of the {} uses of `{meant}`", uses.len())),
        );
    }
}

/// The word, and the word without each letter in turn. Words one slip apart share a stem.
fn stems(word: &str) -> impl Iterator<Item = String> {
    let without =
        |(at, letter): (usize, char)| [&word[..at], &word[at + letter.len_utf8()..]].concat();
    word.char_indices().map(without).chain([word.to_owned()])
}

/// Names that differ in a digit, as `arg1` and `arg2` do, are meant to; and a first letter is
/// seldom the wrong one.
fn is_slip(one: &str, other: &str) -> bool {
    let letters = |word: &str| word.replace(|letter: char| letter.is_ascii_digit(), "");
    strsim::osa_distance(one, other) == 1
        && one.chars().next() == other.chars().next()
        && letters(one) != letters(other)
}

fn is_built_in(name: &str) -> bool {
    Feature::ALL.iter().any(|feature| feature.name() == name)
        || Word::ALL.iter().any(|word| word.name() == name)
}
