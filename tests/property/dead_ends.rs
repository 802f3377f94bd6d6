//! A search that remembers its dead ends finds what plain search does, in the same steps.

use fastrand::Rng;
use fufcc_midend::fuf::Interpreter;
use fufcc_midend::passes::Passes;
use fufcc_runtime::fuf::layout::{MAY_RECALL, STATICS, WORD};
use fufcc_runtime::fuf::{Realizer, Settings, Stats, Stop};
use fufcc_tests::generate::{self, seeds};

use super::engines::Loaded;

/// The first solutions of an input, why there are no more, and the work done.
type Outcome = (Vec<String>, Option<Stop>, Stats);

fn outcomes(loaded: &Loaded, inputs: &[String], step_limit: u64, recalls: bool) -> Vec<Outcome> {
    let mut module = loaded.compile(Passes::ALL);
    module.tables.statics[((MAY_RECALL - STATICS) / WORD) as usize] &= u32::from(recalls);
    // SAFETY: the one word that has changed is only ever compared with zero.
    let grammar = unsafe { Interpreter::grammar_unchecked(&module) };
    let mut realizer =
        Realizer::new(&grammar, Settings { step_limit, ..Settings::DEFAULT }).unwrap();
    let outcome = |input: &String| {
        let (mut solutions, mut stop) = (Vec::new(), None);
        realizer.read(input).unwrap();
        while solutions.len() < 2 && realizer.solve().map_err(|it| stop = Some(it)) == Ok(true) {
            solutions.push(String::new());
            realizer.write_fd(solutions.last_mut().unwrap()).unwrap();
        }
        (solutions, stop, realizer.stats())
    };
    inputs.iter().map(outcome).collect()
}

fn is_regress(stop: &Option<Stop>) -> bool {
    matches!(stop, Some(Stop::Error(message)) if message.contains("recurses without end"))
}

/// Returns how many inputs had a regress.
fn compare(seed: u64, grammar: &str, inputs: &[String], step_limit: u64) -> usize {
    let loaded = Loaded::new(grammar).unwrap();
    let [plain, recalled] =
        [false, true].map(|recalls| outcomes(&loaded, inputs, step_limit, recalls));
    for ((plain, recalled), input) in plain.iter().zip(&recalled).zip(inputs) {
        let case = format!("FUFCC_SEED={seed}\n{grammar}\n{input}");
        assert_eq!(plain.0, recalled.0, "{case}");
        match plain.1 {
            Some(Stop::Steps(_)) => {
                assert!(recalled.1 == plain.1 || is_regress(&recalled.1), "{case}")
            }
            _ => assert_eq!(plain, recalled, "{case}"),
        }
    }
    recalled.iter().filter(|outcome| is_regress(&outcome.1)).count()
}

/// Grammars whose constituents have several solutions each, and depend on each other in every way.
struct Thrasher(Rng);

impl Thrasher {
    fn pick(&mut self, words: &[&'static str]) -> &'static str {
        words[self.0.usize(..words.len())]
    }

    fn feature(&mut self) -> &'static str {
        self.pick(&["f", "g", "h", "k"])
    }

    fn fact(&mut self) -> String {
        format!("({} {})", self.feature(), self.pick(&["x", "x", "y", "z", "both", "none"]))
    }

    fn goal(&mut self) -> String {
        let (one, other, fact) = (self.feature(), self.feature(), self.fact());
        match self.0.u32(..24) {
            0..3 => format!("({one} given)"),
            3 => format!("({one} #(under both))"),
            4 => format!("(control (not (eq #@{{^ {one}}} #@{{^ {other}}})))"),
            5 => format!("({one} {{^ {other}}})"),
            6 => format!("({one} {{^2 {other}}})"),
            7 => format!("(shared ({fact}))"),
            8 => format!("(shared (({one} given)))"),
            9 => format!("(shared ((fset ({one} {other}))))"),
            10..14 => format!("(own {})", self.pick(&["x", "y"])),
            _ => fact,
        }
    }

    fn alt(&mut self) -> String {
        let wait = if self.0.u32(..4) == 0 {
            format!("(:wait {})", self.feature())
        } else {
            String::new()
        };
        let branches: Vec<_> =
            (0..self.0.u32(2..5)).map(|_| format!("({})", self.goal())).collect();
        format!("(alt {wait} ({}))", branches.join(" "))
    }

    fn child(&mut self, name: &str, cats: &[&'static str]) -> String {
        let link = match self.0.u32(..4) {
            0 => String::new(),
            1 => "(shared {^2 shared})".to_owned(),
            _ => format!("({} {{^2 {}}})", self.feature(), self.feature()),
        };
        format!("({name} ((cat {}) {link}))", self.pick(cats))
    }

    fn grammar(&mut self) -> String {
        let (phrases, words) = (["p", "q", "v"], ["v", "w", "u"]);
        let mut rules = String::new();
        for (cat, children) in [("s", 3), ("p", 2), ("q", 1), ("v", 0), ("w", 0), ("u", 0)] {
            let below = if cat == "s" { &phrases } else { &words };
            let children: String =
                ["a", "b", "c"][..children].iter().map(|it| self.child(it, below)).collect();
            let alts: String = (0..self.0.u32(1..4)).map(|_| self.alt()).collect();
            let demand = if cat == "u" { self.goal() + &self.goal() } else { String::new() };
            rules += &format!("\n  ((cat {cat}) {children} {alts} {demand})");
        }
        format!("(define-feature-type both (x y))\n(setq *u-grammar* '((alt ({rules}))))")
    }

    fn input(&mut self) -> String {
        let (one, other) = (self.fact(), self.fact());
        format!("((cat s) (c ((a ({one})) (z ((cat u) {other} ({} {{^3 f}}))))))", self.feature())
    }
}

#[test]
fn remembering_dead_ends_changes_no_solution_and_no_count() {
    for seed in seeds(60) {
        let mut thrasher = Thrasher(Rng::with_seed(seed));
        let inputs: Vec<_> = (0..4).map(|_| thrasher.input()).collect();
        compare(seed, &thrasher.grammar(), &inputs, 1_500);
    }
}

#[test]
fn only_a_search_that_meets_its_limit_is_called_a_regress() {
    let regresses = seeds(40).map(|seed| {
        let case = generate::case(seed);
        compare(seed, &case.grammar, &case.inputs, 300)
    });
    assert!(regresses.sum::<usize>() > 0);
}

fn outcome(grammar: &str, input: &str) -> Outcome {
    let loaded = Loaded::new(&format!("((alt ({grammar})))")).unwrap();
    outcomes(&loaded, &[input.to_owned()], u64::MAX / 2, true).remove(0)
}

/// An input that has `count` constituents of two solutions each between `first` and `last`.
fn with_free_choices(count: u32, rules: &str, first: &str, last: &str) -> Outcome {
    let free: String = (0..count).map(|at| format!("(c{at} ((cat free)))")).collect();
    let grammar = format!("((cat s)) ((cat free) (alt (((f x)) ((f y))))) {rules}");
    outcome(&grammar, &format!("((cat s) (a {first}) {free} (z {last}))"))
}

#[test]
fn choices_that_have_nothing_to_do_with_a_failure_are_not_all_tried() {
    let (solutions, stop, stats) =
        with_free_choices(36, "((cat doomed) (f given))", "none", "((cat doomed))");
    assert_eq!((solutions.len(), stop), (0, None));
    // The root, and a binary tree with the doomed constituent at each leaf.
    assert_eq!(stats.constituents, 1 << 37);
}

#[test]
fn the_one_choice_that_mends_a_failure_is_still_found() {
    let wakes = "(f x) (alt (((w x)) ((w y))))";
    for (how, choice, need) in [
        ("a value", "(alt (((f x)) ((f y))))", "(f #(under y))"),
        ("sharing", "(alt (((h x)) ((f {^ g}))))", "(f x) (g given)"),
        ("an fset", "(f ((alt (((fset (p))) ((fset (p q)))))))", "(f ((q x)))"),
        ("a woken alt", "(alt (((k x)) ((k y)))) (alt (:wait f) (((k y))))", wakes),
        (
            "the ancestor of a woken alt",
            "({^ seen} yes) (alt ((({^ k} x)) (({^ k} y)))) (alt (:wait f) ((({^ k} y))))",
            wakes,
        ),
    ] {
        let rules = format!("((cat chooser) {choice}) ((cat needy) {need})");
        let needy = "((cat needy) (f {a f}) (g {a g}))";
        let (solutions, stop, _) = with_free_choices(11, &rules, "((cat chooser))", needy);
        assert_eq!((solutions.len(), stop), (2, None), "{how}");
    }
}

#[test]
fn a_regress_names_its_category() {
    let (_, stop, stats) =
        outcome("((cat loop) (f {^2 f}) (next ((cat loop))))", "((cat loop) (f x))");
    let message = "the grammar recurses without end: a constituent of the category `loop`, at \
                   `next`, leads to another just like it";
    assert_eq!(stop, Some(Stop::Error(message.into())));
    assert!(stats.steps < 2_000, "{stats:?}");
}

#[test]
fn a_deep_recursion_that_ends_is_no_regress() {
    let grammar = "((cat down) (todo none)) ((cat down) (todo given) (next ((cat down) (todo {^2 todo cdr}))))";
    let (solutions, stop, _) =
        outcome(grammar, &format!("((cat down) (todo ~({})))", "x ".repeat(300)));
    assert_eq!((solutions.len(), stop), (1, None));
}
