//! `setf` and the forms that read a place, then write it.

use std::cell::Cell;

use super::{Form, clause, form};
use crate::fuf::lisp::library::{MANY, accessor_steps};
use crate::fuf::lisp::{Env, Eval, Kind, Lambda, Lisp, Value};
use crate::fuf::loader::{self, CURRENT_FOLDER};

pub const FORMS: &[Form] = &[
    form("setq setf", 0..=MANY, |l, a, env| {
        let mut value = Value::NIL;
        for pair in a.chunks(2) {
            let &[target, form] = pair else {
                return l.fail(format!("`{}` is given no value", pair[0]));
            };
            let place = Place::find(l, target, env)?;
            value = l.eval(form, env).inspect_err(|_| place.lose(l))?;
            place.write(l, value)?;
        }
        l.values(value, &[])
    }),
    form("push", 2..=2, |l, a, env| add(l, "cons", a, env)),
    form("pushnew", 2..=MANY, |l, a, env| add(l, "adjoin", a, env)),
    form("pop", 1..=1, |l, a, env| {
        let place = Place::find(l, a[0], env)?;
        let list = place.read(l)?;
        let (first, rest) = l.halves(list)?;
        place.write(l, rest).map(|_| first)
    }),
    form("incf", 1..=2, |l, a, env| adjust(l, "+", a, env)),
    form("decf", 1..=2, |l, a, env| adjust(l, "-", a, env)),
];

enum Place<'a> {
    Variable(Value<'a>, Env<'a>),
    Cell(&'a Cell<Value<'a>>),
    /// The arguments of `gethash`.
    Entry(Vec<Value<'a>>),
    /// The arguments of `get`.
    Property(Vec<Value<'a>>),
    /// The place of a property list, and the other arguments of `getf`.
    Field(Box<Place<'a>>, Vec<Value<'a>>),
    /// The global function of this name.
    Function(&'a str),
    /// An accessor, its `setf` function, and its arguments.
    Accessor(&'a str, &'a Lambda<'a>, Vec<Value<'a>>),
    /// The folder that `cd` changes.
    Folder,
    /// A documentation string, which is not kept.
    Documentation,
}

impl<'a> Place<'a> {
    fn find(lisp: &mut Lisp<'a>, written: Value<'a>, env: Env<'a>) -> Eval<'a, Self> {
        let Some(name) = written.head() else {
            return lisp.variable_name(written).map(|_| Place::Variable(written, env));
        };
        if let Some(lambda) = lisp.user_function(name, env).filter(|lambda| lambda.is_macro) {
            let expansion = lisp.expand(lambda, lisp.halves(written)?.1)?;
            return lisp.nested(|lisp| Self::find(lisp, expansion, env));
        }
        let (_, operands) = clause(lisp, written)?;
        if name == "getf" && operands.len() > 1 {
            let list = lisp.nested(|lisp| Self::find(lisp, operands[0], env))?;
            return Ok(Place::Field(Box::new(list), lisp.eval_each(&operands[1..], env)?));
        }
        let arguments = lisp.eval_each(&operands, env)?;
        if let Some(setter) = lisp.user_function(&format!("(setf {name})"), None) {
            return Ok(Place::Accessor(name, setter, arguments));
        }
        let (list, is_car) = match (name, &arguments[..], accessor_steps(name)) {
            ("gethash", [_, _, ..], _) => return Ok(Place::Entry(arguments)),
            ("get", [_, _, ..], _) => return Ok(Place::Property(arguments)),
            ("symbol-function" | "fdefinition", &[symbol], _) => {
                return lisp.symbol(symbol).map(Place::Function);
            }
            ("default-directory" | "current-directory", [], _) => return Ok(Place::Folder),
            ("documentation", [_, _], _) => return Ok(Place::Documentation),
            ("symbol-value", &[symbol], _) => {
                return lisp.variable_name(symbol).map(|_| Place::Variable(symbol, None));
            }
            ("aref" | "svref" | "elt", &[Value { kind: Kind::Vector(cells), .. }, index], _) => {
                let cell = cells.get(lisp.index(index)?).map(Place::Cell);
                return cell.map_or_else(|| lisp.expected("an index within the vector", index), Ok);
            }
            ("nth", &[index, list], _) | ("elt", &[list, index], _) => {
                (lisp.tail(list, lisp.index(index)?)?, true)
            }
            (_, &[list], Some(steps)) => (lisp.follow(list, &steps[1..])?, steps.starts_with('a')),
            _ => return lisp.fail(format!("`setf` of `{name}` is not supported")),
        };
        match list.as_cons() {
            Some(cons) => Ok(Place::Cell(if is_car { &cons.car } else { &cons.cdr })),
            None => lisp.expected("a cons to change", list),
        }
    }

    fn read(&self, lisp: &mut Lisp<'a>) -> Eval<'a> {
        let (reader, arguments) = match self {
            Place::Variable(variable, env) => return lisp.eval(*variable, *env),
            Place::Cell(cell) => return Ok(cell.get()),
            Place::Entry(arguments) => ("gethash", arguments.clone()),
            Place::Property(arguments) => ("get", arguments.clone()),
            Place::Function(name) => ("symbol-function", vec![lisp.new_symbol(name)]),
            Place::Accessor(name, _, arguments) => (*name, arguments.clone()),
            Place::Folder => return Ok(lisp.global(CURRENT_FOLDER)),
            Place::Documentation => return Ok(Value::NIL),
            Place::Field(list, key) => ("getf", [&[list.read(lisp)?], &key[..]].concat()),
        };
        lisp.call_named(reader, &arguments)
    }

    fn write(&self, lisp: &mut Lisp<'a>, value: Value<'a>) -> Eval<'a> {
        match self {
            Place::Variable(variable, env) => lisp.assign(lisp.symbol(*variable)?, value, *env),
            Place::Cell(cell) => lisp.store(cell, value)?,
            Place::Entry(arguments) => {
                lisp.set_entry(arguments[1], arguments[0], Some(value)).map(drop)?
            }
            Place::Property(arguments) => {
                lisp.impure = true;
                let key = (lisp.symbol(arguments[0])?, lisp.symbol(arguments[1])?);
                lisp.world.properties.insert(key, value);
            }
            Place::Function(name) => {
                lisp.impure = true;
                let lambda = as_lambda(lisp, value)?;
                lisp.install_function(name, lambda);
            }
            Place::Accessor(_, setter, arguments) => {
                lisp.call(lisp.value(Kind::Lambda(setter)), &[&[value], &arguments[..]].concat())?;
            }
            Place::Folder => loader::change_folder(lisp, value).map(drop)?,
            Place::Documentation => {}
            Place::Field(place, key) => {
                let list = place.read(lisp)?;
                let position =
                    lisp.items(list)?.iter().step_by(2).position(|field| field.eql(key[0]));
                match position
                    .map(|at| lisp.tail(list, 2 * at + 1))
                    .transpose()?
                    .and_then(Value::as_cons)
                {
                    Some(cons) => lisp.store(&cons.car, value)?,
                    None => {
                        let longer = lisp.new_dotted(&[key[0], value], list)?;
                        place.write(lisp, longer)?;
                    }
                }
            }
        }
        Ok(value)
    }

    /// Notes that an error kept this place from being set.
    fn lose(&self, lisp: &mut Lisp<'a>) {
        if let Place::Variable(variable, None) = self {
            lisp.lost_names.extend(variable.name().map(str::to_owned));
        }
    }
}

/// `function` in the form that the table of functions holds.
fn as_lambda<'a>(lisp: &mut Lisp<'a>, function: Value<'a>) -> Eval<'a, &'a Lambda<'a>> {
    match function.kind {
        Kind::Lambda(lambda) => Ok(lambda),
        Kind::Native(_) => {
            let [rest, all, apply] = ["&rest", "#:all", "apply"].map(|name| lisp.new_symbol(name));
            let definition =
                [lisp.new_list(&[rest, all])?, lisp.new_list(&[apply, function, all])?];
            lisp.new_lambda(None, false, &definition, None)
        }
        _ => lisp.expected("a function", function),
    }
}

fn add<'a>(
    lisp: &mut Lisp<'a>,
    adder: &'static str,
    operands: &[Value<'a>],
    env: Env<'a>,
) -> Eval<'a> {
    let item = lisp.eval(operands[0], env)?;
    let place = Place::find(lisp, operands[1], env)?;
    let mut arguments = vec![item, place.read(lisp)?];
    arguments.extend(lisp.eval_each(&operands[2..], env)?);
    let longer = lisp.call_named(adder, &arguments)?;
    place.write(lisp, longer)
}

fn adjust<'a>(
    lisp: &mut Lisp<'a>,
    operator: &'static str,
    operands: &[Value<'a>],
    env: Env<'a>,
) -> Eval<'a> {
    let place = Place::find(lisp, operands[0], env)?;
    let amount = lisp.eval(operands.get(1).copied().unwrap_or(lisp.new_integer(1)), env)?;
    let arguments = [place.read(lisp)?, amount];
    let result = lisp.call_named(operator, &arguments)?;
    place.write(lisp, result)
}
