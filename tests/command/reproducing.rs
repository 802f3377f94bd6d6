//! A build depends only on its sources and options, and a result only on its input.

use std::fs;

use fufcc_tests::sandbox::{Feed, POWERPC, Sandbox};

use crate::sandbox;

const GRAMMARS: [&str; 3] = ["std:tiny", "std:german-np", "std:typed-english"];

fn read(sandbox: &Sandbox, name: &str) -> Vec<u8> {
    fs::read(sandbox.path(name)).unwrap()
}

#[test]
fn a_terminal_changes_nothing_in_the_code() {
    let sandbox = sandbox();
    for (number, grammar) in GRAMMARS.into_iter().enumerate() {
        for kind in ["llvm-ir", "exe"] {
            let arguments = |place| format!("{grammar} --emit={kind} -o {place}");
            let cache = |place| sandbox.path(&format!("{place}-cache{number}"));
            sandbox.fufcc(&arguments("pipe")).env("FUFCC_CACHE", cache("pipe")).feed("").expect(0);
            let command = format!("'{}' {}", env!("CARGO_BIN_EXE_fufcc"), arguments("terminal"));
            let mut script = sandbox.command("script", "--quiet --return /dev/null --command");
            script.arg(command).env("TERM", "xterm").env("FUFCC_CACHE", cache("terminal"));
            script.feed("").expect(0);
            assert!(read(&sandbox, "pipe") == read(&sandbox, "terminal"), "{grammar} as {kind}");
        }
    }
}

#[test]
fn a_warm_cache_gives_the_program_that_a_cold_one_does() {
    let fuf = "((alt first (((cat s) (x 1)) ((cat t) (x 2)))))";
    let ale = "bot sub [a, b].\nw ---> a.\nfirst rule b ===> cat> a.\n";
    for (file, text) in [("g.fuf", fuf), ("g.pat", "type A pattern first = A+"), ("g.ale", ale)] {
        let mut sandbox = sandbox();
        for version in [text.to_owned(), format!("\n\n{text}"), text.replace("first", "second")] {
            sandbox = sandbox.with(file, &version);
            let _ = fs::remove_dir_all(sandbox.path("cold"));
            for cache in ["warm", "cold"] {
                let mut command = sandbox.fufcc(&format!("{file} -o {cache}.exe"));
                command.env("FUFCC_CACHE", sandbox.path(cache)).feed("").expect(0);
            }
            assert!(read(&sandbox, "warm.exe") == read(&sandbox, "cold.exe"), "{version}");
        }
    }
}

#[test]
fn a_program_holds_no_path_of_its_builder() {
    let grammar = "(load \"parts/rule.fuf\") (setq *u-grammar* '((:& rule)))";
    let rule = "(def-conj rule (control (< #@{^ n} 1)) (m #(external ask)))";
    for target in ["", POWERPC] {
        let [first, second] = [(); 2].map(|()| {
            let sandbox = sandbox();
            fs::create_dir(sandbox.path("parts")).unwrap();
            let sandbox = sandbox.with("g.fuf", grammar).with("parts/rule.fuf", rule);
            sandbox
                .fufcc(&format!("-o program {target}"))
                .arg(sandbox.path("g.fuf"))
                .feed("")
                .expect(0);
            if target.is_empty() {
                sandbox
                    .command("./program", "")
                    .feed("((n a))")
                    .expect_error(1, "at parts/rule.fuf:1");
            }
            read(&sandbox, "program")
        });
        assert!(first == second);
        let text = String::from_utf8_lossy(&first);
        let checkout = env!("CARGO_MANIFEST_DIR").trim_end_matches("tools");
        for path in [checkout, "/registry/", "/.rustup/", "/rustlib/", "/usr/src/"] {
            assert!(!text.contains(path), "{path} {target}");
        }
    }
}

/// Each input fills another stack, and some come close to the limit or pass it.
#[test]
fn the_memory_limit_does_not_depend_on_earlier_inputs() {
    let pairs = |count, pair: fn(u32) -> String| {
        format!("((cat s) {})\n", (0..count).map(pair).collect::<String>())
    };
    let structures = |count| pairs(count, |at| format!("(p{at} ((w 1)))"));
    let atoms = |count| pairs(count, |at| format!("(a{at} 1)"));
    let inputs = [structures(30_000), atoms(200_000), structures(60_000), atoms(400_000)];
    let sandbox = sandbox().with("g.fuf", r#"((cat s) (w ((cat noun) (lex "ok"))) (pattern (w)))"#);
    sandbox.fufcc("g.fuf").feed("").expect(0);
    let run = |input: &str| sandbox.command("./g", "--max-memory=16").feed(input).output;
    let alone = inputs.each_ref().map(|input| run(input));
    assert_eq!([&alone[0], &alone[1], &alone[3]], ["Ok.\n", "Ok.\n", "<limit>\n"]);
    for first in 0..inputs.len() {
        for second in 0..inputs.len() {
            let together = run(&[&*inputs[first], &inputs[second]].concat());
            assert_eq!(
                together,
                [&*alone[first], &alone[second]].concat(),
                "{first}, then {second}"
            );
        }
    }
}

#[test]
fn a_parse_that_meets_a_limit_leaves_nothing_to_the_next() {
    let sandbox = sandbox().with("g.ale", include_str!("../cases/ale/constraints.ale"));
    let sentences = ["age tall\n", "age short\n", "wrap wrap\n", "giant\n"];
    for limit in 1..12 {
        let arguments = format!("run g.ale --engine=interpreter --output=count --limit={limit}");
        let run = |input: &str| sandbox.fufcc(&arguments).feed(input).output;
        assert_eq!(run(&sentences.concat()), sentences.map(run).concat(), "{limit}");
    }
}
