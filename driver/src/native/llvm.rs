//! The driver's only dealings with the back end.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fufcc_llvm_backend::entry::{Entry, Library, Main, image_symbol};
use fufcc_llvm_backend::{self as backend, Generator, Jit, Watched};
use fufcc_runtime::{ale, fuf, patti};

use super::{Codegen, ObjectFile};
use crate::grammar::Runnable;
use crate::module::Code;
use crate::{Emit, Error, Language, Module, Result};

pub(super) use backend::llvm_version as version;

pub(super) fn objects(module: &Module, codegen: &Codegen) -> Result<Vec<ObjectFile>> {
    let (target, level) = codegen.settings()?;
    generate(module, codegen, |parts| backend::objects_for(&parts, target, level))
}

pub(super) fn emit(module: &Module, form: Emit, name: &str, codegen: &Codegen) -> Result<Vec<u8>> {
    let (target, level) = codegen.settings()?;
    let entry = Entry { language: module.language().name(), name };
    generate(module, codegen, |parts| {
        backend::emit_for(&Library(parts, entry), form, target, level)
    })
}

/// A library's entry of this name, or else a program's `main`.
pub(super) fn entry(
    language: Language,
    name: Option<&str>,
    codegen: &Codegen,
) -> Result<Vec<ObjectFile>> {
    let ((target, level), language) = (codegen.settings()?, language.name());
    let objects = match name {
        Some(name) => backend::objects_for(&Entry { language, name }, target, level),
        None => backend::objects_for(&Main { language }, target, level),
    };
    objects.map_err(refused)
}

fn generate<T>(
    module: &Module,
    codegen: &Codegen,
    compile: impl FnOnce(Watched) -> Result<T, backend::Error>,
) -> Result<T> {
    let generator: &dyn Generator = match &*module.code {
        Code::Fuf(module) => &backend::fuf::Realizer::new(module),
        Code::Patti(module) => &backend::patti::Matcher(module),
        Code::Ale(module) => &backend::ale::Parser::new(module),
    };
    let begun = AtomicUsize::new(0);
    let count = || {
        if let Some(progress) = codegen.progress {
            progress(begun.fetch_add(1, Relaxed) + 1, generator.parts());
        }
    };
    compile(Watched(generator, &count)).map_err(refused)
}

fn refused(error: backend::Error) -> Error {
    Error::System(error.to_string())
}

/// A grammar's code in this process.
pub(crate) struct Loaded {
    language: Language,
    /// The address of its image, which lasts as long as the `Jit`.
    image: usize,
    _jit: Jit,
}

impl Loaded {
    /// # Safety
    ///
    /// The objects must be this compiler's, for a grammar of this language and for the host.
    pub(super) unsafe fn new(language: Language, objects: &[ObjectFile]) -> Result<Self> {
        let symbols = match language {
            Language::Fuf => backend::fuf::runtime_symbols(),
            Language::Patti => Vec::new(),
            Language::Ale => backend::ale::runtime_symbols(),
        };
        let jit = Jit::load(objects, &symbols).map_err(refused)?;
        let image = jit.lookup(&image_symbol(language.name())).map_err(refused)?;
        Ok(Self { language, image, _jit: jit })
    }

    pub fn runnable(&self) -> Runnable<'_> {
        let image = std::ptr::with_exposed_provenance::<()>(self.image);
        // SAFETY: the promise of `new`; and the driver lets nothing change a grammar's tables.
        unsafe {
            match self.language {
                Language::Fuf => Runnable::Fuf(fuf::native::Image::load(&*image.cast())),
                Language::Patti => Runnable::Patti(patti::native::Image::load(&*image.cast())),
                Language::Ale => Runnable::Ale(ale::native::load(&*image.cast())),
            }
        }
    }
}
