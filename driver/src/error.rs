//! All that can go wrong, from reading a grammar to running it.

use std::fmt;

use crate::Diagnostics;

/// The result of any call of the driver.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call gave no result. It displays as a complete message.
///
/// ```
/// use fufcc_driver::{Compiler, Engine, Error};
///
/// let grammar = Compiler::new().compile(["std:tiny"], Engine::Interpreter)?;
/// match grammar.realizer()?.realize("((cat np)\n (lex))") {
///     Err(Error::Input { place, .. }) => assert_eq!((place.line, place.column), (2, 6)),
///     other => panic!("{other:?}"),
/// }
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The sources have errors, which are listed together with their warnings.
    Diagnostics(Diagnostics),
    /// The call makes no sense, as when a pattern file is asked for a realizer.
    Usage(String),
    /// Native code was asked of a build without the feature `llvm`.
    NoLlvm,
    /// The system or LLVM refused something, such as a thread.
    System(String),
    /// A stream could not be read or written.
    #[cfg(feature = "program")]
    Stream(crate::StreamError),
    /// An input is malformed.
    Input {
        /// What is wrong with it.
        message: String,
        /// Where, in the text that was given.
        place: Place,
    },
    /// An input is well formed, but the grammar has nothing for it.
    NoResult(String),
    /// The work on an input met a limit.
    Limit(String),
    /// The grammar, or a callback, went wrong while it ran.
    Grammar(String),
}

/// A position in an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    /// In bytes, from 0.
    pub offset: usize,
    /// From 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
}

impl Error {
    /// A word for its variant, for a host that has classes of errors: `compile`, `usage`, `input`,
    /// `no-result`, `limit`, `grammar` or `system`.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Diagnostics(_) => "compile",
            Self::Usage(_) | Self::NoLlvm => "usage",
            Self::Input { .. } => "input",
            Self::NoResult(_) => "no-result",
            Self::Limit(_) => "limit",
            Self::Grammar(_) => "grammar",
            _ => "system",
        }
    }

    pub(crate) fn usage(message: impl ToString) -> Self {
        Self::Usage(message.to_string())
    }

    pub(crate) fn input(message: String, text: &str, offset: usize) -> Self {
        let before = &text[..text.floor_char_boundary(offset)];
        let column = before.chars().rev().take_while(|&char| char != '\n').count() + 1;
        let place = Place { offset, line: before.matches('\n').count() + 1, column };
        Self::Input { message, place }
    }

    pub(crate) fn stopped(is_limit: bool, message: String) -> Self {
        if is_limit { Self::Limit(message) } else { Self::Grammar(message) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Diagnostics(diagnostics) => out.write_str(diagnostics.render(false).trim_end()),
            Self::NoLlvm => out.write_str(
                "this fufcc was built without LLVM, so it cannot make native code; \
                 its interpreter runs any grammar",
            ),
            #[cfg(feature = "program")]
            Self::Stream(error) => error.fmt(out),
            Self::Input { message, place: Place { line, column, .. } } => {
                write!(out, "{line}:{column}: {message}")
            }
            Self::Usage(message)
            | Self::System(message)
            | Self::NoResult(message)
            | Self::Limit(message)
            | Self::Grammar(message) => out.write_str(message),
        }
    }
}

impl std::error::Error for Error {}
