//! Checks that a label is well-typed and satisfiable, and reduces its values to sets.

use std::collections::BTreeSet;

use super::declarations::{Resolved, Resolver, error};
use super::syntax::{self, Name, Pair};
use super::tree::{COLUMNS, Hierarchy, Label, TextTest, Value, Variable};
use crate::letters::fold;
use crate::source::{Sources, Span};

const MAX_SHOWN_NAMES: usize = 30;

impl Resolver {
    /// Returns its number.
    pub fn label(&mut self, written: &syntax::Label, sources: &Sources) -> Resolved<usize> {
        let label = self.fill(self.matrix_named(&written.matrix)?, written)?;
        Ok(self.intern(label, written.span, sources))
    }

    /// What an accepting state builds: `written`, or else an empty structure of type `own`.
    pub fn output(
        &mut self,
        written: Option<&syntax::Label>,
        (own, name): (usize, &Name),
        sources: &Sources,
    ) -> Resolved<usize> {
        let Some(written) = written else {
            return Ok(self.intern(Label { matrix: own, ..Label::default() }, name.span, sources));
        };
        let is_own = written.matrix.text == name.text;
        let matrix = if is_own { own } else { self.matrix_named(&written.matrix)? };
        let label = self.fill(matrix, written)?;
        let is_narrowed = |value: &Value| {
            let atom = &self.program.atoms[self.program.features[value.feature].atom];
            value.variable.is_some() && value.leaves != atom.leaves(Hierarchy::ROOT)
        };
        if !label.texts.is_empty() || label.values.iter().any(|v| v.is_strict || is_narrowed(v)) {
            let hint = "each feature takes `=`, and either atoms or one variable";
            return Err(
                error("an output builds a structure, and cannot test", written.span).hint(hint)
            );
        }
        Ok(self.intern(label, written.span, sources))
    }

    fn intern(&mut self, label: Label, span: Span, sources: &Sources) -> usize {
        let text = &sources.text(span.file)[span.start as usize..span.end as usize];
        let entry = self.program.labels.entry(label);
        let index = entry.index();
        entry.or_insert_with(|| (span, text.split_whitespace().collect::<Vec<_>>().join(" ")));
        index
    }

    fn fill(&self, matrix: usize, written: &syntax::Label) -> Resolved<Label> {
        let mut label = Label { matrix, ..Label::default() };
        written.pairs.iter().try_for_each(|pair| self.pair(&mut label, "", pair))?;
        label.values.sort_by_key(|value| value.feature);
        label.texts.sort_by_key(|test| test.column);
        if is_contradictory(&label) {
            return Err(error("no token can satisfy this label", written.span));
        }
        Ok(label)
    }

    fn pair(&self, label: &mut Label, prefix: &str, pair: &Pair) -> Resolved<()> {
        let path = format!("{prefix}{}", pair.path.text);
        if let Some(column) = COLUMNS.iter().position(|&name| name == path) {
            if label.texts.iter().any(|test| test.column == column) {
                return Err(given_twice(pair));
            }
            label.texts.push(text_test(column, pair)?);
            return Ok(());
        }
        let (features, matrix) = (&self.program.features, label.matrix);
        if let Some((index, _)) = self.features(matrix).find(|(_, feature)| feature.path == path) {
            return add(label, self.value(index, pair)?, pair);
        }
        let Some((_, sort)) = self.matrices(matrix).find(|(inner, _)| *inner == path) else {
            let title = format!("`{}` has no feature `{path}`", self.program.types.0[matrix].name);
            let known = names(self.paths(matrix).chain(COLUMNS));
            return Err(error(title, pair.path.span).hint(format!("it has {known}")));
        };
        let prefix = format!("{path}.");
        match &pair.value {
            syntax::Value::Matrix(pairs) if !pair.is_strict => {
                pairs.iter().try_for_each(|pair| self.pair(label, &prefix, pair))
            }
            syntax::Value::Variable(name) if !pair.is_strict => {
                self.features(matrix).try_for_each(|(feature, found)| {
                    let Some(part) = found.path.strip_prefix(&prefix) else { return Ok(()) };
                    let (name, sort) = (name.text.clone(), self.program.types.0[sort].name.clone());
                    let leaves = self.program.atoms[features[feature].atom].leaves(Hierarchy::ROOT);
                    let variable = Some(Variable { name, sort, part: part.to_owned() });
                    add(label, Value { feature, leaves, is_strict: false, variable }, pair)
                })
            }
            _ => Err(error(format!("the value of `{path}` is a matrix"), pair.span)
                .hint(format!("write `{path} = [feature = value]` or `{path} = $variable`"))),
        }
    }

    fn value(&self, feature: usize, pair: &Pair) -> Resolved<Value> {
        let atom = &self.program.atoms[self.program.features[feature].atom];
        let parts = match &pair.value {
            syntax::Value::All(parts) => parts,
            single => std::slice::from_ref(single),
        };
        let (mut leaves, mut variable) = (atom.leaves(Hierarchy::ROOT), None);
        for part in parts {
            match part {
                syntax::Value::Variable(name) if variable.is_none() => {
                    let (name, sort) = (name.text.clone(), atom.0[Hierarchy::ROOT].name.clone());
                    variable = Some(Variable { name, sort, part: String::new() });
                }
                _ => leaves = &leaves & &evaluate(atom, part, pair)?,
            }
        }
        if leaves.iter().all(|&leaf| leaf == Hierarchy::OTHER) {
            return Err(unsatisfiable(pair));
        }
        Ok(Value { feature, leaves, is_strict: pair.is_strict, variable })
    }
}

fn add(label: &mut Label, value: Value, pair: &Pair) -> Resolved<()> {
    if label.values.iter().any(|other| other.feature == value.feature) {
        return Err(given_twice(pair));
    }
    label.values.push(value);
    Ok(())
}

fn given_twice(pair: &Pair) -> crate::diagnostic::Diagnostic {
    error(format!("`{}` is given twice in this label", pair.path.text), pair.span)
        .hint("join its values with `&` or `|`")
}

fn unsatisfiable(pair: &Pair) -> crate::diagnostic::Diagnostic {
    error(format!("no value of `{}` can satisfy this", pair.path.text), pair.span)
}

fn names<'n>(all: impl Iterator<Item = &'n str>) -> String {
    let mut all: Vec<_> = all.take(MAX_SHOWN_NAMES + 1).collect();
    all.iter_mut().skip(MAX_SHOWN_NAMES).for_each(|last| *last = "…");
    all.join(", ")
}

/// The leaves that `value` allows.
fn evaluate(atom: &Hierarchy, value: &syntax::Value, pair: &Pair) -> Resolved<BTreeSet<usize>> {
    let (all, of) = (|| atom.leaves(Hierarchy::ROOT), |value| evaluate(atom, value, pair));
    let wrong = |title, span| {
        let known = names(atom.0[Hierarchy::OTHER + 1..].iter().map(|node| node.name.as_str()));
        error(title, span).hint(format!("its values are {known}"))
    };
    let sort = &atom.0[Hierarchy::ROOT].name;
    match value {
        syntax::Value::Atom(Name { text, span }) => {
            let node = atom.0.iter().position(|node| node.name == *text);
            let unknown = || wrong(format!("`{text}` is not a value of `{sort}`"), *span);
            node.map(|node| atom.leaves(node)).ok_or_else(unknown)
        }
        syntax::Value::Not(inner) => Ok(&all() - &of(inner)?),
        syntax::Value::All(parts) => {
            parts.iter().try_fold(all(), |set, part| Ok(&set & &of(part)?))
        }
        syntax::Value::Any(parts) => {
            parts.iter().try_fold(BTreeSet::new(), |set, part| Ok(&set | &of(part)?))
        }
        syntax::Value::Variable(name) => Err(error("a variable cannot stand here", name.span)
            .hint("a value has at most one, alone or joined by `&`, as in `$case & !Gen`")),
        syntax::Value::Text(_) | syntax::Value::Matrix(_) => {
            Err(wrong(format!("`{}` takes an atom of `{sort}`", pair.path.text), pair.span))
        }
    }
}

fn text_test(column: usize, pair: &Pair) -> Resolved<TextTest> {
    let (mut words, is_negated) = words(&pair.value, pair)?;
    if COLUMNS[column] == "lower" {
        if words.iter().any(|word| *word != word.to_lowercase()) {
            return Err(error("`lower` never holds a capital letter", pair.span));
        }
        words = words.iter().map(|word| fold(word)).collect();
    }
    if !is_negated && words.iter().all(String::is_empty) {
        return Err(unsatisfiable(pair));
    }
    Ok(TextTest { column, words, is_negated })
}

/// Some words, and whether `value` allows all but those.
fn words(value: &syntax::Value, pair: &Pair) -> Resolved<(BTreeSet<String>, bool)> {
    // A conjunction is the negated disjunction of the negations.
    let union = |parts: &[syntax::Value], flip: bool| {
        let (mut some, mut all_but) = (BTreeSet::new(), None::<BTreeSet<_>>);
        for part in parts {
            match words(part, pair)? {
                (words, is_negated) if is_negated == flip => some.extend(words),
                (words, _) => all_but = Some(all_but.map(|kept| &kept & &words).unwrap_or(words)),
            }
        }
        Ok(all_but.map(|kept| (&kept - &some, !flip)).unwrap_or((some, flip)))
    };
    match value {
        syntax::Value::Text(word) => Ok(([word.text.clone()].into(), false)),
        syntax::Value::Not(inner) => words(inner, pair).map(|(words, not)| (words, !not)),
        syntax::Value::Any(parts) => union(parts, false),
        syntax::Value::All(parts) => union(parts, true),
        _ => Err(error(format!("`{}` takes strings, in double quotes", pair.path.text), pair.span)),
    }
}

/// Whether pairs that can each hold cannot hold together.
fn is_contradictory(label: &Label) -> bool {
    let has_no_value = |value: &Value| {
        let sharing = label.values.iter().filter(|other| other.variable == value.variable);
        let is_common = |leaf| sharing.clone().all(|other| other.leaves.contains(leaf));
        value.variable.is_some() && !value.leaves.iter().any(is_common)
    };
    let has_no_form = match &label.texts[..] {
        [
            form @ TextTest { column: 0, is_negated: false, .. },
            lower @ TextTest { column: 1, .. },
            ..,
        ] => form.words.iter().all(|word| lower.words.contains(&fold(word)) == lower.is_negated),
        _ => false,
    };
    has_no_form || label.values.iter().any(has_no_value)
}
