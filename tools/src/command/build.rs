//! `fufcc FILE...`: the products of a grammar.

use std::path::{Path, PathBuf};

use crate::{LinkKind, link, link_as, wasm, write_output};
use fufcc_driver::{Emit, Module, Program, Target};

use super::arguments::{Build, Compilation, Product, Sources};
use super::codegen::with_codegen;
use super::outcome::{Failure, Outcome, print, show};
use super::paths::{header_path, script_paths};

/// Reads the files, and shows their warnings.
pub fn load(sources: &Sources, files: &[PathBuf]) -> Outcome<Program> {
    let program = sources.compiler().load(files)?;
    show(program.warnings());
    Ok(program)
}

pub fn build(arguments: &Build) -> Outcome<()> {
    if arguments.draw.is_some() && arguments.emit != Product::Dot {
        return Err(Failure::Message("--draw needs --emit=dot".to_owned()));
    }
    let (compilation, name) = (&arguments.compilation, &arguments.library_name());
    let program = load(&compilation.sources, &compilation.sources.files)?;
    let module = || program.compile(compilation.passes());
    let path = |extension| arguments.destination(arguments.after_source(extension));
    let emit = |form| {
        let module = module()?;
        with_codegen(compilation, |codegen| module.emit(form, name, codegen))
    };
    let linked = |kind| match (compilation.linux(), kind) {
        (Some(target), LinkKind::Exe) => executable(&module()?, compilation, target, &path("")?),
        (Some(target), _) => library(&module()?, arguments, target, kind),
        (None, LinkKind::StaticLib) => Err(Failure::Message(
            "there is no static library for WebAssembly: link the file of --emit=obj with that of \
             `fufcc runtime`"
                .to_owned(),
        )),
        (None, _) => wasm_module(&module()?, arguments),
    };
    let text = match arguments.emit {
        Product::Exe => return linked(LinkKind::Exe),
        Product::Staticlib => return linked(LinkKind::StaticLib),
        Product::Cdylib => return linked(LinkKind::CDylib),
        Product::Obj => return Ok(write_output(&path(".o")?, &emit(Emit::Obj)?)?),
        Product::LlvmBc => return Ok(write_output(&path(".bc")?, &emit(Emit::LlvmBc)?)?),
        Product::Header => name.header(program.language()).into(),
        Product::Asm => emit(Emit::Asm)?,
        Product::LlvmIr => emit(Emit::LlvmIr)?,
        Product::Tree => program.listing()?.into(),
        Product::M3 => module()?.listing().into(),
        Product::Dot => program.picture(arguments.draw.as_deref())?.into(),
    };
    match arguments.destination("-")? {
        path if path.as_os_str() == "-" => print(text),
        path => Ok(write_output(&path, &text)?),
    }
}

pub fn executable(
    module: &Module,
    compilation: &Compilation,
    target: Target,
    path: &Path,
) -> Outcome<()> {
    let objects = with_codegen(compilation, |codegen| module.program_objects(codegen))?;
    Ok(link(LinkKind::Exe, &objects, target, &[], path)?)
}

fn library(module: &Module, arguments: &Build, target: Target, kind: LinkKind) -> Outcome<()> {
    let (compilation, name) = (&arguments.compilation, &arguments.library_name());
    let usual = format!("lib{name}.{}", if kind == LinkKind::StaticLib { "a" } else { "so" });
    let path = arguments.destination(&usual)?;
    let header = header_path(&path, name)?;
    let objects = with_codegen(compilation, |codegen| module.library_objects(name, codegen))?;
    let soname = arguments.output_file().and_then(Path::file_name).unwrap_or(usual.as_ref());
    let exports = name.exports(module.language());
    let exports: Vec<_> = exports.iter().map(String::as_str).collect();
    link_as(soname, kind, &objects, target, &exports, &path)?;
    let text = name.header(module.language());
    Ok(header.map_or(Ok(()), |header| write_output(&header, text.as_bytes()))?)
}

fn wasm_module(module: &Module, arguments: &Build) -> Outcome<()> {
    let (linker, name) = (wasm::Linker::new()?, &arguments.library_name());
    let path = arguments.wasm_destination()?;
    let scripts = script_paths(&path)?;
    let objects = with_codegen(&arguments.compilation, |it| module.library_objects(name, it))?;
    write_output(&path, &linker.library(&objects, &name.exports(module.language()))?)?;
    let Some([script, types]) = scripts else { return Ok(()) };
    let file = path.file_name().unwrap_or_default();
    write_output(&script, wasm::script(file, module.language()).as_bytes())?;
    Ok(write_output(&types, wasm::types(module.language()).as_bytes())?)
}
