//! Compiles a label to an oracle and to checks on words (sections 5.2.3 and 5.3).

use std::collections::BTreeMap;
use std::ops::Range;

use fufcc_frontend::patti::tree::{Label, Value};
use fufcc_runtime::patti::tables::{Column, Field, Oracle};

use super::layout::Layout;
use super::m3::{Check, Condition};
use crate::passes::{Pass, Passes};

type Clause = Vec<Check>;

pub fn compile(label: &Label, layout: &Layout, passes: Passes) -> (Oracle, Vec<Clause>) {
    let mut clauses: Vec<_> = label.values.iter().flat_map(|it| value(it, layout)).collect();
    for test in &label.texts {
        let column = Column::ALL[test.column];
        for vocabulary in layout.tables.vocabularies.iter().filter(|it| it.column == column) {
            let mut allowed = vec![test.is_negated; vocabulary.words.len() + 1];
            test.words.iter().for_each(|word| allowed[vocabulary.words[word] as usize] ^= true);
            clauses.extend(number(vocabulary.field, &allowed));
        }
    }
    let mut oracle = layout.matrices.oracle(label.matrix);
    oracle.is_certain &= clauses.is_empty();
    if !passes.has(Pass::Oracles) {
        oracle = Oracle { bits: u32::MAX, is_certain: false };
    }
    clauses
        .splice(..0, number(layout.tables.type_field, &layout.matrices.compatible(label.matrix)));
    (oracle, if passes.has(Pass::MergeChecks) { merge(clauses) } else { clauses })
}

fn value(value: &Value, layout: &Layout) -> Vec<Clause> {
    let (feature, allowed) = layout.feature(value.feature, &value.leaves);
    if !allowed.contains(&false) {
        return Vec::new();
    }
    if !feature.is_set {
        let is_allowed = |class: &u32| allowed[*class as usize];
        let holds = |classes: &Vec<u32>| match value.is_strict {
            true => classes.iter().all(is_allowed),
            false => classes.iter().any(is_allowed),
        };
        let values = &layout.tables.atoms[feature.atom].values;
        return Vec::from_iter(number(feature.field, &Vec::from_iter(values.iter().map(holds))));
    }
    // A strict test needs every other class excluded. Any other needs one of its own left.
    let mut masks = BTreeMap::new();
    for (class, _) in (0..).zip(allowed).filter(|&(_, allowed)| allowed != value.is_strict) {
        let bit = feature.field.bit(class);
        *masks.entry(bit.word()).or_insert(0) |= bit.mask();
    }
    let checks = masks.into_iter().map(|(word, mask): (usize, u32)| {
        let condition = match (value.is_strict, mask.is_power_of_two()) {
            (true, _) => Condition::Equal(mask),
            (false, true) => Condition::Equal(0),
            (false, false) => Condition::Differs(mask),
        };
        Check { word, mask, condition }
    });
    if value.is_strict { checks.map(|check| vec![check]).collect() } else { vec![checks.collect()] }
}

/// That the field holds an allowed number, unless every number is.
fn number(field: Field, allowed: &[bool]) -> Option<Clause> {
    let numbers = |wanted| (0..).zip(allowed).filter(move |it| *it.1 == wanted).map(|it| it.0);
    let (first_refused, shift) = (numbers(false).next()?, field.shift());
    let condition = match (numbers(true).count(), numbers(true).next()) {
        (1, Some(only)) => Condition::Equal(only << shift),
        (count, _) if count + 1 == allowed.len() => Condition::Differs(first_refused << shift),
        _ => {
            Condition::Among(numbers(true).fold(Vec::new(), |mut ranges: Vec<Range<u32>>, next| {
                match ranges.last_mut() {
                    Some(last) if last.end == next => last.end += 1,
                    _ => ranges.push(next..next + 1),
                }
                ranges
            }))
        }
    };
    Some(vec![Check { word: field.word(), mask: field.mask(), condition }])
}

/// Joins the equalities on each word in one, which goes first as the likeliest to fail.
fn merge(mut clauses: Vec<Clause>) -> Vec<Clause> {
    let mut equalities = BTreeMap::<usize, (u32, u32)>::new();
    clauses.retain(|clause| {
        let [Check { word, mask, condition: Condition::Equal(bits) }] = clause[..] else {
            return true;
        };
        let joined = equalities.entry(word).or_default();
        *joined = (joined.0 | mask, joined.1 | bits);
        false
    });
    let check =
        |(word, (mask, bits))| vec![Check { word, mask, condition: Condition::Equal(bits) }];
    equalities.into_iter().map(check).chain(clauses).collect()
}
