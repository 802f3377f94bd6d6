//! The source languages, and how a file's is told.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::{Error, Result, standard_name};

/// A language that fufcc compiles. It displays as a phrase, such as "a FUF grammar".
///
/// ```
/// use fufcc_driver::Language;
///
/// assert_eq!(Language::of("hpsg.pl".as_ref()), Language::Ale);
/// assert_eq!(Language::of("std:chunks".as_ref()), Language::Patti);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// Functional unification grammars, which realize sentences.
    Fuf,
    /// Token patterns, which find spans in tagged text.
    Patti,
    /// Typed grammars, which parse sentences.
    Ale,
}

impl Language {
    /// Goes by the extension: `.pat` is a pattern file, `.pl` and `.ale` are ALE, and any other is FUF.
    pub fn of(file: &Path) -> Self {
        let standard = standard_name(file).and_then(fufcc_stdlib_grammars::find);
        let extension = standard.map_or(file, |file| file.path.as_ref()).extension();
        match extension.unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("pat") => Self::Patti,
            Some("pl" | "ale") => Self::Ale,
            _ => Self::Fuf,
        }
    }

    /// The one language of all the files.
    pub(crate) fn of_all(files: &[PathBuf]) -> Result<Self> {
        let languages = || files.iter().map(|file| Self::of(file));
        let found = languages().find(|&language| language != Self::Fuf).or(languages().next());
        let language = found.ok_or_else(|| Error::usage("no source file is given"))?;
        match files.iter().zip(languages()).find(|&(_, own)| own != language) {
            None => Ok(language),
            Some((file, Self::Fuf)) if !is_named_as_lisp(file) => Err(Error::Usage(format!(
                "{0} is not {language}; if it is an input, give it to `fufcc run` with `-i {0}`",
                file.display()
            ))),
            Some((file, own)) => Err(Error::Usage(format!(
                "{} is {own}, which does not mix with {language}",
                file.display()
            ))),
        }
    }

    /// `fuf`, `patti` or `ale`, with which the language's C functions begin.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fuf => "fuf",
            Self::Patti => "patti",
            Self::Ale => "ale",
        }
    }

    /// The error for asking a grammar of this language for what only another has.
    pub(crate) fn lacks(self, wanted: &str) -> Error {
        Error::Usage(format!("{self} has no {wanted}"))
    }
}

/// Any name is taken for FUF's, but only these were surely meant so.
fn is_named_as_lisp(file: &Path) -> bool {
    let extension = file.extension().unwrap_or_default().to_ascii_lowercase();
    standard_name(file).is_some()
        || matches!(extension.to_str(), Some("fuf" | "lisp" | "l" | "lsp" | "cl" | "asd"))
}

impl fmt::Display for Language {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Fuf => "a FUF grammar",
            Self::Patti => "a pattern file (.pat)",
            Self::Ale => "an ALE grammar (.pl or .ale)",
        })
    }
}
