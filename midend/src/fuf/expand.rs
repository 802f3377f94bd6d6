//! Flattens the front end's tree into goals on [`Place`]s, with everything numbered.

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::fuf::tree::{
    self, AltKind, BinaryOp, ConstraintKind, Fd, Path, PathStart, Program, UnaryOp,
};
use fufcc_frontend::source::Span;
use fufcc_runtime::fuf::control::Primitive;
use fufcc_runtime::fuf::tables::Tables;
use fufcc_runtime::fuf::value::{AttrId, Value};

use super::constants::{self, Constants};
use super::goal::{Alt, Branch, Expansion, Expr, Goal, GoalKind, Ignore, Leaf, Wait};
use super::index::{self, IndexValue};
use super::numbering::Numbering;
use super::place::{Place, Places};

pub fn expand(
    program: &Program,
    numbering: Numbering,
    tables: Tables,
    is_observed: bool,
) -> Result<Expansion, Vec<Diagnostic>> {
    let is_flag =
        |constraint: &&tree::Constraint| matches!(constraint.kind, ConstraintKind::TraceFlag(_));
    let mut expander = Expander {
        program,
        top: program.grammar.iter().find(|constraint| !is_flag(constraint)),
        places: Places::new(["car", "cdr"].map(|name| numbering.attribute(name))),
        observes_failures: !tables.bk_classes.is_empty(),
        calls_host: tables.procedural_types.iter().any(|known| known.function.is_some()),
        constants: Constants::new(tables),
        numbering,
        can_freeze: has_wait(&program.grammar),
        is_observed,
        errors: Vec::new(),
    };
    let goals = expander.conjunction(&program.grammar, Place::CONSTITUENT);
    let Expander { places, constants, numbering, observes_failures, calls_host, errors, .. } =
        expander;
    if !errors.is_empty() {
        return Err(errors);
    }
    Ok(Expansion {
        goals,
        places,
        types: numbering.types,
        constants,
        observes_failures,
        calls_host,
        is_observed,
    })
}

fn has_wait(fd: &Fd) -> bool {
    fd.iter().any(|constraint| match &constraint.kind {
        ConstraintKind::At(_, fd) => has_wait(fd),
        ConstraintKind::Alt(alt) => {
            !alt.wait.is_empty() || alt.branches.iter().any(|branch| has_wait(&branch.fd))
        }
        _ => false,
    })
}

struct Expander<'p> {
    program: &'p Program,
    /// If this is an alt, it is indexed on `cat` by default.
    top: Option<&'p tree::Constraint>,
    numbering: Numbering,
    places: Places,
    constants: Constants,
    /// False in a grammar with no `:wait`, and inside an ignore clause, which leaves no trace.
    can_freeze: bool,
    observes_failures: bool,
    calls_host: bool,
    is_observed: bool,
    errors: Vec<Diagnostic>,
}

impl Expander<'_> {
    fn conjunction(&mut self, fd: &Fd, at: Place) -> Vec<Goal> {
        let mut goals = Vec::new();
        self.fd(fd, at, &mut goals);
        goals
    }

    fn fd(&mut self, fd: &Fd, at: Place, goals: &mut Vec<Goal>) {
        for constraint in fd {
            let span = constraint.span;
            let kind = match &constraint.kind {
                ConstraintKind::At(path, fd) => {
                    let place = self.place(path, at);
                    self.fd(fd, place, goals);
                    continue;
                }
                ConstraintKind::TraceFlag(flag) if self.is_observed => GoalKind::Flag(flag.clone()),
                ConstraintKind::TraceFlag(_) => continue,
                ConstraintKind::Leaf(leaf) => GoalKind::Leaf(at, self.leaf(leaf)),
                ConstraintKind::Conflate(path) => self.conflate(at, path),
                ConstraintKind::Fset(names) if names.is_empty() => GoalKind::Leaf(at, Leaf::NONE),
                ConstraintKind::Fset(names) => {
                    GoalKind::Fset(at, self.constants.fset(names, &self.numbering))
                }
                ConstraintKind::Pattern(items) if items.is_empty() => continue,
                ConstraintKind::Pattern(items) => {
                    let pattern = self.constants.pattern(items, &self.numbering);
                    GoalKind::Pattern(at, pattern)
                }
                ConstraintKind::PatternGiven => {
                    GoalKind::Leaf(self.places.child(at, AttrId::PATTERN), Leaf::Given)
                }
                ConstraintKind::PatternAny => GoalKind::Leaf(
                    self.places.child(at, AttrId::PATTERN),
                    self.leaf(&tree::Leaf::Any),
                ),
                ConstraintKind::Cset(cset) => {
                    let record = self.constants.cset(cset, &self.numbering);
                    self.object(at, AttrId::CSET, record)
                }
                ConstraintKind::Procedural { attribute, value } => {
                    self.procedural(at, attribute, value, span)
                }
                ConstraintKind::Control(expr) => GoalKind::Control(at, self.expr(expr, at)),
                ConstraintKind::Test(expr) => GoalKind::Test(at, self.expr(expr, at)),
                ConstraintKind::External(function) => {
                    self.calls_host = true;
                    GoalKind::External(at, function.clone())
                }
                ConstraintKind::Fail => GoalKind::Fail,
                ConstraintKind::Alt(alt) => {
                    if self.can_freeze && alt.kind != AltKind::Opt {
                        goals.push(Goal { kind: GoalKind::Wake, span });
                    }
                    let is_top = self.top.is_some_and(|top| std::ptr::eq(top, constraint));
                    GoalKind::Alt(Box::new(self.alt(alt, at, is_top, span)))
                }
            };
            goals.push(Goal { kind, span });
        }
    }

    fn place(&mut self, path: &Path, from: Place) -> Place {
        let start = match &path.start {
            PathStart::Root => self.places.root(),
            PathStart::Here(climbs) => climbs
                .iter()
                .fold(from, |place, &climb| self.places.climb(place, constants::climb(climb))),
        };
        self.descend(start, &path.attributes)
    }

    fn descend(&mut self, from: Place, names: &[tree::Name]) -> Place {
        names
            .iter()
            .fold(from, |place, name| self.places.child(place, self.numbering.attribute(name)))
    }

    /// A path in a `control`, a `test` or a `:wait` starts one level below its FD.
    fn place_from_below(&mut self, path: &Path, fd: Place) -> Place {
        let below = self.places.child(fd, AttrId::PATTERN);
        self.place(path, below)
    }

    fn leaf(&mut self, leaf: &tree::Leaf) -> Leaf {
        match leaf {
            tree::Leaf::Atom(atom) => {
                Leaf::Atom(self.numbering.atom(atom, &mut self.constants.tables.atoms))
            }
            tree::Leaf::None => Leaf::NONE,
            tree::Leaf::Any if !self.program.settings.any_at_unification => Leaf::Any,
            tree::Leaf::Any | tree::Leaf::Given => Leaf::Given,
            tree::Leaf::Under { bound, strict } => {
                Leaf::Under(self.numbering.symbol(bound), *strict)
            }
        }
    }

    /// A special attribute conflates only with one of its own name.
    fn conflate(&mut self, left: Place, path: &Path) -> GoalKind {
        let right = self.place(path, left);
        let attrs = [left, right].map(|place| self.places.cell(place).1);
        match attrs[0] != attrs[1] && attrs.iter().any(|&attr| self.constants.is_special(attr)) {
            true => GoalKind::Fail,
            false => GoalKind::Conflate(left, right),
        }
    }

    fn object(&mut self, fd: Place, attr: AttrId, record: Option<u32>) -> GoalKind {
        record
            .map_or(GoalKind::Fail, |record| GoalKind::Object(self.places.child(fd, attr), record))
    }

    fn procedural(&mut self, fd: Place, attribute: &str, value: &str, span: Span) -> GoalKind {
        let attr = self.numbering.attribute(attribute);
        let record = self.constants.procedural(attr, value).unwrap_or_else(|cause| {
            let error = Diagnostic::error(format!("malformed `{attribute}`")).label(span, cause);
            let error = error.hint("each relation is written as in (:rt0 :precedes :st)");
            if !self.errors.contains(&error) {
                self.errors.push(error);
            }
            None
        });
        self.object(fd, attr, record)
    }

    fn alt(&mut self, alt: &tree::Alt, at: Place, is_top: bool, span: Span) -> Alt {
        let cat = [self.program.settings.cat_attribute.clone()];
        let key = alt.index.as_deref().or((is_top && alt.kind != AltKind::Opt).then_some(&cat));
        let mut branches = Vec::new();
        for branch in &alt.branches {
            let index_value = match key {
                Some(key) => index::value(&branch.fd, key, &mut |leaf| self.leaf(leaf)),
                None => IndexValue::Open,
            };
            branches.push(Branch {
                goals: self.conjunction(&branch.fd, at),
                index_value,
                span: branch.span,
            });
        }
        if alt.kind == AltKind::Opt {
            branches.push(Branch { goals: Vec::new(), index_value: IndexValue::Open, span });
        }
        let waits = if self.can_freeze { &alt.wait[..] } else { &[] };
        self.observes_failures |= alt.ignore_after.is_some();
        Alt {
            name: alt.name.clone(),
            demo: alt.demo.clone(),
            is_random: alt.kind == AltKind::Random,
            classes: self.numbering.classes(&alt.bk_classes),
            wait: waits.iter().map(|wait| self.wait(wait, at)).collect(),
            ignore: Ignore {
                when: self.probe(&alt.ignore_when, at),
                unless: self.probe(&alt.ignore_unless, at),
                after: alt.ignore_after,
                tests: Default::default(),
            },
            index: key.map(|key| self.descend(at, key)),
            branches,
            decision: Default::default(),
            table: None,
        }
    }

    fn wait(&mut self, wait: &tree::Wait, at: Place) -> Wait {
        let leaf = self.leaf(&wait.bound);
        let bound = leaf
            .atom(&self.constants.tables.atoms)
            .map(|atom| (atom, matches!(leaf, Leaf::Under(_, true))));
        Wait { place: self.place_from_below(&wait.path, at), bound }
    }

    fn probe(&mut self, fd: &Option<Fd>, at: Place) -> Option<Vec<Goal>> {
        let can_freeze = std::mem::take(&mut self.can_freeze);
        let goals = fd.as_ref().map(|fd| self.conjunction(fd, at));
        self.can_freeze = can_freeze;
        goals
    }

    fn expr(&mut self, expr: &tree::Expr, at: Place) -> Expr {
        let mut all = |operands: &[tree::Expr]| {
            operands.iter().map(|operand| self.expr(operand, at)).collect()
        };
        match expr {
            tree::Expr::Nil => Expr::Constant(Value::UNBOUND),
            tree::Expr::Or(operands) => Expr::Or(all(operands)),
            tree::Expr::Unary(op, operand) => {
                Expr::Apply(unary(*op), all(std::slice::from_ref(operand)))
            }
            tree::Expr::Binary(op, operands) => Expr::Apply(binary(*op), all(&operands[..])),
            tree::Expr::If(operands) => {
                Expr::If(Box::new(operands.each_ref().map(|operand| self.expr(operand, at))))
            }
            tree::Expr::Read(path) => Expr::Read(self.place_from_below(path, at)),
            tree::Expr::Constant(atom) => {
                Expr::Constant(self.numbering.atom(atom, &mut self.constants.tables.atoms).value())
            }
        }
    }
}

fn unary(op: UnaryOp) -> Primitive {
    match op {
        UnaryOp::Numberp => Primitive::Numberp,
        UnaryOp::Integerp => Primitive::Integerp,
        UnaryOp::Floatp => Primitive::Floatp,
        UnaryOp::Stringp => Primitive::Stringp,
        UnaryOp::Symbolp => Primitive::Symbolp,
        UnaryOp::Characterp => Primitive::Characterp,
        UnaryOp::Consp => Primitive::Consp,
        UnaryOp::String => Primitive::String,
        UnaryOp::Length => Primitive::Length,
    }
}

fn binary(op: BinaryOp) -> Primitive {
    match op {
        BinaryOp::Equal => Primitive::Equal,
        BinaryOp::Equalp => Primitive::Equalp,
        BinaryOp::StringEqual => Primitive::StringEqual,
        BinaryOp::Subsume => Primitive::Subsume,
        BinaryOp::NumberEqual => Primitive::NumberEqual,
        BinaryOp::Less => Primitive::Less,
        BinaryOp::Add => Primitive::Add,
        BinaryOp::Subtract => Primitive::Subtract,
        BinaryOp::Multiply => Primitive::Multiply,
        BinaryOp::Divide => Primitive::Divide,
        BinaryOp::Mod => Primitive::Mod,
        BinaryOp::Rem => Primitive::Rem,
    }
}
