//! M3 code to LLVM IR.
//!
//! Blocks are grouped into functions of bounded size, because LLVM's
//! time grows faster than a function does. A function takes the label at which to start, and
//! returns the label to go to when it fails or leaves its own blocks. So no tail call is needed,
//! which 32-bit PowerPC does not have.

mod chunk;
mod graph;
mod heat;
mod plan;

use fufcc_midend::fuf::m3;
use fufcc_runtime::fuf::native::Helper;
use inkwell::AddressSpace;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::context::Context;
use inkwell::module::Module;
use inkwell::values::FunctionValue;
use plan::Plan;

use crate::entry::define_image;
use crate::ir;
use crate::{Generator, OptLevel, Target};

/// The runtime's functions that generated code calls, for loading it into this process.
pub fn runtime_symbols() -> Vec<(&'static str, usize)> {
    Helper::ALL.iter().map(|helper| (helper.name(), helper.address())).collect()
}

/// A compiled grammar: its code, and an image that ties the code to its tables.
pub struct Realizer<'m> {
    module: &'m m3::Module,
    plan: Plan,
}

impl<'m> Realizer<'m> {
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
        let alt = block
            .alt
            .as_deref()
            .unwrap_or("grammar")
            .replace(|char: char| !char.is_ascii_alphanumeric(), "_");
        let name = format!("fuf.{alt}.line{}.{chunk}", block.line);
        module.get_function(&name).unwrap_or_else(|| {
            let function = declare(context, module, &name, 1);
            ir::hide(function);
            function
        })
    }

    fn image<'c>(&self, context: &'c Context, module: &Module<'c>, target: Target) {
        let (word, pointer) = (context.i32_type(), context.ptr_type(AddressSpace::default()));
        let chunks = (0..self.plan.chunks.len()).map(|chunk| self.declare(chunk, context, module));
        let chunks: Vec<_> =
            chunks.map(|function| function.as_global_value().as_pointer_value()).collect();
        let owners: Vec<_> = self
            .plan
            .chunk_of_label
            .iter()
            .map(|&chunk| word.const_int(chunk as u64, false))
            .collect();
        let arrays = [
            ir::constant(module, "chunks", pointer.const_array(&chunks)),
            ir::constant(module, "chunk_of_label", word.const_array(&owners)),
        ];
        define_image("fuf", (context, module, target), &self.module.tables.to_bytes(), &arrays);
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
            OptLevel::O0 | OptLevel::O3 => level.pipeline(),
        }
    }

    fn generate<'c>(
        &self,
        part: usize,
        context: &'c Context,
        module: &Module<'c>,
        target: Target,
        _: OptLevel,
    ) {
        for chunk in self.plan.parts[part].clone() {
            let function = self.declare(chunk, context, module);
            if !self.plan.deserves_effort(chunk) {
                for name in ["optnone", "noinline"] {
                    function.add_attribute(AttributeLoc::Function, attribute(context, name));
                }
            }
            chunk::generate(self.module, &self.plan, chunk, (context, module, function), target);
        }
        if part == 0 {
            self.image(context, module, target);
        }
    }
}

/// Declares a function from the store and some words to a word. It is not `nounwind`, so it gets
/// the tables that let a panic of the runtime pass through.
fn declare<'c>(
    context: &'c Context,
    module: &Module<'c>,
    name: &str,
    words: usize,
) -> FunctionValue<'c> {
    let word = context.i32_type();
    let mut parameters = vec![word.into(); words + 1];
    parameters[0] = context.ptr_type(AddressSpace::default()).into();
    let function = module.add_function(name, word.fn_type(&parameters, false), None);
    // 64-bit PowerPC passes a word extended to a whole register.
    let places = (1..=words as u32).map(AttributeLoc::Param).chain([AttributeLoc::Return]);
    places.for_each(|place| function.add_attribute(place, attribute(context, "zeroext")));
    function
}

fn attribute(context: &Context, name: &str) -> Attribute {
    context.create_enum_attribute(Attribute::get_named_enum_kind_id(name), 0)
}
