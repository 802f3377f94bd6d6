//! Where `-o` writes, and what IR and assembly hold.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

use fufcc_tests::process::names_in;
use fufcc_tests::sandbox::{Feed, POWERPC};

use crate::sandbox;

#[test]
fn a_dash_is_standard_output_for_every_product() {
    let sandbox = sandbox();
    for (kind, start) in [
        ("exe", "\x7fELF"),
        ("staticlib", "!<arch>"),
        ("cdylib", "\x7fELF"),
        ("obj", "\x7fELF"),
        ("llvm-bc", "BC"),
        ("llvm-ir", "; ModuleID"),
        ("header", "/* Generated"),
        ("tree", "attributes"),
    ] {
        let output = sandbox.fufcc(&format!("std:tiny --emit={kind} -o -")).feed("").expect(0);
        assert!(output.starts_with(start), "{kind}");
    }
    assert_eq!(names_in(&sandbox.path("")), [""; 0]);
}

#[test]
fn a_stream_never_names_the_library() {
    let sandbox = sandbox();
    for stream in ["-", "/dev/stdout", "/dev/fd/1"] {
        for kind in ["header", "obj", "llvm-bc", "staticlib", "cdylib"] {
            let arguments = format!("std:tiny --emit={kind} -o {stream}");
            let output = sandbox.fufcc(&arguments).feed("").expect(0);
            assert!(output.contains("tiny_grammar"), "{arguments}");
            assert_eq!(output.contains("libtiny.so\0"), kind == "cdylib", "{arguments}");
        }
    }
}

#[test]
fn a_replaced_file_keeps_its_permissions_and_a_program_can_run() {
    let sandbox = sandbox().with("out", "old");
    for (kind, before, after) in [
        ("obj", 0o600, 0o600),
        ("tree", 0o664, 0o664),
        ("exe", 0o710, 0o710),
        ("exe", 0o640, 0o750),
    ] {
        fs::set_permissions(sandbox.path("out"), Permissions::from_mode(before)).unwrap();
        sandbox.fufcc(&format!("std:tiny --emit={kind} -o out")).feed("").expect(0);
        assert_eq!(
            sandbox.path("out").metadata().unwrap().permissions().mode() & 0o777,
            after,
            "{kind}"
        );
    }
}

#[test]
fn the_four_forms_hold_one_module() {
    for (grammar, target) in [("tiny", POWERPC), ("noun-groups", ""), ("typed-english", "")] {
        let sandbox = sandbox();
        for (kind, file) in
            [("llvm-ir", "g.ll"), ("llvm-bc", "g.bc"), ("asm", "g.s"), ("obj", "g.o")]
        {
            let arguments = format!("std:{grammar} --name=g --emit={kind} -o {file} {target}");
            sandbox.fufcc(&arguments).feed("").expect(0);
        }
        let run = |program, arguments: &str| sandbox.command(program, arguments).feed("").expect(0);
        let [assembly, ir] =
            ["g.s", "g.ll"].map(|file| fs::read_to_string(sandbox.path(file)).unwrap());
        let definitions = |ir: &str| {
            ir.lines()
                .filter(|line| !line.starts_with(';'))
                .map(|line| line.split(" ; preds").next().unwrap().to_owned())
                .collect::<Vec<_>>()
        };
        assert!(definitions(&run("llvm-dis-22", "g.bc -o -")) == definitions(&ir), "{grammar}");
        assert!(assembly.contains("g_grammar:"), "{grammar}");
        assert_eq!(ir.contains("\"+secure-plt\""), target == POWERPC);

        run("llc-22", "-relocation-model=pic -filetype=obj g.bc -o llc.o");
        let symbols =
            |file: &str| run("llvm-nm-22", &format!("--extern-only --format=just-symbols {file}"));
        assert_eq!(symbols("llc.o"), symbols("g.o"));
        assert_eq!(run("llvm-nm-22", "--extern-only --defined-only -j g.o"), "g_grammar\n");
    }
}

#[test]
fn every_call_extends_its_words_as_its_callee_does() {
    for grammar in ["std:tiny", "std:german-np", "std:typed-english"] {
        let options = "-O0 --emit=llvm-ir --target=powerpc64le-unknown-linux-gnu";
        let ir = sandbox().fufcc(grammar).args(options.split(' ')).feed("").expect(0);
        let is_signature =
            |line: &&str| ["call ", "define ", "declare "].iter().any(|it| line.contains(it));
        let lines: Vec<_> = ir
            .lines()
            .filter(is_signature)
            .filter(|it| !it.contains("@llvm.") && !it.starts_with('@'))
            .collect();
        assert!(lines.iter().any(|line| line.contains("call ")), "{grammar}");
        for line in lines {
            assert_eq!(line.matches("i32 ").count(), line.matches("zeroext").count(), "{line}");
        }
    }
}
