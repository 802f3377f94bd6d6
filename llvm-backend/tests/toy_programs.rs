//! The language-independent back end, driven by a toy generator.

mod toy;

use fufcc_llvm_backend::{Emit, Jit, OptLevel, Target, emit, objects};
use toy::Toy;

fn text(toy: &Toy, kind: Emit, target: Target, level: OptLevel) -> String {
    String::from_utf8(emit(toy, kind, target, level).unwrap()).unwrap()
}

fn load(toy: &Toy, runtime: &[(&str, usize)]) -> Jit {
    Jit::load(&objects(toy, Target::HOST, OptLevel::O2).unwrap(), runtime).unwrap()
}

fn call_entry(jit: &Jit, argument: i32) -> i32 {
    let address = jit.lookup("entry").unwrap();
    // SAFETY: every toy here defines `int entry(int)`, and `jit` outlives the call.
    let entry = unsafe { std::mem::transmute::<usize, extern "C" fn(i32) -> i32>(address) };
    entry(argument)
}

#[test]
fn targets_and_levels_are_read_by_name() {
    for target in Target::ALL {
        assert_eq!(target.triple().parse(), Ok(target));
    }
    assert_eq!("host".parse(), Ok(Target::HOST));
    assert_eq!(
        "sparc".parse::<Target>().unwrap_err().to_string(),
        "unknown target `sparc`; the supported targets are host, x86_64-unknown-linux-gnu, \
         aarch64-unknown-linux-gnu, powerpc-unknown-linux-gnu, powerpc64le-unknown-linux-gnu"
    );
    assert_eq!(["0", "1", "2", "3"].map(|digit| digit.parse::<OptLevel>().unwrap()), OptLevel::ALL);
    assert!("s".parse::<OptLevel>().unwrap_err().to_string().contains("use 0, 1, 2 or 3"));
}

#[test]
fn objects_are_for_their_target_and_reproducible() {
    let toy = Toy::arithmetic("entry", 3);
    for (target, elf_machine) in Target::ALL.into_iter().zip([62, 183, 20, 21]) {
        for level in OptLevel::ALL {
            let mut files = objects(&toy, target, level).unwrap();
            assert_eq!(files.len(), 3);
            assert_eq!(files, objects(&toy, target, level).unwrap());
            files.push(emit(&toy, Emit::Obj, target, level).unwrap());
            for file in files {
                assert_eq!(&file[..4], b"\x7fELF");
                assert_eq!(u32::from(file[4]) * 4, target.pointer_bytes());
                assert_eq!(file[18 + usize::from(target.is_big_endian())], elf_machine);
            }
        }
    }
}

#[test]
fn emitted_text_holds_every_part() {
    let toy = Toy::arithmetic("entry", 3);
    for target in Target::ALL {
        let ir = text(&toy, Emit::LlvmIr, target, OptLevel::O0);
        assert!(ir.contains(&format!("target triple = \"{target}\"")), "{ir}");
        assert!(ir.contains("define i32 @entry("), "{ir}");
        assert!(ir.contains("define internal i32 @finish("), "{ir}");
        let asm = text(&toy, Emit::Asm, target, OptLevel::O2);
        assert!(asm.contains("\nentry:") && asm.contains("\nfinish:"), "{asm}");
        assert!(!asm.contains('\0') && !ir.contains('\0'));
        let bitcode = emit(&toy, Emit::LlvmBc, target, OptLevel::O2).unwrap();
        assert!(bitcode.starts_with(b"BC\xc0\xde"));
        assert_eq!(bitcode.len() % 4, 0, "LLVM reads only whole words");
    }
}

#[test]
fn the_level_decides_whether_passes_run() {
    let toy = Toy(vec!["define i32 @five() {\n%sum = add i32 2, 3\nret i32 %sum\n}".into()]);
    for level in OptLevel::ALL {
        let folded = text(&toy, Emit::LlvmIr, Target::HOST, level).contains("ret i32 5");
        assert_eq!(folded, level > OptLevel::O0);
    }
}

#[test]
#[cfg(debug_assertions)]
fn invalid_ir_is_an_error() {
    let circular = "define i32 @f() {\n%x = add i32 %x, 1\nret i32 %x\n}";
    let toy = Toy(vec![String::new(), circular.into()]);
    let error = objects(&toy, Target::HOST, OptLevel::O0).unwrap_err().to_string();
    assert!(error.starts_with("cannot compile the invalid IR of part 1: "), "{error}");
}

#[test]
fn loaded_code_runs_at_every_level() {
    let toy = Toy::arithmetic("entry", 3);
    for level in OptLevel::ALL {
        let parts = objects(&toy, Target::HOST, level).unwrap();
        let whole = vec![emit(&toy, Emit::Obj, Target::HOST, level).unwrap()];
        for files in [parts, whole] {
            assert_eq!(call_entry(&Jit::load(&files, &[]).unwrap(), -5), 22);
        }
    }
}

/// This executable and the C library lie terabytes apart, so one of them is out of a branch's reach.
#[test]
fn loaded_code_calls_the_runtime_and_the_c_library() {
    extern "C" fn double(x: i32) -> i32 {
        2 * x
    }
    let toy = Toy(vec![
        "declare i32 @double(i32)
         declare ptr @memset(ptr, i32, i64) nobuiltin
         define i32 @entry(i32 %byte) {
           %cell = alloca i32
           call ptr @memset(ptr %cell, i32 %byte, i64 4)
           %word = load i32, ptr %cell
           %result = call i32 @double(i32 %word)
           ret i32 %result
         }"
        .into(),
    ]);
    let jit = load(&toy, &[("double", double as *const () as usize)]);
    assert_eq!(call_entry(&jit, 3), 0x0606_0606);
}

#[test]
fn a_missing_symbol_is_an_error() {
    let caller = "declare void @absent()\ndefine void @entry() {\ncall void @absent()\nret void\n}";
    let jit = load(&Toy(vec![caller.into()]), &[]);
    for (name, missing) in [("entry", "absent"), ("other", "other")] {
        let error = jit.lookup(name).unwrap_err().to_string();
        assert_eq!(error, format!("cannot load `{name}`: Symbols not found: [ {missing} ]"));
    }
}

#[test]
fn what_is_not_an_object_file_is_an_error() {
    let error = Jit::load(&[b"text".to_vec()], &[]).err().unwrap().to_string();
    assert!(error.starts_with("cannot load the compiled code: "), "{error}");
}
