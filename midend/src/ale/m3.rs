//! The code of the ALE machine: procedures made of blocks. An operation that fails backtracks.

use std::hash::Hash;
use std::ops::{Range, RangeInclusive};

use fufcc_runtime::ale::layout::{Header, Label, SiteId, TypeId, WORD, frame};
use fufcc_runtime::ale::tables::{self, Tables};

use crate::passes::Passes;
use crate::seal::{Bytes, Seal};

pub struct Module {
    /// Each relation has the procedure of its own number.
    pub procedures: Vec<Procedure>,
    pub blocks: Vec<Block>,
    /// For each type, itself and its subtypes.
    pub subtypes: Vec<TypeSet>,
    pub tables: Tables,
    pub passes: Passes,
    pub(super) seal: Seal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ProcedureId(pub u32);

#[derive(Debug, Hash)]
pub struct Procedure {
    pub name: String,
    pub line: usize,
    pub parameters: u32,
    pub blocks: Range<usize>,
    pub call: tables::Procedure,
    /// False if only the compiler runs it, as it does a lexical entry.
    pub is_needed: bool,
}

/// Ranges of types, in order.
pub type TypeSet = Vec<RangeInclusive<u32>>;

/// Holds an address. Once slots are allocated, it is in the frame or else temporary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(pub u32);

impl Slot {
    pub const FIRST_TEMPORARY: u32 = 1 << 30;

    /// Its offset in the frame, or else its number among the temporaries, which no step outlasts.
    pub fn home(self) -> Result<u32, usize> {
        match self.0.checked_sub(Self::FIRST_TEMPORARY) {
            None => Ok(frame::SLOTS + self.0 * WORD),
            Some(number) => Err(number as usize),
        }
    }

    pub fn at(self, offset: u32) -> Cell {
        Cell { slot: self, offset }
    }
}

/// The cell so many bytes after the address in a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    pub slot: Slot,
    pub offset: u32,
}

#[derive(Clone, Copy, Debug, Hash)]
pub enum Word {
    Header(Header),
    Link(Cell),
}

#[derive(Debug, Default, Hash)]
pub struct Block {
    pub ops: Vec<Op>,
    pub exit: Exit,
    pub is_reached: bool,
    /// A call, a return or backtracking leads here. Starting it counts as a step.
    pub is_entry: bool,
}

#[derive(Debug, Hash)]
pub enum Op {
    /// A template: puts new words on the heap, with no check and no trail.
    Build {
        to: Slot,
        words: Vec<Word>,
    },
    /// Adds a type.
    Narrow(Cell, TypeId),
    /// Adds a type, unless it is known to hold, and gets the node as a record.
    Open {
        to: Slot,
        cell: Cell,
        wanted: TypeId,
        is_known: bool,
    },
    Unify(Cell, Cell),
    Differ(Cell, Cell),
    Same(Cell, Cell),
    CheckInequations,
    Move {
        to: Slot,
        from: Cell,
    },
    /// A move to the frame that backtracking undoes, for the one slot that a loop changes.
    Advance {
        to: Slot,
        from: Cell,
    },
    /// Gets the daughter that the parser has chosen.
    Receive {
        to: Slot,
    },
    /// Gets the latest choice point.
    Mark {
        to: Slot,
    },
    /// Drops the choice points that are newer than a mark.
    Cut(Slot),
    /// Pushes a choice point.
    Try(Label),
}

#[derive(Debug, Default, Hash)]
pub enum Exit {
    #[default]
    Fail,
    Jump(Label),
    /// Branches on a node's type.
    Test {
        cell: Cell,
        types: TypeSet,
        then: Label,
        otherwise: Label,
    },
    /// With no `next`, the callee returns to this procedure's caller.
    Call {
        callee: ProcedureId,
        arguments: Vec<Cell>,
        next: Option<Label>,
    },
    Return,
    /// Runs the constraints that have fired, if there are any.
    Wake(Label),
    /// Asks the parser for a daughter.
    Daughter {
        site: SiteId,
        expected: Option<Cell>,
        next: Label,
    },
    BadList(SiteId),
    /// Gives a result.
    Yield(Cell),
}

impl Op {
    /// The slot that it writes, and those that it reads.
    pub(super) fn slots(&mut self) -> (Option<&mut Slot>, Vec<&mut Slot>) {
        match self {
            Self::Build { to, words } => {
                let links = words.iter_mut().filter_map(|word| match word {
                    Word::Link(cell) => Some(&mut cell.slot),
                    Word::Header(_) => None,
                });
                (Some(to), links.collect())
            }
            Self::Narrow(cell, _) => (None, vec![&mut cell.slot]),
            Self::Open { to, cell, .. }
            | Self::Move { to, from: cell }
            | Self::Advance { to, from: cell } => (Some(to), vec![&mut cell.slot]),
            Self::Unify(left, right) | Self::Differ(left, right) | Self::Same(left, right) => {
                (None, vec![&mut left.slot, &mut right.slot])
            }
            Self::Receive { to } | Self::Mark { to } => (Some(to), Vec::new()),
            Self::Cut(mark) => (None, vec![mark]),
            Self::CheckInequations | Self::Try(_) => (None, Vec::new()),
        }
    }
}

impl Exit {
    pub(super) fn slots(&mut self) -> Vec<&mut Slot> {
        match self {
            Self::Test { cell, .. } | Self::Yield(cell) => vec![&mut cell.slot],
            Self::Call { arguments, .. } => {
                arguments.iter_mut().map(|cell| &mut cell.slot).collect()
            }
            Self::Daughter { expected, .. } => {
                expected.iter_mut().map(|cell| &mut cell.slot).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The block at which the procedure goes on, after other code has run.
    pub(super) fn resumption(&self) -> Option<Label> {
        match *self {
            Self::Call { next, .. } => next,
            Self::Wake(next) | Self::Daughter { next, .. } => Some(next),
            _ => None,
        }
    }

    pub(super) fn successors(&self) -> [Option<Label>; 2] {
        match *self {
            Self::Jump(next) => [Some(next), None],
            Self::Test { then, otherwise, .. } => [Some(then), Some(otherwise)],
            _ => [self.resumption(), None],
        }
    }
}

impl Module {
    pub fn procedure(&self, id: ProcedureId) -> &Procedure {
        &self.procedures[id.0 as usize]
    }

    /// Whether its code and tables are as the compiler left them.
    pub fn is_intact(&self) -> bool {
        self.seal == self.seal()
    }

    pub(super) fn seal(&self) -> Seal {
        let mut code = Bytes::default();
        (&self.procedures, &self.blocks).hash(&mut code);
        Seal { code: code.0, tables: self.tables.to_bytes() }
    }

    /// Bytes that differ whenever the generated code would.
    pub fn fingerprint(&self) -> Vec<u8> {
        let needed = self.procedures.iter().filter(|procedure| procedure.is_needed);
        let code: Vec<_> = needed.map(|it| (it, &self.blocks[it.blocks.clone()])).collect();
        let code = format!("{:?} {} {code:?}", self.passes, self.blocks.len());
        [code.into_bytes(), self.tables.to_bytes()].concat()
    }
}
