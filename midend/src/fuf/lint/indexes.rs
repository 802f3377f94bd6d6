//! `idle-index` and `pruning-index`.

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::source::Span;
use fufcc_runtime::fuf::atoms::AtomTable;
use fufcc_runtime::fuf::value::AtomId;
use indexmap::IndexMap;

use super::flow::Known;
use super::{Findings, atom_name};
use crate::fuf::goal::{Alt, Branch, Outcome};
use crate::fuf::index::IndexValue;
use crate::fuf::modes::Mode;

pub fn check(known: &mut Known, alt: &Alt, span: Span) {
    let Some(place) = alt.index else { return };
    let written = known.observer.text.alts.get(&span).and_then(|alt| alt.index.as_ref());
    let key = match written {
        Some(names) => names.join(" "),
        None => known.tables.attributes[known.places.cell(place).1.index()].clone(),
    };
    let values = || alt.branches.iter().map(|branch| branch.index_value);
    let idleness = match values().next() {
        first if written.is_none() || values().any(|value| Some(value) != first) => None,
        Some(IndexValue::Open) => Some(format!("no branch gives `{key}` an atom of its own")),
        Some(IndexValue::Leaf(_)) if values().len() > 1 => {
            Some(format!("every branch gives `{key}` the same value"))
        }
        _ => None,
    };
    match idleness {
        None => known.observer.findings.rule_out("idle-index", span),
        Some(why) => known.observer.findings.add(
            Diagnostic::warning(
                "idle-index",
                format!("the index on `{key}` tells no branches apart"),
            )
            .label(span, why)
            .hint("an index leads down from the level of its `alt`, and not into nested ones"),
        ),
    }
    let mode = known.mode(place);
    let index = if written.is_some() { "the index" } else { "the top alt's default index" };
    for branch in &alt.branches {
        if let Some(lost) = lost_key(known, branch, &mode) {
            let label = format!("{index} on `{key}` drops this branch");
            known.observer.pruned.entry(lost).or_default().insert(branch.span, label);
        }
    }
}

/// For each key, the branches that are lost to it.
pub type Pruned = IndexMap<AtomId, IndexMap<Span, String>>;

/// One warning a key, as a single overlap of two types shows at every index that meets it.
pub fn report(pruned: Pruned, atoms: &AtomTable, findings: &mut Findings) {
    for (key, branches) in pruned {
        let (value, hint) = match key {
            AtomId::KEY_STRUCTURE => ("an FD".to_owned(), "an index matches only atoms"),
            _ => (
                format!("`{}`", atom_name(atoms, key)),
                "it shares a subtype with the branch's value, but an index asks that one subsume the other",
            ),
        };
        let title = format!("where the key is {value}, an index prunes what could succeed");
        let warning = Diagnostic::warning("pruning-index", title).hint(hint);
        findings.add(Diagnostic { labels: branches.into_iter().collect(), ..warning });
    }
}

/// A key for which the index drops `branch`, though the branch's own value unifies with it.
fn lost_key(known: &Known, branch: &Branch, mode: &Mode) -> Option<AtomId> {
    let atoms = &known.tables.atoms;
    let is_possible =
        |key: &AtomId| !matches!(mode, Mode::OneOf(keys) if keys.binary_search(key).is_err());
    match branch.index_value {
        IndexValue::Open => None,
        IndexValue::Structure => Some(AtomId::KEY_STRUCTURE).filter(is_possible),
        value @ IndexValue::Leaf(leaf) => {
            let keys = known.types.compatible([leaf.atom(atoms)?.0]).into_iter().map(AtomId);
            keys.filter(is_possible)
                .find(|&key| !value.keeps(key, atoms) && leaf.outcome(key, atoms) != Outcome::Fails)
        }
    }
}
