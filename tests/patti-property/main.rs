//! On generated patterns and sentences, every engine and set of passes finds the matches of a naive
//! unifying matcher. `FUFCC_SCALE=N` tries N times as many, from `FUFCC_SEED` on.

mod generate;
mod naive;

use std::collections::BTreeSet;

use fufcc_llvm_backend::entry::image_symbol;
use fufcc_llvm_backend::{Jit, OptLevel, Target, objects};
use fufcc_midend::passes::{Pass, Passes};
use fufcc_midend::patti::m3::Module;
use fufcc_midend::patti::{Interpreter, listing};
use fufcc_runtime::patti::input::Format;
use fufcc_runtime::patti::native::Image;
use fufcc_runtime::patti::{Grammar, Matcher};
use fufcc_tests::generate::seeds;
use generate::Case;

const PASSES: [Pass; 4] = [Pass::UnusedTypes, Pass::Oracles, Pass::MergeChecks, Pass::Determinise];
const FORMS: [&str; 4] = [", dense:", ", deterministic:", ", nondeterministic:", ", simulated:"];

#[test]
fn the_interpreter_agrees_with_a_naive_matcher() {
    let (mut matches, mut large) = (0, 0);
    for seed in seeds(150) {
        let case = Case::new(seed);
        let one_less = Passes::ALL.without(PASSES[seed as usize / 4 % PASSES.len()]);
        let modules = compile(&case, [Passes::ALL, Passes::NONE, one_less]);
        large += usize::from(modules[0].tables.types.len() > 70);
        matches += check(seed, &case, &modules.each_ref().map(Interpreter::grammar));
    }
    assert!(matches > 1000 && large > 5, "{matches} matches and {large} large hierarchies");
}

#[test]
fn native_code_agrees_with_a_naive_matcher() {
    let mut forms = BTreeSet::new();
    for seed in seeds(32) {
        let case = Case::new(seed);
        let [module] = compile(&case, [if seed % 8 == 7 { Passes::NONE } else { Passes::ALL }]);
        forms.extend(FORMS.into_iter().filter(|form| listing(&module).contains(form)));
        let level = if seed % 3 == 0 { OptLevel::O2 } else { OptLevel::O0 };
        let objects = objects(&fufcc_llvm_backend::patti::Matcher(&module), Target::HOST, level);
        let jit = Jit::load(&objects.unwrap(), &[]).unwrap();
        let image = jit.lookup(&image_symbol("patti")).unwrap() as *const Image;
        // SAFETY: this compiler generated the image, which lives as long as `jit`.
        check(seed, &case, &[unsafe { (*image).load() }]);
    }
    assert_eq!(forms, FORMS.into());
}

fn compile<const N: usize>(case: &Case, sets: [Passes; N]) -> [Module; N] {
    let program =
        fufcc_frontend::patti::load_text(&case.source()).unwrap_or_else(|it| panic!("{it}"));
    sets.map(|passes| fufcc_midend::patti::compile(&program, passes).unwrap())
}

/// Reads all the sentences at once, and returns the number of matches.
fn check(seed: u64, case: &Case, grammars: &[Grammar]) -> usize {
    let (mut expected, mut offset) = (Vec::new(), 0);
    for tokens in &case.sentences {
        let found = naive::matches(case, tokens).into_iter();
        expected.extend(found.map(|(start, end, pattern)| (offset + start, offset + end, pattern)));
        offset += tokens.len() + 1;
    }
    expected.sort_by_key(|&(start, end, pattern)| (start, std::cmp::Reverse(end), pattern));
    for (index, grammar) in grammars.iter().enumerate() {
        let (mut matcher, lines) = (Matcher::new(grammar), Vec::from_iter(case.lines()));
        lines
            .iter()
            .for_each(|line| matcher.reader.read(Format::Tagged, line, 0..line.len()).unwrap());
        matcher.run();
        let found = matcher.matches().to_vec();
        // The simulator must find a path through whatever a scanner matched.
        found.iter().for_each(|&it| assert!(matcher.details(it).captures.is_empty()));
        let found =
            found.iter().map(|it| (it.start as usize, it.end as usize, it.pattern as usize));
        let (source, lines) = (case.source(), lines.join("\n"));
        assert_eq!(
            Vec::from_iter(found),
            expected,
            "seed {seed}, grammar {index}:\n{source}{lines}"
        );
    }
    expected.len()
}
