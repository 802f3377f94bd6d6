//! Packages, as far as a loader asks about them. They have names, but all symbols are in one.

use super::{MANY, Native, native};
use crate::fuf::lisp::{Eval, Kind, Lisp, Value};

pub const FUNCTIONS: &[Native] = &[
    native("find-package", 1..=1, |l, a| {
        let name = l.package_name(a[0])?;
        Ok(l.world.packages.get(&name).map_or(Value::NIL, |name| l.value(Kind::Package(name))))
    }),
    native("make-package", 1..=MANY, |l, a| {
        let [nicknames, ..] = l.keywords(&a[1..], [":nicknames", ":use", ":size"])?;
        l.items(nicknames.unwrap_or(Value::NIL)).and_then(|all| l.make_package(a[0], &all))
    }),
    native("package-name", 1..=1, |l, a| {
        let name = l.package_name(a[0])?;
        match l.world.packages.get(&name) {
            Some(name) => Ok(l.value(Kind::String(name))),
            None => l.expected("a package", a[0]),
        }
    }),
    native(
        "export unexport import shadowing-import shadow use-package unuse-package unintern",
        1..=2,
        |l, _| l.truth(true),
    ),
    native("unlock-package", 1..=1, |l, _| l.truth(true)),
];

/// Defines the packages that a Lisp has once FUF is loaded, and returns FUF's.
pub fn define_standard<'a>(lisp: &mut Lisp<'a>) -> Value<'a> {
    let standard = [
        ("COMMON-LISP", "CL LISP"),
        ("COMMON-LISP-USER", "CL-USER USER"),
        ("KEYWORD", ""),
        ("ASDF", ""),
        ("UIOP", ""),
        ("FUG5", ""),
    ];
    for (name, nicknames) in standard {
        let all = nicknames.split_whitespace().chain([name]);
        lisp.world.packages.extend(all.map(|known| (known.to_owned(), name)));
    }
    lisp.value(Kind::Package("FUG5"))
}

impl<'a> Lisp<'a> {
    /// The name by which a package, a string or a symbol refers to a package.
    pub fn package_name(&mut self, package: Value<'a>) -> Eval<'a, String> {
        match package.kind {
            Kind::Package(name) => self.spend(name.len() / 4).map(|()| name.to_owned()),
            _ => self.text(package),
        }
    }

    /// The package `name`. It is no error if it exists: a loader makes FUF's, which is there at once.
    pub fn make_package(&mut self, name: Value<'a>, nicknames: &[Value<'a>]) -> Eval<'a> {
        let (given, arena) = (self.package_name(name)?, self.arena);
        let name = *self.world.packages.entry(given).or_insert_with_key(|it| arena.alloc_str(it));
        for &nickname in nicknames {
            let nickname = self.text(nickname)?;
            self.world.packages.insert(nickname, name);
        }
        Ok(self.value(Kind::Package(name)))
    }
}
