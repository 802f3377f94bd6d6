//! Loads a shared library that fufcc compiled, from its bytes. So one that is rebuilt at the same
//! path is loaded anew, and one that was pickled needs no file.

use std::fs::File;
use std::io::Write;
use std::os::fd::AsRawFd;
use std::sync::{Mutex, PoisonError};

use fufcc_driver::{Language, Target};
use object::{Architecture, Object, ObjectSymbol};
use rustix::fs::{MemfdFlags, memfd_create};

use crate::ffi::Entry;

/// The entry of the library, which then stays in the process.
pub fn open(bytes: &[u8]) -> Result<(Language, Entry), String> {
    type Opened = (Vec<u8>, (Language, Entry));
    static OPENED: Mutex<Vec<Opened>> = Mutex::new(Vec::new());
    let mut opened = OPENED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, known)) = opened.iter().find(|(known, _)| known == bytes) {
        return Ok(*known);
    }
    let (language, name) = inspect(bytes)?;
    let entry = load(bytes, name).map_err(|cause| cause.to_string())?;
    opened.push((bytes.to_owned(), (language, entry)));
    Ok((language, entry))
}

/// Its language and its entry's name. This runs none of its code.
fn inspect(bytes: &[u8]) -> Result<(Language, &str), String> {
    const NO_GRAMMAR: &str = "it is not a whole shared library from `fufcc --emit=cdylib`";
    let file = object::File::parse(bytes).map_err(|_| NO_GRAMMAR)?;
    let defined = file.dynamic_symbols().filter(ObjectSymbol::is_definition);
    let names: Vec<_> = defined.filter_map(|symbol| symbol.name().ok()).collect();
    let offers = |language: &Language| names.contains(&&*format!("{}_new", language.name()));
    let language = [Language::Fuf, Language::Patti, Language::Ale].into_iter().find(offers);
    let found = language.zip(names.into_iter().find(|name| name.ends_with("_grammar")));
    let target = match file.architecture() {
        Architecture::X86_64 => Target::X86_64,
        Architecture::Aarch64 => Target::Aarch64,
        Architecture::PowerPc64 => Target::PowerPc64Le,
        _ => Target::PowerPc,
    };
    match found.ok_or(NO_GRAMMAR)? {
        found if target.is_host() => Ok(found),
        _ => Err(format!("it was compiled for {target}, which is not this machine")),
    }
}

fn load(bytes: &[u8], name: &str) -> Result<Entry, Box<dyn std::error::Error>> {
    let mut file = File::from(memfd_create(name, MemfdFlags::CLOEXEC)?);
    file.write_all(bytes)?;
    // SAFETY: the user vouches for the library, and its header gives its entry this type.
    unsafe {
        let library = libloading::Library::new(format!("/proc/self/fd/{}", file.as_raw_fd()))?;
        let entry = *library.get::<Entry>(name.as_bytes())?;
        // The loader knows a library by its path, so that descriptor must not be used again.
        std::mem::forget((library, file));
        Ok(entry)
    }
}
