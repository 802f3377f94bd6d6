//! Shows how far code generation has come.

use std::sync::atomic::Ordering::Relaxed;

use fufcc_llvm_backend::inkwell::{context::Context, module::Module};
use fufcc_llvm_backend::{Generator, OptLevel, Target};
use fufcc_runtime::progress::Progress;

/// Gives `compile` the generator, and on a terminal counts the parts that it takes up.
pub fn watched<T>(generator: &dyn Generator, compile: impl FnOnce(&dyn Generator) -> T) -> T {
    let Some(progress) = Progress::new() else { return compile(generator) };
    // One more than the parts, since the last has still to be compiled when it is counted.
    let total = generator.parts() as u64 + 1;
    progress.show(Some(total), || "compiling".into(), || compile(&Counted(generator, &progress)))
}

struct Counted<'c>(&'c dyn Generator, &'c Progress);

impl Generator for Counted<'_> {
    fn parts(&self) -> usize {
        self.0.parts()
    }

    fn generate<'c>(
        &self,
        part: usize,
        context: &'c Context,
        module: &Module<'c>,
        target: Target,
        level: OptLevel,
    ) {
        self.1.done.fetch_add(1, Relaxed);
        self.0.generate(part, context, module, target, level);
    }
}
