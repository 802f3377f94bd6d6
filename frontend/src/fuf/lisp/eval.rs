//! The evaluator's core: variables, calls and macro expansion.

use std::cell::Cell;

use super::lambda::{Lambda, Namespace};
use super::{Eval, Expansion, Kind, Lisp, Unwind, Value, forms, library};
use crate::fuf::loader;

/// The lexical bindings, innermost first.
pub type Env<'a> = Option<&'a Binding<'a>>;

pub struct Binding<'a> {
    namespace: Namespace,
    name: &'a str,
    pub value: Cell<Value<'a>>,
    epoch: u32,
    outer: Env<'a>,
}

impl Lambda<'_> {
    pub fn closes_over_variables(&self) -> bool {
        std::iter::successors(self.env, |binding| binding.outer)
            .any(|binding| binding.namespace != Namespace::Block)
    }
}

impl<'a> Lisp<'a> {
    pub fn eval(&mut self, form: Value<'a>, env: Env<'a>) -> Eval<'a> {
        self.more_values.clear();
        match form.kind {
            Kind::Symbol(name) if name != "t" && !name.starts_with(':') => {
                self.variable(name, env).map_or_else(|| self.unbound(form), Ok)
            }
            Kind::Cons(cons) => {
                let outer = (self.here, self.trail, self.dynamic.len());
                self.here = form.or_at(self.here).span;
                let result = self.nested(|lisp| lisp.compound(cons.car.get(), cons.cdr.get(), env));
                let result = result.map(|value| value.or_at(self.here));
                (self.here, self.trail) = (outer.0, outer.1);
                self.dynamic.truncate(outer.2);
                result
            }
            _ => Ok(form),
        }
    }

    pub fn eval_body(&mut self, body: &[Value<'a>], env: Env<'a>) -> Eval<'a> {
        self.more_values.clear();
        let mut result = Value::NIL;
        for &form in body {
            result = self.eval(form, env)?;
        }
        Ok(result)
    }

    pub fn eval_each(&mut self, forms: &[Value<'a>], env: Env<'a>) -> Eval<'a, Vec<Value<'a>>> {
        let mut values = Vec::with_capacity(forms.len());
        for &form in forms {
            values.push(self.eval(form, env)?);
        }
        self.more_values.clear();
        Ok(values)
    }

    fn compound(&mut self, head: Value<'a>, rest: Value<'a>, env: Env<'a>) -> Eval<'a> {
        let defined = head.name().and_then(|name| self.user_function(name, env));
        if let Some(lambda) = defined.filter(|lambda| lambda.is_macro) {
            let expansion = self.expand(lambda, rest)?;
            return self.eval(expansion, env);
        }
        let operands = self.items(rest)?;
        if head.name().is_none() && head.head() != Some("lambda") {
            return Err(self.unquoted(head));
        }
        if let (None, Some(name)) = (defined, head.name())
            && let Some(form) = forms::find(name)
        {
            self.check_count(name, &form.arity, operands.len())?;
            return (form.run)(self, &operands, env);
        }
        let function = self.function(head, env)?;
        let arguments = self.eval_each(&operands, env)?;
        self.call(function, &arguments)
    }

    /// Expands a macro call once, and adds it to the trail, which the caller restores.
    pub fn expand(&mut self, lambda: &'a Lambda<'a>, operands: Value<'a>) -> Eval<'a> {
        let name = lambda.name.unwrap_or("lambda");
        self.trail = Some(self.arena.alloc(Expansion { name, span: self.here, outer: self.trail }));
        self.invoke(lambda, operands)
    }

    pub fn user_function(&self, name: &str, env: Env<'a>) -> Option<&'a Lambda<'a>> {
        match self.binding(Namespace::Function, name, env).map(|binding| binding.value.get().kind) {
            Some(Kind::Lambda(lambda)) => Some(lambda),
            _ => self.world.functions.get(name).copied(),
        }
    }

    /// The function that a symbol or a `lambda` form names.
    pub fn function(&mut self, named: Value<'a>, env: Env<'a>) -> Eval<'a> {
        if named.head() == Some("lambda") {
            return self.eval(named, env);
        }
        let Some(name) = named.name().or_else(|| self.setter_named(named)) else {
            return self.expected("the name of a function", named);
        };
        match (self.user_function(name, env), library::find(name)) {
            (Some(lambda), _) if lambda.is_macro => {
                self.fail(format!("`{name}` is a macro, not a function"))
            }
            (Some(lambda), _) => Ok(self.value(Kind::Lambda(lambda))),
            (None, Some(native)) => Ok(self.value(Kind::Native(native))),
            (None, None) => Err(self.undefined(named)),
        }
    }

    /// The name under which the function `(setf accessor)` is kept.
    pub fn setter_name(&self, accessor: &str) -> &'a str {
        self.arena.alloc_str(&format!("(setf {accessor})"))
    }

    /// That name, if `written` is `(setf accessor)`.
    pub fn setter_named(&self, written: Value<'a>) -> Option<&'a str> {
        let (_, accessor) = written.as_pair().filter(|(head, _)| head.is("setf"))?;
        Some(self.setter_name(accessor.name()?))
    }

    /// Makes `lambda` the global function or macro `name`.
    pub fn install_function(&mut self, name: &'a str, lambda: &'a Lambda<'a>) {
        if loader::is_called_by_fuf(name) {
            self.world.redefinitions.push((name, self.here));
        }
        self.world.functions.insert(name, lambda);
    }

    /// Calls a function, or the function that a symbol names.
    pub fn call(&mut self, function: Value<'a>, arguments: &[Value<'a>]) -> Eval<'a> {
        match function.kind {
            Kind::Lambda(lambda) => {
                self.spend(arguments.len() + lambda.body.len())?;
                self.invoke(lambda, Value::list(self.arena, arguments, self.here))
            }
            Kind::Native((name, native)) => {
                self.check_count(name, &native.arity, arguments.len())?;
                self.more_values.clear();
                match self.call_on_partial(name, arguments) {
                    Some(result) => result,
                    None => self.nested(|lisp| (native.run)(lisp, arguments)),
                }
            }
            Kind::Symbol(_) => {
                let function = self.function(function, None)?;
                self.call(function, arguments)
            }
            _ => self.expected("a function", function),
        }
    }

    /// Calls a function by its name.
    pub fn call_named(&mut self, name: &'a str, arguments: &[Value<'a>]) -> Eval<'a> {
        self.call(self.value(Kind::Symbol(name)), arguments)
    }

    fn check_count(&self, name: &str, arity: &library::Arity, given: usize) -> Eval<'a, ()> {
        if arity.contains(&given) {
            return Ok(());
        }
        let (wanted, last) = match (*arity.start(), *arity.end()) {
            (least, most) if least == most => (least.to_string(), least),
            (least, library::MANY) => (format!("at least {least}"), least),
            (least, most) => (format!("{least} to {most}"), most),
        };
        let plural = if last == 1 { "" } else { "s" };
        self.fail(format!("`{name}` takes {wanted} argument{plural}, but is given {given}"))
    }

    pub fn binding(&self, namespace: Namespace, name: &str, env: Env<'a>) -> Env<'a> {
        std::iter::successors(env, |binding| binding.outer)
            .find(|binding| binding.namespace == namespace && binding.name == name)
    }

    pub fn extend(
        &self,
        env: Env<'a>,
        namespace: Namespace,
        name: &'a str,
        value: Value<'a>,
    ) -> &'a Binding<'a> {
        let value = Cell::new(value);
        self.arena.alloc(Binding { namespace, name, value, epoch: self.epoch, outer: env })
    }

    /// Binds a variable. A special one stays bound until the form being evaluated ends.
    pub fn bind(
        &mut self,
        variable: Value<'a>,
        value: Value<'a>,
        env: &mut Env<'a>,
    ) -> Eval<'a, ()> {
        let name = self.variable_name(variable)?;
        self.spend(1)?;
        if self.world.specials.contains(name) {
            self.dynamic.push((name, self.arena.alloc(Cell::new(value))));
        } else {
            *env = Some(self.extend(*env, Namespace::Variable, name, value));
        }
        Ok(())
    }

    pub fn variable_name(&self, variable: Value<'a>) -> Eval<'a, &'a str> {
        let name = variable.name().filter(|name| *name != "t" && !name.starts_with(':'));
        name.map_or_else(|| self.expected("the name of a variable", variable), Ok)
    }

    pub fn variable(&self, name: &str, env: Env<'a>) -> Option<Value<'a>> {
        let lexical = self.binding(Namespace::Variable, name, env).map(|binding| &binding.value);
        let cell = lexical.or_else(|| self.dynamic_cell(name));
        cell.map(Cell::get).or_else(|| self.world.globals.get(name).copied())
    }

    fn dynamic_cell(&self, name: &str) -> Option<&'a Cell<Value<'a>>> {
        self.world.specials.get(name)?;
        self.dynamic.iter().rev().find(|(bound, _)| *bound == name).map(|(_, cell)| *cell)
    }

    pub fn assign(&mut self, name: &'a str, value: Value<'a>, env: Env<'a>) {
        match (self.binding(Namespace::Variable, name, env), self.dynamic_cell(name)) {
            (Some(binding), _) if binding.epoch == self.epoch => binding.value.set(value),
            (Some(binding), _) => {
                self.impure = true;
                self.overwrite(&binding.value, value);
            }
            (None, Some(cell)) => self.overwrite(cell, value),
            (None, None) => {
                self.impure = true;
                self.world.installations += usize::from(name == "*u-grammar*" && value.is_true());
                self.world.globals.insert(name, value.or_at(self.here));
            }
        }
    }

    #[cold]
    fn unbound(&self, variable: Value<'a>) -> Eval<'a> {
        if variable.is("*input*") {
            return self.needs_run_time("`*input*`");
        }
        if self.lost_names.iter().any(|name| variable.is(name)) {
            return Err(Unwind::Reported);
        }
        let error = self.error_at(variable.span, format!("the variable `{variable}` has no value"));
        Err(error
            .hint(format!("define it with `defvar`, or write `'{variable}` for the symbol"))
            .into())
    }

    /// The error for a list that is evaluated, though it starts with data.
    #[cold]
    fn unquoted(&self, head: Value<'a>) -> Unwind<'a> {
        let title = format!("expected the name of a function, found `{head}`");
        let what = if head.as_cons().is_some() { "an FD or other data" } else { "data" };
        let hint = format!("if this list is {what}, a `'` is missing before it: `'({head} …)`");
        self.error_at(self.here, title).hint(hint).into()
    }

    #[cold]
    fn undefined(&self, function: Value<'a>) -> Unwind<'a> {
        if self.lost_names.iter().any(|name| function.is(name)) {
            return Unwind::Reported;
        }
        let title = format!("`{function}` is not defined, or is outside the supported Lisp");
        let hint = match function.name() {
            Some("alt" | "ralt" | "opt" | "cat") => {
                "a grammar is a list of pairs, as in `((alt (…)))`; inside Lisp code, quote it"
            }
            Some(name) if name.starts_with('%') => {
                "if this list is an FD that starts with a trace flag, a `'` is missing before it"
            }
            Some(":!" | ":&") => {
                "a splice belongs in an FD; inside Lisp code, quote the FD with `'`"
            }
            _ => "define it before it is called; docs/lisp.md lists what is built in",
        };
        Unwind::Unknown(Box::new(self.error_at(function.span, title).hint(hint)))
    }
}
