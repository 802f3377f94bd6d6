//! Sentences: one on each line, of words that the lexicon must have.

use super::AleGrammar;
use crate::letters::composed;

impl AleGrammar<'_> {
    /// A message that names the words that are not in the lexicon, if there are any.
    pub fn unknown_words(&self, words: &[&str]) -> Option<String> {
        let unknown =
            words.iter().filter(|&&word| !self.tables.lexicon.contains_key(&*composed(word)));
        let unknown: indexmap::IndexSet<_> = unknown.map(|word| format!("`{word}`")).collect();
        let names: Vec<_> = unknown.into_iter().collect();
        (!names.is_empty()).then(|| format!("the lexicon has no entry for {}", names.join(", ")))
    }
}
