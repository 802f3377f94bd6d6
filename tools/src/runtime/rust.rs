//! Finds a Rust toolchain that can compile for another target.

use std::{
    path::{Path, PathBuf},
    process::Command,
};

use fufcc_driver::Platform;

use crate::{Error, Result};

/// A toolchain that has `std` for `target`, or will build it.
pub fn rust_for(target: Platform) -> Result<Rust<'static>> {
    // Debian's Rust is second, as rustup's hides it on the search path.
    choose(&[Path::new(""), Path::new("/usr/bin")], target)
}

fn choose<'a>(directories: &[&'a Path], target: Platform) -> Result<Rust<'a>> {
    let found: Vec<_> = directories.iter().filter_map(|bin| Rust::find(bin)).collect();
    if let Some(rust) = found.iter().find(|rust| rust.has(&format!("{target}/lib"))) {
        return Ok(rust.clone());
    }
    // Debian's is preferred here: its sources of `std` come with their dependencies.
    if let Some(rust) = found.into_iter().rfind(|rust| rust.has("src/rust/library/Cargo.lock")) {
        return Ok(Rust { builds_std: true, ..rust });
    }
    Err(Error(format!(
        "no Rust toolchain here can build the runtime for {target}; run `rustup target add \
         {target}`, or install the packages rustc-web, cargo-web and rust-web-src"
    )))
}

#[derive(Clone, Debug)]
pub struct Rust<'a> {
    bin: &'a Path,
    pub sysroot: PathBuf,
    builds_std: bool,
}

impl<'a> Rust<'a> {
    fn find(bin: &'a Path) -> Option<Self> {
        let ask = |program, question| {
            // At the root, no `rust-toolchain.toml` of the user's project applies.
            let output = command(bin, program).arg(question).current_dir("/").output().ok()?;
            String::from_utf8(output.stdout).ok().filter(|_| output.status.success())
        };
        ask("cargo", "--version")?;
        Some(Self {
            bin,
            sysroot: ask("rustc", "--print=sysroot")?.trim_end().into(),
            builds_std: false,
        })
    }

    fn has(&self, component: &str) -> bool {
        self.sysroot.join("lib/rustlib").join(component).exists()
    }

    /// A command that is ready for a subcommand.
    pub fn cargo(&self, target: Platform) -> Command {
        let mut cargo = command(self.bin, "cargo");
        cargo.env("RUSTC", self.bin.join("rustc"));
        if self.builds_std {
            let panics = if target.linux().is_some() { "panic_unwind" } else { "panic_abort" };
            cargo.env("RUSTC_BOOTSTRAP", "1").arg(format!("-Zbuild-std=std,{panics}"));
            // For a dev build of fufcc, optimising `std` would take longer than the tests that use it.
            cargo.arg(r#"--config=profile.runtime-dev.package."*".opt-level=0"#);
        }
        cargo
    }
}

fn command(bin: &Path, program: &str) -> Command {
    let mut command = Command::new(bin.join(program));
    command.env("RUSTUP_AUTO_INSTALL", "0");
    command
}

#[cfg(test)]
mod tests {
    use fufcc_driver::Target;

    use super::*;

    #[test]
    fn a_missing_rust_names_what_to_install() {
        let empty = tempfile::tempdir().unwrap();
        let error = choose(&[empty.path()], Target::PowerPc.into()).unwrap_err().to_string();
        assert!(error.contains("`rustup target add powerpc-unknown-linux-gnu`"), "{error}");
        assert!(error.contains("rustc-web, cargo-web and rust-web-src"), "{error}");
    }
}
