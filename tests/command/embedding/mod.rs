//! Builds libraries with the `fufcc` command, and uses them as the examples do.

use std::fs;
use std::path::Path;
use std::process::Command;

use fufcc::Runner;
use fufcc_driver::Target;
use fufcc_tests::process::{names_in, output_of};
use tempfile::TempDir;

const FUFCC: &str = env!("CARGO_BIN_EXE_fufcc");
const EXPECTED: &str = include_str!("../../../examples/expected.txt");
const POWERPC_GCC: &str = "powerpc-linux-gnu-gcc -static";

fn in_checkout(path: &str) -> String {
    format!("{}/../{path}", env!("CARGO_MANIFEST_DIR"))
}

struct Project {
    folder: TempDir,
    target: Target,
}

impl Project {
    fn new(target: Target) -> Self {
        Self { folder: tempfile::tempdir().unwrap(), target }
    }

    fn host() -> Self {
        Self::new("host".parse().unwrap())
    }

    fn command(&self, words: &str) -> Command {
        let mut words = words.split(' ');
        let mut command = Command::new(words.next().unwrap());
        command.args(words).current_dir(&self.folder);
        command
    }

    fn fufcc(&self, first: &str, options: &str) -> Command {
        let mut command = Command::new(FUFCC);
        command.arg(first).args(options.split(' ')).args(["--target", self.target.triple()]);
        command.current_dir(&self.folder);
        command
    }

    fn with_examples(self, options: &str) -> Self {
        output_of(&mut self.fufcc("std:tiny", options));
        output_of(&mut self.fufcc(&in_checkout("examples/weather.fuf"), options));
        self
    }

    /// Compiles `source` to the program `main`, and gives the command that runs it.
    fn c_program(&self, compiler: &str, source: &str, libraries: &str) -> Command {
        let flags = "-std=c99 -pedantic -Wall -Wextra -Werror -I. -pthread -o main";
        let mut compile = self.command(&format!("{compiler} {flags}"));
        output_of(compile.arg(in_checkout(source)).args(libraries.split(' ')).arg("-lm"));
        let mut command = Runner::new(self.target).unwrap().command(Path::new("main"));
        command.current_dir(&self.folder);
        command
    }

    fn check_c_example(&self, compiler: &str, libraries: &str) {
        let mut program = self.c_program(compiler, "examples/c/realize.c", libraries);
        assert_eq!(output_of(&mut program), EXPECTED);
    }

    fn interface_test(&self, compiler: &str) -> Command {
        let grammar = in_checkout("tests/command/embedding/probe.fuf");
        output_of(&mut self.fufcc(&grammar, "--emit=staticlib"));
        self.c_program(compiler, "tests/command/embedding/interface.c", "libprobe.a")
    }

    fn valgrind(&self) -> String {
        let strict = "--leak-check=full --errors-for-leak-kinds=all --error-exitcode=1";
        output_of(&mut self.command(&format!("valgrind --quiet {strict} ./main")))
    }
}

#[test]
fn the_interface_keeps_its_promises_with_no_leak_and_no_invalid_access() {
    let project = Project::host();
    assert_eq!(output_of(&mut project.interface_test("cc")), "");
    assert_eq!(project.valgrind(), "");
}

#[test]
fn the_c_example_links_two_static_libraries() {
    let project = Project::host().with_examples("--emit=staticlib");
    assert_eq!(
        names_in(project.folder.path()),
        ["libtiny.a", "libweather.a", "tiny.h", "weather.h"]
    );
    project.check_c_example("cc", "libtiny.a libweather.a");
    assert_eq!(project.valgrind(), EXPECTED);
}

#[test]
fn the_c_and_python_examples_load_two_shared_libraries() {
    let project = Project::host().with_examples("--emit=cdylib");
    project.check_c_example("cc", "-L. -ltiny -lweather -Wl,-rpath,$ORIGIN");
    let script = in_checkout("examples/python/realize.py");
    assert_eq!(output_of(project.command("python3 -B").arg(script)), EXPECTED);
}

#[test]
fn objects_link_with_the_runtime_and_headers_come_alone() {
    let project = Project::host().with_examples("--emit=obj");
    output_of(&mut project.fufcc("runtime", "-o libfufcc.a"));
    output_of(&mut project.fufcc("std:tiny", "--emit=header -o tiny.h"));
    let header = output_of(&mut project.fufcc("std:tiny", "--emit=header --name weather"));
    fs::write(project.folder.path().join("weather.h"), header).unwrap();
    project.check_c_example("cc", "tiny.o weather.o libfufcc.a");
}

#[test]
fn the_rust_example_runs() {
    let project = Project::host();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--quiet", "--locked"]).current_dir(in_checkout("examples/rust"));
    cargo.env("FUFCC", FUFCC).env("CARGO_TARGET_DIR", project.folder.path());
    assert_eq!(output_of(&mut cargo), EXPECTED);
}

#[test]
fn powerpc_has_the_same_interface() {
    let project = Project::new(Target::PowerPc).with_examples("--emit=staticlib");
    project.check_c_example(POWERPC_GCC, "libtiny.a libweather.a");
    assert_eq!(output_of(&mut project.interface_test(POWERPC_GCC)), "");
}

#[test]
#[ignore = "builds the runtime for two more targets; tools/test runs it"]
fn aarch64_and_powerpc64le_run_grammars_and_have_the_same_interface() {
    for (target, system) in [(Target::Aarch64, "aarch64"), (Target::PowerPc64Le, "powerpc64le")] {
        let project = Project::new(target);
        assert!(output_of(&mut project.fufcc("test", "std:tiny")).ends_with(" passed, 0 failed\n"));
        let compiler = format!("{system}-linux-gnu-gcc -static");
        assert_eq!(output_of(&mut project.interface_test(&compiler)), "");
    }
}

#[test]
fn a_library_is_named_after_its_output_and_spares_the_users_header() {
    let project = Project::host();
    output_of(&mut project.fufcc("std:tiny", "--emit=cdylib -o libmy-words.so.1"));
    let symbols = output_of(&mut project.command("nm -D --defined-only -j libmy-words.so.1"));
    let others: Vec<_> = symbols.lines().filter(|name| !name.starts_with("fuf")).collect();
    assert_eq!(others, ["my_words_grammar"]);

    fs::write(project.folder.path().join("tiny.h"), "mine").unwrap();
    for (options, message) in
        [("--emit=cdylib", "would overwrite tiny.h"), ("--emit=cdylib --name 2x", "a letter")]
    {
        let refusal = project.fufcc("std:tiny", options).output().unwrap();
        assert_eq!(refusal.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&refusal.stderr).contains(message), "{refusal:?}");
    }
    assert_eq!(names_in(project.folder.path()), ["libmy-words.so.1", "my_words.h", "tiny.h"]);
}

#[test]
fn an_archive_exports_only_what_is_ours() {
    let project = Project::host();
    output_of(&mut project.fufcc("std:tiny", "--emit=staticlib"));
    let symbols = output_of(&mut project.command("nm --extern-only --defined-only -j libtiny.a"));
    let is_runtime_s =
        |name: &str| ["fufcc_", "fuf_", "patti_", "ale_"].iter().any(|it| name.starts_with(it));
    let names = symbols.lines().filter(|line| !line.is_empty() && !line.ends_with(':'));
    assert_eq!(names.filter(|name| !is_runtime_s(name)).collect::<Vec<_>>(), ["tiny_grammar"]);
}

#[test]
fn a_shared_library_is_small_and_has_a_soname() {
    let project = Project::host();
    for (options, file, soname) in [
        ("--emit=cdylib", "libtiny.so", "libtiny.so"),
        ("--emit=cdylib -o ./liba,b.so.2", "liba,b.so.2", "liba,b.so.2"),
    ] {
        output_of(&mut project.fufcc("std:tiny", options));
        let dynamic = output_of(&mut project.command(&format!("readelf --dynamic {file}")));
        assert!(
            dynamic.contains("(SONAME)") && dynamic.contains(&format!("[{soname}]")),
            "{dynamic}"
        );
    }
    output_of(&mut project.command("strip libtiny.so"));
    let size = project.folder.path().join("libtiny.so").metadata().unwrap().len();
    assert!(size < 800 << 10, "{} KiB", size >> 10);
}

#[test]
fn the_page_s_way_from_ir_to_a_program_holds() {
    let page = include_str!("../../../docs/embedding.md");
    let block =
        |language: &'static str| page.split("```").filter_map(move |it| it.strip_prefix(language));
    let recipes: Vec<_> = block("sh\n").filter(|script| script.contains("llc-22")).collect();
    assert_eq!(recipes.len(), 2);
    for recipe in recipes {
        let project = Project::host();
        fs::write(project.folder.path().join("hello.c"), block("c\n").next().unwrap()).unwrap();
        let folder = Path::new(FUFCC).parent().unwrap().display();
        let mut shell = project.command("sh -ec");
        assert_eq!(output_of(shell.arg(format!("PATH={folder}:$PATH\n{recipe}"))), "Ada sings.\n");
    }
}
