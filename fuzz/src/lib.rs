//! What the fuzz targets share. Their limits are low, so that each case is quick, and so that the
//! store often fills and grows.

use std::io::Read;
use std::sync::LazyLock;
use std::time::Duration;

use clap::{Args, FromArgMatches};
use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::fuf::tree::Program;
use fufcc_frontend::fuf::{Limits, LoadOptions};
use fufcc_frontend::source::{MemoryFileSystem, Sources};
use fufcc_midend::fuf::m3::Module;
use fufcc_midend::fuf::{Interpreter, compile};
use fufcc_midend::passes::Passes;
use fufcc_runtime::batch::Streams;
use fufcc_runtime::fuf::options::RunOptions;
use fufcc_runtime::fuf::{Grammar, Realizer, Settings, Stop, linearizer, program};
use fufcc_runtime::stream::Source;

pub fn load(text: &str) -> (Program, Sources, Vec<Diagnostic>) {
    let limits = Limits {
        nesting_depth: 60,
        evaluation_steps: 20_000,
        tree_size: 5_000,
        ..Limits::default()
    };
    let options = LoadOptions { limits, ..LoadOptions::default() };
    let (files, mut sources) =
        (MemoryFileSystem::default().with("g.fuf", text), Sources::default());
    let (program, diagnostics) =
        fufcc_frontend::fuf::load(&["g.fuf".into()], &options, &files, &mut sources);
    (program, sources, diagnostics)
}

/// The first few solutions, as sentences and FDs; then an error, if that ended them. `None` after
/// a limit, which optimised code reaches later.
pub fn solutions(grammar: &Grammar, input: &str) -> Option<Vec<[String; 2]>> {
    let settings = Settings {
        step_limit: 500,
        memory_limit: 1 << 20,
        time_limit: Duration::from_millis(200),
        output_limits: linearizer::Limits { constituents: 200, bytes: 1 << 16 },
        ..Settings::DEFAULT
    };
    let mut realizer = Realizer::new(grammar, settings).ok()?;
    realizer.read(input).ok()?;
    let mut found = Vec::new();
    for _ in 0..4 {
        match realizer.solve() {
            Ok(true) => {}
            Ok(false) => break,
            Err(Stop::Error(message)) => {
                return Some([found, vec![[message, String::new()]]].concat());
            }
            Err(_) => return None,
        }
        let [mut sentence, mut fd] = Default::default();
        realizer.write_sentence(&mut sentence).ok()?;
        realizer.write_fd(&mut fd).ok()?;
        found.push([sentence, fd]);
    }
    Some(found)
}

static MODULE: LazyLock<Module> = LazyLock::new(|| {
    let (program, sources, _) = load(include_str!("../inputs.fuf"));
    compile(&program, &sources, Passes::ALL).expect("the grammar compiles")
});

static DEFAULTS: LazyLock<RunOptions> = LazyLock::new(|| {
    let matches = RunOptions::augment_args(clap::Command::new("fuzz")).get_matches_from(["fuzz"]);
    RunOptions::from_arg_matches(&matches).expect("every option has a default")
});

thread_local! {
    static GRAMMAR: Grammar<'static> = Interpreter::grammar(&MODULE);
}

/// A stream gives the same results however its reads are cut, and a result reads back as input.
pub fn check_inputs(bytes: &[u8]) {
    GRAMMAR.with(|grammar| {
        let whole = stream(grammar, bytes, usize::MAX);
        if !whole.contains("--max-time") {
            assert_eq!(whole, stream(grammar, bytes, 1 + bytes.len() % 7));
        }
        for [_, fd] in solutions(grammar, &String::from_utf8_lossy(bytes)).unwrap_or_default() {
            if fd.starts_with('(') {
                let mut realizer = Realizer::new(grammar, Settings::DEFAULT).unwrap();
                assert_eq!(realizer.read(&fd), Ok(true), "{fd}");
            }
        }
    });
}

fn stream(grammar: &Grammar, bytes: &[u8], most: usize) -> String {
    struct Trickle<'b>(&'b [u8], usize);
    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            let length = buffer.len().min(self.1);
            self.0.read(&mut buffer[..length])
        }
    }
    let options = RunOptions {
        limit: 500,
        max_memory: 1,
        max_time: 0.5,
        max_constituents: 200,
        ..DEFAULTS.clone()
    };
    let source = Source { name: String::new(), reader: Box::new(Trickle(bytes, most)) };
    let (mut output, mut errors) = (Vec::new(), Vec::new());
    let streams = Streams { sources: vec![source], output: &mut output, errors: &mut errors };
    program::realize(grammar, &options, streams).unwrap();
    String::from_utf8([output, errors].concat()).unwrap()
}
