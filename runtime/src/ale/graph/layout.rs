//! Where everything lies in the store. The runtime and the back end both go by these numbers.
//!
//! A *cell* is a word that holds a link (the address of another cell) or a [`Header`]. The cell at
//! the end of the links is a *node*, and its address is its identity. A node is either
//!
//! - a *record*: its header is followed by a cell for each feature, at an offset that is the same
//!   in every type; or
//! - a *leaf*: one word that stands for the most general structure of its type. So a totally
//!   well-typed structure costs nothing for the parts of which nothing has been said.
//!
//! A record that has been merged into another still has the right values in its cells.

use crate::id::id;
pub use crate::store::{WORD, choice};

id! {
    /// Types are numbered from `bot`, each after all its supertypes.
    TypeId
    FeatureId
    /// A place where a rule waits for a daughter.
    SiteId
    /// A block of compiled code, or a way out of it.
    Label
    /// A type, and whether its node is a record.
    Header
}

impl TypeId {
    pub const BOT: Self = Self(0);

    #[inline(always)]
    pub const fn leaf(self) -> Header {
        Header(self.0 << Header::TAG_BITS | Header::NODE)
    }

    #[inline(always)]
    pub const fn record(self) -> Header {
        Header(self.leaf().0 | Header::RECORD)
    }
}

impl Header {
    pub const TAG_BITS: u32 = 2;
    /// Set in every header, and in no link.
    pub const NODE: u32 = 1;
    pub const RECORD: u32 = 2;
    /// Fills an offset that belongs to no feature of its record.
    pub const HOLE: Self = TypeId(u32::MAX >> Self::TAG_BITS).leaf();

    #[inline(always)]
    pub const fn type_id(self) -> TypeId {
        TypeId(self.0 >> Self::TAG_BITS)
    }

    #[inline(always)]
    pub const fn is_record(self) -> bool {
        self.0 & Self::RECORD != 0
    }
}

#[inline(always)]
pub const fn is_link(word: u32) -> bool {
    word & Header::NODE == 0
}

/// What a [`Label`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Block,
    /// A rule wants a daughter. `RESULT` is what it expects, or zero.
    Daughter(SiteId),
    /// The daughter that was last tried here has no further use.
    NextDaughter(SiteId),
    /// The list after `cats>` is neither empty nor non-empty.
    BadList(SiteId),
    Solved,
    Exhausted,
}

impl Label {
    const KIND_SHIFT: u32 = 28;
    /// `RESULT` is a solution.
    pub const SOLVED: Self = Self(4 << Self::KIND_SHIFT);
    pub const EXHAUSTED: Self = Self(5 << Self::KIND_SHIFT);

    #[inline(always)]
    pub const fn daughter(site: SiteId) -> Self {
        Self(1 << Self::KIND_SHIFT | site.0)
    }

    #[inline(always)]
    pub const fn next_daughter(site: SiteId) -> Self {
        Self(2 << Self::KIND_SHIFT | site.0)
    }

    #[inline(always)]
    pub const fn bad_list(site: SiteId) -> Self {
        Self(3 << Self::KIND_SHIFT | site.0)
    }

    #[inline(always)]
    pub const fn is_block(self) -> bool {
        self.0 >> Self::KIND_SHIFT == 0
    }

    #[inline(always)]
    pub const fn event(self) -> Event {
        let site = SiteId(self.0 & ((1 << Self::KIND_SHIFT) - 1));
        match self.0 >> Self::KIND_SHIFT {
            0 => Event::Block,
            1 => Event::Daughter(site),
            2 => Event::NextDaughter(site),
            3 => Event::BadList(site),
            4 => Event::Solved,
            _ => Event::Exhausted,
        }
    }
}

impl From<Label> for u32 {
    #[inline(always)]
    fn from(label: Label) -> u32 {
        label.0
    }
}

pub mod register {
    pub use crate::store::register::*;

    /// The latest daughter of the running rule. Choice points save it with the stacks' tops.
    pub const DAUGHTERS: u32 = TRAIL + super::WORD;
    /// How many steps the code may take before the machine checks its limits.
    pub const FUEL: u32 = 156;
    /// Passes a cell between the code and the parser.
    pub const RESULT: u32 = 160;
    /// Not zero if constraints are waiting to run.
    pub const FIRED: u32 = 164;
    /// A link to the latest inequation, or [`NO_INEQUATIONS`](super::NO_INEQUATIONS). Trailed.
    pub const INEQUATIONS: u32 = 168;
}

/// Ends the list of inequations, each of which is a link to the next, and then two cells.
pub const NO_INEQUATIONS: u32 = Header::HOLE.0;

/// Where the chart starts. The heap, the trail and the choice points follow it.
pub const CHART: u32 = 256;

/// Offsets in a frame, which the caller makes.
pub mod frame {
    pub const CALLER: u32 = 0;
    pub const RETURN: u32 = 4;
    /// The arguments are first.
    pub const SLOTS: u32 = 8;
}
