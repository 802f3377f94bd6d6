//! The standard patterns on real corpora.
//!
//! They run if `FUFCC_CORPORA` names a folder with the files below, and show as ignored otherwise.

use std::path::Path;

use fufcc_tests::sandbox::{ENGINES, Feed, Sandbox};
use libtest_mimic::{Arguments, Trial};
use serde_json::Value;

/// The development sets of Universal Dependencies' English EWT and German GSD, and the former's text
/// as Apertium's analyser gives it.
const ENGLISH: &str = "en_ewt-ud-dev.conllu";
const GERMAN: &str = "de_gsd-ud-dev.conllu";
const AMBIGUOUS: &str = "en_ewt-dev-ambiguous.cg";

fn main() {
    let folder = std::env::var_os("FUFCC_CORPORA").map(|path| std::path::absolute(path).unwrap());
    let cases = [
        ("noun-groups", ENGLISH),
        ("german-np", GERMAN),
        ("noun-groups", AMBIGUOUS),
        ("chunks", AMBIGUOUS),
    ];
    let trials = cases.map(|(patterns, corpus)| {
        let path = folder.as_ref().map(|folder| folder.join(corpus));
        let trial = Trial::test(format!("{patterns}::{corpus}"), move || {
            check(patterns, &path.ok_or("FUFCC_CORPORA is not set")?);
            Ok(())
        });
        trial.with_ignored_flag(folder.is_none())
    });
    libtest_mimic::run(&Arguments::from_args(), trials.into()).exit();
}

fn check(patterns: &str, corpus: &Path) {
    let [reference, others @ ..] = ENGINES.map(|(_, options)| {
        let sandbox = Sandbox::new(env!("CARGO_BIN_EXE_fufcc"));
        let mut command = sandbox.fufcc(&format!("run std:{patterns} --output=json -i"));
        command.arg(corpus).args(options).feed("").expect(0)
    });
    assert!(others.iter().all(|output| *output == reference), "the engines differ");
    let spans = reference.lines().map(|line| {
        let found: Value = serde_json::from_str(line).unwrap();
        ["sentence", "start", "end"].map(|key| found[key].as_u64().unwrap() as usize)
    });
    let spans: Vec<_> = spans.collect();
    assert!(spans.len() > 2000, "{}", spans.len());
    if corpus.ends_with(ENGLISH) {
        assert_eq!(spans.len(), 4957);
        assert!(spans == by_regex(&std::fs::read_to_string(corpus).unwrap()));
    }
}

fn by_regex(corpus: &str) -> Vec<[usize; 3]> {
    let regex = regex_lite::Regex::new("(A(C?A)*)?N+").unwrap();
    let letter = |line: &str| {
        let columns: Vec<_> = line.split('\t').collect();
        columns[0].parse::<u32>().ok().map(|_| match columns[3] {
            "ADJ" => 'A',
            "CCONJ" => 'C',
            "NOUN" | "PROPN" => 'N',
            _ => '.',
        })
    };
    let sentences = corpus.split("\n\n").enumerate().flat_map(|(number, sentence)| {
        let letters: String = sentence.lines().filter_map(letter).collect();
        Vec::from_iter(regex.find_iter(&letters).map(|found| [number, found.start(), found.end()]))
    });
    sentences.collect()
}
