//! Prolog terms.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::source::Span;

pub const NIL: &str = "[]";
pub const CONS: &str = "[|]";

#[derive(Clone, Debug)]
pub struct Term {
    kind: Rc<Kind>,
    pub span: Span,
}

#[derive(Debug)]
enum Kind {
    Variable(u32),
    /// An atom or a number has no arguments.
    Compound(Box<str>, Vec<Term>),
}

/// What the variables of a pattern stand for.
pub type Bindings = FxHashMap<u32, Term>;

impl Term {
    pub fn variable(number: u32, span: Span) -> Self {
        Self { kind: Rc::new(Kind::Variable(number)), span }
    }

    pub fn compound(name: &str, arguments: Vec<Term>, span: Span) -> Self {
        Self { kind: Rc::new(Kind::Compound(name.into(), arguments)), span }
    }

    pub fn as_variable(&self) -> Option<u32> {
        match *self.kind {
            Kind::Variable(number) => Some(number),
            Kind::Compound(..) => None,
        }
    }

    pub fn as_compound(&self) -> Option<(&str, &[Term])> {
        match &*self.kind {
            Kind::Variable(_) => None,
            Kind::Compound(name, arguments) => Some((name, arguments)),
        }
    }

    pub fn as_atom(&self) -> Option<&str> {
        self.as_compound().filter(|(_, arguments)| arguments.is_empty()).map(|(name, _)| name)
    }

    /// The arguments, if this is `name` with so many.
    pub fn of<const N: usize>(&self, name: &str) -> Option<&[Term; N]> {
        self.as_compound().filter(|&(own, _)| own == name)?.1.try_into().ok()
    }

    /// The items of a list that ends in `[]`.
    pub fn as_list(&self) -> Option<Vec<&Term>> {
        let mut items = self.operands(CONS);
        (items.pop()?.as_atom() == Some(NIL)).then_some(items)
    }

    /// The operands of a chain of `operator` that groups to the right.
    pub fn operands(&self, operator: &str) -> Vec<&Term> {
        let (mut operands, mut rest) = (Vec::new(), self);
        while let Some([first, others]) = rest.of(operator) {
            operands.push(first);
            rest = others;
        }
        operands.push(rest);
        operands
    }

    /// Binds this pattern's variables so that it equals `term`, whose own variables stay free.
    pub fn matches(&self, term: &Term) -> Option<Bindings> {
        let mut bindings = Bindings::default();
        // A pair is marked if its left side is a pattern, and otherwise must be equal as it is.
        let mut pending = vec![(self.clone(), term.clone(), true)];
        while let Some((left, right, is_pattern)) = pending.pop() {
            match (&*left.kind, &*right.kind) {
                (&Kind::Variable(number), _) if is_pattern => {
                    let earlier = bindings.insert(number, right.clone());
                    pending.extend(earlier.map(|earlier| (earlier, right, false)));
                }
                (Kind::Variable(one), Kind::Variable(other)) if one == other => {}
                (Kind::Compound(..), _) if !is_pattern && Rc::ptr_eq(&left.kind, &right.kind) => {}
                (Kind::Compound(name, lefts), Kind::Compound(other, rights))
                    if name == other && lefts.len() == rights.len() =>
                {
                    let pairs = lefts.iter().zip(rights);
                    pending
                        .extend(pairs.map(|(one, other)| (one.clone(), other.clone(), is_pattern)));
                }
                _ => return None,
            }
        }
        Some(bindings)
    }

    /// This term with each variable replaced, or `None` if it is nested deeper than `depth`.
    pub fn substitute(
        &self,
        depth: usize,
        replace: &mut impl FnMut(u32, Span) -> Term,
    ) -> Option<Term> {
        match &*self.kind {
            &Kind::Variable(number) => Some(replace(number, self.span)),
            Kind::Compound(_, arguments) if arguments.is_empty() => Some(self.clone()),
            Kind::Compound(name, arguments) => {
                let depth = depth.checked_sub(1)?;
                let arguments = arguments.iter().map(|term| term.substitute(depth, replace));
                Some(Term::compound(name, arguments.collect::<Option<_>>()?, self.span))
            }
        }
    }
}
