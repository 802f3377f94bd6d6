//! Compiling a generated grammar, and listing its solutions.

use fufcc_frontend::fuf::tree::Program;
use fufcc_frontend::fuf::{LoadOptions, load};
use fufcc_frontend::source::{MemoryFileSystem, Sources};
use fufcc_llvm_backend::entry::image_symbol;
use fufcc_llvm_backend::fuf::{self as backend, runtime_symbols};
use fufcc_llvm_backend::{Jit, OptLevel, Target, objects};
use fufcc_midend::fuf::m3::Module;
use fufcc_midend::fuf::{Interpreter, compile};
use fufcc_midend::passes::Passes;
use fufcc_runtime::fuf::native::Image;
use fufcc_runtime::fuf::{Grammar, Realizer, Settings};

pub const MAX_SOLUTIONS: usize = 8;
const MAX_STEPS: u64 = 300;

pub struct Loaded {
    pub program: Program,
    sources: Sources,
}

impl Loaded {
    pub fn new(text: &str) -> Result<Self, String> {
        let (files, mut sources) =
            (MemoryFileSystem::default().with("g.fuf", text), Sources::default());
        let (program, problems) =
            load(&["g.fuf".into()], &LoadOptions::default(), &files, &mut sources);
        match problems.iter().find(|problem| problem.is_error()) {
            Some(error) => Err(error.render(&sources, false)),
            None => Ok(Self { program, sources }),
        }
    }

    pub fn compile(&self, passes: Passes) -> Module {
        compile(&self.program, &self.sources, passes).expect("a grammar that loads compiles")
    }
}

pub struct Input<'t> {
    pub text: &'t str,
    /// A cyclic pattern takes long to reach the linearizer's limit.
    pub wants_sentences: bool,
}

#[derive(Default)]
pub struct Solutions {
    pub texts: Vec<String>,
    /// A limit ended the search, so there may be more.
    pub is_cut_short: bool,
}

impl Solutions {
    /// Optimised code takes fewer steps, so it may get further within a limit.
    pub fn compare(&self, name: &str, other: &Self) -> Result<(), String> {
        let is_start =
            |one: &Self, other: &Self| one.is_cut_short && other.texts.starts_with(&one.texts);
        if self.texts == other.texts || is_start(self, other) || is_start(other, self) {
            return Ok(());
        }
        let same =
            self.texts.iter().zip(&other.texts).take_while(|(one, other)| one == other).count();
        let [expected, actual] =
            [self, other].map(|it| it.texts.get(same).map_or("no more", |it| it));
        Err(format!("{name}: solution {}\nexpected: {expected}\n  actual: {actual}", same + 1))
    }
}

pub fn interpret(module: &Module, inputs: &[Input]) -> Vec<Solutions> {
    // SAFETY: a module is as it was compiled, or else has only lost tests and wake-ups.
    solve_all(&unsafe { Interpreter::grammar_unchecked(module) }, inputs)
}

pub fn run_natively(module: &Module, level: OptLevel, inputs: &[Input]) -> Vec<Solutions> {
    let host: Target = "host".parse().unwrap();
    let objects = objects(&backend::Realizer::new(module), host, level).unwrap();
    let jit = Jit::load(&objects, &runtime_symbols()).unwrap();
    // SAFETY: the back end generated the image, and `jit` outlives the grammar.
    let grammar = unsafe { (*(jit.lookup(&image_symbol("fuf")).unwrap() as *const Image)).load() };
    solve_all(&grammar, inputs)
}

/// One realizer takes all the inputs, so that what one leaves behind would show in the next.
fn solve_all(grammar: &Grammar, inputs: &[Input]) -> Vec<Solutions> {
    let settings = Settings { step_limit: MAX_STEPS, ..Settings::DEFAULT };
    let mut realizer = Realizer::new(grammar, settings).unwrap();
    let solve = |input: &Input| {
        let mut found = Solutions::default();
        if let Err(error) = realizer.read(input.text) {
            found.texts.push(format!("<unreadable: {}>", error.message));
        }
        while found.texts.len() < MAX_SOLUTIONS {
            let mut text = String::new();
            match realizer.solve() {
                Ok(true) => realizer.write_fd(&mut text).expect("a generated FD is small"),
                Ok(false) => break,
                Err(stop) if stop.is_limit() => return Solutions { is_cut_short: true, ..found },
                Err(stop) => text = format!("<error: {stop}>"),
            }
            if input.wants_sentences {
                text += " => ";
                realizer.write_sentence(&mut text).unwrap_or_else(|stop| text += &stop.to_string());
            }
            found.texts.push(text);
        }
        found
    };
    inputs.iter().map(solve).collect()
}
