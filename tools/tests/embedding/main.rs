//! Builds libraries with the `fufcc` command, and uses them as the examples do.

#[allow(dead_code)]
#[path = "../support/mod.rs"]
mod support;

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::process::Command;

use fufcc::Runner;
use fufcc_llvm_backend::Target;
use fufcc_llvm_backend::entry::image_symbol;
use support::{names_in, output_of};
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
        let grammar = in_checkout("tools/tests/embedding/probe.fuf");
        output_of(&mut self.fufcc(&grammar, "--emit=staticlib"));
        self.c_program(compiler, "tools/tests/embedding/interface.c", "libprobe.a")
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
    project.check_c_example("cc", "./libtiny.so ./libweather.so");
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

/// The C interface can catch a panic of the runtime only if it passes through generated code.
#[test]
fn a_panic_unwinds_through_generated_code() {
    use fufcc_llvm_backend::{Jit, OptLevel, fuf as backend, objects};
    use fufcc_runtime::fuf::{Realizer, Settings, native::Image};

    struct Weather;
    impl fufcc_frontend::source::FileSystem for Weather {
        fn read(&self, _: &Path) -> std::io::Result<String> {
            Ok(include_str!("../../../examples/weather.fuf").to_owned())
        }
    }
    let (mut sources, passes) = (Default::default(), fufcc_midend::passes::Passes::ALL);
    let files = [std::path::PathBuf::from("weather.fuf")];
    let (program, _) =
        fufcc_frontend::fuf::load(&files, &Default::default(), &Weather, &mut sources);
    let module = fufcc_midend::fuf::compile(&program, &sources, passes).ok().unwrap();
    let code = objects(&backend::Realizer::new(&module), "host".parse().unwrap(), OptLevel::O2);
    let jit = Jit::load(&code.unwrap(), &backend::runtime_symbols()).unwrap();
    // SAFETY: this compiler generated the image, which lives as long as the `Jit`.
    let grammar = unsafe { (*(jit.lookup(&image_symbol("fuf")).unwrap() as *const Image)).load() };
    let mut realizer = Realizer::new(&grammar, Settings::DEFAULT).unwrap();
    realizer.register("look-outside", Box::new(|_, _| panic!("lightning")));
    realizer.read("((cat report) (place === here))").unwrap();
    let panic = catch_unwind(AssertUnwindSafe(|| realizer.solve())).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&"lightning"));
}
