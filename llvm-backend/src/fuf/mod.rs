//! M3 code to LLVM IR.
//!
//! Blocks are grouped into functions of bounded size, because LLVM's
//! time grows faster than a function does. A function takes the label at which to start, and
//! returns the label to go to when it fails or leaves its own blocks. So no tail call is needed,
//! which 32-bit PowerPC does not have. Where there are tail calls, they are a short cut.

mod cell;
mod choice;
mod chunk;
mod conflate;
mod graph;
mod heat;
mod pattern;
mod plan;
mod switch;
mod template;

use fufcc_midend::fuf::m3;
use fufcc_runtime::fuf::native::Helper;
use inkwell::attributes::AttributeLoc;
use inkwell::context::Context;
use inkwell::module::Module;
use inkwell::values::FunctionValue;
use plan::Plan;

use crate::target::default_pipeline;
use crate::{Generator, OptLevel, Platform, image};

/// The runtime's functions that generated code calls, for loading it into this process.
pub fn runtime_symbols() -> Vec<(&'static str, usize)> {
    Helper::ALL.iter().map(|helper| (helper.name(), helper.address())).collect()
}

/// The [`Generator`] of a FUF grammar: its code, and an image that ties the code to its tables.
pub struct Realizer<'m> {
    module: &'m m3::Module,
    plan: Plan,
}

impl<'m> Realizer<'m> {
    /// Plans how the module's blocks are grouped into functions and parts. It makes no IR yet.
    pub fn new(module: &'m m3::Module) -> Self {
        Self { module, plan: Plan::new(module) }
    }

    fn declare<'c>(
        &self,
        chunk: usize,
        context: &'c Context,
        module: &Module<'c>,
    ) -> FunctionValue<'c> {
        let block = &self.module.blocks[self.plan.chunks[chunk][0].index()];
        let alt = block.alt.as_deref().unwrap_or("grammar");
        image::declare_chunk(context, module, &format!("fuf.{alt}.line{}.{chunk}", block.line))
    }
}

impl Generator for Realizer<'_> {
    fn parts(&self) -> usize {
        self.plan.parts.len()
    }

    /// The IR is in its final form already, so LLVM's own passes take time and find next to nothing.
    fn pipeline(&self, level: OptLevel) -> &'static str {
        match level {
            OptLevel::O1 | OptLevel::O2 => "function(simplifycfg)",
            OptLevel::O0 | OptLevel::O3 => default_pipeline(level),
        }
    }

    fn generate_for<'c>(
        &self,
        part: usize,
        context: &'c Context,
        module: &Module<'c>,
        target: Platform,
        _: OptLevel,
    ) {
        for chunk in self.plan.parts[part].clone() {
            let function = self.declare(chunk, context, module);
            for name in self.plan.effort(chunk) {
                function.add_attribute(AttributeLoc::Function, image::attribute(context, name));
            }
            let declare = |chunk| self.declare(chunk, context, module);
            chunk::generate(self.module, &self.plan, chunk, (context, module, &declare), target);
        }
        if part == 0 {
            let chunks = (0..self.plan.chunks.len()).map(|it| self.declare(it, context, module));
            let (tables, owners) = (&self.module.tables.to_bytes(), &self.plan.chunk_of_label);
            image::define("fuf", tables, chunks, owners, (context, module), target);
        }
    }
}
