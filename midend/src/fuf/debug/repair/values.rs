//! Repairs that give a feature another value, or an FD one more feature.

use fufcc_frontend::letters::fold;
use indexmap::IndexSet;

use super::{Kind, MOST_CHOICES, Repair, Repairs};
use crate::fuf::debug::report::Account;

/// Stands in for a missing word.
const PLACEHOLDER: &str = "blorp";

impl<'r> Repairs<'r> {
    /// The symbols for `attribute` in `fd`: those wanted at a conflict, those that the grammar has
    /// in such an FD, and then those that it has anywhere.
    pub(super) fn symbols_for(
        &self,
        fd: usize,
        attribute: &str,
        accounts: impl IntoIterator<Item = &'r Account>,
    ) -> Vec<&'r str> {
        let wanted = accounts.into_iter().flat_map(|it| &it.wanted.values).map(String::as_str);
        // To give one of these is no more than to leave the feature out.
        let mut symbols: IndexSet<_> = wanted.filter(|it| !matches!(*it, "none" | "any")).collect();
        symbols.extend(self.vocabulary.values_below(self.name(fd), attribute));
        symbols.extend(self.vocabulary.values(attribute));
        symbols.into_iter().take(MOST_CHOICES).collect()
    }

    /// A value that a conflict or the vocabulary gave, in the input's syntax.
    fn written(&self, value: &str) -> String {
        if self.vocabulary.is_symbol(value) { self.case.symbol(value) } else { value.to_owned() }
    }

    /// Each other value that the attribute can have, the nearest in the hierarchy of types first.
    pub fn replacements(&self, at: usize) -> Vec<Repair> {
        let Self { case, .. } = *self;
        let Some(old) = case.leaf(at).filter(|_| self.has_key(at)) else { return Vec::new() };
        let mut values = self.symbols_for(self.parent(at), self.name(at), self.blaming(at));
        self.vocabulary.sort_by_kinship(&fold(old), &mut values);
        let others = values.into_iter().filter(|new| !new.eq_ignore_ascii_case(old));
        let repairs = others.map(|new| {
            let wording = format!("`{new}` for `{}` at {}", self.shown(at), case.outline.path(at));
            let repair = self.set(Kind::Choose, at, self.written(new), wording);
            Repair { choice: Some(new.to_owned()), ..repair }
        });
        repairs.collect()
    }

    /// For each attribute that the FD may lack, the values that it could be given.
    pub fn completions(&self, fd: usize) -> Vec<Vec<Repair>> {
        let Self { case, vocabulary, .. } = *self;
        let lacks =
            self.lacks(fd).map(|it| it.0).filter(|it| !vocabulary.word_holders.contains(it));
        let names: IndexSet<_> = lacks.chain([vocabulary.cat()]).collect();
        let absent = names.into_iter().filter(|name| case.outline.child(fd, name).is_none());
        let lists = absent.map(|name| {
            let accounts = self.lacks(fd).filter(|it| it.0 == name).map(|it| it.1);
            let repairs = self.symbols_for(fd, name, accounts).into_iter().filter_map(|value| {
                let pair = case.pair(name, &self.written(value));
                let wording = format!("`{pair}` added to {}", case.outline.title(fd));
                let repair = Repair::new(Kind::Choose, fd, case.addition(fd, &pair)?, wording);
                Some(Repair { choice: Some(value.to_owned()), ..repair.supplying(fd, name) })
            });
            repairs.collect()
        });
        lists.collect()
    }

    /// A word for an FD that may lack one.
    pub fn new_words(&self, fd: usize) -> Vec<Repair> {
        let case = self.case;
        let names: IndexSet<_> = self.lacks(fd).map(|it| it.0).chain(["lex"]).collect();
        let absent = names.into_iter().filter(|name| case.outline.child(fd, name).is_none());
        let repairs = absent.filter_map(|name| {
            let edit = case.addition(fd, &case.pair(name, &format!("\"{PLACEHOLDER}\"")))?;
            let repair = Repair::new(Kind::AddWord, fd, edit, name.to_owned());
            Some(Repair { word: Some(PLACEHOLDER.to_owned()), ..repair.supplying(fd, name) })
        });
        repairs.collect()
    }
}
