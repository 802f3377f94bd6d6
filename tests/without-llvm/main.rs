//! The command as it is built with `--no-default-features`.

#![cfg(not(feature = "llvm"))]

use fufcc_tests::sandbox::{Feed, POWERPC, Sandbox};

const FUFCC: &str = env!("CARGO_BIN_EXE_fufcc");

#[test]
fn it_needs_no_llvm_and_runs_every_language() {
    let sandbox = Sandbox::new(FUFCC);
    let libraries = sandbox.command("readelf", "--dynamic").arg(FUFCC).feed("").expect(0);
    assert!(libraries.contains("NEEDED") && !libraries.contains("LLVM"), "{libraries}");
    for (arguments, input, start) in [
        ("run std:tiny", "((cat np) (lex \"cat\"))", "The cat.\n"),
        ("run std:noun-groups", "dogs/NOUN bark/VERB", "[NG dogs] bark\n"),
        ("run std:typed-english --output=count", "the dog barks", "1\n"),
        ("test std:tiny --engine=auto", "", "3 passed, 0 failed\n"),
        ("test std:tiny -O0", "", "3 passed, 0 failed\n"),
        ("test std:tiny", "", "3 passed, 0 failed\n"),
        ("std:tiny --emit=tree", "", "attributes"),
    ] {
        let output = sandbox.fufcc(arguments).feed(input).expect(0);
        assert!(output.starts_with(start), "{arguments}: {output}");
    }
    assert_eq!(sandbox.fufcc("check std:english").feed("").expect(0), "");
}

#[test]
fn it_says_why_it_has_no_native_code() {
    let sandbox = Sandbox::new(FUFCC);
    let emits = ["exe", "staticlib", "cdylib", "obj", "asm", "llvm-ir", "llvm-bc"];
    let others = ["run std:tiny --engine=native", "test std:tiny --engine=native", "runtime"];
    let requests = emits.map(|kind| format!("std:tiny --emit={kind}")).into_iter();
    for arguments in
        requests.chain(others.map(String::from)).chain([format!("run std:tiny {POWERPC}")])
    {
        assert_eq!(sandbox.fufcc(&arguments).feed("").expect_error(2, "built without LLVM"), "");
    }
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 0);
}
