//! The Lisp of a `control` or `test` to an [`Expr`], by partial evaluation.
//!
//! What does not depend on the graph is computed now. Macros are expanded, and variables and the
//! grammar's own functions are replaced by what they stand for.

use super::Lowerer;
use crate::fuf::lisp::{Eval, Kind, Lambda, Value};
use crate::fuf::tree::{Atom, Expr, Path};

#[derive(Clone)]
pub enum Operand<'a> {
    Known(Value<'a>),
    /// With the number of its nodes.
    Computed(Expr, usize),
    /// `*input*`
    Graph,
    /// The variable `path`.
    Here,
    Place(Path),
    /// The elements of the list FD at a path.
    Elements(Path),
}

pub struct Translator<'t, 'l, 'a> {
    pub lowerer: &'t mut Lowerer<'l, 'a>,
    variables: Vec<(&'a str, Operand<'a>)>,
    /// The functions being inlined.
    inlining: Vec<&'a Lambda<'a>>,
    size: usize,
}

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn expression(&mut self, form: Value<'a>) -> Eval<'a, Expr> {
        let variables = vec![("path", Operand::Here)];
        let mut translator = Translator { lowerer: self, variables, inlining: Vec::new(), size: 0 };
        let operand = translator.operand(form)?;
        translator.condition(operand)
    }
}

pub fn truth() -> Expr {
    Expr::Constant(Atom::Symbol("t".into()))
}

pub fn choose(test: Expr, then: Expr, otherwise: Expr) -> Expr {
    Expr::If(Box::new([test, then, otherwise]))
}

impl<'a> Translator<'_, '_, 'a> {
    fn operand(&mut self, form: Value<'a>) -> Eval<'a, Operand<'a>> {
        self.grow(1)?;
        let Some((head, rest)) = form.split() else {
            return match self.variables.iter().rev().find(|(name, _)| form.is(name)) {
                Some((_, operand)) => self.copy(&operand.clone()),
                None if form.is("*input*") => Ok(Operand::Graph),
                None => self.lowerer.lisp.eval(form, None).map(Operand::Known),
            };
        };
        let lisp = &mut *self.lowerer.lisp;
        let outer =
            (std::mem::replace(&mut lisp.here, form.span), lisp.trail, self.variables.len());
        let result = self.compound(head, rest);
        (self.lowerer.lisp.here, self.lowerer.lisp.trail) = (outer.0, outer.1);
        self.variables.truncate(outer.2);
        result
    }

    fn compound(&mut self, head: Value<'a>, rest: Value<'a>) -> Eval<'a, Operand<'a>> {
        let lisp = &mut *self.lowerer.lisp;
        let name = head.name().map_or_else(|| lisp.expected("the name of a function", head), Ok)?;
        let defined = lisp.user_function(name, None);
        if let Some(lambda) = defined.filter(|lambda| lambda.is_macro) {
            let expansion = lisp.expand(lambda, rest)?;
            return self.operand(expansion);
        }
        let forms = lisp.items(rest)?;
        match (name, &forms[..]) {
            ("quote", &[value]) => Ok(Operand::Known(value)),
            ("function", &[named]) => lisp.function(named, None).map(Operand::Known),
            ("control-demo", _) => lisp.truth(true).map(Operand::Known),
            ("declare", _) => Ok(Operand::Known(Value::NIL)),
            ("progn", body) => self.body(body),
            ("the", &[_, form]) => self.operand(form),
            ("if", &[test, then, ref otherwise @ ..]) if otherwise.len() < 2 => {
                self.branch(test, |this| this.operand(then), |this| this.body(otherwise))
            }
            ("when", [test, body @ ..]) => {
                self.branch(*test, |this| this.body(body), |this| this.body(&[]))
            }
            ("unless", [test, body @ ..]) => {
                self.branch(*test, |this| this.body(&[]), |this| this.body(body))
            }
            ("and", forms) => self.and(forms),
            ("or", forms) => {
                let clauses: Vec<_> = forms.iter().map(|&form| (form, Vec::new())).collect();
                self.cond(&clauses)
            }
            ("cond", clauses) => self.clauses(clauses).and_then(|clauses| self.cond(&clauses)),
            ("case", [key, clauses @ ..]) => self.case(*key, clauses),
            ("let" | "let*", [bindings, body @ ..]) => {
                self.bind(*bindings, name == "let*").and_then(|()| self.body(body))
            }
            _ if defined.is_none() && lisp.function(head, None).is_err() => self.unsupported(name),
            _ => {
                let operands =
                    forms.iter().map(|&form| self.operand(form)).collect::<Eval<Vec<_>>>()?;
                self.call(head, name, defined, operands)
            }
        }
    }

    fn call(
        &mut self,
        head: Value<'a>,
        name: &'a str,
        defined: Option<&'a Lambda<'a>>,
        operands: Vec<Operand<'a>>,
    ) -> Eval<'a, Operand<'a>> {
        let known = operands
            .iter()
            .map(|operand| if let Operand::Known(value) = operand { Some(*value) } else { None });
        if let Some(arguments) = known.collect::<Option<Vec<_>>>()
            && let Ok(value) = self.lowerer.lisp.call_pure(head, &arguments)?
        {
            return Ok(Operand::Known(value));
        }
        match defined {
            Some(lambda) => self.inline(name, lambda, operands),
            None => self.operator(name, operands),
        }
    }

    fn inline(
        &mut self,
        name: &str,
        lambda: &'a Lambda<'a>,
        operands: Vec<Operand<'a>>,
    ) -> Eval<'a, Operand<'a>> {
        if self.inlining.iter().any(|outer| std::ptr::eq(*outer, lambda)) {
            return self.lowerer.lisp.fail(format!(
                "the recursive function `{name}` cannot be compiled in a `control` or `test`"
            ));
        }
        if lambda.closes_over_variables() {
            return self
                .lowerer
                .lisp
                .fail(format!("the closure `{name}` cannot be compiled in a `control` or `test`"));
        }
        let outer = std::mem::take(&mut self.variables);
        self.inlining.push(lambda);
        let result = self.pass(name, lambda, operands).and_then(|()| self.body(lambda.body));
        self.inlining.pop();
        self.variables = outer;
        result
    }

    fn pass(
        &mut self,
        name: &str,
        lambda: &Lambda<'a>,
        operands: Vec<Operand<'a>>,
    ) -> Eval<'a, ()> {
        let (mut operands, mut optional) = (operands.into_iter(), false);
        let mismatch = |this: &Self| {
            this.lowerer.lisp.fail(format!(
                "wrong number of arguments for `{name}`, which takes `{}`",
                lambda.parameters
            ))
        };
        for parameter in lambda.parameters.iter() {
            let (variable, default) = parameter.as_pair().unwrap_or((parameter, Value::NIL));
            match self.lowerer.lisp.variable_name(variable)? {
                "&optional" => optional = true,
                marker if marker.starts_with('&') => return self.unsupported(marker),
                variable => {
                    let operand = match operands.next() {
                        Some(operand) => operand,
                        None if optional => self.operand(default)?,
                        None => return mismatch(self),
                    };
                    self.variables.push((variable, operand));
                }
            }
        }
        if operands.next().is_some() { mismatch(self) } else { Ok(()) }
    }

    fn bind(&mut self, bindings: Value<'a>, in_turn: bool) -> Eval<'a, ()> {
        let mut pending = Vec::new();
        for binding in self.lowerer.lisp.items(bindings)? {
            let (variable, form) = binding.as_pair().unwrap_or((binding, Value::NIL));
            let bound = (self.lowerer.lisp.variable_name(variable)?, self.operand(form)?);
            // The functions called from here would not see the new value.
            if self.lowerer.lisp.world.specials.contains(bound.0) {
                return self.unsupported(&format!("let {variable}"));
            }
            if in_turn { self.variables.push(bound) } else { pending.push(bound) }
        }
        self.variables.append(&mut pending);
        Ok(())
    }

    /// Nothing here has an effect, so only the last form counts.
    fn body(&mut self, forms: &[Value<'a>]) -> Eval<'a, Operand<'a>> {
        forms.iter().try_fold(Operand::Known(Value::NIL), |_, &form| self.operand(form))
    }

    fn branch(
        &mut self,
        test: Value<'a>,
        then: impl FnOnce(&mut Self) -> Eval<'a, Operand<'a>>,
        otherwise: impl FnOnce(&mut Self) -> Eval<'a, Operand<'a>>,
    ) -> Eval<'a, Operand<'a>> {
        let start = self.size;
        let test = match self.operand(test)? {
            Operand::Known(value) => {
                return if value.is_true() { then(self) } else { otherwise(self) };
            }
            test => self.condition(test)?,
        };
        let then = then(self).and_then(|operand| self.expr(operand))?;
        let otherwise = otherwise(self).and_then(|operand| self.expr(operand))?;
        Ok(Operand::Computed(choose(test, then, otherwise), self.size - start))
    }

    fn and(&mut self, forms: &[Value<'a>]) -> Eval<'a, Operand<'a>> {
        match forms {
            [] => self.lowerer.lisp.truth(true).map(Operand::Known),
            [last] => self.operand(*last),
            [first, rest @ ..] => self.branch(*first, |this| this.and(rest), |this| this.body(&[])),
        }
    }

    fn clauses(&mut self, written: &[Value<'a>]) -> Eval<'a, Vec<(Value<'a>, Vec<Value<'a>>)>> {
        let lisp = &mut *self.lowerer.lisp;
        written
            .iter()
            .map(|&clause| {
                lisp.halves(clause).and_then(|(test, body)| Ok((test, lisp.items(body)?)))
            })
            .collect()
    }

    fn cond(&mut self, clauses: &[(Value<'a>, Vec<Value<'a>>)]) -> Eval<'a, Operand<'a>> {
        let Some(((test, body), rest)) = clauses.split_first() else { return self.body(&[]) };
        if !body.is_empty() {
            return self.branch(*test, |this| this.body(body), |this| this.cond(rest));
        }
        let start = self.size;
        let first = match self.operand(*test)? {
            Operand::Known(value) if value.is_nil() => return self.cond(rest),
            last if rest.is_empty() || matches!(last, Operand::Known(_)) => return Ok(last),
            first => self.expr(first)?,
        };
        let mut alternatives = match self.cond(rest).and_then(|rest| self.expr(rest))? {
            Expr::Or(alternatives) => alternatives,
            only => vec![only],
        };
        alternatives.insert(0, first);
        Ok(Operand::Computed(Expr::Or(alternatives), self.size - start))
    }

    fn case(&mut self, key: Value<'a>, written: &[Value<'a>]) -> Eval<'a, Operand<'a>> {
        let mut clauses = self.clauses(written)?;
        let lisp = &mut *self.lowerer.lisp;
        for (keys, body) in &mut clauses {
            let listed = if keys.is_list() { *keys } else { lisp.new_list(&[*keys])? };
            let quoted = lisp.new_list(&[lisp.new_symbol("quote"), listed])?;
            let is_default = keys.is("t") || keys.is("otherwise");
            *keys = if is_default {
                lisp.truth(true)?
            } else {
                lisp.new_list(&[lisp.new_symbol("member"), key, quoted])?
            };
            body.insert(0, Value::NIL);
        }
        self.cond(&clauses)
    }

    /// The value of `operand`, where only its truth matters.
    pub fn condition(&mut self, operand: Operand<'a>) -> Eval<'a, Expr> {
        match operand {
            Operand::Known(value) if value.is_true() => Ok(truth()),
            operand => self.expr(operand),
        }
    }

    pub fn expr(&mut self, operand: Operand<'a>) -> Eval<'a, Expr> {
        match operand {
            Operand::Computed(expr, _) => Ok(expr),
            Operand::Known(Value { kind: Kind::Nil, .. }) => Ok(Expr::Nil),
            Operand::Known(value) => self.lowerer.atom(value).map(Expr::Constant),
            _ => {
                let error = self.lowerer.lisp.error_at(
                    self.lowerer.lisp.here,
                    "a `control` or `test` can compute only with leaves",
                );
                Err(error.hint("read a leaf from the graph with `#@{path}`").into())
            }
        }
    }

    pub fn copy(&mut self, operand: &Operand<'a>) -> Eval<'a, Operand<'a>> {
        self.grow(if let Operand::Computed(_, size) = operand { *size } else { 1 })?;
        Ok(operand.clone())
    }

    /// Bounds the size of one expression, and so its depth and that of this translation.
    pub fn grow(&mut self, nodes: usize) -> Eval<'a, usize> {
        let limit = self.lowerer.lisp.options.limits.nesting_depth;
        self.size += nodes;
        self.lowerer.grow(nodes, self.lowerer.lisp.here)?;
        if self.size > limit {
            return self
                .lowerer
                .lisp
                .fail(format!("this `control` or `test` expands to more than {limit} operations"));
        }
        Ok(self.size)
    }

    pub fn unsupported<T>(&self, name: &str) -> Eval<'a, T> {
        let lisp = &self.lowerer.lisp;
        let error = lisp.error_at(
            lisp.here,
            format!("this use of `{name}` cannot be compiled in a `control` or `test`"),
        );
        Err(error
            .hint("these run in the compiled program; docs/lisp.md lists what they may use")
            .into())
    }
}
