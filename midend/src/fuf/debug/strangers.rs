//! Words of an input that mean nothing to the grammar, and what may have been meant.

use std::ops::Range;

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::letters::fold;
use hashbrown::HashSet;

use super::case::{Case, input_span};
use super::vocabulary::{Vocabulary, synonyms};
use crate::fuf::spelling::slips;

/// No more are reported for one input.
const MOST_STRANGERS: usize = 20;

pub struct Stranger {
    pub feature: usize,
    pub is_attribute: bool,
    word: String,
    range: Range<usize>,
    suggestion: Option<String>,
}

/// The message for a name on the command line that is none of `known`.
pub fn unknown<'k>(what: &str, name: &str, known: impl IntoIterator<Item = &'k str>) -> String {
    let advice = slips(name, known).first().map(|near| format!("; did you mean `{near}`?"));
    format!("there is no {what} named `{name}`{}", advice.unwrap_or_default())
}

pub fn strangers(case: &Case, vocabulary: &Vocabulary) -> Vec<Stranger> {
    let outline = &case.outline;
    let mentions: HashSet<_> = outline.mentions.iter().collect();
    // Below `html`, an attribute that nobody reads, or one of the input's own, anything goes.
    let (mut is_free, mut strangers) = (vec![false], Vec::new());
    for (at, feature) in outline.features.iter().enumerate().skip(1) {
        let name = &*feature.name;
        let is_known = vocabulary.attributes.contains(name);
        is_free.push(is_free[feature.parent] || !is_known || name == "html");
        if is_free[feature.parent] || strangers.len() == MOST_STRANGERS {
            continue;
        }
        if is_known {
            strangers.extend(strange_value(case, at, vocabulary));
        } else if !feature.key.is_empty() && !mentions.contains(&feature.name) {
            let near = slips(name, vocabulary.attributes.iter().copied());
            strangers.push(Stranger {
                feature: at,
                is_attribute: true,
                word: name.to_owned(),
                range: feature.key.clone(),
                suggestion: near.first().map(|&near| near.to_owned()),
            });
        }
    }
    strangers.sort_by_key(|stranger| stranger.range.start);
    strangers
}

fn strange_value(case: &Case, at: usize, vocabulary: &Vocabulary) -> Option<Stranger> {
    let (feature, is_json) = (&case.outline.features[at], case.outline.is_json);
    let name = &*feature.name;
    let stranger = |word: &str, suggestion: Option<&str>| Stranger {
        feature: at,
        is_attribute: false,
        word: word.to_owned(),
        range: feature.value.clone(),
        suggestion: suggestion.map(str::to_owned),
    };
    let Some(word) = &feature.symbol else {
        let text = fold(case.leaf(at).filter(|_| case.is_string(at))?);
        let is_quoted_symbol = vocabulary.takes(name, &text)
            && !vocabulary.strings.contains(&text)
            && !vocabulary.word_holders.contains(name);
        return is_quoted_symbol.then(|| stranger(case.value(at), Some(&text)));
    };
    if name == "lex" || vocabulary.is_symbol(word) || (is_json && vocabulary.strings.contains(word))
    {
        return None;
    }
    let suggestion = (synonyms(word).find(|other| vocabulary.takes(name, other)))
        .or_else(|| slips(word, vocabulary.values(name)).first().copied())
        .or_else(|| {
            slips(word, vocabulary.symbols.keys().copied().chain(["none"])).first().copied()
        });
    // Free text, as far as the grammar shows.
    let is_free = !vocabulary.takes_symbols(name) && (suggestion.is_none() || is_json);
    (!is_free).then(|| stranger(word, suggestion))
}

impl Stranger {
    pub fn warning(&self) -> Diagnostic {
        let word = &self.word;
        let (name, title) = match self.is_attribute {
            true => ("unread-attribute", format!("the grammar never reads `{word}`")),
            false => ("unknown-value", format!("the grammar has no value `{word}`")),
        };
        let label = match &self.suggestion {
            Some(suggestion) => format!("did you mean `{suggestion}`?"),
            None => "nothing in the grammar is spelt like this".to_owned(),
        };
        Diagnostic::warning(name, title).label(input_span(self.range.clone()), label)
    }
}
