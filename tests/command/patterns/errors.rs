//! Faults in pattern files.

use fufcc_tests::sandbox::Feed;

use crate::sandbox;

const TYPES: &str = "atom Case { Nom, Acc } atom Num { Sg, Pl } type Agr { num: Num } type N { case: Case, agr: Agr } type V\n";

#[test]
fn each_fault_has_its_cause_and_its_place() {
    for (line, column, message) in [
        ("pattern P = n", 13, "there is a `N`"),
        ("pattern P = V[case = Nom]", 15, "`V` has no feature `case`"),
        ("pattern P = N[case = Sg]", 22, "`Sg` is not a value of `Case`"),
        ("pattern P = N[case = Nom & Acc]", 15, "no value of `case` can satisfy this"),
        ("pattern P = N[case != Nom | Acc]", 15, "no value of `case` can satisfy this"),
        ("pattern P = N[case = Nom, case = Acc]", 27, "given twice"),
        ("pattern P = N[agr = Sg]", 15, "the value of `agr` is a matrix"),
        ("pattern P = N[form = \"a\" & \"b\"]", 15, "no value of `form`"),
        ("pattern P = N[form = \"A\", lower = \"b\"]", 13, "no token can satisfy this label"),
        ("pattern P = N[lower = \"A\"]", 15, "never holds a capital"),
        ("pattern P = N[case = !$c]", 24, "a variable cannot stand here"),
        ("pattern P = N[case = $c] N[agr.num = $c]", 26, "`$c` is both a `Case` and a `Num`"),
        ("pattern P = V => N[case = $c]", 18, "no label of `P` binds `$c`"),
        ("pattern P = V => N[form = \"a\"]", 18, "cannot test"),
        ("pattern P = N{3,2}", 14, "the greater count"),
        ("pattern P = (N{999}){999}", 9, "this pattern is too large"),
        ("pattern P = N pattern Q = P", 27, "`P` is a pattern of this level"),
        ("pattern P = Case", 13, "not a matrix type"),
        ("let L = N L", 11, "`L` is not declared"),
        ("type V", 6, "`V` is declared twice"),
        ("type W as \"V\"", 11, "the tag `V` already means `V`"),
        ("type W : N { case: Case }", 14, "cannot narrow"),
        ("type W : Agr", 10, "can have no subtypes"),
        ("type W { inner: W }", 17, "cannot contain itself"),
        ("type W : V { inner: V }", 21, "has subtypes"),
        ("automaton A { state a { N -> b } }", 30, "no state `b`"),
        ("automaton A { state a { N -> a } final state b }", 11, "no token leads"),
        ("pattern P = (N V]", 17, "unexpected `]`"),
        ("pattern P = \"a", 13, "this string is not closed"),
        ("use \"missing.pat\"", 5, "cannot read missing.pat"),
    ] {
        let ended =
            sandbox().with("p.pat", &format!("{TYPES}{line}\n")).fufcc("check p.pat").feed("");
        let (errors, place) = (&ended.errors, format!("p.pat:2:{column} "));
        assert_eq!(errors.matches("error:").count(), 1, "{errors}");
        assert!(errors.contains(&place), "{errors}");
        ended.expect_error(2, message);
    }
}

#[test]
fn checking_goes_on_after_a_fault() {
    for faults in [
        "pattern P = ( pattern Q = N pattern R = N ] type",
        "pattern P = A B let L = N[x = y] pattern Q = L",
    ] {
        let ended =
            sandbox().with("p.pat", &format!("{TYPES}{faults}")).fufcc("check p.pat").feed("");
        assert_eq!(ended.errors.matches("error:").count(), 3, "{}", ended.errors);
    }
}

#[test]
fn runaway_sources_are_refused() {
    let doubling: String = (0..60).map(|it| format!("let L{} = L{it} | L{it}\n", it + 1)).collect();
    let variables: String = (0..10).map(|it| format!("N[case = $v{it}] ")).collect();
    for (source, message) in [
        (format!("pattern P = {}", "(".repeat(100_000)), "nested more than 100 deep"),
        (format!("let L0 = N\n{doubling}pattern P = L60"), "too large"),
        (format!("pattern P = {variables}"), "combinations of values"),
    ] {
        sandbox()
            .with("p.pat", &format!("{TYPES}{source}"))
            .fufcc("check p.pat")
            .feed("")
            .expect_error(2, message);
    }
}

#[test]
fn languages_and_their_options_do_not_mix() {
    sandbox().fufcc("check std:tiny std:chunks").feed("").expect_error(2, "does not mix");
    sandbox().fufcc("run std:chunks --output=fd").feed("").expect_error(2, "iob");
    sandbox().fufcc("run std:tiny --output=iob").feed("").expect_error(2, "fd");
}
