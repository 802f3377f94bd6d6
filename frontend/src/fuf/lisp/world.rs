//! Everything that evaluation can change, apart from cells in the arena.

use std::path::PathBuf;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::lambda::Lambda;
use super::structure::Layout;
use super::{Equality, Expansion, Value};
use crate::fuf::tree::ProceduralType;
use crate::source::Span;

#[derive(Clone, Default)]
pub struct World<'a> {
    pub globals: FxHashMap<&'a str, Value<'a>>,
    /// The variables that are bound dynamically.
    pub specials: FxHashSet<&'a str>,
    /// Functions and macros, in order of definition.
    pub functions: IndexMap<&'a str, &'a Lambda<'a>>,
    pub properties: FxHashMap<(&'a str, &'a str), Value<'a>>,
    pub tables: Vec<Table<'a>>,
    /// What `defstruct` has defined.
    pub layouts: FxHashMap<&'a str, &'a Layout<'a>>,
    /// Each package's name, under that name and under its nicknames.
    pub packages: FxHashMap<String, &'a str>,
    pub gensyms: usize,
    /// Each folder that `cd` has entered, with the name that it was given.
    pub folders: FxHashMap<String, String>,
    /// The files that have been loaded.
    pub loaded: Vec<PathBuf>,
    /// The definitions that replace a function that FUF itself calls.
    pub redefinitions: Vec<(&'a str, Span)>,
    /// What `provide` and `defsystem` have named.
    pub modules: FxHashSet<String>,
    /// Keyed by whether each is a `def-alt`, and its name.
    pub definitions: IndexMap<(bool, &'a str), Definition<'a>>,
    /// The definitions that `get-fd` has spliced.
    pub spliced_early: FxHashSet<(bool, &'a str)>,
    pub tests: IndexMap<&'a str, Test<'a>>,
    pub types: IndexMap<&'a str, (Vec<&'a str>, Span)>,
    pub bk_classes: IndexMap<&'a str, Vec<&'a str>>,
    pub procedural_types: Vec<ProceduralType>,
    /// How many times a grammar or a test has been set.
    pub installations: usize,
}

#[derive(Clone)]
pub struct Table<'a> {
    pub equality: Equality,
    /// Each key and value, under a text that only equal keys share.
    pub entries: IndexMap<String, [Value<'a>; 2]>,
}

#[derive(Clone, Copy)]
pub struct Definition<'a> {
    /// The FD that is spliced in.
    pub fd: Value<'a>,
    pub span: Span,
    /// The macro calls that made it, innermost first.
    pub trail: Option<&'a Expansion<'a>>,
}

#[derive(Clone)]
pub struct Test<'a> {
    pub expected: Vec<&'a str>,
    pub input: Value<'a>,
    pub span: Span,
}
