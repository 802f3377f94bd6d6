//! What observed code says about itself.

use fufcc_frontend::fuf::tree::Name;
use fufcc_frontend::source::Span;
use fufcc_runtime::fuf::tables::Route;

use crate::fuf::goal::Leaf;
use crate::fuf::index::IndexValue;
use crate::seal::Seal;

/// What the `Note` instructions of a module stand for, and its seal. Ordinary code has no notes.
#[derive(Default)]
pub struct Notes {
    pub(crate) list: Vec<(Note, Span)>,
    /// An alt that is spliced in several places stands here once for each.
    pub(crate) alts: Vec<AltSite>,
    /// It is kept here so that it also ties the notes to their code.
    pub(crate) seal: Seal,
}

/// An alt is an index into [`Notes::alts`].
pub(crate) enum Note {
    Constituent,
    /// Stands before the goal's code, so a failure belongs to the latest note.
    Goal(Demand),
    Flag(Name),
    /// The alt is about to ask whether it must freeze.
    Wait(usize),
    /// A waiting alt runs, at once or thawed.
    Body(usize),
    /// What follows is an ignore clause, and will be undone.
    Probe,
    /// An ignore clause applies.
    Skip(usize),
    /// The alt is about to choose. A `Branch` always comes right after it.
    Alt(usize),
    Branch(usize),
    /// The innermost running branch has succeeded.
    End,
}

/// Routes start at the constituent.
pub(crate) enum Demand {
    Leaf(Route, Leaf),
    Conflate(Route, Route),
    Fset(Route, u32),
    /// A pattern, a cset or a procedural value.
    Object(Route, u32),
    /// A `control`, or a `test` whose time has come.
    Condition {
        reads: Vec<Route>,
        is_test: bool,
    },
    Other,
}

pub(crate) struct AltSite {
    /// `alt voice`, or `an opt in voice`.
    pub title: String,
    pub name: Option<Name>,
    pub demo: Option<String>,
    pub span: Span,
    pub is_opt: bool,
    pub waits: Vec<Route>,
    pub index: Option<Route>,
    pub branches: Vec<(Span, IndexValue)>,
}

impl AltSite {
    pub fn branch_title(&self, index: usize) -> String {
        match (self.is_opt, index) {
            (true, 0) => "taken".to_owned(),
            (true, _) => "left out".to_owned(),
            _ => format!("branch {} of {}", index + 1, self.branches.len()),
        }
    }
}

/// What to call an alt, given the name of the innermost one around it that has one.
pub(crate) fn title(is_opt: bool, name: Option<&str>, outer: Option<&str>) -> String {
    let kind = if is_opt { "opt" } else { "alt" };
    match (name, outer) {
        (Some(name), _) => format!("{kind} {name}"),
        (None, Some(outer)) => format!("an {kind} in {outer}"),
        (None, None) => format!("an {kind}"),
    }
}
