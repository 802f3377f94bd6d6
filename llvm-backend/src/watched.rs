//! Reporting how far code generation has come.

use inkwell::context::Context;
use inkwell::module::Module;

use crate::{Generator, OptLevel, Target};

/// A generator that calls a function as it takes up each part, and changes nothing in the code.
pub struct Watched<'w>(pub &'w dyn Generator, pub &'w (dyn Fn() + Sync));

#[deny(clippy::missing_trait_methods)]
impl Generator for Watched<'_> {
    fn parts(&self) -> usize {
        self.0.parts()
    }

    fn pipeline(&self, level: OptLevel) -> &'static str {
        self.0.pipeline(level)
    }

    fn generate<'c>(
        &self,
        part: usize,
        context: &'c Context,
        module: &Module<'c>,
        target: Target,
        level: OptLevel,
    ) {
        self.1();
        self.0.generate(part, context, module, target, level);
    }
}
