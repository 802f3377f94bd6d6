//! Closures, macros, blocks and lambda lists.

use super::{Env, Eval, Kind, Lisp, Unwind, Value};
use crate::source::Span;

pub struct Lambda<'a> {
    pub name: Option<&'a str>,
    pub is_macro: bool,
    pub parameters: Value<'a>,
    pub body: &'a [Value<'a>],
    pub env: Env<'a>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Namespace {
    Variable,
    Function,
    Block,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Required,
    Optional,
    Rest,
    Key,
    Auxiliary,
}

impl Lambda<'_> {
    pub fn needs_arguments(&self) -> bool {
        let is_marker = |first: Value| first.name().is_some_and(|name| name.starts_with('&'));
        self.parameters.iter().next().is_some_and(|first| !is_marker(first))
    }
}

impl<'a> Lisp<'a> {
    /// `definition` is a lambda list followed by a body.
    pub fn new_lambda(
        &self,
        name: Option<&'a str>,
        is_macro: bool,
        definition: &[Value<'a>],
        env: Env<'a>,
    ) -> Eval<'a, &'a Lambda<'a>> {
        let Some((&parameters, body)) =
            definition.split_first().filter(|(first, _)| first.is_list())
        else {
            return self.fail("a function needs a list of parameters, even an empty one");
        };
        let body = self.arena.alloc_slice_copy(body);
        Ok(self.arena.alloc(Lambda { name, is_macro, parameters, body, env, span: self.here }))
    }

    pub(super) fn invoke(&mut self, lambda: &'a Lambda<'a>, arguments: Value<'a>) -> Eval<'a> {
        let (mut env, outer) = (lambda.env, self.dynamic.len());
        let owner = lambda.name.unwrap_or("lambda");
        let bound = self.destructure(owner, lambda.parameters, arguments, &mut env);
        let result = bound.and_then(|()| match lambda.name {
            Some(name) => self.block(name, env, |lisp, env| lisp.eval_body(lambda.body, env)),
            None => self.eval_body(lambda.body, env),
        });
        self.dynamic.truncate(outer);
        result
    }

    pub fn block(
        &mut self,
        name: &'a str,
        env: Env<'a>,
        body: impl FnOnce(&mut Self, Env<'a>) -> Eval<'a>,
    ) -> Eval<'a> {
        let block = self.extend(env, Namespace::Block, name, Value::NIL);
        match body(self, Some(block)) {
            Err(Unwind::Return(to, value)) if to == std::ptr::from_ref(block).addr() => Ok(*value),
            result => result,
        }
    }

    pub fn return_from(&self, name: &str, value: Value<'a>, env: Env<'a>) -> Eval<'a> {
        match self.binding(Namespace::Block, name, env) {
            Some(block) => Err(Unwind::Return(
                std::ptr::from_ref(block).addr(),
                self.arena.alloc(value.or_at(self.here)),
            )),
            None => self.fail(format!("there is no block `{name}` to return from")),
        }
    }

    /// Binds the lambda list `parameters` of `owner` to the list `arguments`.
    pub fn destructure(
        &mut self,
        owner: &str,
        parameters: Value<'a>,
        arguments: Value<'a>,
        env: &mut Env<'a>,
    ) -> Eval<'a, ()> {
        let mismatch = |lisp: &Self, problem: &str| {
            let wanted = if parameters.is_nil() { "()".to_owned() } else { parameters.to_string() };
            lisp.fail(format!("{problem} for `{owner}`, which takes `{wanted}`"))
        };
        let (written, dotted) = parameters.unroll();
        let (mut section, mut rest) = (Section::Required, arguments);
        let (mut takes_rest, mut any_key, mut keys) = (false, false, None);
        for parameter in written {
            self.spend(1)?;
            match (parameter.name(), section) {
                (Some("&optional"), _) => section = Section::Optional,
                (Some("&rest" | "&body"), _) => (section, takes_rest) = (Section::Rest, true),
                (Some("&key"), _) => (section, keys) = (Section::Key, Some(Vec::new())),
                (Some("&allow-other-keys"), _) => any_key = true,
                (Some("&aux"), _) => section = Section::Auxiliary,
                (Some(name), _) if name.starts_with('&') => {
                    return self.fail(format!("`{name}` is not supported in a lambda list"));
                }
                (_, Section::Required) if rest.is_nil() => {
                    return mismatch(self, "too few arguments");
                }
                (_, Section::Required) => {
                    let argument;
                    (argument, rest) = self.halves(rest)?;
                    self.bind_pattern(owner, parameter, argument, env)?;
                }
                (_, Section::Optional) => {
                    let argument = rest.split().map(|(first, _)| first);
                    rest = self.halves(rest)?.1;
                    self.bind_optional(owner, parameter, argument, env)?;
                }
                (_, Section::Rest) => {
                    self.impure |= rest.iter().any(|item| matches!(item.kind, Kind::Partial(_)));
                    self.bind_pattern(owner, parameter, rest, env)?
                }
                (_, Section::Key) => {
                    let variable = parameter.split().map_or(parameter, |(first, _)| first);
                    let key = match variable.head() {
                        Some(keyword) => keyword.to_owned(),
                        None => format!(":{}", self.symbol(variable)?),
                    };
                    let given = self.items(rest)?;
                    let argument =
                        given.chunks_exact(2).find(|pair| pair[0].is(&key)).map(|pair| pair[1]);
                    self.bind_optional(owner, parameter, argument, env)?;
                    keys.get_or_insert_default().push(key);
                }
                (_, Section::Auxiliary) => self.bind_optional(owner, parameter, None, env)?,
            }
        }
        match keys {
            _ if dotted.is_true() => self.bind(dotted, rest, env),
            Some(keys) => {
                let given = self.items(rest)?;
                let is_known = |key: &&Value| any_key || keys.iter().any(|known| key.is(known));
                match given.iter().step_by(2).find(|key| !is_known(key)) {
                    Some(key) => mismatch(self, &format!("unknown keyword `{key}`")),
                    None if given.len() % 2 == 1 => mismatch(self, "a keyword has no value"),
                    None => Ok(()),
                }
            }
            None if rest.is_true() && !takes_rest => mismatch(self, "too many arguments"),
            None => Ok(()),
        }
    }

    fn bind_pattern(
        &mut self,
        owner: &str,
        pattern: Value<'a>,
        value: Value<'a>,
        env: &mut Env<'a>,
    ) -> Eval<'a, ()> {
        if pattern.is_list() {
            self.nested(|lisp| lisp.destructure(owner, pattern, value, env))
        } else {
            self.bind(pattern, value, env)
        }
    }

    /// `parameter` is `variable` or `(variable default supplied)`.
    fn bind_optional(
        &mut self,
        owner: &str,
        parameter: Value<'a>,
        argument: Option<Value<'a>>,
        env: &mut Env<'a>,
    ) -> Eval<'a, ()> {
        let (variable, more) = parameter.split().unwrap_or((parameter, Value::NIL));
        let renamed = variable
            .as_pair()
            .filter(|(key, _)| key.name().is_some_and(|key| key.starts_with(':')));
        let (default, more) = self.halves(more)?;
        let value = argument.map_or_else(|| self.eval(default, *env), Ok)?;
        self.bind_pattern(owner, renamed.map_or(variable, |(_, variable)| variable), value, env)?;
        match more.split() {
            Some((supplied, _)) => self.bind(supplied, self.truth(argument.is_some())?, env),
            None => Ok(()),
        }
    }
}
