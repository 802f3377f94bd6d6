//! FUF's settings, the lexicon and the type hierarchy.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{name, names};
use crate::fuf::lisp::{Lisp, NOT_UNIFIED, Value};
use crate::fuf::loader;
use crate::fuf::tree::{FeatureType, LexiconEntry, Settings};

pub fn settings(lisp: &mut Lisp) -> Settings {
    let mut check = |variable: &str, allowed: &str, is_allowed: fn(Value) -> bool| {
        let value = lisp.global(variable);
        if !is_allowed(value) {
            let error = lisp.error_at(
                value.span,
                format!("setting `{variable}` to `{value}` is not supported"),
            );
            lisp.report(error.hint(format!("it must be {allowed}")));
        }
        value
    };
    for variable in ["*use-given*", "*use-any*", "*use-wait*"] {
        check(variable, "`t`", |value| value.is_true());
    }
    check("*ignore-control*", "`nil`", |value| value.is_nil());
    check("*agenda-policy*", "`:force`", |value| value.is(":force"));
    let morphology = check("*morphology*", "`:fuf` or `:modern`", |value| {
        value.is(":fuf") || value.is(":modern")
    });
    let [cat, cset] = ["*cat-attribute*", "*cset-attribute*"].map(|variable| {
        check(variable, "a symbol", |value| value.name().is_some()).name().unwrap_or("")
    });
    let not_unified = lisp.world.properties.get(&(cat, NOT_UNIFIED)).copied().unwrap_or(Value::NIL);
    Settings {
        cat_attribute: name(cat),
        cset_attribute: name(cset),
        categories_not_unified: not_unified.iter().filter_map(Value::name).map(name).collect(),
        any_at_unification: lisp.global("*any-at-unification*").is_true(),
        modern_morphology: morphology.is(":modern"),
    }
}

/// The irregular forms. Only now is it known whether a grammar's own `lexfetch` has any effect.
pub fn lexicon(lisp: &mut Lisp) -> Vec<LexiconEntry> {
    let fetched = lisp.fetched_forms();
    loader::warn_of_redefinitions(lisp, fetched.is_some().then_some("lexfetch"));
    fetched.unwrap_or_else(|| {
        let stored = lisp.stored_forms();
        lisp.recover(stored).unwrap_or_default()
    })
}

/// The tables of subsumption and of meets each grow with the square of the types in them.
fn check_size(lisp: &mut Lisp) {
    let mut supertypes: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    for (&general, (subtypes, _)) in &lisp.world.types {
        supertypes.entry(general).or_default();
        subtypes.iter().for_each(|specific| supertypes.entry(specific).or_default().push(general));
    }
    let mut pending: Vec<_> =
        supertypes.values().filter(|above| above.len() > 1).flatten().collect();
    let mut sharing = FxHashSet::default();
    while let Some(general) = pending.pop() {
        if sharing.insert(general) {
            pending.extend(&supertypes[general]);
        }
    }
    let limit = lisp.options.limits.types;
    // Subsumption takes a bit for each pair of a type with subtypes and any type. So a lexicon of
    // many types under few classes costs less than a deep hierarchy within the limit.
    let pairs = lisp.world.types.len() as u64 * supertypes.len() as u64;
    let is_too_large = pairs > (limit as u64).saturating_pow(2);
    let excess = match lisp.world.types.last() {
        Some((_, &(_, span))) if is_too_large => (span, format!("{limit} types")),
        Some((_, &(_, span))) if sharing.len() > limit / 10 => {
            (span, format!("{} types that share subtypes", limit / 10))
        }
        _ => return,
    };
    let title = format!("the grammar has more than {} (--max-types raises the limit)", excess.1);
    lisp.report(lisp.error_at(excess.0, title));
}

/// The types, less each link that would close a cycle, which is an error.
pub fn types(lisp: &mut Lisp) -> Vec<FeatureType> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        New,
        Open,
        Done,
    }
    check_size(lisp);
    let mut types = lisp.world.types.clone();
    let mut visits = vec![Visit::New; types.len()];
    for root in 0..types.len() {
        // Each open type, with the number of its subtypes visited.
        let mut open = if visits[root] == Visit::New { vec![(root, 0)] } else { continue };
        while let Some((parent, next)) = open.pop() {
            let Some(&subtype) = types[parent].0.get(next) else {
                visits[parent] = Visit::Done;
                continue;
            };
            visits[parent] = Visit::Open;
            match types.get_index_of(subtype).map(|child| (child, visits[child])) {
                Some((child, Visit::New)) => open.extend([(parent, next + 1), (child, 0)]),
                Some((child, Visit::Open)) => {
                    let mut error = lisp.error_at(
                        types[parent].1,
                        format!("the type `{subtype}` is a subtype of itself"),
                    );
                    if child != parent {
                        error = error.label(types[child].1, "the cycle starts here");
                    }
                    lisp.report(error.hint("types may share subtypes, but cannot form a cycle"));
                    types[parent].0.remove(next);
                    open.push((parent, next));
                }
                _ => open.push((parent, next + 1)),
            }
        }
    }
    types
        .iter()
        .map(|(stored, (subtypes, span))| FeatureType {
            name: name(stored),
            subtypes: names(subtypes),
            span: *span,
        })
        .collect()
}
