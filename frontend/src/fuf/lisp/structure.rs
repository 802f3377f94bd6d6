//! What `defstruct` defines, and its instances.

use std::cell::Cell;

use super::{Eval, Kind, Lisp, Value};

pub struct Structure<'a> {
    pub layout: &'a Layout<'a>,
    /// One for each slot of the layout.
    pub slots: &'a [Cell<Value<'a>>],
}

pub struct Layout<'a> {
    /// Its own name, then those of the structures that it includes.
    pub lineage: &'a [&'a str],
    pub slots: &'a [Slot<'a>],
    /// `list` or `vector`, if an instance is one of those.
    pub sequence: Option<&'a str>,
    /// The grammar says how to print it.
    pub has_printer: Cell<bool>,
}

#[derive(Clone, Copy)]
pub struct Slot<'a> {
    /// The name with a colon before it. It is empty for the slot in which a list has its name.
    pub keyword: &'a str,
    pub default: Value<'a>,
    pub is_read_only: bool,
}

impl<'a> Layout<'a> {
    pub fn name(&self) -> &'a str {
        self.lineage[0]
    }
}

impl<'a> Lisp<'a> {
    /// Whether `value` is the structure `name`, or one that includes it.
    pub fn is_structure(&mut self, value: Value<'a>, name: &str) -> Eval<'a, bool> {
        let Kind::Structure(structure) = value.kind else { return Ok(false) };
        self.spend(structure.layout.lineage.len() / 8)?;
        Ok(structure.layout.lineage.contains(&name))
    }
}
