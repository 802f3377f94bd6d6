//! FUF's lexicon of irregular forms.
//!
//! It is the hash table `*dictionary*`, from a word to an association list of its forms. A grammar
//! may fill that by its own code, or replace any function here, and the others then call its own.

use super::{Native, native};
use crate::fuf::lisp::{Equality, Eval, Kind, Lisp, Unwind, Value};
use crate::fuf::tree::LexiconEntry;

const PLURALS: &[&str] = &["plural"];
const VERBS: &[&str] =
    &["present-third-person-singular", "past", "present-participle", "past-participle"];
const ADJECTIVES: &[&str] = &["comparative", "superlative"];
/// The rest of what the morphology asks the lexicon for.
const OTHERS: &str = "present first second dual not-one feminine neuter neutral subjective \
    objective possessive reflexive";

/// The table that `*dictionary*` starts as, which is the first to be made.
const FIRST_DICTIONARY: usize = 0;

pub const FUNCTIONS: &[Native] = &[
    native("lexstore", 3..=3, |l, a| store_form(l, a[0], l.symbol(a[1])?, a[2])),
    native("lexfetch", 2..=2, |l, a| fetch(l, a[0], a[1])),
    native("store-plurals", 1..=1, |l, a| store_rows(l, a[0], PLURALS)),
    native("store-verbs", 1..=1, |l, a| store_rows(l, a[0], VERBS)),
    native("store-adjs", 1..=1, |l, a| store_rows(l, a[0], ADJECTIVES)),
    // The morphology has the pronouns built in.
    native("store-pronouns", 0..=0, |_, _| Ok(Value::NIL)),
    native("initialize-lexicon", 0..=1, |l, _| {
        l.call_named("clrhash", &[l.dictionary()])?;
        l.call_named("store-pronouns", &[])?;
        l.call_named("store-plurals", &[l.global("*irreg-plurals*")])?;
        l.call_named("store-verbs", &[l.global("*irreg-verbs*")])?;
        l.call_named("store-adjs", &[l.global("*irreg-adjs*")])
    }),
];

pub fn new_dictionary<'a>(lisp: &mut Lisp<'a>) -> Value<'a> {
    debug_assert_eq!(lisp.world.tables.len(), FIRST_DICTIONARY);
    lisp.new_table(Equality::Equal)
}

impl<'a> Lisp<'a> {
    /// `*dictionary*`, unless the grammar has put that name to another use.
    fn dictionary(&self) -> Value<'a> {
        let named = self.global("*dictionary*");
        let is_table = matches!(named.kind, Kind::Table(_));
        if is_table { named } else { self.value(Kind::Table(FIRST_DICTIONARY)) }
    }

    /// Whether `*dictionary*` has been neither set nor filled.
    pub fn has_unused_dictionary(&self) -> bool {
        matches!(self.global("*dictionary*").kind, Kind::Table(FIRST_DICTIONARY))
            && self.world.tables[FIRST_DICTIONARY].entries.is_empty()
    }

    /// The forms in `*dictionary*`, oldest first.
    pub fn stored_forms(&mut self) -> Eval<'a, Vec<LexiconEntry>> {
        let mut found = Vec::new();
        for [word, forms] in self.entries(self.dictionary())? {
            for pair in forms.unroll().0.into_iter().rev() {
                let (property, form) = pair.split().unwrap_or((Value::NIL, Value::NIL));
                found.extend(self.lexicon_entry(word, property, form)?);
            }
        }
        Ok(found)
    }

    /// All that the grammar's own `lexfetch` can answer, if that can be told before the words of an
    /// input are known.
    pub fn fetched_forms(&mut self) -> Option<Vec<LexiconEntry>> {
        let lexfetch = self.value(Kind::Lambda(self.user_function("lexfetch", None)?));
        let regular = [PLURALS, VERBS, ADJECTIVES].concat();
        self.trial(|lisp| {
            let mut found = Vec::new();
            for property in regular.into_iter().chain(OTHERS.split_whitespace()) {
                let property = lisp.new_symbol(property);
                for table in lisp.tables_consulted(lexfetch, property)? {
                    for [word, _] in lisp.entries(table).ok()? {
                        match lisp.call(lexfetch, &[word, property]) {
                            Ok(form) => {
                                found.extend(lisp.lexicon_entry(word, property, form).ok()?)
                            }
                            Err(Unwind::Signalled(..)) if word.as_str().is_none() => {}
                            Err(_) => return None,
                        }
                    }
                }
            }
            Some(found)
        })
    }

    fn lexicon_entry(
        &mut self,
        word: Value<'a>,
        property: Value<'a>,
        form: Value<'a>,
    ) -> Eval<'a, Option<LexiconEntry>> {
        let (Some(word), Some(property), Some(form)) =
            (word.as_str(), property.name(), form.as_str())
        else {
            return self.spend(1).map(|()| None);
        };
        self.spend(1 + (word.len() + property.len() + form.len()) / 32)?;
        Ok(Some(LexiconEntry { word: word.into(), property: property.into(), form: form.into() }))
    }
}

fn fetch<'a>(lisp: &mut Lisp<'a>, word: Value<'a>, property: Value<'a>) -> Eval<'a> {
    let dictionary = lisp.dictionary();
    let forms = lisp.entry(dictionary, word)?.unwrap_or(Value::NIL);
    let pair = lisp.call_named("safe-assoc", &[property, forms])?;
    let falls_back = pair.is_nil() && matches!(dictionary.kind, Kind::Table(FIRST_DICTIONARY));
    let asked = word.as_str().zip(property.name()).filter(|_| falls_back);
    match asked.and_then(|(word, property)| (lisp.built_in_words)(word, property)) {
        Some(form) => lisp.new_string(&form),
        None => Ok(lisp.halves(pair)?.1),
    }
}

fn store_rows<'a>(lisp: &mut Lisp<'a>, rows: Value<'a>, properties: &[&'static str]) -> Eval<'a> {
    let is_replaced = lisp.user_function("lexstore", None).is_some();
    for row in lisp.items(rows)? {
        let is_words =
            |words: &Vec<Value>| words.iter().all(|word| word.as_str().is_some() || word.is_nil());
        let Some(words) = row.proper().filter(is_words) else {
            let error =
                lisp.error_at(row.span, format!("expected a list of strings, found `{row}`"));
            return Err(error
                .hint(format!("each entry is a word, then: {}", properties.join(", ")))
                .into());
        };
        for (property, &form) in properties.iter().zip(words.iter().skip(1)) {
            if is_replaced {
                lisp.call_named("lexstore", &[words[0], lisp.new_symbol(property), form])?;
            } else {
                store_form(lisp, words[0], property, form)?;
            }
        }
    }
    Ok(rows)
}

fn store_form<'a>(
    lisp: &mut Lisp<'a>,
    word: Value<'a>,
    property: &'a str,
    form: Value<'a>,
) -> Eval<'a> {
    if form.is_true() {
        lisp.string(word).and(lisp.string(form))?;
    }
    let dictionary = lisp.dictionary();
    let forms = lisp.entry(dictionary, word)?.unwrap_or(Value::NIL);
    lisp.spend(2 + forms.iter().count() / 8)?;
    match forms.iter().find(|pair| pair.head() == Some(property)).and_then(Value::as_cons) {
        Some(pair) => lisp.overwrite(&pair.cdr, form),
        None if form.is_nil() => {}
        None => {
            let (arena, span) = (lisp.arena, lisp.here);
            let pair = Value::dotted(arena, &[Value::symbol(property, span)], form, span);
            lisp.set_entry(dictionary, word, Some(Value::dotted(arena, &[pair], forms, span)))?;
        }
    }
    Ok(form)
}
