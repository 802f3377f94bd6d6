//! Runs changed inputs within a budget, and tells which of the input's words a sentence lacks.

use fufcc_frontend::letters::fold;
use fufcc_runtime::fuf::{FufGrammar, Realizer, Stop};
use hashbrown::HashSet;
use indexmap::IndexSet;

use super::case::{Case, TRIAL_STEPS, edited, sentence};
use super::outline::Outline;
use super::repair::{Kind, Repair};
use super::strangers::Stranger;
use super::vocabulary::Vocabulary;

/// The steps that all the trials of one input may take.
const BUDGET: u64 = 400_000;
/// So many repairs that meet their limit are tried again with more steps, as the right one may
/// need a long search. They are the likeliest, since they come first.
const PATIENCE: u32 = 3;
const PATIENT_STEPS: u64 = 50_000;
/// What a trial is charged besides its steps, and how many bytes of input count as one more.
const OVERHEAD: u64 = 100;
const BYTES_PER_STEP: u64 = 16;
/// Past this many, a word that does not show in the sentence is taken to be lost.
const MOST_DOUBTS: usize = 12;
const ENDINGS: [&str; 6] = ["s", "es", "d", "ed", "ing", "n"];

/// A repair that gives a sentence.
pub struct Outcome {
    pub repair: Repair,
    pub sentence: String,
    /// The words of the input that the sentence lacks.
    pub lost: Vec<String>,
    /// The sentence has a placeholder, or a constituent with no word.
    pub is_flawed: bool,
}

pub struct Trials<'t> {
    case: &'t Case<'t>,
    realizer: Realizer<'t>,
    /// What the input means to have said, each with its feature.
    pub words: Vec<(usize, &'t str)>,
    spent: u64,
    /// How many more trials may have [`PATIENT_STEPS`].
    patience: u32,
}

impl<'t> Trials<'t> {
    pub fn new(
        case: &'t Case,
        grammar: &'t FufGrammar,
        vocabulary: &Vocabulary,
        strangers: &[Stranger],
    ) -> Option<Self> {
        let realizer = case.realizer(grammar, TRIAL_STEPS).ok()?;
        Some(Self {
            case,
            realizer,
            words: words(case, vocabulary, strangers),
            spent: 0,
            patience: PATIENCE,
        })
    }

    /// How much of the budget is gone, in per cent.
    pub fn spent(&self) -> u64 {
        self.spent * 100 / BUDGET
    }

    /// `None` too once the budget is gone.
    pub fn attempt(&mut self, repair: &Repair) -> Option<Outcome> {
        if self.spent >= BUDGET {
            return None;
        }
        let text = edited(self.case.text, repair.edits.iter().cloned());
        self.allow(TRIAL_STEPS);
        let mut result = self.run(&text);
        if result.is_err() && repair.kind != Kind::Remove && self.patience > 0 {
            self.patience -= 1;
            self.allow(PATIENT_STEPS);
            result = self.run(&text);
        }
        let sentence = result.ok()?.filter(|sentence| tokens(sentence).next().is_some())?;
        // A respelling is worth telling of even if the input has a second fault.
        let is_flawed = !self.realizer.flaws().is_empty();
        if is_flawed && repair.kind != Kind::Respell {
            return None;
        }
        let is_respelt = |at| repair.kind == Kind::Respell && repair.features.contains(&at);
        let words = self.words.iter().filter(|word| !is_respelt(word.0)).map(|word| word.1);
        let words = words.chain(repair.word.as_deref()).collect();
        let lost = self.unspoken(words, &text, &sentence);
        let is_idle = repair.word.as_ref().is_some_and(|word| lost.contains(word));
        (!is_idle).then(|| Outcome { repair: repair.clone(), sentence, lost, is_flawed })
    }

    fn allow(&mut self, steps: u64) {
        self.realizer.settings().step_limit = steps.min(self.case.options.limit);
    }

    /// A result from which a phrase has vanished is no sentence. Only a limit is an error.
    fn run(&mut self, text: &str) -> Result<Option<String>, Stop> {
        let result = sentence(&mut self.realizer, text);
        let steps = match result {
            Err(ref stop) if stop.is_limit() => self.realizer.settings().step_limit,
            _ => self.realizer.stats().steps,
        };
        self.spent += OVERHEAD + steps + text.len() as u64 / BYTES_PER_STEP;
        match result {
            Err(stop) if stop.is_limit() => Err(stop),
            _ => Ok(result.ok().flatten().filter(|_| self.realizer.refusal().is_none())),
        }
    }

    /// A word may be spoken in a form that looks nothing like it, as "went" for "go". Then another
    /// word in its place changes the sentence.
    fn unspoken(&mut self, mut words: IndexSet<&str>, text: &str, sentence: &str) -> Vec<String> {
        let spoken: HashSet<_> = tokens(sentence).collect();
        let shows = |token: String| {
            let has = |ending| token.len() > 3 && spoken.contains(&format!("{token}{ending}"));
            spoken.contains(&token) || ENDINGS.into_iter().any(has)
        };
        words.retain(|word| !tokens(word).all(shows));
        if words.is_empty() {
            return Vec::new();
        }
        let outline = Outline::new(text);
        let mut matters = |is_changed: &dyn Fn(&str) -> bool| {
            let edits = (1..outline.features.len()).filter_map(|at| {
                let word = outline.leaf(at, text).filter(|word| is_changed(word))?;
                Some((outline.features[at].value.clone(), other_word(word).to_owned()))
            });
            let changed = edited(text, edits);
            changed != text && self.run(&changed).ok().flatten().as_deref() != Some(sentence)
        };
        let any_matters = matters(&|word| words.contains(word));
        let is_lost = |&(at, word): &(usize, &&str)| {
            !any_matters || at >= MOST_DOUBTS || (words.len() > 1 && !matters(&|it| it == *word))
        };
        words.iter().enumerate().filter(is_lost).map(|(_, &word)| word.to_owned()).collect()
    }
}

fn words<'t>(
    case: &Case<'t>,
    vocabulary: &Vocabulary,
    strangers: &[Stranger],
) -> Vec<(usize, &'t str)> {
    let features = &case.outline.features;
    let mut is_markup = vec![false];
    for feature in &features[1..] {
        is_markup.push(is_markup[feature.parent] || feature.name == "html");
    }
    let is_word = |at: usize, text: &str| {
        let (name, folded) = (&*features[at].name, fold(text));
        if !case.is_string(at) {
            let is_number = text.parse::<f64>().is_ok();
            return (is_number && vocabulary.word_holders.contains(name))
                || (name == "lex"
                    && !matches!(&*folded, "none" | "null" | "nil" | "any" | "given"));
        }
        let is_misspelt = strangers.iter().any(|it| it.feature == at && !it.is_attribute);
        let is_symbol = vocabulary.takes(name, &folded)
            || (case.outline.is_json && vocabulary.is_symbol(&folded));
        name == "lex"
            || (vocabulary.word_holders.contains(name) && !vocabulary.takes(name, &folded))
            || !(is_misspelt || is_symbol)
    };
    let leaves = (1..features.len()).filter_map(|at| Some((at, case.leaf(at)?)));
    let has_letters = |text: &str| text.chars().any(char::is_alphanumeric);
    let mut words: Vec<_> = leaves
        .filter(|&(at, text)| !is_markup[at] && has_letters(text) && is_word(at, text))
        .collect();
    words.sort_by_key(|word| features[word.0].value.start);
    words
}

fn tokens(text: &str) -> impl Iterator<Item = String> {
    let tokens = text.split(|char: char| !char.is_alphanumeric());
    tokens.filter(|token| !token.is_empty()).map(fold)
}

fn other_word(word: &str) -> &'static str {
    match word {
        "7" => "8",
        _ if word.parse::<f64>().is_ok() => "7",
        _ => "\"zorb\"",
    }
}
