//! The runtime archive that a compiled grammar links: embedded for the host, and for another
//! target built from embedded sources and cached.

mod package;
mod rust;

use std::{
    borrow::Cow,
    io::{self, Write},
    sync::Mutex,
};

use fufcc_driver::{Codegen, Platform, Target};
pub(crate) use package::run_quietly;

use crate::{Cache, Context, Error, Key, Result, Scratch, toolchain::Tool};

static HOST_ARCHIVE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/runtime.a"));
static SOURCES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/runtime_sources.rs"));
/// An archive depends on the way it is built as much as on its sources.
const RECIPE: &str = concat!(include_str!("package.rs"), include_str!("rust.rs"));
const PROFILE: &str = env!("FUFCC_CROSS_PROFILE");

/// The runtime as a static library.
pub fn archive(target: Target) -> Result<Cow<'static, [u8]>> {
    archive_for(target.into())
}

pub(crate) fn archive_for(target: Platform) -> Result<Cow<'static, [u8]>> {
    if !Codegen::IS_AVAILABLE {
        return Err(Error(fufcc_driver::Error::NoLlvm.to_string()));
    }
    if target.is_host() {
        return Ok(HOST_ARCHIVE.into());
    }
    // Of threads that want the same archive, one builds it and the others then find it cached.
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock();
    let cache = Cache::from_environment();
    let key = Key::for_every_build("runtime").with(target.triple()).with(PROFILE).with(RECIPE);
    let key = SOURCES.iter().fold(key, |key, (name, bytes)| key.with(name).with(bytes));
    if let Some(archive) = cache.get(&key) {
        return Ok(archive.into());
    }
    let archive = build(target, &cache)?;
    cache.put(&key, &archive);
    Ok(archive.into())
}

fn build(target: Platform, cache: &Cache) -> Result<Vec<u8>> {
    let rust = rust::rust_for(target)?;
    let objcopy = target.linux().map(|target| Tool::binutil("objcopy", target).installed());
    let objcopy = objcopy.transpose()?;
    let scratch = Scratch::new()?;
    let (directory, duration) = match cache.work_directory("runtime") {
        Some(directory) => (directory, "this is done once, and may take a minute or two"),
        None => (scratch.path().into(), "set FUFCC_CACHE to a writable directory to keep it"),
    };
    let _ = writeln!(io::stderr(), "fufcc: building the runtime for {target}; {duration}");
    let triple = target.triple();
    let cargo = &|| rust.cargo(target);
    let binutils = objcopy.as_ref().map(|objcopy| objcopy.trim_end_matches("objcopy"));
    let (directory, sysroot) = (&directory, &rust.sysroot);
    package::Build { directory, triple, profile: PROFILE, cargo, sysroot, binutils }
        .run(SOURCES)
        .context(format_args!("build the runtime for {target}"))
}
