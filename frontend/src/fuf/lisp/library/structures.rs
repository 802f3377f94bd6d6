//! What the functions that `defstruct` writes are made of.

use std::cell::Cell;

use super::{MANY, Native, native};
use crate::fuf::lisp::structure::{Layout, Structure};
use crate::fuf::lisp::{Eval, Kind, Lisp, Value};

pub const FUNCTIONS: &[Native] = &[
    native("#:make-structure", 1..=MANY, |l, a| match l.world.layouts.get(l.symbol(a[0])?) {
        Some(&layout) if layout.slots.len() == a.len() - 1 => instance(l, layout, &a[1..]),
        _ => l.fail(format!("the structure `{}` has been defined again with other slots", a[0])),
    }),
    // Takes a structure, the name that it must have, a position, and perhaps a value to store.
    native("#:slot", 3..=4, |l, a| {
        let (is_right, at) = (l.is_structure(a[0], l.symbol(a[1])?)?, l.index(a[2])?);
        let cell = match a[0].kind {
            Kind::Structure(structure) if is_right => structure.slots.get(at),
            _ => None,
        };
        match (cell, a.get(3)) {
            (None, _) => l.expected(&format!("a structure `{}`", a[1]), a[0]),
            (Some(cell), None) => Ok(cell.get()),
            (Some(cell), Some(&value)) => {
                l.impure = true;
                l.store(cell, value).map(|()| value)
            }
        }
    }),
    // Whether a list or vector has a name at a position.
    native("#:named-p", 3..=3, |l, a| {
        let at = l.index(a[2])?;
        let found = match a[0].kind {
            Kind::Vector(cells) => cells.get(at).map(Cell::get),
            _ => l.spend(at).map(|()| a[0].iter().nth(at))?,
        };
        l.truth(found.is_some_and(|found| found.eql(a[1])))
    }),
    native("copy-structure", 1..=1, |l, a| match a[0].kind {
        Kind::Structure(original) => {
            instance(l, original.layout, &original.slots.iter().map(Cell::get).collect::<Vec<_>>())
        }
        _ => l.expected("a structure", a[0]),
    }),
];

fn instance<'a>(lisp: &mut Lisp<'a>, layout: &'a Layout<'a>, contents: &[Value<'a>]) -> Eval<'a> {
    lisp.spend(1 + contents.len())?;
    let slots = lisp.arena.alloc_slice_fill_iter(contents.iter().copied().map(Cell::new));
    Ok(lisp.value(Kind::Structure(lisp.arena.alloc(Structure { layout, slots }))))
}
