//! From sources to modules.

use std::collections::HashMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fufcc_driver::{
    Codegen, Compiler, Engine, Error, Limits, MemoryFileSystem, ObjectCache, Passes, Severity,
    Target,
};
use fufcc_tests::process::{is_rerun, rerun};

#[test]
fn diagnostics_come_back_as_data_in_every_language() {
    for (name, text) in [
        ("g.fuf", "((cat s)\n(a {^ b ^}))"),
        ("g.pat", "type A\npattern P = B"),
        ("g.ale", "bot sub [a, b].\nw ---> (a, b)."),
    ] {
        let files = MemoryFileSystem::default().with(name, text);
        let compiler = Compiler::new().file_system(&files);
        let Err(Error::Diagnostics(found)) = compiler.compile([name], Engine::Interpreter) else {
            panic!("{name} compiles");
        };
        let (span, sources) = (found[0].labels[0].0, found.sources());
        assert_eq!(
            (found[0].severity, sources.name(span.file), sources.line(span)),
            (Severity::Error, name, 2)
        );
        assert_eq!(compiler.check([name]).unwrap()[..], found[..]);
        assert!(Error::Diagnostics(found).to_string().contains(&format!("{name}:2:")));
    }
}

#[test]
fn each_compiler_has_its_own_choice_of_warnings() {
    let files = MemoryFileSystem::default().with("g.fuf", "((cat s) (:! absent))");
    let (compiler, name) = (Compiler::new().file_system(&files), "undefined-definition");
    let severities = |compiler: Compiler| {
        compiler.check(["g.fuf"]).unwrap().iter().map(|it| it.severity).collect::<Vec<_>>()
    };
    assert_eq!(severities(compiler.clone().deny(["all"])), [Severity::Denied(name)]);
    assert_eq!(severities(compiler.clone().deny(["all"]).allow([name])), []);
    let grammar = compiler.compile(["g.fuf"], Engine::Interpreter).unwrap();
    assert_eq!(grammar.warnings()[0].severity, Severity::Warning(name));
}

#[test]
fn a_request_that_makes_no_sense_is_named() {
    let compiler = Compiler::new();
    let patterns = compiler.load(["std:chunks"]).unwrap();
    let module = patterns.compile(Passes::ALL).unwrap();
    for (error, message) in [
        (compiler.load([""; 0]).err(), "no source file is given"),
        (
            compiler.load(["std:tiny", "a.pl"]).err(),
            "std:tiny is a FUF grammar, which does not mix",
        ),
        (
            compiler.clone().deny(["dead-brunch"]).load(["std:tiny"]).err(),
            "did you mean `dead-branch`?",
        ),
        (patterns.debugger().err(), "a pattern file (.pat) has no debugger"),
        (module.interpret().realizer().err(), "a pattern file (.pat) has no realizer"),
        (module.interpret().parser().err(), "has no parser"),
        (module.load_native(&Codegen::new().target(Target::PowerPc)).err(), "another target"),
    ] {
        assert!(matches!(&error, Some(Error::Usage(text)) if text.contains(message)), "{error:?}");
    }
}

#[test]
fn the_caller_s_files_are_the_only_ones_and_are_bounded() {
    let files = MemoryFileSystem::default().with("large.pat", " ".repeat(2 << 20));
    let limits = Limits { source_size: 1 << 20, ..Limits::default() };
    let compiler = Compiler::new().file_system(&files).limits(limits);
    for (name, message) in [("Cargo.toml", "no such file"), ("large.pat", "the limit of 1 MiB")] {
        let found = compiler.check([name]).unwrap().render(false);
        assert!(found.contains(message), "{found}");
    }
    assert!(compiler.check(["std:tiny"]).unwrap().is_empty());
}

#[test]
fn a_deep_grammar_needs_no_deep_stack_of_the_caller() {
    let depth = 1500;
    let (open, close) = ("(opt ((a 1) ".repeat(depth), "))".repeat(depth));
    let text = format!(r#"((pattern (w)) (w ((cat phrase) (lex "deep"))) {open}{close})"#);
    let work = move || {
        let files = MemoryFileSystem::default().with("g.fuf", text);
        let program = Compiler::new().file_system(&files).load(["g.fuf"]).unwrap();
        assert!(program.listing().unwrap().len() > depth);
        let grammar = program.compile(Passes::ALL).unwrap().interpret();
        grammar.realizer().unwrap().realize("((cat s))").unwrap()
    };
    let thread = std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap();
    assert_eq!(thread.join().unwrap(), "Deep.");
}

#[test]
fn a_cache_spares_code_generation_unless_names_would_be_wrong() {
    #[derive(Default)]
    struct InMemory(Mutex<HashMap<Vec<u8>, Vec<Vec<u8>>>>);
    // SAFETY: it gives back what it was given, within one process.
    unsafe impl ObjectCache for InMemory {
        fn get(&self, key: &[u8]) -> Option<Vec<Vec<u8>>> {
            self.0.lock().unwrap().get(key).cloned()
        }

        fn put(&self, key: &[u8], entry: &[Vec<u8>]) {
            self.0.lock().unwrap().insert(key.to_vec(), entry.to_vec());
        }
    }
    let (cache, parts) = (InMemory::default(), AtomicUsize::new(0));
    let count = |_, _| _ = parts.fetch_add(1, Relaxed);
    let codegen = Codegen::new().cache(&cache).progress(&count);
    let [first, moved] = ["", "; A comment.\n"].map(|above| {
        let files =
            MemoryFileSystem::default().with("g.fuf", format!("{above}((alt (((a 1)) ((a 2)))))"));
        Compiler::new().file_system(&files).load(["g.fuf"]).unwrap().compile(Passes::ALL).unwrap()
    });
    first.program_objects(&codegen).unwrap();
    first.program_objects(&codegen).unwrap();
    moved.load_native(&codegen).unwrap();
    assert_eq!(parts.load(Relaxed), 1);
    moved.program_objects(&codegen).unwrap();
    assert_eq!(parts.load(Relaxed), 2);
}

#[test]
fn it_prints_nothing_and_catches_no_signal() {
    let caught = || {
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap().trim();
        // The higher ones are the C library's own, for its threads.
        u64::from_str_radix(mask, 16).unwrap() & 0x7fff_ffff
    };
    if is_rerun() {
        let before = caught();
        let files = MemoryFileSystem::default().with("g.fuf", "((cat s) (:! absent))");
        let compiler = Compiler::new().file_system(&files);
        let mut realizer = compiler.compile(["g.fuf"], Engine::Native).unwrap().realizer().unwrap();
        assert!(realizer.realize("((cat").is_err() && compiler.load(["missing.fuf"]).is_err());
        std::process::exit((caught() != before).into());
    }
    let folder = tempfile::tempdir().unwrap();
    let ended = rerun(folder.path(), r#"set -- "$@" --nocapture --quiet"#).output().unwrap();
    let printed = String::from_utf8([ended.stdout, ended.stderr].concat()).unwrap();
    assert_eq!((ended.status.code(), printed.trim()), (Some(0), "running 1 test"));
}
