//! Builds the runtime archive with cargo. The build script shares this file.

use std::{
    collections::BTreeSet,
    fs::{self, File},
    io,
    path::{Path, PathBuf},
    process::Command,
};

/// The names of the runtime's own symbols. An archive exports no others.
const PREFIXES: [&str; 4] = ["fufcc_", "fuf_", "patti_", "ale_"];

pub struct Build<'a> {
    /// Kept between builds, so that cargo rebuilds only what has changed.
    pub directory: &'a Path,
    pub triple: &'a str,
    pub profile: &'a str,
    /// Makes a `cargo` command that is ready for a subcommand.
    pub cargo: &'a dyn Fn() -> Command,
    /// That of the `rustc` that this cargo runs.
    pub sysroot: &'a Path,
    /// What stands before `ld`, `nm` and their kin in the names of the target's binutils.
    /// WebAssembly has none, and its archive is never linked with another Rust.
    pub binutils: Option<&'a str>,
}

impl Build<'_> {
    /// The archive that cargo makes from `files`, the names and contents of a workspace.
    pub fn run(&self, files: &[(&str, &[u8])]) -> io::Result<Vec<u8>> {
        let directory = std::path::absolute(self.directory)?;
        let (sources, target) = (directory.join("sources"), directory.join("target"));
        fs::create_dir_all(&sources)?;
        let lock = File::create(directory.join("lock"))?;
        lock.lock()?;

        mirror(files, &sources)?;
        run_quietly(
            (self.cargo)()
                .args(["rustc", "--quiet", "--package=fufcc-runtime", "--lib"])
                .args(["--target", self.triple, "--profile", self.profile])
                .args(self.binutils.is_none().then_some("--features=javascript"))
                .args(["--crate-type=staticlib", "--", "--cfg=fufcc_archive"])
                // Its loops are short, and its hot paths say what to inline. More would only make
                // every library larger.
                .args(["-Cno-vectorize-loops", "-Cllvm-args=-unroll-runtime=false"])
                .args(["-Cllvm-args=-align-loops=1", "-Cllvm-args=-inline-threshold=150"])
                .current_dir(&sources)
                .env("CARGO_TARGET_DIR", &target)
                .env("CARGO_BUILD_BUILD_DIR", &target)
                // Flags meant for other code, such as a CPU or coverage, must not reach the archive.
                .env("CARGO_ENCODED_RUSTFLAGS", self.path_flags(&sources)?.join("\x1f"))
                .env_remove("CARGO_INCREMENTAL")
                .env_remove("RUSTC_WORKSPACE_WRAPPER"),
        )?;
        let built = target.join(self.triple).join(self.profile).join("libfufcc_runtime.a");
        match self.binutils {
            Some(binutils) => Self::enclose(binutils, &built, &directory),
            None => fs::read(built),
        }
    }

    /// A panic's message names its source file. These flags keep this machine's folders out of it.
    fn path_flags(&self, sources: &Path) -> io::Result<Vec<String>> {
        let metadata = run_quietly(
            (self.cargo)()
                .args([
                    "metadata",
                    "--quiet",
                    "--format-version=1",
                    "--filter-platform",
                    self.triple,
                ])
                .current_dir(sources),
        )?;
        let manifests = metadata.split("\"manifest_path\":\"").skip(1);
        let crates = manifests.filter_map(|rest| Path::new(rest.split('"').next()?).parent());
        let library = self.sysroot.join("lib/rustlib/src/rust");
        let folders: BTreeSet<_> = crates
            .filter_map(|folder| Some((folder.parent()?.to_owned(), "crates")))
            .chain(library.canonicalize().map(|real| (real, "rust")))
            .chain([(library, "rust")])
            .collect();
        let flag =
            |(from, to): (PathBuf, _)| format!("--remap-path-prefix={}={to}", from.display());
        Ok(folders.into_iter().map(flag).collect())
    }

    /// Joins the members of `archive` in one object whose only global symbols are ours, so that
    /// its Rust library cannot clash with that of a program which links it.
    fn enclose(binutils: &str, archive: &Path, directory: &Path) -> io::Result<Vec<u8>> {
        let tool = |name| {
            let mut command = Command::new(format!("{binutils}{name}"));
            command.current_dir(directory);
            command
        };
        // The bitcode of `std` upsets the binutils' plugins of other LLVM versions.
        run_quietly(
            tool("objcopy")
                .args(["--strip-debug", "--remove-section=.llvmbc", "--remove-section=.llvmcmd"])
                .args([archive, "plain.a".as_ref()]),
        )?;
        let symbols = run_quietly(tool("nm").args(["-Pg", "--defined-only", "plain.a"]))?;
        let names = symbols.lines().filter_map(|line| Some(line.split_once(' ')?.0));
        let is_ours = |name: &&str| PREFIXES.iter().any(|prefix| name.starts_with(prefix));
        let ours: BTreeSet<_> =
            names.filter(|name| !name.ends_with("]:")).filter(is_ours).collect();
        run_quietly(
            tool("ld")
                .args(["--relocatable", "--gc-sections", "--force-group-allocation"])
                .args(ours.iter().map(|name| format!("--undefined={name}")))
                .args(["plain.a", "-o", "runtime.o"]),
        )?;
        let kept = ours.iter().map(|name| format!("--keep-global-symbol={name}"));
        run_quietly(tool("objcopy").args(kept).arg("runtime.o"))?;
        let enclosed = directory.join("runtime.a");
        fs::write(&enclosed, "!<arch>\n")?;
        run_quietly(tool("ar").args(["rsD", "runtime.a", "runtime.o"]))?;
        fs::read(enclosed)
    }
}

/// Runs a command, and returns its output. Its messages are shown only if it fails.
pub fn run_quietly(command: &mut Command) -> io::Result<String> {
    let program = command.get_program().display().to_string();
    let output = command
        .output()
        .map_err(|cause| io::Error::other(format!("cannot run `{program}`: {cause}")))?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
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
