//! The function by which a C program reaches a grammar.

use fufcc_runtime::capi::RELEASE;
use inkwell::AddressSpace;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::context::Context;
use inkwell::module::{Linkage, Module};

use super::{IMAGE, Realizer};
use crate::ir::{self, Ir};
use crate::{Generator, OptLevel, Target};

/// A `FufEntry` of this name, which hands the image and its release to the runtime.
pub struct Entry<'n>(pub &'n str);

impl Generator for Entry<'_> {
    fn parts(&self) -> usize {
        1
    }

    fn generate<'c>(
        &self,
        _: usize,
        context: &'c Context,
        module: &Module<'c>,
        target: Target,
        _: OptLevel,
    ) {
        let (word, pointer) = (context.i32_type(), context.ptr_type(AddressSpace::default()));
        let image = module.get_global(IMAGE);
        let image = image.unwrap_or_else(|| module.add_global(context.i8_type(), None, IMAGE));
        let release =
            ir::constant(module, "release", context.const_string(RELEASE.as_bytes(), true));
        let parameters = [pointer.into(), pointer.into(), word.into(), pointer.into()];
        let open = module.add_function("fufcc_fuf_open", word.fn_type(&parameters, false), None);
        let entry = module.add_function(self.0, word.fn_type(&parameters[2..], false), None);
        // 64-bit PowerPC passes a word extended to a whole register.
        let extended =
            context.create_enum_attribute(Attribute::get_named_enum_kind_id("zeroext"), 0);
        open.add_attribute(AttributeLoc::Param(2), extended);
        entry.add_attribute(AttributeLoc::Return, extended);
        let constants = [image, release].map(|global| global.as_pointer_value().into());
        let arguments: Vec<_> =
            constants.into_iter().chain(entry.get_param_iter().map(Into::into)).collect();
        let ir = Ir::new(context, entry, target, false);
        ir.finish(ir.call(open, &arguments));
    }
}

/// A grammar whose only public symbol is its entry, so that several can be linked together.
pub struct Library<'l>(pub Realizer<'l>, pub Entry<'l>);

impl Generator for Library<'_> {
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
        self.0.generate(part, context, module, target, level);
        if let Some(image) = module.get_global(IMAGE) {
            image.set_linkage(Linkage::Private);
            self.1.generate(0, context, module, target, level);
        }
    }
}
