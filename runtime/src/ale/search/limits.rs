//! What bounds a search, and why one was given up.

use std::fmt;

/// The limits for one sentence or query.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub step_limit: u64,
    pub edge_limit: u32,
    pub memory_limit: u64,
}

impl Settings {
    pub const DEFAULT: Self =
        Self { step_limit: 100_000_000, edge_limit: 100_000, memory_limit: 256 << 20 };
}

/// Why a search was given up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Steps(u64),
    Edges(u32),
    Memory(u64),
    /// The system refused this many bytes.
    Allocation(u64),
    /// In the rule of this name.
    BadList(String),
}

impl Stop {
    pub fn is_limit(&self) -> bool {
        !matches!(self, Self::BadList(_))
    }

    /// What happened, without the advice.
    pub fn cause(&self) -> String {
        match self {
            Self::Steps(limit) => format!("the search took more than {limit} steps"),
            Self::Edges(limit) => format!("the chart has more than {limit} edges"),
            Self::Memory(limit) => format!("the search needs more than {} MiB", limit >> 20),
            Self::Allocation(bytes) => format!("the system refused {} MiB", bytes >> 20),
            Self::BadList(rule) => {
                format!("in the rule `{rule}`, the list after `cats>` has no known length")
            }
        }
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let advice = match self {
            Self::Steps(_) => " (--limit raises the limit)",
            Self::Edges(_) => " (--max-edges raises the limit)",
            Self::Memory(_) => " (--max-memory raises the limit)",
            Self::Allocation(_) => " (--max-memory lowers the request)",
            Self::BadList(_) => "",
        };
        write!(out, "{}{advice}", self.cause())
    }
}
