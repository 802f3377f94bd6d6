use std::fs;
use std::num::NonZeroUsize;
use std::process::Command;

use clap::ValueEnum;
use fufcc_benchmarks::workloads::{Family, Workload};

fn generate(family: Family, size: usize) -> Workload {
    family.generate(NonZeroUsize::new(size).unwrap())
}

#[test]
fn every_workload_is_balanced_and_has_a_sentence_for_each_input() {
    for &family in Family::value_variants() {
        for size in [1, 2, 37] {
            let Workload { grammar, inputs, sentences } = generate(family, size);
            assert_eq!(inputs.lines().count(), sentences.lines().count(), "{family}-{size}");
            for text in inputs.lines().chain([grammar.as_str()]) {
                assert_eq!(text.matches('(').count(), text.matches(')').count(), "{family}-{size}");
            }
        }
    }
}

#[test]
fn the_thesis_cases_have_their_stated_sizes() {
    let count = |family, text| generate(family, 30).grammar.matches(text).count();
    let path = format!("({{{}a}} stop)", "a ".repeat(29));
    assert_eq!(count(Family::Thesis1, path.as_str()), 1);
    assert_eq!(count(Family::Thesis2, "(leaf"), 4 * 700);
    assert_eq!(count(Family::Thesis3, "(next {"), 100);
    assert_eq!(count(Family::Thesis4, "(they are)"), 30);
    assert_eq!(count(Family::Thesis5, "(leaf"), 10 * 700);
    assert_eq!(count(Family::Thesis6, "(next {"), 10 * 100);
    assert_eq!(count(Family::Thesis7, "({i} {they})"), 10);
}

#[test]
fn the_generator_writes_three_files_for_each_size() {
    let folder = tempfile::tempdir().unwrap();
    let mut generator = Command::new(env!("CARGO_BIN_EXE_workloads"));
    let output = generator.arg(folder.path()).args(["list", "--sizes=2,3"]).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "list-2\nlist-3\n");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 6);
    assert_eq!(fs::read_to_string(folder.path().join("list-3.out")).unwrap(), "W0 w1 w2.\n");
}
