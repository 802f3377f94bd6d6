//! On generated grammars, every engine and every set of passes finds the same solutions in the
//! same order, and they are those of a naive unifier.
//!
//! `FUFCC_SCALE=N` tries N times as many grammars, from `FUFCC_SEED` on. A failure is shrunk.

mod dead_ends;
mod engines;
mod shrink;
mod tables;

use std::cell::RefCell;
use std::collections::BTreeMap;

use engines::{Input, Loaded, MAX_SOLUTIONS, Solutions, interpret, run_natively};
use fufcc_llvm_backend::OptLevel;
use fufcc_midend::fuf::m3::{Exit, Module, Op};
use fufcc_midend::passes::{Pass, Passes};
use fufcc_tests::generate::{self, Case, seeds};
use fufcc_tests::naive;

type Verdict = Result<(), String>;

#[test]
fn no_pass_changes_the_solutions_or_their_order() {
    let mut sets = vec![("all passes".to_owned(), Passes::ALL)];
    for &pass in Pass::ALL {
        sets.push((format!("all but {pass}"), Passes::ALL.without(pass)));
        sets.push((format!("only {pass}"), Passes::NONE.with(pass)));
    }
    for_all(40, |case, loaded| {
        let inputs = inputs(case, loaded);
        let reference = interpret(&loaded.compile(Passes::NONE), &inputs);
        sets.iter().try_for_each(|(name, passes)| {
            compare(name, &reference, &interpret(&loaded.compile(*passes), &inputs))
        })
    });
}

#[test]
fn native_code_finds_what_the_interpreter_does() {
    for_all(8, |case, loaded| {
        let (inputs, plain) = (inputs(case, loaded), loaded.compile(Passes::NONE));
        let reference = interpret(&plain, &inputs);
        compare("-O0", &reference, &run_natively(&plain, OptLevel::O0, &inputs))?;
        let optimised = loaded.compile(Passes::ALL);
        compare("-O2", &reference, &run_natively(&optimised, OptLevel::O2, &inputs))
    });
}

#[test]
fn the_machine_finds_what_the_naive_unifier_does() {
    let coverage = Coverage::default();
    let grammars = for_all(100, |case, loaded| {
        let module = loaded.compile(Passes::ALL);
        let blocks = &module.blocks;
        coverage.note("templates", blocks.iter().any(|it| matches!(it.exit, Exit::Build { .. })));
        coverage.note("tables", blocks.iter().any(|it| matches!(it.exit, Exit::Table { .. })));
        let is_crowded_out = |op: &Op| matches!(op, Op::Unify(arc, _) if (module.tables.direct_attributes..u32::MAX).contains(&arc.attr.0));
        let mut instructions = blocks.iter().flat_map(|block| &block.instructions);
        coverage.note("overflow", instructions.any(|it| is_crowded_out(&it.op)));
        agrees_with_naive(case, loaded, &module, &coverage)
    });
    let counts = coverage.0.into_inner();
    println!("{grammars} grammars: {counts:?}");
    let per_hundred_grammars = [
        ("solved", 300),
        ("several solutions", 200),
        ("no solution", 50),
        ("thaws", 40),
        ("merges", 40),
        ("templates", 30),
        ("tables", 10),
        ("overflow", 2),
    ];
    for (what, least) in per_hundred_grammars {
        assert!(counts[what] * 100 >= least * grammars, "too few cases of {what}: {counts:?}");
    }
}

#[test]
fn a_printed_solution_reads_back() {
    for_all(30, |case, loaded| {
        let solutions = interpret(&loaded.compile(Passes::ALL), &silent(&case.inputs));
        let printed: Vec<_> =
            solutions.into_iter().flat_map(|it| it.texts.into_iter().take(2)).collect();
        let types: Vec<_> = case.grammar.lines().filter(|it| it.starts_with("(define-")).collect();
        let idle = Loaded::new(&(types.concat() + "((unused nil))"))?.compile(Passes::NONE);
        for (text, again) in printed.iter().zip(interpret(&idle, &silent(&printed))) {
            let [before, after] =
                [std::slice::from_ref(text), &again.texts[..again.texts.len().min(1)]].map(
                    |texts| {
                        canonical(loaded, texts)
                            .map(|texts| Solutions { texts, is_cut_short: false })
                    },
                );
            before?.compare(text, &after?)?;
        }
        Ok(())
    });
}

#[test]
fn injected_faults_are_caught() {
    fn drop_ops(module: &mut Module, is_dropped: fn(&Op) -> bool) {
        module
            .blocks
            .iter_mut()
            .for_each(|block| block.instructions.retain(|it| !is_dropped(&it.op)));
    }
    let faults: [fn(&mut Module); 3] = [
        |module| drop_ops(module, |op| matches!(op, Op::Given(..))),
        |module| drop_ops(module, |op| matches!(op, Op::DeferTest(..))),
        |module| {
            for block in &mut module.blocks {
                if let Exit::Wake { next } = block.exit {
                    block.exit = Exit::Goto(next);
                }
            }
        },
    ];
    for (number, inject) in faults.iter().enumerate() {
        let is_caught = (0..60).map(generate::case).any(|case| {
            let loaded = Loaded::new(&case.grammar).unwrap();
            let (inputs, mut module) = (silent(&case.inputs), loaded.compile(Passes::NONE));
            let reference = interpret(&module, &inputs);
            inject(&mut module);
            compare("", &reference, &interpret(&module, &inputs)).is_err()
                && agrees_with_naive(&case, &loaded, &module, &Coverage::default()).is_err()
        });
        assert!(is_caught, "fault {number} went unnoticed");
    }
}

/// Returns the number of grammars. Goes on after a failure, to show up to three.
fn for_all(count: u64, property: impl Fn(&Case, &Loaded) -> Verdict) -> usize {
    let verdict = |case: &Case| Loaded::new(&case.grammar).map(|loaded| property(case, &loaded));
    let failure = |seed| {
        let case = generate::case(seed);
        verdict(&case).unwrap_or_else(|error| panic!("seed {seed}: {error}")).err()?;
        let fails = |case: &Case| matches!(verdict(case), Ok(Err(problem)) if !problem.contains("<unreadable"));
        let case = shrink::shrink(case, fails);
        let (inputs, problem) = (case.inputs.join("\n"), verdict(&case).ok()?.err()?);
        Some(format!("FUFCC_SEED={seed}\n{}\n{inputs}\n{problem}\n", case.grammar.trim()))
    };
    let failures: Vec<_> = seeds(count).filter_map(failure).take(3).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    seeds(count).count()
}

fn compare(name: &str, expected: &[Solutions], actual: &[Solutions]) -> Verdict {
    expected.iter().zip(actual).try_for_each(|(expected, actual)| expected.compare(name, actual))
}

fn silent(texts: &[String]) -> Vec<Input<'_>> {
    texts.iter().map(|text| Input { text, wants_sentences: false }).collect()
}

/// The case's inputs, with sentences for those whose patterns have no cycle.
fn inputs<'c>(case: &'c Case, loaded: &Loaded) -> Vec<Input<'c>> {
    let mut inputs = silent(&case.inputs);
    let solutions = interpret(&loaded.compile(Passes::NONE), &inputs);
    for (input, found) in inputs.iter_mut().zip(solutions) {
        let ends = |fd| naive::build(&loaded.program, fd).is_some_and(|it| it.patterns_end());
        let fds = naive::read(&found.texts).unwrap_or_default();
        input.wants_sentences = !found.is_cut_short && fds.iter().all(ends);
    }
    inputs
}

fn canonical(loaded: &Loaded, printed: &[String]) -> Result<Vec<String>, String> {
    if let Some(problem) = printed.iter().find(|text| text.starts_with('<')) {
        return Err(problem.clone());
    }
    let fds = naive::read(printed)?;
    let text = |(fd, printed)| match naive::build(&loaded.program, fd) {
        Some(graph) => Ok(graph.canonical()),
        None => Err(format!("this solution contradicts itself: {printed}")),
    };
    fds.iter().zip(printed).map(text).collect()
}

#[derive(Default)]
struct Coverage(RefCell<BTreeMap<&'static str, usize>>);

impl Coverage {
    fn note(&self, what: &'static str, is_seen: bool) {
        *self.0.borrow_mut().entry(what).or_default() += usize::from(is_seen);
    }
}

fn agrees_with_naive(
    case: &Case,
    loaded: &Loaded,
    module: &Module,
    coverage: &Coverage,
) -> Verdict {
    let fds = naive::read(&case.inputs)?;
    for (fd, mut actual) in fds.iter().zip(interpret(module, &silent(&case.inputs))) {
        let mut search = naive::solve(&loaded.program, fd);
        let graphs: Vec<_> =
            std::iter::from_fn(|| search.next_solution()).take(MAX_SOLUTIONS).collect();
        let texts = graphs.iter().map(naive::Graph::canonical).collect();
        let mut expected = Solutions { texts, is_cut_short: search.gave_up() };
        if expected.is_cut_short || actual.is_cut_short {
            // A search that ran away may have printed FDs too large to be worth reading.
            actual.is_cut_short = true;
            actual.texts.truncate(graphs.len());
        }
        actual.texts = canonical(loaded, &actual.texts)?;
        if search.has_met_ralt {
            // The order is the seed's, so only a complete set of solutions can be compared.
            if actual.is_cut_short || graphs.len() == MAX_SOLUTIONS {
                continue;
            }
            expected.texts.sort();
            actual.texts.sort();
        }
        expected.compare("the naive unifier against the machine", &actual)?;
        coverage.note("solved", !graphs.is_empty());
        coverage.note("several solutions", graphs.len() > 1);
        coverage.note("no solution", graphs.is_empty() && !actual.is_cut_short);
        coverage.note("thaws", search.thaws > 0 && !graphs.is_empty());
        coverage.note("merges", graphs.iter().any(|graph| graph.merges > 0));
    }
    Ok(())
}
