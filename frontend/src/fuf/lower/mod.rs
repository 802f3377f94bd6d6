//! From what the Lisp has left behind to the and-or tree.
//!
//! This runs once every file is loaded, so the last definition of each name is the one spliced.
//! An error in one pair is reported, and the pairs around it are still lowered.

mod alt;
mod declarations;
mod expr;
mod fd;
mod hints;
mod inputs;
mod operators;
mod special;
mod text;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::lisp::{self, Eval, Lisp, Unwind, Value};
use super::tree::{Definition, Fd, Name, Program, Settings};
use crate::diagnostic::Diagnostic;
use crate::letters::fold;
use crate::source::Span;

/// Whether a definition is a `def-alt`, and its name.
type Key<'a> = (bool, &'a str);

struct Lowerer<'l, 'a> {
    lisp: &'l mut Lisp<'a>,
    settings: Settings,
    names: FxHashMap<&'a str, Name>,
    /// The attributes down to the current node, as far back as the grammar's text tells.
    way: Vec<Value<'a>>,
    /// `way` starts at the root.
    rooted: bool,
    /// The definitions being spliced, outermost first.
    splicing: IndexSet<Key<'a>>,
    users: IndexMap<Key<'a>, IndexSet<Option<&'a str>>>,
    /// The names that were spliced but not defined, each with its hint.
    undefined: FxHashMap<Key<'a>, Option<String>>,
    /// An external function returned the FD at hand.
    in_external: bool,
    size: usize,
    depth: usize,
    /// A limit has been reached.
    halted: bool,
}

pub fn program(lisp: &mut Lisp) -> Program {
    if lisp.has_halted() {
        return Program::default();
    }
    let loading_failed = lisp.has_errors();
    let (settings, types) = (declarations::settings(lisp), declarations::types(lisp));
    let lexicon = declarations::lexicon(lisp);
    let mut lowerer = Lowerer {
        lisp,
        settings,
        names: FxHashMap::default(),
        way: Vec::new(),
        rooted: false,
        splicing: IndexSet::new(),
        users: IndexMap::new(),
        undefined: FxHashMap::default(),
        in_external: false,
        size: 0,
        depth: 0,
        halted: false,
    };
    let grammar = lowerer.grammar();
    let mut definitions = lowerer.definitions();
    if loading_failed && grammar.is_empty() {
        lowerer.check_definitions();
    }
    let tests = lowerer.tests();
    for (definition, key) in definitions.iter_mut().zip(lowerer.lisp.world.definitions.keys()) {
        definition.is_used =
            lowerer.users.contains_key(key) || lowerer.lisp.world.spliced_early.contains(key);
    }
    let settings = lowerer.settings;
    let world = &mut lisp.world;
    let classes =
        world.bk_classes.iter().map(|(attribute, classes)| (name(attribute), names(classes)));
    let mut procedural_types = std::mem::take(&mut world.procedural_types);
    procedural_types.retain(|known| &*known.function != special::CSET_UNIFIER);
    Program {
        grammar,
        settings,
        types,
        bk_classes: classes.collect(),
        procedural_types,
        lexicon,
        definitions,
        tests,
    }
}

fn name(stored: &str) -> Name {
    fold(stored.trim_start_matches("#:")).into()
}

fn names(stored: &[&str]) -> Vec<Name> {
    stored.iter().copied().map(name).collect()
}

impl<'a> Lowerer<'_, 'a> {
    fn grammar(&mut self) -> Fd {
        let (written, mut grammar) = (self.lisp.global("*u-grammar*"), Fd::new());
        self.lisp.here = written.span;
        let result = match written.is_list() {
            true => self.value(written, &mut grammar).map(drop),
            false => self.reject(
                written,
                "a grammar",
                "a grammar is a list of pairs, such as `((alt (…)))`",
            ),
        };
        self.lisp.recover(result);
        grammar
    }

    fn definitions(&self) -> Vec<Definition> {
        let definitions = self.lisp.world.definitions.iter().map(|(key, definition)| {
            let users = self.users.get(key).into_iter().flatten();
            let mut used_by: Vec<_> = users.map(|user| user.map(name)).collect();
            used_by.dedup();
            let (is_alt, span) = (key.0, definition.span);
            Definition { name: name(key.1), is_alt, span, used_by, is_used: false }
        });
        definitions.collect()
    }

    /// Finds the errors in definitions that a broken grammar could not reach.
    fn check_definitions(&mut self) {
        for (key, definition) in self.lisp.world.definitions.clone() {
            if !self.users.contains_key(&key) {
                let result =
                    self.inside(key, definition, |this| this.value(definition.fd, &mut Fd::new()));
                self.lisp.recover(result);
            }
        }
    }

    /// Runs `body` on what `(:! name)` or `(:& name)` stands for, if it is defined.
    fn splice<T>(
        &mut self,
        reference: Value<'a>,
        body: impl FnOnce(&mut Self, Value<'a>) -> Eval<'a, T>,
    ) -> Eval<'a, Option<T>> {
        let Some((mark, named)) = reference.as_pair() else {
            return self.reject(
                reference,
                "one name to splice",
                "write `(:! name)` for a `def-alt`, `(:& name)` for a `def-conj`",
            );
        };
        let key = (mark.is(":!"), self.lisp.definition_name(named)?);
        let Some(&definition) = self.lisp.world.definitions.get(&key) else {
            self.warn_undefined(key, named.span);
            return Ok(None);
        };
        if let Some(start) = self.splicing.get_index_of(&key) {
            let cycle: Vec<_> =
                self.splicing[start..].iter().chain([&key]).map(|key| key.1).collect();
            let error =
                self.lisp.error_at(named.span, format!("`{}` is spliced into itself", key.1));
            self.halted = true;
            return Err(error
                .hint(format!("{}; to recurse, use a constituent", cycle.join(" → ")))
                .into());
        }
        self.users.entry(key).or_default().insert(self.splicing.last().map(|user| user.1));
        self.inside(key, definition, |this| body(this, definition.fd)).map(Some)
    }

    fn inside<T>(
        &mut self,
        key: Key<'a>,
        definition: lisp::Definition<'a>,
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = (std::mem::replace(&mut self.lisp.trail, definition.trail), self.in_external);
        self.splicing.insert(key);
        self.in_external = false;
        let result = body(self);
        self.splicing.pop();
        (self.lisp.trail, self.in_external) = outer;
        result
    }

    fn warn(&mut self, warning: Diagnostic, span: Span, label: &str) {
        let warning = self.lisp.locate(warning, span, label);
        self.lisp.report(warning);
    }

    fn reject<T>(&self, found: Value<'a>, expected: &str, hint: &str) -> Eval<'a, T> {
        Err(self
            .lisp
            .error_at(found.span, format!("expected {expected}, found `{found}`"))
            .hint(hints::braces_hint(found).unwrap_or(hint.to_owned()))
            .into())
    }

    /// Counts `size` towards the limit on the tree.
    fn grow(&mut self, size: usize, span: Span) -> Eval<'a, ()> {
        let limit = self.lisp.options.limits.tree_size;
        self.size += size;
        if self.halted || self.lisp.has_halted() {
            return Err(Unwind::Reported);
        }
        if self.size <= limit {
            return Ok(());
        }
        self.halted = true;
        let error = self.lisp.error_at(
            span,
            format!("with its definitions spliced in, this FD has more than {limit} parts (--max-expansion raises the limit)"),
        );
        Err(error.hint("definitions that each splice the next twice grow exponentially").into())
    }

    /// Runs `body` one level deeper.
    fn deeper<T>(
        &mut self,
        span: Span,
        body: impl FnOnce(&mut Self) -> Eval<'a, T>,
    ) -> Eval<'a, T> {
        self.grow(1, span)?;
        let limit = self.lisp.options.limits.nesting_depth;
        if self.depth >= limit {
            self.halted = true;
            let error = self
                .lisp
                .error_at(span, format!("once expanded, this nests more than {limit} deep (--max-nesting raises the limit)"));
            return Err(error.hint("look for a macro or external function that expands to itself, or a very long `~(…)`").into());
        }
        self.depth += 1;
        let result = body(self);
        self.depth -= 1;
        result
    }

    fn name(&mut self, stored: &'a str) -> Name {
        self.names.entry(stored).or_insert_with(|| name(stored)).clone()
    }
}
