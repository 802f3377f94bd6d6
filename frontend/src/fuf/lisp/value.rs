//! Lisp values. They live in one arena for the whole load, so they are `Copy` and never dropped.

use std::cell::Cell;

use bumpalo::Bump;

use super::Number;
use super::lambda::Lambda;
use super::library::Native;
use super::partial::PartialPath;
use super::structure::Structure;
use crate::source::{FileId, Span};

/// A value, and the place where it was written or computed.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    Nil,
    /// The name with its case swapped, so that `FOO` is `"foo"`. A keyword keeps its colon, and an
    /// uninterned symbol its `#:`.
    Symbol(&'a str),
    Number(Number<'a>),
    Character(char),
    String(&'a str),
    Cons(&'a Cons<'a>),
    Vector(&'a [Cell<Value<'a>>]),
    /// The list of its steps.
    Path(&'a Value<'a>),
    Lambda(&'a Lambda<'a>),
    Native(&'static (&'static str, &'static Native)),
    /// An index into the world's hash tables.
    Table(usize),
    Structure(&'a Structure<'a>),
    /// Its name. A package holds nothing, as all symbols are in one.
    Package(&'a str),
    Partial(&'a PartialPath<'a>),
}

/// No structure is circular: [`super::Lisp::store`] sees to that.
pub struct Cons<'a> {
    pub car: Cell<Value<'a>>,
    pub cdr: Cell<Value<'a>>,
}

impl<'a> Kind<'a> {
    pub fn symbol(name: &'a str) -> Self {
        if name == "nil" { Kind::Nil } else { Kind::Symbol(name) }
    }
}

impl<'a> Value<'a> {
    /// `nil`, from no place.
    pub const NIL: Self = Value { kind: Kind::Nil, span: NOWHERE };

    pub fn symbol(name: &'a str, span: Span) -> Self {
        Value { kind: Kind::symbol(name), span }
    }

    pub fn list(arena: &'a Bump, items: &[Self], span: Span) -> Self {
        Self::dotted(arena, items, Value { kind: Kind::Nil, span }, span)
    }

    pub fn dotted(arena: &'a Bump, items: &[Self], tail: Self, span: Span) -> Self {
        items.iter().rev().fold(tail, |cdr, &car| {
            let cons = arena.alloc(Cons { car: Cell::new(car), cdr: Cell::new(cdr) });
            Value { kind: Kind::Cons(cons), span }
        })
    }

    pub fn vector(arena: &'a Bump, items: &[Self], span: Span) -> Self {
        let cells = arena.alloc_slice_fill_iter(items.iter().copied().map(Cell::new));
        Value { kind: Kind::Vector(cells), span }
    }

    pub fn path(arena: &'a Bump, steps: &[Self], span: Span) -> Self {
        Value { kind: Kind::Path(arena.alloc(Self::list(arena, steps, span))), span }
    }

    /// The FD that `~(items…)` stands for.
    pub fn list_fd(arena: &'a Bump, items: &[Self], span: Span) -> Self {
        let pair = |name, value| Self::list(arena, &[Self::symbol(name, span), value], span);
        items.iter().rev().fold(Self::symbol("none", span), |rest, &item| {
            Self::list(arena, &[pair("car", item), pair("cdr", rest)], span)
        })
    }

    pub fn is_nil(self) -> bool {
        matches!(self.kind, Kind::Nil)
    }

    pub fn is_true(self) -> bool {
        !self.is_nil()
    }

    pub fn is_list(self) -> bool {
        matches!(self.kind, Kind::Nil | Kind::Cons(_))
    }

    /// The name of a symbol other than `nil`.
    pub fn name(self) -> Option<&'a str> {
        if let Kind::Symbol(name) = self.kind { Some(name) } else { None }
    }

    pub fn is(self, name: &str) -> bool {
        self.name() == Some(name)
    }

    pub fn as_str(self) -> Option<&'a str> {
        if let Kind::String(text) = self.kind { Some(text) } else { None }
    }

    pub fn as_cons(self) -> Option<&'a Cons<'a>> {
        if let Kind::Cons(cons) = self.kind { Some(cons) } else { None }
    }

    /// The first element and the rest of a list that is not empty.
    pub fn split(self) -> Option<(Self, Self)> {
        self.as_cons().map(|cons| (cons.car.get(), cons.cdr.get()))
    }

    /// The symbol at the head of a list.
    pub fn head(self) -> Option<&'a str> {
        self.as_cons()?.car.get().name()
    }

    /// The elements of a list, without any dotted tail. Anything else has none.
    pub fn iter(mut self) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let (first, rest) = self.split()?;
            self = rest;
            Some(first)
        })
    }

    /// The elements of a list, and what ends it.
    pub fn unroll(mut self) -> (Vec<Self>, Self) {
        let mut items = Vec::new();
        while let Some((first, rest)) = self.split() {
            items.push(first);
            self = rest;
        }
        (items, self)
    }

    /// The elements of a list that ends in `nil`.
    pub fn proper(self) -> Option<Vec<Self>> {
        let (items, tail) = self.unroll();
        tail.is_nil().then_some(items)
    }

    /// The two elements of a list of two.
    pub fn as_pair(self) -> Option<(Self, Self)> {
        let (first, rest) = self.split()?;
        let (second, end) = rest.split()?;
        end.is_nil().then_some((first, second))
    }

    /// This value, at `span` if it has no place of its own.
    pub fn or_at(self, span: Span) -> Self {
        if self.span == NOWHERE { Value { span, ..self } } else { self }
    }

    pub fn eql(self, other: Self) -> bool {
        match (self.kind, other.kind) {
            (Kind::Nil, Kind::Nil) => true,
            (Kind::Symbol(a), Kind::Symbol(b)) | (Kind::Package(a), Kind::Package(b)) => a == b,
            (Kind::Number(a), Kind::Number(b)) => a == b,
            (Kind::Character(a), Kind::Character(b)) => a == b,
            (Kind::Table(a), Kind::Table(b)) => a == b,
            (Kind::String(a), Kind::String(b)) => std::ptr::eq(a, b),
            (Kind::String(_), _) | (_, Kind::String(_)) => false,
            _ => self.address().is_some() && self.address() == other.address(),
        }
    }

    /// The identity of a value that has one.
    pub fn address(self) -> Option<usize> {
        Some(match self.kind {
            Kind::String(text) => text.as_ptr().addr(),
            Kind::Vector(cells) => cells.as_ptr().addr(),
            Kind::Cons(cons) => std::ptr::from_ref(cons).addr(),
            Kind::Path(steps) => std::ptr::from_ref(steps).addr(),
            Kind::Lambda(lambda) => std::ptr::from_ref(lambda).addr(),
            Kind::Structure(structure) => std::ptr::from_ref(structure).addr(),
            Kind::Native(native) => std::ptr::from_ref(native).addr(),
            _ => return None,
        })
    }
}

/// The place of a value that comes from no source text.
pub const NOWHERE: Span = Span { file: FileId(0), start: 0, end: 0 };

pub fn swap_case(c: char) -> char {
    fn only(mut swapped: impl ExactSizeIterator<Item = char>) -> Option<char> {
        if swapped.len() == 1 { swapped.next() } else { None }
    }
    if c.is_lowercase() { only(c.to_uppercase()) } else { only(c.to_lowercase()) }.unwrap_or(c)
}

/// A stored name without the mark of a keyword or an uninterned symbol.
pub fn bare_name(name: &str) -> &str {
    name.strip_prefix("#:").or(name.strip_prefix(':')).unwrap_or(name)
}

/// What `symbol-name` gives for the symbol stored as `name`.
pub fn symbol_name(name: &str) -> String {
    bare_name(name).chars().map(swap_case).collect()
}
