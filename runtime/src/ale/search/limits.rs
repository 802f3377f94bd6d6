//! What bounds a search, and why one was given up.

use std::fmt;

/// The limits for one sentence or query.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The most steps, each of which is a call, a return or a retry.
    pub step_limit: u64,
    /// The most edges in the chart, not counting the empty categories.
    pub edge_limit: u32,
    /// The bytes that the chart and the stacks divide among them. It bounds printed results too.
    pub memory_limit: u64,
}

impl Settings {
    /// What a program runs with if it is given no options.
    pub const DEFAULT: Self =
        Self { step_limit: 100_000_000, edge_limit: 100_000, memory_limit: 256 << 20 };
}

/// Why a search was given up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It took more steps than this limit.
    Steps(u64),
    /// The chart needed more edges than this limit.
    Edges(u32),
    /// The chart, a stack or the printed results outgrew their part of this limit, in bytes.
    Memory(u64),
    /// The system refused this many bytes.
    Allocation(u64),
    /// In the rule of this name, the list after `cats>` has no known length.
    BadList(String),
}

impl Stop {
    /// Whether a resource ran out, as opposed to the grammar going wrong.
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
