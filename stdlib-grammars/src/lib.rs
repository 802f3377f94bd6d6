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
    "tiny.fuf"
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
