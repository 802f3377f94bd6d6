//! Workloads that grow in one dimension, to show how time and memory follow it.
//!
//! Three grow the input under a small grammar; the others grow the grammar.

use std::ops::Range;

use super::{Workload, alt, joined, says};

const LOOK_UPS: usize = 10;

pub(super) fn balanced(words: usize) -> Workload {
    fn tree(words: Range<usize>) -> String {
        if words.len() == 1 {
            return item(words.start);
        }
        let middle = words.start.midpoint(words.end);
        let (left, right) = (tree(words.start..middle), tree(middle..words.end));
        format!("((cat pair) (left {left}) (right {right}))")
    }
    of_items(&["(cat pair) (pattern (left right))"], tree(0..words), words)
}

pub(super) fn flat(words: usize) -> Workload {
    let pattern = joined(0..words, " ", |at| format!("c{at}"));
    let children = joined(0..words, " ", |at| format!("(c{at} {})", item(at)));
    of_items(&["(cat row)"], format!("((cat row) (pattern ({pattern})) {children})"), words)
}

pub(super) fn list(words: usize) -> Workload {
    let rest = alt(&[
        "(cdr none) (pattern (car))".into(),
        "(cdr ((cat cell))) (pattern (car cdr))".into(),
    ]);
    let rules =
        ["(cat sequence) (items ((cat cell))) (pattern (items))", &format!("(cat cell) {rest}")];
    of_items(&rules, format!("((cat sequence) (items ~({})))", joined(0..words, " ", item)), words)
}

/// Each `alt` sets a switch to the opposite of the one before, and the last switch is printed.
pub(super) fn alts(count: usize) -> Workload {
    let states = ["\"on\"", "\"off\""];
    let toggles = joined(0..count, "\n", |at| {
        alt(&[0, 1].map(|old| format!("(s{at} {}) (s{} {})", states[old], at + 1, states[1 - old])))
    });
    let rule = format!("(cat switches)\n{toggles}\n{}", says(&format!("{{^ ^ s{count}}}")));
    let case = |first: usize| {
        let last = states[(first + count) % 2].trim_matches('"');
        (format!("((cat switches) (s0 {}))", states[first]), last.to_owned())
    };
    Workload::new(&[rule], [0, 1].map(case))
}

/// The inputs ask for words spread evenly through an indexed lexicon.
pub(super) fn words(count: usize) -> Workload {
    let entries = joined(0..count, "\n", |at| format!("((concept c{at}) (name \"w{at}\"))"));
    let rule =
        format!("(cat entry) (alt lexicon (:index concept) (\n{entries}))\n{}", says("{^ ^ name}"));
    let wanted = (1..=LOOK_UPS).map(|step| (count - 1) * step / LOOK_UPS);
    let cases = wanted.map(|at| (format!("((cat entry) (concept c{at}))"), format!("w{at}")));
    Workload::new(&[rule], cases)
}

/// The input has every second attribute already; the grammar checks those and adds the rest.
pub(super) fn attributes(count: usize) -> Workload {
    let pair = |at| format!("(a{at} \"w{at}\")");
    let last = count - 1;
    let prints_last = says(&format!("{{^ ^ a{last}}}"));
    let rule = format!("(cat record)\n{}\n{prints_last}", joined(0..count, "\n", pair));
    let input = format!("((cat record) {})", joined((0..count).step_by(2), " ", pair));
    Workload::new(&[rule], [(input, format!("w{last}"))])
}

/// Each branch shares features with a child first, and only then says which kind it is for.
pub(super) fn late_test(paths: usize) -> Workload {
    const KINDS: usize = 8;
    let links = joined(0..paths, " ", |at| format!("(f{at} {{^ ^ f{at}}})"));
    let branch = |kind| format!("(child ({links})) (kind k{kind}) (name \"w{kind}\")");
    let branches: Vec<_> = (0..KINDS).map(branch).collect();
    let rule = format!("(cat thing) {}\n{}", alt(&branches), says("{^ ^ name}"));
    let case = |kind| (format!("((cat thing) (kind k{kind}))"), format!("w{kind}"));
    Workload::new(&[rule], (0..KINDS).map(case))
}

fn item(at: usize) -> String {
    format!("((cat item) (name \"w{at}\"))")
}

/// A workload whose one input holds `words` items, which `rules` put in order.
fn of_items(rules: &[&str], input: String, words: usize) -> Workload {
    let mut branches: Vec<String> = rules.iter().map(|&rule| rule.to_owned()).collect();
    branches.push(format!("(cat item) {}", says("{^ ^ name}")));
    Workload::new(&branches, [(input, joined(0..words, " ", |at| format!("w{at}")))])
}
