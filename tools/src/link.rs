//! Links a grammar's object files with the runtime, using the target's GNU toolchain.

use std::{ffi::OsStr, fs, path::Path, process::Command};

use fufcc_driver::Target;

use crate::{
    Context, Result, Scratch,
    output::{self, Mode},
    runtime,
    toolchain::{self, Tool},
};

const RUNTIME: &str = "runtime.a";
const PRODUCT: &str = "product";

/// What a link makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkKind {
    /// A program, whose objects define `main`. It is static unless it is for the host.
    Exe,
    /// An archive of the grammar and the runtime. A program that links several keeps one runtime.
    StaticLib,
    /// A shared library, with a runtime of its own.
    CDylib,
}

/// Links `objects` and the runtime, and writes `out` whole or not at all.
///
/// `exports` names the symbols, of the objects or of the runtime, that a library offers. The
/// objects' other symbols become local, so that several grammars can share a process.
pub fn link(
    kind: LinkKind,
    objects: &[Vec<u8>],
    target: Target,
    exports: &[&str],
    out: &Path,
) -> Result<()> {
    link_as(out.file_name().unwrap_or_default(), kind, objects, target, exports, out)
}

/// As [`link`], for a shared library that the loader is to know as `soname`, and not by the name
/// of `out`.
pub fn link_as(
    soname: &OsStr,
    kind: LinkKind,
    objects: &[Vec<u8>],
    target: Target,
    exports: &[&str],
    out: &Path,
) -> Result<()> {
    let compiler = toolchain::linker(target)?;
    let objects_named = (0..objects.len()).map(|part| format!("part{part}.o")).collect();
    let job = Job { directory: Scratch::new()?, target, compiler, objects: objects_named };
    job.write(RUNTIME, &runtime::archive(target)?)?;
    job.objects.iter().zip(objects).try_for_each(|(name, object)| job.write(name, object))?;
    match kind {
        LinkKind::Exe => job.executable()?,
        LinkKind::StaticLib => job.static_library(exports)?,
        LinkKind::CDylib => job.shared_library(soname, exports)?,
    }
    let product = fs::read(job.directory.path().join(PRODUCT)).context("read the linked file")?;
    let mode = match kind {
        LinkKind::Exe => Mode::Program,
        LinkKind::StaticLib => Mode::Data,
        LinkKind::CDylib => Mode::SharedLibrary,
    };
    output::write_with_mode(out, &product, mode)
}

/// The tools run inside `directory` on fixed names, so no temporary path reaches the product.
struct Job {
    directory: Scratch,
    target: Target,
    compiler: String,
    objects: Vec<String>,
}

impl Job {
    fn executable(&self) -> Result<()> {
        let mut command = self.final_link();
        if !self.target.is_host() {
            command.arg("-static");
        }
        // With its own unwinder, the program has one library fewer to load.
        self.run(command.arg("-static-libgcc"))
    }

    fn shared_library(&self, soname: &OsStr, exports: &[&str]) -> Result<()> {
        let globals: String = exports.iter().map(|name| format!("{name}; ")).collect();
        let heading = if exports.is_empty() { "" } else { "global:" };
        self.write("exports", format!("{{ {heading} {globals}local: *; }};").as_bytes())?;
        self.run(
            self.final_link()
                .args(["-shared", "-Wl,--version-script=exports,-Bsymbolic,--no-undefined"])
                .args(["-Wl,-soname".as_ref(), "-Xlinker".as_ref(), soname])
                .args(exports.iter().map(|name| format!("-Wl,--require-defined={name}"))),
        )
    }

    fn static_library(&self, exports: &[&str]) -> Result<()> {
        let binutil = |name| Tool::binutil(name, self.target).installed().map(Command::new);
        self.run(binutil("ld")?.args(["--relocatable", "-o", "grammar.o"]).args(&self.objects))?;
        self.run(
            binutil("objcopy")?
                .args(exports.iter().map(|name| format!("--localize-symbol=!{name}")))
                .args(["--wildcard", "--localize-symbol=*", "grammar.o"]),
        )?;
        // What only a program's `main` reaches, such as the code pages, is left out.
        self.run(binutil("objcopy")?.args([
            "--wildcard",
            "--localize-symbol=fufcc_*_main",
            RUNTIME,
        ]))?;
        self.run(
            binutil("ld")?.args(["--relocatable", "--gc-sections", "--gc-keep-exported"]).args([
                "--whole-archive",
                RUNTIME,
                "-o",
                "runtime.o",
            ]),
        )?;
        self.run(binutil("ar")?.args(["rsD", PRODUCT, "runtime.o", "grammar.o"]))
    }

    fn final_link(&self) -> Command {
        let mut command = Command::new(&self.compiler);
        command
            .args(&self.objects)
            .args([RUNTIME, "-o", PRODUCT, "-Wl,--gc-sections,--strip-debug,--as-needed"])
            .args(["-lpthread", "-ldl", "-lm"]);
        command
    }

    fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let path = self.directory.path().join(name);
        fs::write(&path, bytes).context(format_args!("write {}", path.display()))
    }

    fn run(&self, command: &mut Command) -> Result<()> {
        runtime::run_quietly(command.current_dir(self.directory.path())).map(drop).context("link")
    }
}
