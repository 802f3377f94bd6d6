//! Settles what JSON text is where an alt takes both strings and symbols.
//!
//! Such text is a string and a symbol at once, so a branch guarded by `stringp` would take it from
//! a later branch that names that very symbol. The guard is narrowed to leave those symbols out.
//! No real string is `equal` to a symbol, so other inputs are not affected.

use crate::fuf::tree::{
    Atom, BinaryOp, Branch, Constraint, ConstraintKind, Expr, Leaf, Name, Path, UnaryOp,
};

pub(super) fn prefer_named_symbols(mut branches: &mut [Branch]) {
    while let [branch, later @ ..] = branches {
        for constraint in &mut branch.fd {
            if let ConstraintKind::Control(guard) = &mut constraint.kind {
                narrow(guard, later);
            }
        }
        branches = later;
    }
}

fn narrow(guard: &mut Expr, later: &[Branch]) {
    match guard {
        Expr::Or(operands) => operands.iter_mut().for_each(|operand| narrow(operand, later)),
        Expr::If(parts) => parts.iter_mut().for_each(|part| narrow(part, later)),
        Expr::Unary(UnaryOp::Stringp, operand) => {
            let Expr::Read(path) = &**operand else { return };
            let is_symbol = |symbol: &Name| {
                let symbol = Expr::Constant(Atom::Symbol(symbol.clone()));
                Expr::Binary(BinaryOp::Equal, Box::new([Expr::Read(path.clone()), symbol]))
            };
            let named: Vec<_> = symbols_at(path, later).into_iter().map(is_symbol).collect();
            if !named.is_empty() {
                let yes = Expr::Constant(Atom::Symbol("t".into()));
                let is_other = Expr::If(Box::new([Expr::Or(named), Expr::Nil, yes]));
                *guard = Expr::If(Box::new([guard.clone(), is_other, Expr::Nil]));
            }
        }
        _ => {}
    }
}

/// The symbols that the branches give to the last attribute of `path`, or to one conflated with it.
fn symbols_at<'b>(path: &Path, branches: &'b [Branch]) -> Vec<&'b Name> {
    let Some(attribute) = path.attributes.last() else { return Vec::new() };
    let (mut aliases, mut pairs) = (vec![attribute], Vec::new());
    let mut pending: Vec<(Option<&Name>, &[Constraint])> =
        branches.iter().map(|branch| (None, &branch.fd[..])).collect();
    while let Some((here, fd)) = pending.pop() {
        for constraint in fd {
            match &constraint.kind {
                ConstraintKind::At(path, fd) => pending.push((path.attributes.last(), fd)),
                ConstraintKind::Alt(alt) => {
                    pending.extend(alt.branches.iter().map(|branch| (here, &branch.fd[..])));
                }
                ConstraintKind::Conflate(other) if other.attributes.last() == Some(attribute) => {
                    aliases.extend(here);
                }
                ConstraintKind::Leaf(Leaf::Atom(Atom::Symbol(symbol))) => {
                    pairs.extend(here.map(|here| (symbol, here)));
                }
                _ => {}
            }
        }
    }
    pairs.retain(|(_, here)| aliases.contains(here));
    let mut symbols: Vec<_> = pairs.into_iter().map(|(symbol, _)| symbol).collect();
    symbols.sort();
    symbols.dedup();
    symbols
}
