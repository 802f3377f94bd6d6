//! A generator whose parts are written as LLVM IR text.

use fufcc_llvm_backend::{
    Generator, OptLevel, Target,
    inkwell::{context::Context, memory_buffer::MemoryBuffer, module::Module},
};

pub struct Toy(pub Vec<String>);

impl Toy {
    /// Defines `int entry(int x)` as `abs(x) * factor + 7`, in parts that share a function, its
    /// address and data, and call each other in a cycle.
    pub fn arithmetic(entry: &str, factor: i32) -> Self {
        let first = format!(
            "@offset = hidden constant i32 7
             declare hidden ptr @next()
             declare i32 @abs(i32) nobuiltin
             define hidden i32 @scale(i32 %x) {{
               %product = mul i32 %x, {factor}
               ret i32 %product
             }}
             define i32 @{entry}(i32 %x) {{
               %size = call i32 @abs(i32 %x)
               %step = call ptr @next()
               %result = call i32 %step(i32 %size)
               ret i32 %result
             }}"
        );
        let second = "declare hidden i32 @finish(i32)
             define hidden ptr @next() {
               ret ptr @finish
             }";
        let third = "@offset = external hidden constant i32
             declare hidden i32 @scale(i32)
             define hidden i32 @finish(i32 %x) {
               %scaled = call i32 @scale(i32 %x)
               %offset = load i32, ptr @offset
               %sum = add i32 %scaled, %offset
               ret i32 %sum
             }";
        Self(vec![first, second.into(), third.into()])
    }
}

impl Generator for Toy {
    fn parts(&self) -> usize {
        self.0.len()
    }

    fn generate<'c>(
        &self,
        part: usize,
        context: &'c Context,
        module: &Module<'c>,
        _: Target,
        _: OptLevel,
    ) {
        let text = format!("{}{}\0", module.print_to_string().to_string(), self.0[part]);
        let buffer = MemoryBuffer::create_from_memory_range_copy(text.as_bytes(), "toy");
        module.link_in_module(context.create_module_from_ir(buffer).unwrap()).unwrap();
    }
}
