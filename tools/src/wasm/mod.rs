//! WebAssembly: linking it, the scripts that go with it, and starting it under Node.

mod script;

use std::{fs, path::Path, process::Command};

use fufcc_driver::{Codegen, Platform};
pub use script::{SCRIPT_MARK, script, types};

use crate::{Context, Error, Result, Scratch, runtime, toolchain::Tool};

/// What the runtime offers JavaScript beside the C interface.
const FOR_JAVASCRIPT: [&str; 6] = [
    "fufcc_js_start",
    "fufcc_js_allocate",
    "fufcc_js_release",
    "fufcc_js_callback",
    "fufcc_js_fd_to_json",
    "fufcc_js_release_text",
];

pub struct Linker(String);

impl Linker {
    /// Fails if `wasm-ld` is missing, so it is worth calling before a long compilation.
    pub fn new() -> Result<Self> {
        if !Codegen::IS_AVAILABLE {
            return Err(Error(fufcc_driver::Error::NoLlvm.to_string()));
        }
        let find = |program| Tool::new(program, "lld-22").installed();
        find("wasm-ld-22").or_else(|missing| find("wasm-ld").or(Err(missing))).map(Self)
    }

    /// A module that exports the C interface, for the [`script`].
    pub fn library(&self, objects: &[Vec<u8>], exports: &[String]) -> Result<Vec<u8>> {
        self.link(objects, exports.iter().map(String::as_str).chain(FOR_JAVASCRIPT))
    }

    /// A module with a `main`, for [`Node`].
    pub fn program(&self, objects: &[Vec<u8>]) -> Result<Vec<u8>> {
        self.link(objects, ["fufcc_main", "fufcc_js_start", "fufcc_js_allocate"].into_iter())
    }

    fn link<'e>(
        &self,
        objects: &[Vec<u8>],
        exports: impl Iterator<Item = &'e str>,
    ) -> Result<Vec<u8>> {
        let (folder, archive) = (Scratch::new()?, runtime::archive_for(Platform::Wasm32)?);
        let mut command = Command::new(&self.0);
        let parts = objects.iter().enumerate().map(|(part, it)| (format!("part{part}.o"), &it[..]));
        for (name, bytes) in parts.chain([("runtime.a".to_owned(), &*archive)]) {
            let path = folder.path().join(&name);
            fs::write(&path, bytes).context(format_args!("write {}", path.display()))?;
            command.arg(name);
        }
        command
            .args(["--no-entry", "--strip-all", "--compress-relocations", "-o", "product"])
            // Below the data, a stack that overflows traps and damages nothing.
            .args(["--stack-first", "-z", "stack-size=1048576"])
            .args(exports.map(|name| format!("--export={name}")));
        runtime::run_quietly(command.current_dir(folder.path())).context("link")?;
        fs::read(folder.path().join("product")).context("read the linked file")
    }
}

/// Starts [programs](Linker::program).
pub struct Node(String);

impl Node {
    /// Fails if Node is missing.
    pub fn new() -> Result<Self> {
        Tool::new("node", "nodejs").installed().map(Self)
    }

    /// A command that runs `program`, to which the caller adds the arguments.
    pub fn command(&self, program: &Path) -> Command {
        let mut command = Command::new(&self.0);
        let script = include_str!("../../../bindings/js/embedded/program.js");
        command.args(["--input-type=module", "--eval", script, "--"]).arg(program);
        command
    }
}
