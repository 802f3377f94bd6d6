//! The project's own grammars, which the compiler carries as `std:NAME`.

/// A grammar, or a file that one loads.
pub struct File {
    /// Its path in this folder, whose extension tells its language.
    pub path: &'static str,
    pub text: &'static str,
}

macro_rules! files {
    ($($path:literal)*) => {
        pub const FILES: &[File] = &[$(File { path: $path, text: include_str!(concat!("../", $path)) }),*];
    };
}

files! {
    "chunks.pat"
    "english.fuf"
    "english/clause.fuf"
    "english/coordination.fuf"
    "english/noun.fuf"
    "english/phrase.fuf"
    "english/question.fuf"
    "english/shorthands.fuf"
    "english/tests.fuf"
    "english/tests/clauses.fuf"
    "english/tests/coordination.fuf"
    "english/tests/nouns.fuf"
    "english/tests/questions.fuf"
    "english/tests/refusals.fuf"
    "english/tests/verbs.fuf"
    "english/verb.fuf"
    "english/words.fuf"
    "german-np.pat"
    "noun-groups.pat"
    "thesis-noun-groups.pat"
    "tiny.fuf"
    "ud.pat"
    "typed-english.ale"
}

impl File {
    /// The path without its extension.
    pub fn name(&self) -> &'static str {
        self.path.rsplit_once('.').map_or(self.path, |(name, _)| name)
    }
}

/// The file that `std:name` stands for. The extension is optional.
pub fn find(name: &str) -> Option<&'static File> {
    FILES.iter().find(|file| file.name() == name || file.path == name)
}

/// The names that users give, without the files that those load.
pub fn names() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(File::name).filter(|name| !name.contains('/'))
}

/// The name of the file that holds a grammar's tests, if it keeps them apart.
pub fn tests_of(name: &str) -> Option<&'static str> {
    find(&format!("{}/tests", find(name)?.name())).map(File::name)
}
