//! Output appears whole or not at all, and nothing temporary stays.

use std::{
    fs,
    os::unix::{
        fs::{FileTypeExt, symlink},
        process::ExitStatusExt,
    },
    path::Path,
    process::{self, Command},
    thread,
    time::Duration,
};

use fufcc::{Scratch, write_output};
use fufcc_tests::process::{is_rerun, names_in, output_of, rerun};
use tempfile::tempdir;

#[test]
fn a_symbolic_link_is_followed_and_kept() {
    let directory = tempdir().unwrap();
    let path = |name| directory.path().join(name);
    symlink("file", path("link")).unwrap();
    for contents in ["made through a dangling link", "replaced"] {
        write_output(&path("link"), contents.as_bytes()).unwrap();
        assert_eq!(fs::read_to_string(path("file")).unwrap(), contents);
    }
    assert!(path("link").is_symlink());
    assert_eq!(names_in(directory.path()), ["file", "link"]);
}

#[test]
fn a_bad_destination_is_named_with_its_cause() {
    let directory = tempdir().unwrap();
    let path = |name| directory.path().join(name);
    symlink("loop", path("loop")).unwrap();
    for (name, cause) in [
        ("absent/out", "No such file or directory"),
        (".", "Is a directory"),
        ("loop", "Too many levels of symbolic links"),
    ] {
        let error = write_output(&path(name), b"text").unwrap_err().to_string();
        let expected = format!("cannot write {}: {cause}", path(name).display());
        assert!(error.starts_with(&expected), "{error}");
    }
    assert_eq!(names_in(directory.path()), ["loop"]);
}

#[test]
fn a_fifo_is_written_to_and_kept() {
    let directory = tempdir().unwrap();
    let fifo = directory.path().join("fifo");
    output_of(Command::new("mkfifo").arg(&fifo));
    thread::scope(|scope| {
        scope.spawn(|| write_output(&fifo, b"text").unwrap());
        assert_eq!(fs::read(&fifo).unwrap(), b"text");
    });
    assert!(fifo.metadata().unwrap().file_type().is_fifo());
}

#[test]
fn standard_output_keeps_what_a_redirected_file_holds() {
    if is_rerun() {
        write_output(Path::new("/dev/stdout"), b"last").unwrap();
        process::exit(0);
    }
    let directory = tempdir().unwrap();
    output_of(&mut rerun(directory.path(), "exec > log; echo first"));
    let log = fs::read_to_string(directory.path().join("log")).unwrap();
    assert!(log.starts_with("first\n") && log.ends_with("last"), "{log}");
}

#[test]
fn a_write_that_runs_out_of_room_keeps_the_old_file() {
    if is_rerun() {
        let error = write_output(Path::new("out"), &[0; 1 << 16]).unwrap_err().to_string();
        assert!(error.starts_with("cannot write out: File too large"), "{error}");
        return;
    }
    let directory = tempdir().unwrap();
    output_of(&mut rerun(directory.path(), "echo old > out; ulimit -f 1"));
    assert_eq!(fs::read(directory.path().join("out")).unwrap(), b"old\n");
    assert_eq!(names_in(directory.path()), ["out"]);
}

#[test]
fn a_signal_removes_scratch_directories_unless_it_is_ignored() {
    if is_rerun() {
        let scratch = Scratch::new().unwrap();
        fs::write(scratch.path().join("draft"), "half").unwrap();
        assert_eq!(names_in(Path::new(".")).len(), 1);
        for signal in [libc::SIGHUP, libc::SIGTERM] {
            signal_hook::low_level::raise(signal).unwrap();
        }
        thread::sleep(Duration::from_secs(30));
        return;
    }
    let directory = tempdir().unwrap();
    let ended = rerun(directory.path(), "trap '' HUP; export TMPDIR=$PWD").output().unwrap();
    assert_eq!(ended.status.signal(), Some(libc::SIGTERM));
    assert_eq!(names_in(directory.path()), [""; 0]);
}
