//! The built-in functions. In each table, `l` is the evaluator and `a` the arguments, whose number
//! has been checked.

mod checker;
mod files;
mod fuf;
mod lexicon;
mod lists;
mod numbers;
mod objects;
mod packages;
mod pathnames;
mod search;
mod sequences;
mod structures;
mod tables;
mod text;

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub use fuf::{NOT_UNIFIED, define_variables};
pub use lists::accessor_steps;
pub use objects::has_type;
pub use text::capitalize;

use super::{Eval, Lisp, Value};

pub type Arity = RangeInclusive<usize>;
pub const MANY: usize = usize::MAX;

type Run = for<'a> fn(&mut Lisp<'a>, &[Value<'a>]) -> Eval<'a>;

pub struct Native {
    /// Separated by spaces.
    names: &'static str,
    pub arity: Arity,
    pub run: Run,
}

const fn native(names: &'static str, arity: Arity, run: Run) -> Native {
    Native { names, arity, run }
}

pub fn all() -> impl Iterator<Item = (&'static str, &'static Native)> {
    let tables = [
        checker::FUNCTIONS,
        files::FUNCTIONS,
        fuf::FUNCTIONS,
        fuf::PATHS,
        lexicon::FUNCTIONS,
        lists::ACCESSORS,
        lists::FUNCTIONS,
        numbers::FUNCTIONS,
        objects::FUNCTIONS,
        packages::FUNCTIONS,
        pathnames::FUNCTIONS,
        search::FUNCTIONS,
        sequences::FUNCTIONS,
        structures::FUNCTIONS,
        tables::FUNCTIONS,
        text::FUNCTIONS,
    ];
    tables
        .into_iter()
        .flatten()
        .flat_map(|native| native.names.split(' ').map(move |name| (name, native)))
}

pub fn find(name: &str) -> Option<&'static (&'static str, &'static Native)> {
    static FUNCTIONS: LazyLock<FxHashMap<&str, (&str, &Native)>> =
        LazyLock::new(|| all().map(|entry| (entry.0, entry)).collect());
    FUNCTIONS.get(name)
}

fn optional<'a>(arguments: &[Value<'a>], index: usize) -> Value<'a> {
    arguments.get(index).copied().unwrap_or(Value::NIL)
}

/// The count at `index`, which is 1 if left out.
fn count<'a>(lisp: &Lisp<'a>, arguments: &[Value<'a>], index: usize) -> Eval<'a, usize> {
    arguments.get(index).map_or(Ok(1), |&count| lisp.index(count))
}

/// Applies a `:key` argument.
fn keyed<'a>(lisp: &mut Lisp<'a>, key: Option<Value<'a>>, item: Value<'a>) -> Eval<'a> {
    key.filter(|key| key.is_true()).map_or(Ok(item), |key| lisp.call(key, &[item]))
}
