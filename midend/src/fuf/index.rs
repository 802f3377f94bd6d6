//! What `:index` means. It prunes by the text of a branch, so it can change the result.

use fufcc_frontend::fuf::tree::{self, ConstraintKind, Fd, Name, PathStart};
use fufcc_runtime::fuf::atoms::AtomTable;
use fufcc_runtime::fuf::value::AtomId;

use super::goal::{Leaf, Outcome};

/// The value that a branch first gives the key directly, outside nested disjunctions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IndexValue {
    /// None at all, or a path, `any` or `given`.
    Open,
    Leaf(Leaf),
    /// An FD, which no key matches.
    Structure,
}

pub fn value(mut fd: &Fd, key: &[Name], number: &mut dyn FnMut(&tree::Leaf) -> Leaf) -> IndexValue {
    let only_leaf = |fd: &Fd| match &fd[..] {
        [tree::Constraint { kind: ConstraintKind::Leaf(leaf), .. }] => Some(leaf.clone()),
        _ => None,
    };
    let is_open = |leaf: &tree::Leaf| matches!(leaf, tree::Leaf::Any | tree::Leaf::Given);
    for name in key {
        let fset = fd.iter().find_map(|constraint| match &constraint.kind {
            ConstraintKind::Fset(names) => Some(names),
            _ => None,
        });
        if only_leaf(fd).is_some_and(|leaf| !is_open(&leaf))
            || fset.is_some_and(|names| !names.contains(name))
        {
            return IndexValue::Leaf(Leaf::NONE);
        }
        let first = fd.iter().find_map(|constraint| match &constraint.kind {
            ConstraintKind::At(path, value) if path.start == PathStart::Here(Vec::new()) => {
                (path.attributes == std::slice::from_ref(name)).then_some(value)
            }
            _ => None,
        });
        let Some(first) = first else { return IndexValue::Open };
        fd = first;
    }
    match (only_leaf(fd), &fd[..]) {
        (Some(leaf), _) if is_open(&leaf) => IndexValue::Open,
        (Some(leaf), _) => IndexValue::Leaf(number(&leaf)),
        (None, [] | [tree::Constraint { kind: ConstraintKind::Conflate(_), .. }]) => {
            IndexValue::Open
        }
        (None, _) => IndexValue::Structure,
    }
}

impl IndexValue {
    /// Whether a branch with this value is tried for this key.
    pub fn keeps(self, key: AtomId, atoms: &AtomTable) -> bool {
        match self {
            _ if matches!(key, AtomId::KEY_UNBOUND | AtomId::ANY) => true,
            Self::Open => true,
            Self::Structure => false,
            Self::Leaf(leaf @ Leaf::Under(..)) => leaf.outcome(key, atoms) != Outcome::Fails,
            Self::Leaf(leaf) => leaf.atom(atoms).is_some_and(|atom| {
                let keys = atoms.readings(key).unwrap_or([key; 2]);
                keys.iter().any(|&key| atoms.subsumes(atom, key) || atoms.subsumes(key, atom))
            }),
        }
    }
}
