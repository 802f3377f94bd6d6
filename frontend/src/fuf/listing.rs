//! A [`Program`] as indented text, one constraint a line, for `--emit=tree`.

use std::fmt::{self, Display, Formatter, Write};

use super::tree::{
    Alt, AltKind, Atom, BinaryOp, Climb, Constraint, ConstraintKind, Cset, Expr, Item, Leaf, Path,
    PathStart, PatternItem, Program,
};
use crate::source::{Sources, Span};

/// Lines are indented no further than this many levels.
const DEEPEST_INDENT: usize = 60;

/// Formats a program's declarations, grammar and tests as indented text, for `--emit=tree`.
pub fn listing(program: &Program, sources: &Sources) -> String {
    let mut lister = Lister { text: String::new(), sources };
    lister.declarations(program);
    lister.line(0, format_args!("grammar"));
    lister.fd(1, &program.grammar);
    for test in &program.tests {
        lister.line(0, format_args!("test {} {:?}", test.name, test.expected));
        lister.line(1, format_args!("{}", test.input));
    }
    lister.text
}

struct Lister<'s> {
    text: String,
    sources: &'s Sources,
}

impl Lister<'_> {
    fn declarations(&mut self, program: &Program) {
        let settings = &program.settings;
        self.line(
            0,
            format_args!("attributes {} {}", settings.cat_attribute, settings.cset_attribute),
        );
        self.line(0, format_args!("not-unified ({})", Spaced(&settings.categories_not_unified)));
        if !settings.any_at_unification {
            self.line(0, format_args!("any at-the-end"));
        }
        if settings.modern_morphology {
            self.line(0, format_args!("morphology modern"));
        }
        for feature in &program.types {
            self.line(0, format_args!("type {} ({})", feature.name, Spaced(&feature.subtypes)));
        }
        for (attribute, classes) in &program.bk_classes {
            self.line(0, format_args!("bk-class {attribute} ({})", Spaced(classes)));
        }
        for procedural in &program.procedural_types {
            self.line(
                0,
                format_args!("procedural {} {}", procedural.attribute, procedural.function),
            );
        }
        for entry in &program.lexicon {
            self.line(0, format_args!("word {:?} {} {:?}", entry.word, entry.property, entry.form));
        }
        for definition in &program.definitions {
            let definer = if definition.is_alt { "def-alt" } else { "def-conj" };
            let users: Vec<_> = definition
                .used_by
                .iter()
                .map(|user| user.as_deref().unwrap_or("<grammar>"))
                .collect();
            let place = self.place(definition.span);
            self.line(
                0,
                format_args!(
                    "{definer} {} used-by ({})  ; {place}",
                    definition.name,
                    Spaced(&users)
                ),
            );
        }
    }

    fn fd(&mut self, depth: usize, fd: &[Constraint]) {
        for constraint in fd {
            self.constraint(depth, constraint);
        }
    }

    fn constraint(&mut self, depth: usize, constraint: &Constraint) {
        match &constraint.kind {
            ConstraintKind::At(path, fd) => match &fd[..] {
                [] => self.line(depth, format_args!("{path}: nil")),
                [
                    Constraint {
                        kind: kind @ (ConstraintKind::Leaf(_) | ConstraintKind::Conflate(_)),
                        ..
                    },
                ] => self.line(depth, format_args!("{path}: {}", Simple(kind))),
                _ => {
                    self.line(depth, format_args!("{path}:"));
                    self.fd(depth + 1, fd);
                }
            },
            ConstraintKind::Alt(alt) => self.alt(depth, alt, constraint.span),
            kind => self.line(depth, format_args!("{}", Simple(kind))),
        }
    }

    fn alt(&mut self, depth: usize, alt: &Alt, span: Span) {
        let kind = match alt.kind {
            AltKind::Ordered => "alt",
            AltKind::Random => "ralt",
            AltKind::Opt => "opt",
        };
        let mut words = vec![kind.to_owned()];
        words.extend(alt.name.as_deref().map(str::to_owned));
        words.extend(alt.index.as_ref().map(|index| format!("index({})", Spaced(index))));
        words.extend(alt.bk_classes.iter().map(|class| format!("bk-class({class})")));
        words.extend(alt.wait.iter().map(|wait| format!("wait({} {})", wait.path, wait.bound)));
        words.extend(alt.ignore_after.map(|count| format!("ignore-after({count})")));
        words.extend(alt.demo.as_ref().map(|demo| format!("{demo:?}")));
        let place = self.place(span);
        self.line(depth, format_args!("{}  ; {place}", Spaced(&words)));
        let conditions = [("ignore-when", &alt.ignore_when), ("ignore-unless", &alt.ignore_unless)];
        let conditions =
            conditions.into_iter().filter_map(|(heading, fd)| Some((heading, fd.as_ref()?)));
        for (heading, fd) in
            conditions.chain(alt.branches.iter().map(|branch| ("branch", &branch.fd)))
        {
            self.line(depth + 1, format_args!("{heading}"));
            self.fd(depth + 2, fd);
        }
    }

    fn place(&self, span: Span) -> String {
        format!("{}:{}", self.sources.name(span.file), self.sources.line(span))
    }

    fn line(&mut self, depth: usize, content: fmt::Arguments) {
        let _ = writeln!(self.text, "{:1$}{content}", "", 2 * depth.min(DEEPEST_INDENT));
    }
}

struct Spaced<'i, T>(&'i [T]);

impl<T: Display> Display for Spaced<'_, T> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.0
            .iter()
            .enumerate()
            .try_for_each(|(at, item)| write!(f, "{}{item}", if at == 0 { "" } else { " " }))
    }
}

/// On one line, so without what an `At` or an `Alt` holds.
impl Display for ConstraintKind {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        Simple(self).fmt(f)
    }
}

/// A constraint that fits on one line.
struct Simple<'k>(&'k ConstraintKind);

impl Display for Simple<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self.0 {
            ConstraintKind::Leaf(leaf) => write!(f, "{leaf}"),
            ConstraintKind::Conflate(path) => write!(f, "= {path}"),
            ConstraintKind::Fset(attributes) => write!(f, "fset ({})", Spaced(attributes)),
            ConstraintKind::Pattern(items) => write!(f, "pattern ({})", Spaced(items)),
            ConstraintKind::PatternGiven => write!(f, "pattern given"),
            ConstraintKind::PatternAny => write!(f, "pattern any"),
            ConstraintKind::Cset(Cset { exactly, basis, added, removed }) => {
                write!(f, "cset")?;
                let lists = [("=", exactly), ("==", basis), ("+", added), ("-", removed)];
                let mut given = lists.iter().filter(|(_, items)| !items.is_empty());
                given.try_for_each(|(sign, items)| write!(f, " ({sign} {})", Spaced(items)))
            }
            ConstraintKind::Procedural { attribute, value } => write!(f, "{attribute} {value}"),
            ConstraintKind::Control(expr) => write!(f, "control {expr}"),
            ConstraintKind::Test(expr) => write!(f, "test {expr}"),
            ConstraintKind::External(name) => write!(f, "external {name}"),
            ConstraintKind::TraceFlag(flag) => write!(f, "{flag}"),
            ConstraintKind::Fail => write!(f, "fail"),
            ConstraintKind::At(..) | ConstraintKind::Alt(_) => write!(f, "…"),
        }
    }
}

/// In FUF's syntax. A path that only leads down is its attributes, without braces.
impl Display for Path {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let climbs = match &self.start {
            PathStart::Here(climbs) if climbs.is_empty() => return Spaced(&self.attributes).fmt(f),
            PathStart::Here(climbs) => &climbs[..],
            PathStart::Root => &[],
        };
        let climbs = climbs.iter().map(|climb| if *climb == Climb::Up { "^" } else { "^~" });
        let steps: Vec<_> = climbs.chain(self.attributes.iter().map(|name| &**name)).collect();
        write!(f, "{{{}}}", Spaced(&steps))
    }
}

impl Display for Leaf {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Leaf::Atom(atom) => atom.fmt(f),
            Leaf::None => f.write_str("none"),
            Leaf::Any => f.write_str("any"),
            Leaf::Given => f.write_str("given"),
            Leaf::Under { bound, strict } => {
                write!(f, "#({}under {bound})", if *strict { "s" } else { "" })
            }
        }
    }
}

impl Display for Atom {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Atom::Symbol(text) | Atom::Number(text) => f.write_str(text),
            Atom::String(text) => write!(f, "{text:?}"),
            Atom::Character(c) => write!(f, "#\\{}", c.escape_debug()),
        }
    }
}

impl Display for Item {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Item::Attribute(name) => f.write_str(name),
            Item::Path(path) => path.fmt(f),
        }
    }
}

impl Display for PatternItem {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            PatternItem::Dots => f.write_str("dots"),
            PatternItem::Pound => f.write_str("pound"),
            PatternItem::Item { item, mergeable: true } => write!(f, "(* {item})"),
            PatternItem::Item { item, mergeable: false } => item.fmt(f),
        }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Expr::Nil => f.write_str("nil"),
            Expr::Constant(atom) => atom.fmt(f),
            Expr::Read(path) => write!(f, "#@{path}"),
            Expr::Or(operands) => write!(f, "(or {})", Spaced(operands)),
            Expr::If(operands) => write!(f, "(if {})", Spaced(&operands[..])),
            Expr::Unary(operator, operand) => {
                write!(f, "({} {operand})", format!("{operator:?}").to_lowercase())
            }
            Expr::Binary(operator, operands) => {
                let name = match operator {
                    BinaryOp::Equal => "equal",
                    BinaryOp::Equalp => "equalp",
                    BinaryOp::StringEqual => "string=",
                    BinaryOp::Subsume => "subsume",
                    BinaryOp::NumberEqual => "=",
                    BinaryOp::Less => "<",
                    BinaryOp::Add => "+",
                    BinaryOp::Subtract => "-",
                    BinaryOp::Multiply => "*",
                    BinaryOp::Divide => "/",
                    BinaryOp::Mod => "mod",
                    BinaryOp::Rem => "rem",
                };
                write!(f, "({name} {})", Spaced(&operands[..]))
            }
        }
    }
}
