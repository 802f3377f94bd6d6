//! Loading files and systems, and the current folder. Nothing here changes anything outside.

use super::{MANY, Native, native, optional};
use crate::fuf::lisp::{Condition, Unwind, Value};
use crate::fuf::loader::{self, CURRENT_FOLDER};

pub const FUNCTIONS: &[Native] = &[
    native("load", 1..=MANY, |l, a| {
        let known = [":if-does-not-exist", ":verbose", ":print", ":external-format"];
        let [if_missing, ..] = l.keywords(&a[1..], known)?;
        match loader::load_named(l, l.string(a[0])?) {
            Err(Unwind::Signalled(Condition::File, _)) if if_missing.is_some_and(Value::is_nil) => {
                Ok(Value::NIL)
            }
            result => result,
        }
    }),
    native("load-asd", 1..=1, |l, a| loader::load_named(l, l.string(a[0])?)),
    // The source stands for the compiled file, as `load` reads that in its place.
    native("compile-file", 1..=MANY, |l, a| {
        l.keywords(&a[1..], [":verbose", ":print", ":external-format"])?;
        loader::check_source(l, l.string(a[0])?).map(|()| a[0])
    }),
    native("probe-file file-exists-p", 1..=1, |l, a| match loader::probe(l, l.string(a[0])?)? {
        Some(path) => l.new_string(&path.to_string_lossy()),
        None => Ok(Value::NIL),
    }),
    native("require", 1..=2, |l, a| loader::require(l, a[0], optional(a, 1))),
    native("provide", 1..=1, |l, a| loader::provide(l, a[0])),
    native("load-system quickload", 1..=MANY, |l, a| loader::need_system(l, a[0]).map(|()| a[0])),
    native("oos operate", 2..=MANY, |l, a| {
        match a[0].name().map(|it| it.trim_start_matches(':')) {
            Some("load-op" | "load-source-op") => loader::need_system(l, a[1]).map(|()| a[1]),
            _ => l.fail(format!("the operation `{}` is not supported", a[0])),
        }
    }),
    native("cd chdir change-directory set-current-directory", 0..=1, |l, a| match a {
        [folder] => loader::change_folder(l, *folder),
        _ => Ok(l.global(CURRENT_FOLDER)),
    }),
    native("pwd getcwd default-directory current-directory", 0..=0, |l, _| {
        Ok(l.global(CURRENT_FOLDER))
    }),
];
