//! Puts a repair that has worked into words, with what it costs.

use super::outline::Outline;
use super::repair::{Kind, Repair};
use super::report::Account;
use super::trial::Outcome;

/// The most lost words, and the most other values, that are named.
const MOST_WORDS: usize = 20;
const MOST_ALTERNATIVES: usize = 5;

pub struct Advice {
    pub repair: Repair,
    pub text: String,
    /// A sentence on the other values that would do.
    pub alternatives: Option<String>,
    /// Whether it shows where the fault lies: the rest of the input is all spoken.
    pub is_sound: bool,
    /// Its sentence has a placeholder, or a constituent with no word.
    pub is_flawed: bool,
}

impl Advice {
    pub fn new(
        outcome: &Outcome,
        alternatives: &[String],
        is_sound: bool,
        outline: &Outline,
    ) -> Self {
        let Outcome { repair, sentence, lost, is_flawed } = outcome;
        let lost = listed(lost.iter().map(|word| format!("\"{word}\"")).collect(), MOST_WORDS);
        let wording = &repair.wording;
        let text = if repair.kind == Kind::AddWord {
            let loses = lost.map(|lost| format!(", which loses {lost}")).unwrap_or_default();
            let owner = outline.title(repair.features[0]);
            format!("{owner} needs only `{wording}` to give a sentence{loses}")
        } else {
            let with = if repair.kind == Kind::Remove { "without" } else { "with" };
            let loses = lost.map(|lost| format!("loses {lost}, and ")).unwrap_or_default();
            format!("{with} {wording}, the input {loses}gives: {sentence}")
        };
        let others = alternatives.iter().map(|value| format!("`{value}`")).collect();
        let alternatives = listed(others, MOST_ALTERNATIVES).map(|it| format!("{it} would do too"));
        Self { repair: repair.clone(), text, alternatives, is_sound, is_flawed: *is_flawed }
    }

    /// Whether the repair changes something that this conflict is about.
    pub fn removes(&self, account: &Account, outline: &Outline) -> bool {
        let Repair { kind, features, supplies, .. } = &self.repair;
        let is_changed = |&culprit: &usize| match kind {
            Kind::Remove => outline.upwards(culprit).any(|at| features.contains(&at)),
            _ => features.contains(&culprit),
        };
        let is_supplied = account.lack.as_ref().zip(supplies.as_ref());
        account.culprits.iter().any(is_changed)
            || is_supplied
                .is_some_and(|(lack, (fd, name))| lack.fd == *fd && lack.path.first() == Some(name))
    }
}

/// `a, b and c`
fn listed(mut items: Vec<String>, most: usize) -> Option<String> {
    if items.len() > most + 1 {
        let more = items.split_off(most).len();
        items.push(format!("{more} more"));
    }
    let last = items.pop()?;
    Some(if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) })
}
