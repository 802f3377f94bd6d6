//! What `--emit` makes of a pattern file.

use fufcc_tests::sandbox::{Feed, POWERPC};

use crate::sandbox;

fn emit(options: &str) -> String {
    sandbox().fufcc(&format!("std:thesis-noun-groups {options}")).feed("").expect(0)
}

#[test]
fn the_listings_of_the_thesis_s_automaton() {
    insta::assert_snapshot!(
        ["tree", "m3", "dot"].map(|kind| emit(&format!("--emit={kind}"))).join("\n")
    );
}

#[test]
fn the_checks_on_one_word_are_merged() {
    let sandbox = sandbox()
        .with("p.pat", "use \"std:ud\" pattern P = NOUN[Case = Nom, Number = Sing, lemma = \"a\"]");
    let checks = |options| {
        let listing = sandbox.fufcc(&format!("p.pat --emit=m3 {options}")).feed("").expect(0);
        listing.matches(" == ").count()
    };
    assert_eq!((checks(""), checks("--disable=merge-checks")), (1, 3));
}

#[test]
fn powerpc_code_has_static_hints_and_cache_touches() {
    let count = |options: &str, is_wanted: fn(&str) -> bool| {
        let assembly = emit(&format!("--emit=asm {POWERPC} {options}"));
        assembly
            .lines()
            .filter_map(|line| line.split_whitespace().next())
            .filter(|it| is_wanted(it))
            .count()
    };
    let is_hinted = |name: &str| name.starts_with('b') && name.ends_with(['+', '-']);
    assert!(count("", |name| name == "dcbt") > 0);
    assert!(count("", is_hinted) > count("--disable=weights", is_hinted));
    assert!(emit("--emit=llvm-ir").contains("branch_weights"));
}

#[test]
fn a_program_stands_alone() {
    let sandbox = sandbox();
    sandbox.fufcc("std:noun-groups").feed("").expect(0);
    let ended = sandbox.command("./noun-groups", "--output=iob --stats").feed("a/DET b/NOUN\n");
    assert_eq!(ended.expect_error(0, "sentences: 1\ntokens: 2\nmatches: 1\n"), "a\tO\nb\tB-NG\n\n");
}

#[test]
fn a_c_program_uses_the_library() {
    for (options, compiler, libraries, runner) in [
        ("--emit=cdylib", "cc", "./libgerman.so -Wl,-rpath,$ORIGIN", "./main"),
        (
            &*format!("--emit=staticlib {POWERPC}"),
            "powerpc-linux-gnu-gcc",
            "-static libgerman.a",
            "qemu-ppc",
        ),
    ] {
        let sandbox = sandbox().with("main.c", include_str!("interface.c"));
        sandbox.fufcc(&format!("std:german-np --name=german {options}")).feed("").expect(0);
        let flags =
            format!("-std=c99 -pedantic -Wall -Wextra -Werror main.c {libraries} -lm -o main");
        sandbox.command(compiler, &flags).feed("").expect(0);
        assert_eq!(sandbox.command(runner, "main").feed("").expect(0), "done\n");
    }
}
