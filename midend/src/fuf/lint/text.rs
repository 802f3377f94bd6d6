//! What the grammar's text says that the goal tree does not keep.

use fufcc_frontend::fuf::tree::{
    Alt, Atom, Constraint, ConstraintKind, Expr, Fd, Item, Leaf, Name, Path, PatternItem, Program,
};
use fufcc_frontend::letters::fold;
use fufcc_frontend::source::Span;
use hashbrown::{HashMap, HashSet};
use indexmap::IndexMap;

pub struct Text<'p> {
    pub alts: HashMap<Span, &'p Alt>,
    /// Where each attribute and symbol stands, in the grammar and its types.
    pub mentions: IndexMap<&'p str, Vec<Span>>,
    /// The symbols that the grammar unifies with, and does not merely test for.
    pub values: HashSet<&'p str>,
    /// The words of the tests' inputs.
    pub tested: HashSet<String>,
}

impl<'p> Text<'p> {
    pub fn new(program: &'p Program) -> Self {
        let words =
            program.tests.iter().flat_map(|test| test.input.split([' ', '(', ')', '{', '}']));
        let tested = words.map(fold).collect();
        let mut text = Self {
            alts: HashMap::new(),
            mentions: IndexMap::new(),
            values: HashSet::new(),
            tested,
        };
        text.fd(&program.grammar);
        for definition in &program.types {
            text.mention(definition.subtypes.iter().chain([&definition.name]), definition.span);
        }
        for spans in text.mentions.values_mut() {
            spans.sort_unstable();
            spans.dedup();
        }
        text
    }

    /// Whether the grammar names this in just one place, and no test does.
    pub fn is_lone(&self, name: &str) -> bool {
        self.mentions.get(name).is_some_and(|spans| spans.len() == 1) && !self.tested.contains(name)
    }

    fn mention(&mut self, names: impl IntoIterator<Item = &'p Name>, span: Span) {
        names.into_iter().for_each(|name| self.mentions.entry(name).or_default().push(span));
    }

    fn fd(&mut self, fd: &'p Fd) {
        for constraint in fd {
            let span = constraint.span;
            for (path, span) in paths_from_below(constraint) {
                self.mention(&path.attributes, span);
            }
            for item in items(&constraint.kind) {
                if let Item::Attribute(name) = item {
                    self.mention([name], span);
                }
            }
            match &constraint.kind {
                ConstraintKind::At(path, fd) => {
                    self.mention(&path.attributes, span);
                    self.fd(fd);
                }
                ConstraintKind::Leaf(Leaf::Atom(Atom::Symbol(name))) => {
                    self.values.insert(name);
                    self.mention([name], span);
                }
                ConstraintKind::Leaf(leaf) => self.mention(symbol(leaf), span),
                ConstraintKind::Conflate(path) => self.mention(&path.attributes, span),
                ConstraintKind::Fset(names) => self.mention(names, span),
                ConstraintKind::Alt(alt) => {
                    self.alts.insert(span, alt);
                    self.mention(alt.index.iter().flatten(), span);
                    alt.wait.iter().for_each(|wait| self.mention(symbol(&wait.bound), wait.span));
                    fds(alt).for_each(|fd| self.fd(fd));
                }
                _ => {}
            }
        }
    }
}

fn symbol(leaf: &Leaf) -> Option<&Name> {
    match leaf {
        Leaf::Atom(Atom::Symbol(name)) | Leaf::Under { bound: name, .. } => Some(name),
        _ => None,
    }
}

/// Its branches, and the FDs of its ignore clauses.
pub fn fds(alt: &Alt) -> impl Iterator<Item = &Fd> {
    alt.branches.iter().map(|branch| &branch.fd).chain(&alt.ignore_when).chain(&alt.ignore_unless)
}

pub fn items(kind: &ConstraintKind) -> Vec<&Item> {
    match kind {
        ConstraintKind::Pattern(items) => items
            .iter()
            .filter_map(|item| match item {
                PatternItem::Item { item, .. } => Some(item),
                PatternItem::Dots | PatternItem::Pound => None,
            })
            .collect(),
        ConstraintKind::Cset(cset) => {
            [&cset.exactly, &cset.basis, &cset.added, &cset.removed].into_iter().flatten().collect()
        }
        _ => Vec::new(),
    }
}

/// The paths of a `pattern`, `cset`, `control`, `test` or `:wait`.
pub fn paths_from_below(constraint: &Constraint) -> Vec<(&Path, Span)> {
    let mut paths = Vec::new();
    match &constraint.kind {
        ConstraintKind::Alt(alt) => {
            return alt.wait.iter().map(|wait| (&wait.path, wait.span)).collect();
        }
        ConstraintKind::Control(expr) | ConstraintKind::Test(expr) => reads(expr, &mut paths),
        kind => paths.extend(items(kind).into_iter().filter_map(|item| match item {
            Item::Path(path) => Some(path),
            Item::Attribute(_) => None,
        })),
    }
    paths.into_iter().map(|path| (path, constraint.span)).collect()
}

fn reads<'p>(expr: &'p Expr, paths: &mut Vec<&'p Path>) {
    match expr {
        Expr::Read(path) => paths.push(path),
        _ => expr.operands().iter().for_each(|operand| reads(operand, paths)),
    }
}
