//! The outside programs that link and run a target's code, and the Debian packages that hold them.

use std::{env, os::unix::fs::MetadataExt, path::Path, process::Command};

use fufcc_driver::Target;

use crate::{Error, Result};

/// Starts a target's programs: directly on the host, else under the matching qemu.
pub struct Runner {
    emulator: Option<String>,
}

impl Runner {
    /// Fails if the emulator is missing, so it is worth calling before a long compilation.
    pub fn new(target: Target) -> Result<Self> {
        let emulator = (!target.is_host()).then(|| Tool::qemu(target).installed());
        Ok(Self { emulator: emulator.transpose()? })
    }

    /// A command that runs `program`, to which the caller adds the arguments.
    pub fn command(&self, program: &Path) -> Command {
        // A bare name would be looked for on the search path, or taken for an option.
        let program = Path::new(".").join(program);
        let Some(emulator) = &self.emulator else { return Command::new(program) };
        let mut command = Command::new(emulator);
        command.arg(program);
        command
    }
}

pub(crate) struct Tool {
    program: String,
    package: String,
}

impl Tool {
    pub fn new(program: &str, package: &str) -> Self {
        Self { program: program.into(), package: package.into() }
    }

    pub fn c_compiler(target: Target) -> Self {
        Self::gnu(if target.is_host() { "cc" } else { "gcc" }, "gcc", target)
    }

    pub fn binutil(program: &str, target: Target) -> Self {
        Self::gnu(program, "binutils", target)
    }

    fn gnu(program: &str, package: &str, target: Target) -> Self {
        if target.is_host() {
            return Self::new(program, package);
        }
        let system = target.triple().replace("-unknown", "");
        let package = format!("{package}-{}", system.replace('_', "-"));
        Self { program: format!("{system}-{program}"), package }
    }

    fn qemu(target: Target) -> Self {
        let processor = match target {
            Target::X86_64 => "x86_64",
            Target::Aarch64 => "aarch64",
            Target::PowerPc => "ppc",
            Target::PowerPc64Le => "ppc64le",
        };
        Self { program: format!("qemu-{processor}"), package: "qemu-user".into() }
    }

    /// The program's name, if it is on the search path.
    pub fn installed(self) -> Result<String> {
        let Self { program, package } = self;
        let is_program =
            |path: &Path| path.metadata().is_ok_and(|m| m.is_file() && m.mode() & 0o111 != 0);
        let search_path = env::var_os("PATH").unwrap_or_default();
        if env::split_paths(&search_path).any(|directory| is_program(&directory.join(&program))) {
            return Ok(program);
        }
        Err(Error(format!("cannot find `{program}`; install the package {package}")))
    }
}

/// The target's C compiler, if it has a C library to link: Debian only recommends that.
pub(crate) fn linker(target: Target) -> Result<String> {
    let compiler = Tool::c_compiler(target).installed()?;
    // The compiler repeats the bare name of a file that it does not find.
    let answer = Command::new(&compiler).arg("-print-file-name=crt1.o").output();
    if !answer.is_ok_and(|answer| answer.stdout == b"crt1.o\n") {
        return Ok(compiler);
    }
    let package = match target {
        _ if target.is_host() => "libc6-dev",
        Target::X86_64 => "libc6-dev-amd64-cross",
        Target::Aarch64 => "libc6-dev-arm64-cross",
        Target::PowerPc => "libc6-dev-powerpc-cross",
        Target::PowerPc64Le => "libc6-dev-ppc64el-cross",
    };
    Err(Error(format!("`{compiler}` has no C library; install the package {package}")))
}
