//! The attributes whose values are not FDs.

use super::Lowerer;
use crate::diagnostic::Diagnostic;
use crate::fuf::lisp::{Eval, Kind, Style, Value};
use crate::fuf::tree::{ConstraintKind, Cset, Item, Name, PatternItem};

/// The unifier that makes a procedural type a constituent set.
pub const CSET_UNIFIER: &str = "unify-cset";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Special {
    Pattern,
    Fset,
    Cset,
    /// A constituent set other than the one that `*cset-attribute*` names.
    IdleCset,
    Control,
    Test,
    Procedural,
}

impl Special {
    pub fn is_lisp(self) -> bool {
        matches!(self, Special::Control | Special::Test)
    }
}

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn special_kind(&self, attribute: &Name) -> Option<Special> {
        Some(match &**attribute {
            "pattern" => Special::Pattern,
            "fset" => Special::Fset,
            "control" => Special::Control,
            "test" => Special::Test,
            _ if *attribute == self.settings.cset_attribute => Special::Cset,
            "cset" => Special::IdleCset,
            _ => match &*self
                .lisp
                .world
                .procedural_types
                .iter()
                .find(|known| known.attribute == *attribute)?
                .function
            {
                CSET_UNIFIER => Special::IdleCset,
                _ => Special::Procedural,
            },
        })
    }

    /// `None` if the value says nothing.
    pub(super) fn special(
        &mut self,
        special: Special,
        attribute: Name,
        value: Value<'a>,
    ) -> Eval<'a, Option<ConstraintKind>> {
        Ok(Some(match special {
            Special::Pattern | Special::Procedural if value.is_nil() => return Ok(None),
            Special::Pattern if value.is("given") => ConstraintKind::PatternGiven,
            Special::Pattern if value.is("any") => ConstraintKind::PatternAny,
            Special::Pattern => {
                let items =
                    self.list(value, "a pattern")?.into_iter().map(|item| self.pattern_item(item));
                ConstraintKind::Pattern(items.collect::<Eval<_>>()?)
            }
            Special::Fset => ConstraintKind::Fset(self.attributes(value)?),
            Special::Cset => ConstraintKind::Cset(self.cset(value)?),
            Special::IdleCset => {
                let title = format!(
                    "`{attribute}` is not the `*cset-attribute*`, `{}`",
                    self.settings.cset_attribute
                );
                self.warn(
                    Diagnostic::warning("idle-cset", title),
                    value.span,
                    "this constituent set is ignored",
                );
                return Ok(None);
            }
            Special::Control => ConstraintKind::Control(self.expression(value)?),
            Special::Test => ConstraintKind::Test(self.expression(value)?),
            Special::Procedural => {
                let text = self.lisp.print(value, Style::Source)?;
                self.grow(text.len() / 64, value.span)?;
                ConstraintKind::Procedural { attribute, value: text }
            }
        }))
    }

    fn pattern_item(&mut self, value: Value<'a>) -> Eval<'a, PatternItem> {
        Ok(match (value.name(), value.as_pair()) {
            (Some("dots"), _) => PatternItem::Dots,
            (Some("pound"), _) => PatternItem::Pound,
            (_, Some((star, item))) if star.is("*") => {
                PatternItem::Item { item: self.item(item)?, mergeable: true }
            }
            _ => PatternItem::Item { item: self.item(value)?, mergeable: false },
        })
    }

    fn item(&mut self, value: Value<'a>) -> Eval<'a, Item> {
        match value.kind {
            Kind::Path(_) => self.path(value).map(Item::Path),
            Kind::Symbol(_) | Kind::Number(_) => self.attribute(value).map(Item::Attribute),
            _ => self.reject(value, "a constituent", "name it by an attribute or a path"),
        }
    }

    fn cset(&mut self, value: Value<'a>) -> Eval<'a, Cset> {
        let parts =
            if value.is("none") { Vec::new() } else { self.list(value, "a list of constituents")? };
        let mut cset = Cset::default();
        if parts.iter().all(|part| part.as_cons().is_none()) {
            cset.exactly = parts.into_iter().map(|part| self.item(part)).collect::<Eval<_>>()?;
            return Ok(cset);
        }
        let hint =
            "write `(cset (a b))`, or at most one each of `(= …)`, `(== …)`, `(+ …)` and `(- …)`";
        for part in parts {
            let items = match part.head() {
                Some("=") if cset.exactly.is_empty() => &mut cset.exactly,
                Some("==") if cset.basis.is_empty() => &mut cset.basis,
                Some("+") if cset.added.is_empty() => &mut cset.added,
                Some("-") if cset.removed.is_empty() => &mut cset.removed,
                _ => return self.reject(part, "a part of a `cset`", hint),
            };
            let written = self.list(part, "a list of constituents")?;
            *items = written[1..].iter().map(|&item| self.item(item)).collect::<Eval<_>>()?;
        }
        Ok(cset)
    }
}
