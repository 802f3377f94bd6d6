//! What to change in an input. Each change is tried, those that keep most of its meaning first.
//!
//! Respellings come first. If none helps, features are left out one at a time, which shows where
//! the fault lies. The features there get the other repairs. The first sentence that has all the
//! input's words ends the search; failing that, the one that loses fewest is the advice.

use hashbrown::{HashMap, HashSet};
use indexmap::IndexSet;

use super::advice::Advice;
use super::repair::{Kind, Repair, Repairs};
use super::strangers::Stranger;
use super::trial::{Outcome, Trials};

/// No more features are examined. Those that a dead end or a warning names come first.
const MOST_FEATURES: usize = 200;
/// The share of the budget, in per cent, after which no more features are left out to find the fault.
const PROBING_SHARE: u64 = 40;
/// The share that may go on other values, once one has kept all the words.
const ALTERNATIVES_SHARE: u64 = 20;
/// The most suspects whose neighbours come early, and the most that are respelt at once.
const MOST_SUSPECTS: usize = 12;

/// `suspect` is a feature that may be at fault, besides the strangers and those of the dead ends.
pub fn advise(
    repairs: &Repairs,
    trials: Trials,
    strangers: &[Stranger],
    suspect: Option<usize>,
) -> Option<Advice> {
    let mut suspects: IndexSet<_> = strangers.iter().map(|it| it.feature).collect();
    suspects.extend(suspect);
    for account in repairs.accounts {
        suspects.extend(account.lack.iter().map(|lack| lack.fd));
        suspects.extend(&account.culprits);
    }
    let (best, alternatives, without) = Default::default();
    let mut search = Search { repairs, trials, suspects, best, alternatives, without };
    if !search.respell(strangers) {
        search.mend();
    }
    let best = search.best.as_ref()?;
    let is_sound = best.repair.kind == Kind::Respell || search.side_losses(best) == 0;
    Some(Advice::new(best, &search.alternatives, is_sound, &repairs.case.outline))
}

struct Search<'s> {
    repairs: &'s Repairs<'s>,
    trials: Trials<'s>,
    /// The features that a warning or a dead end names.
    suspects: IndexSet<usize>,
    best: Option<Outcome>,
    /// The other values that keep as many words as the best does.
    alternatives: Vec<String>,
    /// The sentence that comes without a feature.
    without: HashMap<usize, String>,
}

impl Search<'_> {
    /// The suspects, what lies near them, and then the rest.
    fn features(&self) -> Vec<usize> {
        let features = &self.repairs.case.outline.features;
        let mut all = self.suspects.clone();
        for &suspect in self.suspects.iter().take(MOST_SUSPECTS) {
            all.extend(self.below(features[suspect].parent));
        }
        all.extend((0..features.len()).take(MOST_FEATURES));
        all.into_iter().take(MOST_FEATURES).collect()
    }

    /// The feature and those within it, the shallowest first.
    fn below(&self, feature: usize) -> Vec<usize> {
        let (mut all, mut done) = (vec![feature], 0);
        while done < all.len() && all.len() < MOST_FEATURES {
            all.extend(
                self.repairs.case.outline.features[all[done]].children.iter().take(MOST_FEATURES),
            );
            done += 1;
        }
        all
    }

    fn is_done(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.lost.is_empty() && !best.is_flawed)
            || self.trials.spent() >= 100
    }

    /// How many of the lost words stand within a feature.
    fn lost_within(&self, outcome: &Outcome, feature: usize) -> usize {
        let outline = &self.repairs.case.outline;
        let is_within = |at| feature == 0 || outline.upwards(at).any(|it| it == feature);
        let within = self.trials.words.iter().filter(|word| is_within(word.0));
        let within: HashSet<_> = within.map(|word| word.1).collect();
        outcome.lost.iter().filter(|word| within.contains(word.as_str())).count()
    }

    /// How many words it loses besides those that it plainly removes.
    fn side_losses(&self, outcome: &Outcome) -> usize {
        match outcome.repair.kind {
            Kind::Remove => {
                outcome.lost.len() - self.lost_within(outcome, outcome.repair.features[0])
            }
            _ => outcome.lost.len(),
        }
    }

    /// Whether the sentence is about something else, or a new category has emptied its FD.
    fn is_beside_the_point(&self, outcome: &Outcome) -> bool {
        let feature = &self.repairs.case.outline.features[outcome.repair.features[0]];
        let is_recast =
            outcome.repair.kind == Kind::Choose && feature.name == self.repairs.vocabulary.cat();
        (outcome.repair.kind != Kind::Respell
            && 2 * self.side_losses(outcome) > self.trials.words.len())
            || (is_recast && self.lost_within(outcome, feature.parent) > 0)
    }

    /// Whether it is the best so far.
    fn offer(&mut self, outcome: Outcome) -> bool {
        let cost =
            |outcome: &Outcome| (outcome.is_flawed, outcome.lost.len(), self.side_losses(outcome));
        let is_best = self.best.as_ref().is_none_or(|best| cost(&outcome) < cost(best))
            && !self.is_beside_the_point(&outcome);
        if is_best {
            (self.best, self.alternatives) = (Some(outcome), Vec::new());
        }
        is_best
    }

    fn try_each(&mut self, repairs: impl IntoIterator<Item = Repair>) {
        for repair in repairs {
            if self.is_done() {
                return;
            }
            let Some(outcome) = self.trials.attempt(&repair) else { continue };
            // A feature can be put where nothing reads it, which is only a removal in disguise.
            let is_unheard = repair.kind == Kind::Relocate
                && self.without.get(&repair.features[0]) == Some(&outcome.sentence);
            if !is_unheard {
                self.offer(outcome);
            }
        }
    }

    /// True if that is enough: a grammar may leave some words unsaid however right the input is.
    fn respell(&mut self, strangers: &[Stranger]) -> bool {
        let repairs = self.repairs;
        // The likeliest spelling of each stranger, of each other odd value, and of each bare word.
        let mut likeliest: [Vec<Repair>; 3] = Default::default();
        for at in self.features() {
            let stranger = strangers.iter().find(|it| it.feature == at);
            let list = match stranger {
                Some(Stranger { is_attribute: true, .. }) => repairs.attribute_spellings(at),
                _ => repairs.value_spellings(at, self.suspects.contains(&at)),
            };
            let name = &repairs.case.outline.features[at].name;
            let (rank, first) = match (stranger, repairs.vocabulary.takes_symbols(name)) {
                (Some(_), _) => (0, list.first().cloned()),
                (None, true) => (1, repairs.value_spellings(at, false).into_iter().next()),
                (None, false) => (2, repairs.value_spellings(at, false).into_iter().next()),
            };
            likeliest[rank].extend(first);
            self.try_each(list);
        }
        let mut together = Vec::new();
        for more in likeliest.iter().filter(|more| !more.is_empty()) {
            together.extend(more.iter().take(MOST_SUSPECTS));
            if let [first, rest @ ..] = &together[..]
                && !rest.is_empty()
            {
                self.try_each([rest.iter().copied().fold(Repair::clone(first), Repair::and)]);
            }
        }
        self.best.as_ref().is_some_and(|best| {
            // A value that was meant may silence many words, as asking for a pronoun does.
            let feature = &repairs.case.outline.features[best.repair.features[0]];
            let is_option = feature.name != repairs.vocabulary.cat()
                && repairs.vocabulary.takes_symbols(&feature.name);
            (is_option && !best.is_flawed) || 2 * best.lost.len() < self.trials.words.len().max(1)
        })
    }

    fn mend(&mut self) {
        let (features, outline) = (self.features(), &self.repairs.case.outline);
        let mut removals = self.probe(&features);
        // A removal that helps has the fault within it, unless a smaller one helps too.
        let helps: Vec<_> = removals.iter().map(|it| it.repair.features[0]).collect();
        let has_smaller = |at| {
            helps.iter().any(|&other| other != at && outline.upwards(other).any(|it| it == at))
        };
        let smallest: Vec<_> = helps.iter().copied().filter(|&at| !has_smaller(at)).collect();
        let mut likely: IndexSet<_> =
            smallest.iter().copied().filter(|at| self.suspects.contains(at)).collect();
        likely.extend(&smallest);
        likely.extend(&self.suspects);
        likely.extend(smallest.iter().flat_map(|&at| self.below(at)));
        likely.truncate(MOST_FEATURES);

        // With another category or none, an FD is some other thing, in which any fault may go unseen.
        let is_cat = |at: usize| outline.features[at].name == self.repairs.vocabulary.cat();
        removals.retain(|removal| !is_cat(removal.repair.features[0]));
        if removals.first().is_some_and(|removal| removal.lost.is_empty()) {
            let furthest = self.repairs.accounts.first();
            likely
                .retain(|&at| !is_cat(at) || furthest.is_some_and(|it| it.culprits.contains(&at)));
        }
        self.keep_content(&Vec::from_iter(likely.iter().copied()));
        removals.sort_by_key(|removal| !smallest.contains(&removal.repair.features[0]));
        removals.into_iter().for_each(|removal| _ = self.offer(removal));
        self.keep_content(&Vec::from_iter(features.into_iter().filter(|it| !likely.contains(it))));
    }

    /// The removals that give a sentence, those that lose fewest words first.
    fn probe(&mut self, features: &[usize]) -> Vec<Outcome> {
        let mut outcomes = Vec::new();
        for &at in features {
            if self.trials.spent() >= PROBING_SHARE {
                break;
            }
            if let Some(outcome) = self.repairs.removal(at).and_then(|it| self.trials.attempt(&it))
            {
                self.without.insert(at, outcome.sentence.clone());
                outcomes.push(outcome);
            }
        }
        outcomes.sort_by_key(|outcome| outcome.lost.len());
        outcomes
    }

    /// Tries each kind of repair on all these features, the gentlest kind first.
    fn keep_content(&mut self, features: &[usize]) {
        for stage in [Self::reshape, Self::supply, Self::revalue, Self::rearrange] {
            for &at in features {
                if !self.is_done() {
                    stage(self, at);
                }
            }
        }
    }

    fn reshape(&mut self, at: usize) {
        // Only leaving it out has shown it to be at fault, so it has had few spellings.
        if self.without.contains_key(&at) && !self.suspects.contains(&at) {
            self.try_each(self.repairs.value_spellings(at, true));
        }
        self.try_each(self.repairs.unwrapping(at));
        self.choose(self.repairs.wrappings(at));
    }

    fn supply(&mut self, at: usize) {
        if self.repairs.seems_misplaced(at) {
            self.relocate(at);
        }
        self.try_each(self.repairs.new_words(at));
    }

    fn revalue(&mut self, at: usize) {
        self.choose(self.repairs.replacements(at));
        self.repairs.completions(at).into_iter().for_each(|list| self.choose(list));
    }

    fn rearrange(&mut self, at: usize) {
        if !self.repairs.seems_misplaced(at) {
            self.relocate(at);
        }
    }

    fn relocate(&mut self, at: usize) {
        let within = self.below(at);
        let has_words = self.trials.words.iter().any(|word| within.contains(&word.0));
        if self.without.contains_key(&at) || self.suspects.contains(&at) {
            self.try_each(self.repairs.renamings(at, has_words));
            self.try_each(self.repairs.moves(at));
        }
    }

    /// Tries repairs that differ only in one value, and notes which others would do.
    fn choose(&mut self, repairs: Vec<Repair>) {
        if self.is_done() {
            return;
        }
        let (mut outcomes, mut enough) = (Vec::new(), u64::MAX);
        for repair in &repairs {
            if self.trials.spent() >= enough {
                break;
            }
            outcomes.extend(self.trials.attempt(repair));
            if outcomes.last().is_some_and(|outcome| outcome.lost.is_empty()) {
                enough = enough.min(self.trials.spent() + ALTERNATIVES_SHARE);
            }
        }
        let Some(fewest) = outcomes.iter().map(|it| it.lost.len()).min() else { return };
        outcomes.retain(|outcome| outcome.lost.len() == fewest);
        let sentence = outcomes[0].sentence.clone();
        let (mut alike, others): (Vec<_>, Vec<_>) =
            outcomes.into_iter().partition(|it| it.sentence == sentence);
        let others: Vec<_> = others.into_iter().filter_map(|it| it.repair.choice).collect();
        // Where the value makes a difference, name the one that the grammar would settle on.
        let chosen = if others.is_empty() { 0 } else { self.narrowest(&alike) };
        if self.offer(alike.swap_remove(chosen)) {
            let vocabulary = self.repairs.vocabulary;
            let is_below = |value: &String| {
                others.iter().any(|other| other != value && vocabulary.subsumes(other, value))
            };
            self.alternatives = others.iter().filter(|it| !is_below(it)).cloned().collect();
        }
    }

    /// From the first outcome, down through the subtypes among the others. A subtype that only
    /// qualifies its type's name, as `simple-clause` does, says nothing new.
    fn narrowest(&self, outcomes: &[Outcome]) -> usize {
        let choice = |at: usize| outcomes[at].repair.choice.as_deref();
        let narrows = |general: usize, specific: usize| match (choice(general), choice(specific)) {
            (Some(general), Some(specific)) => {
                self.repairs.vocabulary.subsumes(general, specific) && !specific.ends_with(general)
            }
            (general, specific) => general.is_none() && specific.is_some(),
        };
        let below = |&general: &usize| (0..outcomes.len()).find(|&at| narrows(general, at));
        std::iter::successors(Some(0), below).take(outcomes.len()).last().unwrap_or(0)
    }
}
