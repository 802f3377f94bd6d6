//! The boundary with generated code: the functions that it calls, and how it is called.

use super::tables::Tables;
use super::{Code, FufGrammar};
use crate::fuf::control::Primitive;
use crate::fuf::layout::register;
#[cfg(feature = "program")]
pub use crate::fuf::program::fufcc_fuf_main;
use crate::fuf::search::machine::Machine;
use crate::fuf::value::{AtomId, AttrId, Cell, Label, RouteId, Row, SiteId, Slot, Value};
pub use crate::image::Image;
use crate::image::{Chunks, Lent, helpers};
use crate::store::Store;

// SAFETY: an image's code and tables were compiled together.
unsafe impl Code for Chunks {
    fn run(&self, machine: &mut Machine, label: Label) -> Label {
        self.run_once(machine, label)
    }
}

impl Chunks {
    #[inline(always)]
    pub(crate) fn run_once(self, machine: &mut Machine, label: Label) -> Label {
        let store = machine.store;
        // SAFETY: the tables cover every label; and the helpers reach the machine only through
        // this pointer, while `machine` itself is not used.
        unsafe {
            store.machine().write(std::ptr::from_mut(machine).cast());
            Label(Chunks::run(self, store, label.0))
        }
    }
}

impl Lent for Machine<'_> {
    #[inline(always)]
    fn uses(&mut self, store: Store) {
        self.store = store;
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
        let mut grammar = FufGrammar::new(tables, Box::new(self.chunks));
        grammar.native = Some(self.chunks);
        grammar
    }
}

/// What [`Helper::Apply`] returns for an error. No cell ever holds it.
pub const APPLY_ERROR: Value = AtomId::KEY_UNBOUND.value();

/// What [`Helper::ConflateCells`] returns if it has only bound a cell, and so has closed none.
pub const LINKED: u32 = 1;

helpers! {
    Machine;
    /// [`Machine::origin`]: returns the row at which a route starts.
    Origin fufcc_origin(machine, route: RouteId) machine.origin(route).0;
    /// [`Machine::enter`]: returns the row below an attribute, made if need be.
    Enter fufcc_enter(machine, row: Row, attr: AttrId) machine.enter(row, attr).0;
    /// [`Machine::extend`]: returns a new row below one that has just been made.
    Extend fufcc_extend(machine, row: Row, attr: AttrId) machine.extend(row, attr).0;
    /// [`Machine::look`]: returns the row below an attribute, or a stand-in.
    Look fufcc_look(machine, row: Row, attr: AttrId) machine.look(row, attr).0;
    /// [`Machine::key`]: returns the key of a node, for a switch.
    Key fufcc_key(machine, row: Row, attr: AttrId) machine.key(row, attr).0;
    /// [`Machine::unify_atom`]: returns 0 if the node clashes with the atom.
    UnifyAtom fufcc_unify_atom(machine, row: Row, attr: AttrId, atom: AtomId)
        machine.unify_atom(row, attr, atom).into();
    /// [`Machine::given`]: returns 0 if the node has no value.
    Given fufcc_given(machine, row: Row, attr: AttrId) machine.given(row, attr).into();
    /// [`Machine::under`]: returns 0 if the node is not under the type.
    Under fufcc_under(machine, row: Row, attr: AttrId, bound: AtomId, strict: u32)
        machine.under(row, attr, bound, strict != 0).into();
    /// [`Machine::admits`]: returns 0 if the node would clash with the atom.
    Admits fufcc_admits(machine, row: Row, attr: AttrId, atom: AtomId)
        machine.admits(row, attr, atom).into();
    /// [`Machine::conflate`]: returns 0 if the two nodes clash.
    Conflate fufcc_conflate(machine, left: Row, left_attr: AttrId, right: Row, right_attr: AttrId)
        machine.conflate(left, left_attr, right, right_attr).into();
    /// [`Machine::close`]: returns 0 if the row breaks the `fset`.
    Close fufcc_close(machine, row: Row, set: u32) machine.close(row, set).into();
    /// [`Machine::unify_object`]: returns 0 if the node clashes with the object.
    UnifyObject fufcc_unify_object(machine, row: Row, attr: AttrId, object: u32)
        machine.unify_object(row, attr, object).into();
    /// [`Machine::unify_pattern`]: returns 0 if the patterns do not unify.
    UnifyPattern fufcc_unify_pattern(machine, row: Row, site: SiteId, next: Label)
        machine.unify_pattern(row, site, next).into();
    /// [`Machine::build_template`]: returns the new row, or 0 if the attribute was bound.
    Build fufcc_build(machine, row: Row, attr: AttrId, site: SiteId)
        machine.build_template(row, attr, site).map_or(0, |row| row.0);
    /// [`Machine::wait`]: returns 0 if the alt has been frozen.
    Wait fufcc_wait(machine, site: SiteId) machine.wait(site).into();
    /// [`Machine::wake`]: returns the label of a thawed alt, or [`Label::GO_ON`].
    Wake fufcc_wake(machine, back: Label) machine.wake(back).0;
    /// [`Machine::resume`]: returns the label to go back to, or [`Label::GO_ON`].
    Resume fufcc_resume(machine, return_slot: Slot) machine.resume(return_slot).0;
    /// [`Machine::shuffle`]: returns the label of the branch to try first.
    Shuffle fufcc_shuffle(machine, site: SiteId) machine.shuffle(site).0;
    /// [`Machine::call_external`]: returns the label to go to.
    External fufcc_external(machine, site: SiteId, next: Label) machine.call_external(site, next).0;
    /// [`Machine::read`]: returns the value of a node.
    Read fufcc_read(machine, row: Row, attr: AttrId) machine.read(row, attr).0;
    /// [`Machine::apply`], given an index into [`Primitive::ALL`]: returns a value or
    /// [`APPLY_ERROR`].
    Apply fufcc_apply(machine, primitive: u32, left: Value, right: Value, site: SiteId)
        machine.apply(Primitive::ALL[primitive as usize], left, right, site).unwrap_or(APPLY_ERROR).0;
    /// [`Machine::has_backtracked`]: returns 0 if the count has not been reached.
    HasBacktracked fufcc_has_backtracked(machine, count: u32) machine.has_backtracked(count).into();
    /// [`Machine::rewind`]: its result means nothing.
    Rewind fufcc_rewind(machine, choice: u32) { machine.rewind(choice); 0 };
    /// Backtracks, if that plainly leads to this alternative in the running environment. Returns
    /// 0, with nothing done, if the code is to fail as usual.
    Retreat fufcc_retreat(machine, alternative: Label) machine.retreat(alternative).into();
    /// [`Machine::release`]: its result means nothing.
    Release fufcc_release(machine, mark: u32) { machine.release(mark); 0 };
    /// [`Machine::defer_test`]: its result means nothing.
    DeferTest fufcc_defer_test(machine, code: Label) { machine.defer_test(code); 0 };
    /// [`Machine::inherit_failure_classes`]: its result means nothing.
    InheritClasses fufcc_inherit_classes(machine, route: RouteId) {
        machine.inherit_failure_classes(route);
        0
    };
    /// [`Machine::choose_entry`]: returns the entry's shape, or `u32::MAX` if there is none.
    ChooseEntry fufcc_choose_entry(machine, table: u32, section: u32, cursor: Slot, base: Row)
        machine.choose_entry(table, section, cursor, base).unwrap_or(u32::MAX);
    /// [`Machine::unify_facts`]: returns 0 if the graph clashes with them.
    UnifyFacts fufcc_unify_facts(machine, cursor: Slot, run: u32)
        machine.unify_facts(cursor, run).into();

    // These take over from inline code, which has found the cells open and marked them as used.
    /// Returns the key of a value that is not a link.
    KeyOf fufcc_key_of(machine, value: Value) machine.key_of(value).0;
    /// Unifies a cell, whose value is given and is not a link, with an atom or `none`. Returns 0
    /// if they clash.
    UnifyCell fufcc_unify_cell(machine, cell: Cell, value: Value, atom: AtomId)
        machine.unify_cell(cell, value, atom).into();
    /// Freezes an alt whose only wait is held up by an unbound cell. Its result means nothing.
    Freeze fufcc_freeze(machine, site: SiteId, cell: Cell) { machine.freeze_on(site, cell); 0 };
    /// Makes two cells one. Returns 0 if they clash, and else [`LINKED`] or more.
    ConflateCells fufcc_conflate_cells(machine, left: Cell, right: Cell)
        match machine.link_cells(left, right) {
            true => LINKED,
            false => u32::from(machine.merge(left, right)) * (LINKED + 1),
        };
    /// Returns `t` if a value is a string, and else `nil`.
    IsString fufcc_is_string(machine, value: Value) machine.stringp(value).0;

    {
        /// [`Machine::push_choice`]: its result means nothing.
        Try fufcc_try(store, alternative: Label, classes: u32) {
            store.push_choice(alternative, store.get(register::FRAME), classes);
            0
        };
        /// Returns a new row, which it has put in an open and unbound cell of the row given.
        MakeRow fufcc_make_row(store, parent: Row, cell: Cell)
            store.fill_with_row(parent, cell).0;
        /// As [`Enter`](Self::Enter), for a direct attribute.
        EnterDirect fufcc_enter_direct(store, row: Row, attr: AttrId)
            store.enter_direct(row, attr).map_or_else(|| fufcc_enter(store, row, attr), |row| row.0);
        /// As [`Key`](Self::Key), for a direct attribute.
        KeyDirect fufcc_key_direct(store, row: Row, attr: AttrId)
            store.plain_key(row, attr).map_or_else(|| fufcc_key(store, row, attr), |key| key.0);
        /// As [`UnifyAtom`](Self::UnifyAtom), for a direct attribute and a value other than `any`.
        UnifyDirect fufcc_unify_direct(store, row: Row, attr: AttrId, atom: Value)
            match store.bind_direct(row, attr, atom) {
                Ok(()) => 1,
                Err(Some((cell, value))) => fufcc_unify_cell(store, cell, value, AtomId(atom.atom_number())),
                Err(None) => fufcc_unify_atom(store, row, attr, AtomId(atom.atom_number())),
            };
        /// As [`Conflate`](Self::Conflate), for two direct attributes.
        ConflateDirect fufcc_conflate_direct(store, left: Row, attr: AttrId, right: Row, other: AttrId)
            match store.link_direct((left, attr), (right, other)) {
                Ok(()) => 1,
                Err(Some([left, right])) => fufcc_conflate_cells(store, left, right),
                Err(None) => fufcc_conflate(store, left, attr, right, other),
            };
        /// As [`UnifyObject`](Self::UnifyObject), for a step of a cset that only removes.
        Remove fufcc_remove(store, row: Row, step: u32)
            match store.add_removals(row, step) {
                true => 1,
                false => fufcc_unify_object(store, row, AttrId::CSET, step),
            };
    }
}
