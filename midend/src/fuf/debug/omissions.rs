//! Warnings about a sentence that comes out with something missing from it.

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::source::Span;
use fufcc_runtime::fuf::Flaw;
use fufcc_runtime::fuf::linearizer::Doubt;
use fufcc_runtime::fuf::linearizer::vocabulary::Word;
use indexmap::IndexMap;

use super::case::{Case, input_span};
use super::report::Account;
use super::survey::Part;
use super::vocabulary::Vocabulary;
use crate::fuf::spelling::{is_abbreviation, likest, slips};

/// No more items of one pattern are compared with its FD's attributes.
const MOST_ITEMS: usize = 50;

/// One for each item of the phrase's pattern that seems meant for a part which goes unspoken.
/// `sentence` is in lower case.
pub fn unfilled_items(
    case: &Case,
    phrase: &Part,
    sentence: &str,
    vocabulary: &Vocabulary,
) -> Vec<Diagnostic> {
    // A part that the grammar does not know has been reported as an unread attribute.
    let unspoken = phrase.unspoken.iter().map(String::as_str);
    let unspoken: Vec<_> = unspoken.filter(|it| vocabulary.attributes.contains(it)).collect();
    let is_never_spoken = |name: &&str| !vocabulary.spoken.contains(name);
    let items = || phrase.unfilled.iter().map(String::as_str).take(MOST_ITEMS);
    let is_stray = |item: &&str| !vocabulary.used.contains(item);
    let mut faults = IndexMap::new();
    for item in items() {
        let short = unspoken.iter().copied().filter(|name| is_abbreviation(item, name));
        let mut near = slips(item, unspoken.iter().copied()).into_iter().chain(short);
        faults.extend(near.find(|it| is_stray(&item) || is_never_spoken(it)).map(|it| (item, it)));
    }
    for orphan in unspoken.iter().copied().filter(is_never_spoken).take(MOST_ITEMS) {
        let free = items().filter(|item| is_stray(item) && !faults.contains_key(item));
        // With no likeness of names to go by, the sentence must plainly lack the part's word.
        if vocabulary.used.contains(orphan)
            && phrase.words.get(orphan).is_some_and(|word| !sentence.contains(word))
            && faults.values().all(|&meant| meant != orphan)
            && let Some(item) = likest(orphan, free)
        {
            faults.insert(item, orphan);
        }
    }
    let warnings = faults.into_iter().map(|(item, meant)| {
        let silent = case.outline.child(phrase.feature, meant).unwrap_or(phrase.feature);
        let remark = format!("no pattern lists `{meant}`, so it is not spoken");
        Diagnostic::warning("unfilled-pattern-item", format!("nothing fills `{item}`"))
            .label(pattern_with(case, phrase, item), format!("did you mean `{meant}`?"))
            .label(span_of(case, silent), remark)
    });
    warnings.collect()
}

/// The grammar's pattern that lists `item`, or else the input's.
fn pattern_with(case: &Case, phrase: &Part, item: &str) -> Span {
    let lists = |text: &str| text.split([' ', '(', ')', '{', '}']).any(|word| word == item);
    let own = || case.outline.child(phrase.feature, "pattern").unwrap_or(phrase.feature);
    let grammars = phrase.patterns.iter().find(|pattern| lists(&pattern.1));
    grammars.map_or_else(|| span_of(case, own()), |pattern| pattern.0)
}

pub fn bare_word(case: &Case, feature: usize) -> Diagnostic {
    let title =
        format!("{} is a string, and a pattern speaks only FDs", case.outline.path(feature));
    Diagnostic::warning("unspoken-word", title).label(span_of(case, feature), "this is left out")
}

/// `part` is the constituent that has the flaw.
pub fn flaw(case: &Case, flaw: &Flaw, part: &Part) -> Diagnostic {
    if flaw.doubt == Doubt::UnknownCategory {
        return no_pattern(case, flaw.category.as_deref(), part);
    }
    let label = match flaw.doubt {
        Doubt::NoNumber => "nothing gives this a number",
        _ => "nothing gives this a word",
    };
    Diagnostic::warning("no-word", flaw.to_string()).label(span_of(case, part.feature), label)
}

fn no_pattern(case: &Case, category: Option<&str>, part: &Part) -> Diagnostic {
    let title = match category {
        Some(category) => format!("`{category}` has no pattern, and is no category of word"),
        None => format!("{} has neither a pattern nor a category", part.path),
    };
    let printed = if part.path == "{}" { "this" } else { &part.path };
    let mut warning = Diagnostic::warning("no-pattern", title)
        .label(span_of(case, part.feature), format!("{printed} prints as `<unknown cat …>`"));
    warning.labels.extend(part.branch.map(|it| (it, "this branch gives no pattern".to_owned())));
    let words = Word::CATEGORIES.iter().map(|word| word.name());
    match (&part.unspoken[..], slips(category.unwrap_or_default(), words).first()) {
        ([], Some(word)) => warning.hint(format!("did you mean the category `{word}`?")),
        ([], None) => warning.hint("try giving it a pattern, or a category such as `phrase`"),
        (parts, _) => warning.hint(format!("try giving it `(pattern ({}))`", parts.join(" "))),
    }
}

/// `part` has no word, and holds a phrase that the grammar never came to.
pub fn lost_phrase(case: &Case, part: &Part) -> Account {
    let owner = case.outline.title(part.feature);
    Account {
        title: format!("{owner} has no word, so a phrase within it would vanish"),
        labels: vec![(span_of(case, part.feature), "this has no word".to_owned())],
        ..Account::default()
    }
}

fn span_of(case: &Case, feature: usize) -> Span {
    input_span(case.outline.features[feature].whole())
}
