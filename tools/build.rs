//! Embeds the host's runtime archive, and the sources from which to build another target's.

#[path = "src/runtime/package.rs"]
mod package;

use std::{
    env,
    error::Error,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use toml::Table;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The host's runtime always has this profile, so that the tests link what users do.
const RELEASED: &str = "runtime";

fn main() -> Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    // Another target's runtime is built on first use, which a dev build keeps quick.
    let profile = if env::var("PROFILE")? == "release" { RELEASED } else { "runtime-dev" };
    println!("cargo::rustc-env=FUFCC_CROSS_PROFILE={profile}");

    // Clippy makes no program, and cargo runs this again for a build that does.
    println!("cargo::rerun-if-env-changed=CLIPPY_ARGS");
    let is_needed =
        env::var_os("CARGO_FEATURE_LLVM").is_some() && env::var_os("CLIPPY_ARGS").is_none();
    let (files, archive) = if is_needed {
        let files = runtime_workspace()?;
        let archive = build_archive(&files, &out)?;
        (files, archive)
    } else {
        Default::default()
    };

    let entry =
        |(name, bytes): &(String, Vec<u8>)| format!("({name:?}, b\"{}\")", bytes.escape_ascii());
    let entries: Vec<_> = files.iter().map(entry).collect();
    fs::write(out.join("runtime_sources.rs"), format!("&[{}]", entries.join(",\n")))?;
    Ok(fs::write(out.join("runtime.a"), archive)?)
}

fn build_archive(files: &[(String, Vec<u8>)], out: &Path) -> Result<Vec<u8>> {
    // `OUT_DIR` changes with features and flags; the profile's directory above it stays.
    let shared = out.ancestors().find(|directory| directory.ends_with("build"));
    let cargo = env::var("CARGO")?;
    let sysroot = package::run_quietly(Command::new(env::var("RUSTC")?).arg("--print=sysroot"))?;
    let build = package::Build {
        directory: &shared.unwrap_or(out).join("fufcc-runtime-archive"),
        triple: &env::var("TARGET")?,
        profile: RELEASED,
        cargo: &|| Command::new(&cargo),
        sysroot: sysroot.trim_end().as_ref(),
        binutils: Some(""),
    };
    let files: Vec<_> = files.iter().map(|(name, bytes)| (name.as_str(), &bytes[..])).collect();
    Ok(build.run(&files).map_err(|error| {
        eprintln!("{error}");
        "cannot build the runtime archive"
    })?)
}

/// The files of a workspace whose only member is the runtime, without its tests.
fn runtime_workspace() -> Result<Vec<(String, Vec<u8>)>> {
    for input in ["Cargo.toml", "Cargo.lock", "runtime"] {
        println!("cargo::rerun-if-changed=../{input}");
    }
    let mut root: Table = fs::read_to_string("../Cargo.toml")?.parse()?;
    let workspace = root["workspace"].as_table_mut().ok_or("no workspace in the root manifest")?;
    workspace.remove("default-members");
    workspace.insert("members".into(), vec!["runtime"].into());

    let mut manifest: Table = fs::read_to_string("../runtime/Cargo.toml")?.parse()?;
    manifest.retain(|key, _| !["dev-dependencies", "test", "bench", "example"].contains(&key));

    let mut files = vec![
        ("Cargo.toml".into(), root.to_string().into_bytes()),
        ("Cargo.lock".into(), fs::read("../Cargo.lock")?),
        ("runtime/Cargo.toml".into(), manifest.to_string().into_bytes()),
    ];
    let left_out = ["Cargo.toml", "tests", "benches", "examples"];
    for path in package::files_under(Path::new("../runtime"))? {
        let name = path.strip_prefix("..")?;
        let hidden = name.iter().any(|part| part.as_encoded_bytes().starts_with(b"."));
        if !hidden && !left_out.iter().any(|top| name.starts_with(Path::new("runtime").join(top))) {
            files.push((name.display().to_string(), fs::read(&path)?));
        }
    }
    Ok(files)
}
