//! Criterion benchmarks of the FUF compiler and of the code that it makes.
//!
//! They run on the tests of `std:english`, and of SURGE too if `FUF_HOME` names a checkout of FUF.

use std::io;
use std::path::{Path, PathBuf};

use criterion::{Criterion, Throughput};
use fufcc_frontend::fuf::tree::Program;
use fufcc_frontend::fuf::{LoadOptions, load};
use fufcc_frontend::source::{FileSystem, Sources};
use fufcc_llvm_backend::entry::image_symbol;
use fufcc_llvm_backend::{Jit, OptLevel, Target, fuf as backend, objects};
use fufcc_midend::fuf::m3::Module;
use fufcc_midend::fuf::{Interpreter, compile};
use fufcc_midend::passes::{Pass, Passes};
use fufcc_runtime::fuf::native::Image;
use fufcc_runtime::fuf::{Grammar, Realizer, Settings};

struct Disk;

impl FileSystem for Disk {
    fn read(&self, path: &Path) -> io::Result<String> {
        Ok(fufcc_runtime::decode::decode(&std::fs::read(path)?))
    }
}

struct Subject {
    program: Program,
    sources: Sources,
}

impl Subject {
    fn load(files: &[PathBuf]) -> Self {
        let mut sources = Sources::default();
        let (program, diagnostics) = load(files, &LoadOptions::default(), &Disk, &mut sources);
        assert!(!diagnostics.iter().any(|diagnostic| diagnostic.is_error()), "{diagnostics:?}");
        Self { program, sources }
    }

    fn compile(&self, passes: Passes) -> Module {
        compile(&self.program, &self.sources, passes).expect("the grammar compiles")
    }

    /// Times the tests' inputs, from text to text.
    fn realize(&self, grammar: &Grammar, bencher: &mut criterion::Bencher) {
        let mut realizer = Realizer::new(grammar, Settings::DEFAULT).expect("there is memory");
        let mut sentence = String::new();
        bencher.iter(|| {
            for test in &self.program.tests {
                sentence.clear();
                realizer.read(&test.input).expect("the input is well formed");
                realizer
                    .solve()
                    .and_then(|_| realizer.write_sentence(&mut sentence))
                    .expect("no limit is met");
            }
        });
    }
}

fn native(module: &Module, level: OptLevel) -> Jit {
    let objects =
        objects(&backend::Realizer::new(module), Target::HOST, level).expect("LLVM works");
    Jit::load(&objects, &backend::runtime_symbols()).expect("the objects load")
}

fn measure(criterion: &mut Criterion, name: &str, files: &[PathBuf]) {
    let subject = Subject::load(files);
    let mut group = criterion.benchmark_group(format!("{name}/compile"));
    group.bench_function("front end", |bencher| bencher.iter(|| Subject::load(files)));
    group.bench_function("mid end", |bencher| bencher.iter(|| subject.compile(Passes::ALL)));
    group.finish();

    let mut group = criterion.benchmark_group(format!("{name}/realize"));
    group.throughput(Throughput::Elements(subject.program.tests.len() as u64));
    for (name, passes) in [("interpreter", Passes::ALL), ("interpreter, no pass", Passes::NONE)] {
        let module = subject.compile(passes);
        group.bench_function(name, |bencher| {
            subject.realize(&Interpreter::grammar(&module), bencher)
        });
    }
    let levels = [("native".to_owned(), Passes::ALL), ("native, no pass".to_owned(), Passes::NONE)];
    let without =
        Pass::ALL.iter().map(|&pass| (format!("native, no {pass}"), Passes::ALL.without(pass)));
    for (name, passes) in levels.into_iter().chain(without) {
        // Only a benchmark that is run pays for its code generation.
        let mut loaded = None;
        group.bench_function(name, |bencher| {
            let jit = loaded.get_or_insert_with(|| native(&subject.compile(passes), OptLevel::O2));
            let image =
                jit.lookup(&image_symbol("fuf")).expect("there is an image") as *const Image;
            // SAFETY: this compiler generated the image, which lives as long as `jit`.
            subject.realize(&unsafe { (*image).load() }, bencher);
        });
    }
    group.finish();
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let grammars = Path::new(env!("CARGO_MANIFEST_DIR")).join("../stdlib-grammars");
    measure(
        &mut criterion,
        "english",
        &["english.fuf", "english/tests.fuf"].map(|file| grammars.join(file)),
    );
    if let Some(home) = std::env::var_os("FUF_HOME").map(PathBuf::from) {
        let files = ["surge/code/surge22.asd", "surge/inputs/surge22-test.asd"];
        measure(&mut criterion, "surge", &files.map(|file| home.join(file)));
    }
    criterion.final_summary();
}
