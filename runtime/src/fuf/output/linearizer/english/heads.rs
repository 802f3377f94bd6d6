//! Which word of a compound takes the ending: "gave up", "mothers-in-law", "co-wrote".

use std::ops::Range;

use super::Form;

#[inline(never)]
pub fn head(compound: &str, form: Form) -> Range<usize> {
    let mut head = 0..compound.len();
    for separator in [' ', '-'] {
        let text = &compound[head.clone()];
        if !text.contains(separator) {
            continue;
        }
        let parts = text.split(separator).scan(head.start, |start, part| {
            let range = *start..*start + part.len();
            *start = range.end + 1;
            Some(range)
        });
        let mut parts = parts.filter(|part| !part.is_empty()).peekable();
        let mut index = 0;
        while let Some(part) = parts.next() {
            head = part;
            let Some(next) = parts.peek() else { break };
            let (word, following) = (&compound[head.clone()], &compound[next.clone()]);
            let is_head = match form {
                Form::Plural => heads_noun(word, following, next.end == compound.len()),
                _ if separator == '-' => is_particle(following) && !matches!(word, "re" | "co"),
                _ => index > 0 || is_particle(following) || !modifies_verb(word),
            };
            if is_head {
                break;
            }
            index += 1;
        }
    }
    head
}

fn heads_noun(word: &str, next: &str, next_is_last: bool) -> bool {
    #[inline(never)]
    fn is(names: &[&str], word: &str) -> bool {
        names.iter().any(|name| name.eq_ignore_ascii_case(word))
    }
    if next.starts_with('(') {
        true
    } else if !next_is_last {
        is(&["of", "in", "at", "on", "for", "to", "with", "from", "per", "by", "de"], next)
    } else if is(&["general"], next) {
        is(&["attorney", "secretary", "surgeon", "governor", "director", "inspector"], word)
            || is(&["postmaster", "solicitor", "consul", "auditor", "adjutant"], word)
    } else if is(&["public"], next) {
        is(&["notary"], word)
    } else {
        is(&["martial", "laureate", "apparent", "elect", "designate", "errant"], next)
            // "runners-up" and "passers-by", but "grown-ups" and "cover-ups".
            || is_particle(next) && is(&["runner", "passer", "hanger", "looker", "whipper"], word)
    }
}

#[rustfmt::skip]
fn is_particle(word: &str) -> bool {
    matches!(
        word,
        "up" | "down" | "in" | "out" | "on" | "off" | "by" | "over" | "away" | "through" | "into"
            | "to" | "for" | "with" | "at" | "from" | "around" | "about" | "as"
    )
}

/// The first word of an open compound such as "double check".
#[rustfmt::skip]
fn modifies_verb(word: &str) -> bool {
    matches!(
        word,
        "double" | "mass" | "fine" | "deep" | "stir" | "fast" | "peer" | "ice" | "roller" | "spot"
            | "proof" | "window" | "cherry" | "fact" | "spell" | "beta" | "cold" | "cross" | "dry"
            | "second" | "hard" | "soft" | "single" | "triple" | "unit" | "water" | "baby"
    )
}
