//! Reporting how far code generation has come.

use inkwell::context::Context;
use inkwell::module::Module;

use crate::{Generator, OptLevel, Platform};

/// A generator that calls a function as it takes up each part, and changes nothing in the code.
pub struct Watched<'w>(pub &'w dyn Generator, pub &'w (dyn Fn() + Sync));

impl Generator for Watched<'_> {
    fn parts(&self) -> usize {
        self.0.parts()
    }

    fn pipeline(&self, level: OptLevel) -> &'static str {
        self.0.pipeline(level)
    }

    fn generate_for<'c>(
        &self,
        part: usize,
        context: &'c Context,
        module: &Module<'c>,
        target: Platform,
        level: OptLevel,
    ) {
        self.1();
        self.0.generate_for(part, context, module, target, level);
    }
}
