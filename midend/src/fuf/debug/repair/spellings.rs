//! Repairs that write the same thing as the grammar knows it.

use fufcc_frontend::letters::fold;
use fufcc_runtime::fuf::linearizer::graph::AtomKind;
use indexmap::IndexSet;

use super::{Kind, Repair, Repairs};
use crate::fuf::debug::vocabulary::synonyms;
use crate::fuf::spelling::{is_abbreviation, share_stem, slips, within};

/// The most that are offered for one word.
const MOST_SPELLINGS: usize = 4;

impl<'r> Repairs<'r> {
    /// A symbol for a string or the reverse, a synonym, and a near spelling of the value.
    /// `is_suspect` also allows those that no value of the attribute vouches for.
    pub fn value_spellings(&self, at: usize, is_suspect: bool) -> Vec<Repair> {
        let Self { case, vocabulary, .. } = *self;
        let (name, old) = (self.name(at), self.shown(at));
        let Some(text) = case.leaf(at).filter(|_| self.has_key(at)) else { return Vec::new() };
        let (word, is_string, is_json) = (fold(text), case.is_string(at), case.outline.is_json);
        let word = match &*word {
            "true" if is_json && !is_string => "yes",
            "false" if is_json && !is_string => "no",
            word => word,
        };
        let respell = |new: String, shown: &str, remark: &str| {
            self.set(Kind::Respell, at, new, format!("`{shown}`{remark} for `{old}`"))
        };
        let (mut repairs, mut last_resort) = (Vec::new(), None);
        let is_number = word.parse::<f64>().is_ok();
        let is_symbol = vocabulary.takes(name, word) || (is_suspect && vocabulary.is_symbol(word));
        if is_string && ((is_number && is_suspect) || (is_symbol && !is_json)) {
            repairs.push(respell(word.to_owned(), word, " (without quotes)"));
        } else if is_string && is_json && word == "none" {
            repairs.push(respell("null".to_owned(), "null", ""));
        } else if !is_string
            && (is_suspect || !(is_number || vocabulary.is_symbol(word)))
            && (!is_json || is_number)
        {
            let string = format!("\"{text}\"");
            let word = Some(text.to_owned());
            let quoted = Repair { word, ..respell(string.clone(), &string, " (in quotes)") };
            match vocabulary.takes_symbols(name) && !vocabulary.word_holders.contains(name) {
                true => last_resort = Some(quoted),
                false => repairs.push(quoted),
            }
        }
        let is_odd = vocabulary.takes_symbols(name) && !vocabulary.takes(name, word);
        if name != "lex" && (is_suspect || (is_odd && !vocabulary.word_holders.contains(name))) {
            let symbols = self.symbols_like(name, word, is_odd);
            repairs.extend(symbols.into_iter().map(|new| respell(case.symbol(new), new, "")));
            let strings =
                vocabulary.literals(name).map(|it| &vocabulary.tables.atoms.entries[it.index()]);
            let strings = strings.filter(|it| it.kind == AtomKind::String).map(|it| &*it.text);
            if strings.clone().all(|known| known != word) {
                let near = slips(word, strings).into_iter().take(MOST_SPELLINGS);
                let near = near.map(|new| format!("\"{new}\""));
                repairs.extend(near.map(|new| respell(new.clone(), &new, "")));
            }
        }
        repairs.extend(last_resort);
        repairs
    }

    fn symbols_like(&self, attribute: &str, word: &str, is_odd: bool) -> Vec<&'r str> {
        let vocabulary = self.vocabulary;
        let usual = vocabulary.values(attribute);
        let mut like: IndexSet<_> =
            synonyms(word).filter(|it| vocabulary.takes(attribute, it)).collect();
        if is_odd {
            like.extend(slips(word, usual.clone()));
            like.extend(within(1, word, usual.clone()));
        }
        if !vocabulary.is_symbol(word) {
            like.extend(slips(word, vocabulary.symbols.keys().copied().chain(["none"])));
        }
        if is_odd {
            let mut loose: Vec<_> =
                usual.filter(|it| is_abbreviation(word, it) || share_stem(word, it)).collect();
            loose.sort_by_key(|it| (!it.starts_with(word), it.len()));
            like.extend(loose);
        }
        // A grammar may know "no" only as the absence of "yes", or leave both to the morphology.
        like.extend(synonyms(word).take(1).filter(|it| vocabulary.is_symbol(it)));
        like.extend(synonyms(word).filter(|&it| it == "none"));
        like.into_iter().filter(|&it| it != word).take(MOST_SPELLINGS).collect()
    }

    /// For an attribute that the grammar does not know.
    pub fn attribute_spellings(&self, at: usize) -> Vec<Repair> {
        let near = slips(self.name(at), self.vocabulary.attributes.iter().copied());
        let near = near.into_iter().take(MOST_SPELLINGS);
        near.filter_map(|new| self.rename(Kind::Respell, at, new)).collect()
    }
}
