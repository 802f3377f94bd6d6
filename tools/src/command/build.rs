//! `fufcc FILE...`: the products of a grammar.

use std::path::{Path, PathBuf};

use fufcc::{LinkKind, link, link_as, write_output};
use fufcc_driver::{Emit, Module, Program};

use crate::arguments::{Build, Compilation, Product, Sources};
use crate::codegen::with_codegen;
use crate::outcome::{Failure, Outcome, print, show};
use crate::paths::header_path;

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
    let text = match arguments.emit {
        Product::Exe => return executable(&module()?, compilation, &path("")?),
        Product::Staticlib => return library(&module()?, arguments, LinkKind::StaticLib),
        Product::Cdylib => return library(&module()?, arguments, LinkKind::CDylib),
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

pub fn executable(module: &Module, compilation: &Compilation, path: &Path) -> Outcome<()> {
    let objects = with_codegen(compilation, |codegen| module.program_objects(codegen))?;
    Ok(link(LinkKind::Exe, &objects, compilation.target, &[], path)?)
}

fn library(module: &Module, arguments: &Build, kind: LinkKind) -> Outcome<()> {
    let (compilation, name) = (&arguments.compilation, &arguments.library_name());
    let usual = format!("lib{name}.{}", if kind == LinkKind::StaticLib { "a" } else { "so" });
    let path = arguments.destination(&usual)?;
    let header = header_path(&path, name)?;
    let objects = with_codegen(compilation, |codegen| module.library_objects(name, codegen))?;
    let soname = arguments.output_file().and_then(Path::file_name).unwrap_or(usual.as_ref());
    let exports = name.exports(module.language());
    let exports: Vec<_> = exports.iter().map(String::as_str).collect();
    link_as(soname, kind, &objects, compilation.target, &exports, &path)?;
    let text = name.header(module.language());
    Ok(header.map_or(Ok(()), |header| write_output(&header, text.as_bytes()))?)
}
