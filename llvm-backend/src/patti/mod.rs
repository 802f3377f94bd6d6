//! The intermediate code of patterns to LLVM IR: a function for each label and each scanner.

mod label;
mod scanner;
mod states;

use fufcc_midend::patti::m3;
use inkwell::AddressSpace;
use inkwell::attributes::AttributeLoc;
use inkwell::context::Context;
use inkwell::module::{Linkage, Module};
use inkwell::types::BasicMetadataTypeEnum;
use inkwell::values::FunctionValue;

use crate::entry::define_image;
use crate::image::attribute;
use crate::{Generator, OptLevel, Platform, ir};

/// A compiled pattern file. Each scanner is a part, with its own copies of the labels that it
/// tests; the last part is the image.
pub struct Matcher<'m>(pub &'m m3::Module);

/// The part that is being generated.
#[derive(Clone, Copy)]
struct Part<'p, 'c> {
    code: &'p m3::Module,
    context: &'c Context,
    module: &'p Module<'c>,
    target: Platform,
}

impl<'c> Part<'_, 'c> {
    fn declare(&self, name: &str, parameters: &[BasicMetadataTypeEnum<'c>]) -> FunctionValue<'c> {
        let signature = self.context.i32_type().fn_type(parameters, false);
        let function = self.module.add_function(name, signature, None);
        function.add_attribute(AttributeLoc::Function, attribute(self.context, "nounwind"));
        ir::extend_words(function, ir::Extension::Zero);
        function
    }

    /// Its parameters are those of the runtime's `Scanner`.
    fn declare_scanner(&self, scanner: usize) -> FunctionValue<'c> {
        let first = &self.code.tables.patterns[self.code.scanners[scanner].patterns[0]].name;
        let name = first.replace(|char: char| !char.is_ascii_alphanumeric(), "_");
        let pointer = self.context.ptr_type(AddressSpace::default()).into();
        let parameters = [pointer, pointer, pointer, self.context.i32_type().into(), pointer];
        let function = self.declare(&format!("patti.{name}.{scanner}"), &parameters);
        ir::hide(function);
        function
    }

    fn label(&self, label: usize) -> FunctionValue<'c> {
        let name = format!("label.{label}");
        self.module.get_function(&name).unwrap_or_else(|| {
            let function =
                self.declare(&name, &[self.context.ptr_type(AddressSpace::default()).into()]);
            function.set_linkage(Linkage::Internal);
            label::generate(&self.code.labels[label], &self.builder(function));
            function
        })
    }

    fn builder(&self, function: FunctionValue<'c>) -> ir::Ir<'c> {
        let has_weights = self.code.passes.has(fufcc_midend::passes::Pass::Weights);
        ir::Ir::new(self.context, function, self.target, has_weights)
    }
}

impl Generator for Matcher<'_> {
    fn parts(&self) -> usize {
        self.0.scanners.len() + 1
    }

    fn generate_for<'c>(
        &self,
        index: usize,
        context: &'c Context,
        module: &Module<'c>,
        target: Platform,
        _: OptLevel,
    ) {
        let (code, part) = (self.0, Part { code: self.0, context, module, target });
        if let Some(scanner) = code.scanners.get(index) {
            return states::generate(
                scanner,
                &scanner::Frame::new(part, part.declare_scanner(index)),
            );
        }
        let array = |name, functions: Vec<FunctionValue<'c>>| {
            let addresses =
                Vec::from_iter(functions.iter().map(|it| it.as_global_value().as_pointer_value()));
            ir::constant(
                module,
                name,
                context.ptr_type(AddressSpace::default()).const_array(&addresses),
            )
        };
        let arrays = [
            array(
                "scanners",
                (0..code.scanners.len()).map(|it| part.declare_scanner(it)).collect(),
            ),
            array("labels", (0..code.labels.len()).map(|it| part.label(it)).collect()),
        ];
        define_image("patti", (context, module, target), &code.tables.to_bytes(), &arrays);
    }
}
