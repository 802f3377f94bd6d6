//! Grammars that were written for ALE, unmodified.
//!
//! `ALE_HPSG` names Gerald Penn's `hpsg.pl`, and `ALE_HPSG_COUNTS` a file with a sentence, a tab and
//! ALE's number of parses on each line. `ALE_MANUAL` names a folder with three grammars from ALE's
//! manual: `zebra.pl`, `syllable.pl` and `categorial.pl`.

use std::path::Path;

use fufcc_tests::sandbox::{ENGINES, Feed};
use libtest_mimic::Trial;

use crate::{sandbox, variable};

pub fn trials() -> Vec<Trial> {
    let mut trials = Vec::new();
    for (engine, options) in ENGINES {
        let hpsg = variable("ALE_HPSG").zip(variable("ALE_HPSG_COUNTS"));
        trials.push(trial(format!("ale::hpsg::{engine}"), hpsg, |(grammar, counts)| {
            counts_agree(&grammar, &counts, options);
        }));
        trials.push(trial(format!("ale::manual::{engine}"), variable("ALE_MANUAL"), |folder| {
            answers_agree(&folder, options);
        }));
    }
    trials
}

fn trial<T: Send + 'static>(
    name: String,
    files: Option<T>,
    check: impl FnOnce(T) + Send + 'static,
) -> Trial {
    let is_ignored = files.is_none();
    Trial::test(name, move || files.map(check).ok_or("its variables are not set".into()))
        .with_ignored_flag(is_ignored)
}

fn counts_agree(grammar: &Path, counts: &Path, engine: &[&str]) {
    let table = std::fs::read_to_string(counts).unwrap();
    let rows: Vec<_> = table.lines().map(|line| line.split_once('\t').expect("a tab")).collect();
    let input: String = rows.iter().flat_map(|row| [row.0, "\n"]).collect();
    let output =
        sandbox().fufcc("run --output=count").arg(grammar).args(engine).feed(&input).expect(0);
    let wrong: Vec<_> =
        rows.iter().zip(output.lines()).filter(|(row, count)| row.1 != *count).collect();
    assert_eq!((output.lines().count(), wrong), (rows.len(), vec![]));
}

fn answers_agree(folder: &Path, engine: &[&str]) {
    let run = |grammar, options, input| {
        sandbox().fufcc(options).arg(folder.join(grammar)).args(engine).feed(input).expect(0)
    };
    let zebra = run("zebra.pl", "run --query=maximality", "");
    let words: Vec<_> =
        zebra.lines().skip(2).filter_map(|line| line.split(' ').next_back()).collect();
    let houses = "house fox juice norwegian house zebra tea ukranian house dog milk spaniard ";
    assert_eq!(words.join(" "), houses);

    let scopes = run("categorial.pl", "run", "john hits every toy");
    let stores: Vec<_> = scopes.lines().filter(|line| line.starts_with("QSTORE")).collect();
    assert_eq!(stores, ["QSTORE e_list", "QSTORE ne_list_quant"]);

    let words = run("syllable.pl", "run --output=count --root=word", "s p l a t\nl p a t\n");
    assert_eq!(words, "1\n0\n");
}
