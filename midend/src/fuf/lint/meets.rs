//! `ambiguous-meet`: two types with several greatest common subtypes.

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::fuf::tree::Program;
use fufcc_runtime::fuf::value::AtomId;
use hashbrown::{HashMap, HashSet};
use indexmap::IndexMap;

use super::text::Text;
use super::{Findings, atom_name};
use crate::fuf::goal::Expansion;

/// The most pairs of types that are examined. Their number can grow with the cube of the types.
const MAX_PAIRS: usize = 2_000_000;

pub fn check(program: &Program, text: &Text, grammar: &Expansion, findings: &mut Findings) {
    let atoms = &grammar.constants.tables.atoms;
    let name = |id: u32| atom_name(atoms, AtomId(id));
    let spans: HashMap<_, _> =
        program.types.iter().map(|known| (&*known.name, known.span)).collect();
    // The types above a pair inherit its ambiguity, and come after it.
    let mut reported = HashSet::new();
    for (pair, meets) in greatest_common_subtypes(grammar) {
        let is_met = pair.iter().any(|&id| text.values.contains(name(id)));
        if meets.len() < 2 || !is_met || !reported.insert(meets.clone()) {
            continue;
        }
        let [left, right] = pair.map(name);
        let (Some(&first), Some(&second)) = (spans.get(left), spans.get(right)) else { continue };
        let names: Vec<_> = meets.iter().take(5).map(|&meet| format!("`{}`", name(meet))).collect();
        let more = if meets.len() > names.len() { ", …" } else { "" };
        let title = format!("`{left}` and `{right}` have {} greatest common subtypes", meets.len());
        findings.add(
            Diagnostic::warning("ambiguous-meet", title)
                .label(first.max(second), format!("they share {}{more}", names.join(", ")))
                .label(first.min(second), "the other type")
                .hint(
                    "unification takes one and never tries the rest; put them under one new type",
                ),
        );
    }
}

/// For the pairs of types of which neither subsumes the other.
fn greatest_common_subtypes(grammar: &Expansion) -> IndexMap<[u32; 2], Vec<u32>> {
    let (types, hierarchy) = (&grammar.types, &grammar.constants.tables.atoms.hierarchy);
    let (mut meets, mut examined) = (IndexMap::<_, Vec<_>>::new(), 0);
    for join in types.top_down().into_iter().filter(|&id| types.supertypes(id).len() > 1) {
        let parents = types.supertypes(join);
        let above = types.ancestors(parents.iter().copied());
        examined += above.len().pow(2) / 2;
        if examined > MAX_PAIRS {
            break;
        }
        for (index, &one) in above.iter().enumerate() {
            for &other in &above[..index] {
                let pair = [one.min(other), one.max(other)];
                let is_common =
                    |&id: &u32| pair.iter().all(|&general| hierarchy.subsumes(general, id));
                if !parents.iter().any(is_common) && !pair.iter().any(is_common) {
                    meets.entry(pair).or_default().push(join);
                }
            }
        }
    }
    meets
}
