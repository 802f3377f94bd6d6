//! Lisp's defining forms, and FUF's.

use super::{Form, form};
use crate::fuf::lisp::library::MANY;
use crate::fuf::lisp::world::{Definition, Test};
use crate::fuf::lisp::{Env, Eval, Kind, Lisp, Value};
use crate::fuf::loader;

pub const FORMS: &[Form] = &[
    form("defun", 2..=MANY, |l, a, env| define_function(l, a, false, env)),
    form("defmacro", 2..=MANY, |l, a, env| define_function(l, a, true, env)),
    form("defvar", 1..=3, |l, a, env| {
        // FUF would ignore `(defvar *u-grammar* …)`, but its intent is plain.
        let value = l.variable(l.variable_name(a[0])?, None);
        let has_value = match a[0].name() {
            Some("*u-grammar*") => value.is_some_and(Value::is_true),
            // A grammar may have a dictionary of its own, and not know that FUF has the name.
            Some("*dictionary*") if a.get(1).is_some_and(|initial| initial.is_true()) => {
                !l.has_unused_dictionary()
            }
            _ => value.is_some(),
        };
        define_variable(l, a[0], a.get(1).filter(|_| !has_value), env)
    }),
    form("defparameter defconstant", 2..=3, |l, a, env| define_variable(l, a[0], a.get(1), env)),
    form("defmethod", 2..=MANY, define_method),
    form("defpackage define-package", 1..=MANY, |l, a, _| {
        let nicknames = a[1..].iter().filter(|option| option.head() == Some(":nicknames"));
        l.make_package(
            a[0],
            &nicknames.flat_map(|option| option.iter().skip(1)).collect::<Vec<_>>(),
        )
    }),
    form("in-package", 1..=MANY, |l, a, _| {
        // Before ANSI Common Lisp the name was evaluated, so old files quote it.
        let quoted = a[0].as_pair().filter(|(head, _)| head.is("quote"));
        let package = l.make_package(quoted.map_or(a[0], |(_, name)| name), &[])?;
        l.assign("*package*", package, None);
        Ok(package)
    }),
    form("declare declaim check-type trace untrace", 0..=MANY, |_, _, _| Ok(Value::NIL)),
    form("control-demo", 1..=MANY, |l, _, _| l.truth(true)),
    form("defsystem", 1..=MANY, |l, a, _| loader::define_system(l, a)),
    form("def-grammar", 2..=MANY, |l, a, env| {
        let name = define_function(l, a, false, env)?;
        let grammar = l.call(name, &[])?;
        l.assign("*u-grammar*", grammar, None);
        Ok(grammar)
    }),
    form("def-alt", 2..=MANY, |l, a, _| {
        let alt = l.new_list(&[&[l.value(Kind::Symbol("alt"))], a].concat())?;
        define_part(l, true, a[0], &[alt])
    }),
    form("def-conj", 1..=MANY, |l, a, _| define_part(l, false, a[0], &a[1..])),
    form("def-test", 3..=3, |l, a, _| {
        let name = l.definition_name(a[0])?;
        let expected = if a[1].as_cons().is_some() { l.items(a[1])? } else { vec![a[1]] };
        let expected = expected.into_iter().map(|text| l.string(text)).collect::<Eval<_>>()?;
        l.world.tests.insert(name, Test { expected, input: a[2], span: l.here });
        l.world.installations += 1;
        Ok(a[0])
    }),
    form("define-feature-type", 2..=2, |l, a, _| {
        if a.iter().any(|operand| operand.head() == Some("quote")) {
            let error = l.error_at(l.here, "`define-feature-type` takes no quotes");
            return Err(error.hint("write `(define-feature-type type (subtype…))`").into());
        }
        let (name, subtypes) = (l.symbol(a[0])?, l.symbols(a[1])?);
        l.world.types.insert(name, (subtypes, l.here));
        Ok(a[0])
    }),
];

fn define_function<'a>(
    lisp: &mut Lisp<'a>,
    operands: &[Value<'a>],
    is_macro: bool,
    env: Env<'a>,
) -> Eval<'a> {
    let name = lisp.setter_named(operands[0]).map_or_else(|| lisp.symbol(operands[0]), Ok)?;
    let lambda = lisp.new_lambda(Some(name), is_macro, &operands[1..], env)?;
    lisp.install_function(name, lambda);
    Ok(operands[0])
}

/// Accepts the methods that have no bearing on a grammar.
fn define_method<'a>(lisp: &mut Lisp<'a>, operands: &[Value<'a>], _: Env<'a>) -> Eval<'a> {
    match operands[0].name() {
        // What ASDF does on loading a system is not part of its grammar.
        Some("perform" | "operation-done-p") => {}
        Some("print-object") => {
            let parameters = operands[1..].iter().find(|operand| operand.is_list());
            let class = parameters.and_then(|all| all.iter().next()?.as_pair()?.1.name());
            if let Some(layout) = class.and_then(|class| lisp.world.layouts.get(class)) {
                layout.has_printer.set(true);
            }
        }
        name => {
            lisp.lost_names.extend(name.map(str::to_owned));
            let title = format!("`defmethod` of `{}` is not supported", operands[0]);
            return Err(lisp
                .error_at(lisp.here, title)
                .hint("use `defun`, with `typecase`")
                .into());
        }
    }
    Ok(operands[0])
}

fn define_variable<'a>(
    lisp: &mut Lisp<'a>,
    variable: Value<'a>,
    initial: Option<&Value<'a>>,
    env: Env<'a>,
) -> Eval<'a> {
    let name = lisp.variable_name(variable)?;
    lisp.world.specials.insert(name);
    if let Some(&initial) = initial {
        let value =
            lisp.eval(initial, env).inspect_err(|_| lisp.lost_names.push(name.to_owned()))?;
        lisp.assign(name, value, None);
    }
    Ok(variable)
}

fn define_part<'a>(
    lisp: &mut Lisp<'a>,
    is_alt: bool,
    name: Value<'a>,
    pairs: &[Value<'a>],
) -> Eval<'a> {
    let key = (is_alt, lisp.definition_name(name)?);
    let definition = Definition { fd: lisp.new_list(pairs)?, span: lisp.here, trail: lisp.trail };
    lisp.world.definitions.insert(key, definition);
    Ok(name)
}

impl<'a> Lisp<'a> {
    /// The name of a `def-alt`, a `def-conj` or a test.
    pub fn definition_name(&self, name: Value<'a>) -> Eval<'a, &'a str> {
        match name.kind {
            Kind::Symbol(name) => Ok(name),
            Kind::Number(number) => Ok(self.arena.alloc_str(&number.to_string())),
            _ => self.expected("a name", name),
        }
    }
}
