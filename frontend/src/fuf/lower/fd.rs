//! FDs, pairs, leaves, paths and externals.

use super::Lowerer;
use super::hints::{braces_hint, is_climb};
use crate::diagnostic::Diagnostic;
use crate::fuf::lisp::{Eval, Kind, Value};
use crate::fuf::tree::{Atom, Climb, Constraint, ConstraintKind, Fd, Leaf, Name, Path, PathStart};

const PAIR_HINT: &str = "an FD is a list of pairs, such as `((cat np) (number plural))`";

pub fn is_flag(value: Value) -> bool {
    value.name().is_some_and(|name| name.starts_with('%'))
}

impl<'a> Lowerer<'_, 'a> {
    /// Adds to `fd` what `value` says of the current node. Returns false if it is blank: `nil`, or
    /// an FD that is left with no pair once definitions are spliced.
    pub(super) fn value(&mut self, value: Value<'a>, fd: &mut Fd) -> Eval<'a, bool> {
        let kind = match value.kind {
            Kind::Nil => return Ok(false),
            Kind::Cons(_) => return self.deeper(value.span, |this| this.pairs(value, fd)),
            Kind::Path(_) => ConstraintKind::Conflate(self.path(value)?),
            Kind::Symbol("external") => {
                return self.external(self.lisp.global("*default-external-function*"), value, fd);
            }
            Kind::Vector([head, function]) if head.get().is("external") => {
                return self.external(function.get(), value, fd);
            }
            Kind::Symbol("remove") => return self.refuse_destructive(value),
            _ => ConstraintKind::Leaf(self.leaf(value)?),
        };
        self.grow(1, value.span)?;
        fd.push(Constraint { kind, span: value.span });
        Ok(true)
    }

    fn pairs(&mut self, list: Value<'a>, fd: &mut Fd) -> Eval<'a, bool> {
        let Some(pairs) = list.proper() else { return self.reject(list, "an FD", PAIR_HINT) };
        if let Some(&first) = pairs.first().filter(|first| !first.is_list() && !is_flag(**first)) {
            let usual = || format!("{PAIR_HINT}; perhaps you meant `({list})`");
            let hint = braces_hint(list).unwrap_or_else(usual);
            return self.reject(first, "a pair", &hint);
        }
        let mut has_pairs = false;
        for pair in pairs {
            self.grow(1, pair.span)?;
            if has_pairs && pair.iter().next().is_some_and(|first| first.as_cons().is_some()) {
                self.misplaced_fd(pair, fd);
                continue;
            }
            let result = self.pair(pair, fd);
            has_pairs |= self.lisp.recover(result).unwrap_or(true);
        }
        Ok(has_pairs)
    }

    /// FUF loads a grammar with this fault, and objects only if a search gets this far.
    fn misplaced_fd(&mut self, misplaced: Value<'a>, fd: &mut Fd) {
        let warning = Diagnostic::warning("misplaced-fd", "an FD stands where a pair should");
        let usual = "if it is meant as another branch, end the branch before it with `)`";
        let hint = misplaced.iter().next().and_then(braces_hint).unwrap_or(usual.to_owned());
        self.warn(warning.hint(hint), misplaced.span, "unification fails if it reaches this");
        fd.push(Constraint { kind: ConstraintKind::Fail, span: misplaced.span });
    }

    fn pair(&mut self, pair: Value<'a>, fd: &mut Fd) -> Eval<'a, bool> {
        if let Some(flag) = pair.name().filter(|_| is_flag(pair)) {
            fd.push(Constraint {
                kind: ConstraintKind::TraceFlag(self.name(flag)),
                span: pair.span,
            });
            return Ok(true);
        }
        let parts = pair.proper().unwrap_or_default();
        let Some((&left, rest)) = parts.split_first() else {
            return self.reject(pair, "a pair", PAIR_HINT);
        };
        if !left.is("^") && !left.is("^~") {
            self.check_braces(pair);
        }
        let kind = match left.name() {
            Some(":!" | ":&") => {
                return Ok(self.splice(pair, |this, body| this.value(body, fd))? == Some(true));
            }
            Some("alt" | "ralt" | "opt") => match self.alt(pair, left, rest)? {
                Some(mut alt) => {
                    super::text::prefer_named_symbols(&mut alt.branches);
                    Some(ConstraintKind::Alt(alt))
                }
                None => return Ok(false),
            },
            _ => {
                let right = self.right_side(left, rest)?;
                self.feature(left, right, pair)?
            }
        };
        fd.extend(kind.map(|kind| Constraint { kind, span: pair.span }));
        Ok(true)
    }

    fn right_side(&mut self, left: Value<'a>, rest: &[Value<'a>]) -> Eval<'a> {
        if left.is_list() {
            return self.reject(
                left,
                "an attribute or a path",
                "there may be one pair of parentheses too many here",
            );
        }
        match *rest {
            [mark, word] if mark.is("===") => {
                let text = word.as_str().map_or_else(
                    || word.name().map_or_else(|| word.to_string(), crate::letters::fold),
                    str::to_owned,
                );
                let (arena, span) = (self.lisp.arena, word.span);
                let lex = [
                    Value::symbol("lex", span),
                    Value { kind: Kind::String(arena.alloc_str(&text)), span },
                ];
                Ok(Value::list(arena, &[Value::list(arena, &lex, span)], span))
            }
            [value, extra, ..] => {
                let hint = match is_climb(value) {
                    true => format!("a path is written in braces, as in `{{{value} {extra}}}`"),
                    false => "a parenthesis is probably misplaced".to_owned(),
                };
                let warning = Diagnostic::warning(
                    "extra-value",
                    format!("`{left}` is given more than one value"),
                );
                self.warn(warning.hint(hint), extra.span, "this is ignored, as in FUF");
                Ok(value)
            }
            [value] => Ok(value),
            [] => Ok(Value { kind: Kind::Nil, span: left.span }),
        }
    }

    fn feature(
        &mut self,
        left: Value<'a>,
        right: Value<'a>,
        pair: Value<'a>,
    ) -> Eval<'a, Option<ConstraintKind>> {
        let (mut path, steps) = match left.kind {
            Kind::Path(steps) => (self.path(left)?, steps.iter().collect()),
            _ => (
                Path {
                    start: PathStart::Here(Vec::new()),
                    attributes: vec![self.attribute(left)?],
                },
                vec![left],
            ),
        };
        let is_conflation = matches!(right.kind, Kind::Path(_));
        if left.is("remove") || left.is("rset") && is_conflation {
            return self.refuse_destructive(left);
        }
        if let Some(special) = path.attributes.last().and_then(|last| self.special_kind(last))
            && (!is_conflation || special.is_lisp())
        {
            let kind = self.special(special, path.attributes.pop().unwrap_or_default(), right)?;
            let at = |kind| ConstraintKind::At(path, vec![Constraint { kind, span: pair.span }]);
            return Ok(if left.name().is_some() { kind } else { kind.map(at) });
        }
        let mut inner = Fd::new();
        self.below(&path, &steps, |this| this.value(right, &mut inner))?;
        Ok(Some(ConstraintKind::At(path, inner)))
    }

    /// Runs `body` with the way extended by `path`, whose steps as written are `steps`.
    fn below<T>(
        &mut self,
        path: &Path,
        steps: &[Value<'a>],
        body: impl FnOnce(&mut Self) -> Eval<'a, T>,
    ) -> Eval<'a, T> {
        let (length, rooted) = (self.way.len(), self.rooted);
        let limit = self.lisp.options.limits.nesting_depth;
        if length + path.attributes.len() > limit {
            self.halted = true;
            let title = format!(
                "with its paths spelled out, this nests more than {limit} deep (--max-nesting raises the limit)"
            );
            return Err(self
                .lisp
                .error_at(steps.first().map_or(self.lisp.here, |step| step.span), title)
                .into());
        }
        let saved = (path.start != PathStart::Here(Vec::new())).then(|| self.way.clone());
        match &path.start {
            PathStart::Root => (self.way, self.rooted) = (Vec::new(), true),
            PathStart::Here(climbs) => climbs
                .iter()
                .for_each(|&climb| Value::climb(&mut self.way, climb == Climb::OutOfList)),
        }
        self.way.extend(&steps[steps.len() - path.attributes.len()..]);
        let result = body(self);
        match saved {
            Some(way) => (self.way, self.rooted) = (way, rooted),
            None => self.way.truncate(length),
        }
        result
    }

    fn external(&mut self, function: Value<'a>, written: Value<'a>, fd: &mut Fd) -> Eval<'a, bool> {
        let outer = std::mem::replace(&mut self.lisp.here, written.span);
        let called = if function.as_cons().is_some() {
            self.lisp.eval(function, None)
        } else {
            Ok(function)
        };
        let result =
            called.and_then(|called| self.lisp.call_external(called, &self.way, self.rooted));
        self.lisp.here = outer;
        let kind = match (result?, function.function_name()) {
            (Ok(value), _) if value.is(":fail") => ConstraintKind::Fail,
            (Ok(value), _) => {
                let outer = std::mem::replace(&mut self.in_external, true);
                let result =
                    self.deeper(written.span, |this| this.value(value.or_at(written.span), fd));
                self.in_external = outer;
                return result.map(|_| true);
            }
            (Err(reason), Some(name)) => {
                if self.lisp.user_function(name, None).is_some() {
                    let warning = Diagnostic::warning(
                        "run-time-external",
                        format!("`{name}` cannot be expanded: {reason}"),
                    );
                    self.warn(warning, written.span, "the host program must supply this function");
                }
                ConstraintKind::External(self.name(name))
            }
            (Err(_), None) => {
                return self.reject(
                    function,
                    "the name of a function",
                    "this one needs the running program, which finds a callback by name",
                );
            }
        };
        fd.push(Constraint { kind, span: written.span });
        Ok(true)
    }

    fn refuse_destructive<T>(&self, word: Value<'a>) -> Eval<'a, T> {
        let error =
            self.lisp.error_at(word.span, format!("FUF's special `{word}` is not supported"));
        Err(error.hint("it rewrites the graph, and a compiled grammar only adds to it; for the word, use a string").into())
    }

    pub(super) fn leaf(&mut self, value: Value<'a>) -> Eval<'a, Leaf> {
        let vector_hint = "a vector is `#(under type)`, `#(sunder type)` or `#(external function)`";
        Ok(match value.kind {
            Kind::Symbol("none") => Leaf::None,
            Kind::Symbol("any") => Leaf::Any,
            Kind::Symbol("given") => Leaf::Given,
            Kind::Vector([relation, bound]) => match (relation.get().name(), bound.get().name()) {
                (Some(relation @ ("under" | "<=" | "=<" | "sunder" | "<")), Some(bound)) => {
                    Leaf::Under {
                        bound: self.name(bound),
                        strict: matches!(relation, "sunder" | "<"),
                    }
                }
                _ => return self.reject(value, "a leaf", vector_hint),
            },
            Kind::Vector(_) => return self.reject(value, "a leaf", vector_hint),
            _ => Leaf::Atom(self.atom(value)?),
        })
    }

    pub(super) fn atom(&mut self, value: Value<'a>) -> Eval<'a, Atom> {
        Ok(match value.kind {
            Kind::Symbol(name) => Atom::Symbol(self.name(name)),
            Kind::String(text) => {
                self.grow(text.len() / 64, value.span).map(|()| Atom::String(text.into()))?
            }
            Kind::Number(number) => Atom::Number(number.to_string().into()),
            Kind::Character(c) => Atom::Character(c),
            _ => {
                return self.reject(
                    value,
                    "a leaf",
                    "a leaf is a symbol, a string, a number or a character",
                );
            }
        })
    }

    pub(super) fn attribute(&mut self, value: Value<'a>) -> Eval<'a, Name> {
        match value.kind {
            Kind::Symbol("^" | "^~") => self.reject(
                value,
                "an attribute",
                "a path is written in braces, and climbs only at its start, as in `{^ ^ a}`",
            ),
            Kind::Symbol(name) if is_climb(value) => {
                let hint = format!("a path is written in braces, as in `{{{name} a}}`");
                self.warn_of_climb(value, hint);
                Ok(self.name(name))
            }
            Kind::Symbol(name) => Ok(self.name(name)),
            Kind::Number(number) => Ok(number.to_string().into()),
            _ => self.reject(value, "an attribute", "an attribute is a symbol or a number"),
        }
    }

    pub(super) fn attributes(&mut self, list: Value<'a>) -> Eval<'a, Vec<Name>> {
        self.list(list, "a list of attributes")?
            .into_iter()
            .map(|item| self.attribute(item))
            .collect()
    }

    pub(super) fn list(&mut self, list: Value<'a>, what: &str) -> Eval<'a, Vec<Value<'a>>> {
        let Some(items) = list.proper() else {
            return self.reject(list, what, "write it in parentheses");
        };
        self.grow(items.len(), list.span).map(|()| items)
    }

    pub(super) fn path(&mut self, value: Value<'a>) -> Eval<'a, Path> {
        let Kind::Path(&(mut steps)) = value.kind else {
            return self.reject(value, "a path", "write it in braces: `{^ a}`");
        };
        let mut climbs = Vec::new();
        while let Some((step, rest)) =
            steps.split().filter(|(step, _)| step.is("^") || step.is("^~"))
        {
            climbs.push(if step.is("^") { Climb::Up } else { Climb::OutOfList });
            steps = rest;
        }
        self.grow(climbs.len(), value.span)?;
        let start = if climbs.is_empty() { PathStart::Root } else { PathStart::Here(climbs) };
        Ok(Path { start, attributes: self.attributes(steps)? })
    }
}
