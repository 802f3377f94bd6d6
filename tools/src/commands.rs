//! The commands, for any language.

use std::path::Path;

use fufcc::{Cache, Key, LinkKind, link, write_output};
use fufcc_llvm_backend::entry::{Entry, Library, Main};
use fufcc_llvm_backend::{Emit, Generator, emit, objects};

use crate::arguments::{self, Build, Compilation, Product, Run, Test};
use crate::engine::Engine;
use crate::files::output_path;
use crate::journal::unless_unchanged;
use crate::language::{Language, Listing};
use crate::library::Interface;
use crate::outcome::{Failure, Outcome, print};
use crate::progress::watched;

pub fn run<L: Language>(arguments: &Run<L::RunOptions>) -> Outcome<u8> {
    if let Some(outcome) = L::debug(arguments) {
        return outcome;
    }
    let compilation = &arguments.compilation;
    let module = || L::load(&compilation.sources)?.compile(compilation.passes());
    if arguments.engine == arguments::Engine::Native && compilation.target.is_host() {
        let objects = unless_unchanged(compilation, || compiled::<L>(&module()?, compilation))?;
        return Engine::<L>::load(&objects)?.run(&arguments.options);
    }
    Engine::<L>::new(&module()?, arguments)?.run(&arguments.options)
}

pub fn test<L: Language>(arguments: &Test<L::RunOptions, L::TestOptions>) -> Outcome<u8> {
    let results = L::test(&arguments.run, &arguments.options)?;
    let reports: Vec<_> = results.iter().filter_map(|result| result.clone().err()).collect();
    let (passed, failed) = (results.len() - reports.len(), reports.len());
    print(format!("{}{passed} passed, {failed} failed\n", reports.concat()))?;
    Ok(u8::from(failed > 0))
}

pub fn build<L: Language>(arguments: &Build) -> Outcome<()> {
    if arguments.draw.is_some() && arguments.emit != Product::Dot {
        return Err(Failure::Message("--draw needs --emit=dot".to_owned()));
    }
    let compilation @ &Compilation { target, level, .. } = &arguments.compilation;
    let (loaded, interface) = (L::load(&compilation.sources)?, Interface::new(arguments));
    let module = || loaded.compile(compilation.passes());
    let listing = |kind| loaded.listing(kind, compilation.passes());
    let generate = |generator: &dyn Generator, kind| {
        watched(generator, |parts| emit(parts, kind, target, level))
    };
    let llvm = |kind| Outcome::Ok(generate(&L::generator(&module()?), kind)?);
    let path =
        |extension| output_path(arguments.output.as_deref(), &compilation.sources.files, extension);
    let linkable = |kind, extension| {
        let (module, path, name) = (module()?, path(extension)?, &interface.entry());
        let library = Library(L::generator(&module), Entry { language: L::NAME, name });
        Ok(write_output(&path, &generate(&library, kind)?)?)
    };
    let bytes = match arguments.emit {
        Product::Exe => return executable::<L>(&module()?, compilation, &path("")?),
        Product::Staticlib => return library::<L>(&module()?, arguments, LinkKind::StaticLib),
        Product::Cdylib => return library::<L>(&module()?, arguments, LinkKind::CDylib),
        Product::Obj => return linkable(Emit::Obj, ".o"),
        Product::LlvmBc => return linkable(Emit::LlvmBc, ".bc"),
        Product::Header => interface.header(L::ENTRY_PARAMETERS).into(),
        Product::Asm => llvm(Emit::Asm)?,
        Product::LlvmIr => llvm(Emit::LlvmIr)?,
        Product::Tree => listing(Listing::Tree)?.into(),
        Product::M3 => listing(Listing::M3)?.into(),
        Product::Dot => match &arguments.draw {
            Some(name) => loaded.picture(name)?.into(),
            None => listing(Listing::Dot)?.into(),
        },
    };
    if arguments.output.is_none() {
        return print(bytes);
    }
    Ok(write_output(&path("")?, &bytes)?)
}

/// The module's object files. They are cached by the content of its code, so a change to a test
/// or a comment costs no code generation.
pub fn compiled<L: Language>(
    module: &L::Module,
    compilation: &Compilation,
) -> Outcome<Vec<Vec<u8>>> {
    let (cache, Compilation { target, level, .. }) = (Cache::from_environment(), compilation);
    let key = Key::new("objects")
        .with(L::NAME)
        .with(target.triple())
        .with([*level as u8])
        .with(L::fingerprint(module));
    if let Some(cached) = cache.get_list(&key) {
        return Ok(cached);
    }
    let objects = watched(&L::generator(module), |parts| objects(parts, *target, *level))?;
    cache.put_list(&key, &objects);
    Ok(objects)
}

fn library<L: Language>(module: &L::Module, arguments: &Build, kind: LinkKind) -> Outcome<()> {
    let (compilation, interface) = (&arguments.compilation, Interface::new(arguments));
    let (path, name) = (interface.library_path(kind)?, &interface.entry());
    let header = interface.header_path(&path)?;
    let mut all = compiled::<L>(module, compilation)?;
    all.extend(objects(&Entry { language: L::NAME, name }, compilation.target, compilation.level)?);
    let mut exports: Vec<&str> = L::exports();
    exports.push(name);
    link(kind, &all, compilation.target, &exports, &path)?;
    let text = interface.header(L::ENTRY_PARAMETERS);
    Ok(header.map_or(Ok(()), |header| write_output(&header, text.as_bytes()))?)
}

pub fn executable<L: Language>(
    module: &L::Module,
    compilation: &Compilation,
    path: &Path,
) -> Outcome<()> {
    let mut all = compiled::<L>(module, compilation)?;
    all.extend(objects(&Main { language: L::NAME }, compilation.target, compilation.level)?);
    Ok(link(LinkKind::Exe, &all, compilation.target, &[], path)?)
}
