//! Pathnames. Each is the string that names it, with a slash after each folder.

use std::path::Path;

use super::{MANY, Native, native};
use crate::fuf::lisp::{Eval, Lisp, Value};
use crate::fuf::loader::{self, CURRENT_FOLDER};

pub const FUNCTIONS: &[Native] = &[
    native("pathname namestring truename parse-namestring native-namestring", 1..=1, |l, a| {
        l.string(a[0]).map(|_| a[0])
    }),
    native("directory-namestring pathname-directory-pathname", 1..=1, |l, a| {
        Parts::of(l, a[0]).and_then(|parts| l.new_string(parts.folder))
    }),
    native("file-namestring", 1..=1, |l, a| {
        let parts = Parts::of(l, a[0])?;
        l.new_string(&Parts { folder: "", ..parts }.joined())
    }),
    native("ensure-directory-pathname", 1..=1, |l, a| {
        l.new_string(&loader::as_folder(l.string(a[0])?))
    }),
    native("pathname-name", 1..=1, |l, a| Parts::of(l, a[0]).and_then(|it| or_nil(l, it.name))),
    native("pathname-type", 1..=1, |l, a| {
        Parts::of(l, a[0]).and_then(|parts| or_nil(l, parts.extension))
    }),
    native("pathname-host pathname-device pathname-version", 1..=1, |l, a| {
        l.string(a[0]).map(|_| Value::NIL)
    }),
    native("pathname-directory", 1..=1, directory_list),
    native("merge-pathnames", 1..=2, |l, a| {
        let defaults = a.get(1).copied().unwrap_or(l.global(CURRENT_FOLDER));
        let (given, defaults) = (Parts::of(l, a[0])?, Parts::of_defaults(l, defaults)?);
        let folder = Path::new(defaults.folder).join(given.folder);
        // Lisp would give a bare name the default's type too. `load` tries each type for it.
        let merged = Parts {
            folder: &folder.to_string_lossy(),
            name: given.name.or(defaults.name),
            extension: given.extension.or(defaults.extension.filter(|_| given.name.is_none())),
        };
        l.new_string(&merged.joined())
    }),
    native("make-pathname", 0..=MANY, make_pathname),
    native("compile-file-pathname", 1..=1, |l, a| {
        let parts = Parts::of(l, a[0])?;
        l.new_string(&Parts { extension: Some("fasl"), ..parts }.joined())
    }),
    native("subpathname", 2..=2, |l, a| {
        let folder = Parts::of_defaults(l, a[0])?.folder;
        l.new_string(&format!("{folder}{}", l.string(a[1])?))
    }),
];

#[derive(Clone, Copy, Default)]
struct Parts<'t> {
    /// Empty, or with its last slash.
    folder: &'t str,
    name: Option<&'t str>,
    extension: Option<&'t str>,
}

impl<'t> Parts<'t> {
    fn of(lisp: &mut Lisp<'t>, pathname: Value<'t>) -> Eval<'t, Self> {
        let text = lisp.string(pathname)?;
        lisp.spend(text.len() / 16)?;
        let (folder, file) =
            text.split_at(text.rfind(std::path::is_separator).map_or(0, |at| at + 1));
        Ok(match file.rsplit_once('.').filter(|(name, end)| !name.is_empty() && !end.is_empty()) {
            Some((name, extension)) => {
                Self { folder, name: Some(name), extension: Some(extension) }
            }
            None => Self { folder, name: Some(file).filter(|it| !it.is_empty()), extension: None },
        })
    }

    /// Outside a file, `*load-pathname*` is `nil`, which supplies nothing.
    fn of_defaults(lisp: &mut Lisp<'t>, defaults: Value<'t>) -> Eval<'t, Self> {
        if defaults.is_nil() { Ok(Self::default()) } else { Self::of(lisp, defaults) }
    }

    fn joined(self) -> String {
        let dot = if self.extension.is_some() { "." } else { "" };
        [self.folder, self.name.unwrap_or(""), dot, self.extension.unwrap_or("")].concat()
    }
}

fn or_nil<'a>(lisp: &mut Lisp<'a>, text: Option<&str>) -> Eval<'a> {
    text.map_or(Ok(Value::NIL), |text| lisp.new_string(text))
}

fn directory_list<'a>(lisp: &mut Lisp<'a>, arguments: &[Value<'a>]) -> Eval<'a> {
    let folder = Parts::of(lisp, arguments[0])?.folder;
    // Never `nil`, as loaders append to the folder of `*load-truename*`, which may be relative here.
    let mut items =
        vec![lisp.new_symbol(if folder.starts_with('/') { ":absolute" } else { ":relative" })];
    for step in folder.split(std::path::is_separator).filter(|step| !matches!(*step, "" | ".")) {
        items.push(if step == ".." { lisp.new_symbol(":up") } else { lisp.new_string(step)? });
    }
    lisp.new_list(&items)
}

fn make_pathname<'a>(lisp: &mut Lisp<'a>, arguments: &[Value<'a>]) -> Eval<'a> {
    let known = [":directory", ":name", ":type", ":defaults", ":host", ":device", ":version"];
    let [directory, name, extension, defaults, ..] = lisp.keywords(arguments, known)?;
    let defaults = Parts::of_defaults(lisp, defaults.unwrap_or(Value::NIL))?;
    let folder = directory.map(|directory| folder_of_list(lisp, directory)).transpose()?;
    let part = |given: Option<Value<'a>>, default| match given {
        None => Ok(default),
        Some(none) if none.is_nil() || none.is(":unspecific") => Ok(None),
        Some(text) => lisp.string(text).map(Some),
    };
    let parts = Parts {
        folder: folder.as_deref().unwrap_or(defaults.folder),
        name: part(name, defaults.name)?,
        extension: part(extension, defaults.extension)?,
    };
    lisp.new_string(&parts.joined())
}

fn folder_of_list<'a>(lisp: &mut Lisp<'a>, directory: Value<'a>) -> Eval<'a, String> {
    if let Some(text) = directory.as_str() {
        return Ok(loader::as_folder(text));
    }
    let mut folder = String::new();
    for (at, step) in lisp.items(directory)?.into_iter().enumerate() {
        match (at, step.name(), step.as_str()) {
            (0, Some(":relative"), _) => continue,
            (0, Some(":absolute"), _) => {}
            (1.., Some(":up" | ":back"), _) => folder.push_str(".."),
            (1.., _, Some(name)) => lisp.spend(name.len() / 4).map(|()| folder.push_str(name))?,
            _ => {
                return lisp
                    .fail(format!("`{step}` is not supported at this point of a directory"));
            }
        }
        folder.push('/');
    }
    Ok(folder)
}
