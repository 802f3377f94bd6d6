//! `endless-wait`: an alt that stays frozen until it is forced.

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::fuf::tree;
use fufcc_frontend::source::Span;
use fufcc_runtime::fuf::value::AtomId;

use super::atom_name;
use super::flow::{Known, cause};
use crate::fuf::goal::{Alt, Wait};
use crate::fuf::modes::Mode;

const NAME: &str = "endless-wait";

pub fn check(known: &mut Known, alt: &Alt, span: Span) {
    let Some(written) = known.observer.text.alts.get(&span) else { return };
    for (wait, written) in alt.wait.iter().zip(&written.wait) {
        let Some((why, cause)) = obstacle(known, wait, written) else {
            known.observer.findings.rule_out(NAME, written.span);
            continue;
        };
        let mut warning =
            Diagnostic::warning(NAME, "nothing in the grammar can satisfy this `:wait`")
                .label(written.span, why)
                .hint("the alt stays frozen until the end, when it is forced");
        warning.labels.extend(cause.map(|(span, text)| (span, text.to_owned())));
        known.observer.findings.add(warning);
    }
}

type Obstacle = (String, Option<(Span, &'static str)>);

fn obstacle(known: &Known, wait: &Wait, written: &tree::Wait) -> Option<Obstacle> {
    let (atoms, text) = (&known.tables.atoms, known.observer.text);
    if let Some(name) = written.path.attributes.iter().find(|name| text.is_lone(name)) {
        return Some((format!("`{name}` is named nowhere else"), None));
    }
    let (bound, strict) = wait.bound?;
    let name = atom_name(atoms, bound);
    let satisfies =
        |&key: &AtomId| key < AtomId::FIRST_ORDINARY || atoms.under(key, bound, strict).is_some();
    match known.mode(wait.place) {
        Mode::OneOf(keys) if !keys.iter().any(satisfies) => {
            Some((format!("the value can never be under `{name}`"), cause(known, wait.place)))
        }
        Mode::OneOf(_) => None,
        _ if bound < AtomId::FIRST_ORDINARY => {
            Some((format!("here `{name}` is taken for a type, and no atom is under it"), None))
        }
        _ if strict && !known.types.has_subtypes(bound.0) => {
            Some((format!("`{name}` has no subtypes"), None))
        }
        _ => None,
    }
}
