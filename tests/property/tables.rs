//! Lexicons that the generator does not write: large ones, and those whose failures are observed.

use fufcc_llvm_backend::OptLevel;
use fufcc_midend::fuf::Interpreter;
use fufcc_midend::fuf::m3::{Exit, Module};
use fufcc_midend::passes::{Pass, Passes};
use fufcc_runtime::fuf::{Realizer, Settings, Stats};

use crate::engines::{Loaded, interpret, run_natively};
use crate::{compare, silent};

/// `entry`, so many times, with its number in place of `@` and that modulo 3 in place of `%`.
fn entries(count: usize, entry: &str) -> String {
    let numbered =
        |at: usize| entry.replace('@', &at.to_string()).replace('%', &(at % 3).to_string());
    (0..count).map(numbered).collect()
}

fn tables(module: &Module) -> usize {
    module.blocks.iter().filter(|block| matches!(block.exit, Exit::Table { .. })).count()
}

/// Every solution, and the work that they took.
fn solve(module: &Module, input: &str) -> (Vec<String>, Stats) {
    let grammar = Interpreter::grammar(module);
    let mut realizer = Realizer::new(&grammar, Settings::DEFAULT).unwrap();
    realizer.read(input).unwrap();
    let mut found = Vec::new();
    while realizer.solve().unwrap() {
        found.push(String::new());
        realizer.write_fd(found.last_mut().unwrap()).unwrap();
    }
    (found, realizer.stats())
}

#[test]
fn a_lexicon_s_code_and_data_do_not_outgrow_it() {
    let sizes = [300, 600].map(|count| {
        let types = format!("(define-feature-type thing ({}))", entries(count, "c@ "));
        let entry = "((k c@) (class thing) (agr ((n n%) (of {^2 k}))) (pattern (agr)) \
                     (alt (((n one) (lex \"w@\")) ((n many) (lex \"w@s\")))))";
        let grammar = format!("{types} ((alt (:index k) ({} ())))", entries(count, entry));
        let module = Loaded::new(&grammar).unwrap().compile(Passes::ALL);
        (module.blocks.len(), module.tables.statics.len())
    });
    assert_eq!(sizes[0].0, sizes[1].0);
    assert!(sizes[1].1 <= 2 * sizes[0].1, "{sizes:?}");
}

#[test]
fn any_attribute_finds_its_entry_without_backtracking() {
    let entry = "((a a%) (b b%) (c c%) (d d%) (k c@) (e ((lex \"w@\"))))";
    let grammar = format!("((alt (:index k) ({})))", entries(100, entry));
    let module = Loaded::new(&grammar).unwrap().compile(Passes::ALL);
    for input in ["((k c77))", "((e ((lex \"W77\"))))", "((b b2) (e ((lex \"w77\"))))"] {
        let (found, stats) = solve(&module, input);
        assert!(matches!(&found[..], [only] if only.contains("(k c77)")), "{found:?}");
        // The one is the search for a second solution.
        assert_eq!(stats.backtracks, 1, "{input}");
    }
}

#[test]
fn the_index_prunes_an_entry_that_another_attribute_finds() {
    let lexicon = entries(70, "((k ((sub s@))) (lex w@))");
    let grammar = format!("((alt (:index k) (((lex first)) {lexicon})))");
    let module = Loaded::new(&grammar).unwrap().compile(Passes::ALL);
    assert_eq!(tables(&module), 1);
    assert_eq!(solve(&module, "((lex w7))").0.len(), 1);
    assert_eq!(solve(&module, "((lex w7) (k ((sub s7))))").0.len(), 0);
}

#[test]
fn each_entry_keeps_its_own_inner_alts() {
    let entry = "((k c@) (alt (:index n) (((n one) (lex w@)) ((n many) (lex s@) (g g%)))) \
                 (h h%) (opt ((g g1) (rare r@))))";
    let loaded = Loaded::new(&format!("((alt ({} ((lex other)))))", entries(140, entry))).unwrap();
    let (plain, tabled) = (loaded.compile(Passes::NONE), loaded.compile(Passes::ALL));
    assert_eq!(tables(&tabled), 3);
    let inputs = ["((x 1))", "((k c0))", "((k c139) (n many))", "((lex s70))", "((k c4) (n few))"];
    for input in inputs {
        assert_eq!(solve(&plain, input).0, solve(&tabled, input).0);
    }
    let inputs = inputs.map(str::to_owned);
    let inputs = silent(&inputs);
    let native = run_natively(&tabled, OptLevel::O2, &inputs);
    compare("-O2", &interpret(&tabled, &inputs), &native).unwrap();
}

#[test]
fn a_table_fails_just_as_code_does_where_that_is_observed() {
    let lexicon = entries(70, "((k c%) (tone t%) (part ((size @) (mood {^2 mood}))))");
    let grammar = format!(
        "(define-bk-class 'tone 'voice) (define-bk-class 'size 'bulk)
         ((alt (:bk-class bulk) (((mood a)) ((mood b))))
          (alt (:index k) (:bk-class voice) ({lexicon}))
          (alt (((x 1)) ((x 2))))
          (alt (:ignore-after 40) (((tone t1)) ((part ((size 5)))))))"
    );
    let loaded = Loaded::new(&grammar).unwrap();
    let [code, tabled] =
        [Passes::ALL.without(Pass::Decide), Passes::ALL].map(|passes| loaded.compile(passes));
    assert_eq!([&code, &tabled].map(tables), [0, 1]);
    for input in ["((y 1))", "((k c2))", "((k c9))", "((tone t0))", "((part ((size 8))))"] {
        assert_eq!(solve(&code, input), solve(&tabled, input), "{input}");
    }
}
