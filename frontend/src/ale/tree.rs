//! An ALE grammar as and-or trees, with macros expanded and every name resolved.

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FeatureId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RelationId(pub u32);

/// Numbered within its clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub u32);

impl TypeId {
    pub const BOT: Self = Self(0);
}

#[derive(Debug, Default)]
pub struct Program {
    pub types: Vec<Type>,
    pub features: Vec<String>,
    /// Each clause has one parameter: the structure of that type.
    pub constraints: Vec<(TypeId, Clause)>,
    pub relations: Vec<Relation>,
    /// Each clause has only a result.
    pub entries: Vec<(String, Clause)>,
    pub empties: Vec<Clause>,
    pub lexical_rules: Vec<LexicalRule>,
    pub lexical_rule_depth: u32,
    /// Each clause has daughters in its body, and the mother as its result.
    pub rules: Vec<(String, Clause)>,
    /// One parameter: a parse.
    pub root: Option<Clause>,
    /// Only a result.
    pub query: Option<Clause>,
    pub tests: Vec<Test>,
}

#[derive(Debug)]
pub struct Type {
    pub name: String,
    pub span: Span,
    pub role: Role,
    pub subtypes: Vec<TypeId>,
    pub restrictions: Vec<Restriction>,
    /// Where it is declared extensional.
    pub extensional: Option<Span>,
}

/// `a_ f(X)` is a structure too, of types that the grammar cannot name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Declared,
    /// `a_`, whose one feature is a term.
    Atom,
    /// A term of which nothing is known.
    Term,
    /// A functor, with a feature for each argument.
    Functor,
}

#[derive(Clone, Copy, Debug)]
pub struct Restriction {
    pub feature: FeatureId,
    pub value: TypeId,
    pub span: Span,
}

/// A function is a relation whose last parameter is its value.
#[derive(Debug)]
pub struct Relation {
    pub name: String,
    pub arity: usize,
    pub span: Span,
    /// The declared type of each argument before and after a call.
    pub modes: Option<Vec<[TypeId; 2]>>,
    pub clauses: Vec<Clause>,
}

#[derive(Debug)]
pub struct Clause {
    pub parameters: Vec<Description>,
    pub body: Goal,
    /// Built once the body has succeeded.
    pub result: Option<Description>,
    pub span: Span,
}

#[derive(Debug)]
pub enum Goal {
    /// `true` has no conjuncts.
    And(Vec<Goal>),
    /// `fail` has no disjuncts.
    Or(Vec<Goal>),
    /// A condition, then, else. Negation is a case of it.
    If(Box<[Goal; 3]>),
    Cut,
    /// A goal beyond which its cuts do not reach.
    Opaque(Box<Goal>),
    /// `=@`
    Same([Description; 2]),
    Call(RelationId, Vec<Description>),
    /// `cat>`
    Daughter(Description),
    /// `cats>`
    Daughters(Description, ListTypes),
}

#[derive(Clone, Copy, Debug)]
pub struct ListTypes {
    pub empty: TypeId,
    pub non_empty: TypeId,
    pub head: FeatureId,
    pub tail: FeatureId,
}

#[derive(Debug)]
pub struct Description {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Debug)]
pub enum Kind {
    Type(TypeId),
    Variable(Variable),
    Feature(FeatureId, Box<Description>),
    And(Vec<Description>),
    Or(Vec<Description>),
    /// `=\=`
    Differ(Box<Description>),
    Function(RelationId, Vec<Description>),
}

#[derive(Debug)]
pub struct LexicalRule {
    pub name: String,
    /// From one parameter to a result.
    pub clause: Clause,
    pub morphs: Vec<Morph>,
}

/// `from becomes to`. Every variable of `to` is in `from`.
#[derive(Debug)]
pub struct Morph {
    pub from: Vec<Letters>,
    pub to: Vec<Letters>,
}

#[derive(Debug)]
pub enum Letters {
    These(String),
    One(Variable),
    Any(Variable),
}

/// `parses([the, dog, barks], 1).`
#[derive(Debug)]
pub struct Test {
    pub sentence: String,
    pub parses: u64,
    pub span: Span,
}

impl Description {
    /// Visits this description and all within it.
    pub fn walk(&self, visit: &mut impl FnMut(&Description)) {
        visit(self);
        match &self.kind {
            Kind::Type(_) | Kind::Variable(_) => {}
            Kind::Feature(_, inner) | Kind::Differ(inner) => inner.walk(visit),
            Kind::And(parts) | Kind::Or(parts) | Kind::Function(_, parts) => {
                parts.iter().for_each(|part| part.walk(visit));
            }
        }
    }
}

impl Goal {
    pub const TRUE: Self = Self::And(Vec::new());
    pub const FAIL: Self = Self::Or(Vec::new());

    /// Visits every description within this goal.
    pub fn walk(&self, visit: &mut impl FnMut(&Description)) {
        match self {
            Self::And(goals) | Self::Or(goals) => goals.iter().for_each(|goal| goal.walk(visit)),
            Self::If(goals) => goals.iter().for_each(|goal| goal.walk(visit)),
            Self::Cut => {}
            Self::Opaque(goal) => goal.walk(visit),
            Self::Same(sides) => sides.iter().for_each(|side| side.walk(visit)),
            Self::Call(_, arguments) => arguments.iter().for_each(|argument| argument.walk(visit)),
            Self::Daughter(daughter) | Self::Daughters(daughter, _) => daughter.walk(visit),
        }
    }
}

impl Clause {
    /// Visits every description within this clause.
    pub fn walk(&self, visit: &mut impl FnMut(&Description)) {
        self.parameters.iter().chain(&self.result).for_each(|part| part.walk(visit));
        self.body.walk(visit);
    }
}

impl Program {
    pub fn clauses(&self) -> impl Iterator<Item = &Clause> {
        (self.constraints.iter().map(|(_, clause)| clause))
            .chain(self.relations.iter().flat_map(|relation| &relation.clauses))
            .chain(self.entries.iter().chain(&self.rules).map(|(_, clause)| clause))
            .chain(self.lexical_rules.iter().map(|rule| &rule.clause))
            .chain(self.empties.iter().chain(&self.root).chain(&self.query))
    }
}
