//! M3 code: the thesis's machine (chapter 10), with FUF's control annotations added.
//!
//! Code is a graph of blocks. Rows live in the slots of the constituent's environment. An
//! instruction that fails returns to the top choice point.

use std::hash::Hash;

use fufcc_frontend::fuf::tree::Name;
use fufcc_frontend::source::Span;
use fufcc_runtime::fuf::control::Primitive;
use fufcc_runtime::fuf::tables::{Access, Tables};
use fufcc_runtime::fuf::value::{AtomId, AttrId, Label, RouteId, SiteId, Slot, Value};

use super::debug::notes::Notes;
use crate::passes::Passes;
use crate::seal::{Bytes, Seal};

/// A compiled FUF grammar, ready for the interpreter or the back end.
pub struct Module {
    /// The data that the code refers to by number, and that the runtime gets with it.
    pub tables: Tables,
    /// The code, in the order of the text. A label is an index here.
    pub blocks: Vec<Block>,
    /// For each branch, the one around it, which has a lower number. 0 is the grammar itself.
    pub outer_branches: Vec<usize>,
    /// The optimisations that were applied, and that the back end is to apply.
    pub passes: Passes,
    /// What the compiler recorded about the code, for debuggers and for [`Self::is_intact`].
    pub notes: Notes,
}

/// Instructions that run in order, and the choice of what runs next.
pub struct Block {
    /// If one of them fails, the rest and the exit are not run.
    pub instructions: Vec<Instruction>,
    /// Where the code goes once every instruction has succeeded.
    pub exit: Exit,
    /// The name of the innermost alt around it that has one.
    pub alt: Option<Name>,
    /// The line of the grammar at which it starts, from 1; or 0 if it has none.
    pub line: u32,
    /// The branch that it is in: an index into [`Module::outer_branches`].
    pub branch: usize,
}

/// An operation, with its place in the grammar.
pub struct Instruction {
    /// What the machine does.
    pub op: Op,
    /// The text of the goal or the branch that it was compiled from.
    pub span: Span,
}

/// An attribute of the row in a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RowAttr {
    /// The slot that holds the row.
    pub row: Slot,
    /// The attribute, or [`AttrId::OWN`] for the row's own node.
    pub attr: AttrId,
}

// Its released name.
pub use RowAttr as Arc;

/// What an instruction does. It goes on to the next instruction, or else fails.
#[derive(Clone, Debug, Hash)]
pub enum Op {
    /// Saves the root, or an ancestor of the constituent.
    Origin {
        /// The slot that gets the row.
        to: Slot,
        /// The route whose origin is wanted, from the running constituent.
        route: RouteId,
    },
    /// Goes down from a row, and saves each row on the way. Once it has had to make one, it makes
    /// the rest without looking.
    Enter {
        /// The slot that holds the row to start from.
        from: Slot,
        /// Each attribute to go down by, with the slot that gets the row below it.
        steps: Vec<(AttrId, Slot)>,
    },
    /// Unifies a node with an atom, `none` or `any`.
    Unify(RowAttr, AtomId),
    /// Fails where unifying the node with this atom or `none` would, but changes nothing.
    Admits(Access, AtomId),
    /// `given`: fails unless the node has a value already.
    Given(Access),
    /// `#(under type)`, or `#(sunder type)` if the flag is set: fails unless the node is under it.
    Under(Access, AtomId, bool),
    /// Makes two nodes one, by the thesis's four cases (8.7): either side may be missing, and only
    /// if neither is must they be merged.
    Conflate(RowAttr, RowAttr),
    /// `fset`: closes, in the row in a slot, the attributes in the static set at this address.
    Close(Slot, u32),
    /// Unifies a node with the static cset or procedural value at this address.
    Object(RowAttr, u32),
    /// Pushes a choice point that leads to the label, and answers these bk-classes.
    Try(Label, u32),
    /// Makes the top choice point lead to this label the next time.
    Retry(Label),
    /// Drops the top choice point, as its last alternative begins.
    Trust,
    /// Saves the top choice point.
    Mark(Slot),
    /// Undoes all since a saved choice point was pushed, and drops it.
    Rewind(Slot),
    /// Ends the running of the alt whose choice points lie above a saved one.
    Release(Slot),
    /// Sets the bk-classes of the failures that follow.
    Classes(u32),
    /// Takes those classes from the nearest attribute that has any, above the route's origin.
    InheritClasses(RouteId),
    /// `test`: has the code at this label run at the end of the search, when it must answer `YES`.
    DeferTest(Label),
    /// Does nothing, but tells an observer where the code is: an index into [`Module::notes`].
    Note(u32),
    /// Puts a value in a slot.
    Constant(Slot, Value),
    /// `#@{path}`: puts the value of a node in a slot.
    Read(Slot, Access),
    /// Calls a primitive of a `control` or a `test`. An error there ends the search.
    Apply {
        /// The slot that gets the result.
        to: Slot,
        /// The function to call.
        primitive: Primitive,
        /// The slots of its arguments. With only one argument, both are the same.
        operands: [Slot; 2],
        /// An index into [`Tables::control_places`], for the message of an error.
        site: SiteId,
    },
    /// Unifies the graph with facts of the entry that an [`Exit::Table`] has taken.
    Facts {
        /// The first of the table's slots.
        cursor: Slot,
        /// Which of the entry's runs of facts, from 0.
        run: u32,
    },
}

/// How a block ends, and so which label is next.
#[derive(Clone, Debug, Hash)]
pub enum Exit {
    /// Goes to a block, or leaves the code by a label such as [`Label::FAIL`].
    Goto(Label),
    /// Branches on a node's key: its canonical atom, or else the sort of node that it is.
    Switch {
        /// The way to the node, which is not changed.
        key: Access,
        /// Sets of keys, each with the label that they lead to.
        cases: Vec<(Vec<AtomId>, Label)>,
        /// Where every other key leads.
        default: Label,
    },
    /// Branches on a value that a `control` or a `test` has computed.
    IfNil {
        /// The slot that holds it.
        value: Slot,
        /// Where to go if it is `nil`, which is false.
        then: Label,
        /// Where to go for any other value.
        otherwise: Label,
    },
    /// `:ignore-after`: branches on how often the search for this input has backtracked.
    IfBacktracked {
        /// The number of backtracks to compare with.
        count: u32,
        /// Where to go if there have been at least so many.
        then: Label,
        /// Where to go if there have been fewer.
        otherwise: Label,
    },
    /// Builds a template at an arc and saves its row, if the arc is unbound.
    Build {
        /// The arc that is to lead to the new structure.
        at: RowAttr,
        /// An index into [`Tables::templates`].
        site: SiteId,
        /// The slot that gets the structure's top row.
        to: Slot,
        /// Where to go once it is built.
        then: Label,
        /// Where to go if the arc is bound: code that does the same goals one by one.
        otherwise: Label,
    },
    /// Runs the frozen alts whose wait now holds. It is alone in its block, to which each returns.
    Wake {
        /// Where to go once there is none left to thaw.
        next: Label,
    },
    /// Runs an alt if its `:wait` holds, and otherwise freezes it.
    Wait {
        /// An index into [`Tables::waits`].
        site: SiteId,
        /// The start of the alt, which is the site's `body` too.
        body: Label,
        /// The code after the alt, which runs at once if the alt freezes.
        next: Label,
    },
    /// Ends a waiting alt: back to what thawed it, or on if it never froze.
    Resume {
        /// The first of two slots, which hold the environment and the label to go back to.
        return_slot: Slot,
        /// The code after the alt, for when it never froze.
        next: Label,
    },
    /// Unifies an FD's pattern with one of the grammar's. Other orders may leave a choice point.
    Pattern {
        /// The slot that holds the FD's row.
        row: Slot,
        /// An index into [`Tables::patterns`].
        site: SiteId,
        /// Where to go with each order that suits both.
        next: Label,
    },
    /// `#(external f)`: unifies a node with what the host gives, which may leave choice points.
    External {
        /// An index into [`Tables::callbacks`].
        site: SiteId,
        /// Where to go with each solution.
        next: Label,
    },
    /// Tries the branches of this entry of [`Tables::shuffles`], in random order.
    Shuffle(SiteId),
    /// Takes the next entry of a table that the graph admits. It is alone in its block, to which
    /// the top choice point leads, and drops that choice point once no other entry is left.
    Table {
        /// The address of the table among the statics.
        address: u32,
        /// If only a section is wanted: the slots of the outer table whose entry has it, and its
        /// offset in that entry.
        section: Option<(Slot, u32)>,
        /// The first of the slots in which it keeps its place. That one is zero at the start.
        cursor: Slot,
        /// The slot that holds the row from which the table's ways start.
        base: Slot,
        /// The most steps that the facts of one entry take.
        most_steps: u32,
        /// Where to go with an entry of each shape.
        shapes: Vec<Label>,
        /// Where to go if there is no entry at all.
        otherwise: Label,
    },
}

impl Op {
    /// Every slot that it reads or writes, so that they can be renumbered.
    pub fn slots(&mut self) -> Vec<&mut Slot> {
        match self {
            Self::Origin { to, .. }
            | Self::Close(to, _)
            | Self::Mark(to)
            | Self::Rewind(to)
            | Self::Release(to)
            | Self::Facts { cursor: to, .. }
            | Self::Constant(to, _) => vec![to],
            Self::Enter { from, steps } => {
                steps.iter_mut().map(|step| &mut step.1).chain([from]).collect()
            }
            Self::Unify(arc, _) | Self::Object(arc, _) => vec![&mut arc.row],
            Self::Admits(access, _) | Self::Given(access) | Self::Under(access, ..) => {
                vec![&mut access.from]
            }
            Self::Conflate(left, right) => vec![&mut left.row, &mut right.row],
            Self::Read(to, access) => vec![to, &mut access.from],
            Self::Apply { to, operands: [left, right], .. } => vec![to, left, right],
            Self::Try(..)
            | Self::Retry(_)
            | Self::Trust
            | Self::Note(_)
            | Self::Classes(_)
            | Self::InheritClasses(_)
            | Self::DeferTest(_) => Vec::new(),
        }
    }

    /// The label at which the runtime may later enter the code because of this instruction.
    pub fn later_label(&mut self) -> Option<&mut Label> {
        match self {
            Self::Try(label, _) | Self::Retry(label) | Self::DeferTest(label) => Some(label),
            _ => None,
        }
    }
}

impl Exit {
    /// Every slot that it names itself, and not through its site, so that they can be renumbered.
    pub fn slots(&mut self) -> Vec<&mut Slot> {
        match self {
            Self::Switch { key, .. } => vec![&mut key.from],
            Self::IfNil { value: slot, .. }
            | Self::Resume { return_slot: slot, .. }
            | Self::Pattern { row: slot, .. } => vec![slot],
            Self::Build { at, to, .. } => vec![&mut at.row, to],
            Self::Table { section, cursor, base, .. } => {
                section.iter_mut().map(|(outer, _)| outer).chain([cursor, base]).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Every label that it names itself, and not through its site, so that they can be renumbered.
    pub fn labels(&mut self) -> Vec<&mut Label> {
        match self {
            Self::Goto(next)
            | Self::Wake { next }
            | Self::Resume { next, .. }
            | Self::Pattern { next, .. }
            | Self::External { next, .. } => vec![next],
            Self::Switch { cases, default, .. } => {
                cases.iter_mut().map(|case| &mut case.1).chain([default]).collect()
            }
            Self::IfNil { then, otherwise, .. }
            | Self::IfBacktracked { then, otherwise, .. }
            | Self::Build { then, otherwise, .. } => vec![then, otherwise],
            Self::Wait { body, next, .. } => vec![body, next],
            Self::Shuffle(_) => Vec::new(),
            Self::Table { shapes, otherwise, .. } => shapes.iter_mut().chain([otherwise]).collect(),
        }
    }

    /// The labels to which it jumps itself.
    pub fn successors(&self) -> Vec<Label> {
        self.clone().labels().into_iter().map(|label| *label).collect()
    }
}

impl Module {
    /// Bytes that are equal for two modules only if they behave alike.
    pub fn fingerprint(&self) -> Vec<u8> {
        let mut bytes = Bytes(self.tables.to_bytes());
        self.passes.hash(&mut bytes);
        self.hash_code(&mut bytes);
        bytes.0
    }

    /// A fingerprint of what only groups and names the generated functions. Two modules with both
    /// fingerprints equal give the same object files.
    pub fn naming_fingerprint(&self) -> Vec<u8> {
        let mut bytes = Bytes::default();
        self.outer_branches.hash(&mut bytes);
        self.blocks
            .iter()
            .for_each(|block| (&block.alt, block.line, block.branch).hash(&mut bytes));
        bytes.0
    }

    /// Whether its code and tables are as the compiler left them, but for lexicon and morphology.
    pub fn is_intact(&self) -> bool {
        self.notes.seal == self.seal()
    }

    pub(super) fn seal(&self) -> Seal {
        let mut code = Bytes::default();
        self.hash_code(&mut code);
        Seal { code: code.0, tables: sealed_part(&self.tables) }
    }

    /// Whether the module's code may run with `tables`.
    pub(super) fn fits(&self, tables: &Tables) -> bool {
        self.notes.seal.tables == sealed_part(tables)
    }

    fn hash_code(&self, bytes: &mut Bytes) {
        for block in &self.blocks {
            (block.instructions.len(), &block.exit).hash(bytes);
            block.instructions.iter().for_each(|instruction| instruction.op.hash(bytes));
        }
    }

    /// The labels at which the runtime may enter the code because of the block at `label`.
    pub fn reentries(&self, label: Label) -> Vec<Label> {
        let block = &self.blocks[label.index()];
        let later = block.instructions.iter().filter_map(|instruction| match instruction.op {
            Op::Try(label, _) | Op::Retry(label) | Op::DeferTest(label) => Some(label),
            _ => None,
        });
        let mut labels: Vec<_> = later.collect();
        match block.exit {
            Exit::Wake { .. } => labels.push(label),
            Exit::Pattern { next, .. } | Exit::External { next, .. } => labels.push(next),
            Exit::Shuffle(site) => labels.extend(&self.tables.shuffles[site.index()].branches),
            Exit::Wait { site, body, .. } => {
                labels.extend([body].into_iter().chain(self.tables.waits[site.index()].ignored))
            }
            _ => {}
        }
        labels
    }
}

/// Words cannot harm the machine, so they may be changed.
fn sealed_part(tables: &Tables) -> Vec<u8> {
    Tables { lexicon: Default::default(), morphology: None, ..tables.clone() }.to_bytes()
}
