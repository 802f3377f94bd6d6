//! `--target=wasm32-unknown-unknown`. The JavaScript package's tests try the modules in depth.

use std::fs;

use fufcc_tests::sandbox::{Feed, WASM};

use crate::sandbox;

const CAT: &str = "((cat np) (lex \"cat\"))\n";

#[test]
fn a_module_is_written_beside_the_binary_and_runs() {
    let script =
        "import { realize } from './cats.mjs'; console.log(realize({ cat: 'np', lex: 'cat' }));";
    let sandbox = sandbox().with("main.mjs", script);
    for output in ["cats", "cats.wasm"] {
        sandbox.fufcc(&format!("std:tiny {WASM} -o {output}")).feed("").expect(0);
        assert_eq!(
            sandbox.command("ls", "").feed("").expect(0),
            "cats.d.mts\ncats.mjs\ncats.wasm\nmain.mjs\n"
        );
        assert_eq!(sandbox.command("node", "main.mjs").feed("").expect(0), "The cat.\n");
    }
}

#[test]
fn a_script_of_the_user_s_is_spared() {
    let sandbox = sandbox().with("tiny.mjs", "mine");
    for (options, message) in [
        ("", "the ES module would overwrite tiny.mjs"),
        ("-o other.js", "-o names the .wasm file"),
        ("--emit=staticlib", "there is no static library for WebAssembly"),
    ] {
        sandbox.fufcc(&format!("std:tiny {WASM} {options}")).feed("").expect_error(2, message);
    }
    assert_eq!(sandbox.command("ls", "").feed("").expect(0), "tiny.mjs\n");
    assert_eq!(fs::read(sandbox.path("tiny.mjs")).unwrap(), b"mine");
}

#[test]
fn a_missing_tool_names_its_package() {
    let sandbox = sandbox();
    let run =
        || sandbox.fufcc(&format!("run std:tiny {WASM}")).env("PATH", sandbox.path("")).feed("");
    run().expect_error(2, "cannot find `wasm-ld-22`; install the package lld-22");
    std::os::unix::fs::symlink("/bin/true", sandbox.path("wasm-ld")).unwrap();
    run().expect_error(2, "cannot find `node`; install the package nodejs");
}

#[test]
fn run_has_a_program_s_files_and_pipes() {
    let sandbox = sandbox().with("é.fd", CAT);
    let shell = |script: &str| {
        let run = format!("'{}' run std:tiny {WASM}", env!("CARGO_BIN_EXE_fufcc"));
        sandbox.command("bash", "-c").arg(script.replace("RUN", &run)).feed(CAT)
    };
    assert_eq!(shell("RUN -i é.fd -i - --jobs=2").expect(0), "The cat.\nThe cat.\n");
    shell("RUN -i absent.fd").expect_error(2, "cannot read absent.fd: no such file or directory");
    shell("RUN >/dev/full").expect_error(2, "no space left on device");
    let endless = shell("yes \"$(cat)\" | RUN | head -n 1; exit ${PIPESTATUS[1]}");
    assert_eq!(endless.expect(0), "The cat.\n");
}

#[test]
fn a_search_meets_the_limits_on_time_and_memory() {
    let sandbox = sandbox().with("g.fuf", include_str!("runaway.fuf"));
    for (cat, limit) in [("exponential", "--max-time=1"), ("deep", "--max-memory=64")] {
        let input = format!("((cat {cat}))\n").repeat(2) + "((cat phrase) (lex \"next\"))";
        let ended =
            sandbox.fufcc(&format!("run g.fuf {WASM} --limit=99999999999 {limit}")).feed(&input);
        let option = limit.split('=').next().unwrap();
        assert_eq!(ended.expect_error(1, option), "<limit>\n<limit>\nNext.\n");
    }
}
