//! The boundary with generated code: the functions that it calls, and how it is called.

use std::ffi::{c_char, c_int};

use clap::Parser;

use super::layout::{Label, TypeId, register};
use super::machine::{Code, Grammar, Machine};
use super::options::RunOptions;
use crate::batch::{run, start};
use crate::image::{Chunks, Image, helpers};

// SAFETY: an image's code and tables were compiled together.
unsafe impl Code for Chunks {
    fn run(&self, machine: &mut Machine, mut label: Label) -> Label {
        let store = machine.store;
        // SAFETY: the labels are this code's; and the helpers reach the machine only through this
        // pointer, while `machine` itself is not used.
        unsafe {
            store.machine().write(std::ptr::from_mut(machine).cast());
            while label.is_block() && store.get(register::FUEL) != 0 {
                label = Label(Chunks::run(*self, store, label.0));
            }
        }
        label
    }
}

/// # Safety
///
/// The image must be an ALE grammar's, from the version of the compiler that this runtime belongs
/// to.
pub unsafe fn load(image: &Image) -> Grammar<'_> {
    let tables = postcard::from_bytes(image.tables()).expect("the compiler wrote these tables");
    Grammar::new(tables, Box::new(image.chunks))
}

/// Parses sentences, one on each line.
#[derive(Parser)]
#[command(name = "parser", version, after_help = AFTER_HELP)]
struct CommandLine {
    #[command(flatten)]
    options: RunOptions,
}

const AFTER_HELP: &str = "\
--root and --query are compiled with the grammar: give them to fufcc.

Example:
  echo 'the dog barks' | PROGRAM";

/// The body of a compiled program's `main`.
///
/// # Safety
///
/// As [`load`]; and the other arguments must be those of `main`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fufcc_ale_main(
    image: &Image,
    count: c_int,
    arguments: *const *const c_char,
) -> c_int {
    // SAFETY: the caller's promise.
    let (CommandLine { options }, grammar) = unsafe { (start(count, arguments), load(image)) };
    run(&options.inputs, |streams| super::program::parse(&grammar, &options, streams)).into()
}

helpers! {
    Narrow fufcc_ale_narrow(machine, cell: u32, wanted: TypeId) machine.narrow(cell, wanted).into();
    Open fufcc_ale_record(machine, cell: u32, wanted: TypeId) machine.open(cell, wanted);
    Unify fufcc_ale_unify(machine, left: u32, right: u32) machine.unify(left, right).into();
    Differ fufcc_ale_differ(machine, left: u32, right: u32) machine.differ(left, right).into();
    Identical fufcc_ale_identical(machine, left: u32, right: u32)
        machine.identical(left, right).into();
    CheckInequations fufcc_ale_check_inequations(machine) machine.check_inequations().into();
    Wake fufcc_ale_wake(machine, next: Label) machine.wake(next).0;
    Backtrack fufcc_ale_backtrack(machine) machine.backtrack().0;
}
