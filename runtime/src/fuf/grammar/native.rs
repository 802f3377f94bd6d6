//! The boundary with generated code: the functions that it calls, and how it is called.

use super::tables::Tables;
use super::{Code, FufGrammar};
use crate::fuf::control::Primitive;
#[cfg(feature = "program")]
pub use crate::fuf::program::fufcc_fuf_main;
use crate::fuf::search::machine::Machine;
use crate::fuf::value::{AtomId, AttrId, Label, RouteId, Row, SiteId, Slot, Value};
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
    /// The FUF grammar that the image stands for.
    ///
    /// # Safety
    ///
    /// The image must be a FUF grammar's, compiled by this runtime's own release. Its code checks
    /// nothing, so the grammar's tables must stay as they are, but for the lexicon and morphology.
    pub unsafe fn load(&self) -> FufGrammar<'_> {
        let tables = Tables::from_bytes(self.tables()).expect("the compiler wrote these tables");
        FufGrammar::new(tables, Box::new(self.chunks))
    }
}

/// What [`Helper::Apply`] returns for an error. No cell ever holds it.
pub const APPLY_ERROR: Value = AtomId::KEY_UNBOUND.value();

helpers! {
    Machine;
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
