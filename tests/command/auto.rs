//! `--engine=auto`: when it compiles, and that no result shows it.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use fufcc_tests::sandbox::{Feed, Sandbox};

use crate::limits::numbered;
use crate::{CAT, THE_CAT, sandbox};

const SWITCH_AT: &str = "FUFCC_SWITCH_AT";

/// With a cache of the sandbox's own.
fn fufcc(sandbox: &Sandbox, arguments: &str) -> Command {
    let mut command = sandbox.fufcc(arguments);
    command.env("FUFCC_CACHE", sandbox.path("cache"));
    command
}

/// The files and folders in the cache. `run` keeps a journal beside the objects.
fn entries(sandbox: &Sandbox) -> usize {
    sandbox.path("cache/entries").read_dir().map_or(0, Iterator::count)
}

#[test]
fn a_switch_changes_nothing_that_a_run_prints() {
    let random = r#"((cat s) (pattern (w)) (w ((cat phrase) (ralt (((lex "a")) ((lex "b")))))))"#;
    let fds = "((cat s))\n((cat other))\n((cat))\n((cat s))\n".repeat(2000);
    for (arguments, input) in [
        ("run g.fuf --seed=7 --jobs=2", &*fds),
        ("run std:noun-groups --output=json", &"dogs/NOUN bark/VERB\nuntagged\n".repeat(3)),
        ("run std:typed-english", &"the dog barks\nthe gnu barks\n".repeat(3)),
        ("test g.fuf t.fuf", ""),
    ] {
        let tests = numbered(8, "(def-test t# \"A.\" ((cat s)))\n");
        let sandbox = sandbox().with("g.fuf", random).with("t.fuf", &tests);
        let command = |more| fufcc(&sandbox, &format!("{arguments} --stats {more}"));
        let expected = command("--engine=interpreter").feed(input);
        assert_eq!(expected.status, Some(1), "{arguments}: {}", expected.errors);
        assert!(command("").env(SWITCH_AT, "3").feed(input) == expected, "{arguments}");
        assert!(entries(&sandbox) > 0, "{arguments} compiled nothing");
    }
}

#[test]
fn one_line_compiles_nothing_unless_an_option_asks_for_native_code() {
    for (options, compiles) in [
        ("", false),
        ("--engine=auto -O1", false),
        ("-O0", true),
        ("--target=host", true),
        ("--engine=native", true),
    ] {
        let sandbox = sandbox().with("g.fuf", "((cat phrase))");
        let ended = fufcc(&sandbox, &format!("run g.fuf {options}")).feed("((lex \"a\"))");
        assert_eq!((&*ended.expect(0), entries(&sandbox) > 0), ("A.\n", compiles), "{options}");
    }
}

#[test]
fn cached_code_is_taken_up_at_once() {
    let sandbox = sandbox();
    fufcc(&sandbox, "test std:tiny --engine=native").feed("").expect(0);
    assert_eq!(entries(&sandbox), 1);
    assert_eq!(fufcc(&sandbox, "run std:tiny").feed(CAT).expect(0), THE_CAT);
    assert_eq!(entries(&sandbox), 2, "only a run that has native code keeps a journal");
}

#[test]
fn a_stream_that_goes_on_is_compiled() {
    let sandbox = sandbox();
    let mut command = fufcc(&sandbox, "run std:tiny");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let is_compiled = (0..10_000).any(|_| {
        pipe.write_all(CAT.repeat(100).as_bytes()).unwrap();
        lines.by_ref().take(100).for_each(|line| assert_eq!(line.unwrap(), THE_CAT.trim()));
        entries(&sandbox) == 2
    });
    drop(pipe);
    assert!(child.wait().unwrap().success() && is_compiled);
}

#[test]
fn a_run_that_ends_during_the_compile_leaves_no_draft() {
    let sandbox = sandbox();
    let input = r#"{"subject": "Ada", "verb": "sing"} {"subject"}"#;
    let ended = fufcc(&sandbox, "run std:english").env(SWITCH_AT, "9").feed(input);
    assert_eq!(ended.errors.lines().count(), 1, "{}", ended.errors);
    assert_eq!(ended.expect(1), "Ada sings.\n<error>\n");
    let mut found = sandbox.path("cache/entries").read_dir().into_iter().flatten().flatten();
    assert!(found.all(|entry| entry.path().is_file()), "a draft's folder is left");
}

#[test]
fn a_cache_that_cannot_be_written_is_no_error() {
    let sandbox = sandbox().with("cache", "a file");
    let ended = fufcc(&sandbox, "run std:tiny").env(SWITCH_AT, "1").feed(&CAT.repeat(2));
    assert_eq!(ended.errors, "");
    assert_eq!(ended.expect(0), THE_CAT.repeat(2));
    assert_eq!(fs::read_to_string(sandbox.path("cache")).unwrap(), "a file");
}
