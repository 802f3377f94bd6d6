//! The attributes and symbols that mean something to the linearizer.

macro_rules! named {
    ($(#[$doc:meta])* $name:ident { $($variant:ident $text:literal)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant),* }

        impl $name {
            /// Every value, in order of its discriminant.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $text),* }
            }
        }
    };
}

named! {
    /// An attribute that the linearizer reads, the most often read first. `Cat` stands for the
    /// grammar's own `cat` attribute.
    Feature { Cat "cat" Lex "lex" Gap "gap" Punctuation "punctuation" Html "html" }
}

named! {
    /// A symbol that the linearizer tests for.
    Word { Adj "adj" Adv "adv" }
}

impl Word {
    /// The categories that have a morphology, in the order in which a subtype tries them.
    pub const CATEGORIES: &[Self] = &[Self::Adj, Self::Adv];
}
