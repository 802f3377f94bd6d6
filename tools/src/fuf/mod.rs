//! The commands, for a FUF grammar.

mod engine;
mod test;

use std::path::Path;

use fufcc::{Cache, Key, LinkKind, link, write_output};
use fufcc_frontend::fuf::tree::Program;
use fufcc_frontend::fuf::{LoadOptions, load};
use fufcc_frontend::source::Sources;
use fufcc_llvm_backend::fuf::{Entry, Library, Main, Realizer};
use fufcc_llvm_backend::{Emit, Generator, emit, objects};
use fufcc_midend::fuf::m3::Module;
use fufcc_midend::passes::Passes;
pub use test::test;

use crate::arguments::{self, Build, Compilation, Product, Run};
use crate::files::{Disk, output_path, report};
use crate::library::Interface;
use crate::outcome::{Failure, Outcome, print};
use crate::progress::watched;

/// A program whose Lisp has run.
struct Loaded {
    program: Program,
    sources: Sources,
}

impl Loaded {
    fn new(arguments: &arguments::Sources) -> Outcome<Self> {
        let options = LoadOptions { calls: arguments.calls.clone(), ..LoadOptions::default() };
        let (disk, mut sources) =
            (Disk { max_bytes: options.limits.source_size as u64 }, Sources::default());
        let (program, diagnostics) = load(&arguments.files, &options, &disk, &mut sources);
        report(&diagnostics, &sources)?;
        Ok(Self { program, sources })
    }

    fn compile(&self, passes: Passes) -> Outcome<Module> {
        fufcc_midend::fuf::compile(&self.program, &self.sources, passes)
            .map_err(|errors| report(&errors, &self.sources).err().unwrap_or(Failure::Reported))
    }
}

pub fn check(arguments: &arguments::Sources) -> Outcome<()> {
    Loaded::new(arguments)?.compile(Passes::NONE).map(drop)
}

pub fn run(arguments: &Run) -> Outcome<u8> {
    let module =
        Loaded::new(&arguments.compilation.sources)?.compile(arguments.compilation.passes())?;
    engine::Engine::new(&module, arguments)?.run(&arguments.options)
}

pub fn build(arguments: &Build) -> Outcome<()> {
    let compilation = &arguments.compilation;
    let loaded = Loaded::new(&compilation.sources)?;
    let module = || loaded.compile(compilation.passes());
    let generate = |generator: &dyn Generator, kind| {
        watched(generator, |parts| emit(parts, kind, compilation.target, compilation.level))
    };
    let llvm = |kind| Outcome::Ok(generate(&Realizer::new(&module()?), kind)?);
    let path =
        |extension| output_path(arguments.output.as_deref(), &compilation.sources.files, extension);
    let interface = Interface::new(arguments);
    let linkable = |kind, extension| {
        let (module, path) = (module()?, path(extension)?);
        let entry = interface.entry();
        let library = Library(Realizer::new(&module), Entry(&entry));
        Ok(write_output(&path, &generate(&library, kind)?)?)
    };
    let bytes = match arguments.emit {
        Product::Exe => return executable(&module()?, compilation, &path("")?),
        Product::Staticlib => return library(&module()?, arguments, LinkKind::StaticLib),
        Product::Cdylib => return library(&module()?, arguments, LinkKind::CDylib),
        Product::Obj => return linkable(Emit::Obj, ".o"),
        Product::LlvmBc => return linkable(Emit::LlvmBc, ".bc"),
        Product::Header => interface.header(ENTRY_PARAMETERS).into(),
        Product::Asm => llvm(Emit::Asm)?,
        Product::LlvmIr => llvm(Emit::LlvmIr)?,
        Product::Tree => fufcc_frontend::fuf::listing(&loaded.program, &loaded.sources).into(),
        Product::M3 => fufcc_midend::fuf::listing(&module()?).into(),
    };
    if arguments.output.is_none() {
        return print(bytes);
    }
    Ok(write_output(&path("")?, &bytes)?)
}

/// The grammar's object files. They are cached by the content of its M3 code, so a change to a
/// test or a comment costs no code generation.
fn compiled(module: &Module, compilation: &Compilation) -> Outcome<Vec<Vec<u8>>> {
    let (cache, Compilation { target, level, .. }) = (Cache::from_environment(), compilation);
    let key = Key::new("fuf objects")
        .with(target.triple())
        .with([*level as u8])
        .with(module.fingerprint());
    if let Some(cached) = cache.get_list(&key) {
        return Ok(cached);
    }
    let objects = watched(&Realizer::new(module), |parts| objects(parts, *target, *level))?;
    cache.put_list(&key, &objects);
    Ok(objects)
}

const ENTRY_PARAMETERS: &str = "uint32_t abi_version, FufGrammar **grammar";

fn library(module: &Module, arguments: &Build, kind: LinkKind) -> Outcome<()> {
    let (compilation, interface) = (&arguments.compilation, Interface::new(arguments));
    let (path, entry) = (interface.library_path(kind)?, interface.entry());
    let header = interface.header_path(&path)?;
    let mut all = compiled(module, compilation)?;
    all.extend(objects(&Entry(&entry), compilation.target, compilation.level)?);
    let mut exports: Vec<&str> = fufcc_runtime::fuf::capi::exports().collect();
    exports.push(&entry);
    link(kind, &all, compilation.target, &exports, &path)?;
    let text = interface.header(ENTRY_PARAMETERS);
    Ok(header.map_or(Ok(()), |header| write_output(&header, text.as_bytes()))?)
}

fn executable(module: &Module, compilation: &Compilation, path: &Path) -> Outcome<()> {
    let mut all = compiled(module, compilation)?;
    all.extend(objects(&Main, compilation.target, compilation.level)?);
    Ok(link(LinkKind::Exe, &all, compilation.target, &[], path)?)
}
