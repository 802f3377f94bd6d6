//! Builds the runtime archive with cargo. The build script shares this file.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
    process::Command,
};

pub struct Build<'a> {
    /// Kept between builds, so that cargo rebuilds only what has changed.
    pub directory: &'a Path,
    pub triple: &'a str,
    pub profile: &'a str,
    pub objcopy: &'a str,
}

impl Build<'_> {
    /// The archive that `cargo` makes from `files`, the names and contents of a workspace.
    pub fn run(&self, files: &[(&str, &[u8])], mut cargo: Command) -> io::Result<Vec<u8>> {
        let directory = std::path::absolute(self.directory)?;
        let (sources, target) = (directory.join("sources"), directory.join("target"));
        fs::create_dir_all(&sources)?;
        let lock = File::create(directory.join("lock"))?;
        lock.lock()?;

        mirror(files, &sources)?;
        cargo
            .args([
                "rustc",
                "--quiet",
                "--package=fufcc-runtime",
                "--lib",
                "--crate-type=staticlib",
            ])
            .args(["--target", self.triple, "--profile", self.profile])
            .current_dir(&sources)
            .env("CARGO_TARGET_DIR", &target)
            .env("CARGO_BUILD_BUILD_DIR", &target)
            // Flags meant for other code, such as a CPU or coverage, must not reach the archive.
            .env("CARGO_ENCODED_RUSTFLAGS", "")
            .env_remove("RUSTC_WORKSPACE_WRAPPER");
        run_quietly(&mut cargo)?;

        // Most of the archive is debug information and bitcode of `std`, and the bitcode upsets
        // linker plugins of other LLVM versions. Every Rust library defines the personality.
        let slim = directory.join("runtime.a");
        run_quietly(
            Command::new(self.objcopy)
                .args(["--strip-debug", "--remove-section=.llvmbc", "--remove-section=.llvmcmd"])
                .args(["--weaken-symbol=rust_eh_personality", "--enable-deterministic-archives"])
                .arg(target.join(self.triple).join(self.profile).join("libfufcc_runtime.a"))
                .arg(&slim),
        )?;
        fs::read(slim)
    }
}

/// Runs a command, whose messages are shown only if it fails.
pub fn run_quietly(command: &mut Command) -> io::Result<()> {
    let program = command.get_program().display().to_string();
    let output = command
        .output()
        .map_err(|cause| io::Error::other(format!("cannot run `{program}`: {cause}")))?;
    if output.status.success() {
        return Ok(());
    }
    let messages = String::from_utf8_lossy(&output.stderr);
    Err(io::Error::other(format!(
        "`{program}` failed ({})\n{}",
        output.status,
        messages.trim_end()
    )))
}

/// Makes `directory` hold just `files`. Cargo goes by dates, so unchanged files keep theirs.
fn mirror(files: &[(&str, &[u8])], directory: &Path) -> io::Result<()> {
    for path in files_under(directory)? {
        if !files.iter().any(|(name, _)| directory.join(name) == path) {
            fs::remove_file(path)?;
        }
    }
    for &(name, bytes) in files {
        let path = directory.join(name);
        if !fs::read(&path).is_ok_and(|old| old == bytes) {
            fs::create_dir_all(path.parent().unwrap_or(directory))?;
            fs::write(path, bytes)?;
        }
    }
    Ok(())
}

/// The files at any depth, sorted.
pub fn files_under(directory: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(directory)? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(files_under(&path)?);
        } else {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

#[cfg(test)]
mod tests {
    use std::time::SystemTime;

    use super::*;

    #[test]
    fn a_mirror_touches_only_what_changed() {
        let directory = tempfile::tempdir().unwrap();
        let path = |name| directory.path().join(name);
        mirror(&[("a/same", b"1"), ("edited", b"2"), ("a/gone", b"3")], directory.path()).unwrap();
        File::open(path("a/same")).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();

        mirror(&[("a/same", b"1"), ("edited", b"4")], directory.path()).unwrap();
        assert_eq!(files_under(directory.path()).unwrap(), [path("a/same"), path("edited")]);
        assert_eq!(fs::read(path("edited")).unwrap(), b"4");
        assert_eq!(path("a/same").metadata().unwrap().modified().unwrap(), SystemTime::UNIX_EPOCH);
    }
}
