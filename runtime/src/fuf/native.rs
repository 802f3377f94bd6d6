//! The boundary with generated code: the functions that it calls, and how it is called.

use std::ffi::{c_char, c_int};

use clap::Parser;

use super::control::Primitive;
use super::grammar::{Code, Grammar};
use super::machine::Machine;
use super::options::RunOptions;
use super::tables::Tables;
use super::value::{AtomId, AttrId, Label, RouteId, Row, SiteId, Slot, Value};
use crate::batch::{run, start};
pub use crate::image::Image;
use crate::image::{Chunks, helpers};

// SAFETY: an image's code and tables were compiled together.
unsafe impl Code for Chunks {
    fn run(&self, machine: &mut Machine, mut label: Label) -> Label {
        let store = machine.store;
        // SAFETY: the tables cover every label; and the helpers reach the machine only through
        // this pointer, while `machine` itself is not used.
        unsafe {
            store.machine().write(std::ptr::from_mut(machine).cast());
            while label.is_block() {
                label = Label(Chunks::run(*self, store, label.0));
            }
        }
        label
    }
}

impl Image {
    /// # Safety
    ///
    /// The image must be a FUF grammar's, compiled by this runtime's own release.
    pub unsafe fn load(&self) -> Grammar<'_> {
        let tables = Tables::from_bytes(self.tables()).expect("the compiler wrote these tables");
        Grammar::new(tables, Box::new(self.chunks))
    }
}

const EXAMPLES: &str = r#"Examples:
  echo '((cat clause) …)' | PROGRAM
  echo '{"cat": "clause", …}' | PROGRAM
  PROGRAM -i inputs.jsonl --output=json --jobs=4"#;

/// Turns functional descriptions into sentences, one line for each.
#[derive(Parser)]
#[command(name = "realizer", version, after_help = EXAMPLES)]
struct CommandLine {
    #[command(flatten)]
    options: RunOptions,
}

/// The body of a compiled program's `main`.
///
/// # Safety
///
/// As [`Image::load`]; and the other arguments must be those of `main`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fufcc_fuf_main(
    image: &Image,
    count: c_int,
    arguments: *const *const c_char,
) -> c_int {
    // SAFETY: the caller's promise.
    let (CommandLine { options }, grammar) = unsafe { (start(count, arguments), image.load()) };
    run(&options.inputs, |streams| super::program::realize(&grammar, &options, streams)).into()
}

/// What [`Helper::Apply`] returns for an error. No cell ever holds it.
pub const APPLY_ERROR: Value = AtomId::KEY_UNBOUND.value();

helpers! {
    Origin fufcc_origin(machine, route: RouteId) machine.origin(route).0;
    Enter fufcc_enter(machine, row: Row, attr: AttrId) machine.enter(row, attr).0;
    Extend fufcc_extend(machine, row: Row, attr: AttrId) machine.extend(row, attr).0;
    Look fufcc_look(machine, row: Row, attr: AttrId) machine.look(row, attr).0;
    Key fufcc_key(machine, row: Row, attr: AttrId) machine.key(row, attr).0;
    UnifyAtom fufcc_unify_atom(machine, row: Row, attr: AttrId, atom: AtomId)
        machine.unify_atom(row, attr, atom).into();
    Given fufcc_given(machine, row: Row, attr: AttrId) machine.given(row, attr).into();
    Under fufcc_under(machine, row: Row, attr: AttrId, bound: AtomId, strict: u32)
        machine.under(row, attr, bound, strict != 0).into();
    Admits fufcc_admits(machine, row: Row, attr: AttrId, atom: AtomId)
        machine.admits(row, attr, atom).into();
    Conflate fufcc_conflate(machine, left: Row, left_attr: AttrId, right: Row, right_attr: AttrId)
        machine.conflate(left, left_attr, right, right_attr).into();
    Close fufcc_close(machine, row: Row, set: u32) machine.close(row, set).into();
    UnifyObject fufcc_unify_object(machine, row: Row, attr: AttrId, object: u32)
        machine.unify_object(row, attr, object).into();
    UnifyPattern fufcc_unify_pattern(machine, row: Row, site: SiteId, next: Label)
        machine.unify_pattern(row, site, next).into();
    Build fufcc_build(machine, row: Row, attr: AttrId, site: SiteId)
        machine.build_template(row, attr, site).map_or(0, |row| row.0);
    Wait fufcc_wait(machine, site: SiteId) machine.wait(site).into();
    Wake fufcc_wake(machine, back: Label) machine.wake(back).0;
    Resume fufcc_resume(machine, return_slot: Slot) machine.resume(return_slot).0;
    Shuffle fufcc_shuffle(machine, site: SiteId) machine.shuffle(site).0;
    External fufcc_external(machine, site: SiteId, next: Label) machine.call_external(site, next).0;
    Read fufcc_read(machine, row: Row, attr: AttrId) machine.read(row, attr).0;
    Apply fufcc_apply(machine, primitive: u32, left: Value, right: Value, site: SiteId)
        machine.apply(Primitive::ALL[primitive as usize], left, right, site).unwrap_or(APPLY_ERROR).0;
    HasBacktracked fufcc_has_backtracked(machine, count: u32) machine.has_backtracked(count).into();
    Try fufcc_try(machine, alternative: Label, classes: u32) {
        machine.push_choice(alternative, classes);
        0
    };
    Rewind fufcc_rewind(machine, choice: u32) { machine.rewind(choice); 0 };
    Release fufcc_release(machine, mark: u32) { machine.release(mark); 0 };
    DeferTest fufcc_defer_test(machine, code: Label) { machine.defer_test(code); 0 };
    InheritClasses fufcc_inherit_classes(machine, route: RouteId) {
        machine.inherit_failure_classes(route);
        0
    };
}
