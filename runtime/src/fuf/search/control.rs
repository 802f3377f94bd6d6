//! The primitives of `control` and `test` forms. Their logic is compiled; an unbound node is `nil`.

use super::machine::{Machine, Stop};
use crate::fuf::linearizer::graph::AtomKind;
use crate::fuf::number::Number;
use crate::fuf::value::{AtomId, AttrId, Node, Row, SiteId, Value};
use crate::letters::composed;

macro_rules! primitives {
    ($($variant:ident $name:literal)*) => {
        /// A Lisp function that the machine computes itself. A predicate gives `t` or `nil`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Primitive {
            $(#[doc = concat!("The function of the form `(", $name, " …)`.")] $variant),*
        }

        impl Primitive {
            /// Every primitive, in order of its discriminant, by which generated code names it.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name in Lisp, in lower case.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }
        }
    };
}

primitives! {
    Numberp "numberp" Integerp "integerp" Floatp "floatp" Stringp "stringp" Symbolp "symbolp"
    Characterp "characterp" Consp "consp" String "string" Length "length" Equal "equal"
    Equalp "equalp" StringEqual "string=" Subsume "subsume" NumberEqual "=" Less "<" Add "+"
    Subtract "-" Multiply "*" Divide "/" Mod "mod" Rem "rem"
}

impl Machine<'_> {
    /// The value of `#@{path}`, where the path ends with `attr` in `row`.
    #[inline(always)]
    pub fn read(&mut self, row: Row, attr: AttrId) -> Value {
        match self.store.quick_peek(row, attr) {
            Some(value) if value.is_atom() || value == Value::UNBOUND => value,
            _ => self.read_structure(row, attr),
        }
    }

    #[inline(never)]
    fn read_structure(&mut self, row: Row, attr: AttrId) -> Value {
        let value = self.store.peek(row, attr);
        match self.key_of(value) {
            AtomId::KEY_UNBOUND => Value::UNBOUND,
            AtomId::ANY => Value::ANY,
            _ => value,
        }
    }

    /// Applies a primitive. One that takes a single operand ignores `right`. `None` is an error,
    /// which ends the search.
    #[inline(always)]
    pub fn apply(
        &mut self,
        primitive: Primitive,
        left: Value,
        right: Value,
        site: SiteId,
    ) -> Option<Value> {
        let kind = || left.is_atom().then(|| self.names.kind(AtomId(left.atom_number())));
        let holds = match primitive {
            Primitive::Consp => left.is_row() || left.is_object(),
            Primitive::Stringp => return Some(self.stringp(left)),
            Primitive::Numberp => matches!(kind(), Some(AtomKind::Integer | AtomKind::Real)),
            _ => return self.apply_any(primitive, left, right, site),
        };
        Some(self.truth(holds))
    }

    #[inline(always)]
    pub(crate) fn stringp(&self, value: Value) -> Value {
        self.truth(
            value.is_atom() && self.names.kind(AtomId(value.atom_number())) == AtomKind::String,
        )
    }

    #[inline(always)]
    fn truth(&self, holds: bool) -> Value {
        if holds { self.names.grammar.truth.value() } else { Value::UNBOUND }
    }

    /// Applies a primitive other than the commonest.
    #[inline(never)]
    fn apply_any(
        &mut self,
        primitive: Primitive,
        left: Value,
        right: Value,
        site: SiteId,
    ) -> Option<Value> {
        let result = self.evaluate(primitive, left, right).map_err(|problem| {
            let place = &self.tables.control_places[site.index()];
            self.abort(format!("`{}` {problem}, in the form at {place}", primitive.name()))
        });
        if self.names.size() as u64 > self.settings.memory_limit {
            self.stop = Some(Stop::Memory(self.settings.memory_limit));
            return None;
        }
        result.ok()
    }

    fn evaluate(
        &mut self,
        primitive: Primitive,
        left: Value,
        right: Value,
    ) -> Result<Value, String> {
        use AtomKind::{Character, Integer, Real, Symbol};
        let names = &self.names;
        let atom =
            |value: Value| if let Node::Atom(atom) = value.node() { Some(atom) } else { None };
        let is = |kind| atom(left).is_some_and(|atom| names.kind(atom) == kind);
        // Text from JSON is a string, and also the symbol that it stands for.
        let symbol = |value| {
            let atom = names.canonical(atom(value)?);
            let atom = self.tables.atoms.readings(atom).map_or(atom, |[symbol, _]| symbol);
            (names.kind(atom) == Symbol).then_some(atom)
        };
        let both = atom(left).zip(atom(right));
        let holds = match primitive {
            Primitive::Integerp => is(Integer),
            Primitive::Floatp => is(Real) && matches!(self.number(left)?, Number::Float(_)),
            Primitive::Symbolp => left == Value::UNBOUND || symbol(left).is_some(),
            Primitive::Characterp => is(Character),
            Primitive::Equal => {
                left == right
                    || symbol(left).is_some_and(|atom| symbol(right) == Some(atom))
                    || both.is_some_and(|(left, right)| {
                        names.kind(left) == names.kind(right)
                            && composed(names.text(left)) == composed(names.text(right))
                    })
            }
            Primitive::Equalp | Primitive::Subsume => {
                let symbols = symbol(left).zip(symbol(right));
                left == right
                    || both.is_some_and(|(left, right)| names.are_alike(left, right))
                    || symbols.is_some_and(|(general, specific)| match primitive {
                        Primitive::Subsume => self.tables.atoms.subsumes(general, specific),
                        _ => general == specific,
                    })
            }
            Primitive::StringEqual => self.string(left)? == self.string(right)?,
            Primitive::NumberEqual => self.number(left)?.compare(self.number(right)?).is_eq(),
            Primitive::Less => self.number(left)?.compare(self.number(right)?).is_lt(),
            Primitive::String => {
                let text = self.string(left)?;
                return Ok(self.names.atom(AtomKind::String, &text).value());
            }
            _ => {
                let number = self.compute(primitive, left, right)?;
                return Ok(self.names.number(number).value());
            }
        };
        Ok(self.truth(holds))
    }

    fn compute(&self, primitive: Primitive, left: Value, right: Value) -> Result<Number, String> {
        if primitive == Primitive::Length {
            let text = if left == Value::UNBOUND { String::new() } else { self.string(left)? };
            return Ok(Number::integer(text.chars().count() as i128));
        }
        let (left, right) = (self.number(left)?, self.number(right)?);
        let result = match primitive {
            Primitive::Add => left.plus(right),
            Primitive::Subtract => left.minus(right),
            Primitive::Multiply => left.times(right),
            Primitive::Divide => left.over(right),
            _ => left.remainder(right, primitive == Primitive::Mod),
        };
        result.map_err(|_| format!("of {left} and {right} overflows or divides by zero"))
    }

    fn number(&self, value: Value) -> Result<Number, String> {
        if let Node::Atom(atom) = value.node()
            && matches!(self.names.kind(atom), AtomKind::Integer | AtomKind::Real)
            && let Some(Ok(number)) = Number::parse(self.names.text(atom))
        {
            return Ok(number);
        }
        Err(format!("needs a number, not {}", self.describe(value)))
    }

    fn string(&self, value: Value) -> Result<String, String> {
        match value.node() {
            Node::Unbound => Ok("NIL".to_owned()),
            Node::Atom(atom) => match self.names.kind(atom) {
                AtomKind::Symbol => Ok(self.names.text(atom).to_uppercase()),
                AtomKind::String | AtomKind::Character => {
                    Ok(composed(self.names.text(atom)).into_owned())
                }
                _ => Err(format!("needs a string or a symbol, not {}", self.describe(value))),
            },
            _ => Err("needs a string or a symbol, not a structure".to_owned()),
        }
    }

    fn describe(&self, value: Value) -> String {
        match value.node() {
            Node::Unbound => "a missing value".to_owned(),
            Node::Atom(atom) => format!("`{}`", self.atom_text(atom)),
            _ => "a structure".to_owned(),
        }
    }
}
