//! What the code of all unification grammars shares: functions that take the store and a label,
//! and the image that ties them to their tables.

use inkwell::AddressSpace;
use inkwell::attributes::Attribute;
use inkwell::context::Context;
use inkwell::module::Module;
use inkwell::values::{FunctionValue, IntValue, PointerValue};

use crate::Platform;
use crate::entry::define_image;
use crate::ir::{self, Extension, Ir};

/// Defines the runtime's `Image`.
pub fn define<'c>(
    language: &str,
    tables: &[u8],
    chunks: impl Iterator<Item = FunctionValue<'c>>,
    chunk_of_label: &[usize],
    (context, module): (&'c Context, &Module<'c>),
    target: Platform,
) {
    let (word, pointer) = (context.i32_type(), context.ptr_type(AddressSpace::default()));
    let chunks: Vec<_> = chunks.map(|chunk| chunk.as_global_value().as_pointer_value()).collect();
    let owners: Vec<_> =
        chunk_of_label.iter().map(|&chunk| word.const_int(chunk as u64, false)).collect();
    let arrays = [
        ir::constant(module, "chunks", pointer.const_array(&chunks)),
        ir::constant(module, "chunk_of_label", word.const_array(&owners)),
    ];
    define_image(language, (context, module, target), tables, &arrays);
}

/// A function of the grammar, which only its other parts see.
pub fn declare_chunk<'c>(
    context: &'c Context,
    module: &Module<'c>,
    name: &str,
) -> FunctionValue<'c> {
    let name = name.replace(|char: char| !char.is_ascii_alphanumeric() && char != '.', "_");
    module.get_function(&name).unwrap_or_else(|| {
        let function = declare(context, module, &name, 1);
        ir::hide(function);
        function
    })
}

/// Calls a helper of the runtime.
pub fn call<'c>(
    ir: &Ir<'c>,
    module: &Module<'c>,
    name: &str,
    store: PointerValue<'c>,
    words: &[IntValue<'c>],
) -> IntValue<'c> {
    let function =
        module.get_function(name).unwrap_or_else(|| declare(ir.context, module, name, words.len()));
    let arguments: Vec<_> =
        [store.into()].into_iter().chain(words.iter().map(|&word| word.into())).collect();
    ir.call(function, &arguments)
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
    ir::extend_words(function, Extension::Zero);
    function
}

pub fn attribute(context: &Context, name: &str) -> Attribute {
    context.create_enum_attribute(Attribute::get_named_enum_kind_id(name), 0)
}
