//! The ways into a compiled grammar of any language: a program's `main`, and a library's entry.

use fufcc_runtime::capi::RELEASE;
use inkwell::AddressSpace;
use inkwell::context::Context;
use inkwell::module::{Linkage, Module};
use inkwell::values::{BasicValue, GlobalValue};

use crate::ir::{self, Extension, Ir};
use crate::{Generator, OptLevel, Platform};

/// The symbol of the constant that ties a grammar's code to its tables.
pub fn image_symbol(language: &str) -> String {
    format!("fufcc_{language}_image")
}

/// An image is the address and the length of its tables, and then the addresses of some arrays.
pub(crate) fn define_image<'c>(
    language: &str,
    (context, module, target): (&'c Context, &Module<'c>, Platform),
    tables: &[u8],
    arrays: &[GlobalValue<'c>],
) {
    let size = if target.pointer_bytes() == 4 { context.i32_type() } else { context.i64_type() };
    let bytes = ir::constant(module, "tables", context.const_string(tables, false));
    let mut fields =
        vec![bytes.as_pointer_value().into(), size.const_int(tables.len() as u64, false).into()];
    fields.extend(arrays.iter().map(|array| array.as_basic_value_enum()));
    let image = ir::constant(module, &image_symbol(language), context.const_struct(&fields, false));
    image.set_linkage(Linkage::External);
}

/// The `main` of a program, which hands the image to the runtime.
pub struct Main {
    /// `fuf`, `patti` or `ale`, which names the image and the runtime's function that is called.
    pub language: &'static str,
}

impl Generator for Main {
    fn parts(&self) -> usize {
        1
    }

    fn generate_for<'c>(
        &self,
        _: usize,
        context: &'c Context,
        module: &Module<'c>,
        target: Platform,
        _: OptLevel,
    ) {
        let (int, pointer) = (context.i32_type(), context.ptr_type(AddressSpace::default()));
        let image = module
            .add_global(context.i8_type(), None, &image_symbol(self.language))
            .as_pointer_value();
        let signature = int.fn_type(&[pointer.into(), int.into(), pointer.into()], false);
        let run = module.add_function(&format!("fufcc_{}_main", self.language), signature, None);
        // For WebAssembly, LLVM and its linker give `main` other names and wrappers.
        let name = if target.linux().is_some() { "main" } else { "fufcc_main" };
        let main =
            module.add_function(name, int.fn_type(&[int.into(), pointer.into()], false), None);
        [run, main].into_iter().for_each(|function| ir::extend_words(function, Extension::Sign));
        let arguments: Vec<_> =
            [image.into()].into_iter().chain(main.get_param_iter().map(Into::into)).collect();
        let ir = Ir::new(context, main, target, false);
        ir.finish(ir.call(run, &arguments));
    }
}

/// The function called `name`, which hands the image and its release to the runtime.
pub struct Entry<'n> {
    /// `fuf`, `patti` or `ale`, which names the image and the runtime's function that is called.
    pub language: &'static str,
    /// The C symbol by which a host opens the grammar.
    pub name: &'n str,
}

impl Generator for Entry<'_> {
    fn parts(&self) -> usize {
        1
    }

    fn generate_for<'c>(
        &self,
        _: usize,
        context: &'c Context,
        module: &Module<'c>,
        target: Platform,
        _: OptLevel,
    ) {
        let (word, pointer) = (context.i32_type(), context.ptr_type(AddressSpace::default()));
        let symbol = image_symbol(self.language);
        let image = module.get_global(&symbol);
        let image = image.unwrap_or_else(|| module.add_global(context.i8_type(), None, &symbol));
        let release =
            ir::constant(module, "release", context.const_string(RELEASE.as_bytes(), true));
        let parameters = [pointer.into(), pointer.into(), word.into(), pointer.into()];
        let open = module.add_function(
            &format!("fufcc_{}_open", self.language),
            word.fn_type(&parameters, false),
            None,
        );
        let entry = module.add_function(self.name, word.fn_type(&parameters[2..], false), None);
        [open, entry].into_iter().for_each(|function| ir::extend_words(function, Extension::Zero));
        let constants = [image, release].map(|global| global.as_pointer_value().into());
        let arguments: Vec<_> =
            constants.into_iter().chain(entry.get_param_iter().map(Into::into)).collect();
        let ir = Ir::new(context, entry, target, false);
        ir.finish(ir.call(open, &arguments));
    }
}

/// A grammar whose only public symbol is its entry, so that several can be linked together.
pub struct Library<'l, G>(pub G, pub Entry<'l>);

impl<G: Generator> Generator for Library<'_, G> {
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
        self.0.generate_for(part, context, module, target, level);
        if let Some(image) = module.get_global(&image_symbol(self.1.language)) {
            image.set_linkage(Linkage::Private);
            self.1.generate_for(0, context, module, target, level);
        }
    }
}
