//! The optimisations, each of which can be turned off. None changes a result or their order.

use std::fmt;
use std::str::FromStr;

macro_rules! passes {
    ($($(#[$doc:meta])* $variant:ident $name:literal)*) => {
        /// One optimisation. A language ignores those that do not apply to it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Pass { $($(#[$doc])* $variant),* }

        impl Pass {
            /// Every pass, in order of its discriminant.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// What the command line calls it.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }
        }
    };
}

passes! {
    /// Drops what is known to hold, and branches that cannot.
    Modes "modes"
    /// Builds fresh structure with no checks and no trail.
    Templates "templates"
    /// Tries likely failures first.
    Reorder "reorder"
    /// Keeps a row in a slot, so that a common prefix is looked up once.
    Prefixes "prefixes"
    /// Turns leading tests into decision trees and wide alts into tables, and passes over dead ends.
    Decide "decide"
    /// Wakes a frozen alt by watching its nodes.
    Watch "watch"
    /// Unifies patterns at compile time.
    Patterns "patterns"
    /// Drops the types that no label of a token pattern tells apart.
    UnusedTypes "unused-types"
    /// Tells LLVM which branches are likely, and which are cold.
    Weights "weights"
    /// Settles a token's label by one word where it can.
    Oracles "oracles"
    /// Joins a label's checks on one word.
    MergeChecks "merge-checks"
    /// Makes token patterns deterministic, several at a time, while they stay small.
    Determinise "determinise"
    /// Follows a table in place of branches where the oracles decide every label.
    Dense "dense"
    /// Rules out most of a rule's daughters before unifying them.
    QuickCheck "quick-check"
}

impl FromStr for Pass {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Self::ALL.iter().copied().find(|pass| pass.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|pass| pass.name()).collect();
            format!("the passes are {}", names.join(", "))
        })
    }
}

impl fmt::Display for Pass {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name())
    }
}

/// The set of the optimisations that are turned on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Passes(u32);

impl Passes {
    /// No optimisation: the code that every pass is tested against.
    pub const NONE: Self = Self(0);
    /// Every optimisation in [`Pass::ALL`].
    pub const ALL: Self = Self((1 << Pass::ALL.len()) - 1);

    /// Whether `pass` is turned on.
    pub const fn has(self, pass: Pass) -> bool {
        self.0 >> pass as u32 & 1 != 0
    }

    /// The same set with `pass` turned on.
    pub const fn with(self, pass: Pass) -> Self {
        Self(self.0 | 1 << pass as u32)
    }

    /// The same set with `pass` turned off.
    pub const fn without(self, pass: Pass) -> Self {
        Self(self.0 & !(1 << pass as u32))
    }
}
