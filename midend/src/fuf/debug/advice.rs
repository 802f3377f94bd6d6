//! What to change in an input. Each change is tried, and the one that keeps most of the input's
//! words in the sentence is the best.

use fufcc_runtime::fuf::FufGrammar;
use indexmap::IndexSet;

use super::case::{Case, Edit, TRIAL_STEPS};
use super::report::{Account, Lack};
use super::spelling::Stranger;

const MOST_TRIALS: usize = 48;
/// Stands in for a missing word.
const PLACEHOLDER: &str = "blorp";
const MOST_WORDS: usize = 100;

pub struct Advice {
    /// The account of the conflict that the change removes, if one is known to.
    pub account: Option<usize>,
    pub text: String,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Change<'a> {
    Remove(usize),
    Add(&'a Lack),
}

/// `accounts` has the likeliest first.
pub fn advise(
    case: &Case,
    grammar: &FufGrammar,
    strangers: &[Stranger],
    accounts: &[&Account],
) -> Option<Advice> {
    let trial = |edits: Vec<Edit>| {
        let sentence = case.realize(grammar, edits, TRIAL_STEPS).ok().flatten();
        sentence.filter(|sentence| sentence.chars().any(char::is_alphanumeric))
    };
    respell(case, strangers, accounts, trial).or_else(|| change(case, accounts, trial))
}

fn respell(
    case: &Case,
    strangers: &[Stranger],
    accounts: &[&Account],
    trial: impl Fn(Vec<Edit>) -> Option<String>,
) -> Option<Advice> {
    let slips: Vec<_> =
        strangers.iter().filter_map(|it| Some((it, it.suggestion.as_ref()?))).collect();
    let quote = if case.outline.is_json { "\"" } else { "" };
    slips.chunks(1).chain((slips.len() > 1).then_some(&slips[..])).find_map(|slips| {
        let edits =
            slips.iter().map(|(it, word)| (it.range.clone(), format!("{quote}{word}{quote}")));
        let sentence = trial(edits.collect())?;
        let is_about_it = |account: &&Account| {
            slips.iter().any(|&(slip, word)| {
                account.culprits.contains(&slip.feature)
                    || account.lack.as_ref().is_some_and(|lack| lack.path.first() == Some(word))
            })
        };
        let changes: Vec<_> =
            slips.iter().map(|(it, word)| format!("`{word}` for `{}`", it.word)).collect();
        Some(Advice {
            account: accounts.iter().position(is_about_it),
            text: format!("with {}, the input gives: {sentence}", changes.join(" and ")),
        })
    })
}

fn change(
    case: &Case,
    accounts: &[&Account],
    trial: impl Fn(Vec<Edit>) -> Option<String>,
) -> Option<Advice> {
    let features = &case.outline.features;
    let mut changes = IndexSet::new();
    for account in accounts {
        changes.extend(account.lack.iter().map(Change::Add));
        changes.extend(account.culprits.iter().copied().map(Change::Remove));
    }
    changes.extend(accounts.iter().filter_map(|account| account.chooser).map(Change::Remove));
    let is_option = |&at: &usize| features[at].symbol.is_some() && features[at].name != "lex";
    changes.extend((1..features.len()).filter(is_option).map(Change::Remove));
    // Without its category, an FD is some other thing.
    changes.retain(
        |change| !matches!(*change, Change::Remove(at) if at == 0 || features[at].name == "cat"),
    );

    let words = features.iter().filter(|feature| feature.name == "lex");
    let words = words.map(|word| case.text[word.value.clone()].trim_matches('"').to_lowercase());
    let words: Vec<_> = words.take(MOST_WORDS).chain([PLACEHOLDER.to_owned()]).collect();
    let results = changes.iter().take(MOST_TRIALS).filter_map(|change| {
        let sentence = trial(vec![match change {
            Change::Remove(feature) => case.removal(*feature),
            Change::Add(Lack { fd, path, .. }) if path.len() == 1 => {
                case.addition(*fd, &path[0], PLACEHOLDER)?
            }
            Change::Add(_) => return None,
        }])?;
        let folded = sentence.to_lowercase();
        let is_small = match *change {
            Change::Remove(feature) => {
                !case.text[features[feature].value.clone()].starts_with(['(', '{', '[', '~', '='])
            }
            // A string where the grammar wants something else can succeed, and say nothing.
            Change::Add(_) => folded.contains(PLACEHOLDER).then_some(true)?,
        };
        let kept = words.iter().filter(|word| is_kept(word, &folded)).count();
        Some(((kept, is_small), change, sentence))
    });
    let (_, best, sentence) = results.min_by_key(|result| std::cmp::Reverse(result.0))?;
    Some(match *best {
        Change::Add(lack) => Advice {
            account: accounts.iter().position(|account| account.lack.as_ref() == Some(lack)),
            text: format!(
                "{} needs only {} to give a sentence",
                lack.owner(&case.outline),
                lack.name()
            ),
        },
        Change::Remove(feature) => Advice {
            account: (accounts.iter().position(|account| account.culprits.contains(&feature)))
                .or_else(|| accounts.iter().position(|account| account.chooser == Some(feature))),
            text: format!("without {}, the input gives: {sentence}", case.outline.path(feature)),
        },
    })
}

/// Whether `sentence` seems to have a form of `word`: its stem, or nearly its spelling.
fn is_kept(word: &str, sentence: &str) -> bool {
    let is_form = |form: &str| {
        form.chars().next() == word.chars().next()
            && form.len().abs_diff(word.len()) <= 1
            && word.len() < 16
            && strsim::osa_distance(form, word) <= 2
    };
    sentence.contains(&word.chars().take(3).collect::<String>())
        || sentence.split(|char: char| !char.is_alphabetic()).any(is_form)
}
