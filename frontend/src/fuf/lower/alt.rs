//! `alt`, `ralt` and `opt`, with their annotations in either spelling.

use super::Lowerer;
use super::fd::is_flag;
use crate::diagnostic::Diagnostic;
use crate::fuf::lisp::{Eval, Kind, Value};
use crate::fuf::tree::{Alt, AltKind, Branch, Climb, Fd, Leaf, Name, Path, PathStart, Wait};

const ALT_HINT: &str =
    "write `(alt NAME ANNOTATION… (BRANCH…))`, with all the branches in one list";

impl<'a> Lowerer<'_, 'a> {
    /// `None` if no branch is left.
    pub(super) fn alt(
        &mut self,
        pair: Value<'a>,
        head: Value<'a>,
        parts: &[Value<'a>],
    ) -> Eval<'a, Option<Box<Alt>>> {
        let Some((&last, mut annotations)) = parts.split_last() else {
            return self.reject(pair, "a disjunction with branches", ALT_HINT);
        };
        let mut alt = Box::new(Alt {
            kind: match head.name() {
                Some("opt") => AltKind::Opt,
                Some("ralt") => AltKind::Random,
                _ => AltKind::Ordered,
            },
            name: None,
            demo: None,
            index: None,
            bk_classes: Vec::new(),
            wait: Vec::new(),
            ignore_when: None,
            ignore_unless: None,
            ignore_after: None,
            branches: Vec::new(),
        });
        if let Some(&name) = annotations.first().filter(|first| first.as_cons().is_none()) {
            alt.name = name.is_true().then(|| label(name));
            annotations = &annotations[1..];
        }
        let mut seen = Vec::new();
        for &annotation in annotations {
            let result = self.annotate(&mut alt, annotation, &mut seen);
            self.lisp.recover(result);
        }
        let branches = match last.proper() {
            _ if alt.kind == AltKind::Opt => vec![last],
            None if parts.len() == 1 && last.name().is_some() => Vec::new(),
            Some(branches) if !last.head().is_some_and(|head| ANNOTATIONS.contains(&head)) => {
                branches
            }
            _ => return self.reject(last, "a list of branches", ALT_HINT),
        };
        for branch in branches.into_iter().filter(|branch| !is_flag(*branch)) {
            self.grow(1, branch.span)?;
            let mut fd = Fd::new();
            let result = self.value(branch, &mut fd);
            if self.lisp.recover(result).unwrap_or(true) || self.in_external {
                alt.branches.push(Branch { fd, span: branch.span });
            } else if branch.is_nil() {
                let warning = Diagnostic::warning(
                    "empty-branch",
                    format!("an empty branch is dropped from this `{head}`"),
                );
                self.warn(
                    warning.hint("to make a choice optional, use `opt`"),
                    branch.span,
                    "FUF never tries this",
                );
            }
        }
        if last.as_cons().is_none() && alt.kind != AltKind::Opt {
            self.warn(
                Diagnostic::warning("empty-branch", format!("this `{head}` has no branch")),
                pair.span,
                "it is dropped",
            );
        }
        Ok((!alt.branches.is_empty()).then_some(alt))
    }

    fn annotate(
        &mut self,
        alt: &mut Alt,
        annotation: Value<'a>,
        seen: &mut Vec<&'a str>,
    ) -> Eval<'a, ()> {
        let parts = annotation.proper().unwrap_or_default();
        let (key, value) = match (annotation.head(), &parts[..]) {
            // The old spellings put a word such as `on` before the value.
            (Some(key @ ("index" | "trace" | "bk-class" | "demo")), [_, .., value]) => {
                (key, *value)
            }
            (Some("demo-message"), [_, value]) => ("demo", *value),
            (Some(key), [_, value, more @ ..]) if ANNOTATIONS.contains(&key) => {
                if let Some(extra) = more.first() {
                    let warning =
                        Diagnostic::warning("extra-value", format!("`{key}` takes one value"));
                    self.warn(
                        warning.hint("put several in one list"),
                        extra.span,
                        "this is ignored, as in FUF",
                    );
                }
                (&key[1..], *value)
            }
            _ if alt.kind == AltKind::Opt => {
                return self.reject(
                    annotation,
                    "an annotation",
                    "write `(opt NAME FD)`, with all the pairs in one FD",
                );
            }
            _ => {
                let warning = Diagnostic::warning(
                    "unknown-annotation",
                    format!("`{annotation}` is not an annotation"),
                );
                self.warn(warning.hint(ALT_HINT), annotation.span, "this is ignored, as in FUF");
                return Ok(());
            }
        };
        if seen.contains(&key) {
            let warning =
                Diagnostic::warning("repeated-annotation", format!("`:{key}` is given twice"));
            self.warn(warning, annotation.span, "this is ignored, as in FUF");
            return Ok(());
        }
        seen.push(key);
        match key {
            "trace" => alt.name = alt.name.take().or(Some(label(value))),
            "demo" => {
                alt.demo = value
                    .as_str()
                    .map(|text| self.lisp.format(text, &[]).unwrap_or(text.to_owned()))
            }
            "bk-class" => alt.bk_classes = super::names(&self.lisp.one_or_more_symbols(value)?),
            _ if alt.kind == AltKind::Opt => {
                return self.reject(
                    annotation,
                    "a name or a `bk-class`",
                    "an `opt` takes no other annotation: use an `alt`",
                );
            }
            "index" => self.index(alt, value)?,
            "wait" => {
                let guards = if value.is_list() {
                    self.list(value, "a list of paths")?
                } else {
                    vec![value]
                };
                alt.wait = guards.into_iter().map(|guard| self.wait(guard)).collect::<Eval<_>>()?;
            }
            "ignore-when" => alt.ignore_when = self.condition(value)?,
            "ignore-unless" => alt.ignore_unless = self.condition(value)?,
            "ignore-after" => {
                match self.lisp.index(value).ok().and_then(|count| count.try_into().ok()) {
                    Some(count) => alt.ignore_after = Some(count),
                    None => {
                        return self.reject(
                            value,
                            "a number of backtracks",
                            "write `(:ignore-after 100)`",
                        );
                    }
                }
            }
            _ if value.is(":random") => alt.kind = AltKind::Random,
            _ if value.is(":sequential") => {}
            _ => {
                return self.reject(
                    value,
                    "`:random` or `:sequential`",
                    "write `(:order :random)`",
                );
            }
        }
        Ok(())
    }

    fn index(&mut self, alt: &mut Alt, value: Value<'a>) -> Eval<'a, ()> {
        let steps = if let Kind::Path(steps) = value.kind { *steps } else { value };
        if matches!(steps.head(), Some("^" | "^~")) {
            let warning = Diagnostic::warning("climbing-index", "an index cannot climb");
            self.warn(
                warning.hint("an index leads down from the level of its `alt`"),
                value.span,
                "this has no effect, as in FUF",
            );
        } else if steps.is_true() {
            alt.index = Some(if steps.is_list() {
                self.attributes(steps)?
            } else {
                vec![self.attribute(steps)?]
            });
        }
        Ok(())
    }

    fn wait(&mut self, guard: Value<'a>) -> Eval<'a, Wait> {
        let (path, bound) = match (guard.kind, guard.as_pair()) {
            (Kind::Symbol(_), _) => (
                Path {
                    start: PathStart::Here(vec![Climb::Up]),
                    attributes: vec![self.attribute(guard)?],
                },
                Leaf::Given,
            ),
            (Kind::Path(_), _) => (self.path(guard)?, Leaf::Given),
            // Here FUF compares with these two as with any other symbol.
            (_, Some((path, bound))) if bound.is("any") || bound.is("none") => {
                (self.path(path)?, Leaf::Atom(self.atom(bound)?))
            }
            (_, Some((path, bound))) => (self.path(path)?, self.leaf(bound)?),
            _ => {
                return self.reject(
                    guard,
                    "something to wait for",
                    "wait for an attribute, a path, or `({path} #(under type))`",
                );
            }
        };
        Ok(Wait { path, bound, span: guard.span })
    }

    fn condition(&mut self, value: Value<'a>) -> Eval<'a, Option<Fd>> {
        let mut fd = Fd::new();
        Ok(self.value(value, &mut fd)?.then_some(fd))
    }
}

const ANNOTATIONS: [&str; 9] = [
    ":trace",
    ":demo",
    ":index",
    ":bk-class",
    ":wait",
    ":ignore-when",
    ":ignore-unless",
    ":ignore-after",
    ":order",
];

fn label(name: Value) -> Name {
    name.name().or(name.as_str()).map_or_else(|| name.to_string().into(), super::name)
}
