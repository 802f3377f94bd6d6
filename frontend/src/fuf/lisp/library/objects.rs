//! Types, equality, functions as values, and symbols' values and properties.

use super::{MANY, Native, find, native, optional};
use crate::fuf::lisp::{Equality, Eval, Kind, Lisp, Number, Value};

pub const FUNCTIONS: &[Native] = &[
    native("not null endp", 1..=1, |l, a| l.truth(a[0].is_nil())),
    native("atom", 1..=1, |l, a| is(l, a, "atom")),
    native("consp", 1..=1, |l, a| is(l, a, "cons")),
    native("listp", 1..=1, |l, a| is(l, a, "list")),
    native("symbolp", 1..=1, |l, a| is(l, a, "symbol")),
    native("keywordp", 1..=1, |l, a| is(l, a, "keyword")),
    native("stringp", 1..=1, |l, a| is(l, a, "string")),
    native("characterp", 1..=1, |l, a| is(l, a, "character")),
    native("numberp realp", 1..=1, |l, a| is(l, a, "number")),
    native("integerp", 1..=1, |l, a| is(l, a, "integer")),
    native("floatp", 1..=1, |l, a| is(l, a, "float")),
    native("rationalp", 1..=1, |l, a| is(l, a, "rational")),
    native("vectorp arrayp", 1..=1, |l, a| is(l, a, "vector")),
    native("functionp", 1..=1, |l, a| is(l, a, "function")),
    native("hash-table-p", 1..=1, |l, a| is(l, a, "hash-table")),
    native("packagep", 1..=1, |l, a| is(l, a, "package")),
    native("pathnamep", 1..=1, |l, a| is(l, a, "pathname")),
    native("path-p", 1..=1, |l, a| is(l, a, "path")),
    native("typep", 2..=2, |l, a| has_type(l, a[0], a[1]).and_then(|holds| l.truth(holds))),
    native("eq eql", 2..=2, |l, a| l.truth(a[0].eql(a[1]))),
    native("equal", 2..=2, |l, a| {
        l.equal(a[0], a[1], Equality::Equal).and_then(|holds| l.truth(holds))
    }),
    native("equalp equality path-equal", 2..=2, |l, a| {
        l.equal(a[0], a[1], Equality::Equalp).and_then(|holds| l.truth(holds))
    }),
    native("identity", 1..=1, |_, a| Ok(a[0])),
    native("values", 0..=MANY, |l, a| l.values(optional(a, 0), a.get(1..).unwrap_or_default())),
    native("funcall", 1..=MANY, |l, a| l.call(a[0], &a[1..])),
    native("apply", 2..=MANY, |l, a| {
        let spread = l.items(a[a.len() - 1])?;
        l.call(a[0], &[&a[1..a.len() - 1], &spread].concat())
    }),
    native("eval", 1..=1, |l, a| l.eval(a[0], None)),
    native("symbol-function fdefinition", 1..=1, |l, a| l.function(a[0], None)),
    native("fboundp", 1..=1, |l, a| {
        let name = l.symbol(a[0])?;
        l.truth(l.user_function(name, None).is_some() || find(name).is_some())
    }),
    native("fmakunbound", 1..=1, |l, a| {
        l.impure = true;
        l.spend(l.world.functions.len() / 16)?;
        l.world.functions.shift_remove(l.symbol(a[0])?);
        Ok(a[0])
    }),
    native("makunbound", 1..=1, |l, a| {
        l.impure = true;
        l.world.globals.remove(l.variable_name(a[0])?);
        Ok(a[0])
    }),
    native("compile", 1..=1, |l, a| l.function(a[0], None).map(|_| a[0])),
    native("gc", 0..=MANY, |_, _| Ok(Value::NIL)),
    native("lisp-implementation-type", 0..=0, |l, _| l.new_string("fufcc")),
    native("boundp", 1..=1, |l, a| l.truth(l.variable(l.symbol(a[0])?, None).is_some())),
    native("symbol-value", 1..=1, |l, a| l.symbol(a[0]).and_then(|_| l.eval(a[0], None))),
    native("set", 2..=2, |l, a| {
        l.assign(l.variable_name(a[0])?, a[1], None);
        Ok(a[1])
    }),
    native("get", 2..=3, |l, a| {
        let key = (a[0].name().unwrap_or("nil"), l.symbol(a[1])?);
        Ok(l.world.properties.get(&key).copied().unwrap_or(optional(a, 2)))
    }),
    native("remprop", 2..=2, |l, a| {
        l.impure = true;
        let removed = l.world.properties.remove(&(l.symbol(a[0])?, l.symbol(a[1])?));
        l.truth(removed.is_some())
    }),
];

fn is<'a>(lisp: &mut Lisp<'a>, arguments: &[Value<'a>], type_name: &'static str) -> Eval<'a> {
    let holds = has_type(lisp, arguments[0], lisp.value(Kind::Symbol(type_name)))?;
    lisp.truth(holds)
}

pub fn has_type<'a>(lisp: &mut Lisp<'a>, value: Value<'a>, wanted: Value<'a>) -> Eval<'a, bool> {
    let types: &[&str] = match value.kind {
        Kind::Nil => &["null", "symbol", "list", "sequence"],
        Kind::Symbol(name) if name.starts_with(':') => &["symbol", "keyword"],
        Kind::Symbol(_) => &["symbol"],
        Kind::Number(Number::Float(_)) => &["number", "float"],
        Kind::Number(Number::Exact(ratio)) if !ratio.is_integer() => &["number", "rational"],
        Kind::Number(_) => &["number", "rational", "integer"],
        Kind::Character(_) => &["character"],
        Kind::String(_) => &["string", "vector", "sequence", "pathname"],
        Kind::Cons(_) => &["cons", "list", "sequence"],
        Kind::Vector(_) => &["vector", "sequence"],
        Kind::Path(_) => &["path"],
        Kind::Lambda(_) | Kind::Native(_) => &["function"],
        Kind::Table(_) => &["hash-table"],
        Kind::Structure(_) => &["structure-object"],
        Kind::Package(_) => &["package"],
        Kind::Partial(_) => return lisp.expected("a value", value),
    };
    let known = "null symbol keyword list cons sequence number float rational integer character \
                 string vector path function hash-table structure-object package pathname";
    match wanted.name() {
        Some("atom") => Ok(value.as_cons().is_none()),
        Some(name) if types.contains(&name) => Ok(true),
        Some(name) if known.split(' ').any(|known| known == name) => Ok(false),
        Some(name) if lisp.world.layouts.contains_key(name) => lisp.is_structure(value, name),
        _ => lisp.fail(format!("the type `{wanted}` is not supported")),
    }
}
