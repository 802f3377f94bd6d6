//! Advice on two common slips: a misspelt splice, and a path in parentheses.

use super::{Key, Lowerer};
use crate::diagnostic::Diagnostic;
use crate::fuf::lisp::Value;
use crate::source::Span;

/// Each suggestion compares a name with every definition, so only this many are looked for.
const MOST_SUGGESTIONS: usize = 50;
/// A comparison takes the square of a name's length.
const LONGEST_COMPARED_NAME: usize = 80;

/// Whether `step` is `^`, `^~`, `^2` or `^2~`.
pub fn is_climb(step: Value) -> bool {
    let count = step.name().and_then(|name| name.strip_prefix('^'));
    count.is_some_and(|it| it.strip_suffix('~').unwrap_or(it).bytes().all(|it| it.is_ascii_digit()))
}

/// The advice for a list such as `(^2 lex)`.
pub fn braces_hint(list: Value) -> Option<String> {
    list.iter().next().filter(|&first| is_climb(first))?;
    let text = list.to_string();
    let steps = text[1..].strip_suffix(')').unwrap_or(&text[1..]);
    Some(format!("a path is written in braces, not in parentheses: `{{{steps}}}`"))
}

impl<'a> Lowerer<'_, 'a> {
    /// Warns if `list` starts as a path does.
    pub(super) fn check_braces(&mut self, list: Value<'a>) {
        if let Some((hint, (first, _))) = braces_hint(list).zip(list.split()) {
            self.warn_of_climb(first, hint);
        }
    }

    pub(super) fn warn_of_climb(&mut self, step: Value<'a>, hint: String) {
        let title = format!("`{step}` stands outside braces, so it does not climb");
        let warning = Diagnostic::warning("parenthesized-path", title).hint(hint);
        self.warn(warning, step.span, "this is a plain symbol, as in FUF");
    }

    pub(super) fn warn_undefined(&mut self, key: Key<'a>, span: Span) {
        let (is_alt, name) = key;
        if self.lisp.lost_names.iter().any(|lost| lost == name) {
            return;
        }
        if !self.undefined.contains_key(&key) {
            self.undefined.insert(key, self.suggestion(key));
        }
        let title = format!("there is no `{}` named `{name}`", definer(is_alt));
        let mut warning = Diagnostic::warning("undefined-definition", title);
        warning.hint = self.undefined[&key].clone();
        self.warn(warning, span, "this splices nothing");
    }

    fn suggestion(&self, (is_alt, name): Key<'a>) -> Option<String> {
        let definitions = &self.lisp.world.definitions;
        let (meant_is_alt, meant) = match definitions.contains_key(&(!is_alt, name)) {
            true => (!is_alt, name),
            false if self.undefined.len() >= MOST_SUGGESTIONS => return None,
            false => nearest((is_alt, name), definitions.keys().copied())?,
        };
        let question =
            format!("did you mean `({} {meant})`?", if meant_is_alt { ":!" } else { ":&" });
        if meant_is_alt == is_alt {
            return Some(question);
        }
        Some(format!(
            "`{meant}` is a `{}`, not a `{}`: {question}",
            definer(!is_alt),
            definer(is_alt)
        ))
    }
}

fn definer(is_alt: bool) -> &'static str {
    if is_alt { "def-alt" } else { "def-conj" }
}

/// The definition for which `written` could be a slip, of its own kind if two are as near.
fn nearest<'a>(written: Key, defined: impl Iterator<Item = Key<'a>>) -> Option<Key<'a>> {
    let length = written.1.chars().count();
    let most = (length / 3).clamp(1, 3).min(length.saturating_sub(1));
    defined
        .filter(|key| {
            length <= LONGEST_COMPARED_NAME && key.1.chars().count().abs_diff(length) <= most
        })
        .map(|key| ((strsim::osa_distance(written.1, key.1), key.0 != written.0), key))
        .filter(|&((distance, _), _)| distance <= most)
        .min_by_key(|&(rank, _)| rank)
        .map(|(_, key)| key)
}
