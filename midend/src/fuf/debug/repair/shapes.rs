//! Repairs that put an FD for a word, or a word for an FD.

use fufcc_frontend::letters::fold;

use super::{Kind, Repair, Repairs};

impl Repairs<'_> {
    /// An FD for a word: first with no category, then with each.
    pub fn wrappings(&self, at: usize) -> Vec<Repair> {
        let Self { case, vocabulary, .. } = *self;
        let (name, cat) = (self.name(at), vocabulary.cat());
        let is_word = |text: &&str| case.is_string(at) || !vocabulary.is_symbol(&fold(text));
        let Some(text) = case.leaf(at).filter(is_word).filter(|_| name != "lex" && name != cat)
        else {
            return Vec::new();
        };
        let word = match !case.is_string(at) && text.parse::<f64>().is_ok() {
            true => case.pair("value", text),
            false => case.pair("lex", &format!("\"{text}\"")),
        };
        let cats = self.symbols_for(at, cat, []).into_iter().map(Some);
        let wrappings = [None].into_iter().chain(cats).map(|choice| {
            let cat = choice.map(|it| case.pair(cat, &case.symbol(it)));
            let fd = case.fd(&Vec::from_iter(cat.into_iter().chain([word.clone()])));
            let wording = format!("`{fd}` for `{}`", case.value(at));
            let (choice, word) = (choice.map(str::to_owned), Some(text.to_owned()));
            Repair { choice, word, ..self.set(Kind::Reshape, at, fd, wording) }
        });
        wrappings.collect()
    }

    /// The one word of an FD, or the one item of a list, in place of it.
    pub fn unwrapping(&self, at: usize) -> Option<Repair> {
        let Self { case, vocabulary, .. } = *self;
        let children = case.outline.features[at].children.iter().copied();
        let mut parts = children.filter(|&child| self.name(child) != vocabulary.cat());
        let part = parts.next().filter(|_| parts.next().is_none() && self.has_key(at))?;
        let new = match case.leaf(part) {
            Some(text) if self.name(part) == "lex" => format!("\"{text}\""),
            Some(text) if vocabulary.takes(self.name(at), text) => case.value(part).to_owned(),
            Some(_) if case.is_string(part) => case.value(part).to_owned(),
            _ if self.name(part) == "car" => case.value(part).to_owned(),
            _ => return None,
        };
        let wording = format!("`{new}` as the value of {}", case.outline.path(at));
        case.outline.owns_value(at).then(|| self.set(Kind::Reshape, at, new, wording))
    }
}
