//! What `fufcc FILE...` writes, what it needs, and what it caches.

use std::fs;
use std::os::unix::fs::MetadataExt;

use fufcc_tests::sandbox::{Feed, POWERPC};

use crate::{CAT, THE_CAT, sandbox};

#[test]
fn a_program_needs_no_llvm_and_takes_the_run_options() {
    let sandbox = sandbox().with("one.fd", CAT).with("bad.fd", "\n((cat none))");
    sandbox.fufcc("std:tiny").feed("").expect(0);
    let libraries = sandbox.command("readelf", "--dynamic tiny").feed("").expect(0);
    assert!(!libraries.contains("LLVM"), "{libraries}");
    let run = |options| sandbox.command("./tiny", options).env_clear().feed(CAT);
    assert_eq!(run("").expect(0), THE_CAT);
    assert_eq!(run("--all=2").expect(0), "The cat.\nA cat.\n");
    assert_eq!(run("-i one.fd -i bad.fd -i -").expect(1), "The cat.\n<fail>\nThe cat.\n");
    run("-i missing.fd").expect_error(2, "missing.fd");
    run("--frobnicate").expect_error(2, "--frobnicate");
}

#[test]
fn a_powerpc_program_is_static_32_bit_and_big_endian() {
    let sandbox = sandbox();
    sandbox.fufcc("std:tiny -o program").arg(POWERPC).feed("").expect(0);
    let headers = sandbox.command("readelf", "-hd program").env("LC_ALL", "C").feed("").expect(0);
    for fact in ["ELF32", "big endian", "PowerPC", "no dynamic section"] {
        assert!(headers.contains(fact), "no `{fact}` in {headers}");
    }
    assert_eq!(sandbox.command("qemu-ppc", "./program").feed(CAT).expect(0), THE_CAT);
}

#[test]
fn text_goes_to_standard_output_or_to_the_named_file() {
    let sandbox = sandbox();
    for (kind, part) in [("tree", "alt"), ("m3", "trust"), ("llvm-ir", "define "), ("asm", ".text")]
    {
        let text = sandbox.fufcc(&format!("std:tiny -O0 --emit={kind}")).feed("").expect(0);
        assert!(text.contains(part), "{kind}: {text}");
        let to_file = sandbox.fufcc(&format!("std:tiny -O0 --emit={kind} -o out")).feed("");
        assert_eq!(to_file.expect(0), "");
        assert_eq!(fs::read_to_string(sandbox.path("out")).unwrap(), text);
    }
}

#[test]
fn binary_files_are_named_after_the_source() {
    let sandbox = sandbox();
    for (kind, name, magic) in
        [("obj", "tiny.o", b"\x7fELF"), ("llvm-bc", "tiny.bc", b"BC\xc0\xde")]
    {
        assert_eq!(sandbox.fufcc(&format!("std:tiny --emit={kind}")).feed("").expect(0), "");
        assert!(fs::read(sandbox.path(name)).unwrap().starts_with(magic), "{kind}");
    }
}

#[test]
fn every_level_gives_the_same_sentence() {
    for options in ["-O1", "-O3", "--engine=native --disable=modes,decide"] {
        let ended = sandbox().fufcc(&format!("run std:tiny {options}")).feed(CAT);
        assert_eq!(ended.expect(0), THE_CAT);
    }
}

#[test]
fn wrong_usage_and_bad_grammars_end_with_status_2() {
    let sandbox = sandbox().with("bad.fuf", "((cat s)").with("bare", "((cat s))");
    for (arguments, message) in [
        ("", "Usage"),
        ("std:tiny --emit=poem", "poem"),
        ("std:tiny --target=vax", "unknown target `vax`"),
        ("std:tiny --disable=luck", "the passes are"),
        ("run std:tiny --all=0", "--all"),
        (
            "run std:tiny --engine=interpreter --target=powerpc-unknown-linux-gnu",
            "only on the host",
        ),
        ("check missing.fuf", "missing.fuf"),
        ("check std:missing", "std:tiny"),
        ("bad.fuf -o out", "bad.fuf:1"),
        ("bare", "would overwrite the source"),
        ("test bare", "no def-test"),
    ] {
        assert_eq!(sandbox.fufcc(arguments).feed("").expect_error(2, message), "");
    }
    assert!(!sandbox.path("out").exists());
    assert_eq!(sandbox.fufcc("check bare").feed("").expect(0), "");
}

#[test]
fn a_missing_tool_is_named_with_its_package() {
    let sandbox = sandbox();
    for (arguments, message) in [
        ("std:tiny".to_owned(), "install the package gcc"),
        (format!("std:tiny {POWERPC}"), "install the package gcc-powerpc-linux-gnu"),
        (
            format!("run std:tiny {POWERPC}"),
            "cannot find `qemu-ppc`; install the package qemu-user",
        ),
    ] {
        sandbox.fufcc(&arguments).env("PATH", sandbox.path("")).feed("").expect_error(2, message);
    }
    assert!(!sandbox.path("tiny").exists());
}

#[test]
fn objects_are_cached_and_a_damaged_entry_is_rebuilt() {
    let sandbox = sandbox();
    let run = || {
        let mut command = sandbox.fufcc("test std:tiny --engine=native");
        assert_eq!(
            command.env("FUFCC_CACHE", sandbox.path("cache")).feed("").expect(0),
            "3 passed, 0 failed\n"
        );
        let entries: Vec<_> = sandbox.path("cache/entries").read_dir().unwrap().flatten().collect();
        assert_eq!(entries.len(), 1);
        let path = entries[0].path();
        (path.metadata().unwrap().ino(), fs::read(&path).unwrap(), path)
    };
    let (file, sound, path) = run();
    assert_eq!(run().0, file, "the entry was written again");
    let mut flipped = sound.clone();
    flipped[sound.len() / 2] ^= 1;
    for damaged in [&flipped, &sound[..sound.len() / 2], &[]] {
        fs::write(&path, damaged).unwrap();
        assert!(run().1 == sound, "the entry was not rebuilt");
    }
}

#[test]
fn a_cached_run_sees_a_change_in_a_loaded_file_and_repeats_its_warnings() {
    let grammar = "(load \"word.fuf\") (setq *u-grammar* '((cat phrase) (:& word) (:! absent)))";
    let mut sandbox = sandbox().with("grammar.fuf", grammar);
    for word in ["one", "one", "two", "one"] {
        sandbox = sandbox.with("word.fuf", &format!("(def-conj word (lex \"{word}\"))"));
        let mut command = sandbox.fufcc("run grammar.fuf --engine=native");
        let ended = command.env("FUFCC_CACHE", sandbox.path("cache")).feed("((id 1))");
        assert!(ended.errors.contains("absent"), "{}", ended.errors);
        assert_eq!(ended.output.to_lowercase(), format!("{word}.\n"));
    }
}
