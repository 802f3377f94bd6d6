//! Optimisation levels, and what each asks of LLVM.

use std::str::FromStr;

use inkwell::OptimizationLevel;

use crate::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum OptLevel {
    O0,
    O1,
    O2,
    O3,
}

impl OptLevel {
    pub const ALL: [Self; 4] = [Self::O0, Self::O1, Self::O2, Self::O3];

    /// The IR passes, in the syntax of `opt -passes`.
    pub(crate) fn pipeline(self) -> &'static str {
        match self {
            Self::O0 => "default<O0>",
            Self::O1 => "default<O1>",
            Self::O2 => "default<O2>",
            Self::O3 => "default<O3>",
        }
    }

    /// The effort spent on instruction selection, scheduling and register allocation.
    pub(crate) fn code_generation(self) -> OptimizationLevel {
        match self {
            Self::O0 => OptimizationLevel::None,
            Self::O1 => OptimizationLevel::Less,
            Self::O2 => OptimizationLevel::Default,
            Self::O3 => OptimizationLevel::Aggressive,
        }
    }
}

/// Reads the digit that follows `-O`.
impl FromStr for OptLevel {
    type Err = Error;

    fn from_str(digit: &str) -> Result<Self, Error> {
        match digit {
            "0" => Ok(Self::O0),
            "1" => Ok(Self::O1),
            "2" => Ok(Self::O2),
            "3" => Ok(Self::O3),
            _ => Err(Error(format!("unknown optimisation level `{digit}`; use 0, 1, 2 or 3"))),
        }
    }
}
