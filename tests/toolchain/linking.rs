//! Links toy programs with the runtime, and runs them.

#[path = "../../llvm-backend/tests/toy/mod.rs"]
mod toy;

use std::{fs, os::unix::fs::symlink, path::Path, process::Command};

use fufcc::{LinkKind, Runner, link};
use fufcc_llvm_backend::{OptLevel, Target, objects};
use fufcc_tests::process::{is_rerun, names_in, output_of, rerun};
use tempfile::tempdir;
use toy::Toy;

const VERSION: &str = env!("CARGO_PKG_VERSION");

const MAIN: &str = r#"
    @format = private constant [7 x i8] c"%d %s\0A\00"
    declare i32 @entry(i32)
    declare ptr @fufcc_version()
    declare i32 @printf(ptr, ...)
    define i32 @main(i32 %argc, ptr %argv) {
      %number = call i32 @entry(i32 %argc)
      %version = call ptr @fufcc_version()
      call i32 (ptr, ...) @printf(ptr @format, i32 %number, ptr %version)
      ret i32 0
    }"#;

const USES_TWO_GRAMMARS: &str = r#"
    #include <stdio.h>
    int triple(int), tenfold(int);
    const char *fufcc_version(void);
    int main(void) { printf("%d %d %s\n", triple(-5), tenfold(-5), fufcc_version()); }"#;

fn program_objects(target: Target, level: OptLevel) -> Vec<Vec<u8>> {
    let mut toy = Toy::arithmetic("entry", 3);
    toy.0.push(MAIN.into());
    objects(&toy, target, level).unwrap()
}

fn check_program(target: Target) {
    let directory = tempdir().unwrap();
    let program = directory.path().join("toy program");
    for level in [OptLevel::O0, OptLevel::O2] {
        link(LinkKind::Exe, &program_objects(target, level), target, &[], &program).unwrap();
        let printed = output_of(Runner::new(target).unwrap().command(&program).arg("second"));
        assert_eq!(printed, format!("13 {VERSION}\n"));
    }
    assert_eq!(names_in(directory.path()), ["toy program"]);

    let elf = output_of(Command::new("readelf").args(["-dS", "-W"]).arg(&program));
    assert!(elf.contains(".symtab") && !elf.contains(".debug_info"), "{elf}");
    assert!(!elf.contains("LLVM") && !elf.contains("libgcc"), "{elf}");
    assert_eq!(elf.contains("NEEDED"), target.is_host(), "{elf}");
}

/// The two grammars use the same names for their parts' symbols.
fn check_two_libraries(kind: LinkKind, target: Target, compiler: &[&str]) {
    let directory = tempdir().unwrap();
    let path = |name: &str| directory.path().join(name);
    let extension = if kind == LinkKind::StaticLib { "a" } else { "so" };
    let libraries = [("triple", 3), ("tenfold", 10)].map(|(entry, factor)| {
        let objects = objects(&Toy::arithmetic(entry, factor), target, OptLevel::O2).unwrap();
        let library = path(&format!("lib{entry}.{extension}"));
        link(kind, &objects, target, &[entry, "fufcc_version"], &library).unwrap();
        library
    });
    fs::write(path("main.c"), USES_TWO_GRAMMARS).unwrap();
    let mut command = Command::new(compiler[0]);
    output_of(
        command
            .args(&compiler[1..])
            .arg(path("main.c"))
            .args(&libraries)
            .args((kind == LinkKind::CDylib).then_some("-Wl,-rpath,$ORIGIN"))
            .arg("-o")
            .arg(path("main")),
    );
    let printed = output_of(&mut Runner::new(target).unwrap().command(&path("main")));
    assert_eq!(printed, format!("22 57 {VERSION}\n"));

    if kind == LinkKind::CDylib {
        let exported = output_of(
            Command::new("nm")
                .args(["--dynamic", "--defined-only", "--just-symbols"])
                .arg(&libraries[0]),
        );
        assert_eq!(exported, "fufcc_version\ntriple\n");
    }
}

#[test]
fn a_host_program_runs() {
    check_program(Target::HOST);
}

#[test]
fn a_powerpc_program_runs_under_qemu() {
    check_program(Target::PowerPc);
}

#[test]
#[ignore = "builds the runtime for two more targets; tools/test runs it"]
fn programs_for_the_64_bit_targets_run_under_qemu() {
    check_program(Target::Aarch64);
    check_program(Target::PowerPc64Le);
}

#[test]
fn two_static_libraries_share_a_process() {
    check_two_libraries(LinkKind::StaticLib, Target::HOST, &["cc"]);
    check_two_libraries(
        LinkKind::StaticLib,
        Target::PowerPc,
        &["powerpc-linux-gnu-gcc", "-static"],
    );
}

#[test]
fn two_shared_libraries_share_a_process() {
    check_two_libraries(LinkKind::CDylib, Target::HOST, &["cc"]);
}

#[test]
fn linking_is_reproducible() {
    let directory = tempdir().unwrap();
    let objects = program_objects(Target::HOST, OptLevel::O2);
    for kind in [LinkKind::Exe, LinkKind::StaticLib, LinkKind::CDylib] {
        let [first, second] = ["first", "second"].map(|name| {
            fs::create_dir_all(directory.path().join(name)).unwrap();
            let out = directory.path().join(name).join("out");
            link(kind, &objects, Target::HOST, &["entry"], &out).unwrap();
            fs::read(out).unwrap()
        });
        assert!(first == second, "{kind:?}");
    }
}

#[test]
fn a_failed_link_says_why_and_keeps_the_old_file() {
    let directory = tempdir().unwrap();
    let out = directory.path().join("out");
    fs::write(&out, "old").unwrap();
    let objects = objects(&Toy(vec![MAIN.into()]), Target::HOST, OptLevel::O0).unwrap();
    for kind in [LinkKind::Exe, LinkKind::CDylib] {
        let error = link(kind, &objects, Target::HOST, &["main"], &out).unwrap_err().to_string();
        assert!(
            error.starts_with("cannot link: `cc` failed") && error.contains("entry"),
            "{error}"
        );
    }
    assert_eq!(fs::read(out).unwrap(), b"old");
}

#[test]
fn a_missing_tool_names_its_package() {
    if !is_rerun() {
        let directory = tempdir().unwrap();
        // A compiler without a C library answers the question for a file with the file's bare name.
        let install = "printf '#!/bin/sh\\necho crt1.o' > compiler; chmod +x compiler; PATH=$PWD";
        symlink("compiler", directory.path().join("powerpc64le-linux-gnu-gcc")).unwrap();
        output_of(&mut rerun(directory.path(), install));
        return;
    }
    let error = |target| link(LinkKind::Exe, &[], target, &[], Path::new("out")).unwrap_err();
    assert_eq!(error(Target::HOST).to_string(), "cannot find `cc`; install the package gcc");
    assert_eq!(
        error(Target::PowerPc).to_string(),
        "cannot find `powerpc-linux-gnu-gcc`; install the package gcc-powerpc-linux-gnu"
    );
    assert_eq!(
        error(Target::PowerPc64Le).to_string(),
        "`powerpc64le-linux-gnu-gcc` has no C library; install the package libc6-dev-ppc64el-cross"
    );
    assert_eq!(
        Runner::new(Target::PowerPc).err().unwrap().to_string(),
        "cannot find `qemu-ppc`; install the package qemu-user"
    );
}
