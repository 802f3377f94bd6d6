//! Runs a test in a process of its own, where it can have another environment, or die.

use std::{env, path::Path, process::Command};

const DIRECTORY: &str = "FUFCC_TEST_DIRECTORY";

/// A command that runs the current test again in `directory`, after the shell command `prepare`.
pub fn rerun(directory: &Path, prepare: &str) -> Command {
    let mut command = Command::new("/bin/sh");
    command
        .args(["-c", &format!("{prepare}\nexec \"$@\""), "sh"])
        .arg(env::current_exe().unwrap())
        .args(["--exact", std::thread::current().name().unwrap()])
        .current_dir(directory)
        .env(DIRECTORY, directory);
    command
}

pub fn is_rerun() -> bool {
    env::var_os(DIRECTORY).is_some()
}

/// The standard output of a command that must succeed.
pub fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{command:?}: {}\n{out}{err}", output.status);
    out.into_owned()
}

pub fn names_in(directory: &Path) -> Vec<String> {
    let name = |entry: std::fs::DirEntry| entry.file_name().into_string().unwrap();
    let mut names: Vec<_> = directory.read_dir().unwrap().flatten().map(name).collect();
    names.sort();
    names
}
