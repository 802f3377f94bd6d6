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

pub struct Module {
    pub tables: Tables,
    /// A label is an index here. Blocks stand in the order of the text.
    pub blocks: Vec<Block>,
    /// For each branch, the one around it, which has a lower number. 0 is the grammar itself.
    pub outer_branches: Vec<usize>,
    pub passes: Passes,
    /// What the compiler recorded about the code, for debuggers and for [`Self::is_intact`].
    pub notes: Notes,
}

pub struct Block {
    pub instructions: Vec<Instruction>,
    pub exit: Exit,
    /// The innermost alt that has a name, and the line at which the block starts.
    pub alt: Option<Name>,
    pub line: u32,
    /// The branch that it is in: an index into [`Module::outer_branches`].
    pub branch: usize,
}

pub struct Instruction {
    pub op: Op,
    pub span: Span,
}

/// An attribute of the row in a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RowAttr {
    pub row: Slot,
    pub attr: AttrId,
}

// Its released name.
pub use RowAttr as Arc;

#[derive(Clone, Debug, Hash)]
pub enum Op {
    /// Saves the root, or an ancestor of the constituent.
    Origin {
        to: Slot,
        route: RouteId,
    },
    /// Goes down from a row, and saves each row on the way. Once it has had to make one, it makes
    /// the rest without looking.
    Enter {
        from: Slot,
        steps: Vec<(AttrId, Slot)>,
    },
    /// With an atom, `none` or `any`.
    Unify(RowAttr, AtomId),
    Admits(Access, AtomId),
    Given(Access),
    Under(Access, AtomId, bool),
    /// The thesis's four cases (8.7): either side may be missing, and only if neither is must they
    /// be merged.
    Conflate(RowAttr, RowAttr),
    Close(Slot, u32),
    Object(RowAttr, u32),
    /// Pushes a choice point that answers these bk-classes.
    Try(Label, u32),
    Retry(Label),
    Trust,
    /// Saves the top choice point.
    Mark(Slot),
    /// Undoes all since a saved choice point was pushed, and drops it.
    Rewind(Slot),
    /// Ends the running of the alt whose choice points lie above a saved one.
    Release(Slot),
    /// Sets the bk-classes of the failures that follow.
    Classes(u32),
    InheritClasses(RouteId),
    DeferTest(Label),
    /// Does nothing, but tells an observer where the code is: an index into [`Module::notes`].
    Note(u32),
    Constant(Slot, Value),
    Read(Slot, Access),
    Apply {
        to: Slot,
        primitive: Primitive,
        operands: [Slot; 2],
        site: SiteId,
    },
}

#[derive(Clone, Debug, Hash)]
pub enum Exit {
    Goto(Label),
    Switch {
        key: Access,
        cases: Vec<(Vec<AtomId>, Label)>,
        default: Label,
    },
    IfNil {
        value: Slot,
        then: Label,
        otherwise: Label,
    },
    IfBacktracked {
        count: u32,
        then: Label,
        otherwise: Label,
    },
    /// Builds a template at an arc and saves its row, if the arc is unbound.
    Build {
        at: RowAttr,
        site: SiteId,
        to: Slot,
        then: Label,
        otherwise: Label,
    },
    /// Stands alone in its block, to which each alt that it thaws returns.
    Wake {
        next: Label,
    },
    /// Goes to the site's body, or freezes it and goes on.
    Wait {
        site: SiteId,
        body: Label,
        next: Label,
    },
    /// Ends a waiting alt: back to what thawed it, or on if it never froze.
    Resume {
        return_slot: Slot,
        next: Label,
    },
    /// These may leave a choice point that comes back to `next`.
    Pattern {
        row: Slot,
        site: SiteId,
        next: Label,
    },
    External {
        site: SiteId,
        next: Label,
    },
    Shuffle(SiteId),
}

impl Op {
    pub fn slots(&mut self) -> Vec<&mut Slot> {
        match self {
            Self::Origin { to, .. }
            | Self::Close(to, _)
            | Self::Mark(to)
            | Self::Rewind(to)
            | Self::Release(to)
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
    pub fn slots(&mut self) -> Vec<&mut Slot> {
        match self {
            Self::Switch { key, .. } => vec![&mut key.from],
            Self::IfNil { value: slot, .. }
            | Self::Resume { return_slot: slot, .. }
            | Self::Pattern { row: slot, .. } => vec![slot],
            Self::Build { at, to, .. } => vec![&mut at.row, to],
            _ => Vec::new(),
        }
    }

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

    /// The same for what only groups and names the generated functions. Two modules with both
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
